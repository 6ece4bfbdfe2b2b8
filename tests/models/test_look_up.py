"""A word is found however it was typed, and comes back as it was typed."""

import unicodedata

import pytest
from trained import bytes_of, english_model, from_bytes, slashed, tags_of

import tagger

CORPUS = [
    *slashed(
        "``/OPEN café/NOUN ''/CLOSE",
        "-LRB-/LEFT tea/OTHER -RRB-/RIGHT",
        "cafe/OTHER do/VERB n't/NOT",
    ),
    [("12 500", "NUMBER"), ("12", "OTHER"), ("500", "OTHER")],
] * 12


@pytest.fixture(scope="module", params=["baseline", "hmm", "memm", "crf"])
def model(request):
    return from_bytes(bytes_of(tagger.train(CORPUS, request.param)))


@pytest.mark.parametrize(
    ("typed", "in_corpus"),
    [
        ("cafe\u0301", "café"),
        ("do n’t", "do n't"),
        ("“ café ”", "`` café ''"),
        ('" café "', "`` café ''"),
        ("( tea )", "-LRB- tea -RRB-"),
    ],
)
def test_another_way_to_type_a_word_scores_the_same(model, typed, in_corpus):
    assert model.nbest(typed.split(), 3) == model.nbest(in_corpus.split(), 3)
    assert [word for word, _ in model.tag(typed.split())] == typed.split()


def test_raw_text_keeps_its_own_marks(model):
    assert model.tag_text("“café”\n(tea)") == slashed(
        "“/OPEN café/NOUN ”/CLOSE", "(/LEFT tea/OTHER )/RIGHT"
    )


def test_a_word_with_a_space_survives_saving_and_loading(model):
    assert tags_of(model.tag(["12 500", "12", "500"])) == ["NUMBER", "OTHER", "OTHER"]


def test_a_decomposed_corpus_gives_the_same_model():
    decomposed = [[(unicodedata.normalize("NFD", w), t) for w, t in s] for s in CORPUS]
    assert bytes_of(tagger.train(decomposed)) == bytes_of(tagger.train(CORPUS))


def test_marks_in_a_dev_corpus_are_looked_up_as_when_tagging():
    steps, dev = [], slashed("(/LEFT", ")/RIGHT", "“/OPEN", "”/CLOSE")
    corpus = [[token] for sentence in CORPUS for token in sentence]
    tagger.train(corpus, "crf", dev=dev, progress=steps.append)
    assert max(step.accuracy for step in steps) == 1


def test_the_hmm_tags_a_sentence_in_capitals_as_it_would_the_usual_forms():
    model, usual = english_model("hmm"), ["I", "will", "read", "the", "old", "book", "."]
    assert tags_of(model.tag([word.upper() for word in usual])) == tags_of(model.tag(usual))


def test_a_corpus_in_capitals_keeps_its_endings():
    corpus = slashed(*(f"THEY/P ARE/V NOW/R {stem}ING/G" for stem in ("SING", "WALK", "TALK")))
    corpus += slashed(*(f"THEY/P ARE/V NOW/R {stem}ERS/N" for stem in ("BAK", "RID", "MIN", "OWN")))
    assert tagger.train(corpus).tag(["THEY", "ARE", "NOW", "JUMPING"])[-1] == ("JUMPING", "G")
