"""Lines split into cells, and the sentences that rows of cells make."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Mask, Positions
from tagger.core.batch import UNNAMED, UNTAGGED, Documents
from tagger.core.strings import Spans
from tagger.core.strings.rows import join, patched, repeated
from tagger.corpus import _scan
from tagger.corpus.bytes.source import Block
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.lines import from_xml

WIDE = 6  # a file with so many columns may have more in some sentences, as for semantic roles
NUMBER_DIGITS = 18  # as many as always fit in 64 bits; longer runs of digits number nothing


class CellTable:
    """A block's lines. Line i has the cells offsets[i]:offsets[i + 1], and none if it is blank."""

    def __init__(self, block: Block, *, tabs: bool) -> None:
        split = _scan.split_cells if tabs else _scan.split_words
        starts, ends, self.offsets, line_ends = split(block.data)
        self.cells = Spans(block.data, starts, ends)
        self.widths = np.diff(self.offsets)
        self.lines = Spans(block.data, np.append(0, line_ends + 1)[:-1], line_ends)
        self.first_line = block.line

    def column(self, number: int, rows: Array) -> Spans:
        """The cells in a column, counted from 1, of rows that are wide enough."""
        return self.cells.take(self.offsets[rows] + (number - 1))

    def first_bytes(self) -> Array:
        return np.frombuffer(self.lines.data, np.uint8)[self.lines.starts]

    def cell_lines(self) -> Positions:
        """The line number of each cell."""
        numbers = np.arange(self.first_line, self.first_line + len(self.widths), dtype=np.int64)
        return np.repeat(numbers, self.widths)


class _NamedColumns(Mapping[str, Spans]):
    """Some columns of a table, by name. Each is cut out only when it is asked for."""

    def __init__(self, table: CellTable, rows: Positions, numbers: Mapping[str, int]) -> None:
        self._table, self._rows, self._numbers = table, rows, numbers

    def __getitem__(self, name: str) -> Spans:
        cells = self._table.column(self._numbers[name], self._rows)
        empty = np.flatnonzero(cells.lengths() == 0)
        return (
            patched(cells, empty, repeated(UNTAGGED.encode(), len(empty))) if len(empty) else cells
        )

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)


class LineKinds(NamedTuple):
    """What each line of a table is."""

    tokens: Mask
    breaks: Mask  # between sentences
    comments: Mask
    faults: Mask
    openers: Mask  # starts a sentence even with no break before it


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TableBatch(ReadBatch):
    """Sentences that can be written back among the very lines they came from."""

    table: CellTable
    rows: Positions  # the line in the table of each token
    kinds: LineKinds
    groups: Positions  # for each line, a number that it shares with the rest of its sentence
    kept: Mask  # the lines that are not in a skipped sentence
    closed: bool  # whether the last sentence is followed by something that ends it
    only_sentences: bool = False  # write nothing between sentences but one blank line

    def column(self, number: int) -> Spans:
        return self.table.column(number, self.rows)

    def row_ends(self) -> Spans:
        """The empty string after each token's last cell."""
        ends = self.table.cells.ends[self.table.offsets[self.rows + 1] - 1]
        return Spans(self.words.data, ends, ends)

    def rewrite(self, edits: Sequence[tuple[Spans, Spans]]) -> bytes:
        """The lines, with each (old, new) pair of columns exchanged, given from left to right."""
        lines = self._trimmed_lines()
        if edits:
            parts: list[Spans] = []
            at = lines.starts[self.rows]
            for old, new in edits:
                parts += Spans(lines.data, at, old.starts), new
                at = old.ends
            parts.append(Spans(lines.data, at, lines.ends[self.rows]))
            lines = patched(lines, self.rows, join(*parts))
        if not self.only_sentences:
            return join(lines.take(self.kept), b"\n").data + (b"" if self.closed else b"\n")

        inside = np.isin(self.groups, self.groups[self.rows]) & ~self.kinds.breaks
        last = np.diff(self.groups[inside], append=-1) != 0
        endings = Spans(b"\n\n", np.zeros(len(last), np.int64), last + np.int64(1))
        return join(lines.take(inside), endings).data

    def _trimmed_lines(self) -> Spans:
        table = self.table
        ends = np.where(self.kinds.comments, table.lines.ends, table.lines.starts)
        filled = (table.widths > 0) & ~self.kinds.comments
        ends[filled] = table.cells.ends[table.offsets[1:][filled] - 1]
        return Spans(table.lines.data, table.lines.starts, ends)


def gather(
    table: CellTable,
    kinds: LineKinds,
    layout: Layout,
    reading: Reading,
    *,
    describe: Callable[[int], str],
    tags: Callable[[Positions], Spans | None],
    document_line: tuple[Mask, re.Pattern[bytes]],
    closed: bool = False,
    named: Mapping[str, int] = MappingProxyType({}),
    kind: type[TableBatch] = TableBatch,
) -> TableBatch:
    """Group a table's tokens into sentences.

    `describe` says what is wrong with a faulty line, and `tags` gives the tags of some rows.
    `named` has the number of each column that the format gives a name. `document_line` has the
    lines that may begin a document, and a pattern for those that do, with the group `name`.
    """
    groups = (kinds.breaks | kinds.openers).astype(np.int64).cumsum()
    kept = np.ones(len(groups), np.bool_)
    if kinds.faults.any():
        first, faulty = int(kinds.faults.argmax()), np.unique(groups[kinds.faults])
        sound = len(np.setdiff1d(groups[kinds.tokens], faulty))
        reading.reject(describe(first), table.first_line + first, len(faulty), sound)
        kept = kinds.breaks | ~np.isin(groups, faulty)

    rows = np.flatnonzero(kinds.tokens & kept)
    starts = np.flatnonzero(np.diff(groups[rows], prepend=-1))
    return kind(
        table.column(layout.word_column, rows),
        np.append(starts, len(rows)),
        tags(rows),
        tuple(table.column(number, rows) for number in layout.feature_columns),
        reading.file,
        rows + table.first_line,
        columns=_NamedColumns(table, rows, named),
        documents=_documents(table, rows[starts], *document_line, layout.format == "conll"),
        layout=layout,
        table=table,
        rows=rows,
        kinds=kinds,
        groups=groups,
        kept=kept,
        closed=closed or not table.widths[-1],
    )


def _documents(
    table: CellTable,
    first_rows: Positions,
    suspects: Mask,
    pattern: re.Pattern[bytes],
    is_xml: bool,
) -> Documents:
    """Those that begin in the table. `first_rows` has the first line of each sentence."""
    rows, data = np.flatnonzero(suspects), table.lines.data
    lines = table.lines.take(rows)
    found = list(map(pattern.match, repeat(data), lines.starts.tolist(), lines.ends.tolist()))
    if not any(found):
        return UNNAMED
    names = [(each["name"] or b"").decode() for each in found if each]
    names = list(map(from_xml, names)) if is_xml else names
    starts = np.searchsorted(first_rows, rows[list(map(bool, found))])
    return Documents(names, starts, are_marked=True)


def is_blank(cells: Spans) -> Mask:
    """Which cells hold only an underscore."""
    blank: Mask = cells.lengths() == 1
    blank[blank] = np.frombuffer(cells.data, np.uint8)[cells.starts[blank]] == ord(UNTAGGED)
    return blank


def empty_cells(table: CellTable, rows: Positions, numbers: Sequence[int]) -> Positions:
    """Those of the rows that have nothing in one of these columns."""
    empty = np.zeros(len(rows), np.bool_)
    for number in numbers:
        empty |= table.column(number, rows).lengths() == 0
    return rows[empty]
