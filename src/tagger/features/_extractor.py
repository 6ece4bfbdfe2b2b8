"""Kernel: the keys of a token's features."""

import cython
import numpy as np
from cython import Py_ssize_t, ulonglong

from tagger.features import observations

BOUNDARY = cython.declare(ulonglong, observations.BOUNDARY)
MULTIPLIER = cython.declare(ulonglong, 0x9E3779B97F4A7C15)
BLOCK = cython.declare(Py_ssize_t, 32)  # tokens whose weights are fetched from memory together


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def mixed(key: ulonglong, value: ulonglong) -> ulonglong:
    return ((key ^ (key >> 29)) + value) * MULTIPLIER


@cython.final
@cython.cclass
class Extractor:
    """Applies `Templates` to `Observations`, collecting keys in keys[:count].

    The caller says where the sentence starts and ends, and gives the hashes of earlier tags.
    """

    def __init__(self, templates: object, seen: object, most_subtags: Py_ssize_t) -> None:
        self.groups, self.seeds, self.slots = templates.groups, templates.seeds, templates.slots
        self.observe(seen)
        self.make_room(len(templates.seeds) * most_subtags)
        self.window_columns, self.reach = templates.joint_columns, templates.reach
        columns = self.of_type.shape[1] + self.of_token.shape[1]
        self.window = np.zeros((columns, BLOCK + 2 * self.reach), np.uint64)

    def make_room(self, keys: Py_ssize_t) -> None:
        self.keys = np.zeros(keys, np.uint64)
        self.kept_before = np.zeros(keys + 1, np.int32)  # [key]: `Weights.locate` drops some

    def observe(self, seen: object) -> None:
        self.types, self.of_type, self.of_token = seen.types, seen.of_type, seen.of_token

    def feature(self, template: Py_ssize_t, token: Py_ssize_t) -> ulonglong:
        """The key, or 0 if an attribute is absent. Saved weights rest on this arithmetic."""
        key: ulonglong = self.seeds[template] * MULTIPLIER
        value: ulonglong
        for slot in range(self.slots[template, 0]):
            at = token + self.slots[template, 1 + 2 * slot]
            column: Py_ssize_t = self.slots[template, 2 + 2 * slot]
            if column < 0:
                value = self.previous_tag if column == -1 else self.tag_before
            else:
                value = self.value(at, column)
            if value == 0:
                return 0
            key = mixed(key, value)
        return key

    def value(self, at: Py_ssize_t, column: Py_ssize_t) -> ulonglong:
        if at < self.sentence_start or at >= self.sentence_end:
            return BOUNDARY
        if column < self.of_type.shape[1]:
            return self.of_type[self.types[at], column]
        return self.of_token[at, column - self.of_type.shape[1]]

    def size_of(self, group: Py_ssize_t) -> Py_ssize_t:
        return self.groups[group + 1] - self.groups[group]

    def extract_many(
        self, group: Py_ssize_t, tokens: cython.int[::1], count: Py_ssize_t
    ) -> cython.int:
        """Set the keys of one group's templates for some tokens, which lie within one BLOCK.

        Each token has a key for every template, 0 if it is absent. This is quicker than `extract`:
        each attribute is fetched once, and the tokens' multiplications overlap.
        """
        size = self.size_of(group)
        self.count = count * size
        if not count:
            return 0
        origin: Py_ssize_t = tokens[0] - self.reach
        for at in range(origin, tokens[count - 1] + self.reach + 1):
            for k in range(self.window_columns.shape[0]):
                self.window[self.window_columns[k], at - origin] = self.value(
                    at, self.window_columns[k]
                )
        values = cython.declare(cython.p_ulonglong[3])
        for k in range(size):
            template = self.groups[group] + k
            slots, seed = self.slots[template, 0], self.seeds[template] * MULTIPLIER
            for slot in range(slots):
                offset, column = (
                    self.slots[template, 1 + 2 * slot],
                    self.slots[template, 2 + 2 * slot],
                )
                values[slot] = cython.address(self.window[column, self.reach + offset])
            for i in range(count):
                key: ulonglong = seed
                is_present: cython.bint = True
                for slot in range(slots):
                    value: ulonglong = values[slot][tokens[i] - tokens[0]]
                    key = mixed(key, value)
                    is_present &= value != 0
                self.keys[i * size + k] = key * is_present
        return 0

    def extract(
        self, first_group: Py_ssize_t, end_group: Py_ssize_t, token: Py_ssize_t
    ) -> cython.int:
        """Add the token's features from some groups of templates."""
        count: Py_ssize_t = self.count
        for template in range(self.groups[first_group], self.groups[end_group]):
            key: ulonglong = self.feature(template, token)
            self.keys[count] = key
            count += key != 0
        self.count = count
        return 0

    def key(self, template: Py_ssize_t, token: Py_ssize_t) -> int:
        """`feature`, for Python."""
        return self.feature(template, token)

    def all_keys(self, offsets: cython.longlong[::1], template: Py_ssize_t) -> np.ndarray:
        """One observation template's key at every token."""
        keys: ulonglong[::1] = np.zeros(self.types.shape[0], np.uint64)
        for sentence in range(offsets.shape[0] - 1):
            self.sentence_start, self.sentence_end = offsets[sentence], offsets[sentence + 1]
            for token in range(self.sentence_start, self.sentence_end):
                keys[token] = self.feature(template, token)
        return np.asarray(keys)
