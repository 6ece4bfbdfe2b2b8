"""Reading a sentence that is written in capitals as if it had its usual case."""

import numpy as np

from tagger.arrays import Growing, Ids, Positions, offsets_of, take_rows
from tagger.limits import SENTENCE_TOKENS
from tagger.models.dictionary import TagDictionary
from tagger.strings import Spans
from tagger.strings._utf8 import cases

SHOUTED = 4  # so many words in capitals, and none with a small letter, are not just acronyms


def is_in_capitals(dictionary: TagDictionary) -> bool:
    return dictionary.words.data[:100_000].decode(errors="ignore").isupper()


class Shouting:
    """Finds such sentences among word types that it has been shown."""

    def __init__(self) -> None:
        self._loudness = Growing(np.zeros(0, np.int32))

    def add_words(self, words: list[str]) -> None:
        # Summed over a sentence, this counts the words in capitals, if none has a small letter.
        _, capital, small = cases(words).T
        self._loudness.extend(np.where(small, -SENTENCE_TOKENS, capital))

    def tokens(self, types: Ids, offsets: Positions) -> Positions:
        """The words in capitals of those sentences."""
        # Nearly every sentence is ruled out by a small letter in its first or second word.
        long = np.flatnonzero(np.diff(offsets) >= SHOUTED)
        first, second = (self._loudness.array[types[offsets[long] + k]] for k in (0, 1))
        tokens, offsets = take_rows(offsets, long[(first >= 0) & (second >= 0)])
        loudness = self._loudness.array[types[tokens]]
        shouted = np.diff(offsets_of(loudness)[offsets]) >= SHOUTED
        return tokens[np.repeat(shouted, np.diff(offsets)) & (loudness > 0)]


def usual_forms(words: list[str], dictionary: TagDictionary) -> Spans:
    """Each word in the case that it most often had; an unknown one in lower case."""
    forms = [*map(str.lower, words), *map(str.capitalize, words), *words]
    counts = np.append(dictionary.total, 0)[dictionary.find(forms)].reshape(3, -1)
    return Spans.of(forms).take(counts.argmax(axis=0) * len(words) + np.arange(len(words)))
