"""Words of wrapped text that run over the end of a line, as "capabili-" and "ties" do."""

import re

import numpy as np

from tagger.characters.case import lower
from tagger.characters.folding import normalise
from tagger.characters.graphemes import base_characters
from tagger.core.arrays import Array, Positions
from tagger.core.batch import Tokens
from tagger.core.strings import Spans
from tagger.core.strings.rows import patched
from tagger.tokeniser.cut import LINE, WHOLE, Cut
from tagger.words.dictionary import TagDictionary

_SOFT_HYPHEN = "\u00ad"
_HYPHENS = "-\u2010" + _SOFT_HYPHEN
_BREAK = rb"(?:-|\xe2\x80\x90|\xc2\xad)[ \t\r]*+\n[ \t]*+(?=\S)"  # after one of `_HYPHENS`
# Two words that are both known are taken for a compound. A shorter or rarer one may be a syllable.
_SHORTEST_WORD, _LEAST_COUNT = 3, 2


class BrokenWords:
    def __init__(self, dictionary: TagDictionary | None, split_hyphens: bool) -> None:
        self._dictionary, self._split_hyphens = dictionary, split_hyphens

    def join(self, cut: Cut, role: Array) -> tuple[Cut, Array]:
        """The tokens and their roles, with the two halves of each broken word as one token."""
        tokens, begins = cut.tokens, np.ones(len(role), np.bool_)
        flags = cut.flags.copy()
        for found in re.finditer(_BREAK, tokens.data):
            first, second = np.searchsorted(tokens.starts, [found.start(), found.end()]).tolist()
            first -= 1  # the token that holds the last letter of the line
            if first < 0 or second == len(role) or tokens.ends[first] < found.start():
                continue
            left = tokens.data[tokens.starts[first] : found.end()].decode().rstrip()
            right = tokens[second]
            if flags[second] & LINE or not _are_halves(left, right):
                continue
            if not (self._split_hyphens and self._is_compound(left, right)):
                begins[first + 1 : second + 1] = False
                flags[first] |= WHOLE
        return Cut(tokens, flags).joined(begins), role[begins]

    def spelt_out(self, words: Spans, tokens: Tokens) -> tuple[Spans, Tokens]:
        """Spell out, after the text, each word that holds a line break or a tab.

        No column of a file could hold such a word. Its token is still the slice of the text.
        """
        text = tokens.text
        breaks = np.flatnonzero(np.isin(np.frombuffer(text.data, np.uint8), list(b"\t\n\r")))
        holders = np.searchsorted(text.ends, breaks, "right")
        holders = np.unique(holders[np.append(text.starts, len(text.data))[holders] < breaks])
        if not len(holders):
            return words, tokens
        offsets: Positions = np.arange(len(text) + 1) if tokens.offsets is None else tokens.offsets
        spellings = Spans.of([self._on_one_line(word) for word in text.take(holders).strings()])
        return patched(words, offsets[holders], spellings), Tokens(text, offsets)

    def _on_one_line(self, word: str) -> str:
        """How a token with line breaks in it is spelt without them."""
        left, *others = word.split()
        for right in others:
            if left[-1] not in _HYPHENS:
                left += " "
            elif not self._is_compound(left, right):
                left = left[:-1]
            left += right
        return left

    def _is_compound(self, left: str, right: str) -> bool:
        """Whether the hyphen that ends `left` would be there in the middle of a line too."""
        if left[-1] == _SOFT_HYPHEN or self._dictionary is None:
            return False
        left = left[:-1].rpartition("-")[2]
        right = right.partition("-")[0]
        forms = normalise([left + right, f"{left}-{right}", left, right, f"-{right}"])
        ids = self._dictionary.find([*forms, *map(lower, forms)]).reshape(2, -1)
        counts = np.where(ids >= 0, self._dictionary.total[ids], 0).max(axis=0)
        joined, hyphenated, *parts, as_clitic = counts
        if joined or hyphenated:
            return bool(hyphenated > joined)
        if (right[0].isupper() and not left.isupper()) or min(parts[0], as_clitic) >= _LEAST_COUNT:
            return True
        return min(parts) >= _LEAST_COUNT and min(len(left), len(right)) >= _SHORTEST_WORD


def _are_halves(left: str, right: str) -> bool:
    last = base_characters(left[:-1])[0][-1:]
    return last.isalpha() and right[0].isalpha()
