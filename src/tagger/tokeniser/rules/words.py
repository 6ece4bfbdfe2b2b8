"""Where a corpus cuts inside a word: at hyphens and slashes, and before or after clitics."""

import re

from tagger.characters.case import casings
from tagger.tokeniser.conventions import Conventions
from tagger.words import english

LONGEST_CLITIC = 8  # characters; `learnt/conventions.py` learns none that is longer
_DATE = r"\d-\d+-\d"
_FILE_NAME = r"_|\w\.[^\W\d]{2,4}$"
_CODE = "|".join([_DATE, _FILE_NAME, english.TELEPHONE_NUMBER, english.ZIP_CODE])


class WordRules:
    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions
        self._suffixes = casings(conventions.suffix_clitics)
        self._prefixes = casings(conventions.prefix_clitics)
        self._bound_prefixes = casings(conventions.bound_prefixes)
        self._units = casings(conventions.units)
        self._fused = {
            form: len(head)
            for head, tail in conventions.fused_words
            for form in casings([head + tail])
            if len(form) > len(head) and not (form.isupper() and len(form) < 4)  # IM is an acronym
        }

    def names(self) -> frozenset[str]:
        """Every word that these rules tell from others like it."""
        return self._suffixes.union(self._prefixes, self._bound_prefixes, self._units, self._fused)

    def parts(self, word: str) -> list[str]:
        if word.isalnum():
            return self._unfused(word)
        return [piece for part in self._compound_parts(word) for piece in self._clitic_parts(part)]

    def keeps(self, before: str, word: str, after: str) -> bool:
        """Whether the mark that begins `after` is part of the word."""
        mark, conventions = after[:1], self._conventions
        if mark == "'" and not after.startswith("''"):
            quoted = before.endswith(("'", "‘", "`"))
            possessive = (
                conventions.final_apostrophes
                and word[-1] in english.BEFORE_APOSTROPHE
                and not quoted
            )
            return possessive or word + mark in self._prefixes
        if after in ("-", "-,"):  # pre- and post-war
            return not conventions.split_hyphens or word in self._bound_prefixes
        if after == "/":  # w/ for "with", and c/ or p/ in other languages
            return len(word) == 1 and word.isalpha()
        return mark in conventions.number_signs and word[-1].isdigit()

    def _compound_parts(self, word: str) -> list[str]:
        hyphens = self._conventions.split_hyphens and "-" in word
        slashes = self._conventions.split_slashes and "/" in word
        if not (hyphens or slashes) or _is_code(word):
            return [word]
        parts, start = [], 0
        for at in range(1, len(word) - 1):
            if word[at] == "-":
                cut = hyphens and word[start:at] not in self._bound_prefixes
            else:
                cut = slashes and word[at] == "/" and _parts_words(word[start:at], word[at + 1 :])
            if cut:
                parts += [word[start:at], word[at]]
                start = at + 1
        return [*parts, word[start:]]

    def _clitic_parts(self, word: str) -> list[str]:
        before, after = [], []
        while (size := word.find("'") + 1) < len(word) and word[:size] in self._prefixes:
            before.append(word[:size])
            word = word[size:]
        while size := self._suffix_length(word):
            after.append(word[-size:])
            word = word[:-size]
        return [*before, *self._unfused(word), *reversed(after)]

    def _suffix_length(self, word: str) -> int:
        if word.isalnum() or word in self._suffixes:
            return 0
        sizes = range(min(len(word) - 1, LONGEST_CLITIC), 1, -1)
        size = next((size for size in sizes if word[-size:] in self._suffixes), 0)
        return 0 if word[-size] == "-" and word[:-size] in self._bound_prefixes else size

    def _unfused(self, word: str) -> list[str]:
        """Part `cannot`, and `5kg`."""
        number = len(word) - len(word.lstrip("0123456789.,:"))
        size = number if number and word[number:] in self._units else self._fused.get(word, 0)
        return [word[:size], word[size:]] if size else [word]


def _is_code(word: str) -> bool:
    """A telephone number, a date or a file name, whose hyphens and slashes join nothing."""
    if word.replace("-", "").isalpha():
        return False
    return bool(re.search(_CODE, word))


def _parts_words(before: str, after: str) -> bool:
    """Whether a slash is that of and/or, rather than of 1/2 or c/o."""
    if before.endswith("\\") or (before[-1:].isdigit() and after[0].isdigit()):
        return False
    return len(before) > 1 or len(after) > 1
