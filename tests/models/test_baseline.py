from trained import slashed

import tagger


def test_a_word_takes_its_most_frequent_tag_whatever_its_neighbours():
    model = tagger.train(slashed("to/T run/V", "a/D run/N", "a/D run/N"), "baseline")
    assert model.tag(["to", "run"]) == [("to", "T"), ("run", "N")]


def test_an_unknown_word_takes_the_tag_most_frequent_among_rare_words():
    model = tagger.train(slashed(*["the/D"] * 50, "owl/N lark/N sang/V"), "baseline")
    assert model.tag(["wren"]) == [("wren", "N")]
