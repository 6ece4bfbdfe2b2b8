"""Detecting NEGRA's export format."""

import re
from itertools import pairwise

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.reading import Layout, Reading

_OWN_LINE = re.compile(r"#BOS\s+\d|#FORMAT\s+[34]\b|#BOT\s+[A-Z]+")


def fit(lines: list[str], reading: Reading) -> Fit | None:
    first = next((line for line in lines if line.strip() and not line.startswith("%%")), "")
    return Fit(Grade.CERTAIN, lambda: _layout(lines, reading)) if _OWN_LINE.match(first) else None


def _layout(lines: list[str], reading: Reading) -> Layout:
    """Version 3 has a word, tag, morphology, edge and parent. In 4, a lemma follows the word.

    Secondary edges add columns in pairs, so only version 4 has an even number.
    """
    from tagger.corpus.formats.negra import cells_of

    rows = (after for line, after in pairwise(lines) if line[:4] == "#BOS")
    if row := next(rows, None):
        has_lemmas = len(cells_of(row)) % 2 == 0
    else:
        has_lemmas = any(line.split() == ["#FORMAT", "4"] for line in lines)
    width, asked = 5 + has_lemmas, reading.options.column
    column = asked if isinstance(asked, int) else 2 + has_lemmas
    if column > width:
        raise reading.error(f"there is no column {column}, only {width}. Check --column.")
    lemmas = reading.lemma_column(width) if reading.options.lemma_column else 2 * has_lemmas
    return Layout("negra", width=width, column=column, lemma_column=lemmas or None)
