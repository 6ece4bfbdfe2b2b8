"""The attributes of a batch's words, whether a corpus or a model gave them."""

from collections.abc import Mapping

import numpy as np

from tagger.analysis.patterns.conditions import ANY_TAG, TAG, Comparison
from tagger.analysis.patterns.values import Value
from tagger.core.arrays import Ids, Mask
from tagger.core.batch import UNTAGGED
from tagger.core.columns import FEATS, UPOS, XPOS
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import choose, patched
from tagger.corpus.tables.cells import is_blank


class Attributes:
    """Columns by name. A value is tested once for each distinct string of a column."""

    def __init__(self, columns: Mapping[str, Spans], count: int) -> None:
        self._columns, self._count = columns, count
        self._distinct: dict[str, tuple[list[str], Ids]] = {}

    def compare(self, comparison: Comparison) -> Mask:
        mask = np.zeros(self._count, np.bool_)
        for name in columns_for(comparison.attribute):
            if name in self._columns:
                strings, ids = self.distinct(name)
                mask |= np.array(fitting(comparison.value, name, strings), np.bool_)[ids]
        return mask

    def distinct(self, name: str) -> tuple[list[str], Ids]:
        if name not in self._distinct:
            self._distinct[name] = distinct(self._columns[name])
        return self._distinct[name]


def columns_for(attribute: str) -> tuple[str, ...]:
    return (UPOS, XPOS) if attribute == ANY_TAG else (attribute,)


def fitting(value: Value, column: str, strings: list[str]) -> list[bool]:
    """A value may fit all of a word's features, or any one of them."""
    if column == FEATS:
        return [any(map(value.fits, (each, *each.split("|")))) for each in strings]
    return list(map(value.fits, strings))


def parts_of_tags(tagset: list[str]) -> dict[str, list[str]]:
    """What the tags of a single column are under each name. NOUN|Case=Nom has two parts."""
    pairs = [tag.split("|", 1) if "=" in tag.partition("|")[2] else (tag, "") for tag in tagset]
    features = [pair[1] or UNTAGGED for pair in pairs]
    return {UPOS: [pair[0] for pair in pairs], XPOS: tagset, TAG: tagset, FEATS: features}


def columns_of_tags(tagset: list[str], ids: Ids, names: set[str]) -> dict[str, Spans]:
    """Those of the `names` that a single column of tags answers to."""
    parts = parts_of_tags(tagset)
    return {name: choose(parts[name], ids) for name in names & parts.keys()}


def filled_from(column: Spans, other: Spans) -> Spans:
    """The column, with the other's strings where it has only _."""
    blank = np.flatnonzero(is_blank(column))
    return patched(column, blank, other.take(blank)) if len(blank) else column
