"""Gradient descent on one stage's weights, an epoch at a time."""

from typing import NamedTuple

import numpy as np

from tagger.arrays import Array, Positions, offsets_of, rows_of
from tagger.features.observations import Observations
from tagger.lattice.constraints import Constraints
from tagger.lattice.search import Beam
from tagger.models.linear._gradient import Learner, TrainingLattice
from tagger.models.linear._optimiser import AdaGrad
from tagger.models.linear._weights import Weights
from tagger.models.linear.examples import Examples
from tagger.models.linear.scorer import HEAVIEST, Design, Stage
from tagger.options import BEAM, TrainOptions
from tagger.sparse import Sparse, tally

_TOKENS_AT_ONCE = 20_000  # between chances for Python to notice Ctrl-C


class Recipe(NamedTuple):
    """The optimiser's settings. They were chosen on dev files, and serve every corpus."""

    rate: float = 0.13
    first_squares: float = 0.1
    negligible: float = 0.01  # a smaller slope changes nothing
    admission: float = 0.1  # a smaller slope makes no new weight
    token_weight: float = 0.1  # of the loss that the token's own features have alone
    beam: Beam = Beam.of(BEAM)
    inertia: float = 0.1  # of the weights that a model is continued from
    recased: float = 0.1  # the share of sentences also learnt in lower case, and again in upper
    rests: bool = True  # tokens with no rival tag sit some epochs out
    lightest: float = 0.08  # a smaller weight is not saved, nor a feature with none twice as large

    @classmethod
    def for_corpus(cls, tokens: float) -> "Recipe":
        """A small corpus gets shorter steps, which trust the prior more. It can spare less of what
        capitals teach, and its model has room for lighter weights.
        """
        full, size = cls(), min(tokens / 200_000, 1.0)
        return full._replace(
            rate=full.rate * (0.6 + 0.4 * size),
            recased=full.recased * max(size, 0.3),
            lightest=full.lightest * max(size, 0.3),
        )


def blank_stage(design: Design) -> Stage:
    table = Sparse(offsets_of([]), np.zeros(0, np.int32), np.zeros(0, np.float32))
    return Stage(design, np.zeros(0, np.uint64), table)


class Descent:
    """Minimises the sum of -log P(gold tags | words), plus l1 * |w| + l2 / 2 * w ** 2."""

    def __init__(
        self, start: Stage, examples: Examples, options: TrainOptions, recipe: Recipe
    ) -> None:
        self._design, self._options, self._recipe = start.design, options, recipe
        self._lengths = np.diff(examples.offsets)
        seen = examples.observations(start.design.templates)
        if options.cutoff > 1:
            start = _with_empty_rows(
                start, _frequent_features(start, seen, examples, options.cutoff)
            )
        self._weights = Weights(len(start.design.outputs.names), start.keys, start.table)
        self._optimiser = AdaGrad(self._weights, recipe)
        self._settle_old_weights()
        lattice = TrainingLattice(start.design, self._weights, seen, 1.0)
        lattice.constrain(*Constraints.fixing(examples.gold, start.design.outputs.tag_count))
        lattice.dropout, lattice.noise = options.dropout, options.seed % 2**64
        if recipe.rests:
            lattice.allow_rests()
        self._learner = Learner(lattice, self._optimiser, recipe, options.cutoff == 1)

    def _settle_old_weights(self) -> None:
        """Make the weights of a continued model as slow to move as they roughly were when saved.

        A feature that has weights for many outputs is a common one, which had taken many steps.
        """
        rows, offsets, cells = self._cells()
        used = np.asarray(self._weights.values)[cells] != 0
        breadth = np.bincount(rows_of(offsets), used, len(rows))[rows_of(offsets)]
        np.asarray(self._optimiser.history)[cells, 0] = used * self._recipe.inertia * breadth**2

    def _cells(self) -> tuple[Array, Positions, Positions]:
        """The rows in order of key, and as a ragged array the cells of each."""
        rows = np.asarray(self._weights.rows)
        rows = rows[rows["length"] > 0]
        rows = rows[np.argsort(rows["key"])]
        offsets = offsets_of(rows["length"])
        return (
            rows,
            offsets,
            np.arange(offsets[-1]) + np.repeat(rows["start"] - offsets[:-1], rows["length"]),
        )

    def epoch(self, sentences: Positions) -> float:
        """Learn from the sentences in this order, and return the mean loss of a token."""
        tokens = int(self._lengths[sentences].sum())
        runs = np.array_split(sentences, 1 + tokens // _TOKENS_AT_ONCE)
        loss = sum(self._learner.learn(run) for run in runs)
        if self._options.l1 or self._options.l2:
            self._penalise()
        return float(loss / max(tokens, 1))

    def _penalise(self) -> None:
        """The penalties are one more term of the sum, so they take one proximal step an epoch."""
        values, history = np.asarray(self._weights.values), np.asarray(self._optimiser.history)
        rate = self._recipe.rate / np.sqrt(self._recipe.first_squares + history[:, 0])
        size = np.maximum(np.abs(values) - rate * self._options.l1, 0) / (
            1 + rate * self._options.l2
        )
        change = np.copysign(size, values) - values
        values += change
        history[:, 1] += self._optimiser.clock * change

    def stage(self) -> Stage:
        """The weights so far, averaged over time and rounded to the 16 bits that are saved."""
        rows, offsets, cells = self._cells()
        row = rows_of(offsets)
        place = cells - rows["start"][row]
        dense = (rows["length"] == self._weights.width)[row]
        outputs = np.where(dense, place, np.asarray(self._weights.outputs)[cells])

        last = np.asarray(self._weights.values)[cells]
        mean = last - np.asarray(self._optimiser.history)[cells, 1] / max(self._optimiser.clock, 1)
        kept = (last != 0) & (np.abs(mean) > self._recipe.lightest)
        heavy = np.abs(mean) > 2 * self._recipe.lightest
        kept &= (np.bincount(row[heavy], minlength=len(rows)) > 0)[row]
        rounded = mean[kept].clip(-HEAVIEST, HEAVIEST).astype(np.float16)
        return stage_of(self._design, rows["key"][row[kept]], outputs[kept], rounded)


def stage_of(design: Design, keys: Array, outputs: Array, weights: Array) -> Stage:
    """A stage from its weights, listed one by one in order of key."""
    first = np.append(True, keys[1:] != keys[:-1])[: len(keys)]
    shape = int(first.sum()), len(design.outputs.names)
    table, _ = tally(np.cumsum(first) - 1, outputs, weights, shape)
    return Stage(design, keys[first], table._replace(values=table.values.astype(np.float32)))


def _frequent_features(start: Stage, seen: Observations, examples: Examples, cutoff: int) -> Array:
    """The keys of the observation features that occur at least `cutoff` times in the corpus."""
    templates = start.design.templates
    originals = seen.select(np.arange(examples.original_count))
    extractor = TrainingLattice(start.design, start.weights, originals, 1.0).features
    frequent = []
    for template in range(templates.groups[-3]):
        keys, counts = np.unique(
            extractor.all_keys(originals.offsets, template), return_counts=True
        )
        frequent.append(keys[(counts >= cutoff) & (keys != 0)])
    return np.concatenate(frequent)


def _with_empty_rows(stage: Stage, keys: Array) -> Stage:
    new = np.setdiff1d(keys, stage.keys)
    offsets = np.append(stage.table.offsets, np.full(len(new), stage.table.offsets[-1]))
    return Stage(stage.design, np.append(stage.keys, new), stage.table._replace(offsets=offsets))
