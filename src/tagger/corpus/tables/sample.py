"""The one sampler of tables: a file's first rows, its header, and the title above that."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from tagger.corpus.tables.names import is_header, is_word_table
from tagger.corpus.tables.rows import Row, RowParser, split_row
from tagger.corpus.tagsets import look_like_tags

SAMPLE_LINES = 1000  # enough for dozens of sentences at one token a line
ROWS_TO_HEADER = 8  # room for a title, a source and a date above a header that has known names
TITLE_ROWS = 3  # less room where a title is known only by having one cell


@dataclass(frozen=True)
class TableSample:
    """The first rows of a file, split at one separator. Columns count from 1."""

    separator: str
    rows: list[Row]  # not the blank ones, nor the header and what is above it
    width: int  # the commonest number of cells in a row
    quoted: bool = True  # cells may be in quotation marks
    header: Row | None = None

    @classmethod
    def of_records(cls, lines: list[str], separator: str) -> Self:
        """Rows whose quoted cells may span lines. The first may or may not be a header."""
        rows, _ = RowParser(separator).split("\n".join(lines) + "\n", 1, is_last=True)
        rows = [row for row in rows if row.filled]
        top = next((n for n, row in enumerate(rows[:TITLE_ROWS]) if not _may_be_title(row)), 0)
        return cls(separator, rows[top:], commonest_width(rows[top:]))

    @classmethod
    def of_lines(
        cls, lines: list[str], separator: str, is_row: Callable[[str], object] = str.strip
    ) -> Self:
        """Rows of one line each. One with an unclosed quotation mark is a single cell."""
        quoted, rows = is_quoted(lines, separator), []
        for number, line in enumerate(lines, 1):
            try:
                cells = split_row(line, separator, quoted) if is_row(line) else []
            except ValueError:
                cells = [line]
            while separator == "\t" and cells and not cells[-1]:
                cells.pop()
            if any(cells):
                rows.append(Row(number, cells, line))
        return cls(separator, rows, commonest_width(rows), quoted)

    def under_header(self, is_one: Callable[[list[str], str], bool] = is_header) -> Self:
        """The table under the first row that names columns, if there is such a row."""
        for place, row in enumerate(self.rows[:ROWS_TO_HEADER]):
            if is_one(row.cells, self.separator):
                if any(look_like_tags(r.cells[1:], r.cells[:1]) for r in self.rows[:place]):
                    break  # tagged words come first, so this row is one too
                rows = self.rows[place + 1 :]
                return replace(self, rows=rows, width=commonest_width(rows or [row]), header=row)
        return self

    @property
    def names(self) -> tuple[str, ...]:
        """Those in the header."""
        return tuple(self.header.cells) if self.header else ()

    @property
    def top(self) -> list[str]:
        """The cells of the first row, trimmed."""
        return [cell.strip() for cell in self.rows[0].cells]

    @cached_property
    def full_rows(self) -> list[list[str]]:
        """The cells of the rows that have the commonest width."""
        return [row.cells for row in self.rows if len(row.cells) == self.width]

    def part(self, rows: slice) -> Self:
        return replace(self, rows=self.rows[rows])

    def column(self, number: int, rows: int | None = None) -> list[str]:
        """A column's cells in the full rows, or in the first so many of them."""
        return [cells[number - 1] for cells in self.full_rows[:rows] if number <= self.width]

    def is_even(self, share: float) -> bool:
        """Whether at least this share of the rows have the commonest width."""
        return len(self.full_rows) >= share * len(self.rows)


def commonest_width(rows: list[Row]) -> int:
    """In a tie, several columns win over one."""
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width > 1), default=0)


def is_quoted(lines: list[str], separator: str) -> bool:
    """Whether quotation marks enclose cells. In most tabbed files such a mark is a word."""
    if separator != "\t":
        return separator != " "
    cells = {cell.strip() for line in lines if '"' in line for cell in line.split("\t")}
    is_ours = any(is_word_table(line.split("\t")) for line in lines[:ROWS_TO_HEADER])
    return '"' not in cells and (is_ours or any(len(c) > 2 and c[0] == c[-1] == '"' for c in cells))


def _may_be_title(row: Row) -> bool:
    """A title fills one cell. So does a header of two columns whose index has no name."""
    return sum(map(bool, row.cells)) == 1 and not (len(row.cells) == 2 and not row.cells[0])
