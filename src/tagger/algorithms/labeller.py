"""The CRF and the order-0 MEMM, applied to any sequence of items and not only to words.

The tokeniser labels characters and gaps with them. The caller works out each item's attributes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tagger.algorithms._crf import CrfLearner, GlobalNormaliser
from tagger.algorithms._memm import LocalNormaliser, MemmLearner
from tagger.algorithms.linear.calibration import lattice_of
from tagger.algorithms.linear.examples import Examples
from tagger.algorithms.linear.outputs import Outputs
from tagger.algorithms.linear.scorer import MOST_TEMPLATES, FeatureSet, Pass
from tagger.algorithms.options import TrainOptions
from tagger.core.arrays import Array, Ids, Positions, offsets_of
from tagger.core.sparse import Sparse
from tagger.features.templates import TRANSITIONS, Templates
from tagger.lattice.constraints import Constraints
from tagger.lattice.search import Beam, best_tags
from tagger.modelfile.archive import Archive, require

Attributes = Mapping[str, Array]  # for each name, a 64-bit code for each item; 0 is absent

_RUN = 16  # independent items are grouped into sequences of this length
_BEAM = Beam.of(100)


def codes(values: Array) -> Array:
    """Small natural numbers or flags as an attribute."""
    return values.astype(np.uint64) + np.uint64(3)  # 0 is absent, and 2 is the boundary


@dataclass(frozen=True, eq=False, repr=False)
class Labeller:
    """It is a CRF if its templates include the transitions. Otherwise each item stands alone."""

    weights: Pass

    @classmethod
    def train(
        cls,
        templates: Sequence[str],
        labels: Sequence[str],
        attributes: Attributes,
        gold: Ids,
        offsets: Positions | None = None,
        epochs: int = 5,
        boldness: float = 1.0,
        choices: Constraints | None = None,
        margin: float = 0.0,
    ) -> Self:
        """`boldness` multiplies the learning rate, for labels that have few examples.

        Only an item's `choices` compete for it. `label` must then get the same as constraints.
        The first label scores `margin` more in training only, so later it is given less readily.
        """
        from tagger.algorithms.linear.optimiser import Hyperparameters, Optimiser, blank_pass

        feature_set = _feature_set(templates, labels)
        examples = _examples(attributes, offsets)._replace(
            gold=gold.astype(np.int32), choices=choices
        )
        if margin:
            prior = Sparse(offsets_of([1]), np.zeros(1, np.int32), np.full(1, margin, np.float32))
            examples = examples._replace(prior=prior)
        is_crf = feature_set.normaliser.is_global
        settings = Hyperparameters(beam=_BEAM, lightest=0.02, token_weight=0.1 * is_crf)
        settings = settings._replace(rate=boldness * settings.rate)
        learner = CrfLearner if is_crf else MemmLearner
        options = TrainOptions("crf")
        optimiser = Optimiser(learner, blank_pass(feature_set), examples, options, settings)
        random = np.random.default_rng(0)
        for _ in range(epochs):
            optimiser.epoch(random.permutation(len(examples.origin)))
        return cls(optimiser.averaged())

    def label(
        self,
        attributes: Attributes,
        offsets: Positions | None = None,
        constraints: Constraints | None = None,
    ) -> Ids:
        lattice = lattice_of(self.weights, _examples(attributes, offsets))
        if constraints is not None:
            lattice.constrain(*constraints)
        return best_tags(lattice, _BEAM)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        templates = self.weights.feature_set.templates.given
        return {"templates": templates}, {"labeller": self.weights.saved()}

    @classmethod
    def load(
        cls, keys: dict[str, Any], archive: Archive, labels: Sequence[str], known: Sequence[str]
    ) -> Self:
        """`known` are templates that use every attribute that the caller can supply."""
        require(0 < len(keys["templates"]) <= MOST_TEMPLATES, "it has too many templates, or none")
        feature_set = _feature_set(keys["templates"], labels)
        supplied = set(Templates(known, frozenset()).token_attributes)
        require(
            supplied.issuperset(feature_set.templates.token_attributes), "a template is unknown"
        )
        return cls(Pass.load(archive, "labeller", feature_set))


def _feature_set(templates: Sequence[str], labels: Sequence[str]) -> FeatureSet:
    normaliser = GlobalNormaliser() if TRANSITIONS[0] in templates else LocalNormaliser()
    outputs = Outputs(labels, [[] for _ in labels])
    return FeatureSet(Templates(templates, frozenset()), outputs, normaliser)


def _examples(attributes: Attributes, offsets: Positions | None) -> Examples:
    """All the items have one word type, which has no attributes and no prior."""
    size = len(next(iter(attributes.values())))
    if offsets is None:
        offsets = np.append(np.arange(0, size, _RUN, dtype=np.int64), size)
    prior = Sparse(np.zeros(2, np.int64), np.zeros(0, np.int32), np.zeros(0, np.float32))
    types, of_type = np.zeros(size, np.int32), np.zeros((1, 0), np.uint64)
    return Examples(offsets, types, of_type, prior, attributes, types, np.arange(len(offsets) - 1))
