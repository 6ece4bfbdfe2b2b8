"""Kernel: building columns of text."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong, uchar
from cython.cimports.libc.string import memcpy

STRIDE = cython.declare(cython.const[Py_ssize_t], 16)


def pairs(
    left: cython.const[uchar][::1],
    left_starts: longlong[::1],
    left_ends: longlong[::1],
    right: cython.const[uchar][::1],
    right_starts: longlong[::1],
    right_ends: longlong[::1],
) -> tuple:
    """Each left string followed by its right one, end to end, and the offsets of the pairs."""
    count = left_starts.shape[0]
    offsets: longlong[::1] = np.empty(count + 1, np.int64)
    size: longlong = 0
    with cython.nogil:
        for i in range(count):
            offsets[i] = size
            size += left_ends[i] - left_starts[i] + right_ends[i] - right_starts[i]
        offsets[count] = size

    text: uchar[::1] = np.empty(size + STRIDE, np.uint8)
    with cython.nogil:
        for i in range(count):
            at, length = offsets[i], left_ends[i] - left_starts[i]
            copy(text, at, left, left_starts[i], length)
            copy(text, at + length, right, right_starts[i], right_ends[i] - right_starts[i])
    return np.asarray(text)[:size].tobytes(), np.asarray(offsets)


def packed(data: cython.const[uchar][::1], starts: longlong[::1], ends: longlong[::1]) -> tuple:
    """The strings end to end, and their offsets."""
    count = starts.shape[0]
    offsets: longlong[::1] = np.zeros(count + 1, np.int64)
    for i in range(count):
        offsets[i + 1] = offsets[i] + ends[i] - starts[i]
    text: uchar[::1] = np.empty(offsets[count] + STRIDE, np.uint8)
    with cython.nogil:
        for i in range(count):
            copy(text, offsets[i], data, starts[i], ends[i] - starts[i])
    return text.base[: offsets[count]].tobytes(), offsets.base


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def copy(
    text: uchar[::1], at: longlong, data: cython.const[uchar][::1], start: longlong, size: longlong
) -> cython.void:
    """Copy a string. Some bytes after it may be copied too; the next string overwrites them.

    A copy of fixed size is one instruction, with no branch on the length to mispredict.
    """
    if size <= STRIDE and start + STRIDE <= data.shape[0]:
        memcpy(cython.address(text[at]), cython.address(data[start]), STRIDE)
    elif size > 0:
        text[at + size - 1] = data[start + size - 1]  # lets a checked build see both ends
        memcpy(cython.address(text[at]), cython.address(data[start]), size)


def numerals(values: longlong[::1], decimals: Py_ssize_t) -> tuple:
    """Natural numbers in base ten, with a point before the last `decimals` digits.

    Returns the text and the start and end of each number in it.
    """
    width: Py_ssize_t = len(str(np.max(values, initial=10**9))) + decimals + 1
    text: uchar[::1] = np.zeros(values.shape[0] * width, np.uint8)
    starts: longlong[::1] = np.empty(values.shape[0], np.int64)
    with cython.nogil:
        for i in range(values.shape[0]):
            rest = cython.cast(cython.ulonglong, values[i])
            at = (i + 1) * width
            digits = 0
            while rest or digits <= decimals:
                if decimals and digits == decimals:
                    at -= 1
                    text[at] = ord(".")
                at -= 1
                text[at] = ord("0") + rest % 10
                rest //= 10
                digits += 1
            starts[i] = at
    ends = np.arange(1, values.shape[0] + 1, dtype=np.int64) * width
    return np.asarray(text).tobytes(), np.asarray(starts), ends


def containing(
    data: cython.const[uchar][::1],
    starts: longlong[::1],
    ends: longlong[::1],
    wanted: cython.const[uchar][::1],
) -> np.ndarray:
    """The mask of the strings that hold a wanted byte. `wanted` is 1 or 0 for each of the 256."""
    found: uchar[::1] = np.empty(starts.shape[0], np.uint8)
    with cython.nogil:
        for i in range(starts.shape[0]):
            has_one: uchar = 0
            for at in range(starts[i], ends[i]):
                has_one |= wanted[data[at]]
            found[i] = has_one
    return np.asarray(found).view(np.bool_)
