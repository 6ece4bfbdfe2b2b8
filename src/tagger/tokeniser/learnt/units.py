"""Finding words by tagging the units of a sequence (Xue 2003): what the two parts that do so share.

The segmenter tags the characters or syllables of a sentence, and the splitter those of a token.
Both tell a CRF which units are near, and which words of the corpus begin and end at each unit.
"""

import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tagger.algorithms.labeller import codes
from tagger.core.arrays import Array, Mask, Positions, rows_of
from tagger.core.strings import Spans
from tagger.features._spelling import hashes
from tagger.features.shapes import shapes, short_shapes
from tagger.features.templates import TRANSITIONS
from tagger.modelfile.archive import Archive, require
from tagger.tokeniser.learnt._known_words import KnownWords, prefix_keys
from tagger.tokeniser.learnt.attributes import Forms

TEMPLATES = (
    *TRANSITIONS,
    *(f"unit[{offset}]" for offset in range(-2, 3)),
    *(f"unit[{offset}] unit[{offset + 1}]" for offset in range(-2, 2)),
    "unit[-1] unit[1]",
    "unit[-1] unit[0] unit[1]",
    "shape[-1] shape[0] shape[1]",
    "begins[0] ends[0] inside[0]",
    "ends[-1] begins[0] inside[0]",
    "ends[0] begins[1] inside[1]",
    "begins[0] unit[0]",
    "ends[0] unit[0]",
    "begins[1] unit[0]",
    "ends[-1] unit[0]",
)
FOLDS = 10  # at most 16, since `KnownWords` has a bit for each
MOST_CLASSES = 255  # of words; each takes a byte
_ALL_FOLDS = (1 << FOLDS) - 1


class Units:
    """Some sequences of units."""

    def __init__(
        self, units: Spans, offsets: Positions, swaps: dict[int, int] | None = None
    ) -> None:
        self.offsets = offsets
        self.forms = forms = Forms(units, swaps)
        self.names = forms.lower()
        self.sequences = rows_of(offsets)
        self.places = np.arange(len(units)) - offsets[self.sequences]  # each in its sequence

    def attributes(self, matches: Array) -> dict[str, Array]:
        """`matches` are from `KnownWords.matches`."""
        # A character's shape is the start of its name in Unicode, such as HIRAGANA LETTER.
        names = self.forms.names
        kinds = [
            " ".join(unicodedata.name(name[0], "").split()[:2]) if shape == "o" else shape
            for name, shape in zip(names, short_shapes(shapes(names)).strings(), strict=True)
        ]
        begins, ends, inside, *_ = matches
        return {
            "unit": self.names,
            "shape": hashes(Spans.of(kinds))[self.forms.ids],
            "begins": codes(begins),
            "ends": codes(ends),
            "inside": codes(inside),
        }


@dataclass(frozen=True, eq=False, repr=False)
class CorpusWords:
    """The words of a corpus, as hashes of their units."""

    keys: Array  # [key]: those of the words and of their prefixes, in order
    classes: Array  # [key]: from 1 for a word, such as its tag; 0 for a mere prefix

    @classmethod
    def count(
        cls, units: Units, begins: Mask, classes: Array, folds: Array, longest: int
    ) -> tuple[Self, Array]:
        """The words, and their `matches` in these same units.

        `begins` is by [unit], `classes` by [word] and `folds` by [sequence]. Each fold is matched
        only with the words of the others, so that rare words look as they will in a new text.
        """
        bounds = np.append(np.flatnonzero(begins), len(begins))
        keys, key_ids = np.unique(prefix_keys(units.names, bounds), return_inverse=True)
        last, bits = bounds[1:] - 1, (1 << folds).astype(np.uint16)
        held_by, class_of = np.zeros(len(keys), np.uint16), np.zeros(len(keys), np.uint8)
        np.bitwise_or.at(held_by, key_ids[last], bits[units.sequences[last]])
        class_of[key_ids[last]] = classes
        table = KnownWords(keys, held_by, class_of)
        matches = table.matches(units.names, units.offsets, _ALL_FOLDS - bits, longest)
        return cls(keys, class_of), matches

    @cached_property
    def _table(self) -> KnownWords:
        return KnownWords(self.keys, (self.classes > 0).astype(np.uint16), self.classes)

    def matches(self, units: Units, longest: int) -> Array:
        """See `KnownWords.matches`."""
        usable = np.ones(len(units.offsets) - 1, np.uint16)
        matches: Array = self._table.matches(units.names, units.offsets, usable, longest)
        return matches

    def arrays(self) -> dict[str, Any]:
        return {"word_keys": self.keys, "is_word": self.classes}

    @classmethod
    def read(cls, archive: Archive) -> Self:
        keys = archive.array("word_keys", np.uint32, None, (0, 2**32 - 1))
        require((keys[1:] > keys[:-1]).all(), "its words are out of order")
        return cls(keys, archive.array("is_word", np.uint8, len(keys), (0, MOST_CLASSES)))
