"""The attributes of tokens that the tokeniser's labellers share."""

import unicodedata
from functools import cached_property

import numpy as np

from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Positions
from tagger.core.strings import Spans, distinct
from tagger.features._spelling import hashes, suffix_starts
from tagger.features.observations import BOUNDARY
from tagger.features.shapes import shapes, short_shapes

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_DIGITS = str.maketrans("123456789“”„«»", '000000000"""""')


class Forms:
    """Some strings, with each attribute worked out once for each distinct string.

    Saved models depend on the values, so they must never change.
    """

    def __init__(self, strings: Spans) -> None:
        names, self.ids = distinct(strings)
        self.names = normalise(names)

    @cached_property
    def _lower(self) -> Spans:
        lower = "\n".join(self.names).lower().translate(_DIGITS)  # no token holds a line break
        return Spans.of(lower.split("\n") if self.names else [])

    def lower(self) -> Array:
        """In lower case, with every digit as 0 and every double quote straight."""
        return hashes(self._lower)[self.ids]

    def suffix(self, length: int) -> Array:
        lower = self._lower
        return hashes(Spans(lower.data, suffix_starts(lower, length), lower.ends))[self.ids]

    @cached_property
    def _decomposed(self) -> Spans:
        together = unicodedata.normalize("NFD", "\n".join(name[-8:] for name in self.names).lower())
        return Spans.of(together.split("\n") if self.names else [])

    def endings_of_types(self, length: int) -> Array:
        """For each distinct string: its ending in Unicode's decomposed form, or all of it."""
        whole = self._decomposed
        starts = suffix_starts(whole, length)
        starts = np.where(starts == whole.ends, whole.starts, starts)
        return hashes(Spans(whole.data, starts, whole.ends)) + np.uint64(2 * length)

    def shape(self) -> Array:
        return hashes(short_shapes(shapes(self.names)))[self.ids]

    def length(self, most: int) -> Array:
        return np.array([min(len(name), most) for name in self.names], np.int64)[self.ids]


class Window:
    """The strings around some places. Offset 0 is the string at the place itself."""

    def __init__(self, strings: Spans, places: Positions, groups: Array, offsets: range) -> None:
        """Strings with another number in `groups` than the place's are outside the window."""
        at = places + np.array(offsets)[:, None]
        self.indices = at.clip(0, len(strings) - 1)
        self._inside = (at == self.indices) & (groups[self.indices] == groups[places])
        self._offsets = offsets
        self.forms = Forms(strings.take(self.indices.ravel()))

    def named(self, name: str, values: Array) -> dict[str, Array]:
        """An attribute for each offset: NAME_left1 for offset -1, NAME_right1 for 0, and so on."""
        table = np.where(self._inside, values.reshape(self._inside.shape), np.uint64(BOUNDARY))
        sides = (
            f"left{-offset}" if offset < 0 else f"right{offset + 1}" for offset in self._offsets
        )
        return {f"{name}_{side}": row for side, row in zip(sides, table, strict=True)}


def combined(*columns: Array) -> Array:
    """One hash for each row of some columns of integers."""
    total = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        total = (total + column.astype(np.uint64) + np.uint64(1)) * _MULTIPLIER
    return total


def at_item(*templates: str) -> tuple[str, ...]:
    """Templates whose attributes are all those of the item itself: "a b" is "a[0] b[0]"."""
    return tuple(" ".join(f"{name}[0]" for name in text.split()) for text in templates)


def doubtful_kinds(kinds: Array, wrong: Array, least_rate: float) -> Array:
    """The kinds of place where the rules are often wrong. Only those need a classifier."""
    names, errors = np.unique(kinds[wrong], return_counts=True)
    names, errors = names[errors >= 3], errors[errors >= 3]
    totals = np.bincount(
        np.searchsorted(names, kinds[is_among(kinds, names)]), minlength=len(names)
    )
    return names[errors >= least_rate * totals]


def is_among(values: Array, ordered: Array) -> Array:
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    return ordered.take(np.searchsorted(ordered, values), mode="clip") == values
