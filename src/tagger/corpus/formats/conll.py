"""Column files: one token a line, and a blank line between sentences."""

import re
import string
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tagger.core.arrays import Mask, Positions
from tagger.core.batch import Batch
from tagger.core.errors import quote
from tagger.core.strings import Spans
from tagger.core.strings.rows import (
    choose,
    equal_to,
    escaped,
    join,
    mapped,
    matching,
    merge,
    probabilities,
    repeated,
)
from tagger.corpus import _scan
from tagger.corpus.bytes.source import Block, after_last_blank_line, regroup
from tagger.corpus.reading import Labels, Layout, Piece, ReadBatch, Reading
from tagger.corpus.tables.cells import WIDE, CellTable, LineKinds, TableBatch, empty_cells, gather
from tagger.corpus.tables.guarding import as_text, from_text
from tagger.corpus.tables.lines import (
    BLOCK_ELEMENTS,
    DOCUMENT_START,
    END_OF_SENTENCE,
    element_of,
    from_xml,
    is_comment,
    is_remark,
)
from tagger.corpus.tables.rows import as_cell

_TOKEN_SPACES = 8  # more than a name or a fixed phrase has, so a line with more is prose
_NEW_DOCUMENT = re.compile(
    rb"""\s*<(?:text|doc)\s(?:[^>]*[\s:])?id=(["']?)(?P<name>.*?)\1(?=[\s>])"""
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RowBatch(ReadBatch):
    """Tokens from columns that tabs did not separate."""

    rows: Spans  # each token's cells, with tabs between them


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    tabs, stop = layout.separator == "\t", reading.options.sentence_end

    def after_last_sentence(data: bytes) -> int:
        end = after_last_blank_line(data)
        if layout.markup or layout.width > 1:
            folded = data.lower() if layout.markup else data
            ends = (folded.rfind(mark, max(end - 1, 0)) for mark in _enders(layout))
            end = max(end, *(data.index(b"\n", at + 1) + 1 if at >= 0 else 0 for at in ends))
        if stop:
            table = CellTable(Block(data[end:], 1), tabs=tabs)
            stops = _stops(table, np.flatnonzero(table.widths == layout.width), layout, stop)
            end += int(table.lines.ends[stops[-1]]) + 1 if len(stops) else 0
        return end

    cleaned = (block.cleaned() for block in blocks)
    for block in regroup(cleaned, reading.long_sentence, after_last_sentence):
        batch = _parse(CellTable(block, tabs=tabs), layout, reading)
        yield _unescaped(batch) if layout.markup and b"&" in block.data else batch


def _unescaped(batch: TableBatch) -> TableBatch:
    """A vertical file is XML, so it writes & as &amp;."""
    return replace(
        batch,
        words=escaped(batch.words, b"&", from_xml),
        tags=batch.tags and escaped(batch.tags, b"&", from_xml),
        columns={name: escaped(cells, b"&", from_xml) for name, cells in batch.columns.items()},
    )


def _enders(layout: Layout) -> list[bytes]:
    """The usual lines that end a sentence where blank lines do not."""
    names = sorted(layout.markup & _blocks(layout) | {"s"})
    return [b"\n</%b>" % name.encode() for name in names] + [b"\nEOS\n"] * (layout.width > 1)


def _blocks(layout: Layout) -> frozenset[str]:
    return BLOCK_ELEMENTS | {layout.sentence_element or "s"}


def _parse(table: CellTable, layout: Layout, reading: Reading) -> TableBatch:
    column = layout.column if isinstance(layout.column, int) else None
    needed = [layout.word_column, *([column] if column else []), *layout.feature_columns]
    breaks, comments = _breaks_and_comments(table, layout)
    tokens = ~breaks & ~comments
    faults = tokens & (table.widths != layout.width)
    if layout.varies and faults.any():
        faults = _uneven_rows(table, tokens, breaks, min(layout.width, max(WIDE, *needed)))
    empty = empty_cells(table, np.flatnonzero(tokens & ~faults), needed)
    faults[empty] = True
    if layout.width == 1 and reading.options.format == "auto":
        _refuse_prose(table, tokens, reading)

    openers = np.zeros(len(tokens) + 1, np.bool_)
    if stop := reading.options.sentence_end:
        openers[_stops(table, np.flatnonzero(tokens & ~faults), layout, stop) + 1] = True

    def describe(row: int) -> str:
        if row in empty:
            return f"a column is empty in {quote(table.lines[row])}"
        width = layout.width
        if layout.varies:  # that of its sentence
            near = table.widths[
                np.flatnonzero(tokens & ~faults & (np.cumsum(breaks) == breaks[: row + 1].sum()))
            ]
            width = int(near[0]) if len(near) else width
        kind = "tab-separated " if layout.separator == "\t" and layout.width > 1 else ""
        return (
            f"expected {width} {kind}column{'s' * (width > 1)}, "
            f"found {table.widths[row]} in {quote(table.lines[row])}"
        )

    return gather(
        table,
        LineKinds(tokens, breaks, comments, faults, openers[:-1]),
        layout,
        reading,
        describe=describe,
        tags=lambda rows: _tags(table.column(column, rows)) if column else None,
        closed=bool(openers[-1] or (breaks[-1] and (layout.markup or table.widths[-1] == 1))),
        document_line=(breaks & (table.widths > 0), _NEW_DOCUMENT),
        named=layout.named_columns,
    )


def _tags(cells: Spans) -> Spans:
    is_marked = np.frombuffer(cells.data, np.uint8)[cells.starts] == ord("'")
    return mapped(cells, from_text) if is_marked.any() else cells


def _uneven_rows(table: CellTable, tokens: Mask, breaks: Mask, least: int) -> Mask:
    """The rows that are too narrow, or are not as wide as the first of their sentence."""
    rows = np.flatnonzero(tokens)
    _, first, sentence = np.unique(np.cumsum(breaks)[rows], return_index=True, return_inverse=True)
    widths, faults = table.widths[rows], np.zeros(len(tokens), np.bool_)
    faults[rows] = (widths != widths[first][sentence]) | (widths < least)
    return faults


def _breaks_and_comments(table: CellTable, layout: Layout) -> tuple[Mask, Mask]:
    first_bytes = table.first_bytes()
    breaks = table.widths == 0
    breaks[: max(layout.header_line + 1 - table.first_line, 0)] = True
    # A header comes again where files were joined.
    initials = [ord("-"), *(layout.header or "").encode()[:1]]
    suspects = np.flatnonzero((first_bytes == initials[0]) | (first_bytes == initials[-1]))
    breaks[suspects] |= matching(
        table.lines.take(suspects),
        lambda line: line.startswith(DOCUMENT_START) or line.strip() == layout.header,
    )

    comments = np.zeros(len(breaks), np.bool_)
    suspects = np.flatnonzero(first_bytes == ord("#"))
    lines = table.lines.take(suspects)
    widths = table.widths[suspects]
    fits = widths >= min(layout.width, WIDE) if layout.varies else widths == layout.width
    comments[suspects] = matching(lines, is_comment)
    comments[suspects[~fits]] = matching(lines.take(~fits), partial(is_remark, fits=False))

    if layout.width > 1:
        suspects = np.flatnonzero((table.widths == 1) & (first_bytes == ord("E")))
        breaks[suspects] |= equal_to(table.column(1, suspects), [END_OF_SENTENCE])
    if layout.is_numbered:
        suspects = np.flatnonzero(~breaks & ~comments)
        ids = table.column(1, suspects)
        comments[suspects] = _scan.word_numbers(ids.data, ids.starts, ids.ends) == -1
    if layout.markup or layout.width > 1:
        suspects = np.flatnonzero(~breaks)
        starts = table.column(1, suspects).starts
        suspects = suspects[np.frombuffer(table.lines.data, np.uint8)[starts] == ord("<")]
        lines, blocks = table.lines.take(suspects), _blocks(layout)
        comments[suspects] |= matching(lines, partial(_is_markup, layout))
        breaks[suspects] |= matching(lines, lambda line: element_of(line) in blocks)
    return breaks, comments & ~breaks


def _is_markup(layout: Layout, line: str) -> bool:
    """Where a token is alone on its line, a bare tag that is never closed is a token."""
    name = element_of(line)
    is_bare = line.strip().lower() == f"<{name}>" and name not in layout.markup
    return name is not None and not (is_bare and layout.width == 1)


def _stops(table: CellTable, rows: Positions, layout: Layout, stop: str) -> Positions:
    """The rows that end a sentence. Where there are no tags, the word is what counts."""
    column = layout.column if isinstance(layout.column, int) else layout.word_column
    return rows[matching(table.column(column, rows), stop.__eq__)]


def _refuse_prose(table: CellTable, tokens: Mask, reading: Reading) -> None:
    for row in np.flatnonzero(tokens & (table.lines.lengths() > 2 * _TOKEN_SPACES)).tolist():
        if table.lines[row].strip().count(" ") > _TOKEN_SPACES:
            raise reading.error(
                "the input began as one token a line, but this line looks like prose. "
                "Pass --format text or --format conll.",
                table.first_line + row,
            )


def write(batch: Batch, labels: Labels | None) -> Piece:
    if isinstance(batch, TableBatch) and batch.layout.format == "conll":
        return Piece(batch.rewrite(_edits(batch, labels) if labels else []))

    if isinstance(batch, RowBatch) and labels and labels.predicted:
        parts: list[Spans | bytes] = [batch.rows]
        if batch.layout.quoted:
            lemmas = labels.lemmas and mapped(labels.lemmas, _for_spreadsheet)
            labels = labels._replace(
                tagset=list(map(_for_spreadsheet, labels.tagset)), lemmas=lemmas
            )
    else:
        parts = [checked_words(batch)]
        for feature in batch.features:
            parts += b"\t", feature
    if labels:
        parts.append(_appended(batch, labels))
    return Piece.of(join(merge(join(*parts, b"\n"), filled_offsets(batch)), b"\n"))


def _edits(batch: TableBatch, labels: Labels) -> list[tuple[Spans, Spans]]:
    if labels.predicted and not batch.layout.has_ranges:
        return [(batch.row_ends(), _appended(batch, labels))]
    assert isinstance(batch.layout.column, int)
    tags = batch.column(batch.layout.column), cells_of(batch, labels)
    return [tags, (batch.row_ends(), _extras(batch, labels))]


def _for_spreadsheet(text: str) -> str:
    return as_cell(as_text(text), "\t")


def _appended(batch: Batch, labels: Labels) -> Spans:
    tags = join(b"\t", cells_of(batch, labels))
    has_extras = labels.lemmas is not None or labels.confidence is not None
    return join(tags, _extras(batch, labels)) if has_extras else tags


def _extras(batch: Batch, labels: Labels) -> Spans:
    """The cells that follow the tag."""
    cells = repeated(b"", len(batch.words))
    if labels.lemmas is not None:
        cells = join(cells, b"\t", labels.lemmas)
    if labels.confidence is not None:
        cells = join(cells, b"\t", probabilities(labels.confidence, 4))
    return cells


def filled_offsets(batch: Batch) -> Positions:
    """The offsets without the empty sentences, which columns have no way to write."""
    return batch.offsets[np.diff(batch.offsets, prepend=-1) > 0]


def checked_words(batch: Batch) -> Spans:
    """The words, checked to fit in a cell. Words that were read from a file always fit."""
    if not isinstance(batch, ReadBatch):
        _refuse(batch, matching(batch.words, cannot_be_cell), batch.words)
    return batch.words


def cells_of(batch: Batch, labels: Labels) -> Spans:
    """Each token's tag, checked to fit in a cell."""
    tags = choose(labels.tagset, labels.ids)
    unfit = np.array([cannot_be_cell(tag) for tag in labels.tagset], np.bool_)
    if unfit.any():
        _refuse(batch, unfit[labels.ids], tags)
    return tags


def cannot_be_cell(text: str) -> bool:
    bare = text.strip(string.whitespace if text.isspace() else None)  # a no-break space is a word
    return not text or text != bare or "\t" in text or "\n" in text or "\r" in text


def _refuse(batch: Batch, unfit: Mask, strings: Spans) -> None:
    if unfit.any():
        token = int(unfit.argmax())
        message = f"{quote(strings[token])} cannot be written in a column. Pass --to jsonl."
        raise batch.error(token, message)
