"""Rules that turn a multi-word token into its words, by changing its ending or its beginning."""

from collections.abc import Sequence
from typing import NamedTuple

from tagger.characters.case import lower
from tagger.words.spelling import shared_length


class Expansion(NamedTuple):
    """Replace the affix `old` by `new`, in which a tab stands between two words.

    "fazê-lo" has the ending rule ("ê-lo", "er\\to"), which gives "fazer" and "o".
    """

    at_end: bool
    old: str  # in lower case, as is `new`
    new: str

    @classmethod
    def of(cls, token: str, words: Sequence[str]) -> "Expansion":
        """The rule with the shortest affix that gives these words."""
        token, joined = lower(token), lower("\t".join(words))
        start = shared_length(token, joined)
        end = shared_length(token[::-1], joined[::-1])
        if start >= end:
            return cls(True, token[start:], joined[start:])
        return cls(False, token[: len(token) - end], joined[: len(joined) - end])

    def stem(self, token: str) -> str:
        size = len(self.old)
        return token[: len(token) - size] if self.at_end else token[size:]

    def words(self, token: str) -> list[str]:
        """The words, in the token's case."""
        stem, size = self.stem(token), len(self.old)
        affix = token[len(stem) :] if self.at_end else token[:size]
        if self.new.replace("\t", "") == self.old:  # only cut, so every letter stays as it is
            letters = iter(affix)
            new = "".join(mark if mark == "\t" else next(letters) for mark in self.new)
        elif token.isupper() and len(token) > 1:
            new = self.new.upper()
        elif token[0].isupper() and not (self.at_end and stem):
            new = self.new[0].upper() + self.new[1:]
        else:
            new = self.new
        return (stem + new if self.at_end else new + stem).split("\t")
