"""Where the attributes come from: a corpus's own columns, or a model."""

from dataclasses import replace
from functools import cached_property

from tagger.analysis.finding.attributes import (
    columns_for,
    columns_of_tags,
    filled_from,
    fitting,
    parts_of_tags,
)
from tagger.analysis.patterns.conditions import ANY_TAG, TAG, WORD, Comparison
from tagger.api.lexicon import Lexicon
from tagger.core.batch import Batch
from tagger.core.columns import ALL, FEATS, LEMMA, TAG_COLUMNS, UPOS, XPOS
from tagger.core.errors import TaggerError
from tagger.core.options import SearchOptions
from tagger.core.strings import Spans, distinct
from tagger.corpus.options import ModelHints
from tagger.corpus.tables.cells import is_blank
from tagger.pipeline import running
from tagger.pipeline.pipeline import Pipeline, Wanted


def has_tags(batch: Batch) -> bool:
    columns = batch.tags, *map(batch.columns.get, (UPOS, XPOS))
    return any(column is not None and not is_blank(column).all() for column in columns)


def own_columns(batch: Batch, names: set[str], is_chosen: bool) -> dict[str, Spans]:
    """Those of the `names` that a tagged batch has. With `is_chosen`, --column named its tags."""
    columns = dict(batch.columns)
    if batch.tags is not None and columns.keys().isdisjoint((UPOS, XPOS)):
        columns = columns_of_tags(*distinct(batch.tags), names) | columns
    elif TAG in names:
        columns[TAG] = batch.tags if is_chosen and batch.tags is not None else _finest(columns)
    if LEMMA in columns and is_blank(columns[LEMMA]).all():
        del columns[LEMMA]
    return columns


def _finest(columns: dict[str, Spans]) -> Spans:
    if XPOS in columns and UPOS in columns:
        return filled_from(columns[XPOS], columns[UPOS])
    return columns[XPOS if XPOS in columns else UPOS]


class ModelColumns:
    """A model, which works out only the columns that the comparisons and the output need."""

    def __init__(
        self,
        pipeline: Pipeline,
        options: SearchOptions,
        lexicon: Lexicon | None,
        comparisons: list[Comparison],
        chosen: str | int | None,
        with_lemmas: bool,
    ) -> None:
        self._pipeline, self._options, self._lexicon = pipeline, options, lexicon
        self._comparisons = [each for each in comparisons if each.attribute not in (WORD, LEMMA)]
        self._with_lemmas = with_lemmas and running.has_lemmas(pipeline, lexicon)
        self._named = [column for column in TAG_COLUMNS if column in pipeline.columns]
        finest_first = [column for column in (XPOS, UPOS) if column in self._named]
        self._tag_columns = [str(chosen)] if chosen in finest_first else finest_first
        running.check(pipeline, pipeline.default, options, lexicon)

    def hints(self) -> ModelHints:
        """The model's own column must not choose among those of a tagged corpus."""
        hints = self._pipeline.hints(self._wanted, self._lexicon)
        return replace(hints, column=ALL, key=None)

    def tagset(self, attribute: str) -> dict[str, list[str]]:
        """The values that an attribute can have, for each column that it stands for."""
        if not self._named:
            parts = parts_of_tags(list(self._pipeline.tagger().tagset))
            return {name: parts[name] for name in columns_for(attribute)}
        names = self._tag_columns if attribute == TAG else columns_for(attribute)
        taggers = {name: self._pipeline.taggers[name] for name in names if name in self._named}
        return {
            name: parts_of_tags(list(each.tagset))[FEATS if name == FEATS else XPOS]
            for name, each in taggers.items()
        }

    def columns_that_fit(self, comparison: Comparison) -> list[str]:
        tagsets = self.tagset(comparison.attribute).items()
        return [name for name, tags in tagsets if any(fitting(comparison.value, name, tags))]

    def columns(self, batch: Batch, names: set[str]) -> dict[str, Spans]:
        """Those of the `names` that the model has, unless no value can fit them."""
        if not (self._comparisons or self._with_lemmas):
            return {}
        found = running.annotate(self._pipeline, batch, self._wanted, self._options, self._lexicon)
        columns = dict(found.columns)
        if not self._named:
            columns = columns_of_tags(list(found.tagset), found.tags, names)
        elif TAG in names:
            columns[TAG] = _finest({name: columns[name] for name in self._tag_columns})
        return columns | ({} if found.lemmas is None else {LEMMA: found.lemmas})

    @cached_property
    def _wanted(self) -> Wanted:
        needed: set[str] = set()
        for each in self._comparisons:
            is_any = each.attribute == ANY_TAG
            needed.update(self.columns_that_fit(each) if is_any else self.tagset(each.attribute))
        filled = tuple(column for column in self._named if column in needed)
        return Wanted(
            filled[0] if filled else self._pipeline.default.shown, filled, self._with_lemmas
        )


def lacking(attribute: str, file: str | None, is_tagged: bool) -> TaggerError:
    """For a pattern that asks about a column which is not there."""
    if not is_tagged:
        remedy = "Use one that was trained with --column all, such as -m en"
        return TaggerError(f"the pattern asks for {attribute}, but the model gives none. {remedy}.")
    remedy = "To search a model's columns instead, first run `tagger tag -m en --to conllu`"
    if attribute == LEMMA:
        remedy = f"If a column has them, pass its number to --lemma-column. {remedy}"
    return TaggerError(
        f"the pattern asks for {attribute}, but this corpus has none. {remedy}.", file
    )
