"""A spreadsheet's export: one token a row, with quoted cells or a column of sentence numbers."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from tagger.core.arrays import Floats, Positions
from tagger.core.batch import UNNAMED, UNTAGGED, Documents
from tagger.core.columns import FEATS, MORPH
from tagger.core.errors import warn
from tagger.core.strings import Spans
from tagger.core.strings.rows import barred, only
from tagger.corpus.bytes.source import Block
from tagger.corpus.checks.plausibility import JUDGED_TOKENS
from tagger.corpus.formats.conll import RowBatch
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.cells import NUMBER_DIGITS, is_blank
from tagger.corpus.tables.guarding import from_text, unguarded
from tagger.corpus.tables.lines import DOCUMENT_START, is_remark
from tagger.corpus.tables.names import column_named, is_word_table
from tagger.corpus.tables.rows import as_cell, split_row

_DOC, _START, _END, _CONFIDENCE = "doc", "start", "end", "confidence"
# A sentence's number also comes back where two records have one name, but in few of the rows.
_LEAST_RETURNS, _RETURNING_SHARE = 10, 0.2


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    parser = _SheetParser(layout, reading)
    for block in blocks:
        for number, line in block.numbered():
            if number > layout.header_line:
                parser.add_line(number, line)
        yield parser.take()
    parser.sentences.end()
    yield parser.take()


class _OrderCheck:
    """Warns if a table has been sorted, as by confidence, so that its sentences are in pieces."""

    def __init__(self, file: str | None) -> None:
        self._file = file
        self._seen: set[object] = set()
        self._last: object = None
        self._rows = self._returns = 0

    def add(self, sentence: object, begins_document: bool, line: int) -> None:
        self._returns += sentence != self._last and sentence in self._seen and not begins_document
        self._seen.add(sentence)
        self._last, self._rows = sentence, self._rows + 1
        if self._returns >= max(_LEAST_RETURNS, _RETURNING_SHARE * self._rows):
            self._rows = JUDGED_TOKENS
            remedy = "If the table was sorted, sort it again by doc, sentence and start"
            warn(f"the words of a sentence are not together. {remedy}.", self._file, line)

    @property
    def is_done(self) -> bool:
        return self._rows >= JUDGED_TOKENS


class _SheetParser:
    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._layout = layout
        self._stop = reading.options.sentence_end
        self._tag_column = layout.column if isinstance(layout.column, int) else None
        self._is_ours = is_word_table(layout.names)  # then its cells are guarded
        others = (_START, _END, _CONFIDENCE) if self._is_ours else ()
        numbers = {_DOC: layout.id_column} | {n: column_named(layout.names, [n]) for n in others}
        self._others = {name: number for name, number in numbers.items() if number}
        self._named = layout.named_columns
        self._needed = (layout.word_column, self._tag_column or layout.word_column)
        self._columns = (
            *self._needed,
            *self._named.values(),
            *self._others.values(),
            *layout.feature_columns,
        )
        self._least_width = max(*self._needed, *layout.feature_columns)
        self._latest: dict[int | None, str] = {}  # the sentence's number and document, by column
        self._last_start = -1
        self._document: str | None = None  # of the last sentence that was taken
        self._order = _OrderCheck(reading.file)
        self.sentences = Sentences(reading, len(self._columns) + 1)

    def add_line(self, number: int, line: str) -> None:
        layout = self._layout
        if line.startswith(DOCUMENT_START) or line.strip() == layout.header:
            return self.sentences.end()
        try:
            cells, found = self._cells(line)
        except ValueError:
            if is_remark(line, fits=False):
                return None
            return self.sentences.reject("a quotation mark is not closed or not doubled", number)
        fits = self._least_width <= found <= layout.width
        if is_remark(line, fits=fits and all(cells[n - 1] for n in self._needed)):
            return None
        if found <= layout.width and not any(cells):
            # Where a header says that sentences are numbered, an empty row is only a gap.
            return None if layout.header and layout.sentence_column else self.sentences.end()
        self._follow_sentences(number, cells)
        if not fits:
            return self.sentences.reject(f"expected {layout.width} cells, found {found}", number)
        if empty := [column for column in self._needed if not cells[column - 1]]:
            advice = " (write _ for no tag)" * (empty[0] == layout.column)
            return self.sentences.reject(f"column {empty[0]} is empty{advice}", number)
        return self._add_token(number, cells)

    def _cells(self, line: str) -> tuple[list[str], int]:
        """The cells, padded to the table's width, and how many the row has."""
        layout = self._layout
        found = split_row(line, layout.separator or ",", layout.quoted)
        cells = [cell.replace("\t", " ") for cell in found] + [""] * (layout.width - len(found))
        if layout.separator == "\t" and not any(cells[layout.width :]):
            return cells[: layout.width], layout.width
        return cells, len(found)

    def _follow_sentences(self, line: int, cells: list[str]) -> None:
        """Some sheets number only the first row of each sentence. The numbers may have gaps."""
        for column in self._layout.sentence_column, self._layout.id_column:
            if column and cells[column - 1] not in ("", self._latest.get(column)):
                self._latest[column] = cells[column - 1]
                self.sentences.end()
        # Two records may have one name, and one sentence each.
        start = cells[self._others[_START] - 1] if _START in self._others else ""
        if start.isdecimal() and len(start) < NUMBER_DIGITS:
            if int(start) < self._last_start:
                self.sentences.end()
            self._last_start = int(start)
        if self._is_ours and not self._order.is_done:
            self._order.add(tuple(self._latest.values()), start == "0", line)

    def _add_token(self, line: int, cells: list[str]) -> None:
        layout = self._layout
        shown = (cell or UNTAGGED for cell in cells)
        row = "\t".join(as_cell(cell, "\t") if layout.quoted else cell for cell in shown)
        if layout.id_column:
            cells[layout.id_column - 1] = self._latest.get(layout.id_column, "")
        strings = [cells[number - 1] or UNTAGGED for number in self._columns]
        if self._is_ours:
            strings = list(map(unguarded, strings))
        else:
            strings[1] = from_text(strings[1])
        self.sentences.add(line, row, *strings)
        if strings[1] == self._stop:
            self.sentences.end()

    def take(self) -> ReadBatch:
        (rows, words, tags, *rest), fields = self.sentences.take()
        columns = {name: rest.pop(0) for name in self._named}
        others = {name: rest.pop(0) for name in self._others}
        if self._layout.column_name == MORPH:
            tags = barred(tags, only(columns[FEATS], ~is_blank(columns[FEATS]) & ~is_blank(tags)))
        starts, ends = (_whole_numbers(others.get(name)) for name in (_START, _END))
        return RowBatch(
            words,
            tags=tags if self._tag_column else None,
            features=tuple(rest),
            layout=self._layout,
            rows=rows,
            columns=columns,
            documents=self._documents(others.get(_DOC), fields["offsets"]),
            characters=None if starts is None or ends is None else (starts, ends),
            confidence=_probabilities(others.get(_CONFIDENCE)),
            **fields,
        )

    def _documents(self, cells: Spans | None, offsets: Positions) -> Documents:
        """Those that begin among these sentences."""
        names, starts = [], []
        for sentence, name in enumerate(cells.take(offsets[:-1]).strings() if cells else ()):
            if name not in (self._document, UNTAGGED):
                names.append(name)
                starts.append(sentence)
                self._document = name
        return Documents(names, np.array(starts, np.int64), are_marked=True) if names else UNNAMED


def _whole_numbers(cells: Spans | None) -> Positions | None:
    strings = cells.strings() if cells else [""]
    if all(cell.isdecimal() and len(cell) < NUMBER_DIGITS for cell in strings):
        return np.array(list(map(int, strings)), np.int64)
    return None


def _probabilities(cells: Spans | None) -> Floats | None:
    """A spreadsheet may have given them decimal commas. One that is missing counts as 0."""
    if cells is None:
        return None
    values = np.zeros(len(cells))
    for place, cell in enumerate(cells.strings()):
        with suppress(ValueError):
            values[place] = float(cell.replace(",", "."))
    return values
