"""Finding a corpus's own spelling of a word that is typed in another way."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tagger.characters.case import CasePairs, capitalise, greek_capitals, learn_case_pairs, lower
from tagger.characters.folding import fold, is_full_width, widened
from tagger.characters.graphemes import without_stray_points
from tagger.characters.punctuation import PAUSES, SENTENCE_STOPS
from tagger.characters.scripts import is_greek
from tagger.core.arrays import Ids, Mask
from tagger.words.dictionary import TagDictionary
from tagger.words.spelling import Spelling

# A character that fewer of the word types have is no part of the corpus's spelling. The rarest
# tone marks of Thai are in several times as many.
_RARE = 0.0005
_MARKS = frozenset((*SENTENCE_STOPS, *PAUSES))


class LookedUp(NamedTuple):
    words: list[str]  # as the model sees them
    ids: Ids  # [word]: its row in the dictionary, or -1
    variants: list[int]  # the words that were typed in another way than the corpus's


class Repertoire(NamedTuple):
    """The characters of a corpus's words."""

    seen: frozenset[str]
    usual: frozenset[str]  # those that are a part of its spelling

    @classmethod
    def of(cls, words: Sequence[str], word_types: int) -> "Repertoire":
        """`words` may be only some of the corpus's `word_types`."""
        counts = without_stray_points(Counter("".join(words)), words)
        usual = (each for each, count in counts.items() if count / word_types >= _RARE)
        return cls(frozenset(counts), frozenset(usual))


class Speller:
    """Spells words as a corpus does. Threads may share it.

    A word that the corpus has is never folded, so a corpus may tell variants apart.
    """

    def __init__(self, dictionary: TagDictionary, spelling: Spelling) -> None:
        self._dictionary, self.spelling = dictionary, spelling

    def look_up(self, typed: list[str]) -> LookedUp:
        words = self.spelling.of(typed)
        ids = self._dictionary.find(words)
        unknown = (ids < 0).nonzero()[0].tolist()
        doubtful = self._may_be_variants(words, unknown)
        found = {i: new for i in doubtful if (new := self._variant(words[i])) != words[i]}
        if found:
            variants = self.spelling.of(list(found.values()))
            ids[list(found)] = self._dictionary.find(variants)
            for index, variant in zip(found, variants, strict=True):
                words[index] = variant
        for index in unknown:
            if words[index] in _MARKS and ids[index] < 0 and self._stand_ins:
                words[index] = self._stand_ins[words[index]]
                found.pop(index, None)  # it is another mark, so it must not become the lemma
        return LookedUp(words, ids, list(found))

    @cached_property
    def _stand_ins(self) -> dict[str, str]:
        """A stop or a pause that the corpus lacks is tagged as its commonest one is."""
        if self._dictionary.lacks_punctuation:  # see `pipeline/punctuation.py`
            return {}
        stop = self._commonest(SENTENCE_STOPS) or self._commonest(PAUSES)
        pause = self._commonest(PAUSES) or stop
        return dict.fromkeys(PAUSES, pause) | dict.fromkeys(SENTENCE_STOPS, stop)

    def _commonest(self, words: Sequence[str]) -> str:
        """It is empty if the corpus has none of them."""
        counts = np.append(self._dictionary.total, 0)[self._dictionary.find(list(words))]
        return words[int(counts.argmax())] if counts.any() else ""

    def _may_be_variants(self, words: list[str], unknown: list[int]) -> list[int]:
        """Leave out the plain ASCII words that `_variant` would not change. That saves time."""
        if not unknown or self.case_pairs or self._has_wide_digits:
            return unknown
        return [i for i in unknown if not words[i].isascii() or words[i] in self._by_folded]

    def _variant(self, word: str) -> str:
        plain = word if word.isascii() else self._without_rare_marks(fold(word))
        if plain in self._by_folded:
            return self._by_folded[plain]
        if plain != word and (self._is_foreign(word) or self._dictionary.find([plain])[0] >= 0):
            word = plain
        if word.isupper() and len(word) > 1 and is_greek(word[0]):
            return self._by_greek_capitals.get(word, word)
        if self.case_pairs and (small := lower(word, self.case_pairs)) != word.lower():
            return self._commonest([capitalise(word, self.case_pairs), small]) or word
        return widened(word) if self._has_wide_digits and word[:1].isdigit() else word

    def _is_foreign(self, word: str) -> bool:
        """Whether it has a character that the corpus hardly uses. If not, it is spelt well."""
        return any(not each.isascii() and each not in self._characters.usual for each in word)

    def _without_rare_marks(self, word: str) -> str:
        """Such as vowel points or stress marks, on letters that the corpus writes without them."""
        if word.isalpha():
            return word
        kept, is_own_letter = [], False
        for character in word:
            if unicodedata.category(character) != "Mn":
                is_own_letter = character.isascii() or character in self._characters.seen
            elif is_own_letter and character not in self._characters.usual:
                continue
            kept.append(character)
        return "".join(kept)

    @cached_property
    def _is_unusual(self) -> Mask:
        """[word]: it is not plain ASCII. Only those are decoded, which keeps the start quick."""
        words = self._dictionary.words
        high = np.flatnonzero(np.frombuffer(words.data, np.uint8) >= 0x80)
        return np.searchsorted(high, words.starts) < np.searchsorted(high, words.ends)

    @cached_property
    def _unusual(self) -> list[str]:
        """The rarest first."""
        rows = np.flatnonzero(self._is_unusual)
        order = np.argsort(self._dictionary.total[rows], kind="stable")
        return self._dictionary.words.take(rows[order]).strings()

    @cached_property
    def _by_folded(self) -> dict[str, str]:
        """The corpus's commonest spelling of each folded word that it lacks."""
        found = {folded: word for word in self._unusual if (folded := fold(word)) != word}
        is_new = self._dictionary.find(list(found)) < 0
        return {key: word for (key, word), new in zip(found.items(), is_new, strict=True) if new}

    @cached_property
    def _by_greek_capitals(self) -> dict[str, str]:
        """The commonest word that is written so in capitals."""
        return {greek_capitals(word): word for word in self._unusual if is_greek(word[0])}

    @cached_property
    def _characters(self) -> Repertoire:
        """It is right only beyond ASCII."""
        return Repertoire.of(self._unusual, len(self._dictionary.words))

    @cached_property
    def case_pairs(self) -> CasePairs:
        return learn_case_pairs(self._unusual)

    @cached_property
    def _has_wide_digits(self) -> bool:
        """Whether more of the corpus's numbers begin with a full-width digit than an ASCII one."""
        words = self._dictionary.words
        first = np.frombuffer(words.data, np.uint8).take(words.starts, mode="clip")
        plain = np.count_nonzero((first >= ord("0")) & (first <= ord("9")))
        wide = sum(word[0].isdigit() and is_full_width(word[0]) for word in self._unusual)
        return wide > int(plain)
