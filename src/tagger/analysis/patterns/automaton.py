"""An expression as a position automaton (Glushkov's), which needs no backtracking."""

from functools import reduce
from typing import Generic, NamedTuple

from tagger.analysis.patterns.expressions import Chain, Choice, Expression, Repeat, Symbol, Test

States = frozenset[int]


class _Part(NamedTuple):
    first: States  # a match of the part may begin with these states
    last: States  # and end with these
    may_be_empty: bool


_EMPTY = _Part(frozenset(), frozenset(), True)


class Automaton(Generic[Test]):
    """It has a state for each symbol of the expression, and enters it by passing its test."""

    def __init__(self, expression: Expression[Test]) -> None:
        self.tests: list[Test] = []  # [state]
        self.follow: list[set[int]] = []  # [state]: the states that may come next
        self.first, self.last, self.may_be_empty = self._add(expression)

    def _add(self, expression: Expression[Test]) -> _Part:
        match expression:
            case Symbol(test):
                state = frozenset([len(self.tests)])
                self.tests.append(test)
                self.follow.append(set())
                return _Part(state, state, False)
            case Chain(parts):
                return reduce(self._then, map(self._add, parts), _EMPTY)
            case Choice(parts):
                firsts, lasts, empties = zip(*map(self._add, parts), strict=True)
                return _Part(frozenset().union(*firsts), frozenset().union(*lasts), any(empties))
            case Repeat():
                return self._add_repeat(expression)

    def _add_repeat(self, repeat: Repeat[Test]) -> _Part:
        """x{1,3} is x(x(x)?)?, and x{2,} is xx+. They are built from the right."""
        rest = _EMPTY
        for number in range(repeat.copies, 0, -1):
            copy = self._add(repeat.part)
            if repeat.most is None and number == repeat.copies:
                self._then(copy, copy)
            rest = self._then(copy, rest)
            if number > repeat.least:
                rest = rest._replace(may_be_empty=True)
        return rest

    def _then(self, left: _Part, right: _Part) -> _Part:
        for state in left.last:
            self.follow[state] |= right.first
        return _Part(
            left.first | right.first if left.may_be_empty else left.first,
            left.last | right.last if right.may_be_empty else right.last,
            left.may_be_empty and right.may_be_empty,
        )
