"""The user's own tags, from a lexicon or from the input, as constraints on each column."""

import numpy as np

from tagger.core.batch import UNTAGGED, Batch
from tagger.core.columns import FEATS, LEMMA, MORPH
from tagger.core.errors import quote
from tagger.core.strings import Spans, distinct
from tagger.lattice.constraints import Constraints
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.words.lexicon import TagLexicon, tags_by_name


def tagsets_of(pipeline: Pipeline, wanted: Wanted) -> dict[str, tuple[str, ...]]:
    """The shown column's is first, so that it gets a listed tag that fits two equally well."""
    shown = pipeline.column_tagger(wanted)
    return {each.column: each.tagset for each in (shown, *pipeline.taggers.values())}


def bindings_of(
    pipeline: Pipeline, wanted: Wanted, batch: Batch, lexicon: TagLexicon | None, keep_tags: bool
) -> dict[str, Constraints]:
    """Only for the columns in which some token is bound. A kept tag overrules the lexicon."""
    bindings: dict[str, Constraints] = {}
    if lexicon is not None:
        tagsets = tagsets_of(pipeline, wanted)
        rows = pipeline.tagger(wanted).lexicon_rows(batch, lexicon)
        bindings = dict(zip(tagsets, lexicon.constraints(rows, *tagsets.values()), strict=True))
    if keep_tags:
        for column, kept in _kept(pipeline, wanted, batch).items():
            bindings[column] = kept.over(bindings[column]) if bindings.get(column) else kept
    return {column: each for column, each in bindings.items() if each.is_bound.any()}


def bound_to(cells: Spans, tagset: tuple[str, ...]) -> Constraints:
    """A token is free if its cell names no tag of the tagset."""
    names, ids = distinct(cells)
    tags = tags_by_name(tagset)
    return Constraints.of(ids, [tags.get(name, ()) for name in names])


def _kept(pipeline: Pipeline, wanted: Wanted, batch: Batch) -> dict[str, Constraints]:
    """The shown tags must be the model's, since the output can hold no others."""
    kept = {
        column: bound_to(batch.columns[column], tagger.tagset)
        for column, tagger in pipeline.taggers.items()
        if column in batch.columns
    }
    if batch.tags is not None and wanted.shown not in (FEATS, LEMMA):
        shown = pipeline.column_tagger(wanted)
        kept[shown.column] = bound_to(batch.tags, shown.tagset)
        _check_known(pipeline, batch, batch.tags, kept[shown.column])
    return kept


def _check_known(pipeline: Pipeline, batch: Batch, tags: Spans, kept: Constraints) -> None:
    free = np.flatnonzero(~kept.is_bound)
    names, ids = distinct(tags.take(free))
    for number, tag in enumerate(names):
        if tag == UNTAGGED:
            continue
        message = f"the model has no tag {quote(tag)}. Make it _, or drop --keep-tags."
        for column, tagger in pipeline.taggers.items():
            if tag in tagger.tagset and not pipeline.main_only:
                flag = f"--column {MORPH if column == FEATS else column}"
                message = f"{quote(tag)} is a tag of another column of the model. Pass {flag}."
        raise batch.error(int(free[(ids == number).argmax()]), message)
