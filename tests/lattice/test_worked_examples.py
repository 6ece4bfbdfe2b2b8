"""The textbook HMMs in data/, with the answers that enumeration and hmmlearn give."""

import math

import pytest
from pytest import approx
from trained import tags_of, textbook

import tagger

JANET = "Janet will back the bill"
OLD_MAN = "the old man the boat"


@pytest.mark.parametrize(
    ("name", "sentence", "decoder", "tags"),
    [
        ("ice-cream", "3 1 3", "viterbi", "H H H"),
        ("ice-cream", "3 1 3", "greedy", "H C H"),
        ("ice-cream", "3 1 3", "posterior", "H H H"),
        ("ice-cream", "3 3 1 1 2 2 3 1 3", "viterbi", "H H C C H H H H H"),
        ("ice-cream", "3 3 1 1 2 3 3 1 2", "viterbi", "H H C C H H H H H"),
        ("janet", JANET, "viterbi", "NNP MD VB DT NN"),
        ("janet", JANET, "greedy", "NNP MD RB DT NN"),
        ("old-man", OLD_MAN, "viterbi", "D N V D N"),
        ("old-man", OLD_MAN, "greedy", "D A N D N"),
        ("people-can-fish", "people can fish", "viterbi", "N V N"),
    ],
)
def test_decoding(name, sentence, decoder, tags):
    assert tags_of(textbook(name).tag(sentence.split(), decoder=decoder)) == tags.split()


@pytest.mark.parametrize(
    ("name", "sentence", "total"),
    [
        ("ice-cream", "3 1 3", 0.026264),
        ("ice-cream", "3 3 1 1 2 2 3 1 3", 3.5757147509e-05),
        ("ice-cream", "3 3 1 1 2 3 3 1 2", 3.9516275425e-05),
        ("janet", JANET, 3.4469525864e-15),
        ("old-man", OLD_MAN, 0.00671496),
    ],
)
def test_totals(name, sentence, total):
    (scored,) = tagger.score(textbook(name), [sentence.split()])
    assert scored.logprob == approx(math.log(total), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "sentence", "best"),
    [
        ("ice-cream", "3 1 3", {"H H H": 0.012544, "H C H": 0.00768, "H C C": 0.00288}),
        (
            "janet",
            JANET,
            {"NNP MD VB DT NN": 2.0135707102e-15, "NNP MD RB DT NN": 1.4320953590e-15},
        ),
        ("old-man", OLD_MAN, {"D N V D N": 0.004802, "D A N D N": 0.00169344}),
        (
            "people-can-fish",
            "people can fish",
            {"N V N": math.exp(-10), "N V V": math.exp(-12), "N N V": math.exp(-15)},
        ),
    ],
)
def test_best_paths(name, sentence, best):
    found = textbook(name).nbest(sentence.split(), len(best))
    assert [" ".join(tags) for tags, _ in found] == list(best)
    assert [score for _, score in found] == approx(list(map(math.log, best.values())), abs=1e-9)


def test_posteriors_of_hot_days():
    (tagged,) = textbook("ice-cream").confidence([["3", "1", "3"]])
    assert [p for *_, p in tagged] == approx([0.93085592, 0.54766981, 0.82363692], abs=1e-8)
