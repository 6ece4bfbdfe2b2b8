"""Kernel: lists of Python strings as arrays: a UTF-8 buffer, code points, or cases."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong


def encode(strings: list) -> tuple:
    """The strings end to end, and their offsets."""
    found = np.zeros(len(strings) + 1, np.int64)
    offsets: longlong[::1] = found
    data = "".join(strings).encode()
    i: Py_ssize_t
    for i in range(len(strings)):
        string = cython.cast(str, strings[i])  # join has checked the type, and allows subclasses
        size: longlong = 0
        for character in string:
            code = cython.cast(cython.uint, character)
            size += 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
        offsets[i + 1] = offsets[i] + size
    return data, found


def decode(data: bytes, starts: longlong[::1], ends: longlong[::1]) -> list[str]:
    """Most rows that are the same slice share one str. In a column of tags that saves time."""
    latest = cython.declare(Py_ssize_t[256])  # [last byte of a start]: a row that has it
    for place in range(256):
        latest[place] = 0
    strings: list[str] = []
    for i in range(starts.shape[0]):
        earlier = latest[starts[i] & 255]
        if earlier < i and starts[earlier] == starts[i] and ends[earlier] == ends[i]:
            strings.append(strings[earlier])
        else:
            strings.append(data[starts[i] : ends[i]].decode("utf-8"))
            latest[starts[i] & 255] = i
    return strings


def characters(strings: list, length: Py_ssize_t, from_end: cython.bint) -> np.ndarray:
    """[string, k]: the code of each string's k-th character from one end, or 0 past the other."""
    found = np.zeros((len(strings), length), np.int32)
    codes: cython.int[:, ::1] = found
    i: Py_ssize_t
    for i in range(len(strings)):
        string: str = strings[i]
        size = len(string)
        for k in range(min(size, length)):
            character: cython.Py_UCS4 = string[size - 1 - k if from_end else k]
            codes[i, k] = cython.cast(cython.int, character)
    return found


def cases(strings: list) -> np.ndarray:
    """[string, (starts with a capital, has one before any small letter, has a small letter)]"""
    table = np.zeros((len(strings), 3), np.int32)
    found: cython.int[:, ::1] = table
    i: Py_ssize_t
    character: cython.Py_UCS4
    for i in range(len(strings)):
        string: str = strings[i]
        for k in range(len(string)):
            character = string[k]
            if character.islower():
                found[i, 2] = 1
                break
            found[i, 0] |= k == 0 and character.isupper()
            found[i, 1] |= character.isupper()
    return table
