"""Kernel: the candidate tags of a word, from its counts and its spelling."""

import cython
import numpy as np
from cython import Py_ssize_t, double, longlong
from cython.cimports.libc.math import pow, sqrt
from cython.cimports.tagger.core.vectors import prefetch

from tagger.core.arrays import grown
from tagger.words import suffix_trie

ROOTS = cython.declare(cython.int, suffix_trie.ROOTS)
MOST_GUESSES = cython.declare(cython.int, 64)  # no word takes more tags than this by guess_weights


@cython.final
@cython.cclass
class Trie:
    """A `SuffixTrie`."""

    edges: longlong[::1]  # its `offsets`; those below are its tags'
    characters: cython.int[::1]
    offsets: longlong[::1]
    tags: cython.int[::1]
    share: cython.float[::1]
    backoff: cython.float[::1]
    at_root: double[:, ::1]  # [root, tag]: the whole distribution
    paths: cython.int[:, ::1]  # [word, depth]: a node
    depths: cython.int[::1]  # [word]

    def __init__(self, trie: object, rare_tags: object) -> None:
        """Only `mix` needs `rare_tags`, the distribution that smooths the roots."""
        self.edges, characters, smoothed = trie
        self.characters = np.append(characters, np.int32(0))  # looking ahead may pass the last
        (self.offsets, self.tags, self.share), self.backoff = smoothed
        if rare_tags is not None:
            self.at_root = np.array([smoothed.mix(root, rare_tags) for root in range(ROOTS)])

    def walk(self, roots: np.ndarray, words: np.ndarray) -> tuple:
        """`descend`, with its results."""
        self.descend(roots, words)
        return np.asarray(self.paths), np.asarray(self.depths)

    def descend(self, roots: cython.int[::1], words: cython.int[:, ::1]) -> None:
        """Follow each word's characters as far as they go, setting `paths` and `depths`.

        All words go down one level together, so that their waits for memory overlap.
        """
        self.paths = np.zeros((words.shape[0], 1 + words.shape[1]), np.int32)
        self.depths = np.zeros(words.shape[0], np.int32)
        alive: cython.int[::1] = np.arange(words.shape[0], dtype=np.int32)
        count: Py_ssize_t = words.shape[0]
        kept: Py_ssize_t
        with cython.nogil:
            for word in range(count):
                self.paths[word, 0] = roots[word]
            for depth in range(words.shape[1]):
                kept = 0
                for i in range(count):
                    soon = self.edges[self.paths[alive[min(i + 8, count - 1)], depth]]
                    prefetch(cython.address(self.characters[soon]))
                    word = alive[i]
                    node = self.child(self.paths[word, depth], words[word, depth])
                    if node:
                        prefetch(cython.address(self.edges[node]))
                        self.paths[word, depth + 1], self.depths[word] = node, depth + 1
                        alive[kept] = word
                        kept += 1
                count = kept

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def child(self, node: Py_ssize_t, character: cython.int) -> Py_ssize_t:
        """By binary search; 0 if there is none."""
        low: Py_ssize_t = self.edges[node]
        size: Py_ssize_t = self.edges[node + 1] - low
        while size > 1:
            half: Py_ssize_t = size >> 1
            low += half * (self.characters[low + half] <= character)
            size -= half
        return ROOTS + low if size and self.characters[low] == character else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def mix(self, word: Py_ssize_t, out: double[::1]) -> cython.int:
        """P(tag | suffix) = share(suffix, tag) + backoff(suffix) * P(tag | one letter shorter)

        The textbook goes from the shortest suffix to the longest. The code goes the other way,
        and multiplies the backoffs as it goes, so that it touches only the cells that exist.
        """
        self.look_ahead(word)
        weight: double = 1
        for depth in range(self.depths[word], 0, -1):
            weight *= self.backoff[self.paths[word, depth]]
        root: Py_ssize_t = self.paths[word, 0]
        for tag in range(out.shape[0]):
            out[tag] = weight * self.at_root[root, tag]
        weight = 1
        for depth in range(self.depths[word], 0, -1):
            node: Py_ssize_t = self.paths[word, depth]
            for cell in range(self.offsets[node], self.offsets[node + 1]):
                out[self.tags[cell]] += weight * self.share[cell]
            weight *= self.backoff[node]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def look_ahead(self, word: Py_ssize_t) -> cython.int:
        if word + 2 < self.depths.shape[0]:
            for depth in range(2, self.paths.shape[1]):
                prefetch(cython.address(self.offsets[self.paths[word + 2, depth]]))
                prefetch(cython.address(self.backoff[self.paths[word + 2, depth]]))
                last = max(self.offsets[self.paths[word + 1, depth] + 1] - 1, 0)
                prefetch(cython.address(self.tags[last]))
                prefetch(cython.address(self.share[last]))
        return 0


