"""Making a corpus fit a model of several columns, so that the model can go on learning from it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tagger.core.batch import UNTAGGED
from tagger.core.columns import FEATS, LEMMA, MORPH, TAG_COLUMNS, UPOS, XPOS
from tagger.core.errors import OptionError, quote, warn
from tagger.core.options import SearchOptions
from tagger.core.strings import Spans, Vocabulary
from tagger.core.strings.rows import choose, equal_to, patched
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.pipeline.placing import column_for
from tagger.pipeline.running import annotate
from tagger.words.dataset import Dataset


def column_to_continue(data: Dataset, start: Pipeline, named: str | int | None) -> str:
    """For a corpus with one column of tags, which the user or the file may have `named`."""
    if named in (FEATS, LEMMA):
        remedy = f"Pass --column {MORPH if named == FEATS else 'all'}"
        raise OptionError(f"this model learns {named} only together with its tags. {remedy}.")
    asked = FEATS if named == MORPH else named if named in TAG_COLUMNS else None
    fitting = column_for(data, start, asked or start.main)
    examples = ", ".join(map(quote, data.tagset[:3]))
    flags = " or ".join(f"--column {_flag(column)}" for column in start.taggers)
    if asked is None and fitting is None and not start.main_only:
        raise OptionError(
            f"the corpus's tags ({examples}) are in no column of the --init model. "
            f"Train without --init, or add them to a column with {flags}."
        )
    if asked is not None and asked not in start.taggers:
        raise OptionError(f"the --init model has no column {named}. Use {flags}, or drop --init.")
    if asked is not None and fitting not in (None, asked) and (asked, fitting) != (FEATS, UPOS):
        assert fitting is not None
        raise OptionError(
            f"the corpus's tags ({examples}) are the --init model's {_flag(fitting)}, not its "
            f"{named}. Pass --column {_flag(fitting)}, or train without --init."
        )
    if fitting is None:
        warn(f"most of the corpus's tags ({examples}) are new to the --init model.")
    return asked or fitting or start.main


def placed_columns(data: Dataset, start: Pipeline) -> dict[str, str]:
    """For UPOS and XPOS in a corpus with several columns: the model's column that has such tags."""
    placed = {}
    for name in (each for each in (UPOS, XPOS) if each in data.columns and each in start.taggers):
        values = Vocabulary(Spans.of([UNTAGGED]))
        tags = values.add(data.columns[name]) - 1
        own = data._replace(tagset=tuple(values.spans(1).strings()), tags=tags)
        fitting, examples = column_for(own, start, name), ", ".join(map(quote, own.tagset[:3]))
        placed[name] = fitting if fitting in (UPOS, XPOS) else name
        if fitting is None:
            warn(f"most of the corpus's {name} tags ({examples}) are new to the --init model.")
    if len(set(placed.values())) < len(placed):
        raise OptionError(
            f"the corpus has the --init model's {placed[UPOS]} tags in both UPOS and XPOS. "
            f"Pass --column {placed[UPOS]} to learn one of them, or train without --init."
        )
    for name in placed:
        if placed[name] != name:
            warn(f"the corpus's {name} tags are the model's {placed[name]}, so they go there.")
    return placed


def with_columns_moved(data: Dataset, placed: Mapping[str, str]) -> Dataset:
    """FEATS is learnt together with UPOS, so it is left out if UPOS goes away."""
    columns = {placed.get(name, name): cells for name, cells in data.columns.items()}
    if UPOS in data.columns and UPOS not in columns:
        columns.pop(FEATS, None)
    return data._replace(columns=columns)


def _flag(column: str) -> str:
    return MORPH if column == FEATS else column


def in_column(data: Dataset, column: str) -> Dataset:
    """The corpus with its tags as the cells of a column. Those of FEATS fill UPOS too."""
    names = {column: data.tagset}
    if column == FEATS:
        parts = [tag.partition("|") for tag in data.tagset]
        names = {
            UPOS: tuple(upos for upos, _, _ in parts),
            FEATS: tuple(features or UNTAGGED for _, _, features in parts),
        }
    cells = {name: choose([*values, UNTAGGED], data.tags) for name, values in names.items()}
    return data._replace(columns={**data.columns, **cells})


def completed(data: Dataset, start: Pipeline) -> Dataset:
    """With the model's own values in the columns that the corpus lacks. They follow the others."""
    missing = tuple(column for column in start.taggers if column not in data.columns)
    if not missing:
        return data
    batch = replace(data.batch(), tags=None, columns=data.columns)
    wanted = Wanted(start.default.shown, missing)
    found = annotate(start, batch, wanted, SearchOptions(keep_tags=True))
    columns = {**data.columns, **found.columns}
    if XPOS in missing and UPOS in start.taggers and XPOS in start.taggers[UPOS].needs:
        # A new UPOS needs an XPOS that leads to it. None of the old ones does, so it is its own.
        new = np.flatnonzero(~equal_to(columns[UPOS], [UNTAGGED, *start.taggers[UPOS].tagset]))
        columns[XPOS] = patched(columns[XPOS], new, columns[UPOS].take(new))
    return data._replace(columns=columns)
