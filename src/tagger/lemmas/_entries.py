"""Kernel: finding the entries of words with their tags."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong


@cython.final
@cython.cclass
class EntryTable:
    """A sparse matrix by [word, tag], with an entry in each cell. Threads may share it."""

    offsets: longlong[::1]
    tags: cython.int[::1]
    entries: longlong[::1]

    def __init__(self, matrix: object) -> None:
        self.offsets, self.tags, self.entries = matrix

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def at(self, word: Py_ssize_t, tag: cython.int) -> longlong:
        for cell in range(self.offsets[word], self.offsets[word + 1]):
            if self.tags[cell] == tag:
                return self.entries[cell]
        return -1


def find_entries(
    by_full: EntryTable, by_coarse: EntryTable, words: cython.int[::1], tags: cython.int[:, ::1]
) -> np.ndarray:
    """Each word's entry in the first table, or else in the second, or -1.

    `tags` is by [word, (full, coarse)]. A word or a tag may be -1.
    """
    found = np.empty(words.shape[0], np.int64)
    entries: longlong[::1] = found
    with cython.nogil:
        for i in range(words.shape[0]):
            entries[i] = by_full.at(words[i], tags[i, 0]) if words[i] >= 0 else -1
            if entries[i] < 0 and words[i] >= 0:
                entries[i] = by_coarse.at(words[i], tags[i, 1])
    return found
