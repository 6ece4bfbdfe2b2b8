"""How a corpus splits and spells its text: the part of a model that the tokeniser reads."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from tagger.modelfile.archive import Archive
from tagger.words.spelling import Spelling

MAX_ENTRIES = 2000  # in one list
MAX_LENGTH = 24  # of one entry

Strings = tuple[str, ...]
Pairs = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Conventions:
    """The defaults suit any language: punctuation is split off, and words stay whole.

    Each field is a key of the "tokeniser" component in `modelfile/schema.py`.
    """

    suffix_clitics: Strings = ()  # n't, 's, -il
    prefix_clitics: Strings = ()  # l', qu'
    fused_words: Pairs = ()  # (can, not), (gon, na)
    final_apostrophes: bool = False  # boys' and goin' are one token each

    split_hyphens: bool = False
    bound_prefixes: Strings = ()  # e, non: the hyphen after them is never split
    split_slashes: bool = False
    number_signs: Strings = ()  # $, %: part of the number that they touch
    units: Strings = ()  # pm, kg: split from the number that they follow

    abbreviations: Strings = ()  # Dr, etc: they keep their stop
    doubtful_abbreviations: Strings = ()  # No, Sat: more often ordinary words
    ordinal_stops: bool = False  # 19. is a token
    dotted_exclamations: bool = False  # so are ?.. and !.., which hold an ellipsis

    sentence_starters: Strings = ()  # The, However: after an abbreviation, they begin a sentence
    lower_case_starts: bool = False  # sentences often begin without a capital

    spellings: Pairs = ()  # (a mark as typed, as the corpus spells it)
    directional_quotes: bool = False  # opening and closing double quotes are spelt differently
    underscores: bool = False  # the syllables of a word are joined by _

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(dict(self.spellings), self.directional_quotes, self.underscores)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return {field.name: _listed(getattr(self, field.name)) for field in fields(self)}, {}

    @classmethod
    def load(cls, saved: dict[str, Any], archive: Archive | None = None) -> "Conventions":
        """Read what `saved` wrote, and raise ValueError for anything else."""
        readers = {field.name: _READERS[field.type] for field in fields(cls)}
        values: dict[str, Any] = {}
        for name, value in saved.items():
            if name not in readers:
                raise ValueError(f"unknown tokeniser convention {name!a:.40}")
            try:
                values[name] = readers[name](value)
            except ValueError as error:
                raise ValueError(f"the tokeniser convention '{name}' {error}") from None
        return cls(**values)


def _listed(value: object) -> object:
    return [_listed(item) for item in value] if isinstance(value, tuple) else value


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("is not true or false")
    return value


def _list(value: object) -> list[Any]:
    if not isinstance(value, list | tuple) or len(value) > MAX_ENTRIES:
        raise ValueError(f"is not a list of at most {MAX_ENTRIES} entries")
    return list(value)


def _words(value: object) -> Strings:
    words = tuple(_list(value))
    for word in words:
        if not (isinstance(word, str) and 0 < len(word) <= MAX_LENGTH):
            raise ValueError(f"holds something other than a word of 1 to {MAX_LENGTH} characters")
        if not word.isprintable() or " " in word:
            raise ValueError("holds a space or an unprintable character")
    return words


def _pairs(value: object) -> Pairs:
    pairs = [_words(pair) for pair in _list(value)]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("holds something other than a pair")
    return tuple((pair[0], pair[1]) for pair in pairs)


_READERS: dict[object, Any] = {bool: _flag, Strings: _words, Pairs: _pairs}
