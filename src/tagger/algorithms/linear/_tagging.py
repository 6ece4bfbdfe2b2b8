"""Kernel: a linear model's lattice for tagging. The weights are fixed, so sums can be cached."""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.tagger.algorithms.linear._scoring import WIDE, LinearLattice
from cython.cimports.tagger.core.vectors import prefetch, sum_rows
from cython.cimports.tagger.features._extractor import BLOCK

CACHE_BYTES, MOST_PLACES = 24 << 20, 1 << 14
FEW_CHOICES = cython.declare(Py_ssize_t, 24)  # with more outputs for each, rows are not added whole
BOUNDARY = cython.declare(cython.int, 1)  # as an owner in the cache


@cython.final
@cython.cclass
class WordSums:
    """A cache of the summed weights that a word type gives to the token at each offset from it.

    It is direct-mapped: each type has one place, shared with other types, so the size is fixed.
    It also has the table of transition scores. Each row is filled when it is first needed.
    """

    offsets: cython.int[::1]
    owners: cython.int[:, ::1]  # [place, offset]: the type + 2, or BOUNDARY, or 0 for nobody
    sums: cython.float[:, :, ::1]  # [place, offset, output]

    transitions: cython.float[:, ::1]  # [previous tag, tag]
    has_row: cython.uchar[::1]

    def __init__(self, feature_set: object, width: Py_ssize_t, types: Py_ssize_t = 1 << 30) -> None:
        """`types` is how many word types there will be, if that is known."""
        offsets, size = feature_set.templates.offsets, feature_set.outputs.tag_count + 1
        self.transitions, self.has_row = (
            np.empty((size, size), np.float32),
            np.zeros(size, np.uint8),
        )
        self.offsets = np.array(offsets, np.int32)
        places = 1 << (max(2, CACHE_BYTES // (4 * width * max(len(offsets), 1))).bit_length() - 1)
        places = min(places, MOST_PLACES, 1 << int(types + 2).bit_length())
        self.owners = np.zeros((places, len(offsets)), np.int32)
        self.sums = np.empty((places, len(offsets), width), np.float32)


@cython.final
@cython.cclass
class TaggingLattice(LinearLattice):
    """It has one short cut, which a wide beam turns off. A token gets just one candidate if the
    features of single words, its own and its neighbours', put one tag ahead by `clear_lead`
    times the beam threshold. Its other features are then never looked up.
    """

    cache: WordSums
    clear_lead: double

    block_start: Py_ssize_t
    settled: cython.int[::1]  # [token of the block]: its one tag, or -1
    totals: cython.float[:, ::1]  # [token of the block, output]: from the words on their own
    open_tokens: cython.int[::1]  # those that are not settled
    key_starts: cython.int[::1]  # [token of the block]: into the keys of the other features

    def use(self, cache: WordSums, clear_lead: double) -> None:
        self.cache, self.clear_lead = cache, clear_lead
        self.settled, self.open_tokens, self.key_starts = np.zeros((3, BLOCK), np.int32)
        self.totals = np.zeros((BLOCK, self.weights.width), np.float32)
        self.features.make_room(BLOCK * self.features.keys.shape[0])

    def observe(self, seen: object) -> None:
        """Go on to another batch. For a short one that is much quicker than a new lattice."""
        self.start_batch(seen.offsets)
        self.features.observe(seen)
        self.prior_offsets, self.prior_tags, self.prior = seen.prior

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def propose(self, token: Py_ssize_t, threshold: double) -> cython.int:
        if token == self.first_token or token == self.block_start + BLOCK:
            self.start_block(token, threshold)
        i = token - self.block_start
        if self.settled[i] >= 0:
            return self.add(self.settled[i], 0, 0)
        total = cython.address(self.total.values[0])
        memcpy(total, cython.address(self.totals[i, 0]), 4 * self.weights.width)
        end = self.key_starts[i] + self.features.size_of(self.word_groups)
        self.weights.add_slots(self.features, self.key_starts[i], end, self.total)
        return self.add_candidates(token, threshold)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def sum_weights(
        self, position: Py_ssize_t, before: Py_ssize_t, previous: Py_ssize_t
    ) -> cython.int:
        if not self.has_plain_transitions:
            return LinearLattice.sum_weights(self, position, before, previous)
        first, tag = self.starts[position], self.tags[previous]
        width = self.starts[position + 1] - first
        if not self.cache.has_row[tag]:
            self.fill_transitions(tag)
        for k in range(width):
            transition = self.cache.transitions[tag, self.tags[first + k]]
            self.edges[k] = self.scores[first + k] + self.scale * transition
        if self.features.groups[self.word_groups + 2] == self.features.seeds.shape[0]:
            return 0  # a CRF has no other templates of earlier tags
        self.collect_tag_features(position, before, previous)
        return self.add_history(first, width)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def fill_transitions(self, previous: Py_ssize_t) -> cython.int:
        self.start_token()
        self.collect_transitions(self.first_token, previous)
        self.weights.add_all(self.features, self.total)
        for tag in range(self.tag_count + 1):
            self.cache.transitions[previous, tag] = self.score_of(
                tag, cython.address(self.total.values[0])
            )
        self.cache.has_row[previous] = True
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def start_block(self, start: Py_ssize_t, threshold: double) -> cython.int:
        """Settle what can be, and find the rows of the remaining tokens' other features."""
        self.block_start = start
        self.features.sentence_start = self.first_token
        self.features.sentence_end = self.first_token + self.length - 2
        templates: Py_ssize_t = self.features.size_of(self.word_groups)
        count: Py_ssize_t = 0
        size = min(BLOCK, self.first_token + self.length - 2 - start)
        for i in range(size):
            self.look_ahead(start + i)
            self.settled[i] = self.settle(start + i, threshold)
            self.open_tokens[count], self.key_starts[i] = start + i, count * templates
            count += self.settled[i] < 0
        self.features.extract_many(self.word_groups, self.open_tokens, count)
        self.weights.locate(self.features)
        self.features.count = 0
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def settle(self, token: Py_ssize_t, threshold: double) -> cython.int:
        """The token's one tag; or -1, with what the words give it left in `totals`."""
        if self.choice_count(token) == 1:
            return self.choice(token, 0)
        may_hurry: bint = threshold < WIDE and not (
            self.has_constraints and self.rule_of[token] >= 0
        )
        self.add_words(token)
        if not may_hurry or self.clear_lead == 0:
            return -1
        total = cython.address(self.totals[token - self.block_start, 0])
        return (
            self.leaders[0]
            if self.find_leaders(token, total, self.clear_lead * threshold) == 1
            else -1
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def add_words(self, token: Py_ssize_t) -> cython.int:
        """Set the token's row of `totals` to what each nearby word gives it on its own."""
        width = self.weights.width
        i = token - self.block_start
        total, last = cython.address(self.totals[i, 0]), cython.address(self.totals[i, width - 1])
        if not self.word_groups:
            memset(cython.address(self.partial.values[0]), 0, 4 * width)
            self.add_prior(token, self.partial)
            memcpy(total, cython.address(self.partial.values[0]), 4 * width)
            return 0
        rows = cython.declare(cython.p_const_float[20])  # offsets go from -9 to 9
        for group in range(self.word_groups - 1, -1, -1):  # so that no fill spoils a row in hand
            at = token + self.cache.offsets[group]
            inside: bint = self.features.sentence_start <= at < self.features.sentence_end
            owner: cython.int = self.features.types[at] + 2 if inside else BOUNDARY
            place: Py_ssize_t = owner & (self.cache.owners.shape[0] - 1)
            if self.cache.owners[place, group] != owner:
                self.fill_sums(at, owner, group + 1)
            rows[group] = cython.address(self.cache.sums[place, group, 0])
        if not 0 < FEW_CHOICES * self.choice_count(token) < width:
            sum_rows(total, last, rows, self.word_groups)
            return 0
        for k in range(self.choice_count(token)):  # no other output will be read
            tag = self.choice(token, k)
            for part in range(self.output_offsets[tag], self.output_offsets[tag + 1]):
                output = self.outputs_of_tag[part]
                self.totals[i, output] = rows[0][output]
                for group in range(1, self.word_groups):
                    self.totals[i, output] += rows[group][output]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def fill_sums(self, at: Py_ssize_t, owner: cython.int, groups: Py_ssize_t) -> cython.int:
        """Cache the sums of the word at `at` for the first `groups` offsets.

        The next tokens will ask for them all, and it is quicker to fetch their weights together.
        """
        starts = cython.declare(Py_ssize_t[21])  # of each group's keys
        starts[0] = 0
        for group in range(groups):
            self.features.extract(group, group + 1, at - self.cache.offsets[group])
            starts[group + 1] = self.features.count
        self.weights.locate(self.features)
        self.features.count = 0
        place: Py_ssize_t = owner & (self.cache.owners.shape[0] - 1)
        total, size = cython.address(self.partial.values[0]), 4 * self.weights.width
        for group in range(groups):
            memset(total, 0, size)
            if self.cache.offsets[group] == 0 and owner != BOUNDARY:
                self.add_prior(at, self.partial)
            self.weights.add_slots(self.features, starts[group], starts[group + 1], self.partial)
            memcpy(cython.address(self.cache.sums[place, group, 0]), total, size)
            self.cache.owners[place, group] = owner
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def look_ahead(self, token: Py_ssize_t) -> cython.int:
        """Prefetch what the next few tokens will need."""
        if token + 10 >= self.features.types.shape[0]:
            return 0
        mask = self.cache.owners.shape[0] - 1
        word = self.features.types[token + 10]
        if self.word_groups:
            prefetch(cython.address(self.cache.owners[(word + 2) & mask, 0]))
        else:  # no cached sum holds the prior
            prefetch(cython.address(self.prior_offsets[word]))
            cell = self.prior_offsets[self.features.types[token + 5]]
            if cell < self.prior.shape[0]:
                prefetch(cython.address(self.prior[cell]))
                prefetch(cython.address(self.prior_tags[cell]))
        if self.features.of_type.shape[1]:  # the attributes that every token needs come first
            prefetch(cython.address(self.features.of_type[word, 0]))
        for group in range(0 if self.has_choices else self.word_groups):
            at = min(max(token + 4 + self.cache.offsets[group], 0), token + 10)
            place: Py_ssize_t = (self.features.types[at] + 2) & mask
            for output in range(0, min(self.weights.width, 64), 16):
                prefetch(cython.address(self.cache.sums[place, group, output]))
        return 0
