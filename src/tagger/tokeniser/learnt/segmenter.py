"""Word segmentation as tagging (Xue 2003).

A unit is a character of a script without spaces, or any other token that the rules found, such
as a syllable of Vietnamese or a number. A CRF labels each unit as the Beginning, Middle or End
of a word, or as a Single one. The units themselves are never cut.
"""

import unicodedata
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.characters.scripts import UNSPACED_SCRIPTS
from tagger.core.arrays import Array, Mask, Positions, offsets_of, rows_of
from tagger.core.strings import Spans
from tagger.features._spelling import hashes
from tagger.features.shapes import shapes, short_shapes
from tagger.features.templates import TRANSITIONS
from tagger.lattice.constraints import Constraints
from tagger.modelfile.archive import Archive, number, require
from tagger.tokeniser.cut import LINE, SENTENCE, UNIT, WHOLE, Cut
from tagger.tokeniser.learnt._known_words import KnownWords, prefix_keys
from tagger.tokeniser.learnt.attributes import Forms
from tagger.tokeniser.sample import Gold

LABELS = ("middle", "end", "beginning", "single")
END, BEGINNING, SINGLE = 1, 2, 3  # as bits: SINGLE is BEGINNING | END
TEMPLATES = (
    *TRANSITIONS,
    *(f"unit[{offset}]" for offset in range(-2, 3)),
    *(f"unit[{offset}] unit[{offset + 1}]" for offset in range(-2, 2)),
    "unit[-1] unit[1]",
    "unit[-1] unit[0] unit[1]",
    "shape[-1] shape[0] shape[1]",
    "joins[0] joins[1]",
    "begins[0] ends[0] inside[0]",
    "ends[-1] begins[0] inside[0]",
    "ends[0] begins[1] inside[1]",
    "begins[0] unit[0]",
    "ends[0] unit[0]",
    "begins[1] unit[0]",
    "ends[-1] unit[0]",
    "repeats[0] repeats[1] repeats[2]",
)
FOLDS = 10  # at most 16, since `KnownWords` has a bit for each
# Spaces inside words. Twice the share leaves out Lithuanian, and costs its words 0.9.
LEAST_JOINS, LEAST_JOINS_PER_UNIT = 10, 0.005
# A line is segmented already if it has this many spaces between its characters, and they are this
# share of the word ends that such a line would have in the corpus.
LEAST_SPACES, LEAST_SPACED_SHARE = 2, 0.6
LONGEST_SEQUENCE = 2000  # units; it bounds the size of the lattice
_UNITS_AT_ONCE = 200_000  # it bounds the memory that the attributes take
_ALL_FOLDS = (1 << FOLDS) - 1
# The labels allowed to a unit that must begin a word (row 0), end one (row 1), or both.
_ALLOWED = offsets_of([2, 2, 1]), np.array([BEGINNING, SINGLE, END, SINGLE, SINGLE], np.int32)


