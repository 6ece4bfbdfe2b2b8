"""Results that a notebook shows as a table."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

SHOWN_ROWS = 100  # a notebook saves all that it shows, so a long table is cut short


class Columns(dict[str, list[Any]]):
    """Lists of equal length, by name. pandas and polars take it as it is."""

    def _repr_html_(self) -> str:
        count = max(map(len, self.values()), default=0)
        return html_table(list(self), zip(*self.values(), strict=False), count)


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]], count: int) -> str:
    """The first of `count` rows. No cell is read as markup, or as a formula between $ signs."""
    lines = [_row("td", row) for row in islice(rows, SHOWN_ROWS)]
    rest = f"<p>and {count - len(lines):,} more rows</p>" if count > len(lines) else ""
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><thead>{_row("th", header)}</thead>'
        f"<tbody>{''.join(lines)}</tbody></table>{rest}"
    )


def _row(element: str, cells: Sequence[object]) -> str:
    from html import escape

    texts = (escape(_shown(cell)) for cell in cells)
    return f"<tr>{''.join(f'<{element}>{text}</{element}>' for text in texts)}</tr>"


def _shown(cell: object) -> str:
    return "" if cell is None else f"{cell:.4g}" if isinstance(cell, float) else str(cell)
