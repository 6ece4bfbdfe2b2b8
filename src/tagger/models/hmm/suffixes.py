"""Tries that give P(tag | how a word ends), and likewise for how it begins."""

from typing import NamedTuple

import numpy as np

from tagger.arrays import Array, Floats, Ids, Positions, offsets_of, take_rows
from tagger.models.archive import Archive, require
from tagger.models.hmm.smoothing import Smoothed
from tagger.sparse import Sparse, tally

SUFFIX_LENGTH = 10
PREFIX_LENGTH = 6
ROOTS = 2  # one trie for uncapitalised words and one for capitalised
_CHARACTERS = 0x110000


def endings(words: list[str]) -> Array:
    """[word, depth]: the characters of each word from the last one back, then zeros."""
    return _characters([word[: -SUFFIX_LENGTH - 1 : -1] for word in words], SUFFIX_LENGTH)


def beginnings(words: list[str]) -> Array:
    """[word, depth]: the first characters of each word, then zeros."""
    return _characters([word[:PREFIX_LENGTH] for word in words], PREFIX_LENGTH)


def _characters(strings: list[str], length: int) -> Array:
    return np.array(strings, f"U{length}").view(np.int32).reshape(len(strings), length)


class SuffixTrie(NamedTuple):
    """Nodes 0 and 1 are the roots, and edge e leads to node ROOTS + e.

    Each node's distribution leans on its parent's, which is that of the next shorter ending.
    """

    offsets: Positions  # [node + 1]: its edges
    characters: Ids  # [edge], ascending within a node
    tags: Smoothed  # [node, tag]

    @classmethod
    def load(cls, archive: Archive, name: str, tag_count: int) -> "SuffixTrie":
        characters = archive.array(f"{name}/characters", np.int32, None, (1, _CHARACTERS))
        nodes = ROOTS + len(characters)
        tags = Smoothed.load(archive, f"{name}/tags", (nodes, tag_count))
        require(tags.share.offsets[ROOTS] > 0, f"the roots of {name} are empty")
        return cls(archive.offsets(name, nodes, len(characters)), characters, tags)


def count_endings(
    characters: Array, roots: Ids, tags: Sparse, tag_count: int
) -> tuple[Positions, Ids, Sparse]:
    """Grow the trie a level at a time: its edges, and the counts by [node, tag].

    Word i is characters[i], hangs from roots[i] and has the counts in row i of `tags`.
    """
    words, nodes = np.arange(len(roots)), roots.astype(np.int64)
    passing, passed, edges = [words], [nodes], [nodes[:0]]
    size = ROOTS
    for depth in range(characters.shape[1]):
        longer = characters[words, depth] != 0
        words = words[longer]
        level, nodes = np.unique(
            nodes[longer] * _CHARACTERS + characters[words, depth], return_inverse=True
        )
        nodes += size
        size += len(level)
        edges.append(level)
        passing.append(words)
        passed.append(nodes)

    parents, labels = np.divmod(np.concatenate(edges), _CHARACTERS)
    cells, gathered = take_rows(tags.offsets, np.concatenate(passing))
    node_of_cell = np.repeat(np.concatenate(passed), np.diff(gathered))
    counts, _ = tally(node_of_cell, tags.columns[cells], tags.values[cells], (size, tag_count))
    return offsets_of(np.bincount(parents, minlength=size)), labels.astype(np.int32), counts


def fixed_backoff(counts: Sparse, tag_frequency: Floats) -> Smoothed:
    """The textbook's smoothing: (P(tag | ending) + θ P(tag | shorter ending)) / (1 + θ),

    where θ is the standard deviation of the tags' probabilities.
    """
    shares = tag_frequency / tag_frequency.sum()
    theta = float(shares.std(ddof=1)) if len(shares) > 1 else 0.0
    backoff = np.full(counts.height, max(theta / (1 + theta), 1e-6))
    backoff[:ROOTS] = 1e-6
    return Smoothed.mixing(counts, backoff)
