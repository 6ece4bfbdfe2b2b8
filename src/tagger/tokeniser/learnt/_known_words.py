"""Kernel: finding the words of a corpus in a sequence of units."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong, uchar, ulonglong, ushort

MULTIPLIER = cython.declare(ulonglong, 0x9E3779B97F4A7C15)

Bucket = cython.struct(key=cython.uint, folds=ushort, word_class=uchar, is_used=uchar)
BUCKET = np.dtype([("key", "u4"), ("folds", "u2"), ("word_class", "u1"), ("is_used", "u1")])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def extended(key: ulonglong, unit: ulonglong) -> ulonglong:
    """The hash of a word with one more unit. Saved segmenters depend on this arithmetic."""
    return ((key ^ (key >> 29)) + unit) * MULTIPLIER


def prefix_keys(units: ulonglong[::1], offsets: longlong[::1]) -> np.ndarray:
    """For each unit, the key of its word up to and including it. `offsets` are the words'."""
    keys: cython.uint[::1] = np.zeros(units.shape[0], np.uint32)
    for word in range(offsets.shape[0] - 1):
        key: ulonglong = 0
        for at in range(offsets[word], offsets[word + 1]):
            key = extended(key, units[at])
            keys[at] = key >> 32
    return np.asarray(keys)


@cython.final
@cython.cclass
class KnownWords:
    """A hash table of words, and of their prefixes, which tell a search when to stop.

    `folds` has a bit for each fold of the corpus that holds the word. A mere prefix has none.
    """

    buckets: Bucket[::1]

    def __init__(self, keys: cython.uint[::1], folds: ushort[::1], classes: uchar[::1]) -> None:
        self.buckets = np.zeros(1 << int(2 * keys.shape[0] + 1).bit_length(), BUCKET)
        for i in range(keys.shape[0]):
            self.buckets[self.slot(keys[i])] = Bucket(keys[i], folds[i], classes[i], True)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def slot(self, key: cython.uint) -> Py_ssize_t:
        slot: Py_ssize_t = key & (self.buckets.shape[0] - 1)
        while self.buckets[slot].is_used and self.buckets[slot].key != key:
            slot = (slot + 1) & (self.buckets.shape[0] - 1)
        return slot

    def matches(
        self, units: ulonglong[::1], offsets: longlong[::1], usable: ushort[::1], longest: uchar
    ) -> np.ndarray:
        """[(begins here, ends here, passes through), unit]: the length of the longest such word.

        Two more rows have the classes of the longest words that begin here and that end here.
        A word counts in a sequence if it is in one of the sequence's `usable` folds.
        """
        found: uchar[:, ::1] = np.zeros((5, units.shape[0]), np.uint8)
        with cython.nogil:
            for sequence in range(offsets.shape[0] - 1):
                for first in range(offsets[sequence], offsets[sequence + 1]):
                    key: ulonglong = 0
                    for last in range(first, min(first + longest, offsets[sequence + 1])):
                        key = extended(key, units[last])
                        bucket = self.buckets[self.slot(key >> 32)]
                        if not bucket.is_used:
                            break
                        if bucket.folds & usable[sequence]:
                            length: uchar = last - first + 1
                            found[0, first], found[3, first] = length, bucket.word_class
                            if length > found[1, last]:
                                found[1, last], found[4, last] = length, bucket.word_class
                            for inside in range(first + 1, last):
                                found[2, inside] = max(found[2, inside], length)
        return np.asarray(found)
