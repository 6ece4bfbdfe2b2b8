"""Regular expressions over any kind of symbol: a pattern's are words, and a value's are characters.

choice   = sequence ("|" sequence)*
sequence = (atom ("?" | "*" | "+" | "{m,n}")?)*
atom     = "(" choice ")" | a test of one symbol
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, Self, TypeAlias, TypeVar

from tagger.analysis.evaluation.display import width
from tagger.core.errors import OptionError, printable

Test = TypeVar("Test")

LARGEST = 200  # symbols, which bounds the work for each word; few sentences are so long
_DEEPEST = 50  # parentheses; Python's stack has room for this many
_SHOWN = 60  # characters on each side of a fault
_SIGNS = {"?": (0, 1), "*": (0, None), "+": (1, None)}


@dataclass(frozen=True)
class Symbol(Generic[Test]):
    test: Test


@dataclass(frozen=True)
class Chain(Generic[Test]):
    parts: "tuple[Expression[Test], ...]"


@dataclass(frozen=True)
class Choice(Generic[Test]):
    parts: "tuple[Expression[Test], ...]"


@dataclass(frozen=True)
class Repeat(Generic[Test]):
    part: "Expression[Test]"
    least: int
    most: int | None

    @property
    def copies(self) -> int:
        """How often the part is written out. With no `most`, the last copy loops."""
        return max(self.least, 1) if self.most is None else self.most


Expression: TypeAlias = Symbol[Test] | Chain[Test] | Choice[Test] | Repeat[Test]


def size_of(expression: Expression[Test]) -> int:
    """How many symbols it has, once its repeats are written out. An empty part counts as one."""
    if isinstance(expression, Symbol):
        return 1
    if isinstance(expression, Repeat):
        return max(1, expression.copies * size_of(expression.part))
    return max(1, sum(map(size_of, expression.parts)))


class PatternError(OptionError):
    """Its message has three lines: what is wrong, the pattern, and a mark under the place."""

    @classmethod
    def at(cls, pattern: str, place: int, fault: str) -> Self:
        before, after = pattern[:place], pattern[place:]
        before = printable("..." * (len(before) > _SHOWN) + before[-_SHOWN:])
        after = printable(after[:_SHOWN] + "..." * (len(after) > _SHOWN))
        picture = f"  {before}{after}\n  {' ' * width(before)}^"
        return cls(f"character {place + 1} of the pattern: {fault}\n{picture}")

    def __str__(self) -> str:
        return self.message


class Parser(ABC, Generic[Test]):
    """Reads pattern[at:end] by recursive descent. A subclass says what a symbol is."""

    gap: str  # a regular expression for what may stand between two parts

    def __init__(self, pattern: str, at: int, end: int) -> None:
        self.pattern, self.at, self.end = pattern, at, end
        self.depth = 0

    @abstractmethod
    def symbol(self) -> Expression[Test]: ...

    def whole(self) -> Expression[Test]:
        expression = self.choice()
        if not self.sees(r"\Z"):
            raise self.error("this ) closes nothing. Remove it.")
        return expression

    def choice(self) -> Expression[Test]:
        parts = [self.sequence()]
        while self.take(r"\|"):
            parts.append(self.sequence())
        return Choice(tuple(parts))

    def sequence(self) -> Expression[Test]:
        parts = []
        while not self.sees(r"[|)]|\Z"):
            parts.append(self.repeated(self.atom()))
        return Chain(tuple(parts))

    def atom(self) -> Expression[Test]:
        if not (opening := self.take(r"\((\?:)?")):
            return self.symbol()
        with self.parentheses(opening.start()):
            return self.choice()

    def repeated(self, part: Expression[Test]) -> Expression[Test]:
        if sign := self.take("[?*+]"):
            return Repeat(part, *_SIGNS[sign[0]])
        if not self.sees(r"\{"):
            return part
        if not (counts := self.take(r"\{(?=[ ,]*\d) *(\d{0,9}) *(?:(,) *(\d{0,9}) *)?\}")):
            raise self.error("expected a number of times, such as {2}, {1,3} or {2,}.")
        least = int(counts[1] or 0)
        most = least if not counts[2] else int(counts[3]) if counts[3] else None
        if most is not None and most < least:
            raise self.error("write the smaller number first.", counts.start())
        if size_of(repeat := Repeat(part, least, most)) > LARGEST:
            message = f"written out, this repeat has over {LARGEST} parts. Use * or +."
            raise self.error(message, counts.start())
        return repeat

    @contextmanager
    def parentheses(self, start: int) -> Iterator[None]:
        """Round the reading of what follows an opening one."""
        self.depth += 1
        if self.depth > _DEEPEST:
            raise self.error(f"over {_DEEPEST} parentheses are open here. Use fewer.", start)
        yield
        self.depth -= 1
        if not self.take(r"\)"):
            raise self.error("this ( is not closed. Add a ).", start)

    def sees(self, regex: str) -> re.Match[str] | None:
        """Move over any gap, and look at what comes next."""
        if gap := re.compile(self.gap).match(self.pattern, self.at, self.end):
            self.at = gap.end()
        return re.compile(regex, re.DOTALL).match(self.pattern, self.at, self.end)

    def take(self, regex: str) -> re.Match[str] | None:
        if found := self.sees(regex):
            self.at = found.end()
        return found

    def error(self, message: str, at: int | None = None) -> PatternError:
        return PatternError.at(self.pattern, self.at if at is None else at, message)
