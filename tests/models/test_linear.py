"""What the MEMM and the CRF learn, and the options that steer them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from models.reference_linear import key_of, pass_with
from pytest import approx
from trained import accuracy, english, english_model, scorer_of, slashed, tags_of, words_of

import tagger
from tagger.algorithms.linear import trainer
from tagger.algorithms.linear.outputs import shared_subtags
from tagger.api.model import pipeline_of, tagger_of
from tagger.features.templates import Templates
from tagger.pipeline.column_tagger import only_column

both_models = pytest.mark.parametrize("algorithm", ["memm", "crf"])


def test_the_worked_race_example():
    tagset = ["NN", "VB", "TO"]
    trained = tagger.train([[("race", tag) for tag in tagset]], "memm", epochs=1)
    component = tagger_of(trained)
    templates = Templates(("lower[0]", "tag[-1]", "shape[0]", "tag[-1] lower[0]"))
    feature_set = component.scorer.passes[0].feature_set._replace(templates=templates)
    weights = {  # for NN, VB, TO and the boundary; the example has no room for race/TO
        key_of("lower[0]", "race"): [0.8, 0.1, -50, 0],
        key_of("tag[-1]", "TO"): [-1.3, 0.8, 0, 0],
        key_of("shape[0]", "xxxx"): [0, 0.01, 0, 0],
        key_of("lower[0]", "to"): [-50, -50, 0, 0],
        key_of("tag[-1] lower[0]", "NN", "race"): [9, 0, 0, 0],  # not active after TO
    }
    scorer = replace(component.scorer, passes=(pass_with(feature_set, weights),))
    taggers = only_column(replace(component, scorer=scorer))
    model = tagger.Model(replace(pipeline_of(trained), taggers=taggers))

    (verb, _), (noun, logprob) = model.nbest(["to", "race"], 2, beam=0)
    assert (verb, noun) == (["TO", "VB"], ["TO", "NN"])
    assert math.exp(logprob) == approx(0.196234, abs=1e-6)


def test_label_bias_misleads_the_memm_but_not_the_bidirectional_one_or_the_crf():
    # The last word settles every tag, but it lies beyond the first token's features. The MEMM
    # starts on the common path, and each later step must give all its probability to some tag.
    common, rare = slashed("r/A i/AA i/AAA b/P", "r/B i/BB i/BBB d/Q")
    corpus = [common, common, common, rare] * 20
    (words,) = words_of([rare])

    def exact_viterbi(algorithm, **options):
        return tagger.train(corpus, algorithm, **options).tag(words, decoder="viterbi", beam=0)

    assert exact_viterbi("memm")[0] == ("r", "A")
    assert exact_viterbi("memm", bidirectional=True) == rare
    assert exact_viterbi("crf") == rare


@both_models
def test_the_defaults_beat_the_baseline_on_a_small_corpus(algorithm):
    model, baseline = tagger.train(english(), algorithm), english_model("baseline")
    assert accuracy(model, english("test")) > accuracy(baseline, english("test")) + 0.05


def weights(algorithm, **options):
    model = tagger.train(english()[:60], algorithm, epochs=3, **options)
    return scorer_of(model).passes[0].table.values


@both_models
@pytest.mark.parametrize(("option", "values"), [("l1", (0, 0.3, 2)), ("cutoff", (1, 3, 10))])
def test_l1_and_the_cutoff_shrink_the_model(algorithm, option, values):
    large, medium, small = (len(weights(algorithm, **{option: value})) for value in values)
    assert large > medium > small > 0
    assert small < large / 2


@both_models
def test_l2_shrinks_the_weights(algorithm):
    assert np.square(weights(algorithm, l2=10)).sum() < np.square(weights(algorithm)).sum() / 2


def test_the_cutoff_keeps_just_the_features_seen_that_often():
    model = tagger.train(slashed(*["ox/C x/A"] * 3, *["be/C x/B"] * 2), "crf", cutoff=3)
    keys = scorer_of(model).passes[0].keys.tolist()
    assert key_of("lower[-1]", "ox") in keys
    assert key_of("lower[-1]", "be") not in keys


@both_models
def test_each_epoch_is_reported_and_the_loss_falls(algorithm):
    steps = []
    tagger.train(english()[:60], algorithm, epochs=5, progress=steps.append)
    assert [(step.number, step.total) for step in steps] == [(n, 5) for n in range(1, 6)]
    assert steps[0].loss > 2 * steps[-1].loss > 0


@both_models
def test_a_dev_corpus_stops_training_early_and_keeps_the_best_epoch(algorithm):
    # Few enough tokens that calibration, which can move an MEMM's best path, is left out.
    steps, dev = [], english("test")[:15]
    model = tagger.train(english()[:60], algorithm, dev=dev, epochs=200, progress=steps.append)
    assert len(steps) < 200
    assert accuracy(model, dev) == approx(max(step.accuracy for step in steps))


def test_a_dev_corpus_in_another_tagset_is_an_error():
    with pytest.raises(tagger.TaggerError, match="none of the training tags"):
        tagger.train(english()[:5], "crf", dev=slashed("owl/NOUN"))


@pytest.mark.parametrize(
    ("tagset", "parts"),
    [
        (["NN", "NNS", "."], [[], [], []]),
        (["B-NP", "I-NP", "B-VP", "O"], [["B", "NP"], ["NP"], ["B"], []]),
        (["N|Case=Nom", "N|Case=Acc", "A|Case=Nom"], [["N", "Case=Nom"], ["N"], ["Case=Nom"]]),
    ],
)
def test_tags_share_the_parts_that_they_have_in_common(tagset, parts):
    assert shared_subtags(tagset) == parts


@both_models
def test_a_rare_tag_learns_from_the_tags_that_it_shares_parts_with(algorithm):
    def chance_of_a_dative_verb(joint):
        lines = ["kalomanni/N+Nom", "kalomelle/N+Dat", "tirupanni/V+Nom"] * 10 + ["zz/V+Dat"]
        model = tagger.train(slashed(*(line.replace("+", joint) for line in lines)), algorithm)
        paths = {tag: logprob for (tag,), logprob in model.nbest(["tirupelle"], 4, beam=0)}
        return math.exp(paths[f"V{joint}Dat"])

    assert chance_of_a_dative_verb("|") > chance_of_a_dative_verb("") + 0.03


@both_models
def test_hundreds_of_tags_need_no_dense_table(algorithm):
    corpus = [[(f"w{a}x{b}", f"P{a}|Case={b}") for b in range(15)] for a in range(20)]
    model = tagger.train(corpus, algorithm, epochs=6)
    stage = scorer_of(model).passes[0]
    assert len(stage.table.values) < len(stage.keys) * len(model.tags) / 10
    assert tags_of(model.tag(words_of(corpus)[7])) == tags_of(corpus[7])


def test_only_a_model_that_gets_a_new_temperature_learns_with_a_margin(monkeypatch):
    margins, optimiser = [], trainer.Optimiser

    def spy(*arguments):
        margins.append(arguments[-1].gold_margin)
        return optimiser(*arguments)

    monkeypatch.setattr(trainer, "Optimiser", spy)
    corpus = [[("the", "D"), (f"owl{i % 50}", "N")] for i in range(2500)]
    model = tagger.train(corpus, "crf", epochs=2)
    tagger.train(corpus, "crf", epochs=1)
    tagger.train(corpus, "crf", epochs=2, dev=corpus[:5])
    tagger.train(corpus[:100], "crf", epochs=2)
    tagger.train(corpus, init=model)
    assert [margin > 0 for margin in margins] == [True, False, False, False, False]
