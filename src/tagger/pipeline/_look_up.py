"""Kernel: the tags that a word's counts settle."""

import cython
import numpy as np
from cython import Py_ssize_t, double, longlong
from cython.cimports.tagger.core.vectors import prefetch


def settled_choices(
    choices: object,
    first_shares: double[::1],
    word_ids: cython.int[::1],
    counts: object,
    tag_count: Py_ssize_t,
    sure: double,
    unseen: double,
) -> tuple:
    """The fields of new choices. `counts` is by [word, tag]. `look_up.py` has the formula.

    After the old rules come rules of one tag each, for the tokens that are settled.
    """
    found = (
        choices.rule_of.copy(),
        np.empty(len(choices.offsets) + tag_count, np.int64),
        np.empty(len(choices.tags) + tag_count, np.int32),
    )
    rule_of: cython.int[::1] = found[0]
    rule_offsets: longlong[::1] = found[1]
    rule_tags: cython.int[::1] = found[2]
    rules, cells = rule_offsets.shape[0] - tag_count - 1, rule_tags.shape[0] - tag_count
    found[1][: rules + 1], found[2][:cells] = choices.offsets, choices.tags
    for tag in range(tag_count):
        rule_offsets[rules + tag + 1], rule_tags[cells + tag] = cells + tag + 1, tag

    offsets: cython.const[longlong][::1] = counts.offsets
    tags: cython.const[cython.int][::1] = counts.columns
    uses: cython.const[double][::1] = counts.values
    with cython.nogil:
        for token in range(word_ids.shape[0]):
            if token + 16 < word_ids.shape[0]:  # the counts of a rare word are not in the cache
                prefetch(cython.address(offsets[max(word_ids[token + 16], 0)]))
                soon = min(offsets[max(word_ids[token + 8], 0)], tags.shape[0] - 1)
                prefetch(cython.address(tags[soon]))
                prefetch(cython.address(uses[soon]))
            word, rule = word_ids[token], rule_of[token]
            if rule < 0 or rule_offsets[rule + 1] - rule_offsets[rule] == 1:
                continue
            first: Py_ssize_t = rule_tags[rule_offsets[rule]]
            bonus: double = unseen * first_shares[rule] if rule < first_shares.shape[0] else 0
            total: double = 0
            most, commonest = bonus, first
            for cell in range(offsets[max(word, 0)], offsets[word + 1]):
                for choice in range(rule_offsets[rule], rule_offsets[rule + 1]):
                    if rule_tags[choice] == tags[cell]:
                        total += uses[cell]
                        count: double = uses[cell] + bonus * (tags[cell] == first)
                        if count > most:
                            most, commonest = count, tags[cell]
                        break
            if most >= sure * (total + unseen):
                rule_of[token] = rules + commonest
    return found
