"""The attributes of tokens that the tokeniser's labellers share."""

import unicodedata
from functools import cache, cached_property

import numpy as np

from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Positions
from tagger.core.strings import Spans, distinct
from tagger.features._spelling import hashes, prefix_ends, suffix_starts
from tagger.features.observations import BOUNDARY
from tagger.features.shapes import shapes, short_shapes

LONGEST_ENDING = 8  # characters
_DIGITS = str.maketrans("123456789“”„«»", '000000000"""""')


class Forms:
    """Some strings, with each attribute worked out once for each distinct string.

    Saved models depend on the values, so they must never change.
    """

    def __init__(self, strings: Spans, swaps: dict[int, int] | None = None) -> None:
        """`swaps` are for `str.translate`: the characters to read in place of others."""
        names, self.ids = distinct(strings)  # [string]: into `names`
        self.names = normalise([name.translate(swaps) for name in names] if swaps else names)

    @cached_property
    def _lower(self) -> Spans:
        lower = "\n".join(self.names).lower().translate(_DIGITS)  # no token holds a line break
        return Spans.of(lower.split("\n") if self.names else [])

    def lower(self) -> Array:
        """In lower case, with every digit as 0 and every double quote straight."""
        return hashes(self._lower)[self.ids]

    def prefix(self, length: int) -> Array:
        """A shorter string is its own prefix."""
        lower = self._lower
        ends = prefix_ends(lower, length)
        ends = np.where(ends == lower.starts, lower.ends, ends)
        return hashes(Spans(lower.data, lower.starts, ends))[self.ids]

    def suffix(self, length: int) -> Array:
        lower = self._lower
        return hashes(Spans(lower.data, suffix_starts(lower, length), lower.ends))[self.ids]

    @cached_property
    def _decomposed(self) -> Spans:
        endings = "\n".join([name[-LONGEST_ENDING:] for name in self.names])
        together = unicodedata.normalize("NFD", endings.lower())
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
        return np.fromiter(map(len, self.names), np.int64).clip(max=most)[self.ids]


class Window:
    """The strings around some places. Offset 0 is the string at the place itself."""

    def __init__(self, strings: Spans, places: Positions, groups: Array, offsets: range) -> None:
        """Strings with another number in `groups` than the place's are outside the window."""
        at = places + np.array(offsets)[:, None]
        self.indices = at.clip(0, len(strings) - 1)  # [offset, place]
        self._inside = (at == self.indices) & (groups[self.indices] == groups[places])
        self._offsets = offsets
        self.forms = Forms(strings.take(self.indices.ravel()))

    def named(self, name: str, values: Array) -> dict[str, Array]:
        """An attribute for each offset: NAME_left1 for offset -1, NAME_right1 for 0, and so on."""
        table = np.where(self._inside, values.reshape(self._inside.shape), np.uint64(BOUNDARY))
        return dict(zip(_side_names(name, self._offsets), table, strict=True))

    def spellings(self) -> dict[str, Array]:
        """The attributes `lower`, `shape`, and `suffix1` to `suffix3`, for each offset."""
        found = self.named("lower", self.forms.lower()) | self.named("shape", self.forms.shape())
        for length in 1, 2, 3:
            found |= self.named(f"suffix{length}", self.forms.suffix(length))
        return found

    def ids_at(self, offset: int) -> Array:
        """[place]: the string at this offset, as an index into `forms.names`."""
        return self.forms.ids.reshape(self.indices.shape)[self._offsets.index(offset)]


@cache
def _side_names(name: str, offsets: range) -> list[str]:
    return [f"{name}_left{-each}" if each < 0 else f"{name}_right{each + 1}" for each in offsets]


def at_item(*templates: str) -> tuple[str, ...]:
    """Templates whose attributes are all those of the item itself: "a b" is "a[0] b[0]"."""
    return tuple(" ".join(f"{name}[0]" for name in text.split()) for text in templates)


def look_up(values: Array, ids: Array) -> Array:
    """values[ids], with 0 for an id of -1."""
    return np.where(ids >= 0, values[ids], 0)
