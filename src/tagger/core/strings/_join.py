"""Kernel: building columns of text."""

from __future__ import annotations

import cython
import numpy as np
from cython import Py_ssize_t, longlong, uchar
from cython.cimports.libc.string import memcpy

STRIDE = cython.declare(cython.const[Py_ssize_t], 16)


@cython.final
@cython.cclass
class Column:
    """Some strings, and the columns to their right. A column of one string has it in every row."""

    data: cython.const[uchar][::1]
    starts: longlong[::1]
    ends: longlong[::1]
    step: Py_ssize_t
    right: Column
    text: uchar[::1]  # where all the columns write

    def __init__(self, data: object, starts: object, ends: object, right: Column | None) -> None:
        self.data, self.starts, self.ends, self.right = data, starts, ends, right
        self.step = self.starts.shape[0] > 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def size(self, count: Py_ssize_t) -> longlong:
        """This column's bytes in so many rows."""
        if count and not self.step:
            return count * (self.ends[0] - self.starts[0])
        size: longlong = 0
        for row in range(count):
            size += self.ends[row] - self.starts[row]
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def write(self, row: Py_ssize_t, at: longlong) -> longlong:
        """Copy a row to text[at:], and say where it ends."""
        start = self.starts[row * self.step]
        size = self.ends[row * self.step] - start
        copy(self.text, at, self.data, start, size)
        return at + size if self.right is None else self.right.write(row, at + size)


def packed(columns: list, count: Py_ssize_t) -> tuple:
    """The rows of some `Spans`, end to end, and their offsets."""
    first: Column = None
    size: longlong = 0
    for each in reversed(columns):
        first = Column(each.data, each.starts, each.ends, first)
        size += first.size(count)
    text: uchar[::1] = np.empty(size + STRIDE, np.uint8)
    column = first
    while column is not None:
        column.text, column = text, column.right
    offsets: longlong[::1] = np.zeros(count + 1, np.int64)
    with cython.nogil:
        for row in range(count):
            offsets[row + 1] = first.write(row, offsets[row])
    return text.base[:size].tobytes(), offsets.base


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
