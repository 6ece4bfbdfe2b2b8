"""Kernel: the AdaGrad optimiser, with weight averaging. For each weight w with gradient g:

    G += g ** 2
    w -= rate * g / sqrt(G_0 + G)

G is `squares` and G_0 is `first_squares`. The code departs from plain AdaGrad in two ways:

- It is sparse. A feature gets a weight for an output only when that gradient is large.
- The model keeps each weight's average over time. That is w - lag / (final clock), where `lag`
  sums each change of w times the clock at that moment.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double
from cython.cimports.libc.math import fabsf, sqrtf
from cython.cimports.tagger.algorithms.linear._weights import Weights
from cython.cimports.tagger.core.vectors import LANES, prefetch
from cython.cimports.tagger.features._extractor import Extractor

from tagger.core.arrays import grown


@cython.final
@cython.cclass
class AdaGrad:
    """`history` is [cell, (squares, lag)]. `touched` lists where `gradient` is not 0."""

    def __init__(self, weights: Weights, settings: object) -> None:
        self.weights = weights
        self.history = np.zeros((weights.values.shape[0], 2), np.float32)
        self.rate, self.first_squares = settings.rate, settings.first_squares
        self.negligible, self.admission = settings.negligible, settings.admission
        self.gradient = np.zeros(weights.width, np.float32)
        self.touched = np.zeros(weights.width, np.int32)
        self.met = np.zeros(weights.width, np.int64)
        self.visit = 1

    def accumulate(self, output: Py_ssize_t, gradient: double) -> cython.int:
        if self.met[output] != self.visit:
            self.met[output] = self.visit
            self.touched[self.touched_count] = output
            self.touched_count += 1
        self.gradient[output] += gradient
        return 0

    def worth_a_step(self) -> bint:
        """Drop the negligible gradients, and say whether any are left for `step`."""
        self.visit += 1
        kept: Py_ssize_t = 0
        for i in range(self.touched_count):
            output = self.touched[i]
            if fabsf(self.gradient[output]) > self.negligible:
                self.touched[kept] = output
                kept += 1
            else:
                self.gradient[output] = 0
        self.touched_count = kept
        return kept > 0

    def step(self, features: Extractor, new_features: bint) -> cython.int:
        """Apply the gradient to every collected feature. Then clear the gradient and features."""
        steepest: cython.float = 0
        for i in range(self.touched_count):
            steepest = max(steepest, fabsf(self.gradient[self.touched[i]]))
        for i in range(features.count):
            start = self.weights.rows[self.weights.slot(features.keys[i])].start
            prefetch(cython.address(self.history[start, 0]))
        for i in range(features.count):
            if new_features and steepest > self.admission:
                self.step_row(self.weights.claim(features.keys[i]))
            else:
                slot = self.weights.slot(features.keys[i])
                if self.weights.rows[slot].key:
                    self.step_row(slot)
        for i in range(self.touched_count):
            self.gradient[self.touched[i]] = 0
        self.touched_count = features.count = 0
        self.visit += 1
        return 0

    def step_row(self, slot: Py_ssize_t) -> cython.int:
        start: Py_ssize_t = self.weights.rows[slot].start
        if self.weights.rows[slot].length == self.weights.width:
            for i in range(self.touched_count):
                self.step_cell(start + self.touched[i], self.gradient[self.touched[i]])
            return 0
        self.visit += 1
        for cell in range(start, start + self.weights.rows[slot].length):
            output = self.weights.outputs[cell]
            if self.gradient[output]:
                self.step_cell(cell, self.gradient[output])
                self.met[output] = self.visit
        for i in range(self.touched_count):
            gradient = self.gradient[self.touched[i]]
            if fabsf(gradient) > self.admission and self.met[self.touched[i]] != self.visit:
                self.step_cell(self.append(slot, self.touched[i]), gradient)
        return 0

    def step_cell(self, cell: Py_ssize_t, gradient: cython.float) -> cython.int:
        squares: cython.float = self.history[cell, 0] + gradient * gradient
        change: cython.float = -self.rate * gradient / sqrtf(self.first_squares + squares)
        self.weights.values[cell] += change
        self.history[cell, 0] = squares
        self.history[cell, 1] += self.clock * change
        return 0

    def append(self, slot: Py_ssize_t, output: Py_ssize_t) -> Py_ssize_t:
        """The cell for an output that is new to a row."""
        length: Py_ssize_t = self.weights.rows[slot].length
        if length == self.weights.rows[slot].capacity and length < self.weights.width:
            self.move(slot)
        if self.weights.rows[slot].length == self.weights.width:
            return self.weights.rows[slot].start + output
        self.weights.rows[slot].length += 1
        self.weights.outputs[self.weights.rows[slot].start + length] = output
        return self.weights.rows[slot].start + length

    def move(self, slot: Py_ssize_t) -> cython.int:
        """Give a full row twice the room, or make it dense."""
        start: Py_ssize_t = self.weights.rows[slot].start
        length: Py_ssize_t = self.weights.rows[slot].length
        dense: bint = length >= self.weights.sparse_limit
        room = self.weights.width if dense else min(max(2, 2 * length), self.weights.sparse_limit)
        first = self.weights.used
        self.weights.used += room
        if self.weights.used + LANES > self.weights.values.shape[0]:
            with cython.gil:
                self.grow()
        for k in range(length):
            cell = first + (self.weights.outputs[start + k] if dense else k)
            self.weights.outputs[cell] = self.weights.outputs[start + k]
            self.weights.values[cell] = self.weights.values[start + k]
            self.history[cell, 0] = self.history[start + k, 0]
            self.history[cell, 1] = self.history[start + k, 1]
        self.weights.rows[slot].start, self.weights.rows[slot].capacity = first, room
        if dense:
            self.weights.rows[slot].length = room
        return 0

    def grow(self) -> None:
        size = self.weights.used + LANES  # see `Weights.add_slots`
        if size >= 2**30:
            raise MemoryError
        self.weights.outputs = grown(self.weights.outputs, size)
        self.weights.values = grown(self.weights.values, size)
        self.history = grown(self.history, size)
