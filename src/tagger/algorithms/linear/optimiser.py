"""Gradient optimiser on one pass's weights, an epoch at a time."""

from typing import NamedTuple

import numpy as np

from tagger.algorithms.linear._adagrad import AdaGrad
from tagger.algorithms.linear._gradient import Learner, TrainingLattice
from tagger.algorithms.linear._weights import Weights
from tagger.algorithms.linear.examples import Examples
from tagger.algorithms.linear.scorer import HEAVIEST, FeatureSet, Pass
from tagger.algorithms.options import TrainOptions
from tagger.core.arrays import Array, Positions, offsets_of, rows_of
from tagger.core.options import BEAM
from tagger.core.sparse import GrowingSparse, Sparse, tally
from tagger.features.observations import Observations
from tagger.lattice.constraints import Constraints
from tagger.lattice.search import Beam

_TOKENS_AT_ONCE = 20_000  # between chances for Python to notice Ctrl-C
_CELLS_AT_ONCE = 1 << 20  # when weights are averaged, which takes some 80 bytes for each
_WIDEST_MARGIN = 4.0  # on dev files, 2 gains less and 7 gains nothing
_GROWTH = 0.25  # of `lightest` for each unit of margin, since the weights grow too


class Hyperparameters(NamedTuple):
    """They were chosen on dev files, and are the same for every language."""

    rate: float = 0.13
    first_squares: float = 0.1
    negligible: float = 0.01  # a smaller gradient changes nothing
    admission: float = 0.1  # a smaller gradient does not create a new weight
    token_weight: float = 0.1  # of the extra loss that keeps pruning safe; see `update_token`
    beam: Beam = Beam.of(BEAM)
    inertia: float = 0.1  # how slowly the old weights of a continued model change
    recased: float = 0.1  # the share of sentences also learnt in lower case, and again in upper
    lightest: float = 0.08  # smaller weights are dropped; a feature needs one twice as large
    gold_margin: float = 0.0  # see `TrainingLattice`

    @classmethod
    def for_corpus(cls, tokens: float, with_margin: bool) -> "Hyperparameters":
        """A small corpus gets a lower learning rate, so it stays nearer to the prior.

        It also gets fewer recased sentences, and keeps smaller weights. It gains most from a
        margin, which would make a large corpus slower to learn.
        """
        full, size = cls(), min(tokens / 200_000, 1.0)
        margin = _WIDEST_MARGIN * (1 - size) * with_margin
        return full._replace(
            rate=full.rate * (0.6 + 0.4 * size),
            recased=full.recased * max(size, 0.3),
            lightest=full.lightest * max(size, 0.3) * (1 + _GROWTH * margin),
            gold_margin=margin,
        )


def blank_pass(feature_set: FeatureSet) -> Pass:
    table = Sparse(offsets_of([]), np.zeros(0, np.int32), np.zeros(0, np.float32))
    return Pass(feature_set, np.zeros(0, np.uint64), table)


