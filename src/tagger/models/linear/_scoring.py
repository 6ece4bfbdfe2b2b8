"""Kernel: the lattice of a linear model.

    score(a, b -> c) = prior(word, c) + sum of weight[feature, output]
                       over the features of the token and of (a, b), and the outputs of tag c

A CRF stops there. An MEMM takes the log softmax over the token's candidates.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double
from cython.cimports.libc.math import INFINITY, exp, log
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.tagger.features._extractor import Extractor
from cython.cimports.tagger.lattice._lattice import Lattice
from cython.cimports.tagger.models.linear._weights import Vector, Weights
from cython.cimports.tagger.vectors import row_maximum

from tagger.models.linear._weights import padded


@cython.cclass
class LinearLattice(Lattice):
    """A candidate's score is that of the token's own features, which is also what prunes it."""

    def __init__(self, design: object, weights: Weights, seen: object, scale: float) -> None:
        outputs = design.outputs
        super().__init__(seen.offsets, outputs.tag_count, design.templates.order)
        self.globally_normalised = design.globally_normalised
        self.features = Extractor(design.templates, seen, outputs.most_parts)
        self.word_groups = len(design.templates.offsets)
        self.prior_offsets, self.prior_tags, self.prior = seen.prior
        self.weights, self.scale = weights, scale
        self.output_offsets, self.outputs_of_tag = outputs.offsets, outputs.of_tag
        self.output_hashes = outputs.hashes
        self.total, self.partial = Vector(weights.width), Vector(weights.width)
        self.tag_scores = np.full(padded(self.tag_count), -np.inf, np.float32)

    def add_observations(self, token: Py_ssize_t) -> cython.int:
        """Add the token's prior and the rows of its features to `total`."""
        self.add_prior(token, self.total)
        self.features.extract(0, self.word_groups + 1, token)
        return self.weights.add_all(self.features, self.total)

    def add_prior(self, token: Py_ssize_t, total: Vector) -> cython.int:
        word = self.features.types[token]
        for cell in range(self.prior_offsets[word], self.prior_offsets[word + 1]):
            total.values[self.prior_tags[cell]] += self.prior[cell]
        return 0

    def start_token(self) -> cython.int:
        self.features.sentence_start = self.first_token
        self.features.sentence_end = self.first_token + self.length - 2
        memset(cython.address(self.total.values[0]), 0, 4 * self.weights.width)
        return 0

    def score_tags(self) -> cython.int:
        """Sum each tag's outputs in `total`."""
        if self.outputs_of_tag.shape[0] == self.tag_count + 1:
            scores = cython.address(self.tag_scores[0])
            memcpy(scores, cython.address(self.total.values[0]), 4 * self.tag_count)
            return 0
        for tag in range(self.tag_count):
            score: cython.float = 0
            for k in range(self.output_offsets[tag], self.output_offsets[tag + 1]):
                score += self.total.values[self.outputs_of_tag[k]]
            self.tag_scores[tag] = score
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def propose(self, token: Py_ssize_t, margin: double) -> cython.int:
        self.start_token()
        self.add_observations(token)
        self.score_tags()
        return self.add_candidates(margin)

    def best_score(self) -> cython.float:
        last = cython.address(self.tag_scores[self.tag_scores.shape[0] - 1])
        return row_maximum(cython.address(self.tag_scores[0]), last)

    def add_candidates(self, margin: double) -> cython.int:
        floor: cython.float = self.best_score() - margin / self.scale
        # Where the features tell nothing, every tag is within the margin; this bounds the cost.
        most: double = max(2 * margin, 4.0)
        first = self.size
        end: Py_ssize_t = first
        for tag in range(self.tag_count):
            self.tags[end] = tag
            end += self.tag_scores[tag] >= floor
        for k in range(first, end):
            self.place(first, self.tags[k], most)
        return 0

    def place(self, first: Py_ssize_t, tag: cython.int, most: double) -> cython.int:
        """Put a tag among the candidates from `first` on, which stay in order, the best first."""
        score: double = self.scale * self.tag_scores[tag]
        at: Py_ssize_t = self.size
        while at > first and self.scores[at - 1] < score:
            self.tags[at], self.scores[at] = self.tags[at - 1], self.scores[at - 1]
            at -= 1
        self.tags[at], self.scores[at] = tag, score
        self.size += self.size - first < most
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def insist(self, token: Py_ssize_t, tag: cython.int) -> cython.int:
        return self.add(tag, self.scale * self.tag_scores[tag], 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def score_edges(
        self, position: Py_ssize_t, before: Py_ssize_t, previous: Py_ssize_t
    ) -> cython.int:
        first = self.starts[position]
        width = self.starts[position + 1] - first
        if width == 1 and not self.globally_normalised:
            self.edges[0] = 0
            return 0
        for k in range(width):
            self.edges[k] = self.scores[first + k]
        self.collect_history(position, before, previous)
        self.add_history(first, width)
        return 0 if self.globally_normalised else self.normalise(width)

    def collect_history(
        self, position: Py_ssize_t, before: Py_ssize_t, previous: Py_ssize_t
    ) -> cython.int:
        """Collect the keys of the features that involve earlier tags."""
        token, tag = self.first_token + position - 1, self.tags[previous]
        self.features.sentence_start = self.first_token
        self.features.sentence_end = self.first_token + self.length - 2
        self.features.tag_before = self.output_hashes[self.tags[before]]
        for k in range(self.output_offsets[tag], self.output_offsets[tag + 1]):
            self.features.previous_tag = self.output_hashes[self.outputs_of_tag[k]]
            self.features.extract(self.word_groups + 1, self.word_groups + 2, token)
        self.features.previous_tag = self.output_hashes[tag]
        return self.features.extract(self.word_groups + 2, self.word_groups + 3, token)

    def add_history(self, first: Py_ssize_t, width: Py_ssize_t) -> cython.int:
        """Add the collected features' weights to the edges."""
        self.weights.locate(self.features)
        any_sparse: bint = False
        for i in range(self.features.count):
            slot: Py_ssize_t = self.features.keys[i]
            if self.weights.rows[slot].length == self.weights.width:
                self.add_to_edges(self.weights.values, self.weights.rows[slot].start, first, width)
                continue
            if self.weights.rows[slot].length == 0:
                continue
            if not any_sparse:
                any_sparse = True
                memset(cython.address(self.partial.values[0]), 0, 4 * self.weights.width)
            self.weights.add(slot, self.partial)
        self.features.count = 0
        return self.add_to_edges(self.partial.values, 0, first, width) if any_sparse else 0

    def add_to_edges(
        self, values: cython.float[::1], row: Py_ssize_t, first: Py_ssize_t, width: Py_ssize_t
    ) -> cython.int:
        """Add the dense row that starts at values[row]."""
        for k in range(width):
            tag = self.tags[first + k]
            for part in range(self.output_offsets[tag], self.output_offsets[tag + 1]):
                self.edges[k] += self.scale * values[row + self.outputs_of_tag[part]]
        return 0

    def normalise(self, width: Py_ssize_t) -> cython.int:
        """The log softmax of the edges."""
        top: double = -INFINITY
        for k in range(width):
            top = max(top, self.edges[k])
        total = 0.0
        for k in range(width):
            total += exp(self.edges[k] - top) if self.edges[k] < top else 1.0
        top += log(total)
        for k in range(width):
            self.edges[k] -= top
        return 0
