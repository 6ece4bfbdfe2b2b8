"""The known word that begins a longer one."""

import numpy as np
import pytest
from models.reference_linear import attributes_of

from tagger.api.sentences import batches_of
from tagger.core.strings import Spans
from tagger.features.classes import ClassLearner
from tagger.features.stems import stems_of
from tagger.features.templates import STEMS, corpus_templates
from tagger.words.dataset import collect
from tagger.words.dictionary import TagDictionary

CORPUS = [[("göz", "N"), ("gözle", "V"), ("ev", "N"), ("Walk", "V"), ("walk", "N")]]
DICTIONARY = TagDictionary.count(collect(batches_of(CORPUS, tagged=True)))


@pytest.mark.parametrize(
    ("word", "stem_class", "ending"),
    [
        ("gözü", "N", "ü"),
        ("gözledi", "V", "di"),  # the longer of two
        ("gözle", "N", "le"),  # never the word itself
        ("WALKERS", "N V", "ers"),
        ("evde", "?", ""),  # the stem is too short
        ("göz" + "ü" * 10, "N", "ü" * 10),
        ("göz" + "ü" * 11, "?", ""),
        ("x", "?", ""),
    ],
)
def test_the_stem_is_the_longest_known_beginning(word, stem_class, ending):
    found = attributes_of(["walks", word], DICTIONARY)
    assert (found["stem_class"], found["ending"]) == (["N V", stem_class], ["s", ending])


def test_a_word_that_only_the_held_out_fold_has_is_no_stem():
    counts = DICTIONARY.counts
    rest = counts.where(counts.rows() != DICTIONARY.find(["gözle"])[0])
    classes = ClassLearner(DICTIONARY.words.strings(), DICTIONARY.tagset).learn(rest)
    assert stems_of(Spans.of(["gözledi"]), classes).endings.strings() == ["ledi"]


def test_only_a_small_corpus_with_many_rare_long_words_gets_stems():
    def templates(stem, rare, common):
        words = Spans.of(["the", *(f"{stem}{i}" for i in range(rare))])
        return corpus_templates(words, np.array([common] + [1] * rare))

    assert templates("word", 20, 80) == STEMS
    assert templates("word", 5, 95) == templates("w", 20, 80) == ()
    assert templates("word", 20_000, 80_000) == ()
