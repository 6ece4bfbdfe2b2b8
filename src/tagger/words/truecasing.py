"""Truecasing: giving the words of a sentence in capitals their usual case."""

import numpy as np

from tagger.core.arrays import Growing, Ids, Positions, offsets_of, take_rows
from tagger.core.limits import SENTENCE_TOKENS
from tagger.core.strings import Spans
from tagger.core.strings._utf8 import cases
from tagger.words.dictionary import TagDictionary

LEAST_WORDS = 4  # fewer words in capitals may be only acronyms
_SAMPLE_BYTES = 100_000  # of the dictionary's words, which bounds the time


def is_in_capitals(dictionary: TagDictionary) -> bool:
    return dictionary.words.data[:_SAMPLE_BYTES].decode(errors="ignore").isupper()


class Truecaser:
    """Finds the sentences that have `LEAST_WORDS` words in capitals, and no small letter."""

    def __init__(self) -> None:
        self._points = Growing(np.zeros(0, np.int32))

    def add_words(self, words: list[str]) -> None:
        # A word in capitals gets 1 point. A small letter makes its sentence's sum negative.
        _, capital, small = cases(words).T
        self._points.extend(np.where(small, -SENTENCE_TOKENS, capital))

    def tokens(self, types: Ids, offsets: Positions) -> Positions:
        """The positions of the words in capitals in such sentences."""
        # Nearly every sentence is ruled out by a small letter in its first or second word.
        long = np.flatnonzero(np.diff(offsets) >= LEAST_WORDS)
        first, second = (self._points.array[types[offsets[long] + k]] for k in (0, 1))
        tokens, offsets = take_rows(offsets, long[(first >= 0) & (second >= 0)])
        points = self._points.array[types[tokens]]
        in_capitals = np.diff(offsets_of(points)[offsets]) >= LEAST_WORDS
        return tokens[np.repeat(in_capitals, np.diff(offsets)) & (points > 0)]


def usual_forms(words: list[str], dictionary: TagDictionary) -> Spans:
    """Each word in the case that it most often had; an unknown one in lower case."""
    forms = [*map(str.lower, words), *map(str.capitalize, words), *words]
    counts = np.append(dictionary.total, 0)[dictionary.find(forms)].reshape(3, -1)
    return Spans.of(forms).take(counts.argmax(axis=0) * len(words) + np.arange(len(words)))
