"""The words of the user's lexicon stay whole."""

import pytest
from text.span_scores import split
from text.styles import WEB
from treebanks import cuts_model, han_model, romance_model, syllable_model

from tagger.api.model import pipeline_of
from tagger.tokeniser.tokeniser import Tokeniser


def shown(tokeniser, text, **options):
    sentences = split(tokeniser, text, **options)
    return " | ".join(" ".join("+".join(word.split()) for word in each) for each in sentences)


LISTED = ["sci-fi", "New York", "New York City", "York City Hall", "cat", "Yahoo!", "No.", "don't"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sci-fi, SCI-FI and sci-fi's hi-fi", "Sci-fi , SCI-FI and sci-fi 's hi - fi"),
        ("(New York) New\u00a0York City Hall", "( New+York ) New+York+City Hall"),
        ("New Yorkers like cats and sci-fiction", "New Yorkers like cats and sci - fiction"),
        ("New\nYork", "New | York"),
        ("Yahoo! is No. One. I said no. Go", "Yahoo! is No. One . | I said no . | Go"),
        ("I don’t and won’t", "I don’t and wo n’t"),
        ("", ""),
    ],
)
def test_the_first_and_longest_match_between_token_boundaries_wins(text, expected):
    assert shown(Tokeniser(WEB, whole_words=LISTED), text) == expected


def test_a_word_may_span_two_lines_of_wrapped_text():
    tokeniser = Tokeniser(whole_words=LISTED)
    assert shown(tokeniser, "In New\nYork. New\n\nYork", wrapped=True) == (
        "In New+York . | New | York"
    )


@pytest.mark.parametrize(
    ("model", "words", "text", "expected"),
    [
        (han_model, ["北京图书馆"], "学生参观北京图书馆。", "学生 参观 北京图书馆 。"),
        (han_model, ["图书", "学"], "学生参观图书馆。", "学生 参观 图书馆 。"),
        (romance_model, ["do"], "Do porto dos gatos", "Do porto de os gatos"),
        (cuts_model, ["705zł"], "ab 705zł ab 706zł", "ab 705zł ab 706 zł"),
        (syllable_model, ["chủ", "xem mèo"], "chủ tịch xem mèo.", "chủ+tịch xem+mèo ."),
    ],
)
def test_nothing_that_was_learnt_cuts_a_listed_word(model, words, text, expected):
    own = pipeline_of(model()).tokeniser()
    assert (
        shown(Tokeniser(own.conventions, own.dictionary, own.learnt, (), words), text) == expected
    )
