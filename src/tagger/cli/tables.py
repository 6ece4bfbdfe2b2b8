"""Printing results: aligned tables and JSON. Nothing from a corpus can act as an escape."""

import json
import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import click

from tagger.analysis.evaluation.display import width
from tagger.cli.options import Decorator
from tagger.core.errors import printable

_PAGE_WIDTH = 120  # of output that goes to a file or a pipe


def top_option(default: int, text: str) -> Decorator:
    """--top: how much of a long list to show."""
    count = click.IntRange(1)
    return click.option(
        "--top", type=count, default=default, show_default=True, metavar="N", help=text
    )


def line(text: str = "", bold: bool = False) -> None:
    """Click drops the style when the output is not a terminal."""
    click.echo(click.style(printable(text), bold=True) if bold else printable(text))


def table(rows: Iterable[Sequence[str]], align: str, header: Sequence[str] = ()) -> None:
    """`align` has a < or a > for each column. Columns with nothing in them are left out."""
    cells = [[printable(cell) for cell in row] for row in ([header, *rows] if header else rows)]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    for number, row in enumerate(cells):
        padded = []
        for cell, side, room in zip(row, align, widths, strict=True):
            padding = " " * (room - width(cell))
            padded += [cell + padding if side == "<" else padding + cell] * bool(room)
        line("  ".join(padded).rstrip(), bold=bool(header) and number == 0)


def section(rows: Sequence[Sequence[str]], align: str, header: Sequence[str], most: int) -> None:
    """A table after a blank line, cut short if it is long, and left out if it is empty."""
    if rows:
        line()
        table(rows[:most], align, header)
        if len(rows) > most:
            line(f"and {len(rows) - most:,} more")


def matrix(rows: Sequence[Sequence[str]], header: Sequence[str]) -> None:
    """Named rows of numbers. Columns that do not fit on the line go on in a table below."""
    widths = [
        max(width(printable(cell)) for cell in each) for each in zip(header, *rows, strict=True)
    ]
    line_width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _PAGE_WIDTH
    blocks: list[list[int]] = []
    for column in range(1, len(header)):
        if not blocks or sum(widths[each] + 2 for each in blocks[-1]) + widths[column] > line_width:
            blocks.append([0])
        blocks[-1].append(column)
    for block in blocks:
        names, *cells = ([row[column] for column in block] for row in (header, *rows))
        section(cells, "<".ljust(len(block), ">"), names, len(cells))


def write_json(record: Any) -> None:
    text = json.dumps(record, ensure_ascii=False, indent=2, allow_nan=False)
    click.echo("\n".join(map(_escaped, text.split("\n"))))


def _escaped(text: str) -> str:
    """JSON may hold raw control characters above U+007E, and some terminals obey those."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)
