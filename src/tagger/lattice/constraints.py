"""Limits on the tags that tokens may take. They only shorten candidate lists."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Ids, Mask, Positions, offsets_of, take_rows
from tagger.core.strings.vocabulary import distinct_numbers


class Constraints(NamedTuple):
    """Token i may take the tags in row rule_of[i] of a ragged array, or any tag if that is -1.

    No row is empty or holds a tag twice.
    """

    rule_of: Ids
    offsets: Positions
    tags: Ids

    @classmethod
    def fixing(cls, tags: Ids, tag_count: int) -> "Constraints":
        """Each token must take the tag given, or any if that is -1."""
        return cls(
            tags, np.arange(tag_count + 1, dtype=np.int64), np.arange(tag_count, dtype=np.int32)
        )

    @classmethod
    def of(cls, rule_of: Ids, rows: Sequence[Sequence[int]]) -> "Constraints":
        """Here a row may be empty. Its tokens are then free."""
        lengths = np.array([*map(len, rows), 0])
        tags = np.array([tag for row in rows for tag in row], np.int32)
        rule_of = np.where(lengths[rule_of] > 0, rule_of, -1).astype(np.int32)
        return cls(rule_of, offsets_of(lengths[:-1]), tags)

    @property
    def is_bound(self) -> Mask:
        """[token]"""
        return np.greater_equal(self.rule_of, 0)

    def row(self, rule: int) -> Ids:
        return self.tags[self.offsets[rule] : self.offsets[rule + 1]]

    def only(self, tokens: Mask) -> "Constraints":
        """The other tokens are free."""
        return self._replace(rule_of=np.where(tokens, self.rule_of, np.int32(-1)))

    def take(self, tokens: Array) -> "Constraints":
        return self._replace(rule_of=self.rule_of[tokens])

    def over(self, weaker: "Constraints") -> "Constraints":
        """These rules, and the weaker ones for tokens that have none."""
        shifted = self.rule_of + np.int32(len(weaker.offsets) - 1)
        return Constraints(
            np.where(self.rule_of >= 0, shifted, weaker.rule_of),
            np.concatenate([weaker.offsets[:-1], self.offsets + weaker.offsets[-1]]),
            np.concatenate([weaker.tags, self.tags]),
        )

    def plus(self, other: "Constraints") -> "Constraints":
        """A token that is bound here may take its tags in `other` too. No tag may be in both."""
        both = other.over(self)  # only to have all the rows in one array
        second = np.where(other.is_bound, both.rule_of, self.rule_of)
        pairs, rule_of = distinct_numbers(self.rule_of.astype(np.int64) << 32 | second.clip(0))
        rows = np.column_stack([pairs >> 32, pairs & 0xFFFFFFFF])
        is_used = np.column_stack([rows[:, 0] >= 0, rows[:, 1] != rows[:, 0]]) & (rows[:, :1] >= 0)
        cells, offsets = take_rows(both.offsets, rows[is_used])
        offsets = offsets[offsets_of(is_used.sum(axis=1))]
        return Constraints(rule_of, offsets, both.tags[cells]).only(self.is_bound)
