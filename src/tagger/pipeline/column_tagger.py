"""The component that tags one column, in agreement with the user and the earlier columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from tagger.core.batch import UNTAGGED, Tagging
from tagger.core.columns import FEATS
from tagger.core.lazy import Lazy, ready
from tagger.core.options import SearchOptions
from tagger.core.strings import Coded, Spans
from tagger.core.strings.rows import choose
from tagger.lattice.constraints import Constraints
from tagger.pipeline.component import Annotation, Saveable
from tagger.pipeline.saved_tagger import saved_tagger
from tagger.pipeline.tagger import Given, Tagger

ONLY_COLUMN = "tagger"  # the name of the column of a model that has just one


@dataclass(frozen=True, eq=False, repr=False)
class ColumnTagger:
    """A tagger, and its place among the columns."""

    column: str
    tagset: tuple[str, ...]  # those of FEATS begin with their UPOS: NOUN|Case=Nom
    tagger: Lazy[Tagger]
    needs: tuple[str, ...] = ()
    looks_up: bool = False  # see `look_up.py`
    breaks_ties: bool = False  # see `morphology.py`

    @property
    def gives(self) -> tuple[str, ...]:
        return (self.column,)

    def run(self, annotation: Annotation, options: SearchOptions) -> Annotation:
        given = self.given(annotation)
        tagging = self.decode(annotation, options, given)
        return annotation.with_tagging(self.column, tagging)._replace(words=given.words)

    def contents(self) -> Mapping[str, Saveable]:
        return {self.column: self}

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = saved_tagger(self.tagger())
        own = {"given": self.needs, "looks_up": self.looks_up, "breaks_ties": self.breaks_ties}
        return keys | own, arrays

    def decode(self, annotation: Annotation, options: SearchOptions, given: Given) -> Tagging:
        """A tag is -1 where the corpus never had one with the earlier tags."""
        tagging = self.tagger().decode(annotation.batch, options, given)
        if annotation.taggings:
            tagging.tags[~given.is_limited] = -1
        return tagging

    def given(self, annotation: Annotation) -> Given:
        """What the user's bindings and the columns that are already tagged tell this tagger."""
        earlier, bindings = annotation.taggings, annotation.bindings
        own = bindings.get(self.column)
        words = self.tagger().numbered(annotation.batch, annotation.words)
        if not earlier and bindings.keys() <= {self.column}:
            return Given(own, words=words)

        assert annotation.combinations is not None
        combinations = annotation.combinations()
        choices = shares = None
        if earlier:
            choices = combinations.choices(self.column, {n: t.tags for n, t in earlier.items()})
            shares = combinations.first_shares(self.column, tuple(earlier))
        if bindings:
            fixed = {n: Constraints.fixing(t.tags, len(t.tagset)) for n, t in earlier.items()}
            agreeing = combinations.agreeing(self.column, bindings, fixed)
            choices = agreeing if choices is None else agreeing.over(choices)
            if own is not None:
                own, choices = agreeing.only(own.is_bound).over(own), choices.only(~own.is_bound)

        read = self.needs if self.tagger().reads_earlier_tags else ()
        features = tuple(Coded(cells_of(tuple(earlier[n].tagset)), earlier[n].tags) for n in read)
        return Given(own, choices, features, shares if self.looks_up else None, words)


@lru_cache(maxsize=32)
def cells_of(tagset: tuple[str, ...], column: str = "") -> Spans:
    """[tag], and last for no tag. The tags of FEATS begin with their UPOS, which is left out."""
    names = (tag.partition("|")[2] or UNTAGGED for tag in tagset) if column == FEATS else tagset
    return choose([*names, UNTAGGED], np.arange(len(tagset) + 1))


def only_column(tagger: Tagger) -> dict[str, ColumnTagger]:
    """The taggers of a model that has just one."""
    return {ONLY_COLUMN: ColumnTagger(ONLY_COLUMN, tagger.tagset, ready(tagger))}
