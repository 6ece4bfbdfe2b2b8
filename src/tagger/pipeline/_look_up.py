"""Kernel: the tags that a word's counts settle."""

import cython
import numpy as np
from cython import double, longlong


def settled_tags(
    choices: object, word_ids: cython.int[::1], counts: object, sure: double, unseen: double
) -> np.ndarray:
    """[token]: its one tag, or -1. `counts` is by [word, tag]. `look_up.py` has the formula."""
    rule_of: cython.const[cython.int][::1] = choices.rule_of
    rule_offsets: cython.const[longlong][::1] = choices.offsets
    rule_tags: cython.const[cython.int][::1] = choices.tags
    offsets: cython.const[longlong][::1] = counts.offsets
    tags: cython.const[cython.int][::1] = counts.columns
    uses: cython.const[double][::1] = counts.values
    found = np.empty(word_ids.shape[0], np.int32)
    settled: cython.int[::1] = found
    with cython.nogil:
        for token in range(word_ids.shape[0]):
            word, rule = word_ids[token], rule_of[token]
            settled[token] = -1
            if word < 0 or rule < 0:
                continue
            total: double = 0
            most: double = 0
            for cell in range(offsets[word], offsets[word + 1]):
                for choice in range(rule_offsets[rule], rule_offsets[rule + 1]):
                    if rule_tags[choice] == tags[cell]:
                        total += uses[cell]
                        if uses[cell] > most:
                            most, settled[token] = uses[cell], tags[cell]
                        break
            if most < sure * (total + unseen):
                settled[token] = -1
    return found
