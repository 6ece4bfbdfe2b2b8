"""Tagged text, as the lemmatiser sees it.

A word's full tag is its tags in all columns, joined by tabs. Its coarse tag is the first of them.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Ids, Positions
from tagger.core.batch import UNTAGGED
from tagger.core.strings import Spans
from tagger.core.strings.vocabulary import distinct_numbers
from tagger.features._spelling import hashes

Columns = Sequence[tuple[Sequence[str], Ids]]  # each one's tagset and tags, the coarsest first


class Text(NamedTuple):
    words: Spans
    offsets: Positions  # of the sentences
    tagset: list[str]  # the full tags that occur
    tags: Ids

    @classmethod
    def of(cls, words: Spans, offsets: Positions, columns: Columns) -> "Text":
        keys = np.zeros(len(words), np.int64)
        for tagset, ids in columns:
            keys = keys * (len(tagset) + 1) + (ids + 1)
        found, tags = distinct_numbers(keys)
        full_tags = _full_tags(tuple(tuple(tagset) for tagset, _ in columns))
        return cls(words, offsets, list(map(full_tags, found.tolist())), tags)


@lru_cache(maxsize=8)
def _full_tags(tagsets: tuple[tuple[str, ...], ...]) -> Callable[[int], str]:
    """From a key to its full tag. A key has a digit for each column, which is 0 for no tag."""

    def full_tag(key: int) -> str:
        parts = []
        for tagset in reversed(tagsets):
            key, digit = divmod(key, len(tagset) + 1)
            parts.append(tagset[digit - 1] if digit else UNTAGGED)
        return "\t".join(reversed(parts))

    return cache(full_tag)


def coarse_tag(full_tag: str) -> str:
    return full_tag.partition("\t")[0].partition("|")[0]


def tag_hashes(full_tags: list[str]) -> Array:
    """[tag, (full, coarse)]"""
    both = [each for tag in full_tags for each in (tag, coarse_tag(tag))]
    return hashes(Spans.of(both)).reshape(-1, 2)
