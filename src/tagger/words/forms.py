"""The forms of some words that no model changes."""

from functools import lru_cache

from tagger.core.strings import Spans
from tagger.words.suffix_trie import beginnings, capitalised, endings


class WordForms:
    def __init__(self, words: tuple[str, ...]) -> None:
        self.words, self.lower_words = list(words), [word.lower() for word in words]
        self.lower = Spans.of(self.lower_words)
        self.capitals = capitalised(self.words)
        self.endings, self.beginnings = endings(self.words), beginnings(self.lower_words)


# The taggers of a model's columns are given the same new words, one after the other.
_last_forms = lru_cache(maxsize=1)(WordForms)


def forms_of(words: list[str]) -> WordForms:
    return _last_forms(tuple(words))