class Optimiser:
    """Minimises the sum of -log P(gold tags | words), plus l1 * |w| + l2 / 2 * w ** 2."""

    def __init__(
        self,
        learner: type[Learner],
        start: Pass,
        examples: Examples,
        options: TrainOptions,
        settings: Hyperparameters,
    ) -> None:
        self._feature_set, self._options, self._settings = start.feature_set, options, settings
        self._lengths = np.diff(examples.offsets)
        seen = examples.observations(start.feature_set.templates)
        if options.cutoff > 1:
            start = _with_empty_rows(
                start, _frequent_features(start, seen, examples, options.cutoff)
            )
        self._weights = Weights(len(start.feature_set.outputs.names), start.keys, start.table)
        self._adagrad = AdaGrad(self._weights, settings)
        self._restore_squares()
        lattice = TrainingLattice(start.feature_set, self._weights, seen, 1.0)
        lattice.constrain(*Constraints.fixing(examples.gold, start.feature_set.outputs.tag_count))
        if examples.choices is not None:
            lattice.restrict(*examples.choices)
        lattice.dropout, lattice.noise = options.dropout, options.seed % 2**64
        lattice.gold_margin = settings.gold_margin
        lattice.start_shrinking()
        self._learner = learner(lattice, self._adagrad, settings, options.cutoff == 1)

    def _restore_squares(self) -> None:
        """Estimate AdaGrad's sums of squares for a continued model, whose file does not hold them.

        A feature with weights for many outputs is a common one, so its sum was large.
        """
        offsets, cells = _cells_of(rows := self._rows())
        used = np.asarray(self._weights.values)[cells] != 0
        breadth = np.bincount(rows_of(offsets), used, len(rows))[rows_of(offsets)]
        np.asarray(self._adagrad.history)[cells, 0] = used * self._settings.inertia * breadth**2

    def _rows(self) -> Array:
        """Those in use, in order of key."""
        rows = np.asarray(self._weights.rows)
        rows = rows[rows["length"] > 0]
        return rows[np.argsort(rows["key"])]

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
        values, history = np.asarray(self._weights.values), np.asarray(self._adagrad.history)
        rate = self._settings.rate / np.sqrt(self._settings.first_squares + history[:, 0])
        size = np.maximum(np.abs(values) - rate * self._options.l1, 0) / (
            1 + rate * self._options.l2
        )
        change = np.copysign(size, values) - values
        values += change
        history[:, 1] += self._adagrad.clock * change

    def averaged(self) -> Pass:
        """The weights so far, averaged over time and rounded to the 16 bits that are saved."""
        rows = self._rows()
        runs = np.array_split(rows, 1 + int(rows["length"].sum()) // _CELLS_AT_ONCE)
        keys, table = [], GrowingSparse(np.float32)
        for part in map(self._averaged, runs):
            keys.append(part.keys)
            table.extend(part.table)
        return Pass(self._feature_set, np.concatenate(keys), table.matrix)

    def _averaged(self, rows: Array) -> Pass:
        offsets, cells = _cells_of(rows)
        row = rows_of(offsets)
        place = cells - rows["start"][row]
        dense = (rows["length"] == self._weights.width)[row]
        outputs = np.where(dense, place, np.asarray(self._weights.outputs)[cells])

        last = np.asarray(self._weights.values)[cells]
        mean = last - np.asarray(self._adagrad.history)[cells, 1] / max(self._adagrad.clock, 1)
        kept = (last != 0) & (np.abs(mean) > self._settings.lightest)
        heavy = np.abs(mean) > 2 * self._settings.lightest
        kept &= (np.bincount(row[heavy], minlength=len(rows)) > 0)[row]
        rounded = mean[kept].clip(-HEAVIEST, HEAVIEST).astype(np.float16)
        return pass_of(self._feature_set, rows["key"][row[kept]], outputs[kept], rounded)


def _cells_of(rows: Array) -> tuple[Positions, Positions]:
    """The cells of each row, as a ragged array: its offsets, and its items."""
    offsets = offsets_of(rows["length"])
    return offsets, np.arange(offsets[-1]) + np.repeat(rows["start"] - offsets[:-1], rows["length"])


def pass_of(feature_set: FeatureSet, keys: Array, outputs: Array, weights: Array) -> Pass:
    """A pass from its weights, listed one by one in order of key."""
    first = np.append(True, keys[1:] != keys[:-1])[: len(keys)]
    shape = int(first.sum()), len(feature_set.outputs.names)
    table, _ = tally(np.cumsum(first) - 1, outputs, weights, shape)
    return Pass(feature_set, keys[first], table._replace(values=table.values.astype(np.float32)))


def _frequent_features(start: Pass, seen: Observations, examples: Examples, cutoff: int) -> Array:
    """The keys of the observation features that occur at least `cutoff` times in the corpus."""
    templates = start.feature_set.templates
    originals = seen.select(np.arange(examples.original_count))
    extractor = TrainingLattice(start.feature_set, start.weights, originals, 1.0).features
    frequent = []
    for template in range(templates.observation_count):
        keys, counts = np.unique(
            extractor.all_keys(originals.offsets, template), return_counts=True
        )
        frequent.append(keys[(counts >= cutoff) & (keys != 0)])
    return np.concatenate(frequent)


def _with_empty_rows(pass_: Pass, keys: Array) -> Pass:
    new = np.setdiff1d(keys, pass_.keys)
    offsets = np.append(pass_.table.offsets, np.full(len(new), pass_.table.offsets[-1]))
    return Pass(
        pass_.feature_set, np.append(pass_.keys, new), pass_.table._replace(offsets=offsets)
    )
