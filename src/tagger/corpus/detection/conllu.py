"""Detecting CoNLL-U, and CoNLL-U Plus, which names its own columns."""

import re

from tagger.core.columns import ALL, FEATS, LEMMA, MORPH, NUMBERS, UPOS, XPOS
from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.lines import is_comment
from tagger.corpus.tables.names import CONLLU_NAMES
from tagger.corpus.tagsets import UPOS as UNIVERSAL
from tagger.corpus.tagsets import conllu_column_for

_OWN_COMMENT = r"# ?(new(doc|par)\b|(sent_id|text) ?=)"
_LINES_TO_DECLARATION = 20  # it should be the first, but other comments may come before it


def fit(lines: list[str], reading: Reading) -> Fit | None:
    declared = (
        re.match(r"# ?global\.columns *= *(\S.*)", line) for line in lines[:_LINES_TO_DECLARATION]
    )
    names = next((tuple(found[1].lower().split()) for found in declared if found), None)
    if names and {"id", "form"} <= set(names):
        return Fit(Grade.CERTAIN, lambda: _layout(names, reading))
    if _has_spaces_for_tabs(lines):
        return Fit(Grade.CERTAIN, lambda: _layout(CONLLU_NAMES, reading)._replace(separator=" "))
    if reading.options.format == "conllu" or _has_ten_columns(lines):
        return Fit(Grade.CERTAIN, lambda: _layout(CONLLU_NAMES, reading))
    return None


def _has_spaces_for_tabs(lines: list[str]) -> bool:
    """As when it was copied from a web page: most rows have an ID, and a HEAD in its place."""
    rows = [line for line in lines if line.strip() and line[0] != "#"]
    pattern = r" *\d[-.\d]*( +\S+){5} +(\d+|_)( +\S+){3} *"
    spaced = [row.split() for row in rows if re.fullmatch(pattern, row)]
    has_names = any(map(is_comment, lines)) or all(row[3] in UNIVERSAL | {"_"} for row in spaced)
    return 2 * len(spaced) > len(rows) and has_names


def _has_ten_columns(lines: list[str]) -> bool:
    rows = [line.strip().split("\t") for line in lines if line.strip() and line[0] != "#"]
    if not rows:
        return any(re.match(_OWN_COMMENT, line) for line in lines)
    # Rows a column short count too, so that they are reported rather than read some other way.
    numbered = [row for row in rows if row[0][:1].isdigit() and len(row) in (9, 10)]
    is_webanno = lines[0].startswith("#FORMAT=WebAnno")
    return 2 * len(numbered) >= len(rows) and not is_webanno


def _layout(names: tuple[str, ...], reading: Reading) -> Layout:
    options, width = reading.options, len(names)
    column = _tag_column(names, reading)
    word = reading.number_of(options.word_column, names, "--word-column")
    for number in (column, word, *reading.feature_columns):
        if isinstance(number, int) and number > width:
            raise reading.error(
                f"this CoNLL-U has {width} columns, so there is no column {number}."
            )
    return Layout(
        "conllu",
        width=width,
        names=names,
        word_column=word or names.index("form") + 1,
        column=column,
        feature_columns=reading.feature_columns,
        lemma_column=reading.lemma_column(width, names) if options.lemma_column else None,
        own_column=column if isinstance(column, str) else XPOS,
    )


def _tag_column(names: tuple[str, ...], reading: Reading) -> str | int:
    """UPOS, XPOS and `morph` go by their names, and any other column by its number."""
    options, model = reading.options, reading.model
    column = reading.number_of(options.key, names, "--column") or options.column
    if column is None:
        # A low number is a column of some narrower file, and would mean something else here.
        fits = isinstance(model.column, str) or NUMBERS[FEATS] <= (model.column or 0) <= len(names)
        column = model.column if fits else conllu_column_for(model.tagset)
    if column == ALL:
        column = UPOS if model.column in (None, ALL) else model.column
    assert column is not None
    if isinstance(column, int):
        name = names[column - 1] if column <= len(names) else None
        return name if name in (UPOS, XPOS) else column
    if UPOS not in names and XPOS in names and options.column in (None, ALL) and not model.tagset:
        return XPOS
    for needed in (UPOS, FEATS) if column == MORPH else (column,):
        reading.number_of(needed, names, "--column")
    return names.index(column) + 1 if column in (FEATS, LEMMA) else column
