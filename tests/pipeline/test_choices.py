"""The choices that a later column is left with."""

import random

import numpy as np
from treebanks import opened

from tagger.lattice.constraints import Constraints
from tagger.pipeline.look_up import looked_up
from tagger.words.dataset import collect
from tagger.words.dictionary import TagDictionary


def sets_of(constraints):
    return [None if r < 0 else sorted(constraints.row(r).tolist()) for r in constraints.rule_of]


def test_a_tag_is_looked_up_only_where_the_word_and_its_choices_leave_no_doubt():
    text = "to/P\n" * 30 + "to/T\n" * 30 + "rare/P\n" * 5 + "x/X\n"
    dictionary = TagDictionary.count(collect(opened(text).batches()))
    p, t, x = 0, 1, 2
    choices = Constraints.of(np.array([0, 1, 1, 1, -1]), [[p, t], [p, x]])
    words = dictionary.find(["to", "to", "rare", "unknown", "to"])
    for share, rare, unknown in (0.7, [p, x], [p, x]), (0.75, [p], [p, x]), (0.99, [p], [p]):
        found = looked_up(choices, np.array([0.99, share]), words, dictionary)
        assert sets_of(found) == [[p, t], [p], rare, unknown, None]


def test_adding_choices_gives_each_bound_token_the_union():
    draw = random.Random(0)
    for _ in range(200):
        size = draw.randrange(6)
        first, second = (
            Constraints.of(
                np.array([draw.randrange(-1, 3) for _ in range(size)], np.int32),
                [draw.sample(tags, draw.randint(0, 3)) for _ in range(3)],
            )
            for tags in (range(5), range(5, 10))
        )
        pairs = zip(sets_of(first), sets_of(second), strict=True)
        assert sets_of(first.plus(second)) == [a and a + (b or []) for a, b in pairs]
