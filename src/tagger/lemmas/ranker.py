"""A log-linear model that chooses one of a list of candidates:

    P(c | list) = exp(score(c)) / Σ_c' exp(score(c'))
    score(c) = prior(c) + Σ_k w_k * f_k(c)

It has the taggers' templates, weights and optimiser. A candidate takes the place of a token, a list
that of a sentence, and there is a single output.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.algorithms._memm import LocalNormaliser
from tagger.algorithms.linear.outputs import Outputs
from tagger.algorithms.linear.scorer import MOST_TEMPLATES, FeatureSet, Pass
from tagger.core.arrays import Array, Mask, Positions, offsets_of
from tagger.core.sparse import Sparse
from tagger.features._extractor import Extractor
from tagger.features.observations import Observations
from tagger.features.templates import Templates
from tagger.lemmas._ranker import RankLearner, best
from tagger.modelfile.archive import Archive, require

_LEAST_STEPS = 2000  # a small corpus gets more epochs, or its weights would stay near 0
_RATE, _LIGHTEST = 0.1, 0.03  # see `Hyperparameters`

# There are two word types, with no attributes: 1 for a favoured candidate, and 0 for any other.
_NO_ATTRIBUTES = np.zeros((2, 0), np.uint64)


class Candidates(NamedTuple):
    """List i has the candidates offsets[i]:offsets[i + 1]. No list is empty."""

    offsets: Positions
    attributes: Array  # [candidate, attribute]: a 64-bit code; 0 is absent
    is_favoured: Mask
    odds: float  # until the weights say otherwise, a favoured one is this many times as likely

    def prior(self) -> Sparse:
        """[word type, output]"""
        return Sparse(np.arange(3), np.zeros(2, np.int32), np.log([1, self.odds], dtype=np.float32))


@dataclass(frozen=True, eq=False, repr=False)
class Ranker:
    attributes: tuple[str, ...]  # the names of the columns of `Candidates.attributes`
    weights: Pass

    @classmethod
    def blank(cls, attributes: tuple[str, ...], templates: Sequence[str]) -> Self:
        """With no weights. A template is the names of some attributes."""
        from tagger.algorithms.linear.optimiser import blank_pass

        with_offsets = [" ".join(f"{name}[0]" for name in each.split()) for each in templates]
        return cls(attributes, blank_pass(_feature_set(with_offsets)))

    def trained(self, candidates: Candidates, is_right: Mask, epochs: int) -> "Ranker":
        """This ranker, after it has learnt from the lists that have one right candidate."""
        from tagger.algorithms.linear.examples import Examples
        from tagger.algorithms.linear.optimiser import Hyperparameters, Optimiser
        from tagger.algorithms.options import TrainOptions

        offsets, attributes, is_favoured, _ = candidates
        lists = np.flatnonzero(
            (np.diff(offsets_of(is_right)[offsets]) == 1) & (np.diff(offsets) > 1)
        )
        if not len(lists):
            return self
        examples = Examples(
            offsets,
            is_favoured.astype(np.int32),
            _NO_ATTRIBUTES,
            candidates.prior(),
            dict(zip(self.attributes, attributes.T, strict=True)),
            gold=is_right.astype(np.int32) - 1,  # the only tag, or none
            origin=np.arange(len(offsets) - 1),
        )
        settings = Hyperparameters(rate=_RATE, lightest=_LIGHTEST)
        optimiser = Optimiser(RankLearner, self.weights, examples, TrainOptions("crf"), settings)
        lists = np.tile(lists, 1 + _LEAST_STEPS // (epochs * len(lists)))
        random = np.random.default_rng(0)
        for _ in range(epochs):
            optimiser.epoch(random.permutation(lists))
        return Ranker(self.attributes, optimiser.averaged())

    def choose(self, candidates: Candidates) -> Positions:
        """The best candidate of each list."""
        offsets, attributes, is_favoured, _ = candidates
        types, used = is_favoured.astype(np.int32), attributes.take(self._used, axis=1)
        seen = Observations(offsets, types, _NO_ATTRIBUTES, used, candidates.prior())
        features = Extractor(self._templates, seen, 1)
        return best(features, self.weights.weights, offsets, seen.prior.values[types])

    @property
    def _templates(self) -> Templates:
        return self.weights.feature_set.templates

    @cached_property
    def _used(self) -> Array:
        """The attributes that the templates use, in their order."""
        return np.array([self.attributes.index(name) for name in self._templates.token_attributes])

    def saved(self) -> tuple[Sequence[str], dict[str, Any]]:
        return self._templates.given, self.weights.saved()

    @classmethod
    def load(cls, attributes: tuple[str, ...], templates: Any, archive: Archive, name: str) -> Self:
        require(0 < len(templates) <= MOST_TEMPLATES, "it has too many templates, or none")
        known = {f"{attribute}[0]" for attribute in attributes}
        require(known.issuperset(" ".join(templates).split(" ")), "a template is unknown")
        return cls(attributes, Pass.load(archive, name, _feature_set(templates)))


def _feature_set(templates: Sequence[str]) -> FeatureSet:
    return FeatureSet(
        Templates(templates, frozenset()), Outputs(["score"], [[]]), LocalNormaliser()
    )
