"""The training kernels against finite differences, and their optimum against scikit-learn."""

import numpy as np
import pytest
from lattice.enumeration import Paths
from models.reference_linear import (
    Features,
    PassReference,
    attributes_of,
    lexical_features_of,
    pass_with,
    weights_of,
)
from pytest import approx
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression
from trained import TOY_TAGS, toy_corpus

from tagger.algorithms._crf import CrfLearner, GlobalNormaliser
from tagger.algorithms._memm import LocalNormaliser, MemmLearner
from tagger.algorithms.linear._adagrad import AdaGrad
from tagger.algorithms.linear._gradient import TrainingLattice
from tagger.algorithms.linear.examples import held_out_examples
from tagger.algorithms.linear.optimiser import Hyperparameters, Optimiser, blank_pass
from tagger.algorithms.linear.outputs import Outputs, shared_subtags
from tagger.algorithms.linear.scorer import FeatureSet
from tagger.algorithms.memm import HISTORY
from tagger.algorithms.options import TrainOptions
from tagger.api.sentences import batches_of
from tagger.features.templates import Templates
from tagger.lattice.constraints import Constraints
from tagger.lattice.search import Beam
from tagger.words.dataset import collect
from tagger.words.dictionary import TagDictionary

MODELS = {"memm": (LocalNormaliser(), MemmLearner), "crf": (GlobalNormaliser(), CrfLearner)}
OBSERVATIONS = ("bias", "lower[0]", "suffix1[-1]", "has_capital[0]")
# Nothing but the gradient of the likelihood: no pruning, no extra loss and no thresholds.
PLAIN = Hyperparameters(negligible=0, admission=0, token_weight=0, lightest=0, beam=Beam.of(0))


class Problem:
    """A corpus, as the kernels see it and as the reference does."""

    def __init__(self, corpus, tagset, algorithm, order):
        data = collect(batches_of(corpus, tagged=True), tagset=tagset)
        dictionary = TagDictionary.count(data)
        templates = Templates((*OBSERVATIONS, *HISTORY[order]))
        normaliser, self.learner = MODELS[algorithm]
        self.feature_set = FeatureSet(
            templates, Outputs(tagset, shared_subtags(tagset)), normaliser
        )
        self.examples = held_out_examples(
            data, dictionary, lexical_features_of(dictionary), templates
        )
        self.features = [
            Features(self.feature_set, attributes_of([word for word, _ in sentence], dictionary))
            for sentence in corpus
        ]


def kernel_gradient(problem, weights, margin=0):
    """The first sentence's loss and gradient, read off one step that is taken on other weights."""
    feature_set, examples = problem.feature_set, problem.examples
    seen = examples.observations(feature_set.templates)
    lattice = TrainingLattice(feature_set, pass_with(feature_set, weights).weights, seen, 1.0)
    lattice.constrain(*Constraints.fixing(examples.gold, feature_set.outputs.tag_count))
    lattice.gold_margin = margin
    # rate / sqrt(first_squares + squares) is 1, so the step is minus the gradient.
    settings = PLAIN._replace(rate=1e6, first_squares=1e12)
    stepped = blank_pass(feature_set).weights
    loss = problem.learner(lattice, AdaGrad(stepped, settings), settings, True).learn(np.array([0]))
    return loss, {key: -stepped.row(key)[: len(feature_set.outputs.names)] for key in weights}


@pytest.mark.parametrize(
    ("algorithm", "order"), [("memm", 0), ("memm", 1), ("memm", 2), ("crf", 1)]
)
@pytest.mark.parametrize(
    "tagset", [("A", "B", "C"), ("N-sg", "N-pl", "V-sg")], ids=["plain", "parts"]
)
@pytest.mark.parametrize(
    "gold",
    [(0, 1, 1, 2), (None, 2, None, 0), (1, None, None, 1)],
    ids=["whole", "gaps", "long-gap"],
)
def test_the_gradient_matches_finite_differences(algorithm, order, tagset, gold):
    words, tags = ["ba", "Ko", "ba", "mi"], [None if k is None else tagset[k] for k in gold]
    problem = Problem([list(zip(words, tags, strict=True))], tagset, algorithm, order)
    feature_set, (features,) = problem.feature_set, problem.features
    width, draw = len(feature_set.outputs.names), np.random.default_rng(0)
    histories = [(a, b) for a in (*tagset, None) for b in (*tagset, None)]
    keys = {
        key
        for i in range(len(words) + 1)
        for history in histories
        for key in features.observed(i) + features.history(i, *history)
    }
    weights = {key: draw.normal(0, 0.4, width) for key in sorted(keys)}

    def loss(weights):
        reference = PassReference(feature_set, features, weights)
        given = Paths(reference, words, [[tag] if tag else tagset for tag in tags])
        return (Paths(reference, words).total if algorithm == "crf" else 0) - given.total

    found_loss, gradient = kernel_gradient(problem, weights)
    assert found_loss == approx(loss(weights), abs=1e-5)
    assert max(np.abs(row).max() for row in gradient.values()) > 0.05
    for key, row in weights.items():
        nudge = 1e-5 * draw.normal(size=width)
        rise = loss({**weights, key: row + nudge}) - loss({**weights, key: row - nudge})
        assert gradient[key] @ nudge / 1e-5 == approx(rise / 2e-5, abs=1e-5)


@pytest.mark.parametrize(("algorithm", "order"), [("memm", 1), ("crf", 1)])
def test_a_margin_lowers_the_score_of_each_given_tag(algorithm, order):
    problem = Problem([[("ba", "A"), ("Ko", None), ("mi", "C")]], ("A", "B", "C"), algorithm, order)
    prior = problem.examples.prior
    problem.examples = problem.examples._replace(prior=prior._replace(values=0 * prior.values))
    (features,), width = problem.features, len(problem.feature_set.outputs.names)
    loss, _ = kernel_gradient(problem, {features.observed(0)[0]: np.zeros(width)}, margin=2)
    # With no weights, each of the two given tags scores -2 and its two rivals 0.
    assert loss == approx(-2 * np.log(np.exp(-2) / (np.exp(-2) + 2)), abs=1e-3)


def test_an_order_zero_model_is_logistic_regression():
    tagset, l2 = ("A", "B", "C", "D"), 3.0
    corpus = [[(word, tagset[TOY_TAGS.index(tag)]) for word, tag in s] for s in toy_corpus()[:40]]
    problem = Problem(corpus, tagset, "memm", 0)

    options, draw = TrainOptions("memm", order=0, l2=l2, dropout=0), np.random.default_rng(0)
    settings = PLAIN._replace(rate=0.15, first_squares=0.1)
    prior = problem.examples.prior
    features_alone = problem.examples._replace(prior=prior._replace(values=0 * prior.values))
    optimiser = Optimiser(
        problem.learner, blank_pass(problem.feature_set), features_alone, options, settings
    )
    for _ in range(600):
        optimiser.epoch(draw.permutation(len(corpus)))
    weights = weights_of(optimiser.averaged())

    columns = DictVectorizer(sparse=False)
    tokens = columns.fit_transform(
        dict.fromkeys(features.observed(i), 1)
        for features in problem.features
        for i in range(features.length)
    )
    gold = [tag for sentence in corpus for _, tag in sentence]
    found = np.array([weights[key][: len(tagset)] for key in columns.feature_names_])

    def distance(penalty):
        oracle = LogisticRegression(C=1 / penalty, fit_intercept=False, tol=1e-8).fit(tokens, gold)
        return np.abs(found - oracle.coef_.T).max()

    assert distance(l2) < 0.04 < min(distance(l2 * 1.2), distance(l2 / 1.2))
