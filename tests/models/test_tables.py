"""First-order HMMs given by their tables, beside hmmlearn."""

import json
import math

import numpy as np
import pytest
from hmmlearn.hmm import CategoricalHMM
from models.reference_hmm import model_of, random_tables
from pytest import approx
from trained import DATA, bytes_of, from_bytes, scorer_of, tags_of, textbook

import tagger

TAGS, WORDS = "ABC", "wxyz"
ICE_CREAM = json.loads((DATA / "ice-cream.json").read_text())


def matrices(tables, tags=TAGS, words=WORDS):
    """The start, transition and emission probabilities."""
    return (
        np.array([tables["start"].get(tag, 0) for tag in tags]),
        np.array([[tables["transitions"][a].get(b, 0) for b in tags] for a in tags]),
        np.array([[tables["emissions"][tag].get(word, 0) for word in words] for tag in tags]),
    )


def oracle(tables, **options):
    hmm = CategoricalHMM(len(TAGS), n_features=len(WORDS), init_params="", **options)
    hmm.startprob_, hmm.transmat_, hmm.emissionprob_ = matrices(tables)
    return hmm


def random_text(seed):
    draw = np.random.default_rng(seed)
    return [draw.choice(list(WORDS), length).tolist() for length in (1, 2, 9, 40, 300)]


def numbered(*sentences):
    return np.array([[WORDS.index(word)] for sentence in sentences for word in sentence])


@pytest.mark.parametrize("seed", range(5))
def test_paths_totals_and_posteriors_agree_with_hmmlearn(seed):
    tables = random_tables(seed)
    model, hmm = model_of(tables), oracle(tables)
    for words in random_text(seed):
        total, posteriors = hmm.score_samples(numbered(words))
        (tagged,) = model.confidence([words], decoder="posterior")
        assert model.nbest(words, 1)[0][1] == approx(hmm.decode(numbered(words))[0], abs=1e-9)
        assert next(tagger.score(model, [words])).logprob == approx(total, abs=1e-9)
        assert tags_of(tagged) == [TAGS[tag] for tag in posteriors.argmax(axis=1)]
        assert [p for *_, p in tagged] == approx(posteriors.max(axis=1), abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_baum_welch_agrees_with_hmmlearn(seed):
    tables, text, steps = random_tables(seed), random_text(seed), []
    model = tagger.train(init=model_of(tables), unlabeled=text, iterations=4, progress=steps.append)
    hmm = oracle(tables, n_iter=4, tol=-math.inf).fit(numbered(*text), list(map(len, text)))

    assert [step.log_likelihood for step in steps[:-1]] == approx(list(hmm.monitor_.history))
    expected = hmm.startprob_, hmm.transmat_, hmm.emissionprob_
    for found, right in zip(matrices(scorer_of(model).to_tables()), expected, strict=True):
        assert found == approx(right, abs=1e-9)


def test_the_worked_baum_welch_step():
    text, steps = [list("331122313"), list("331123312")], []
    start = textbook("ice-cream")
    model = tagger.train(init=start, unlabeled=text, iterations=1, progress=steps.append)
    first, moves, emissions = matrices(scorer_of(model).to_tables(), "HC", "123")

    assert first == approx([0.954788, 0.045212], abs=1e-6)
    assert moves.ravel() == approx([0.696918, 0.303082, 0.446408, 0.553592], abs=1e-6)
    assert emissions[0] == approx([0.205223, 0.194715, 0.600062], abs=1e-6)
    assert emissions[1] == approx([0.567028, 0.272400, 0.160572], abs=1e-6)
    assert [step.log_likelihood for step in steps] == approx([-20.377558, -18.485415], abs=1e-6)


def test_viterbi_training_counts_the_best_path_alone():
    # Both decode to H H C C H H H H H: H emits 3 eight times, 1 twice and 2 four times.
    text = [list("331122313"), list("331123312")]
    model = tagger.train(init=textbook("ice-cream"), unlabeled=text, iterations=1, em="viterbi")
    first, moves, emissions = matrices(scorer_of(model).to_tables(), "HC", "123")
    assert first == approx([1, 0])
    assert moves.ravel() == approx([10 / 12, 2 / 12, 2 / 4, 2 / 4])
    assert emissions.ravel() == approx([2 / 14, 4 / 14, 8 / 14, 1, 0, 0])


@pytest.mark.parametrize("em", ["baum-welch", "viterbi"])
@pytest.mark.parametrize("end", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_em_never_lowers_the_likelihood(em, end, seed):
    start, steps = model_of(random_tables(seed, end=end)), []
    tagger.train(
        init=start, unlabeled=random_text(seed), em=em, iterations=15, progress=steps.append
    )
    gains = np.diff([step.log_likelihood for step in steps])
    assert len(gains) == 15
    assert gains[0] > 0
    assert gains.min() > -1e-9


def test_baum_welch_takes_log_scores_of_any_size():
    tables = json.loads((DATA / "people-can-fish.json").read_text())
    tables["emissions"]["N"]["fish"], tables["unknown"] = 1000, {"N": -1}
    model = tagger.train(init=model_of(tables), unlabeled=[["people", "can", "fish"]])
    assert math.isfinite(from_bytes(bytes_of(model)).nbest(["fish"], 1)[0][1])


@pytest.mark.parametrize("name", ["ice-cream", "janet", "old-man", "people-can-fish"])
def test_the_tables_that_a_model_gives_back_are_the_same_model(name):
    scorer = scorer_of(textbook(name))
    again = scorer_of(model_of(scorer.to_tables()))
    assert again.transition == approx(scorer.transition)
    assert again.emission.values == approx(scorer.emission.values)


def test_a_word_that_the_tables_lack_needs_an_unknown_row():
    with pytest.raises(tagger.TaggerError, match=r"emits '4'.*\"unknown\""):
        textbook("ice-cream").tag(["3", "4"])
    assert model_of({**ICE_CREAM, "unknown": {"C": 0.1}}).tag(["4"]) == [("4", "C")]


def test_untagged_text_that_the_tables_cannot_produce_is_an_error():
    with pytest.raises(tagger.TaggerError, match="sentence 2, '3 4'"):
        tagger.train(init=textbook("ice-cream"), unlabeled=[["1"], ["3", "4"]])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strat": {}}, "'strat' is unknown"),
        ({"start": [0.8, 0.2]}, "start must be a JSON object"),
        ({"start": {"H": 1.5}}, "'H' in start is not a probability"),
        ({"start": {"H": "0.5"}}, "'H' in start is not a probability"),
        ({"start": {"H": math.nan}, "log": True}, "'H' in start is not a probability"),
        ({"transitions": {"H": {"W": 1}}}, "'W' in transitions of 'H' has no emissions"),
        ({"emissions": {"H": {}, "C": {}}}, "no tag emits any word"),
        ({"emissions": {**ICE_CREAM["emissions"], "_": {}}}, "'_' cannot be a tag"),
    ],
)
def test_faulty_tables_are_an_error_that_names_the_place(change, message):
    with pytest.raises(tagger.TaggerError, match=f"^some.model: .*{message}"):
        model_of({**ICE_CREAM, **change})


def test_broken_json_is_an_error_with_its_line():
    with pytest.raises(tagger.TaggerError, match=r"some.model:2: .*not valid JSON"):
        from_bytes(b'{"start": {},\n "transitions" {}}')
