"""Floors under the accuracy on real dev files, a little below what the defaults reach."""

import pytest
from trained import bytes_of, from_bytes

import tagger

FLOORS = [
    ("en-ewt", "xpos", {"hmm": 93.9, "memm": 94.8, "crf": 94.9}),
    ("hu-szeged", "upos", {"hmm": 94.4, "crf": 95.0}),
    ("hu-szeged", "morph", {"hmm": 88.7, "crf": 90.0}),
    ("tr-imst", "upos", {"hmm": 91.0, "crf": 91.9}),
    ("tr-imst", "morph", {"hmm": 80.3, "crf": 83.2}),
    ("vi-vtb", "upos", {"hmm": 86.4, "crf": 86.2}),
]


def read(corpora, name, column):
    paths = (corpora / f"{name}-{part}.conllu" for part in ("train", "dev"))
    return [tagger.read(path, column=column) for path in paths]


@pytest.mark.parametrize(
    ("name", "column", "algorithm", "floor"),
    [(name, column, *pair) for name, column, floors in FLOORS for pair in floors.items()],
)
def test_a_reloaded_model_is_accurate_and_calibrated(name, column, algorithm, floor, corpora):
    train, dev = read(corpora, name, column)
    model = from_bytes(bytes_of(tagger.train(train, algorithm)))
    result = tagger.evaluate(model, dev, confidence=True)
    assert 100 * result.accuracy > floor
    assert result.calibration.error < (0.016 if name == "en-ewt" else 0.04)


def test_the_default_beam_costs_the_hmm_next_to_nothing(corpora):
    train, dev = read(corpora, "en-ewt", "xpos")
    model = tagger.train(train)
    exact, pruned = (tagger.evaluate(model, dev, beam=beam).accuracy for beam in (0, None))
    assert exact - pruned <= 0.0005


def test_untagged_text_helps_a_small_corpus(corpora):
    train, dev = read(corpora, "en-ewt", "upos")
    sentences = list(train)
    text = [[word for word, _ in sentence] for i, sentence in enumerate(sentences) if i % 50]
    alone, helped = tagger.train(sentences[::50]), tagger.train(sentences[::50], unlabeled=text)
    assert tagger.evaluate(helped, dev).accuracy > tagger.evaluate(alone, dev).accuracy + 0.015
