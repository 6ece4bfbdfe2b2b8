import json

import pytest
from text.span_scores import count_words
from text.styles import ALL, BROWN, FRENCH, NEUTRAL, PENN, WEB, learn, shown

from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.learnt.conventions import learn_conventions


@pytest.mark.parametrize(
    ("conventions", "typed", "expected"),
    [
        (PENN, "“ ” ‘ ( ) [ — … owl", "`` '' ` -LRB- -RRB- -LRB- -- ... owl"),
        (WEB, "“ ” `` '' ‘ -LRB- — …", '" " " " \' ( - ...'),
        (FRENCH, "“ ” `` ''", "« » « »"),
        (learn("„ Halt “ , rief er ."), "„ “ ” «", "„ “ “ „"),
        (NEUTRAL, "“ ( —", "“ ( —"),
    ],
)
def test_marks_are_respelt_as_the_corpus_spells_them(conventions, typed, expected):
    assert conventions.spelling.of(typed.split()) == expected.split()


def test_quotes_are_directional_where_the_corpus_has_two_kinds():
    assert [style.directional_quotes for style in (PENN, BROWN, WEB)] == [True, True, False]


def test_a_stray_token_does_not_overturn_a_convention():
    conventions = learn("I don't see Ash's well-known hat .\n" * 5 + "it 's - hat.")
    assert shown("Elm's so-so hat. Go", conventions) == "Elm's so-so hat . | Go"


def test_the_order_of_the_corpus_does_not_matter():
    sentences = [[f"A{a}{b}", f"a{a}{b}", f"{a}{b}'"] for a in "bcdefghijkl" for b in "mnopqrstuvw"]
    assert learn_conventions(count_words(sentences)) == (
        learn_conventions(count_words(reversed(sentences)))
    )


def test_no_address_or_number_is_kept():
    corpus = "owl@example.org. http://example.org/a. example.org. 555-0100 555-0100. a - b - c"
    saved = json.dumps(learn(corpus).saved()[0])
    assert not any(secret in saved for secret in ("owl", "example", "555"))


ODD_CORPORA = [learn("x"), learn("İİİİİİİİ-a İİİİİİİİİİ. 'İİİİ - - - \x00. ǅa ǆa")]


@pytest.mark.parametrize("conventions", [*ALL, *ODD_CORPORA, learn_conventions(count_words([]))])
def test_conventions_survive_json(conventions):
    assert Conventions.load(json.loads(json.dumps(conventions.saved()[0]))) == conventions


def test_a_field_that_an_older_model_lacks_takes_its_default():
    assert Conventions.load({"split_hyphens": True}) == Conventions(split_hyphens=True)


@pytest.mark.parametrize(
    "saved",
    [
        {"colour": True},
        {"split_hyphens": 1},
        {"abbreviations": "Dr"},
        {"abbreviations": [""]},
        {"abbreviations": [3]},
        {"abbreviations": ["a b"]},
        {"abbreviations": ["\ud800"]},
        {"abbreviations": ["a" * 1000]},
        {"abbreviations": ["a"] * 100_000},
        {"spellings": {"(": ")"}},
        {"spellings": ["ab"]},
        {"spellings": [["("]]},
        {"fused_words": [["a", None]]},
    ],
)
def test_malformed_json_is_refused(saved):
    with pytest.raises(ValueError, match="convention"):
        Conventions.load(saved)
