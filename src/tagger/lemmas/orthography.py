"""How a corpus spells its lemmas: their letters' cases, and the marks that they never have."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from tagger.characters.case import CasePairs, are_case_pairs, learn_case_pairs, lower
from tagger.characters.graphemes import without_stray_points
from tagger.modelfile.archive import require

# If fewer than this share of the words that have a character show some habit, they are taken for
# slips of the corpus.
_SLIPS = 0.05
_FEW = 2  # so are this many words
_ENDS_OF_NAMES = "#+*"


@dataclass(frozen=True)
class Orthography:
    case_pairs: CasePairs = ()
    # Those that words have and lemmas lack: combining marks such as vowel points, and signs
    # between digits, such as the comma of 1,000.
    dropped_marks: str = ""
    # The punctuation and symbols that inflected words have inside them. None allows any.
    inflected_signs: str | None = None

    @classmethod
    def learn(cls, words: list[str], lemmas: list[str]) -> Self:
        pairs = list(zip(words, lemmas, strict=True))
        in_words = _characters(words)
        kept = _characters(set(word) & set(lemma) for word, lemma in pairs)
        in_inflected = _characters(word[:-1] for word, lemma in pairs if _is_inflected(word, lemma))
        kept = without_stray_points(kept, lemmas)
        marks = (c for c in sorted(in_words) if unicodedata.category(c) == "Mn")
        dropped = "".join(mark for mark in marks if kept[mark] < _SLIPS * in_words[mark])
        signs = filter(_is_sign, sorted(in_words))
        return cls(
            learn_case_pairs(words),
            dropped + _dropped_from_numbers(pairs),
            "".join(sign for sign in signs if in_inflected[sign] > _FEW + _SLIPS * in_words[sign]),
        )

    def unmarked(self, word: str) -> str:
        """A word that is nothing but marks keeps them."""
        return self._without_marks(word) or word

    def plain(self, words: list[str]) -> list[str]:
        """In lower case, and without the dropped marks."""
        at_once = lower(self._without_marks("\n".join(words)), self.case_pairs).split("\n")
        if len(at_once) == len(words) and all(at_once):
            return at_once
        return [lower(self.unmarked(word), self.case_pairs) for word in words]

    def may_be_inflected(self, word: str) -> bool:
        """Not if it has signs, and no such word of the corpus is: Node.js, #HappyDays, F#."""
        if word.isalnum() or self.inflected_signs is None:
            return True
        ends_name = word[-1:] in _ENDS_OF_NAMES  # any other last sign may be a stop or a hyphen
        signs = set(filter(_is_sign, word if ends_name else word[:-1]))
        return not signs or not signs.isdisjoint(self.inflected_signs)

    def _without_marks(self, text: str) -> str:
        for mark in self.dropped_marks:
            if mark in text:
                text = _where_dropped(mark).sub("", text)
        return text

    @classmethod
    def load(cls, settings: dict[str, Any]) -> Self:
        pairs, marks, signs = (settings[name] for name in cls.__dataclass_fields__)
        is_text = isinstance(marks, str) and isinstance(signs, str)
        require(are_case_pairs(pairs) and is_text, "the spelling of its lemmas is damaged")
        return cls(tuple(pairs), marks, signs)


def _characters(words: Iterable[Iterable[str]]) -> Counter[str]:
    """How many of the words have each character."""
    return Counter(character for word in words for character in set(word))


def _dropped_from_numbers(pairs: list[tuple[str, str]]) -> str:
    """The signs between the digits of words that their lemmas hardly ever have."""
    numbers = [pair for pair in pairs if pair[0][:1].isdigit()]
    found = ""
    for sign in filter(_is_sign, sorted(_characters(word for word, _ in numbers))):
        own = [(word, lemma) for word, lemma in numbers if _where_dropped(sign).search(word)]
        others = sum(word.replace(sign, "") != lemma for word, lemma in own)
        if len(own) > _FEW and others < _SLIPS * len(own):
            found += sign
    return found


@cache
def _where_dropped(mark: str) -> re.Pattern[str]:
    """A sign only between digits, and a combining mark anywhere."""
    return re.compile(re.escape(mark) + r"(?<=\d.)(?=\d)" * _is_sign(mark))


def _is_sign(character: str) -> bool:
    return unicodedata.category(character)[0] in "PS"


def _is_inflected(word: str, lemma: str) -> bool:
    """A lemma that only adds to the word, as U.S. does to U.S, is another spelling of it."""
    return not lower(lemma).startswith(lower(word))
