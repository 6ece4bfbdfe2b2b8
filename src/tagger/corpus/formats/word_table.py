"""A table with a row for each word, as arrays and as CSV or TSV. `spreadsheet.py` reads it back."""

import numpy as np

from tagger.core.arrays import Array, rows_of
from tagger.core.batch import Batch
from tagger.core.columns import LEMMA, TAG_COLUMNS
from tagger.core.strings import Spans
from tagger.core.strings.rows import choose, escaped, integers, join, merge, probabilities
from tagger.corpus.bytes.encoding import BOM
from tagger.corpus.reading import Labels, Piece
from tagger.corpus.tables.guarding import SIGNS, guarded
from tagger.corpus.tables.rows import as_cell

Column = Spans | Array | None


def columns_of(batch: Batch, labels: Labels | None) -> dict[str, Column]:
    """`doc` indexes `batch.documents.names`. `start` and `end` are None if they are not known."""
    sentences = rows_of(batch.offsets)
    table: dict[str, Column] = {
        "doc": rows_of(batch.document_offsets)[sentences],
        "sentence": batch.sentence_numbers()[sentences],
        "word": batch.words,
    }
    if labels:
        named = labels.named()
        table |= {name: named[name] for name in (LEMMA, *TAG_COLUMNS) if name in named}
        if named.keys().isdisjoint(TAG_COLUMNS):
            table["tag"] = choose(labels.tagset, labels.ids)
    table["start"], table["end"] = batch.character_offsets() or (None, None)
    if labels and labels.confidence is not None:
        table["confidence"] = labels.confidence
    return table


def write(batch: Batch, labels: Labels | None, separator: str) -> Piece:
    """The header has a byte-order mark, without which Excel takes UTF-8 for a code page."""
    table, mark = columns_of(batch, labels), separator.encode()
    header = BOM + separator.join(table).encode() + b"\n"
    del table["doc"], table["sentence"]

    names = choose(list(map(_as_text, batch.documents.labels())), rows_of(batch.document_offsets))
    sentences = join(names, mark, integers(batch.sentence_numbers()))
    parts: list[Spans | bytes] = [sentences.take(rows_of(batch.offsets))]
    for column in table.values():
        parts += mark, b"" if column is None else as_cells(column)
    return Piece.of(merge(join(*parts, b"\n"), batch.offsets))._replace(header=header)


def as_cells(column: Spans | Array) -> Spans:
    """Text, natural numbers or probabilities, as a spreadsheet should be given them."""
    if isinstance(column, Spans):
        return escaped(column, SIGNS + b'"\n\r\t,;', _as_text)
    return integers(column) if column.dtype == np.int64 else probabilities(column, 4)


def _as_text(text: str) -> str:
    """A spreadsheet may split at any of the usual separators, so each of them is quoted."""
    return as_cell(guarded(text), "," if "," in text else ";" if ";" in text else "\t")