@dataclass(frozen=True, eq=False)
class Segmenter:
    labeller: Labeller
    word_keys: Array  # [key]: those of the corpus's words and of their prefixes, in order
    is_word: Array  # [key]: it is a whole word, and not only a prefix
    scripts: tuple[str, ...]
    joins_syllables: bool  # a word may hold spaces
    boundary_rate: float  # the share of gaps between characters at which a word ends

    @cached_property
    def _known_words(self) -> KnownWords:
        return KnownWords(self.word_keys, self.is_word.astype(np.uint16))

    @staticmethod
    def is_needed(cut: Cut, gold: Gold) -> bool:
        return bool(gold.scripts) or _has_spaces_in_words(cut, gold)

    @classmethod
    def learn(cls, cut: Cut, gold: Gold) -> Self:
        begins = gold.begins_token(cut.tokens.starts)
        joins_syllables = _has_spaces_in_words(cut, gold)
        offsets = _sequences(cut)
        joins = _may_join(cut, offsets, joins_syllables)
        begins |= ~joins
        units = _Units(cut.tokens, joins, offsets)

        # Jackknifing: each fold sees only the words of the others, so rare words look unknown.
        folds = 1 << (np.arange(len(offsets) - 1) * FOLDS // (len(offsets) - 1))
        ends = np.append(begins[1:], True)
        keys = prefix_keys(units.names, np.append(np.flatnonzero(begins), len(begins)))
        keys, key_ids = np.unique(keys, return_inverse=True)
        held_by = np.zeros(len(keys), np.uint16)
        np.bitwise_or.at(held_by, key_ids[ends], folds[rows_of(offsets)][ends].astype(np.uint16))
        attributes = units.attributes(KnownWords(keys, held_by), _ALL_FOLDS - folds)

        labels = (BEGINNING * begins + END * ends).astype(np.int32)
        labeller = Labeller.train(TEMPLATES, LABELS, attributes, labels, offsets)
        between = _between_characters(cut)
        rate = round(float(begins[between].mean()), 3) if between.any() else 1.0
        is_word = (held_by > 0).astype(np.uint8)
        return cls(labeller, keys, is_word, gold.scripts, joins_syllables, rate)

    def apply(self, cut: Cut) -> Cut:
        offsets = _sequences(cut)
        joins = _may_join(cut, offsets, self.joins_syllables)
        begins = ~joins
        parts = np.flatnonzero(np.diff(offsets // _UNITS_AT_ONCE, prepend=-1))
        for first, last in pairwise(np.union1d(parts, len(offsets) - 1).tolist()):
            own = slice(offsets[first], offsets[last])
            sequences = offsets[first : last + 1] - offsets[first]
            begins[own] = self._word_starts(_Units(cut.tokens.take(own), joins[own], sequences))
        if self.scripts:
            begins &= ~(joins & self._on_segmented_line(cut) & _between_characters(cut))
        return cut.joined(begins)

    def _word_starts(self, units: "_Units") -> Mask:
        attributes = units.attributes(self._known_words, np.ones(len(units.offsets) - 1))
        must_begin, must_end = ~units.joins, ~np.append(units.joins[1:], False)
        rows = must_begin + 2 * must_end - 1  # of `_ALLOWED`, or -1 for any label
        constraints = Constraints(rows.astype(np.int32), *_ALLOWED)
        return self.labeller.label(attributes, units.offsets, constraints) & BEGINNING != 0

    def _on_segmented_line(self, cut: Cut) -> Mask:
        """For each unit: if its line is segmented already, with a space at most word ends."""
        between = _between_characters(cut) & ~cut.has(LINE)
        lines = cut.offsets(LINE)
        gaps, spaces = (
            np.diff(offsets_of(each)[lines]) for each in (between, between & (cut.spaces() > 0))
        )
        least = np.maximum(LEAST_SPACES, LEAST_SPACED_SHARE * self.boundary_rate * gaps)
        return np.repeat(spaces >= least, np.diff(lines))

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.labeller.saved()
        keys |= {
            "scripts": self.scripts,
            "joins_syllables": self.joins_syllables,
            "boundary_rate": self.boundary_rate,
        }
        return keys, {**arrays, "word_keys": self.word_keys, "is_word": self.is_word}

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        require(set(keys["scripts"]) <= UNSPACED_SCRIPTS.keys(), "it names an unknown script")
        word_keys = archive.array("word_keys", np.uint32, None, (0, 2**32 - 1))
        require((word_keys[1:] > word_keys[:-1]).all(), "its words are out of order")
        return cls(
            Labeller.load(keys, archive, LABELS, TEMPLATES),
            word_keys,
            archive.array("is_word", np.uint8, len(word_keys), (0, 1)),
            tuple(keys["scripts"]),
            keys["joins_syllables"],
            number(keys, "boundary_rate", 0, 1),
        )


def _has_spaces_in_words(cut: Cut, gold: Gold) -> bool:
    inside = ~gold.begins_token(cut.tokens.starts) & (cut.spaces() == 1)
    return bool(np.count_nonzero(inside) >= max(LEAST_JOINS, LEAST_JOINS_PER_UNIT * len(inside)))


def _between_characters(cut: Cut) -> Mask:
    """[unit]: both it and the unit before are characters of a script without spaces."""
    return cut.has(UNIT) & np.roll(cut.has(UNIT), 1)


def _sequences(cut: Cut) -> Positions:
    """The offsets of the sentences that the rules found, with very long ones cut up."""
    sentences = cut.offsets(SENTENCE)
    long = np.flatnonzero(np.diff(sentences) > LONGEST_SEQUENCE)
    inside = [np.arange(sentences[i], sentences[i + 1], LONGEST_SEQUENCE) for i in long.tolist()]
    return np.unique(np.concatenate([sentences, *inside]))


def _may_join(cut: Cut, sequences: Positions, joins_syllables: bool) -> Mask:
    """Which units may be part of the same word as the unit before."""
    spaces, is_unit, whole = cut.spaces(), cut.has(UNIT), cut.has(WHOLE)
    joins = (spaces == 0) & (is_unit | np.roll(is_unit, 1))
    if joins_syllables:
        before = np.frombuffer(cut.tokens.data, np.uint8)[cut.tokens.starts - 1]
        joins |= (spaces == 1) & (before == ord(" "))
    joins &= ~(whole | np.roll(whole, 1))
    joins[sequences[:-1]] = False
    return joins


class _Units:
    """Some sequences of units, and their attributes."""

    def __init__(self, units: Spans, joins: Mask, offsets: Positions) -> None:
        self.joins, self.offsets = joins, offsets
        forms = Forms(units)
        self.names = forms.lower()
        # A character's shape is the start of its name in Unicode, such as HIRAGANA LETTER.
        short = short_shapes(shapes(forms.names)).strings()
        kinds = [
            " ".join(unicodedata.name(name[0], "").split()[:2]) if shape == "o" else shape
            for name, shape in zip(forms.names, short, strict=True)
        ]
        self._shapes = hashes(Spans.of(kinds))[forms.ids]

    def attributes(self, known_words: KnownWords, usable_folds: Array) -> Attributes:
        names = self.names
        begins, ends, inside = known_words.matches(
            names, self.offsets, usable_folds.astype(np.uint16)
        )
        place = np.arange(len(names)) - self.offsets[rows_of(self.offsets)]
        one_back, two_back = ((names == np.roll(names, n)) & (place >= n) for n in (1, 2))
        return {
            "unit": names,
            "shape": self._shapes,
            "joins": codes(self.joins),
            "begins": codes(begins),
            "ends": codes(ends),
            "inside": codes(inside),
            "repeats": codes(one_back + 2 * two_back),
        }
