"""Kernel: operations on columns of UTF-8 strings that word attributes are made from."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong, uchar, uint, ulonglong


def prefix_ends(strings: object, length: Py_ssize_t) -> np.ndarray:
    """Where the first `length` characters of each string end; its start, if it has fewer."""
    data: cython.const[uchar][::1] = strings.data
    starts: longlong[::1] = strings.starts
    found = strings.ends.copy()
    ends: longlong[::1] = found
    at: longlong
    missing: Py_ssize_t
    with cython.nogil:
        for i in range(starts.shape[0]):
            at, missing = starts[i], length
            while missing and at < ends[i]:
                at += 1 + (data[at] >= 0xC0) + (data[at] >= 0xE0) + (data[at] >= 0xF0)
                missing -= 1
            ends[i] = starts[i] if missing else at
    return found


def suffix_starts(strings: object, length: Py_ssize_t) -> np.ndarray:
    """Where the last `length` characters of each string start; its end, if it has fewer."""
    data: cython.const[uchar][::1] = strings.data
    found = strings.starts.copy()
    starts: longlong[::1] = found
    ends: longlong[::1] = strings.ends
    at: longlong
    missing: Py_ssize_t
    with cython.nogil:
        for i in range(starts.shape[0]):
            at, missing = ends[i], length
            while missing and at > starts[i]:
                at -= 1
                missing -= data[at] & 0xC0 != 0x80
            starts[i] = ends[i] if missing else at
    return found


def stem_ends(strings: object, shortest: Py_ssize_t, longest_ending: Py_ssize_t) -> tuple:
    """Each way to cut a string into a stem and an ending: the string's index, and the place.

    The lengths are in characters. A string's shorter stems come first.
    """
    data: cython.const[uchar][::1] = strings.data
    starts: longlong[::1] = strings.starts
    ends: longlong[::1] = strings.ends
    found = np.empty((2, starts.shape[0] * longest_ending), np.int64)
    cuts: longlong[:, ::1] = found
    count: Py_ssize_t = 0
    length: Py_ssize_t
    before: Py_ssize_t
    at: longlong
    with cython.nogil:
        for i in range(starts.shape[0]):
            length = before = 0
            for at in range(starts[i], ends[i]):
                length += data[at] & 0xC0 != 0x80
            for at in range(starts[i], ends[i]):
                if data[at] & 0xC0 != 0x80:
                    if before >= shortest and length - before <= longest_ending:
                        cuts[0, count], cuts[1, count] = i, at
                        count += 1
                    before += 1
    return found[0, :count], found[1, :count]


def without_runs(strings: object) -> tuple:
    """The text and offsets of the strings, with each run of one ASCII character cut to one."""
    data: cython.const[uchar][::1] = strings.data
    starts: longlong[::1] = strings.starts
    ends: longlong[::1] = strings.ends
    text: uchar[::1] = np.zeros(strings.lengths().sum(), np.uint8)
    offsets: longlong[::1] = np.zeros(starts.shape[0] + 1, np.int64)
    size: Py_ssize_t = 0
    with cython.nogil:
        for i in range(starts.shape[0]):
            for at in range(starts[i], ends[i]):
                if at == starts[i] or data[at] != data[at - 1] or data[at] >= 0x80:
                    text[size] = data[at]
                    size += 1
            offsets[i + 1] = size
    return np.asarray(text)[:size].tobytes(), np.asarray(offsets)


def signs_in(strings: object, is_sign: cython.const[uchar][:, ::1]) -> np.ndarray:
    """[string, kind]: 1 if it holds a byte of that kind. `is_sign` is by [byte, kind]."""
    data: cython.const[uchar][::1] = strings.data
    starts: longlong[::1] = strings.starts
    ends: longlong[::1] = strings.ends
    found = np.zeros((starts.shape[0], is_sign.shape[1]), np.uint8)
    out: uchar[:, ::1] = found
    with cython.nogil:
        for i in range(starts.shape[0]):
            for at in range(starts[i], ends[i]):
                for kind in range(is_sign.shape[1]):
                    out[i, kind] |= is_sign[data[at], kind]
    return found


def hashes(strings: object) -> np.ndarray:
    """A 64-bit FNV-1a hash of each string, made odd; 0 for an empty one. Saved keys rest on it."""
    return hash_table([strings], len(strings.starts)).ravel()


def hash_table(columns: list, count: Py_ssize_t) -> np.ndarray:
    """[string, column]: the `hashes` of some columns that have `count` strings each."""
    found = np.empty((count, len(columns)), np.uint64)
    out: ulonglong[:, ::1] = found
    data: cython.const[uchar][::1]
    starts: longlong[::1]
    ends: longlong[::1]
    basis: ulonglong = 0xCBF29CE484222325
    prime: ulonglong = 0x100000001B3
    column: Py_ssize_t
    for column in range(len(columns)):
        data, starts, ends = columns[column].data, columns[column].starts, columns[column].ends
        with cython.nogil:
            for i in range(count):
                code: ulonglong = basis
                for at in range(starts[i], ends[i]):
                    code = (code ^ data[at]) * prime
                out[i, column] = (code << 1) | 1 if starts[i] < ends[i] else 0
    return found


def values_of(
    keys: cython.const[uint][::1], values: cython.const[cython.int][::1], wanted: uint[::1]
) -> np.ndarray:
    """The value of each wanted key among some sorted keys, or 0, by binary search.

    All the searches take each step together, so that their waits for memory overlap.
    """
    found = np.zeros(wanted.shape[0], np.int32)
    rows: cython.int[::1] = found
    size: Py_ssize_t = keys.shape[0]
    with cython.nogil:
        while size > 1:
            half: Py_ssize_t = size >> 1
            for i in range(wanted.shape[0]):
                rows[i] += half * (keys[rows[i] + half] <= wanted[i])
            size -= half
        for i in range(wanted.shape[0] if size else 0):
            rows[i] = values[rows[i]] * (keys[rows[i]] == wanted[i])
    return found
