"""Sparse matrices, by rows."""

from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Floats, Growing, Ids, Mask, Positions, offsets_of, rows_of


class Sparse(NamedTuple):
    """Row r has cells offsets[r]:offsets[r + 1]. In a saved one, they are in order of column."""

    offsets: Positions
    columns: Ids
    values: Array

    @property
    def height(self) -> int:
        return len(self.offsets) - 1

    def rows(self) -> Positions:
        """The row of each cell."""
        return rows_of(self.offsets)

    def row(self, row: int) -> dict[int, float]:
        cells = slice(self.offsets[row], self.offsets[row + 1])
        return dict(zip(self.columns[cells].tolist(), self.values[cells].tolist(), strict=True))

    def row_sums(self, values: Array | None = None) -> Floats:
        """The sum of each row, or of other `values` laid out like its cells."""
        return sums(self.rows(), self.values if values is None else values, self.height)

    def column_sums(self, width: int) -> Floats:
        return sums(self.columns, self.values, width)

    def where(self, kept: Mask) -> "Sparse":
        """Only some of the cells."""
        offsets = offsets_of(kept)[self.offsets]
        return Sparse(offsets, self.columns[kept], self.values[kept])

    def largest(self, default: int) -> Ids:
        """The column of each row's largest cell, the first if they tie."""
        best = np.full(self.height, default, np.int32)
        filled = np.diff(self.offsets) > 0
        order = np.lexsort((-self.values, self.rows()))
        best[filled] = self.columns[order[self.offsets[:-1][filled]]]
        return best

    def ranks(self) -> Positions:
        """Each cell's place in its row, from 0 for the largest."""
        rows = self.rows()
        ranks = np.empty(len(rows), np.int64)
        ranks[np.lexsort((-self.values, rows))] = np.arange(len(rows)) - self.offsets[rows]
        return ranks

    def at(self, columns: Array) -> Floats:
        """For each row, its value in one column; 0 if it has no cell there."""
        return self.row_sums(self.values * (self.columns == columns[self.rows()]))


class GrowingSparse:
    """A sparse matrix that rows can be appended to."""

    def __init__(self, dtype: type) -> None:
        self._offsets = Growing(np.zeros(1, np.int64))
        self._columns, self._values = Growing(np.zeros(0, np.int32)), Growing(np.zeros(0, dtype))

    @property
    def matrix(self) -> Sparse:
        return Sparse(self._offsets.array, self._columns.array, self._values.array)

    def extend(self, rows: Sparse) -> None:
        self._offsets.extend(rows.offsets[1:] + len(self._columns))
        self._columns.extend(rows.columns)
        self._values.extend(rows.values)


def sums(groups: Array, values: Array, size: int) -> Floats:
    """The sum of the values in each of `size` groups."""
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


def tally(
    rows: Array, columns: Array, weights: Array, shape: tuple[int, int]
) -> tuple[Sparse, Positions]:
    """Add up weights by (row, column). Also gives the cell that each went to."""
    height, width = shape[0], max(shape[1], 1)
    keys = rows.astype(np.int64) * width + columns
    cells, cell_of = _numbered(keys, height * width)
    cell_rows = cells // width
    offsets = offsets_of(np.bincount(cell_rows, minlength=height))
    cell_columns = (cells - cell_rows * width).astype(np.int32)
    return Sparse(offsets, cell_columns, sums(cell_of, weights, len(cells))), cell_of


def _numbered(keys: Positions, bound: int) -> tuple[Positions, Positions]:
    """The distinct keys in order, and each key's place among them."""
    if bound > 32 * len(keys):
        distinct, places = np.unique(keys, return_inverse=True)
        return distinct, places
    present = np.zeros(bound, np.bool_)
    present[keys] = True
    distinct = np.flatnonzero(present)
    place_of = np.empty(bound, np.int32)
    place_of[distinct] = np.arange(len(distinct))
    return distinct, place_of[keys].astype(np.int64)
