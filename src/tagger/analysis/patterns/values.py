"""The regular expression between quotation marks, which a whole word or tag must fit.

Python's `re` tests single characters only: on a whole word, (a+)+b would take exponential time.
"""

import re
import unicodedata
import warnings
from functools import lru_cache

from tagger.analysis.patterns.automaton import Automaton, States
from tagger.analysis.patterns.expressions import Chain, Expression, Parser, Repeat, Symbol
from tagger.characters.folding import normalise

Character = re.Pattern[str]

_REMEMBERED_STRINGS = 1 << 15  # enough for the words that come again and again
_REMEMBERED_STEPS = 1 << 12
_CLASS = r"\[\^?\]?(?:\\.|[^\]\\])*\]"
_ESCAPE = r"\\(?:x\w{2}|u\w{4}|U\w{8}|N\{[^}]*\}|.)"
_REFUSALS = {
    r"[?*+{]": "this repeats nothing. For the sign itself, put \\ before it.",
    r"[$^]": "a value must fit whole, so it needs no ^ or $. For the sign, put \\ before it.",
    r"\[[^\]]*\[:\w+:|\\[pP]": "named classes are not supported. Use \\w, \\d or a list: [a-z].",
    r"\\[0-9AbBZz]": "back-references and boundaries are not supported. Remove this.",
    rf"(?!{_CLASS})\[": "this [ is not closed. For the sign itself, put \\ before it.",
}


class Value:
    """`flags` may hold c to ignore case, d to ignore diacritics, and l for a literal string."""

    def __init__(self, pattern: str, start: int, end: int, flags: str) -> None:
        self.text = pattern[start:end]
        self._ignores_marks = "d" in flags
        self._automaton = Automaton(_ValueParser(pattern, start, end, flags).whole())
        self.fits = lru_cache(_REMEMBERED_STRINGS)(self._fits)
        self._step = lru_cache(_REMEMBERED_STEPS)(self._next_states)

    def _fits(self, string: str) -> bool:
        states, accepts = self._automaton.first, self._automaton.may_be_empty
        for character in _folded(string, self._ignores_marks):
            if not states:
                return False
            states, accepts = self._step(states, character)
        return accepts

    def _next_states(self, states: States, character: str) -> tuple[States, bool]:
        """The states to try after this character, and whether the string may end with it."""
        automaton = self._automaton
        entered = [state for state in states if automaton.tests[state].match(character)]
        following = frozenset[int]().union(*(automaton.follow[state] for state in entered))
        return following, not automaton.last.isdisjoint(entered)


def _folded(text: str, without_marks: bool) -> str:
    if text.isascii():
        return text
    if without_marks:
        parts = "".join(unicodedata.normalize("NFD", character) for character in text)
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return normalise([text])[0]


class _ValueParser(Parser[Character]):
    gap = ""

    def __init__(self, pattern: str, start: int, end: int, flags: str) -> None:
        super().__init__(pattern, start, end)
        self._flags = flags

    def whole(self) -> Expression[Character]:
        if "l" not in self._flags:
            self._flags += "c" if self.take(r"\(\?i\)") else ""
            return super().whole()
        text = re.sub(r"""\\(["'\\])""", r"\1", self.pattern[self.at : self.end])
        return Chain(tuple(self._character(re.escape(each), self.at) for each in text))

    def sequence(self) -> Expression[Character]:
        if not self.depth:
            self.take(r"\^")
        return super().sequence()

    def atom(self) -> Expression[Character]:
        if self.sees(r"\(\?(?!:)"):
            raise self.error("groups that begin with (? are not supported. To exclude, use !=.")
        return super().atom()

    def repeated(self, part: Expression[Character]) -> Expression[Character]:
        part = super().repeated(part)
        if isinstance(part, Repeat):
            self.take(r"\?")  # a lazy repeat fits the same whole strings
        return part

    def symbol(self) -> Expression[Character]:
        if not self.depth and self.take(r"\$(?=\||\Z)"):
            return Chain(())
        for regex, message in _REFUSALS.items():
            if self.sees(regex):
                raise self.error(message)
        found = self.take(f"{_CLASS}|{_ESCAPE}|.")
        assert found is not None
        return self._character(found[0], found.start())

    def _character(self, regex: str, at: int) -> Expression[Character]:
        if not (regex := _folded(regex, "d" in self._flags)):
            return Chain(())
        try:
            with warnings.catch_warnings(action="ignore"):  # of what [[] may mean one day
                return Symbol(re.compile(regex, re.DOTALL | re.IGNORECASE * ("c" in self._flags)))
        except re.error as error:
            raise self.error(f"{error.msg}. Correct the regular expression.", at) from None
