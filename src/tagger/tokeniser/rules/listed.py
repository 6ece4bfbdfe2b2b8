"""Keeping the words of a list whole, wherever the rules would cut them."""

from collections.abc import Iterable

import numpy as np

from tagger.characters.case import lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Mask, Positions, offsets_of, rows_of
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import choose, join, matching
from tagger.tokeniser.cut import LINE, LISTED, WHOLE, Cut
from tagger.tokeniser.rules import roles

_LONGEST = 200  # characters; a longer entry is no word, and its prefixes would take much memory


class WordFinder:
    """Finds words that are one token or more. A word is found as written, or with capitals."""

    def __init__(self, words: Iterable[str]) -> None:
        spaced = (" ".join(word.split()) for word in normalise(list(words)))
        self._words = frozenset(word for word in spaced if 0 < len(word) <= _LONGEST)
        keys = Spans.of([lower(word) for word in self._words])
        # Every prefix is in the table too, after the words, to tell a search when to stop.
        self._table = Vocabulary(keys)
        self._word_count = len(self._table)
        starts = keys.starts[rows_of(offsets_of(keys.lengths()))]
        self._table.add(Spans(keys.data, starts, np.arange(1, len(starts) + 1)))

    def longest(self, cut: Cut) -> Positions:
        """[token]: the end, among the tokens, of the longest word that begins here; else 0."""
        names, ids = distinct(cut.tokens)
        keys = choose([lower(name) for name in normalise(names)], ids)
        gaps = np.where(cut.has(LINE), 2, cut.spaces() > 0)
        text = join(choose(["", " ", "\n"], gaps), keys)
        starts = text.ends - keys.lengths()

        ends = np.zeros(len(ids), np.int64)
        first = last = np.arange(len(ids))
        while len(first):
            found = self._table.find(Spans(text.data, starts[first], text.ends[last]))
            words = np.flatnonzero((found >= 0) & (found < self._word_count))
            tokens = cut.tokens
            typed = Spans(tokens.data, tokens.starts[first[words]], tokens.ends[last[words]])
            words = words[matching(typed, self._has_listed_case)]
            ends[first[words]] = last[words] + 1
            goes_on = (found >= 0) & (last + 1 < len(ids))
            first, last = first[goes_on], last[goes_on] + 1
        return ends

    def _has_listed_case(self, typed: str) -> bool:
        """A listed "No." must not take the stop from "I said no."."""
        if typed in self._words or (len(typed) > 1 and typed.isupper()):
            return True
        word = " ".join(normalise([typed])[0].split())
        return word in self._words or lower(word[0]) + word[1:] in self._words


class ListedWords:
    """The user's words. Each stays one word, and the first and longest match wins."""

    def __init__(self, words: Iterable[str], known_words: Iterable[str] = ()) -> None:
        """A listed word is not cut out of one of the `known_words`.

        Those are needed in a script without spaces, where nothing else shows that a match is only
        a part of a longer word.
        """
        self._listed = WordFinder(words)
        self._known = WordFinder(known_words) if known_words else None

    def join(self, cut: Cut, role: Array) -> tuple[Cut, Array]:
        """The tokens and their roles, with each listed word as one token that has LISTED set."""
        ends = self._listed.longest(cut)
        if self._known:
            reach = np.maximum.accumulate(self._known.longest(cut))
            ends[(reach > ends) | (np.append(0, reach[:-1]) >= ends)] = 0
        begins = _first_matches(ends)
        first = np.flatnonzero(begins)
        last = np.append(first[1:], len(begins)) - 1

        # A word of one piece may yet be part of a longer one, as a syllable is in Vietnamese.
        is_joined = last > first
        joined = cut.joined(begins)
        flags = joined.flags | LISTED * (ends[first] > 0) | WHOLE * is_joined
        is_word = (role[first] >= roles.LOWER_WORD) & (role[first] <= roles.NUMBER)
        word_role = np.where(is_word, role[first], roles.CAPITAL_WORD)
        word_role[role[last] >= roles.EXCLAMATION] = roles.ABBREVIATION  # Yahoo! and St.
        role = np.where(is_joined, word_role, role[first])
        return Cut(joined.tokens, flags.astype(np.uint8)), role


def _first_matches(ends: Positions) -> Mask:
    """[token]: it is not inside a match. Of two matches that overlap, the first is kept."""
    begins = np.ones(len(ends), np.bool_)
    several = np.flatnonzero(ends > np.arange(1, len(ends) + 1))
    free = 0
    for start, end in zip(several.tolist(), ends[several].tolist(), strict=True):
        if start >= free:
            begins[start + 1 : end], free = False, end
    return begins
