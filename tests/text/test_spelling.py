import numpy as np
import pytest

from tagger.characters.folding import normalise
from tagger.core.batch import Batch, Tokens
from tagger.tokeniser.tokeniser import Tokeniser
from tagger.words.spelling import Spelling, opening_quotes
from tagger.words.types import respelt


def test_composed_and_decomposed_and_curly_and_straight_are_one_word():
    assert normalise(["cafe\u0301", "café", "n’t", "donʼt", "Owl", "“", ""]) == (
        ["café", "café", "n't", "don't", "Owl", "“", ""]
    )


def directions(text, running_text):
    words, offsets, *_ = Tokeniser().split(text.encode(), one_per_line=True)
    quotes = np.flatnonzero([word == '"' for word in words.strings()])
    opens = opening_quotes(
        Batch(words, offsets, tokens=Tokens(words) if running_text else None), quotes
    )
    return "".join("“" if opening else "”" for opening in opens)


LINES = {
    'He said "no" and "yes".': ("“”“”", "“”“”"),
    'and so on," she said, "for ever': ("”“", "“”"),
    'a " b " c " d': ("“”“", "“”“"),
    'the end . "': ("”", "”"),
    'a ("b") c': ("“”", "“”"),
    'a" b " c': ("”“", "“”"),
    '"': ("“", "“"),
    "no quotes": ("", ""),
}


@pytest.mark.parametrize("line", LINES)
def test_a_quote_opens_by_what_it_touches_or_else_by_its_order(line):
    assert (directions(line, True), directions(line, False)) == LINES[line]


@pytest.mark.parametrize("running_text", [True, False])
def test_other_sentences_do_not_change_a_quote(running_text):
    alone = "".join(directions(line, running_text) for line in LINES)
    assert directions("\n".join(LINES), running_text) == alone


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("he said 'no' and 'yes'", "he said ‘ no ' and ‘ yes '"),
        ("and so on,' she said, 'for ever", "and so on , ' she said , ‘ for ever"),
        ("a ' b ' c", "a ‘ b ' c"),
        ("the owls ' nest", "the owls ' nest"),
        ("’ a ’ b ‘", "' a ' b ‘"),
    ],
)
def test_a_straight_single_quote_that_opens_is_spelt_as_the_corpus_opens_one(text, spelt):
    words, offsets, *_ = Tokeniser().split(text.encode(), one_per_line=True)
    batch = Batch(words, offsets, tokens=Tokens(words))
    assert respelt(batch, Spelling({}, True)).words.strings() == spelt.split()
    assert "`" not in respelt(batch, Spelling({"‘": "`"}, True)).words.strings()[:-1]
