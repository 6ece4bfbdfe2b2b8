"""Running a pipeline on a batch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tagger.core.arrays import Ids
from tagger.core.batch import UNTAGGED, Batch, Tagging
from tagger.core.columns import FEATS, LEMMA
from tagger.core.errors import OptionError
from tagger.core.options import SearchOptions
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import equal_to, patched
from tagger.lattice.constraints import Constraints
from tagger.pipeline.bindings import bindings_of, tagsets_of
from tagger.pipeline.column_tagger import cells_of
from tagger.pipeline.component import Annotation, Component
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.words.lexicon import TagLexicon


def check(
    pipeline: Pipeline, wanted: Wanted, options: SearchOptions, lexicon: TagLexicon | None
) -> None:
    """Refuse what the model cannot do. This can be done before any input is read."""
    if lexicon is not None:
        lexicon.check(*tagsets_of(pipeline, wanted).values())
    if wanted.with_lemmas and not has_lemmas(pipeline, lexicon):
        raise OptionError(
            "this model has no lemmas. Train one on a corpus that has them, with --column all or "
            "--lemma-column, or give a --lexicon that lists them."
        )
    if wanted.shown == LEMMA and (options.confidence or options.nbest):
        flag = "--confidence" if options.confidence else "--nbest"
        raise OptionError(
            f"{flag} needs probabilities, and lemmas have none. Drop it, or show lemmas beside "
            "the tags with --lemmas."
        )


def has_lemmas(pipeline: Pipeline, lexicon: TagLexicon | None) -> bool:
    return pipeline.lemmatiser is not None or bool(lexicon and lexicon.lemmas)


def annotate(
    pipeline: Pipeline,
    batch: Batch,
    wanted: Wanted,
    options: SearchOptions,
    lexicon: TagLexicon | None = None,
) -> Tagging:
    """The shown tags, with their probabilities if the options ask, and the other wanted columns."""
    if options.keep_tags and wanted.shown in (FEATS, LEMMA) and batch.tags is not None:
        batch = replace(batch, columns={wanted.shown: batch.tags, **batch.columns})
    if pipeline.adds_punctuation:
        from tagger.pipeline.punctuation import Marks, unknown_marks

        is_mark = unknown_marks(batch, pipeline.tagger(wanted), lexicon, options.keep_tags)
        if is_mark.any():
            marks = Marks(batch, is_mark, options.keep_tags)
            tagging = _annotate(pipeline, marks.taken_out(), wanted, options, lexicon)
            return marks.put_back(tagging, wanted.shown)
    return _annotate(pipeline, batch, wanted, options, lexicon)


def _annotate(
    pipeline: Pipeline,
    batch: Batch,
    wanted: Wanted,
    options: SearchOptions,
    lexicon: TagLexicon | None,
) -> Tagging:
    start = blank_annotation(pipeline, batch, wanted, options, lexicon)
    steps, shown = pipeline.plan(wanted), pipeline.column_tagger(wanted)
    plain = SearchOptions(options.decoder, options.beam)

    if steps[0] is shown and wanted.shown != LEMMA:  # one lattice has all the probabilities
        found = run(steps[1:], shown.run(start, options), plain)
        tagging = _shown(found, shown.column, wanted)
    else:
        found = run(steps, start, plain)
        tagging = _shown(found, shown.column, wanted)
        if options.confidence or options.nbest:
            tagging = _with_probabilities(tagging, pipeline, found, wanted, options)
    if not (wanted.filled or wanted.with_lemmas):
        return tagging

    def alternative(tags: Ids) -> Tagging:
        """The other columns follow each rank of an n-best list."""
        if np.array_equal(tags, tagging.tags):
            return best
        binding = _binding(tags, _shown_values(shown.tagset, wanted)[1])
        bindings = {**start.bindings, shown.column: binding}
        other = run(steps, start._replace(bindings=bindings), plain)
        return _with_columns(Tagging(tagging.tagset, tags), other, wanted, options)

    best = _with_columns(tagging, found, wanted, options)
    if not tagging.nbest:
        return best
    return replace(best, alternatives=list(map(alternative, tagging.ranks(batch.offsets))))


def blank_annotation(
    pipeline: Pipeline,
    batch: Batch,
    wanted: Wanted,
    options: SearchOptions,
    lexicon: TagLexicon | None,
) -> Annotation:
    """It holds only what the user has given."""
    check(pipeline, wanted, options, lexicon)
    bindings = bindings_of(pipeline, wanted, batch, lexicon, options.keep_tags)
    return Annotation(batch, pipeline.combinations, lexicon, bindings)


def run(steps: Sequence[Component], annotation: Annotation, options: SearchOptions) -> Annotation:
    for component in steps:
        annotation = component.run(annotation, options)
    return annotation


def _shown_values(tagset: Sequence[str], wanted: Wanted) -> tuple[list[str], Ids]:
    """The values that are shown, and the value of each tag. The last is for no tag, -1."""
    return distinct(cells_of(tuple(tagset), wanted.shown))


def _shown(found: Annotation, column: str, wanted: Wanted) -> Tagging:
    if wanted.shown == LEMMA:
        assert found.lemmas is not None
        return Tagging(*distinct(found.lemmas))
    tagging = found.taggings[column]
    if wanted.shown != FEATS and not np.count_nonzero(tagging.tags < 0):
        return tagging
    values, value_of = _shown_values(tagging.tagset, wanted)
    return Tagging(values, value_of[tagging.tags])


def _binding(values: Ids, value_of: Ids) -> Constraints:
    """Bind each token to the tags that are shown as its value."""
    rows: list[list[int]] = [[] for _ in value_of]
    for tag, value in enumerate(value_of[:-1].tolist()):
        rows[value].append(tag)
    return Constraints.of(values, rows)


def _with_probabilities(
    tagging: Tagging, pipeline: Pipeline, found: Annotation, wanted: Wanted, options: SearchOptions
) -> Tagging:
    from tagger.pipeline import probabilities

    shown = pipeline.column_tagger(wanted)
    order = [column for step in pipeline.plan(Wanted(wanted.shown)) for column in step.gives]
    taggers = [pipeline.taggers[column] for column in order[: order.index(shown.column) + 1]]
    table = probabilities.marginals(taggers, found, options)
    values, value_of = _shown_values(shown.tagset, wanted)
    table = probabilities.merged(table, value_of[table.columns], len(values))
    if options.confidence:
        tagging = replace(tagging, confidence=table.at(tagging.tags).clip(max=1))
    if options.nbest:
        arguments = tagging.tags, len(values), found.batch.offsets, options.nbest
        tagging = replace(tagging, nbest=probabilities.best_sequences(table, *arguments))
    return tagging


def _with_columns(
    tagging: Tagging, found: Annotation, wanted: Wanted, options: SearchOptions
) -> Tagging:
    def cells(column: str) -> Spans:
        if column == LEMMA:
            assert found.lemmas is not None
            new = found.lemmas
        else:
            own = found.taggings[column]
            new = cells_of(tuple(own.tagset), column).take(own.tags)
        return _filled_in(found.batch.columns.get(column), new) if options.keep_tags else new

    columns = {column: cells(column) for column in wanted.filled}
    if wanted.shown in (FEATS, LEMMA) and options.keep_tags and not tagging.nbest:
        values, ids = distinct(cells(wanted.shown))  # a kept value may be new to the model
        tagging = replace(tagging, tagset=values, tags=ids)
        if tagging.confidence is not None and wanted.shown in found.batch.columns:
            is_blank = equal_to(found.batch.columns[wanted.shown], [UNTAGGED])
            tagging = replace(tagging, confidence=np.where(is_blank, tagging.confidence, 1.0))
    return replace(tagging, columns=columns, lemmas=cells(LEMMA) if wanted.with_lemmas else None)


def _filled_in(old: Spans | None, new: Spans) -> Spans:
    if old is None:
        return new
    blank = np.flatnonzero(equal_to(old, [UNTAGGED]))
    return patched(old, blank, new.take(blank))
