"""The English models that ship with the package."""

import re
from pathlib import Path

import pytest
from trained import english, tags_of

import tagger

FOLDER = Path(tagger.__file__).parent / "builtin"
both = pytest.mark.parametrize("name", ["en-penn", "en-upos"])


@pytest.mark.parametrize("case", [str, str.lower, str.upper])
@pytest.mark.parametrize(
    ("name", "tags"),
    [("en-penn", "PRP MD VB DT NN ."), ("en-upos", "PRON AUX VERB DET NOUN PUNCT")],
)
def test_it_tags_english_in_any_case(name, tags, case):
    (sentence,) = tagger.load(name).tag_text(case("She will read the book."))
    assert tags_of(sentence) == tags.split()


def test_it_agrees_with_the_sample_corpus():
    assert tagger.evaluate(tagger.load("en-penn"), english("test")).accuracy > 0.93


@both
def test_it_is_small_and_carries_its_credit(name):
    assert (FOLDER / f"{name}.model").stat().st_size <= 5_000_000
    assert "CC BY-SA 4.0" in tagger.info(name)["credit"]
    continued = tagger.train([[("Owls", "X")]], init=name, epochs=1)
    assert "CC BY-SA 4.0" in tagger.info(continued)["credit"]


@both
def test_it_holds_no_address_or_telephone_number_of_its_corpus(name, corpora):
    shapes = re.compile(r".+@.+\..+|(https?://|www\.).{5,}|.*\d{3}[-.]\d{4}")
    contacts = {
        word
        for sentence in tagger.read(corpora / "en-ewt-train.conllu", column="xpos")
        for word, tag in sentence
        if shapes.fullmatch(word) or (tag == "ADD" and len(word) > 8 and not word.isalpha())
    }
    held = (FOLDER / f"{name}.model").read_bytes().lower()
    assert len(contacts) > 200
    assert [word for word in contacts if word.lower().encode() in held] == []


@pytest.mark.parametrize(
    ("name", "column", "case", "floor"),
    [
        ("en-upos", "upos", str, 0.955),
        ("en-penn", "xpos", str, 0.949),
        ("en-penn", "xpos", str.lower, 0.933),
        ("en-penn", "xpos", str.upper, 0.933),
    ],
)
def test_its_accuracy_on_the_dev_file(name, column, case, floor, corpora):
    gold = tagger.read(corpora / "en-ewt-dev.conllu", column=column)
    recased = [[(case(word), tag) for word, tag in sentence] for sentence in gold]
    assert tagger.evaluate(tagger.load(name), recased).accuracy > floor
