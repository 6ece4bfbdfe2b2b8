"""Kernel: from the counts of each word's tags to its prior scores. See `lexical.py`."""

import cython
import numpy as np
from cython import Py_ssize_t, double, longlong
from cython.cimports.libc.math import log


def priors(candidates: object, weight: double, floor: double, likely: double) -> tuple:
    """The offsets, tags and values of the scores; and where each word's likely candidates end.

    A word's candidates are in order, the likeliest first.
    """
    offsets: longlong[::1] = candidates.offsets
    tags: cython.int[::1] = candidates.tags
    counts: cython.float[::1] = candidates.counts
    words, cells = offsets.shape[0] - 1, tags.shape[0]
    found = (
        np.zeros(words + 1, np.int64),
        np.empty(cells, np.int32),
        np.empty(cells, np.float32),
        np.empty(words, np.int64),
    )
    own_offsets: longlong[::1] = found[0]
    own_tags: cython.int[::1] = found[1]
    scores: cython.float[::1] = found[2]
    likely_ends: longlong[::1] = found[3]
    size: Py_ssize_t = 0
    with cython.nogil:
        for word in range(words):
            total: double = 0
            for cell in range(offsets[word], offsets[word + 1]):
                total += counts[cell]
            likely_ends[word] = offsets[word]
            for cell in range(offsets[word], offsets[word + 1]):
                chance: double = counts[cell] / max(total, 1e-30)
                likely_ends[word] += chance > likely
                if chance > floor:
                    own_tags[size], scores[size] = tags[cell], weight * log(chance / floor)
                    size += 1
            own_offsets[word + 1] = size
    return found[0], found[1][:size], found[2][:size], found[3]
