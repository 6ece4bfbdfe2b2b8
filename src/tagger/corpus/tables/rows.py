"""The one CSV parser: rows of cells, which may be quoted and may span lines."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from tagger.core import limits
from tagger.corpus.bytes.source import Block
from tagger.corpus.reading import Reading


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str  # as it was written, without its line end
    ending: str = "\n"

    @property
    def filled(self) -> list[str]:
        """The cells that hold more than white space, trimmed."""
        return list(filter(None, map(str.strip, self.cells)))


class RowParser:
    """A cell is quoted only if its closing mark ends it. Any other quotation mark is text."""

    def __init__(self, separator: str) -> None:
        self._separator, mark = separator, re.escape(separator)
        # Most tabbed files quote nothing, so there a quoted cell with tabs stays within its line.
        later = r'[^"\t]' if separator == "\t" else '[^"]'
        inside = rf'(?:[^"\n]++|"")*+(?:{later}++|"")*+'
        self._cell = re.compile(rf' *"({inside})" *(?={mark}|\r?\n)|[^{mark}\n]*+').match
        self._is_open = re.compile(rf' *"{inside}\Z').match

    def split(self, text: str, line: int, is_last: bool) -> tuple[list[Row], str]:
        """The whole rows in some whole lines, and the text that is left over."""
        rows, start = [], 0
        while start < len(text):
            end = text.index("\n", start)
            if text.find('"', start, end) < 0:
                cells = text[start:end].rstrip("\r").split(self._separator)
            elif found := self._with_quotes(text, start, is_last):
                cells, end = found
            else:
                break
            own = text[start:end].rstrip("\r")
            rows.append(Row(line, cells, own, "\r\n" if text[end - 1] == "\r" else "\n"))
            line, start = line + 1 + own.count("\n"), end + 1
        return rows, text[start:]

    def split_strictly(self, line: str) -> list[str]:
        """One line's cells. Raises ValueError if one opens a quotation but does not close it."""
        found = list(self._matches(line + "\n", 0))
        if any(cell[1] is None and cell[0].lstrip(" ").startswith('"') for cell in found):
            raise ValueError(line)
        return list(map(_unquoted, found))

    def _with_quotes(self, text: str, at: int, is_last: bool) -> tuple[list[str], int] | None:
        """A row's cells and its end, or None if a quoted cell may go on in the text to come."""
        cells = []
        for cell in self._matches(text, at):
            if cell[1] is None and not is_last and self._is_open(text, cell.start()):
                return None
            cells.append(_unquoted(cell))
        return cells, text.index("\n", cell.end())

    def _matches(self, text: str, at: int) -> Iterator[re.Match[str]]:
        """One for each cell of a row. Its group 1 is set if the cell is quoted."""
        while cell := self._cell(text, at):
            yield cell
            if not text.startswith(self._separator, cell.end()):
                break
            at = cell.end() + len(self._separator)


def _unquoted(cell: re.Match[str]) -> str:
    return cell[0].rstrip("\r") if cell[1] is None else cell[1].replace('""', '"')


_parser = cache(RowParser)


def split_row(line: str, separator: str, quoted: bool) -> list[str]:
    """The trimmed cells of a row that is one line. The separator " " is any run of white space.

    Raises ValueError for a quotation mark that is not closed.
    """
    if separator == " ":
        return line.split()
    has_quotes = quoted and '"' in line
    cells = _parser(separator).split_strictly(line) if has_quotes else line.split(separator)
    return [cell.strip() for cell in cells]


def rows_of_cells(blocks: Iterable[Block], separator: str, reading: Reading) -> Iterator[list[Row]]:
    """The rows that each block completes."""
    parser, held, line = RowParser(separator), "", 1
    returns: set[int] = set()
    for block in blocks:
        text = held + block.data.decode()
        rows, held = parser.split(text, line, is_last=False)
        returns = {number for number in returns if number >= line}.union(block.returns)
        line += text.count("\n", 0, len(text) - len(held))
        if len(held) > limits.LINE_BYTES:
            raise reading.error("a quotation mark is not closed. Fix this row.", line)
        yield [_with_returns(row, returns, parser) for row in rows] if returns else rows
    if held:
        yield parser.split(held, line, is_last=True)[0]


def _with_returns(row: Row, returns: set[int], parser: RowParser) -> Row:
    """A lone carriage return was taken for a line end. Inside a cell, it is put back."""
    *lines, last = row.text.split("\n")
    if not lines:
        return row
    ended = (line + ("\r" if n in returns else "\n") for n, line in enumerate(lines, row.line))
    text = "".join(ended) + last
    return row._replace(cells=parser.split(text + "\n", 1, is_last=True)[0][0].cells, text=text)


def as_cell(text: str, separator: str) -> str:
    """Quoted where need be."""
    if '"' in text or separator in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text
