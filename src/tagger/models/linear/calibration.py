"""Measuring a stage on sentences that it has not learnt from."""

from tagger.arrays import Ids
from tagger.lattice._lattice import Lattice
from tagger.lattice.search import Beam, best_tags, with_posteriors
from tagger.models.linear._scoring import LinearLattice
from tagger.models.linear.examples import Examples
from tagger.models.linear.scorer import Stage
from tagger.options import BEAM

LEAST_TOKENS = 300  # fewer would say too little about how sure the model should be


def lattice_of(stage: Stage, examples: Examples, scale: float = 1.0) -> Lattice:
    seen = examples.observations(stage.design.templates)
    return LinearLattice(stage.design, stage.weights, seen, scale)


def predict(stage: Stage, examples: Examples) -> Ids:
    return best_tags(lattice_of(stage, examples), Beam.of(BEAM))


def accuracy(stage: Stage, examples: Examples) -> float:
    return float((predict(stage, examples) == examples.gold)[examples.gold >= 0].mean())


def fit_scale(stage: Stage, examples: Examples) -> float:
    """Temperature scaling: the factor on all scores at which confidence equals accuracy."""
    tagged = examples.gold >= 0
    if tagged.sum() < LEAST_TOKENS:
        return 1.0
    low, high = 0.4, 2.0
    for _ in range(6):
        scale = (low * high) ** 0.5
        tags, confidence, _ = with_posteriors(lattice_of(stage, examples, scale), Beam.of(BEAM))
        # Half an error more, so that a flawless sample does not ask for certainty.
        if confidence[tagged].sum() > (tags == examples.gold).sum() - 0.5:
            high = scale
        else:
            low = scale
    return round(float((low * high) ** 0.5), 3)
