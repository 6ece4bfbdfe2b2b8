"""Detecting CoNLL-U, and CoNLL-U Plus, which names its own columns."""

import re

from tagger.core.columns import ALL, FEATS, LEMMA, MORPH, NUMBERS, UPOS, XPOS
from tagger.corpus.detection.sample import Sample
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.lines import is_comment
from tagger.corpus.tables.names import CONLLU_NAMES
from tagger.corpus.tagsets import UPOS as UNIVERSAL
from tagger.corpus.tagsets import conllu_column_for

_OWN_COMMENT = r"(?m)^# ?(new(doc|par)\b|(sent_id|text) ?=)"
_SPACED_ROW = r"\d[-.\d]*( +\S+){5} +(\d+|_)( +\S+){3}"
_WEBANNO = "#FORMAT=WebAnno"  # its rows may have ten columns too
_LINES_TO_DECLARATION = 20  # it should be the first, but other comments may come before it


def layout(sample: Sample) -> Layout | None:
    lines, reading = sample.lines, sample.reading
    for line in lines[:_LINES_TO_DECLARATION]:
        declared = re.match(r"# ?global\.columns *= *(\S.*)", line)
        if declared and {"id", "form"} <= set(names := tuple(declared[1].lower().split())):
            return _layout(names, reading)
    rows = [line for line in sample.filled if line[0] != "#"]
    # Copied from a web page, it has spaces for tabs, but still an ID and a HEAD in their places.
    spaced = [row.split() for row in rows if re.fullmatch(_SPACED_ROW, row)]
    if 2 * len(spaced) > len(rows) and (
        any(map(is_comment, lines)) or all(row[3] in UNIVERSAL | {"_"} for row in spaced)
    ):
        return _layout(CONLLU_NAMES, reading)._replace(separator=" ")
    # Rows a column short count too, so that they are reported rather than read some other way.
    numbered = sum(row[0].isdigit() and row.count("\t") in (8, 9) for row in rows)
    fits = 2 * numbered >= len(rows) if rows else re.search(_OWN_COMMENT, sample.text)
    if reading.options.format == "conllu" or (fits and not lines[0].startswith(_WEBANNO)):
        return _layout(CONLLU_NAMES, reading)
    return None


def _layout(names: tuple[str, ...], reading: Reading) -> Layout:
    options, width = reading.options, len(names)
    column = _tag_column(names, reading)
    word = reading.column_in(options.word_column, names, width, "--word-column")
    reading.column_in(max(reading.feature_columns, default=None), names, width, "--feature-columns")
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
        reading.column_in(column, names, len(names), "--column")
        return names[column - 1] if names[column - 1] in (UPOS, XPOS) else column
    if UPOS not in names and XPOS in names and options.column in (None, ALL) and not model.tagset:
        return XPOS
    for needed in (UPOS, FEATS) if column == MORPH else (column,):
        reading.number_of(needed, names, "--column")
    return names.index(column) + 1 if column in (FEATS, LEMMA) else column
