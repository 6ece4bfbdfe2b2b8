import json
import math
from itertools import pairwise
from pathlib import Path

import pytest
from cli.running import assert_fails, invoke
from pytest import approx
from trained import english, english_model, slashed

import tagger

pytestmark = pytest.mark.usefixtures("project")

# D 4 times, N 5, V 3 and the end 4, so N = 16. D→N 4 times, N→V 3, N→end 2.
CORPUS = slashed(
    "the/D dog/N runs/V", "the/D cat/N runs/V", "a/D dog/N", "the/D dog/N sees/V runs/N"
)


def tables_of(model, **options):
    return tagger.info(model, tables=True, **options)["tables"]


def lines(command):
    result = invoke(command)
    assert (result.status, result.messages) == (0, "")
    return [line.split() for line in result.output.splitlines()]


@pytest.mark.parametrize("order", [1, 2])
def test_a_trained_model_shows_its_counts_and_its_smoothing(order):
    model = tagger.train(CORPUS, "hmm", order=order, classic=True)
    weights = tagger.info(model)["interpolation_weights"]
    bigram = weights["bigram"] / (weights["bigram"] + weights["unigram"])
    found = tables_of(model, words="dog,runs")

    def smoothed(pair, single):
        return approx(bigram * pair + (1 - bigram) * single / 16, abs=1e-5)

    assert found["start"]["D"] == smoothed(4 / 4, 4)
    assert found["transitions"]["N"]["V"] == smoothed(3 / 5, 3)
    assert found["transitions"]["N"]["D"] == smoothed(0, 4)
    assert found["end"]["N"] == smoothed(2 / 5, 4)
    assert found["emissions"]["N"] == approx({"dog": 3 / 5, "runs": 1 / 5})
    assert found["emissions"]["V"] == approx({"dog": 0, "runs": 2 / 3})
    assert ("trigram" in found["description"]) == (order == 2)


def test_the_cells_of_a_classic_bigram_model_multiply_to_the_probability_of_a_path():
    model = tagger.train(english(), "hmm", order=1, classic=True)
    words = ["The", "old", "man", "will", "back", "Zorblat", "glorping", "."]
    found = tables_of(model, words=words)
    for tags, logprob in model.nbest(words, 3):
        states = [tag + "↑" * word[0].isupper() for word, tag in zip(words, tags, strict=True)]
        cells = [found["start"][states[0]], found["end"][states[-1]]]
        cells += [found["transitions"][a][b] for a, b in pairwise(states)]
        cells += [found["emissions"][s][word] for s, word in zip(states, words, strict=True)]
        assert sum(map(math.log, cells)) == approx(logprob, abs=1e-3)


def test_every_row_of_a_refined_model_is_a_distribution_and_the_refinements_are_named():
    found = tables_of(english_model("hmm"))
    for state, row in found["transitions"].items():
        assert sum(row.values()) + found["end"][state] == approx(1, abs=1e-5)
    assert "refines" in found["description"]


@pytest.mark.parametrize("name", ["janet.json", "ice-cream.json", "people-can-fish.json"])
def test_a_model_of_tables_shows_the_numbers_of_its_file(name):
    given = json.loads(Path(name).read_text())
    found = json.loads(invoke(f"info {name} --tables --json").output)["tables"]
    assert found["emissions"] == given["emissions"]
    assert found["start"].items() >= given["start"].items()
    assert found.get("end", {}).items() >= given.get("end", {}).items()
    assert ("end" in found) == ("end" in given)
    for tag, row in given["transitions"].items():
        assert found["transitions"][tag].items() >= row.items()


def test_scores_that_are_not_probabilities_are_shown_as_logs():
    scores = {"start": {"A": 2}, "transitions": {"A": {"B": 1}}, "log": True}
    Path("m.json").write_text(json.dumps(scores | {"emissions": {"A": {"x": 900}, "B": {"y": 0}}}))
    shown = lines("info m.json --tables")
    assert ["(start)", "2", "-inf"] in shown
    assert ["A", "900", "-inf"] in shown
    assert invoke("info m.json --tables --json").status == 0


def test_the_layout_is_the_textbooks():
    shown = lines("info janet.json --words will,back,,,nonesuch")
    assert shown[2] == ["NNP", "MD", "VB", "JJ", "NN", "RB", "DT"]
    assert shown[3][:3] == ["(start)", "0.2767", "0.0006"]
    assert ["will", "back", ",", "nonesuch"] in shown
    assert ["VB", "2.8e-05", "0.000672", "0", "0"] in shown
    assert lines("info --tables --top 2")[2] == ["NN", "DT", "(end)"]


def test_a_large_tagset_keeps_the_states_of_the_words_and_fits_the_page():
    assert lines("info --words will,The --top 2")[2] == ["DT↑", "MD", "(end)"]
    assert max(map(len, invoke("info --tables --top 99").output.splitlines())) <= 120


def test_what_has_no_tables_is_refused():
    english_model("crf").save("crf.model")
    assert_fails(invoke("info crf.model --tables"), "needs an HMM")
    assert_fails(invoke("info train.txt --tables"), "this is a corpus", 2)
    assert_fails(invoke("info --tables --word will"), "--words", 2)
    assert_fails(invoke("info --words ''"), "--words", 2)
