"""Kernel: what a token's attributes take from the rest of its sentence.

`traits` is by [word type, trait]. `types` has each token's type, and `offsets` its sentences.
"""

import cython
import numpy as np
from cython import Py_ssize_t, double, longlong, uchar, ulonglong

from tagger.features import traits as trait_numbers

HAS_CAPITAL = cython.declare(Py_ssize_t, trait_numbers.HAS_CAPITAL)
HAS_SMALL = cython.declare(Py_ssize_t, trait_numbers.HAS_SMALL)
IS_CAPITALISED = cython.declare(Py_ssize_t, trait_numbers.IS_CAPITALISED)
ENDS_COMPANY = cython.declare(Py_ssize_t, trait_numbers.ENDS_COMPANY)
IS_VERB = cython.declare(Py_ssize_t, trait_numbers.IS_VERB)

CASINGS = ("plain", "lower", "upper", "title")
# A sentence is in title case if it has more than this many words with a capital for each word with
# a small letter. Saved models depend on it.
TITLE_RATIO = cython.declare(double, 0.7)


def casings(traits: uchar[:, ::1], types: cython.int[::1], offsets: longlong[::1]) -> np.ndarray:
    """[token]: the case of its sentence, as an index into CASINGS."""
    found = np.empty(types.shape[0], np.uint8)
    out: uchar[::1] = found
    capitals: Py_ssize_t
    smalls: Py_ssize_t
    with cython.nogil:
        for sentence in range(offsets.shape[0] - 1):
            capitals = smalls = 0
            for token in range(offsets[sentence], offsets[sentence + 1]):
                capitals += traits[types[token], HAS_CAPITAL]
                smalls += traits[types[token], HAS_SMALL]
            casing: uchar = 3 if capitals > TITLE_RATIO * smalls else 0
            casing = 1 if capitals == 0 else 2 if smalls == 0 else casing
            for token in range(offsets[sentence], offsets[sentence + 1]):
                out[token] = casing
    return found


def in_company(traits: uchar[:, ::1], types: cython.int[::1], offsets: longlong[::1]) -> np.ndarray:
    """[token]: 1 if it is capitalised, and one of the next three is an ending such as Inc."""
    found = np.zeros(types.shape[0], np.uint8)
    out: uchar[::1] = found
    with cython.nogil:
        for sentence in range(offsets.shape[0] - 1):
            for token in range(offsets[sentence], offsets[sentence + 1]):
                if traits[types[token], ENDS_COMPANY]:
                    for earlier in range(max(token - 3, offsets[sentence]), token):
                        out[earlier] = traits[types[earlier], IS_CAPITALISED]
    return found


def nearest_verbs(
    traits: uchar[:, ::1], types: cython.int[::1], offsets: longlong[::1], forward: cython.bint
) -> np.ndarray:
    """[token]: the nearest likely verb after it in its sentence, or else before it; -1 for none."""
    found = np.empty(types.shape[0], np.int64)
    out: longlong[::1] = found
    verb: longlong
    with cython.nogil:
        for sentence in range(offsets.shape[0] - 1):
            verb = -1
            for step in range(offsets[sentence + 1] - offsets[sentence]):
                token = offsets[sentence + 1] - 1 - step if forward else offsets[sentence] + step
                out[token] = verb
                if traits[types[token], IS_VERB]:
                    verb = token
    return found


def read_at(
    tokens: longlong[::1],
    types: cython.int[::1],
    of_type: ulonglong[:, ::1],
    column: Py_ssize_t,
    missing: ulonglong,
) -> np.ndarray:
    """One attribute of the word at each of some tokens; `missing` where the token is -1."""
    found = np.empty(tokens.shape[0], np.uint64)
    out: ulonglong[::1] = found
    with cython.nogil:
        for i in range(tokens.shape[0]):
            out[i] = of_type[types[tokens[i]], column] if tokens[i] >= 0 else missing
    return found
