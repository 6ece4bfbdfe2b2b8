"""Word segmentation as tagging (Xue 2003).

A unit is a character of a script without spaces, or any other token that the rules found, such
as a syllable of Vietnamese or a number. A CRF labels each unit as the Beginning, Middle or End
of a word, or as a Single one. The units themselves are never cut.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.characters.folding import normalise
from tagger.characters.scripts import UNSPACED_SCRIPTS
from tagger.core.arrays import Array, Mask, Positions, offsets_of
from tagger.core.strings.rows import matching
from tagger.lattice.constraints import Constraints
from tagger.modelfile.archive import Archive, number, require
from tagger.tokeniser.cut import LINE, SENTENCE, SYMBOL, TOKENISED, UNIT, WHOLE, Cut
from tagger.tokeniser.learnt import units
from tagger.tokeniser.learnt.units import FOLDS, CorpusWords, Units
from tagger.tokeniser.rules.text import TextRules
from tagger.tokeniser.sample import Gold

LABELS = ("middle", "end", "beginning", "single")
END, BEGINNING, SINGLE = 1, 2, 3  # as bits: SINGLE is BEGINNING | END
TEMPLATES = (
    *units.TEMPLATES,
    *("joins[0] joins[1]", "repeats[0] repeats[1] repeats[2]"),
    *("shape[-1] shape[0]", "shape[0] shape[1]", "sort[-1] sort[0]", "sort[0] sort[1]"),
    *("unit[-1] sort[0]", "unit[0] sort[1]"),
)
# Words that hold spaces may change their endings, as Lithuanian "tam tikras" does.
PREFIX_TEMPLATES = (
    *("unit[-1] prefix[0]", "prefix[0] unit[1]"),
    *("prefix[-1] prefix[0]", "prefix[0] prefix[1]"),
)
# A corpus that joins fewer units has too few examples for the usual learning rate. The higher one
# gains Lithuanian words 0.2, and would cost Vietnamese 0.4.
FEW_JOINS, BOLDNESS = 1000, 4.5
_PREFIX = 3  # characters. Saved models depend on it
LONGEST_WORD = 12  # units; a longer one is not looked for. Saved models depend on it
# Spaces inside words. Twice the share leaves out Lithuanian, and costs its words 0.9.
LEAST_JOINS, LEAST_JOINS_PER_UNIT = 10, 0.005
LEAST_STOPS_IN_WORDS = 3  # fewer may be mistakes in the corpus
# A line is segmented already if it has this many spaces between its characters, and they are this
# share of the word ends that such a line would have in the corpus.
LEAST_SPACES, LEAST_SPACED_SHARE = 2, 0.6
LONGEST_SEQUENCE = 2000  # units; it bounds the size of the lattice
_UNITS_AT_ONCE = 200_000  # it bounds the memory that the attributes take
# The labels allowed to a unit that must begin a word (row 0), end one (row 1), or both.
_ALLOWED = offsets_of([2, 2, 1]), np.array([BEGINNING, SINGLE, END, SINGLE, SINGLE], np.int32)


@dataclass(frozen=True, eq=False)
class Segmenter:
    labeller: Labeller
    words: CorpusWords
    scripts: tuple[str, ...]
    joins_syllables: bool  # a word may hold spaces
    joins_stops: bool  # a word may hold a stop, as Thai พ.ศ. does
    boundary_rate: float  # the share of gaps between characters at which a word ends

    @staticmethod
    def is_needed(cut: Cut, gold: Gold) -> bool:
        return bool(gold.scripts) or _has_spaces_in_words(cut, gold)

    @classmethod
    def learn(cls, cut: Cut, gold: Gold, rules: TextRules) -> Self:
        begins = gold.begins_token(cut.tokens.starts)
        joins_syllables = _has_spaces_in_words(cut, gold)
        joins_stops = bool((_after_close_stop(cut) & ~begins).sum() >= LEAST_STOPS_IN_WORDS)
        offsets = _sequences(cut, joins_stops)
        joins = _may_join(cut, offsets, joins_syllables, rules)
        begins |= ~joins
        sequences = Units(cut.tokens, offsets)
        folds = np.arange(len(offsets) - 1) * FOLDS // (len(offsets) - 1)
        words, matches = CorpusWords.count(sequences, begins, np.ones(1), folds, LONGEST_WORD)

        labels = (BEGINNING * begins + END * np.append(begins[1:], True)).astype(np.int32)
        attributes = _attributes(sequences, matches, joins)
        is_rare = not gold.scripts and np.count_nonzero(~begins) < FEW_JOINS
        templates, boldness = (
            (TEMPLATES + PREFIX_TEMPLATES, BOLDNESS) if is_rare else (TEMPLATES, 1)
        )
        labeller = Labeller.train(templates, LABELS, attributes, labels, offsets, boldness=boldness)
        between = _between_characters(cut)
        rate = round(float(begins[between].mean()), 3) if between.any() else 1.0
        return cls(labeller, words, gold.scripts, joins_syllables, joins_stops, rate)

    def apply(self, cut: Cut, rules: TextRules) -> Cut:
        offsets = _sequences(cut, self.joins_stops)
        joins = _may_join(cut, offsets, self.joins_syllables, rules)
        begins = ~joins
        parts = np.flatnonzero(np.diff(offsets // _UNITS_AT_ONCE, prepend=-1))
        for first, last in pairwise(np.union1d(parts, len(offsets) - 1).tolist()):
            own = slice(offsets[first], offsets[last])
            own_offsets = offsets[first : last + 1] - offsets[first]
            sequences = Units(cut.tokens.take(own), own_offsets, rules.corpus_widths)
            begins[own] = self._word_starts(sequences, joins[own])
        flags = cut.flags.copy()
        if self.scripts:
            is_segmented = self._on_segmented_line(cut, cut.spaces() > 0)
            begins &= ~(joins & is_segmented & _between_characters(cut))
            flags[self._on_segmented_line(cut, ~cut.touches())] |= TOKENISED
        if self.joins_stops:  # the stop of an abbreviation ends no sentence
            flags[np.roll(~begins, 1) & ~cut.has(LINE)] &= ~np.uint8(SENTENCE)
        return Cut(cut.tokens, flags).joined(begins)

    def _word_starts(self, sequences: Units, joins: Mask) -> Mask:
        attributes = _attributes(sequences, self.words.matches(sequences, LONGEST_WORD), joins)
        must_begin, must_end = ~joins, ~np.append(joins[1:], False)
        rows = must_begin + 2 * must_end - 1  # of `_ALLOWED`, or -1 for any label
        constraints = Constraints(rows.astype(np.int32), *_ALLOWED)
        return self.labeller.label(attributes, sequences.offsets, constraints) & BEGINNING != 0

    def _on_segmented_line(self, cut: Cut, is_spaced: Mask) -> Mask:
        """For each unit: if its line is segmented already, with a space at most word ends."""
        between = _between_characters(cut) & ~cut.has(LINE)
        lines = cut.offsets(LINE)
        gaps, spaces = (np.diff(offsets_of(each)[lines]) for each in (between, between & is_spaced))
        least = np.maximum(LEAST_SPACES, LEAST_SPACED_SHARE * self.boundary_rate * gaps)
        return np.repeat(spaces >= least, np.diff(lines))

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.labeller.saved()
        keys |= {
            "scripts": self.scripts,
            "joins_syllables": self.joins_syllables,
            "joins_stops": self.joins_stops,
            "boundary_rate": self.boundary_rate,
        }
        return keys, arrays | self.words.arrays()

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        require(set(keys["scripts"]) <= UNSPACED_SCRIPTS.keys(), "it names an unknown script")
        return cls(
            Labeller.load(keys, archive, LABELS, TEMPLATES + PREFIX_TEMPLATES),
            CorpusWords.read(archive),
            tuple(keys["scripts"]),
            keys["joins_syllables"],
            keys["joins_stops"],
            number(keys, "boundary_rate", 0, 1),
        )


def _has_spaces_in_words(cut: Cut, gold: Gold) -> bool:
    inside = ~gold.begins_token(cut.tokens.starts) & (cut.spaces() == 1)
    return bool(np.count_nonzero(inside) >= max(LEAST_JOINS, LEAST_JOINS_PER_UNIT * len(inside)))


def _between_characters(cut: Cut) -> Mask:
    """[unit]: both it and the unit before are characters of a script without spaces."""
    return cut.has(UNIT) & np.roll(cut.has(UNIT), 1)


def _after_close_stop(cut: Cut) -> Mask:
    """[unit]: the rules begin a sentence here, after a full stop with no space."""
    before = np.frombuffer(cut.tokens.data, np.uint8)[cut.tokens.starts - 1]
    is_after: Mask = (cut.flags & (SENTENCE | LINE) == SENTENCE) & (before == ord("."))
    return is_after


def _sequences(cut: Cut, joins_stops: bool) -> Positions:
    """The offsets of the sentences that the rules found, with very long ones cut up."""
    begins = cut.has(SENTENCE) & ~_after_close_stop(cut) if joins_stops else cut.has(SENTENCE)
    sentences = np.append(np.flatnonzero(begins), len(begins))
    long = np.flatnonzero(np.diff(sentences) > LONGEST_SEQUENCE)
    inside = [np.arange(sentences[i], sentences[i + 1], LONGEST_SEQUENCE) for i in long.tolist()]
    return np.unique(np.concatenate([sentences, *inside]))


def _may_join(cut: Cut, sequences: Positions, joins_syllables: bool, rules: TextRules) -> Mask:
    """Which units may be part of the same word as the unit before."""
    spaces, is_unit, whole = cut.spaces(), cut.has(UNIT), cut.has(WHOLE | SYMBOL)
    others = np.flatnonzero(~is_unit)
    whole[others] |= matching(cut.tokens.take(others), lambda unit: _is_new_mark(unit[0], rules))
    joins = (spaces == 0) & (is_unit | np.roll(is_unit, 1))
    if joins_syllables:
        before = np.frombuffer(cut.tokens.data, np.uint8)[cut.tokens.starts - 1]
        joins |= (spaces == 1) & (before == ord(" "))
    joins &= ~(whole | np.roll(whole, 1))
    joins[sequences[:-1]] = False
    return joins


def _is_new_mark(character: str, rules: TextRules) -> bool:
    """Whether it is a mark that the corpus lacks, in any width."""
    if character.isalnum():
        return False
    return not rules.knows(normalise([character.translate(rules.corpus_widths)])[0])


def _attributes(sequences: Units, matches: Array, joins: Mask) -> Attributes:
    names, places = sequences.names, sequences.places
    one_back, two_back = ((names == np.roll(names, n)) & (places >= n) for n in (1, 2))
    # Numbers have many shapes. As one sort, they show that few words hold both letters and digits.
    sorts = np.array([name[0].isalpha() + 2 * name[0].isdigit() for name in sequences.forms.names])
    return {
        **sequences.attributes(matches),
        "sort": codes(sorts[sequences.forms.ids]),
        "joins": codes(joins),
        "repeats": codes(one_back + 2 * two_back),
        "prefix": sequences.forms.prefix(_PREFIX),
    }
