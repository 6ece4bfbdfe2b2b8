"""Kernel: the longest matches of an automaton, in time linear in the number of words."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong, uchar


def longest_ends(
    passes: cython.const[uchar][:, ::1],
    test_of: longlong[::1],
    follow_offsets: longlong[::1],
    follow: longlong[::1],
    is_first: cython.const[uchar][::1],
    is_last: cython.const[uchar][::1],
    sentences: cython.const[longlong][::1],
) -> np.ndarray:
    """[word]: where the longest match that starts at it ends, or 0. `passes` is [test, word].

    Going backwards, with end(i, q) the furthest end of a match that is in state q at word i:

        end(i, q) = 0 if word i fails q's test, or else
                    max(i + 1 if q is a last state, end(i + 1, r) for each r that may follow q)
    """
    states = test_of.shape[0]
    ends: longlong[::1] = np.zeros(passes.shape[1], np.int64)
    rows: longlong[:, ::1] = np.zeros((2, states), np.int64)  # for even and for odd words
    word: Py_ssize_t
    end: longlong
    with cython.nogil:
        for sentence in range(sentences.shape[0] - 1):
            stop = sentences[sentence + 1]
            for state in range(states):
                rows[stop & 1, state] = 0
            for word in range(stop - 1, sentences[sentence] - 1, -1):
                here = word & 1
                for state in range(states):
                    end = 0
                    if passes[test_of[state], word]:
                        end = word + 1 if is_last[state] else 0
                        for edge in range(follow_offsets[state], follow_offsets[state + 1]):
                            end = max(end, rows[1 - here, follow[edge]])
                        if is_first[state]:
                            ends[word] = max(ends[word], end)
                    rows[here, state] = end
    return np.asarray(ends)


def drop_overlaps(ends: longlong[::1]) -> None:
    """Clear each match that starts inside an earlier one."""
    free: longlong = 0
    with cython.nogil:
        for word in range(ends.shape[0]):
            if word < free:
                ends[word] = 0
            elif ends[word]:
                free = ends[word]
