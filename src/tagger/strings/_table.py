"""Kernel: a hash table that numbers byte strings in the order they are added."""

import cython
import numpy as np
from cython import Py_ssize_t, bint, longlong, uchar, uint, ulonglong

from tagger.arrays import grown


@cython.final
@cython.cclass
class StringTable:
    size = cython.declare(Py_ssize_t, visibility="readonly")
    text: uchar[::1]  # the strings, end to end
    offsets: longlong[::1]  # [size + 1] into text
    slots: uint[:, ::1]  # [power of two, (hash, id + 1)]; probed linearly, at most half full

    def __init__(self) -> None:
        self.text = np.zeros(1024, np.uint8)
        self.offsets = np.zeros(257, np.int64)
        self.slots = np.zeros((512, 2), np.uint32)

    def ids(
        self,
        data: cython.const[uchar][::1],
        starts: longlong[::1],
        ends: longlong[::1],
        add: bint,
    ) -> np.ndarray:
        """The id of each string; one that is absent is added, or else gets -1."""
        ids: cython.int[::1] = np.empty(starts.shape[0], np.int32)
        with cython.nogil:
            for i in range(starts.shape[0]):
                start, length = starts[i], ends[i] - starts[i]
                mixed: ulonglong = length
                for k in range(length):
                    mixed = (mixed + data[start + k]) * cython.cast(ulonglong, 0x1E3779B97F4A7C15)
                code = cython.cast(uint, mixed >> 32)

                mask = self.slots.shape[0] - 1
                slot = code & mask
                while self.slots[slot, 1]:
                    if self.slots[slot, 0] == code:
                        at = self.offsets[self.slots[slot, 1] - 1]
                        if self.offsets[self.slots[slot, 1]] - at == length:
                            same = 0
                            while same < length and self.text[at + same] == data[start + same]:
                                same += 1
                            if same == length:
                                break
                    slot = (slot + 1) & mask
                ids[i] = cython.cast(cython.int, self.slots[slot, 1]) - 1

                if add and ids[i] < 0:
                    ids[i] = self.size
                    at = self.append(slot, code, length)
                    for k in range(length):
                        self.text[at + k] = data[start + k]
        return np.asarray(ids)

    def packed(self, first: Py_ssize_t) -> tuple:
        """The text and offsets of the strings from id `first` on."""
        offsets = np.asarray(self.offsets)[first : self.size + 1]
        text = np.asarray(self.text)[self.offsets[first] : self.offsets[self.size]]
        return text.tobytes(), offsets - self.offsets[first]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def append(self, slot: Py_ssize_t, code: uint, length: longlong) -> longlong:
        """Give the next id to a string, and return where in `text` it goes."""
        at = self.offsets[self.size]
        self.size += 1
        self.slots[slot, 0], self.slots[slot, 1] = code, self.size
        if 2 * self.size >= self.slots.shape[0] or at + length > self.text.shape[0]:
            with cython.gil:
                self.grow(at + length)
        self.offsets[self.size] = at + length
        return at

    def grow(self, text_size: longlong) -> None:
        if text_size > self.text.shape[0]:
            self.text = grown(self.text, text_size)
        if 2 * self.size < self.slots.shape[0]:
            return
        old: uint[:, ::1] = self.slots
        self.slots = np.zeros((2 * old.shape[0], 2), np.uint32)
        self.offsets = grown(self.offsets, old.shape[0])
        mask = self.slots.shape[0] - 1
        for i in range(old.shape[0]):
            if old[i, 1]:
                slot: Py_ssize_t = old[i, 0] & mask
                while self.slots[slot, 1]:
                    slot = (slot + 1) & mask
                self.slots[slot, 0], self.slots[slot, 1] = old[i, 0], old[i, 1]
