"""Making a corpus fit a model of several columns, so that the model can go on learning from it."""

from dataclasses import replace

import numpy as np

from tagger.core.batch import UNTAGGED
from tagger.core.columns import FEATS, MORPH, TAG_COLUMNS, UPOS, XPOS
from tagger.core.errors import OptionError, quote, warn
from tagger.core.options import SearchOptions
from tagger.core.strings.rows import choose, equal_to, patched
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.pipeline.placing import column_for
from tagger.pipeline.running import annotate
from tagger.words.dataset import Dataset


def column_to_continue(data: Dataset, start: Pipeline, named: str | int | None) -> str:
    """For a corpus with one column of tags, which the user or the file may have `named`."""
    asked = FEATS if named == MORPH else named if named in TAG_COLUMNS and named != FEATS else None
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
