"""Tokenised text: one sentence a line, split at white space."""

from collections.abc import Iterable, Iterator

from tagger.corpus.bytes.source import Block
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.cells import CellTable


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    """A blank line is an empty sentence, so that output line n answers input line n."""
    for block in blocks:
        table = CellTable(block.cleaned(), tabs=False)
        lines = table.cell_lines()
        yield ReadBatch(table.cells, table.offsets, file=reading.file, lines=lines, layout=layout)
