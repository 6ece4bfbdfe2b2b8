"""The steps that the parts which correct the rules share.

The rules say yes or no at each gap between two pieces of text: does a token begin here, or a
sentence? Gaps are sorted into kinds, by what stands on either side. At the kinds where the rules
are often wrong in the corpus, a labeller decides again.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.core.arrays import Array, Mask, Positions
from tagger.core.strings.vocabulary import distinct_numbers
from tagger.tokeniser.cut import Cut

# Fewer errors may be chance. With 6, sentences are worse in seven treebanks and better in one.
LEAST_ERRORS_OF_KIND = 3
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class Gaps(NamedTuple):
    """Some pieces of text, and the gaps between them at which the rules may be overruled."""

    pieces: Cut
    touches: Mask  # [piece]: no white space stands before it
    classes: Array  # [piece]: of its first atom; see `TextRules.atoms`
    by_rules: Mask  # [piece]: the rules say yes at the gap before it
    places: Positions  # [gap]: the piece after it
    kinds: Array  # [gap]: from `kinds_of`

    def only(self, kinds: Array) -> "Gaps":
        """The gaps of these kinds, which are in order."""
        if len(kinds):
            kept = kinds.take(kinds.searchsorted(self.kinds), mode="clip") == self.kinds
        else:
            kept = np.zeros(len(self.kinds), np.bool_)
        return self.where(kept)

    def where(self, kept: Mask) -> "Gaps":
        return self._replace(places=self.places[kept], kinds=self.kinds[kept])

    def doubtful(self, gold: Mask, least_rate: Array | float, least_errors: float) -> "Gaps | None":
        """The gaps of the kinds where the rules are wrong at `least_rate` [gap] or more.

        `gold` [piece] is the right answer. None if those gaps hold fewer than `least_errors`.
        """
        is_wrong = (gold != self.by_rules)[self.places]
        kinds = distinct_numbers(self.kinds.view(np.int64))[1]
        errors, totals = np.bincount(kinds, is_wrong)[kinds], np.bincount(kinds)[kinds]
        often = (errors >= LEAST_ERRORS_OF_KIND) & (errors >= least_rate * totals)
        return self.where(often) if is_wrong[often].sum() >= least_errors else None

    def attributes(self) -> Attributes:
        """Those that every gap has."""
        return {"kind": self.kinds | np.uint64(1), "rule": codes(self.by_rules[self.places])}


def kinds_of(*columns: Array) -> Array:
    """One hash for each row of some columns of integers. Saved models depend on it."""
    powers, constant = _coefficients(len(columns))
    total: Array = powers @ np.array(columns, np.uint64) + constant
    return total


@cache
def _coefficients(count: int) -> tuple[Array, np.uint64]:
    """The hash is Σ (column[k] + 1) * MULTIPLIER ** (count - k), in 64 bits."""
    powers = np.full(count, _MULTIPLIER).cumprod()[::-1]
    return powers, powers.sum()


@dataclass(frozen=True, eq=False, repr=False)
class Corrector:
    """A labeller, and the kinds of gap at which it overrules the rules."""

    kinds: Array  # in order
    labeller: Labeller

    def decide(self, gaps: Gaps, attributes: Attributes, runs: Positions | None = None) -> Mask:
        """[piece]: the labeller's answer at these gaps, and that of the rules at all others."""
        answers = gaps.by_rules.copy()
        answers[gaps.places] = self.labeller.label(attributes, runs)
        return answers

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.labeller.saved()
        return keys, {**arrays, "kinds": self.kinds}
