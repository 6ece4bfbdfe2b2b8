"""Learning where a corpus ends its sentences.

The rules propose an answer at each gap between two tokens. At the kinds of gap where they are
often wrong in the corpus, a classifier decides again. Those include plain spaces, if the corpus
has sentences with no final stop.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.core.arrays import Array, Mask, Positions
from tagger.modelfile.archive import Archive, require
from tagger.tokeniser.cut import LINE, SENTENCE, TOKENISED, Cut
from tagger.tokeniser.learnt.attributes import (
    Forms,
    Window,
    at_item,
    combined,
    doubtful_kinds,
    is_among,
)
from tagger.tokeniser.sample import Gold
from tagger.words.dictionary import TagDictionary

LABELS = ("go on", "end")
TEMPLATES = at_item(
    *("kind", "rule", "kind lower_left1", "kind lower_right1", "rule lower_left1"),
    *(
        "rule lower_right1 shape_right1",
        "rule lower_left2 lower_left1",
        "rule lower_left1 lower_right1",
    ),
    *("rule lower_right1 lower_right2", "kind lower_right2", "kind lower_left2"),
    *("kind suffix1_left1", "kind suffix2_left1", "kind suffix3_left1", "kind suffix1_right1"),
    *("kind suffix2_left2", "kind suffix1_left2", "rule shape_left1 shape_right1"),
    *("kind shape_left2", "kind shape_right2", "kind shape_left1 shape_left2"),
    *("kind spacing", "kind quoted", "kind bracketed", "kind behind", "kind ahead"),
    *("kind first_class last_class", "kind starts_right1", "rule starts_right1 ends_left1"),
    *("kind ends_left1", "kind starts_right2", "kind quoted starts_right2"),
    *(
        "kind closes2",
        "kind closes3",
        "kind closes5",
        "kind closes8",
        "kind closes3 closes5",
        "kind closes3 starts_right1",
    ),
)
LEAST_ERROR_RATE = 0.01  # at one kind of gap
LEAST_ERRORS = 20, 0.005  # in all: a count, and a share of the sentences
LEAST_SENTENCES = 500
_ENDINGS = (2, 3, 5, 8)  # lengths, with accents and the letters of a syllable counted apart
_DISTANCES = np.array([1, 2, 3, 4, 6, 9, 14, 24])
_WORD_CLASSES = np.array([ord(letter) for letter in "aA0U"])


class Closers(NamedTuple):
    """How often a word with each ending is the last of its sentence, apart from marks.

    Sentences that have a final stop so teach where those that lack one end.
    """

    endings: Array  # their hashes, in order
    last: Array
    total: Array

    @classmethod
    def of(cls, cut: Cut, is_last: Mask) -> "Closers":
        forms = Forms(cut.tokens)
        keys = np.concatenate([forms.endings_of_types(length) for length in _ENDINGS])
        endings, ids = np.unique(keys, return_inverse=True)
        last, total = (
            np.bincount(ids, np.tile(np.bincount(forms.ids, each), len(_ENDINGS))).astype(np.int64)
            for each in (is_last, None)
        )
        return cls(endings, last, total)

    def grades(self, endings: Array, own: Mask | None) -> Array:
        """In training, `own` says if the word itself is last, and that word is left out."""
        rows = np.searchsorted(self.endings, endings).clip(0, len(self.endings) - 1)
        found = self.endings[rows] == endings
        last, total = self.last[rows] * found, self.total[rows] * found
        if own is not None:
            last, total = last - own, total - 1
        share = np.searchsorted([0.01, 0.1, 0.3, 0.6, 0.85], last / np.maximum(total, 1))
        return codes(np.where(total > 0, 1 + share + 6 * (total > 2), 0))


class _Gaps(NamedTuple):
    cut: Cut
    classes: Array  # [token]: that of its first atom
    places: Positions  # [gap]: the token after it
    kinds: Array  # [gap]

    @classmethod
    def of(cls, cut: Cut, scanner: Any, knows_spacing: bool) -> "_Gaps":
        _, atom_classes, offsets = scanner.atoms(cut.tokens)
        first, last = atom_classes[offsets[:-1]], atom_classes[offsets[1:] - 1]
        touches = cut.gaps() == 0
        if knows_spacing:  # such a corpus says nothing of text that is tokenised already
            places = np.flatnonzero(~cut.has(LINE | TOKENISED))
        else:  # such a corpus says nothing of marks that touch their words
            near = touches | np.roll(touches, 1) | np.roll(touches, -1)
            is_word = np.isin(first, _WORD_CLASSES)
            places = np.flatnonzero(~cut.has(LINE) & (~near | (is_word & np.roll(is_word, 1))))
        # The rules know more abbreviations than any corpus shows, so "2 tbsp. butter" goes on.
        kept_stop = (last == ord(".")) & (first != ord(".")) & ~np.roll(cut.has(SENTENCE), -1)
        places = places[~(kept_stop[places - 1] & (first[places] != ord("A")))]
        sides = first[places - 1], last[places - 1], first[places]
        kinds = combined(*sides, touches[places], cut.has(SENTENCE)[places])
        return cls(cut, first, places, kinds)

    def only(self, kinds: Array) -> "_Gaps":
        kept = is_among(self.kinds, kinds)
        return self._replace(places=self.places[kept], kinds=self.kinds[kept])

    def last_words(self, gold: Mask) -> Mask:
        """Which tokens are the last word of their sentence. `gold` says which begin one."""
        words = np.flatnonzero(np.isin(self.classes, _WORD_CLASSES))
        is_last = np.zeros(len(gold), np.bool_)
        is_last[words] = np.diff(np.cumsum(gold)[words], append=-1) != 0
        return is_last

    def attributes(
        self, dictionary: TagDictionary | None, closers: Closers, gold: Mask | None = None
    ) -> Attributes:
        cut, places, classes = self.cut, self.places, self.classes
        window = Window(cut.tokens, places, np.cumsum(cut.has(LINE)), range(-2, 2))
        touches = np.append(cut.gaps() == 0, False)

        # The stretch between the nearest ends that the rules found on either side.
        ends = cut.offsets(SENTENCE)
        begin = ends[np.searchsorted(ends, places) - 1]
        end = ends[np.searchsorted(ends, places, "right")]
        lines = cut.offsets(LINE)
        line = lines[np.searchsorted(lines, places) - 1]

        def count_since(start: Positions, marks: str) -> Array:
            found = np.flatnonzero(np.isin(classes, [ord(mark) for mark in marks]))
            return np.searchsorted(found, places) - np.searchsorted(found, start)

        starts, finishes = _habits(window, dictionary, gold, places)
        own = None if gold is None else self.last_words(gold)[places - 1]
        left = window.forms.ids.reshape(window.indices.shape)[1]
        closes = (closers.grades(window.forms.endings_of_types(n)[left], own) for n in _ENDINGS)
        return {
            **{f"closes{n}": grades for n, grades in zip(_ENDINGS, closes, strict=True)},
            "kind": self.kinds | np.uint64(1),
            "rule": codes(cut.has(SENTENCE)[places]),
            "spacing": codes(touches[places - 1] + 2 * touches[places + 1]),
            "quoted": codes(
                count_since(begin, '"“”«»「」') % 2
                + 2 * (count_since(np.maximum(line, begin), '"') > 0)
            ),
            "bracketed": codes(count_since(begin, "([（") > count_since(begin, ")]）")),
            "behind": codes(np.searchsorted(_DISTANCES, places - begin)),
            "ahead": codes(np.searchsorted(_DISTANCES, end - places)),
            "first_class": codes(classes[begin]),
            "last_class": codes(classes[end - 1]),
            **window.named("lower", window.forms.lower()),
            **window.named("shape", window.forms.shape()),
            **window.named("starts", starts),
            **window.named("ends", finishes),
            **{
                name: values
                for length in (1, 2, 3)
                for name, values in window.named(
                    f"suffix{length}", window.forms.suffix(length)
                ).items()
            },
        }


def _habits(
    window: Window, dictionary: TagDictionary | None, gold: Mask | None, places: Positions
) -> tuple[Array, Array]:
    """How often each word of the window begins a sentence in the corpus, and how often it ends one.

    In training, `gold` says which tokens begin a sentence, and each token's own count is left out.
    """
    shape = window.indices.shape
    if dictionary is None:
        return np.zeros(shape, np.uint64), np.zeros(shape, np.uint64)
    forms = window.forms
    ids = dictionary.find(forms.names)[forms.ids].reshape(shape)
    lower_ids = dictionary.find([name.lower() for name in forms.names])[forms.ids].reshape(shape)
    total, initial, final = (
        np.where(ids >= 0, counts[ids], 0)
        for counts in (dictionary.total, dictionary.initial, dictionary.final)
    )
    if gold is not None:
        total, initial = total - 1, initial - gold[window.indices]
        final = final - np.append(gold[1:], True)[window.indices]
    in_lower_case = np.where((lower_ids >= 0) & (lower_ids != ids), dictionary.total[lower_ids], 0)

    def grade(count: Array) -> Array:
        share = np.searchsorted([0.01, 0.1, 0.3, 0.7], count / np.maximum(total, 1))
        return np.where(total > 0, 1 + share + 5 * (total > 3), 0)

    lower_grade = np.searchsorted([0.5, 5], in_lower_case)
    return codes(3 * grade(initial) + lower_grade), codes(grade(final))


@dataclass(frozen=True, eq=False, repr=False)
class SentenceEnds:
    kinds: Array  # of the gaps that the labeller decides, in order
    labeller: Labeller
    closers: Closers
    knows_spacing: bool

    @classmethod
    def learn(cls, cut: Cut, gold: Gold, scanner: Any, dictionary: TagDictionary) -> Self | None:
        """None if the rules are good enough, or the corpus is too small."""
        sentences = len(gold.sentences) - 1
        if sentences < LEAST_SENTENCES:
            return None
        gaps, right = (
            _Gaps.of(cut, scanner, gold.knows_spacing),
            gold.begins_sentence(cut.tokens.starts),
        )
        wrong = (right != cut.has(SENTENCE))[gaps.places]
        kinds = doubtful_kinds(gaps.kinds, wrong, LEAST_ERROR_RATE)
        errors = np.count_nonzero(is_among(gaps.kinds[wrong], kinds))
        if errors < max(LEAST_ERRORS[0], LEAST_ERRORS[1] * sentences):
            return None
        gaps = gaps.only(kinds)
        closers = Closers.of(cut, gaps.last_words(right))
        attributes = gaps.attributes(dictionary, closers, right)
        labeller = Labeller.train(
            TEMPLATES, LABELS, attributes, right[gaps.places].astype(np.int32), epochs=3
        )
        return cls(kinds, labeller, closers, gold.knows_spacing)

    def apply(self, cut: Cut, scanner: Any, dictionary: TagDictionary | None) -> Cut:
        gaps = _Gaps.of(cut, scanner, self.knows_spacing).only(self.kinds)
        if not len(gaps.places):
            return cut
        ends = self.labeller.label(gaps.attributes(dictionary, self.closers)).astype(np.uint8)
        flags = cut.flags.copy()
        flags[gaps.places] = flags[gaps.places] & ~np.uint8(SENTENCE) | ends * np.uint8(SENTENCE)
        return Cut(cut.tokens, flags)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.labeller.saved()
        return {**keys, "knows_spacing": self.knows_spacing}, {
            **arrays,
            "kinds": self.kinds,
            "closers": dict(zip(("endings", "last", "total"), self.closers, strict=True)),
        }

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        labeller = Labeller.load(keys, archive, LABELS, TEMPLATES)
        endings = archive.array("closers/endings", np.uint64)
        require(len(endings), "it has no endings")
        last, total = (
            archive.array(f"closers/{name}", np.int64, len(endings), (0, 2**31))
            for name in ("last", "total")
        )
        return cls(
            archive.array("kinds", np.uint64),
            labeller,
            Closers(endings, last, total),
            keys["knows_spacing"],
        )
