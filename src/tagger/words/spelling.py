"""Spelling the marks of a text as a corpus spells them."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tagger.characters.folding import normalise as normalise
from tagger.core.arrays import Mask, Positions
from tagger.core.batch import Batch
from tagger.words import english

_SPACE, _OPENING, _CLOSING = 1, 2, 3
# Some keyboards make it easier to type an accent than an apostrophe: don´t, it`s.
ACCENT_AS_APOSTROPHE = re.compile(rf"(?<=\w)´|´(?=\w)|(?:(?<=\w)|^)`(?={english.CLITIC_LETTERS})")


class Spelling(NamedTuple):
    """How a corpus spells quotes, brackets, dashes and ellipses."""

    marks: Mapping[str, str]  # from a mark as typed to the mark in the corpus
    directional_quotes: bool  # opening and closing double quotes are spelt differently
    underscores: bool = False  # the syllables of a word are joined by _ and not by a space

    @property
    def directional_single_quotes(self) -> bool:
        """Whether the corpus opens with ‘. Its ' is then only a closing quote or an apostrophe."""
        return self.directional_quotes and "‘" not in self.marks

    def of(self, words: list[str]) -> list[str]:
        """The words as a model looks them up."""
        normal, together = normalise(words), "".join(words)
        if "´" in together or "`" in together:
            normal = [
                ACCENT_AS_APOSTROPHE.sub("'", word) if "´" in word or "`" in word else word
                for word in normal
            ]
        if self.underscores:
            normal = [word.replace(" ", "_") for word in normal]
        return list(map(self.marks.get, normal, normal))


def shared_length(one: str, other: str) -> int:
    """How many characters the two begin with in common."""
    for at, (a, b) in enumerate(zip(one, other, strict=False)):
        if a != b:
            return at
    return min(len(one), len(other))


def opening_quotes(batch: Batch, quotes: Positions, are_single: bool = False) -> Mask:
    """Which of these straight quotes, given as ascending token indices, open a quotation.

    In running text, a quote opens if it touches only the next word. It closes if it touches only
    the word before. Any other quote does the opposite of the one before it in its sentence.
    The first opens, unless it ends the sentence. A single quote may be an apostrophe, so inside a
    sentence it opens only if another follows.
    """
    sentences = np.searchsorted(batch.offsets, quotes, side="right") - 1
    first = quotes == batch.offsets[sentences]
    last = quotes == batch.offsets[sentences + 1] - 1
    leads = np.diff(sentences, prepend=-1) != 0
    may_open = np.diff(sentences, append=-1) == 0 if are_single else ~last
    opens, settled = first | may_open, leads
    if batch.running_text:
        before, after = _neighbours(batch, quotes, first, last)
        free_before = (before == _SPACE) | (before == _OPENING)
        free_after = (after == _SPACE) | (after == _CLOSING)
        leans = free_before != free_after
        opens, settled = np.where(leans, free_before, opens), leads | leans

    order = np.arange(len(quotes))
    anchor = np.maximum.accumulate(np.where(settled, order, 0))
    alternated: Mask = opens[anchor] ^ ((order - anchor) % 2 == 1)
    return alternated


def _neighbours(
    batch: Batch, quotes: Positions, first: Mask, last: Mask
) -> tuple[Positions, Positions]:
    """What touches each quote on either side, within its sentence; 0 for a word."""
    words = batch.places()
    kinds = np.zeros(256, np.int64)
    kinds[list(b"([{")] = _OPENING
    kinds[list(b")]},;:.?!")] = _CLOSING
    data = np.frombuffer(words.data, np.uint8)
    starts, ends = words.starts[quotes], words.ends[quotes]
    gap_before = first | (words.ends.take(quotes - 1, mode="clip") != starts)
    gap_after = last | (words.starts.take(quotes + 1, mode="clip") != ends)
    return (
        np.where(gap_before, _SPACE, kinds[data.take(starts - 1, mode="clip")]),
        np.where(gap_after, _SPACE, kinds[data.take(ends, mode="clip")]),
    )
