"""Kernel: the weights of features, found by key."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong, ulonglong
from cython.cimports.tagger.algorithms.linear._weights import Row
from cython.cimports.tagger.core.vectors import LANES, add_row, prefetch, sum_rows
from cython.cimports.tagger.features._extractor import Extractor

LINE = 64  # bytes in a cache line, which holds four rows
AT_ONCE = cython.declare(cython.const[Py_ssize_t], 32)  # rows that `add_slots` lists
ROW = np.dtype([("key", "u8"), ("start", "i4"), ("length", "u2"), ("capacity", "u2")])


def padded(size: Py_ssize_t) -> int:
    """The length of a row that vector instructions can take whole."""
    return (size + LANES - 1) // LANES * LANES


@cython.final
@cython.cclass
class Vector:
    """One number for each output."""

    def __init__(self, width: Py_ssize_t) -> None:
        self.values = np.zeros(width, np.float32)


@cython.final
@cython.cclass
class Weights:
    """A hash table of rows. A row is a run of (`outputs`, `values`) pairs.

    Most features go with a few outputs. The few with more than `sparse_limit` have a dense row,
    `width` long and in order, which is added with vector instructions.
    """

    def __init__(
        self,
        output_count: Py_ssize_t,
        keys: ulonglong[::1],
        table: object,
        is_fixed: cython.bint = False,
    ) -> None:
        """`table` is a sparse matrix by [key, output]. If `is_fixed`, no weight will be added."""
        self.width = padded(output_count)
        self.sparse_limit = max(4, self.width // 7)
        if is_fixed and self.width == LANES:  # with so few outputs, a dense row is as quick
            self.sparse_limit = 0
        self.resize(keys.shape[0])
        offsets: longlong[::1] = table.offsets
        columns: cython.int[::1] = table.columns
        values: cython.float[::1] = table.values
        lengths = np.diff(table.offsets)
        size = self.used + np.where(lengths > self.sparse_limit, self.width, lengths).sum()
        if size >= 2**31:
            raise MemoryError
        size += LANES  # `add_slots` reads past the end of a short row
        self.outputs, self.values = np.zeros(size, np.uint16), np.zeros(size, np.float32)
        for i in range(keys.shape[0]):
            prefetch(cython.address(self.rows[keys[min(i + 8, keys.shape[0] - 1)] >> self.shift]))
            slot = self.claim(keys[i])
            length = offsets[i + 1] - offsets[i]
            dense: cython.bint = length > self.sparse_limit
            self.rows[slot].start = self.used
            self.rows[slot].length = self.rows[slot].capacity = self.width if dense else length
            for k in range(length):
                cell = self.used + (columns[offsets[i] + k] if dense else k)
                self.outputs[cell] = columns[offsets[i] + k]
                self.values[cell] = values[offsets[i] + k]
            self.used += self.rows[slot].length

    def resize(self, row_count: Py_ssize_t) -> None:
        """Make a table that so many rows fill to at most five eighths."""
        bits = max(4, int(8 * row_count // 5 + 1).bit_length())
        old: Row[::1] = self.rows if self.row_count else np.zeros(0, ROW)
        memory = np.zeros((ROW.itemsize << bits) + LINE, np.uint8)
        aligned = memory[-memory.__array_interface__["data"][0] % LINE :][: ROW.itemsize << bits]
        self.rows, self.shift = aligned.view(ROW), 64 - bits
        self.filter = np.zeros(1 << bits, np.uint8)
        for i in range(old.shape[0]):
            if old[i].key:
                self.rows[self.slot(old[i].key)] = old[i]
                self.filter[old[i].key >> self.shift] |= self.bit(old[i].key)

    def bit(self, key: ulonglong) -> cython.uchar:
        """The key's bit in its byte of `filter`. A key whose bit is clear has no row."""
        return 1 << (key >> (self.shift - 3) & 7)

    def slot(self, key: ulonglong) -> Py_ssize_t:
        """Where the key's row is, or else the empty row where it would go.

        The four rows of a cache line are tried at once, with no branch to mispredict.
        """
        slot: Py_ssize_t = (key >> self.shift) & ~3
        while True:
            taken: Py_ssize_t = 1
            passed: Py_ssize_t = 0
            for k in range(4):
                taken &= (self.rows[slot + k].key != key) & (self.rows[slot + k].key != 0)
                passed += taken
            if not taken:
                return slot + passed
            slot = (slot + 4) & (self.rows.shape[0] - 1)

    def claim(self, key: ulonglong) -> Py_ssize_t:
        """The key's slot, made for it if need be. That may move every other row."""
        slot = self.slot(key)
        if self.rows[slot].key == 0:
            if 8 * self.row_count >= 5 * self.rows.shape[0]:
                with cython.gil:
                    self.resize(self.row_count)
                slot = self.slot(key)
            self.rows[slot].key = key
            self.filter[key >> self.shift] |= self.bit(key)
            self.row_count += 1
        return slot

    def locate(self, features: Extractor) -> cython.int:
        """Replace the collected keys by their slots.

        The filter fits in the processor's cache, and drops most unknown keys. The others get empty
        rows. The table is larger than the cache, so all rows are prefetched first.
        """
        kept: Py_ssize_t = 0
        for i in range(features.count):
            key: ulonglong = features.keys[i]
            passes: Py_ssize_t = (self.filter[key >> self.shift] & self.bit(key)) != 0
            prefetch(cython.address(self.rows[(key >> self.shift) * passes]))
            features.keys[kept] = key
            kept += passes
            features.kept_before[i + 1] = kept
        features.count = kept
        for i in range(kept):
            slot = self.slot(features.keys[i])
            start: Py_ssize_t = self.rows[slot].start
            is_dense: Py_ssize_t = self.rows[slot].length == self.width
            for output in range(0, min(self.width, 64), 16):
                prefetch(cython.address(self.values[start + output * is_dense]))
            prefetch(cython.address(self.outputs[start * (1 - is_dense)]))
            features.keys[i] = slot
        return 0

    def add(self, slot: Py_ssize_t, total: Vector) -> cython.int:
        start: Py_ssize_t = self.rows[slot].start
        end: Py_ssize_t = start + self.rows[slot].length
        if end - start == self.width:
            first, last = cython.address(self.values[start]), cython.address(self.values[end - 1])
            add_row(cython.address(total.values[0]), first, last)
        else:
            for cell in range(start, end):
                total.values[self.outputs[cell]] += self.values[cell]
        return 0

    def add_slots(
        self, features: Extractor, first: Py_ssize_t, end: Py_ssize_t, total: Vector
    ) -> cython.int:
        """Add the rows that `locate` found for the keys that it was given in keys[first:end].

        The processor cannot predict a row's length. So the dense rows and the cells of the short
        ones are first listed, with no branch, and each list is then added in one loop.
        """
        dense = cython.declare(cython.p_const_float[33])  # the total, and AT_ONCE rows
        outputs = cython.declare(cython.ushort[256])  # LANES for each of AT_ONCE rows
        values = cython.declare(cython.float[256])
        first, end = features.kept_before[first], features.kept_before[end]
        dense[0] = sums = cython.address(total.values[0])
        for part in range((end - first + AT_ONCE - 1) // AT_ONCE):
            rows: Py_ssize_t = 1
            cells: Py_ssize_t = 0
            for i in range(first + part * AT_ONCE, min(first + (part + 1) * AT_ONCE, end)):
                row: Row = self.rows[features.keys[i]]
                is_sparse: Py_ssize_t = row.length != self.width
                if row.length * is_sparse > LANES:
                    self.add(features.keys[i], total)
                    continue
                dense[rows] = cython.address(self.values[row.start])
                rows += 1 - is_sparse
                for k in range(LANES):
                    outputs[cells + k] = self.outputs[row.start * is_sparse + k]
                    values[cells + k] = self.values[row.start + k]
                cells += row.length * is_sparse
            if rows > 1:
                sum_rows(sums, cython.address(total.values[self.width - 1]), dense, rows)
            for cell in range(cells):
                total.values[outputs[cell]] += values[cell]
        return 0

    def add_all(self, features: Extractor, total: Vector) -> cython.int:
        """Add up the rows of the collected keys. Then clear the keys."""
        collected = features.count
        self.locate(features)
        self.add_slots(features, 0, collected, total)
        features.count = 0
        return 0

    def row(self, key: ulonglong) -> np.ndarray:
        """A feature's weight for every output."""
        total = Vector(self.width)
        self.add(self.slot(key), total)
        return np.asarray(total.values)
