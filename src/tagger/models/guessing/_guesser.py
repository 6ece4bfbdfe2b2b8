"""Kernel: the candidate tags of a word, from its counts and its spelling."""

import cython
import numpy as np
from cython import Py_ssize_t, double, longlong
from cython.cimports.libc.math import pow, sqrt
from cython.cimports.tagger.vectors import prefetch

from tagger.arrays import grown

ROOTS = cython.declare(cython.int, 2)
MOST_GUESSES = cython.declare(cython.int, 64)  # no word takes more tags than this by guessing


@cython.final
@cython.cclass
class Trie:
    """A `SuffixTrie`."""

    edges: longlong[::1]
    characters: cython.int[::1]
    offsets: longlong[::1]
    tags: cython.int[::1]
    share: cython.float[::1]
    backoff: cython.float[::1]
    at_root: double[:, ::1]  # [root, tag]: the whole distribution
    path: longlong[::1]

    def __init__(self, trie: object, rare_tags: np.ndarray) -> None:
        self.edges, self.characters, smoothed = trie
        (self.offsets, self.tags, self.share), self.backoff = smoothed
        self.at_root = np.array([smoothed.mix(root, rare_tags) for root in range(ROOTS)])
        self.path = np.zeros(16, np.int64)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def descend(self, root: Py_ssize_t, words: cython.int[:, ::1], word: Py_ssize_t) -> Py_ssize_t:
        """Follow the word's characters as far as they go, noting the `path`; return its length."""
        node = root
        for depth in range(words.shape[1]):
            low, high = self.edges[node], self.edges[node + 1]
            while high - low > 1:
                middle = (low + high) >> 1
                if self.characters[middle] <= words[word, depth]:
                    low = middle
                else:
                    high = middle
            if low == high or self.characters[low] != words[word, depth]:
                return depth
            node = ROOTS + low
            self.path[depth] = node
            prefetch(cython.address(self.offsets[node]))
            prefetch(cython.address(self.backoff[node]))
        return words.shape[1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def mix(self, root: Py_ssize_t, length: Py_ssize_t, out: double[::1]) -> cython.int:
        """P(tag | node) = share(node, tag) + backoff(node) * P(tag | parent), unrolled."""
        weight = 1.0
        for depth in range(length):
            weight *= self.backoff[self.path[depth]]
            prefetch(cython.address(self.tags[self.offsets[self.path[depth] + 1] - 1]))
            prefetch(cython.address(self.share[self.offsets[self.path[depth] + 1] - 1]))
        for tag in range(out.shape[0]):
            out[tag] = weight * self.at_root[root, tag]
        weight = 1.0
        for depth in range(length - 1, -1, -1):
            node = self.path[depth]
            for cell in range(self.offsets[node], self.offsets[node + 1]):
                out[self.tags[cell]] += weight * self.share[cell]
            weight *= self.backoff[node]
        return 0


@cython.final
@cython.cclass
class Mixer:
    """`Evidence` and `Guessing`, with room to work. One thread uses it at a time."""

    suffixes: Trie
    prefixes: Trie
    offsets: longlong[::1]
    tags: cython.int[::1]
    counts: double[::1]
    lower_offsets: longlong[::1]
    lower_tags: cython.int[::1]
    lower_counts: double[::1]
    common: double
    guess_count: double
    prefix_power: double
    other_cases: double
    least_share: double

    belief: double[::1]  # [tag], for the word in hand
    scratch: double[::1]
    size: Py_ssize_t
    found_tags: cython.int[::1]
    found_entries: cython.int[::1]
    found_counts: cython.float[::1]

    def __init__(self, evidence: object, guessing: object, rare_tags: np.ndarray) -> None:
        self.suffixes = Trie(evidence.suffixes, rare_tags)
        self.prefixes = Trie(evidence.prefixes, rare_tags)
        self.offsets, self.tags, self.counts = evidence.entries
        self.lower_offsets, self.lower_tags, self.lower_counts = evidence.lower_entries
        self.common, self.guess_count, self.prefix_power, self.other_cases = guessing[:4]
        self.least_share = guessing.least_share
        self.belief, self.scratch = np.zeros((2, len(rare_tags)))

    def depth(self, root: Py_ssize_t, endings: cython.int[:, ::1]) -> int:
        return self.suffixes.descend(root, endings, 0)

    def run(
        self,
        ids: cython.int[::1],
        lower_ids: cython.int[::1],
        roots: cython.int[::1],
        endings: cython.int[:, ::1],
        beginnings: cython.int[:, ::1],
    ) -> tuple:
        """The fields of `Candidates`, for some words."""
        offsets: longlong[::1] = np.zeros(ids.shape[0] + 1, np.int64)
        self.size = 0
        self.found_tags, self.found_entries = np.zeros((2, 0), np.int32)
        self.found_counts = np.zeros(0, np.float32)
        with cython.nogil:
            for i in range(ids.shape[0]):
                first = self.offsets[ids[i]] if ids[i] >= 0 else 0
                end = self.offsets[ids[i] + 1] if ids[i] >= 0 else 0
                seen = 0.0
                for cell in range(first, end):
                    seen += self.counts[cell]
                self.reserve(end - first + MOST_GUESSES)
                if seen > self.common:
                    for cell in range(first, end):
                        self.insert(offsets[i], self.tags[cell], cell, self.counts[cell])
                else:
                    depth = self.suffixes.descend(roots[i], endings, i)
                    self.suffixes.mix(roots[i], depth, self.belief)
                    if self.prefix_power > 0:
                        self.weigh_prefix(roots[i], self.prefixes.descend(roots[i], beginnings, i))
                    if lower_ids[i] >= 0:
                        self.borrow(lower_ids[i], first, end, seen)
                    self.choose(offsets[i], first, end, seen)
                offsets[i + 1] = self.size
        return (
            np.asarray(offsets),
            np.asarray(self.found_tags)[: self.size],
            np.asarray(self.found_entries)[: self.size],
            np.asarray(self.found_counts)[: self.size],
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def weigh_prefix(self, root: Py_ssize_t, depth: Py_ssize_t) -> cython.int:
        """Multiply by (P(tag | beginning) / P(tag)) ** power, for what the stem tells."""
        self.prefixes.mix(root, depth, self.scratch)
        for tag in range(self.belief.shape[0]):
            self.scratch[tag] /= self.prefixes.at_root[root, tag] + 1e-30
        if self.prefix_power == 0.5:  # several times quicker than pow
            for tag in range(self.belief.shape[0]):
                self.belief[tag] *= sqrt(self.scratch[tag])
        else:
            for tag in range(self.belief.shape[0]):
                self.belief[tag] *= pow(self.scratch[tag], self.prefix_power)
        total = 1e-300
        for tag in range(self.belief.shape[0]):
            total += self.belief[tag]
        for tag in range(self.belief.shape[0]):
            self.belief[tag] *= 1 / total
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def borrow(
        self, lower: Py_ssize_t, first: Py_ssize_t, end: Py_ssize_t, seen: double
    ) -> cython.int:
        """Mix in the tags of the word's other-cased forms: all its forms', less its own."""
        others = -seen
        for cell in range(self.lower_offsets[lower], self.lower_offsets[lower + 1]):
            others += self.lower_counts[cell]
        if others < 1e-6:
            return 0
        weight = self.other_cases / (others + 1)
        for cell in range(self.lower_offsets[lower], self.lower_offsets[lower + 1]):
            self.belief[self.lower_tags[cell]] += weight * self.lower_counts[cell]
        for cell in range(first, end):
            self.belief[self.tags[cell]] -= weight * self.counts[cell]
        for tag in range(self.belief.shape[0]):
            self.belief[tag] /= 1 + weight * others
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def choose(
        self, start: Py_ssize_t, first: Py_ssize_t, end: Py_ssize_t, seen: double
    ) -> cython.int:
        """List the tags that the word was seen with, and the likeliest of the guessed ones."""
        own = seen / (seen + self.guess_count) if seen > 0 else 0.0
        guessed = own * self.guess_count if seen > 0 else 1.0
        best = 0.0
        for tag in range(self.belief.shape[0]):
            best = max(best, guessed * self.belief[tag])
        for cell in range(first, end):
            tag = self.tags[cell]
            self.insert(start, tag, cell, own * self.counts[cell] + guessed * self.belief[tag])
            best = max(best, self.found_counts[start])
            self.belief[tag] = 0
        floor = self.least_share * best / guessed if guessed > 0 else 2.0
        for tag in range(self.belief.shape[0]):
            if self.belief[tag] > floor:
                self.insert(start, tag, -1, guessed * self.belief[tag])
                if self.size - start == end - first + MOST_GUESSES:
                    self.size -= 1
                    floor = self.found_counts[self.size] / guessed
        if self.size == start:  # only a damaged model has no belief at all
            self.insert(start, 0, -1, 1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def insert(
        self, start: Py_ssize_t, tag: Py_ssize_t, entry: Py_ssize_t, count: double
    ) -> cython.int:
        """Put a candidate in its place among those from `start` on."""
        place = self.size
        while place > start and self.found_counts[place - 1] < count:
            self.found_tags[place] = self.found_tags[place - 1]
            self.found_entries[place] = self.found_entries[place - 1]
            self.found_counts[place] = self.found_counts[place - 1]
            place -= 1
        self.found_tags[place], self.found_entries[place] = tag, entry
        self.found_counts[place] = count
        self.size += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def reserve(self, more: Py_ssize_t) -> cython.int:
        if self.size + more > self.found_tags.shape[0]:
            with cython.gil:
                self.found_tags = grown(self.found_tags, self.size + more)
                self.found_entries = grown(self.found_entries, self.size + more)
                self.found_counts = grown(self.found_counts, self.size + more)
        return 0
