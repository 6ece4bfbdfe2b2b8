"""Sampled sentences come as often as the model says they should."""

import math
from collections import Counter

import pytest
from models.reference_hmm import model_of, random_tables
from trained import english, english_model, slashed, textbook

import tagger

DRAWS = 1500


def assert_frequencies_follow(probability_of, sentences):
    """The commonest outcomes, each to within four standard errors."""
    for sentence, count in Counter(map(tuple, sentences)).most_common(6):
        expected = len(sentences) * probability_of(sentence)
        assert abs(count - expected) < 4 * math.sqrt(expected * (1 - expected / len(sentences)))


def joint_probability(model, sentence):
    return math.exp(model.nbest(sentence, 1, keep_tags=True, beam=0)[0][1])


@pytest.mark.parametrize("end", [False, True])
def test_frequencies_follow_the_tables(end):
    tables = random_tables(2, "AB", "xy", end=end)

    def probability(sentence):
        chance, moves = 1, tables["start"]
        for word, tag in sentence:
            chance *= moves[tag] * tables["emissions"][tag][word]
            moves = tables["transitions"][tag]
        return chance * (tables["end"][tag] if end else 1)

    sentences = model_of(tables).sample(DRAWS, seed=0, length=None if end else 2)
    assert_frequencies_follow(probability, sentences)


@pytest.mark.parametrize("classic", [True, False])
def test_frequencies_follow_a_trained_model(classic):
    lines = ["a/D x/N"] * 4 + ["b/D y/N"] * 2 + ["x/N"] * 3 + ["Y/N x/V"]
    model = tagger.train(slashed(*lines * 50), classic=classic)
    sentences = model.sample(DRAWS, seed=0)
    assert_frequencies_follow(lambda sentence: joint_probability(model, sentence), sentences)


def test_sentences_are_made_of_the_corpus_tokens_and_are_never_empty():
    sentences = english_model("hmm").sample(30, seed=0)
    assert all(sentences)
    assert set().union(*sentences) <= set().union(*english())


def test_the_seed_decides_the_sentences():
    model = textbook("ice-cream")
    assert model.sample(3, seed=1) == model.sample(3, seed=1) != model.sample(3, seed=2)


@pytest.mark.parametrize("kind", ["baseline", "memm", "crf"])
def test_other_models_explain_that_they_give_words_no_probability(kind):
    with pytest.raises(tagger.TaggerError, match="`sample` needs an HMM"):
        english_model(kind).sample()
    with pytest.raises(tagger.TaggerError, match=r"`score` needs an HMM.*defines none"):
        list(tagger.score(english_model(kind), [["the"]]))
