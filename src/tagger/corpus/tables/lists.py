"""Reading a list with a word on each line, and its tags or classes after it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from tagger.core.files import FilePath
from tagger.corpus.bytes.source import read_lines
from tagger.corpus.tables.names import WORD, column_named
from tagger.corpus.tables.rows import split_row
from tagger.corpus.tables.sample import is_quoted

_JUDGED_LINES = 1000


def read_cells(path: FilePath, encoding: str | None = None) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and its cells that are filled.

    Tabs part the cells; in a file that has none, commas or semicolons do. A header is passed over.
    So is a word with nothing after it, if other words have something.
    """
    lines = ((number, line) for number, line in read_lines(path, encoding) if line.strip())
    start = list(islice(lines, _JUDGED_LINES))
    sample = [line for _, line in start]
    separator = "\t"
    if not any("\t" in line for line in sample):
        separator = next((mark for mark in ";," if all(mark in line for line in sample)), "\t")
    quoted = is_quoted(sample, separator)
    has_pairs = any(separator in line.strip() for line in sample)
    for place, (number, line) in enumerate(chain(start, lines)):
        cells = split_row(line, separator, quoted=False)
        with suppress(ValueError):  # a stray quotation mark is a word
            cells = split_row(line, separator, quoted)
        cells = list(filter(None, cells))
        is_header = place == 0 and cells[1:] and _names_columns(cells)
        is_bare = len(cells) == 1 and has_pairs and " " not in cells[0]
        if cells and not is_header and not is_bare:
            yield number, cells


def _names_columns(cells: list[str]) -> bool:
    names = ("tag", "tags", "class", "classes", "pos", "upos", "xpos")
    return column_named(cells, WORD) == 1 and cells[1].lower() in names
