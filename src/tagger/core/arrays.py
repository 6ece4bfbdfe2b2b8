"""Array types, and the few operations on ragged arrays that every layer needs.

A ragged array is a flat array and its `offsets`: row i is flat[offsets[i]:offsets[i + 1]].
"""

from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Ids: TypeAlias = np.ndarray[Any, np.dtype[np.int32]]
Positions: TypeAlias = np.ndarray[Any, np.dtype[np.int64]]
Floats: TypeAlias = np.ndarray[Any, np.dtype[np.float64]]
Mask: TypeAlias = np.ndarray[Any, np.dtype[np.bool_]]


def offsets_of(lengths: Array | list[int]) -> Positions:
    """The offsets of rows that have these lengths."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, dtype=np.int64, out=offsets[1:])
    return offsets


def lengths_of(offsets: Positions) -> Positions:
    """The length of each row. On a short array this takes a fifth of the time of `np.diff`."""
    return offsets[1:] - offsets[:-1]


def rows_of(offsets: Positions) -> Positions:
    """The row that each item is in."""
    return np.arange(len(offsets) - 1, dtype=np.int64).repeat(lengths_of(offsets))


def take_rows(offsets: Positions, rows: Array) -> tuple[Positions, Positions]:
    """The positions of the items in `rows`, and the offsets of those rows once gathered."""
    starts = offsets[:-1][rows]
    lengths = offsets[1:][rows] - starts
    gathered = offsets_of(lengths)
    shifts = (starts - gathered[:-1]).repeat(lengths)
    return np.arange(gathered[-1]) + shifts, gathered


def grown(array: Any, size: int) -> Array:
    """A copy with room for at least `size` rows, doubled so that growth costs linear time."""
    old = np.asarray(array)
    new = np.zeros((max(size, 2 * len(old)), *old.shape[1:]), old.dtype)
    new[: len(old)] = old
    return new


class Growing:
    """An array that rows can be appended to in amortised constant time."""

    def __init__(self, first: Array) -> None:
        self._room = first
        self._size = len(first)

    def __len__(self) -> int:
        return self._size

    @property
    def array(self) -> Array:
        return self._room[: self._size]

    def extend(self, rows: Array) -> None:
        end = self._size + len(rows)
        if end > len(self._room):
            self._room = grown(self._room, end)
        self._room[self._size : end] = rows
        self._size = end
