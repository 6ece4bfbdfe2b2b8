"""Conditional distributions that lean on a simpler one, and two ways to set how much."""

from typing import NamedTuple

import numpy as np

from tagger.arrays import Array, Floats
from tagger.models.archive import Archive
from tagger.sparse import Sparse


class Smoothed(NamedTuple):
    """P(column | row) = share[row, column] + backoff[row] * P(column | less context).

    A row's shares and its backoff add up to 1, so it is a distribution if the simpler one is.
    """

    share: Sparse
    backoff: Array

    @classmethod
    def mixing(cls, counts: Sparse, backoff: Array | float) -> "Smoothed":
        """Relative frequencies, less the weight given to backing off. An empty row gives all."""
        totals = counts.row_sums()
        backoff = np.where(totals > 0, backoff, 1.0)
        scale = (1 - backoff) / np.where(totals > 0, totals, 1.0)
        share = counts.values * np.repeat(scale, np.diff(counts.offsets))
        return cls(counts._replace(values=share.astype(np.float32)), backoff.astype(np.float32))

    @classmethod
    def load(cls, archive: Archive, name: str, shape: tuple[int | None, int]) -> "Smoothed":
        share = archive.sparse(f"{name}/share", shape, np.float32)
        return cls(share, archive.array(f"{name}/backoff", np.float32, share.height, (0, 1)))

    def rounded(self) -> "Smoothed":
        """To the 16 bits that are enough for a guess, and halve its size in a file."""
        share, backoff = (
            np.maximum(array, 1e-7).astype(np.float16).astype(np.float32)
            for array in (self.share.values, self.backoff)
        )
        return Smoothed(self.share._replace(values=share), backoff)

    def mix(self, row: int, simpler: Floats) -> Floats:
        """The whole distribution of a row; -1 is a row never seen."""
        if row < 0:
            return simpler
        cells = slice(self.share.offsets[row], self.share.offsets[row + 1])
        mixed = simpler * float(self.backoff[row])
        mixed[self.share.columns[cells]] += self.share.values[cells]
        return mixed


def witten_bell(counts: Sparse, strength: float) -> Smoothed:
    """A context backs off by how often it has brought something new:

    backoff = strength * distinct / (count + strength * distinct)
    """
    novelty = strength * counts.row_sums(np.minimum(counts.values, 1))
    return Smoothed.mixing(counts, novelty / np.maximum(counts.row_sums() + novelty, 1e-30))


def deleted_interpolation(weight: Floats, orders: list[tuple[Floats, Floats]]) -> list[float]:
    """Set the weight of each order of n-gram, shortest first.

    Each of the longest n-grams votes, with its count `weight`, for the order that best predicts
    it once that one occurrence is taken out of the corpus. `orders` gives, for each order, the
    count of its ending and of that ending's history. A tie goes to the shorter order.
    """
    held_out = [
        np.divide(count - 1, history - 1, out=np.zeros(len(weight)), where=history > 1).clip(0)
        for count, history in orders
    ]
    votes = np.bincount(np.argmax(held_out, axis=0), weight, len(orders))
    # With no weight at all on single states, an unseen pair would make a sentence impossible.
    votes[0] = max(votes[0], 1e-6 * votes.sum())
    return [float(vote) for vote in votes / votes.sum()]
