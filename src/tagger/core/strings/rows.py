"""Putting columns of strings together, as a writer does."""

from collections.abc import Callable, Sequence

import numpy as np

from tagger.core.arrays import Array, Floats, Positions, offsets_of
from tagger.core.strings import _join
from tagger.core.strings.spans import Spans
from tagger.core.strings.vocabulary import Vocabulary, distinct

_SLACK = bytes(16)  # after a short buffer, so that the kernel can copy from it in whole strides


def join(*columns: Spans | bytes) -> Spans:
    """Concatenate columns row by row. `bytes` stand in every row.

    The result's `data` is its rows.
    """
    (count,) = {len(column) for column in columns if isinstance(column, Spans)}
    spans = [c if isinstance(c, Spans) else repeated(c, 1) for c in columns]
    return Spans.packed(*_join.packed(spans, count))


def concatenate(columns: Sequence[Spans]) -> Spans:
    """One column with the rows of them all."""
    shifts = offsets_of([len(column.data) for column in columns])
    pairs = list(zip(columns, shifts, strict=False))
    return Spans(
        b"".join(column.data for column in columns),
        np.concatenate([column.starts + shift for column, shift in pairs]),
        np.concatenate([column.ends + shift for column, shift in pairs]),
    )


def merge(rows: Spans, offsets: Positions, trim: int = 0) -> Spans:
    """One string for each group of rows that `join` made, less its last `trim` bytes."""
    bounds = np.zeros(len(offsets), np.int64)
    bounds[offsets > 0] = rows.ends[offsets[offsets > 0] - 1]
    return Spans(rows.data, bounds[:-1], np.maximum(bounds[1:] - trim, bounds[:-1]))


def repeated(text: bytes, count: int) -> Spans:
    return Spans(text + _SLACK, np.zeros(count, np.int64), np.full(count, len(text), np.int64))


def choose(strings: Sequence[str], ids: Array) -> Spans:
    """Row i is strings[ids[i]]. A mask chooses between two strings."""
    table, rows = Spans.of(strings), ids.astype(np.intp)
    return Spans(table.data + _SLACK, table.starts.take(rows), table.ends.take(rows))


def mapped(column: Spans, change: Callable[[str], str]) -> Spans:
    """Apply a function to a column, calling it once for each distinct string."""
    strings, ids = distinct(column)
    changed = [change(string) for string in strings]
    return column if changed == strings else choose(changed, ids)


def escaped(column: Spans, signs: bytes, escape: Callable[[str], str]) -> Spans:
    """A quick `mapped`, for a function that changes only strings with one of these bytes."""
    wanted = np.zeros(256, np.uint8)
    wanted[list(signs)] = 1
    rows = np.flatnonzero(_join.containing(column.data, column.starts, column.ends, wanted))
    suspects = column.take(rows)
    changed = mapped(suspects, escape)
    return column if changed is suspects else patched(column, rows, changed)


def copied(column: Spans) -> Spans:
    """The same strings, in a buffer that holds nothing else."""
    return Spans.packed(*_join.packed([column], len(column)))


def matching(column: Spans, test: Callable[[str], object]) -> Array:
    """The mask of the rows that pass a test, which is called once for each distinct string."""
    strings, ids = distinct(column)
    return np.array([bool(test(string)) for string in strings], np.bool_)[ids]


def equal_to(column: Spans, strings: Sequence[str]) -> Array:
    """The mask of the rows that are one of some strings."""
    return Vocabulary(Spans.of(strings)).find(column) >= 0


def barred(left: Spans, right: Spans) -> Spans:
    """Joined row by row, with a | between where neither is empty."""
    return join(left, choose(["", "|"], (left.lengths() > 0) & (right.lengths() > 0)), right)


def only(column: Spans, wanted: Array) -> Spans:
    """The column with its other rows made empty."""
    return Spans(column.data, column.starts, np.where(wanted, column.ends, column.starts))


def patched(column: Spans, rows: Array, replacements: Spans) -> Spans:
    """A column with other strings in some of its rows."""
    starts, ends = column.starts.copy(), column.ends.copy()
    starts[rows] = replacements.starts + len(column.data)
    ends[rows] = replacements.ends + len(column.data)
    return Spans(column.data + replacements.data, starts, ends)


def integers(values: Array) -> Spans:
    """Natural numbers as text."""
    return Spans(*_join.numerals(np.ascontiguousarray(values, np.int64), 0))


def probabilities(values: Floats, decimals: int) -> Spans:
    """Numbers from 0 to 1 as text, such as ``0.9876``."""
    scaled = np.rint(np.clip(np.nan_to_num(values), 0, 1) * 10**decimals)
    return Spans(*_join.numerals(scaled.astype(np.int64), decimals))
