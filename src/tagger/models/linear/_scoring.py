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
from cython.cimports.tagger.vectors import add_row, row_maximum

CACHE_BYTES = 24 << 20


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
        self.tag_scores = np.full((self.tag_count + 7) // 8 * 8, -np.inf, np.float32)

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
        for tag in range(self.tag_count):
            if self.tag_scores[tag] >= floor:
                self.add(tag, self.scale * self.tag_scores[tag], 0)
                if self.size - first > most:
                    worst = first
                    for k in range(first, self.size):
                        worst = k if self.scores[k] <= self.scores[worst] else worst
                    floor = self.tag_scores[self.tags[worst]] + 1e-6
                    self.size -= 1
                    self.tags[worst], self.scores[worst] = (
                        self.tags[self.size],
                        self.scores[self.size],
                    )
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


@cython.final
@cython.cclass
class WordSums:
    """The summed weights that a word type gives the token at each offset from it.

    Each type has one place, which it shares with others, so the size is fixed.
    """

    offsets: cython.int[::1]
    owners: cython.int[:, ::1]  # [place, offset]: the type + 2; 1 is the boundary and 0 nobody
    sums: cython.float[:, :, ::1]  # [place, offset, output]

    def __init__(self, offsets: list, width: Py_ssize_t) -> None:
        self.offsets = np.array(offsets, np.int32)
        places = 1 << (max(2, CACHE_BYTES // (4 * width * max(len(offsets), 1))).bit_length() - 1)
        self.owners = np.zeros((places, len(offsets)), np.int32)
        self.sums = np.empty((places, len(offsets), width), np.float32)


@cython.final
@cython.cclass
class TaggingLattice(LinearLattice):
    """The same scores, with the short cuts that fixed weights allow.

    Unless the beam is wide, a token has just one candidate, with score 0, if its word is sure
    of a tag, or if the words on their own give one tag a lead of `clear_lead` times the margin.
    """

    cache: WordSums
    clear_lead: double
    sure_tags: cython.int[::1]  # [type]: the one tag that a common word all but always had, or -1

    def use(self, cache: WordSums, sure_tags: np.ndarray, clear_lead: double) -> None:
        self.cache, self.sure_tags, self.clear_lead = cache, sure_tags, clear_lead

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def propose(self, token: Py_ssize_t, margin: double) -> cython.int:
        may_hurry: bint = margin < 10 and not (self.has_constraints and self.rule_of[token] >= 0)
        sure = self.sure_tags[self.features.types[token]]
        if may_hurry and sure >= 0:
            return self.add(sure, 0, 0)
        self.start_token()
        self.add_words(token)
        if may_hurry and self.clear_lead > 0:
            self.score_tags()
            floor: cython.float = self.best_score() - self.clear_lead * margin / self.scale
            rivals: cython.int = 0
            leader: cython.int = 0
            for tag in range(cython.cast(cython.int, self.tag_scores.shape[0])):
                rivals += self.tag_scores[tag] >= floor
                leader += tag * (self.tag_scores[tag] >= floor)
            if rivals == 1:
                return self.add(leader, 0, 0)
        self.features.extract(self.word_groups, self.word_groups + 1, token)
        self.weights.add_all(self.features, self.total)
        self.score_tags()
        return self.add_candidates(margin)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def add_words(self, token: Py_ssize_t) -> cython.int:
        """Add what each nearby word gives the token on its own."""
        width = self.weights.width
        for group in range(self.word_groups):
            at = token + self.cache.offsets[group]
            inside: bint = self.features.sentence_start <= at < self.features.sentence_end
            owner: cython.int = self.features.types[at] + 2 if inside else 1
            place: Py_ssize_t = owner & (self.cache.owners.shape[0] - 1)
            first = cython.address(self.cache.sums[place, group, 0])
            if self.cache.owners[place, group] != owner:
                self.cache.owners[place, group] = owner
                memset(cython.address(self.partial.values[0]), 0, 4 * width)
                if at == token:
                    self.add_prior(token, self.partial)
                self.features.extract(group, group + 1, token)
                self.weights.add_all(self.features, self.partial)
                memcpy(first, cython.address(self.partial.values[0]), 4 * width)
            last = cython.address(self.cache.sums[place, group, width - 1])
            add_row(cython.address(self.total.values[0]), first, last)
        return 0
