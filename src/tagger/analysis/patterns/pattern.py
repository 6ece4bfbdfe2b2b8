"""A pattern, ready to be matched against sentences."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from tagger.analysis.patterns import _longest
from tagger.analysis.patterns.automaton import Automaton
from tagger.analysis.patterns.conditions import Comparison, comparisons_in, holds
from tagger.analysis.patterns.cql import parse
from tagger.core.arrays import Mask, Positions, offsets_of


class Pattern:
    """Threads may share one."""

    def __init__(self, text: str) -> None:
        automaton = Automaton(parse(text))
        self._conditions = list(dict.fromkeys(automaton.tests))  # a repeat's copies share theirs
        self.comparisons = [each for it in self._conditions for each in comparisons_in(it)]
        states = range(len(automaton.tests))
        self._arrays = (
            np.array(list(map(self._conditions.index, automaton.tests)), np.int64),
            offsets_of(list(map(len, automaton.follow))),
            np.array(list(chain.from_iterable(automaton.follow)), np.int64),
            np.array([state in automaton.first for state in states], np.uint8),
            np.array([state in automaton.last for state in states], np.uint8),
        )

    def matches(
        self, sentences: Positions, compare: Callable[[Comparison], Mask]
    ) -> tuple[Positions, Positions]:
        """The first word of each match, and the word after its last. `sentences` are offsets.

        From the left, each is the longest that starts after the one before. None is empty.
        """
        count = int(sentences[-1])
        passes = np.empty((len(self._conditions), count), np.uint8)
        for row, condition in zip(passes, self._conditions, strict=True):
            row[:] = holds(condition, compare, count)
        offsets = np.ascontiguousarray(sentences, np.int64)
        ends = _longest.longest_ends(passes, *self._arrays, offsets)
        _longest.drop_overlaps(ends)
        starts = np.flatnonzero(ends)
        return starts, ends[starts]
