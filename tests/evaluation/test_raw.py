"""Scores from raw text, against the official Universal Dependencies scorer."""

import io
import json

import pytest
from cli.running import assert_fails, invoke
from pytest import approx
from treebanks import conllu, opened, output, plain, romance, romance_model, with_dummy_heads
from udtools import udeval

import tagger

OFFICIAL = {
    "words": "Words",
    "sentences": "Sentences",
    "upos": "UPOS",
    "xpos": "XPOS",
    "feats": "UFeats",
    "lemma": "Lemmas",
}


def official(gold, system):
    sides = (udeval.load_conllu(io.StringIO(with_dummy_heads(s)), "", {}) for s in (gold, system))
    scores = udeval.evaluate(*sides)
    return {name: scores[key].f1 for name, key in OFFICIAL.items()}


def test_every_kind_of_disagreement_is_counted_as_the_official_scorer_counts_it():
    def token(text, *words):
        return text, [
            (w, "_" if w == "o" else w, "DET", "D", "Number=Sing|Style=Old")
            for w in words or [text]
        ]

    odd = [
        [token("O"), token("do"), token("dos", "de", "o", "s"), token("gato fala"), token(".")],
        [
            token("olha-lhe.o", "olha", "lhe", ".", "o"),
            token("no", "em", "o"),
            token("ga"),
            token("to"),
        ],
        [token("Fim")],
    ]
    gold = romance(5, seed=3) + conllu(odd, lambda token, following: following in (".", "to"))
    found = tagger.evaluate(romance_model(), opened(gold), raw=True).raw
    text = own_text(gold)
    assert found == approx(official(gold, output(romance_model(), text, "conllu")))
    assert max(found.values()) < 0.95


def own_text(gold):
    text, covered = "", 0
    for cells in (line.split("\t") for line in gold.splitlines() if line):
        first, _, last = cells[0].partition("-")
        if covered:
            covered -= 1
        else:
            covered = int(last) - int(first) + 1 if last else 0
            text += cells[1] + " " * (cells[9] == "_")
    return text


@pytest.mark.parametrize(
    ("name", "words", "sentences"),
    [
        ("en-ewt", 99.1, 88.5),
        ("pt-bosque", 99.6, 90),
        ("tr-imst", 97.4, 94.5),
        ("ko-gsd", 99.8, 92.5),
        ("vi-vtb", 89.2, 95),
        ("zh-gsd", 93.8, 98.5),
    ],
)
def test_real_treebanks(name, words, sentences, corpora):
    model = tagger.train(tagger.read(corpora / f"{name}-train.conllu", column="all"), "baseline")
    gold, text = (corpora / f"{name}-dev.{suffix}" for suffix in ("conllu", "txt"))
    found = tagger.evaluate(model, tagger.read(gold), raw=text).raw
    expected = official(
        gold.read_text("utf-8"),
        output(model, text.read_text("utf-8"), "conllu", {"format": "text"}),
    )
    found = {key: value for key, value in found.items() if value is not None}
    assert found == approx({key: expected[key] for key in found})
    assert 100 * found["words"] > words and 100 * found["sentences"] > sentences


def test_the_command(folder):
    romance_model().save("tagger.model")
    (folder / "gold.conllu").write_text(romance(5, seed=3))
    (folder / "own.txt").write_text(own_text(romance(5, seed=3)))
    (folder / "other.txt").write_text("O cão late.")
    for raw in "--raw", "--raw own.txt":
        record = json.loads(invoke(f"eval --gold gold.conllu {raw} --json").output)
        assert record["raw"] == dict.fromkeys(OFFICIAL, 1.0)
    assert "From raw text" in invoke("eval --gold gold.conllu --raw").output
    assert "raw" not in json.loads(invoke("eval --gold gold.conllu --json").output)
    assert_fails(invoke("eval --gold gold.conllu --raw other.txt"), "where the gold file has")


@pytest.mark.parametrize("words", [1, 2])
def test_an_invisible_token_in_the_gold_file_is_only_missed(words):
    unseen = ("\u200e", [("\u200e", "_", "X", "_", "_")] * words)
    gold = conllu([[*plain("O", "gato"), unseen, *plain("fala", ".")]]).replace("\tX\t", "\tNOUN\t")
    scores = tagger.evaluate(romance_model(), opened(gold), raw=True).raw
    assert (scores["words"], scores["sentences"]) == (approx(2 * 4 / (8 + words)), 1)
