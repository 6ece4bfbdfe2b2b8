"""Matches and counts as bytes: aligned for people, or as CSV, TSV or JSON lines."""

from collections.abc import Sequence

import numpy as np

from tagger.analysis.evaluation.display import harmless, width
from tagger.analysis.finding.search import Matches
from tagger.analysis.finding.tables import CONCORDANCE, Table, concordance
from tagger.core.arrays import Array
from tagger.core.strings import Spans
from tagger.core.strings.rows import choose, escaped, integers, join
from tagger.corpus.bytes.encoding import BOM
from tagger.corpus.formats.json_values import string
from tagger.corpus.formats.word_table import as_cells

_SEPARATORS = {"csv": ",", "tsv": "\t"}
_CONTROLS = bytes(range(32)) + b"\x7f\xc2\xe2\xef"  # the first bytes of all that needs an escape
_NUMBER_WIDTH = 7  # of a count, or of a sentence's number with its colon and a gap
_NAME_STEP = 8  # names are padded to a multiple of this, so that most documents line up
_WIDEST_PADDING = 60  # a longer context is not lined up


def header(names: Sequence[str], to: str | None) -> bytes:
    """Without a byte-order mark, Excel takes UTF-8 for a code page."""
    return BOM + _SEPARATORS[to].join(names).encode() + b"\n" if to in _SEPARATORS else b""


def concordance_lines(matches: Matches, context: int, to: str | None) -> bytes:
    words, names = matches.batch.words, matches.batch.documents.labels()
    if to is None:
        tables = concordance(matches, escaped(words, _CONTROLS, harmless), context)
        return b"".join(_aligned(table, names, context) for table in tables)
    return b"".join(
        _rows(
            {name: table[name] for name in CONCORDANCE} | {"doc": choose(names, table["doc"])}, to
        )
        for table in concordance(matches, words, context)
    )


def count_lines(table: Table, to: str | None) -> bytes:
    if to is not None:
        return _rows(table, to)
    numbers, lemmas = integers(table["count"]), escaped(table["lemma"], _CONTROLS, harmless)
    return join(_spaces(_NUMBER_WIDTH - numbers.lengths()), numbers, b"  ", lemmas, b"\n").data


def _aligned(table: Table, names: list[str], context: int) -> bytes:
    """NAME:SENTENCE, and the text, with the matches in brackets below each other."""
    names = [harmless(name) + ":" * bool(name) for name in names]
    spare = np.array([-width(name) % _NAME_STEP for name in names])[table["doc"]]
    numbers = integers(table["sentence"])
    room = spare + _NUMBER_WIDTH + min(context, _WIDEST_PADDING)
    padding = _spaces(np.maximum(room - numbers.lengths() - table["width"], 1))
    closing = choose(["]", "] "], table["right"].lengths() > 0)
    place = choose(names, table["doc"]), numbers, padding
    return join(*place, table["left"], b" [", table["match"], closing, table["right"], b"\n").data


def _spaces(counts: Array) -> Spans:
    ends = np.maximum(counts, 0).astype(np.int64)
    return Spans(b" " * int(ends.max(initial=0)), np.zeros_like(ends), ends)


def _rows(table: Table, to: str) -> bytes:
    parts: list[Spans | bytes] = []
    if to in _SEPARATORS:
        mark = _SEPARATORS[to]
        for column in table.values():
            parts += mark.encode(), b"" if column is None else as_cells(column)
        return join(*parts[1:], b"\n").data
    for name, column in table.items():
        key = f'{", " if parts else "{"}"{name}": '.encode()
        if isinstance(column, Spans):
            inside = escaped(column, _CONTROLS + b'"\\', lambda text: string(text)[1:-1])
            parts += key + b'"', inside, b'"'
        else:
            parts += key, b"null" if column is None else integers(column)
    return join(*parts, b"}\n").data
