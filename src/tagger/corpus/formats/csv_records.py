"""A CSV or TSV file with a column of prose. Each row is written back with one more cell."""

from collections.abc import Iterable, Iterator
from itertools import count

from tagger.core.batch import Batch
from tagger.core.errors import quote
from tagger.core.strings.rows import merge
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.records import Record, RecordBatch, batches_of
from tagger.corpus.formats.slash import tagged_tokens
from tagger.corpus.reading import Labels, Layout, Piece, ReadBatch, Reading
from tagger.corpus.tables.guarding import as_text
from tagger.corpus.tables.rows import Row, as_cell, rows_of_cells

NAME = "tagged"


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    groups = rows_of_cells(blocks, layout.separator or ",", reading)
    return batches_of((_records(rows, layout, reading) for rows in groups), layout, reading)


def _records(rows: list[Row], layout: Layout, reading: Reading) -> list[Record]:
    records, faults = [], []
    separator, width = layout.separator or ",", layout.width
    for line, cells, source, ending in rows:
        if line == layout.header_line:
            # Files with the same header make one table.
            if layout.names not in reading.totals.headers:
                names = (f"{NAME}_{n}" if n > 1 else NAME for n in count(1))
                name = next(name for name in names if name not in layout.names)
                records.append(Record(line, None, cells, source + separator + name, ending))
            reading.totals.headers.add(layout.names)
        elif line < layout.header_line or (not source.strip() and width > 1):
            records.append(Record(line, None, cells, source, ending))
        elif width == 1 < len(cells) and not source.startswith('"'):
            # A spreadsheet that parts cells with semicolons puts no quotation marks round a comma.
            records.append(Record(line, source, [source], as_cell(source, separator), ending))
        elif not layout.word_column <= len(cells) <= width:
            fault = f"expected {width} cell{'s' * (width > 1)}, found {len(cells)}"
            advice = f" (a cell that holds {quote(separator)} needs quotation marks)"
            faults.append((fault + advice * (len(cells) > width), line))
        else:
            source += separator * (width - len(cells))
            id = "".join(cells[layout.id_column - 1 : layout.id_column] if layout.id_column else ())
            records.append(Record(line, cells[layout.word_column - 1], cells, source, ending, id))
    if faults:
        reading.reject(*faults[0], len(faults), len(records))
    return records


def write(batch: Batch, labels: Labels | None) -> Piece:
    assert isinstance(batch, RecordBatch)
    separator = batch.layout.separator or ","
    cells = merge(tagged_tokens(batch, labels), batch.offsets[batch.record_offsets], trim=1)
    lines = {record.line: record.source + record.ending for record in batch.others}
    for record, cell in zip(batch.records, cells.strings(), strict=True):
        added = as_cell(as_text(cell), separator)
        lines[record.line] = f"{record.source}{separator}{added}{record.ending}"
    return Piece("".join(lines[line] for line in sorted(lines)).encode())
