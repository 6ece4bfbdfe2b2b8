"""What a pattern asks of one word: the part between [ and ]."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from tagger.analysis.patterns.values import Value
from tagger.core.arrays import Mask

WORD = "word"
TAG = "tag"  # the finest that a word has: its XPOS, or else its UPOS
ANY_TAG = "any tag"  # its UPOS or its XPOS


@dataclass(frozen=True, eq=False)
class Comparison:
    attribute: str  # one of the above, or a column of CoNLL-U
    value: Value


@dataclass(frozen=True, eq=False)
class Not:
    part: "Condition"


@dataclass(frozen=True, eq=False)
class AllOf:
    parts: "tuple[Condition, ...]"


@dataclass(frozen=True, eq=False)
class AnyOf:
    parts: "tuple[Condition, ...]"


Condition: TypeAlias = Comparison | Not | AllOf | AnyOf


def comparisons_in(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Comparison):
        yield condition
    else:
        for part in [condition.part] if isinstance(condition, Not) else condition.parts:
            yield from comparisons_in(part)


def holds(condition: Condition, compare: Callable[[Comparison], Mask], count: int) -> Mask:
    """For each of `count` words."""
    if isinstance(condition, Comparison):
        return compare(condition)
    if isinstance(condition, Not):
        return ~holds(condition.part, compare, count)
    needs_all = isinstance(condition, AllOf)
    mask = np.full(count, needs_all)
    for part in condition.parts:
        (np.logical_and if needs_all else np.logical_or)(mask, holds(part, compare, count), mask)
    return mask
