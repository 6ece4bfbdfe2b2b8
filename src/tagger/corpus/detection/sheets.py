"""A sample as the rows of a spreadsheet, in which a row holds a sentence or more."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from tagger.corpus.reading import Reading
from tagger.corpus.tables.rows import Row, RowParser

_TITLE_ROWS = 3


class Sheet(NamedTuple):
    separator: str
    rows: list[Row]  # not the blank ones, nor a title above the table
    width: int

    @property
    def is_regular(self) -> bool:
        """The last row is not judged, since the sample may have cut it short."""
        judged = self.rows[:-1] if len(self.rows) > 2 else self.rows
        return sum(len(row.cells) == self.width for row in judged) >= 0.75 * len(judged)

    @property
    def top(self) -> list[str]:
        return [cell.strip() for cell in self.rows[0].cells]

    def column(self, number: int, skip: int = 1) -> list[str]:
        """Its cells that are filled. By default they are those below the top row."""
        cells = (row.cells[number - 1] for row in self.rows[skip:] if len(row.cells) == self.width)
        return list(filter(None, map(str.strip, cells)))


def sheets_of(lines: list[str], reading: Reading) -> Iterator[Sheet]:
    """One for each separator that the first lines hold."""
    start, text = "".join(lines[: 2 * _TITLE_ROWS]), "\n".join(lines) + "\n"
    own = reading.options.separator
    for mark in "\t,;" + (own if own and own not in '"/_' and len(own) == 1 else ""):
        if mark in start:
            rows, _ = RowParser(mark).split(text, 1, is_last=True)
            rows = [row for row in rows if any(map(str.strip, row.cells))]
            title = next((n for n, row in enumerate(rows[:_TITLE_ROWS]) if _filled(row) > 1), 0)
            if rows := rows[title:]:
                yield Sheet(mark, rows, Counter(len(r.cells) for r in rows).most_common(1)[0][0])


def _filled(row: Row) -> int:
    """A table's index column may have no name."""
    return sum(map(bool, row.cells)) + (len(row.cells) == 2 and not row.cells[0])


def are_sentences(cells: list[str]) -> bool:
    """Whether many cells have several words, or many characters of a script with no spaces."""
    long = sum(c.count(" ") > 1 or (len(c) > 5 and max(c) >= "\u0e00") for c in cells)
    return 3 * long > len(cells)
