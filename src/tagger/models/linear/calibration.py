"""Measuring a stage on sentences that it has not learnt from."""

import numpy as np

from tagger.arrays import Ids
from tagger.lattice._lattice import Lattice
from tagger.lattice.search import Beam, best_tags, with_posteriors
from tagger.models.linear._tagging import TaggingLattice, WordSums
from tagger.models.linear.examples import Examples
from tagger.models.linear.scorer import Stage
from tagger.options import BEAM

_BEAM = Beam.of(BEAM)
LEAST_TOKENS = 300  # fewer would say too little about how sure the model should be


def lattice_of(stage: Stage, examples: Examples, scale: float = 1.0) -> Lattice:
    seen = examples.observations(stage.design.templates)
    lattice = TaggingLattice(stage.design, stage.weights, seen, scale)
    sums = WordSums(stage.design.templates.offsets, stage.weights.width)
    lattice.use(sums, np.full(len(seen.of_type), -1, np.int32), stage.design.clear_lead)
    return lattice


def predict(stage: Stage, examples: Examples) -> Ids:
    return best_tags(lattice_of(stage, examples), _BEAM)


def accuracy(stage: Stage, examples: Examples) -> float:
    return float((predict(stage, examples) == examples.gold)[examples.gold >= 0].mean())


def fit_scale(stage: Stage, examples: Examples) -> float | None:
    """Temperature scaling: the factor on all scores at which confidence equals accuracy."""
    tagged = examples.gold >= 0
    if tagged.sum() < LEAST_TOKENS:
        return None
    low, high = 0.4, 2.0
    for _ in range(6):
        scale = (low * high) ** 0.5
        tags, confidence, _ = with_posteriors(lattice_of(stage, examples, scale), _BEAM)
        # Half an error more, so that a flawless sample does not ask for certainty.
        if confidence[tagged].sum() > (tags == examples.gold).sum() - 0.5:
            high = scale
        else:
            low = scale
    return round(float((low * high) ** 0.5), 3)
