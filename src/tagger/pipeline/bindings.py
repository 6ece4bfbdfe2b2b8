"""The user's own tags, from a lexicon or from the input, as constraints on each column."""

from itertools import combinations

import numpy as np

from tagger.core.batch import UNTAGGED, Batch
from tagger.core.columns import FEATS, LEMMA, MORPH
from tagger.core.errors import TaggerError, quote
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
        _check_agreement(pipeline, batch, bindings, lexicon)
    if keep_tags:
        for column, kept in _kept(pipeline, wanted, batch).items():
            bindings[column] = kept.over(bindings[column]) if bindings.get(column) else kept
    return {column: each for column, each in bindings.items() if each.is_bound.any()}


def _check_agreement(
    pipeline: Pipeline, batch: Batch, listed: dict[str, Constraints], lexicon: TagLexicon
) -> None:
    """Each listed tag binds its own column, so a word's tags of two columns must go together."""
    for pair in combinations(listed, 2):
        tokens = np.flatnonzero(listed[pair[0]].is_bound & listed[pair[1]].is_bound)
        rules = np.column_stack([listed[name].rule_of[tokens] for name in pair])
        for token in tokens[np.unique(rules, axis=0, return_index=True)[1]] if len(tokens) else ():
            assert pipeline.combinations is not None
            tags = {name: listed[name].row(listed[name].rule_of[token]) for name in pair}
            if not pipeline.combinations().has_usual(tags):
                raise TaggerError(
                    f"{quote(batch.words[token])} is listed with tags of {' and '.join(pair)} "
                    "that do not go together. List its tags in one of those columns only.",
                    lexicon.file,
                )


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
        own = bound_to(batch.tags, shown.tagset)
        _check_known(pipeline, batch, batch.tags, own)
        kept[shown.column] = own.over(kept[shown.column]) if shown.column in kept else own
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
                remedy = f"Pass {flag}" if batch.file else "List the word in a lexicon instead"
                message = f"{quote(tag)} is a tag of another column of the model. {remedy}."
        raise batch.error(int(free[(ids == number).argmax()]), message)