@cython.final
@cython.cclass
class TagEstimator:
    """Estimates P(tag | word) from an `UnknownWordModel`. One thread uses it at a time.

    guess  = P(tag | suffix)                                       `Trie.mix`
    guess *= (P(tag | prefix) / P(tag)) ** prefix_power            `weigh_prefix`
    guess += a share of the tags of the word in other cases        `borrow`
    count  = the word's own count + guess_count * guess            `choose`
    """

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

    guess: double[::1]  # [tag], for the current word
    scratch: double[::1]
    size: Py_ssize_t
    found_tags: cython.int[::1]
    found_entries: cython.int[::1]
    found_counts: cython.float[::1]

    def __init__(self, unknown_words: object, guess_weights: object, rare_tags: np.ndarray) -> None:
        self.suffixes = Trie(unknown_words.suffixes, rare_tags)
        self.prefixes = Trie(unknown_words.prefixes, rare_tags)
        self.offsets, self.tags, self.counts = unknown_words.entries
        self.lower_offsets, self.lower_tags, self.lower_counts = unknown_words.lower_entries
        self.common, self.guess_count, self.prefix_power, self.other_cases = guess_weights[:4]
        self.least_share = guess_weights.least_share
        self.guess, self.scratch = np.zeros((2, len(rare_tags)))

    def depth(self, roots: np.ndarray, endings: np.ndarray) -> int:
        """How many characters of one word's ending are in the trie."""
        return self.suffixes.walk(roots, endings)[1][0]

    def run(
        self,
        ids: cython.int[::1],
        lower_ids: cython.int[::1],
        roots: np.ndarray,
        endings: np.ndarray,
        beginnings: np.ndarray,
    ) -> tuple:
        """The fields of `Candidates`, for some words."""
        offsets: longlong[::1] = np.zeros(ids.shape[0] + 1, np.int64)
        self.suffixes.descend(roots, endings)
        self.prefixes.descend(roots, beginnings)
        self.size = 0
        room = 8 * ids.shape[0] + 2 * MOST_GUESSES
        self.found_tags, self.found_entries = np.empty(room, np.int32), np.empty(room, np.int32)
        self.found_counts = np.empty(room, np.float32)
        with cython.nogil:
            for i in range(ids.shape[0]):
                first = self.offsets[ids[i]] if ids[i] >= 0 else 0
                end = self.offsets[ids[i] + 1] if ids[i] >= 0 else 0
                seen = 0.0
                for cell in range(first, end):
                    seen += self.counts[cell]
                self.reserve(end - first + MOST_GUESSES + 1)
                if seen > self.common:
                    for cell in range(first, end):
                        self.insert(offsets[i], self.tags[cell], cell, self.counts[cell])
                else:
                    self.suffixes.mix(i, self.guess)
                    if self.prefix_power > 0:
                        self.weigh_prefix(i)
                    if lower_ids[i] >= 0:
                        self.borrow(lower_ids[i], first, end, seen)
                    self.choose(offsets[i], first, end, seen)
                offsets[i + 1] = self.size
        return (
            offsets.base,
            self.found_tags.base[: self.size],
            self.found_entries.base[: self.size],
            self.found_counts.base[: self.size],
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def weigh_prefix(self, word: Py_ssize_t) -> cython.int:
        """Multiply by (P(tag | prefix) / P(tag)) ** power. The prefix stands for the stem."""
        self.prefixes.mix(word, self.scratch)
        root = self.prefixes.paths[word, 0]
        for tag in range(self.guess.shape[0]):
            self.scratch[tag] /= self.prefixes.at_root[root, tag] + 1e-30
        if self.prefix_power == 0.5:  # several times quicker than pow
            for tag in range(self.guess.shape[0]):
                self.guess[tag] *= sqrt(self.scratch[tag])
        else:
            for tag in range(self.guess.shape[0]):
                self.guess[tag] *= pow(self.scratch[tag], self.prefix_power)
        total = 1e-300
        for tag in range(self.guess.shape[0]):
            total += self.guess[tag]
        for tag in range(self.guess.shape[0]):
            self.guess[tag] *= 1 / total
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def borrow(
        self, lower: Py_ssize_t, first: Py_ssize_t, end: Py_ssize_t, seen: double
    ) -> cython.int:
        """Mix in the counts of the word in other cases: those of all cases, minus its own."""
        others = -seen
        for cell in range(self.lower_offsets[lower], self.lower_offsets[lower + 1]):
            others += self.lower_counts[cell]
        if others < 1e-6:
            return 0
        weight = self.other_cases / (others + 1)
        for cell in range(self.lower_offsets[lower], self.lower_offsets[lower + 1]):
            self.guess[self.lower_tags[cell]] += weight * self.lower_counts[cell]
        for cell in range(first, end):
            self.guess[self.tags[cell]] -= weight * self.counts[cell]
        for tag in range(self.guess.shape[0]):
            self.guess[tag] /= 1 + weight * others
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
        for tag in range(self.guess.shape[0]):
            best = max(best, guessed * self.guess[tag])
        for cell in range(first, end):
            tag = self.tags[cell]
            self.insert(start, tag, cell, own * self.counts[cell] + guessed * self.guess[tag])
            best = max(best, self.found_counts[start])
            self.guess[tag] = 0
        floor = self.least_share * best / guessed if guessed > 0 else 2.0
        for tag in range(self.guess.shape[0]):
            if self.guess[tag] > floor:
                self.insert(start, tag, -1, guessed * self.guess[tag])
                if self.size - start > end - first + MOST_GUESSES:
                    self.size -= 1
                    floor = self.found_counts[self.size] / guessed
        if self.size == start:  # only a damaged model gives no tag any probability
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
