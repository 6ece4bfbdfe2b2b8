"""Kernel: a hash table that numbers byte strings in the order they are added."""

import sys

import cython
import numpy as np
from cython import Py_ssize_t, bint, longlong, uchar, uint, ulonglong
from cython.cimports.libc.string import memcpy
from cython.cimports.tagger.core.vectors import prefetch

from tagger.core.arrays import grown

MULTIPLIER = cython.declare(ulonglong, 0x9E3779B97F4A7C15)
BLOCK = cython.declare(Py_ssize_t, 32)  # strings whose slots are fetched from memory together

# Most words fit in `head`, the first eight bytes, so finding one touches nothing but its slot.
Slot = cython.struct(head=ulonglong, length=uint, number=uint)  # number is id + 1, or 0 if empty
SLOT = np.dtype([("head", np.uint64), ("length", np.uint32), ("number", np.uint32)])
HEAD_MASKS = cython.declare(  # [n]: it keeps the first n of eight bytes
    ulonglong[9], [int.from_bytes((b"\xff" * n).ljust(8, b"\0"), sys.byteorder) for n in range(9)]
)


@cython.final
@cython.cclass
class Strings:
    """`Spans`, with the heads and hashes of one block of them."""

    data: cython.const[uchar][::1]
    starts: longlong[::1]
    ends: longlong[::1]
    heads: ulonglong[32]  # BLOCK of each
    hashes: ulonglong[32]

    def __init__(self, data: object, starts: np.ndarray, ends: np.ndarray) -> None:
        self.data, self.starts, self.ends = data, starts, ends

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def eight_bytes(self, start: longlong, end: longlong) -> ulonglong:
        """Zeros stand for any that are past `end`."""
        value: ulonglong = 0
        if start + 8 <= self.data.shape[0]:
            memcpy(cython.address(value), cython.address(self.data[start]), 8)
            return value & HEAD_MASKS[min(end - start, 8)]
        if start < end:
            memcpy(cython.address(value), cython.address(self.data[start]), end - start)
        return value

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def hash(self, i: Py_ssize_t) -> ulonglong:
        start, end = self.starts[i], self.ends[i]
        self.heads[i & (BLOCK - 1)] = self.eight_bytes(start, end)
        code: ulonglong = (self.heads[i & (BLOCK - 1)] + end - start) * MULTIPLIER
        for at in range(start + 8, end, 8):
            code = ((code ^ (code >> 32)) + self.eight_bytes(at, end)) * MULTIPLIER
        self.hashes[i & (BLOCK - 1)] = ((code ^ (code >> 32)) * MULTIPLIER) >> 32
        return self.hashes[i & (BLOCK - 1)]


@cython.final
@cython.cclass
class StringTable:
    size = cython.declare(Py_ssize_t, visibility="readonly")
    text: uchar[::1]  # the strings, end to end
    offsets: longlong[::1]  # [size + 1] into text
    slots: Slot[::1]  # a power of two; probed linearly, and at most five eighths full

    def __init__(self, expected: Py_ssize_t) -> None:
        self.text = np.zeros(1024 + 8 * expected, np.uint8)
        self.offsets = np.zeros(256 + expected, np.int64)
        self.slots = np.zeros(1 << int(8 * expected // 5 + 255).bit_length(), SLOT)

    def ids(self, data: object, starts: np.ndarray, ends: np.ndarray, add: bint) -> np.ndarray:
        """The id of each string; one that is absent is added, or else gets -1."""
        strings = Strings(data, starts, ends)
        found = np.empty(len(starts), np.int32)
        ids: cython.int[::1] = found
        with cython.nogil:
            for block in range((ids.shape[0] + BLOCK - 1) // BLOCK):
                first, end = block * BLOCK, min((block + 1) * BLOCK, ids.shape[0])
                for i in range(first, end):
                    prefetch(
                        cython.address(self.slots[strings.hash(i) & (self.slots.shape[0] - 1)])
                    )
                for i in range(first, end):
                    slot = self.slot(strings, i)
                    ids[i] = cython.cast(cython.int, self.slots[slot].number) - 1
                    if add and ids[i] < 0:
                        ids[i] = self.append(strings, i, slot)
        return found

    def packed(self, first: Py_ssize_t) -> tuple:
        """The text and offsets of the strings from id `first` on."""
        offsets = self.offsets.base[first : self.size + 1]
        text = self.text.base[self.offsets[first] : self.offsets[self.size]]
        return text.tobytes(), offsets - self.offsets[first]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def slot(self, strings: Strings, i: Py_ssize_t) -> Py_ssize_t:
        """Where a string of the current block is, or else the empty slot where it would go."""
        head, length = strings.heads[i & (BLOCK - 1)], strings.ends[i] - strings.starts[i]
        slot: Py_ssize_t = strings.hashes[i & (BLOCK - 1)] & (self.slots.shape[0] - 1)
        while self.slots[slot].number:
            if self.slots[slot].head == head and self.slots[slot].length == length:
                if length <= 8:
                    break
                at, start = self.offsets[self.slots[slot].number - 1], strings.starts[i]
                same: Py_ssize_t = 8
                while same < length and self.text[at + same] == strings.data[start + same]:
                    same += 1
                if same == length:
                    break
            slot = (slot + 1) & (self.slots.shape[0] - 1)
        return slot

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def append(self, strings: Strings, i: Py_ssize_t, slot: Py_ssize_t) -> Py_ssize_t:
        """Give a string the next id."""
        at, length = self.offsets[self.size], strings.ends[i] - strings.starts[i]
        if at + length > self.text.shape[0] or self.size + 2 > self.offsets.shape[0]:
            with cython.gil:
                self.make_room(at + length)
        for k in range(length):
            self.text[at + k] = strings.data[strings.starts[i] + k]
        self.size += 1
        self.offsets[self.size] = at + length
        self.slots[slot] = Slot(strings.heads[i & (BLOCK - 1)], length, self.size)
        if 8 * self.size > 5 * self.slots.shape[0]:
            with cython.gil:
                self.rehash()
        return self.size - 1

    def make_room(self, text_size: longlong) -> None:
        if text_size > self.text.shape[0]:
            self.text = grown(self.text, text_size)
        if self.size + 2 > self.offsets.shape[0]:
            self.offsets = grown(self.offsets, self.size + 2)

    def rehash(self) -> None:
        self.slots = np.zeros(2 * self.slots.shape[0], SLOT)
        offsets = np.asarray(self.offsets)
        own = Strings(np.asarray(self.text), offsets, offsets[1:])
        for i in range(self.size):
            own.hash(i)
            length = self.offsets[i + 1] - self.offsets[i]
            self.slots[self.slot(own, i)] = Slot(own.heads[i & (BLOCK - 1)], length, i + 1)
