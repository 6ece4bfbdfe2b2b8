"""CoNLL-U, CoNLL-U Plus and CoNLL-X: columns, with comments, ranges and empty nodes."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from tagger.core import columns
from tagger.core.arrays import Mask, Positions, offsets_of
from tagger.core.batch import UNTAGGED, Batch, Spacing, Tokens
from tagger.core.errors import TaggerError, quote
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import (
    barred,
    choose,
    equal_to,
    join,
    mapped,
    matching,
    only,
    probabilities,
)
from tagger.corpus import _scan
from tagger.corpus.bytes.source import Block, regroup
from tagger.corpus.formats.conll import cells_of
from tagger.corpus.formats.fresh_conllu import NO_SPACE, write_fresh
from tagger.corpus.reading import Labels, Layout, Piece, ReadBatch, Reading
from tagger.corpus.tables.cells import (
    CellTable,
    LineKinds,
    TableBatch,
    empty_cells,
    gather,
    is_blank,
)
from tagger.corpus.tables.names import CONLLU_NAMES

_NO_ID = -2
_NEW_DOCUMENT = re.compile(rb"# ?newdoc\b(?:[ _]id *= *(?P<name>.*))?")
_USUAL = Layout("conllu", names=CONLLU_NAMES)


def _numbers(layout: Layout) -> dict[str, int]:
    """The number of each column, by name. CoNLL-U Plus may have them in any order, or lack some."""
    return {name: number for number, name in enumerate(layout.names, 1)}


class ConlluBatch(TableBatch):
    def spacing(self) -> Spacing:
        table, rows, number = self.table, self.rows, _numbers(self.layout)
        begins, token_rows = np.ones(len(rows), np.bool_), rows.copy()
        ranges = np.flatnonzero(
            (table.widths == self.layout.width)
            & self.kept
            & ~self.kinds.tokens
            & ~self.kinds.comments
        )
        _, sizes = _range_bounds(table.column(number["id"], ranges))
        ranges, sizes = ranges[sizes > 0], sizes[sizes > 0]
        first = np.searchsorted(rows, ranges)
        token_rows[first] = ranges
        for later in range(1, int(sizes.max(initial=0))):
            begins[first[sizes > later] + later] = False
        token_rows = token_rows[begins]

        misc = table.column(number.get("misc", number["id"]), token_rows)
        glued, longer = equal_to(misc, [NO_SPACE]), misc.lengths() > len(NO_SPACE)
        glued[longer] = matching(misc.take(longer), lambda cell: NO_SPACE in cell)
        comments = np.flatnonzero(self.kinds.comments)
        lines = table.lines.take(comments)
        starts = Spans(lines.data, lines.starts, np.minimum(lines.starts + 8, lines.ends))
        new = comments[equal_to(starts, ["# newpar", "# newdoc"])]
        paragraphs = np.isin(self.groups[rows[self.offsets[:-1]]], self.groups[new])
        offsets = None if begins.all() else np.append(np.flatnonzero(begins), len(begins))
        return Spacing(Tokens(table.column(number["form"], token_rows), offsets), glued, paragraphs)


def _range_bounds(ids: Spans) -> tuple[Positions, Positions]:
    """The first word of each ID such as 3-4, and how many words it covers.

    An empty node such as 3.1 covers 0, and a range that runs backwards covers fewer.
    """
    names, places = distinct(ids)
    bounds = np.zeros((len(names), 2), np.int64)
    for place, (first, _, last) in enumerate(name.partition("-") for name in names):
        if last:
            bounds[place] = int(first), int(last) - int(first) + 1 or -1
    return bounds[places, 0], bounds[places, 1]


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    for block in regroup((block.cleaned() for block in blocks), reading.long_sentence):
        block = _with_tabs(block, layout.width) if layout.separator == " " else block
        yield _parse(CellTable(block, tabs=True), layout, reading)


def _with_tabs(block: Block, width: int) -> Block:
    """Tabs in place of spaces. Where they are wider than one, a word may hold a single space."""
    lines = block.data.split(b"\n")
    for place, line in enumerate(lines):
        if not line.startswith(b"#") and b"\t" not in line:
            cells = re.split(b"  +", line.strip())
            lines[place] = b"\t".join(cells if len(cells) == width else line.split())
    return Block(b"\n".join(lines), block.line)


def _parse(table: CellTable, layout: Layout, reading: Reading) -> TableBatch:
    number, width = _numbers(layout), layout.width
    tag_columns = [
        number[each] if isinstance(each, str) else each
        for each in _parts(layout.column or columns.UPOS)
    ]
    any_column = reading.options.column == columns.ALL or reading.model.column == columns.ALL
    breaks = table.widths == 0
    comments = table.first_bytes() == ord("#")
    full = np.flatnonzero((table.widths == width) & ~comments)
    ids = table.column(number["id"], full)
    numbers = np.full(len(breaks), _NO_ID)
    numbers[full] = _scan.word_numbers(ids.data, ids.starts, ids.ends)

    tokens = numbers >= 0
    rows = np.flatnonzero(tokens)
    faults = (numbers == _NO_ID) & ~breaks & ~comments
    faults[empty_cells(table, rows, (layout.word_column, *tag_columns))] = True

    broken = _broken_ranges(table, numbers, breaks, number["id"])
    sentence = np.cumsum(breaks)  # a range is not blamed for a bad line among its words
    faults[broken[~np.isin(sentence[broken], sentence[faults])]] = True

    # Joining files that lack their last blank line leaves only the IDs to part two sentences.
    openers = np.zeros(len(breaks), np.bool_)
    restarts = (numbers[rows[1:]] == 1) & (numbers[rows[:-1]] >= 1)
    unparted = np.diff(np.searchsorted(np.flatnonzero(breaks), rows)) == 0
    openers[rows[:-1][restarts & unparted] + 1] = True

    def describe(row: int) -> str:
        if table.widths[row] != width:
            return f"expected {width} tab-separated columns, found {table.widths[row]}"
        own_id = table.cells[table.offsets[row] + number["id"] - 1]
        if numbers[row] == _NO_ID:
            return f"expected an ID such as 1, 1-2 or 1.1, found {quote(own_id)}"
        if numbers[row] == -1:
            return f"the range {own_id} is not followed by its words, or overlaps another"
        return "a column is empty, where CoNLL-U has _"

    def tags(rows: Positions) -> Spans:
        found = _tags(table, rows, tag_columns)
        if any_column and columns.XPOS in number and is_blank(found).all():
            return table.column(number[columns.XPOS], rows)
        return found

    return gather(
        table,
        LineKinds(tokens, breaks, comments, faults, openers),
        layout,
        reading,
        describe=describe,
        tags=tags,
        named={name: number[name] for name in columns.NUMBERS if name in number}
        | ({columns.LEMMA: layout.lemma_column} if layout.lemma_column else {}),
        kind=ConlluBatch,
        document_line=(comments, _NEW_DOCUMENT),
    )


def _broken_ranges(table: CellTable, numbers: Positions, breaks: Mask, ids_at: int) -> Positions:
    """The lines of the ranges that overlap, or are not followed by the very words they name."""
    others = np.flatnonzero(numbers == -1)
    starts, sizes = _range_bounds(table.column(ids_at, others))
    ranges, starts, sizes = (each[sizes != 0] for each in (others, starts, sizes))
    rows = np.append(np.flatnonzero(numbers >= 0), len(numbers))  # the last stands for the end
    ids, sentences = np.append(numbers, _NO_ID)[rows], offsets_of(breaks)
    runs = offsets_of(np.diff(ids) != 1)  # words that are numbered one after another share a run
    first = np.searchsorted(rows, ranges)
    last = (first + sizes - 1).clip(0, len(rows) - 1)
    sound = (sizes > 0) & (ids[first] == starts) & (runs[first] == runs[last])
    sound &= sentences[rows[last]] == sentences[ranges]
    sound[1:] &= ~sound[:-1] | (first[1:] > last[:-1])
    return ranges[~sound]


def _parts(column: str | int) -> tuple[str | int, ...]:
    return (columns.UPOS, columns.FEATS) if column == columns.MORPH else (column,)


def _tags(table: CellTable, rows: Positions, numbers: list[int]) -> Spans:
    tags = table.column(numbers[0], rows)
    if len(numbers) == 1:
        return tags
    features = table.column(numbers[1], rows)
    return barred(tags, only(features, ~is_blank(features) & ~is_blank(tags)))


def write(batch: Batch, labels: Labels | None) -> Piece:
    is_own = isinstance(batch, TableBatch) and batch.layout.format == "conllu"
    number = _numbers(batch.layout if isinstance(batch, ReadBatch) and is_own else _USUAL)
    cells: dict[int, Spans] = {}
    if labels:
        named = labels.named()
        cells = {} if labels.columns.keys() - {columns.LEMMA} else _tag_cells(batch, labels, number)
        cells |= {number[name]: values for name, values in named.items() if name in number}
    confidence = None
    if labels and labels.confidence is not None:
        confidence = join(b"Confidence=", probabilities(labels.confidence, 4))

    if isinstance(batch, TableBatch) and is_own:
        if confidence is not None:
            if (at := number.get("misc")) is None:
                raise TaggerError(
                    "this file has no MISC column for confidences. Pass --to conll.", batch.file
                )
            cells[at] = barred(
                mapped(cells.get(at) or batch.column(at), _without_confidence), confidence
            )
        return Piece(batch.rewrite([(batch.column(n), cells[n]) for n in sorted(cells)]))
    return write_fresh(batch, cells, confidence)


def _tag_cells(batch: Batch, labels: Labels, number: dict[str, int]) -> dict[int, Spans]:
    tags = cells_of(batch, labels)
    if isinstance(labels.column, int):
        return {labels.column: tags}
    for name in _parts(labels.column):
        if name not in number:
            raise TaggerError(
                f"this file has no column {name} for the tags. Pass --to conll.", batch.file
            )
    if labels.column != columns.MORPH:
        return {number[labels.column]: tags}
    parts = [tag.partition("|") for tag in labels.tagset]
    return {
        number[columns.UPOS]: choose([upos or UNTAGGED for upos, _, _ in parts], labels.ids),
        number[columns.FEATS]: choose(
            [features or UNTAGGED for _, _, features in parts], labels.ids
        ),
    }


def _without_confidence(misc: str) -> str:
    kept = (item for item in misc.split("|") if not item.startswith("Confidence="))
    return "" if misc == UNTAGGED else "|".join(kept)
