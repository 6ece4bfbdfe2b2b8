"""A spreadsheet's export: one token a row, with quoted cells or a column of sentence numbers."""

from collections.abc import Iterable, Iterator

from tagger.core.batch import UNTAGGED
from tagger.core.columns import LEMMA
from tagger.corpus.bytes.source import Block
from tagger.corpus.detection.grid import split_row
from tagger.corpus.detection.sample import DOCUMENT_START, is_comment
from tagger.corpus.formats.conll import RowBatch
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.rows import as_cell, from_text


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
            cells = split_row(line, layout.separator or ",", layout.quoted)
        except ValueError:
            return self.sentences.reject("a quotation mark is not closed or not doubled", number)
        found = len(cells)
        cells = [cell.replace("\t", " ") for cell in cells] + [""] * (layout.width - found)
        if layout.separator == "\t" and not any(cells[layout.width :]):
            found, cells = layout.width, cells[: layout.width]
        if found <= layout.width and not any(cells):
            # Where a header says that sentences are numbered, an empty row is only a gap.
            return None if layout.header and layout.sentence_column else self.sentences.end()

        if layout.sentence_column:
            # Some sheets number only the first row of each sentence.
            sentence_number = cells[layout.sentence_column - 1] or self._sentence_number
            if sentence_number != self._sentence_number:
                self.sentences.end()
            self._sentence_number = sentence_number
        if not max(self._columns) <= found <= layout.width:
            return self.sentences.reject(f"expected {layout.width} cells, found {found}", number)
        for column in self._columns[:2]:
            if not cells[column - 1]:
                return self.sentences.reject(f"column {column} is empty", number)

        cells = [cell or UNTAGGED for cell in cells]
        row = "\t".join(as_cell(cell, "\t") if layout.quoted else cell for cell in cells)
        word, tag, *others = (cells[n - 1] for n in self._columns)
        self.sentences.add(number, row, word, from_text(tag), *others)
        if cells[self._columns[1] - 1] == self._stop:
            self.sentences.end()
        return None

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
