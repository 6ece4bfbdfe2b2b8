"""A spreadsheet's export: one token a row, with quoted cells or a column of sentence numbers."""

from collections.abc import Iterable, Iterator

from tagger.core.batch import UNTAGGED
from tagger.core.columns import LEMMA
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.conll import RowBatch
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.lines import DOCUMENT_START, is_comment
from tagger.corpus.tables.rows import as_cell, from_text, split_row


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    parser = _SheetParser(layout, reading)
    for block in blocks:
        for number, line in block.numbered():
            if number > layout.header_line and not is_comment(line):
                parser.add_line(number, line)
        yield parser.take()
    parser.sentences.end()
    yield parser.take()


class _SheetParser:
    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._layout = layout
        self._stop = reading.options.sentence_end
        self._tag_column = layout.column if isinstance(layout.column, int) else None
        self._columns = (
            layout.word_column,
            self._tag_column or layout.word_column,
            layout.lemma_column or layout.word_column,
            *layout.feature_columns,
        )
        self._sentence_number = ""
        self.sentences = Sentences(reading, len(self._columns) + 1)

    def add_line(self, number: int, line: str) -> None:
        layout = self._layout
        if line.startswith(DOCUMENT_START) or line.strip() == layout.header:
            return self.sentences.end()
        try:
            cells, found = self._cells(line)
        except ValueError:
            return self.sentences.reject("a quotation mark is not closed or not doubled", number)
        if found <= layout.width and not any(cells):
            # Where a header says that sentences are numbered, an empty row is only a gap.
            return None if layout.header and layout.sentence_column else self.sentences.end()
        self._follow_sentence_number(cells)
        if not max(self._columns) <= found <= layout.width:
            return self.sentences.reject(f"expected {layout.width} cells, found {found}", number)
        if empty := [column for column in self._columns[:2] if not cells[column - 1]]:
            return self.sentences.reject(f"column {empty[0]} is empty", number)
        return self._add_token(number, [cell or UNTAGGED for cell in cells])

    def _cells(self, line: str) -> tuple[list[str], int]:
        """The cells, padded to the table's width, and how many the row has."""
        layout = self._layout
        found = split_row(line, layout.separator or ",", layout.quoted)
        cells = [cell.replace("\t", " ") for cell in found] + [""] * (layout.width - len(found))
        if layout.separator == "\t" and not any(cells[layout.width :]):
            return cells[: layout.width], layout.width
        return cells, len(found)

    def _follow_sentence_number(self, cells: list[str]) -> None:
        """Some sheets number only the first row of each sentence."""
        column = self._layout.sentence_column
        if column and cells[column - 1] not in ("", self._sentence_number):
            self._sentence_number = cells[column - 1]
            self.sentences.end()

    def _add_token(self, line: int, cells: list[str]) -> None:
        row = "\t".join(as_cell(cell, "\t") if self._layout.quoted else cell for cell in cells)
        word, tag, *others = (cells[n - 1] for n in self._columns)
        self.sentences.add(line, row, word, from_text(tag), *others)
        if tag == self._stop:
            self.sentences.end()

    def take(self) -> ReadBatch:
        (rows, words, tags, lemmas, *features), fields = self.sentences.take()
        return RowBatch(
            words,
            tags=tags if self._tag_column else None,
            features=tuple(features),
            layout=self._layout,
            rows=rows,
            columns={LEMMA: lemmas} if self._layout.lemma_column else {},
            **fields,
        )
