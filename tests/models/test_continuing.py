"""Training on from an existing model."""

from dataclasses import replace

import pytest
from trained import (
    HMMS,
    KINDS,
    accuracy,
    bytes_of,
    english,
    english_model,
    from_bytes,
    slashed,
    words_of,
)

import tagger
from tagger.api.model import pipeline_of
from tagger.core.errors import OptionError

CHAT = slashed(*["lol/CHAT the/DT plan/NN rocks/VBZ :-)/EMO", "omg/CHAT it/PRP rocks/VBZ"] * 10)


@pytest.mark.parametrize("kind", ["baseline", *HMMS])
def test_a_counted_model_equals_training_on_both_corpora_at_once(kind):
    continued = tagger.train(CHAT, init=from_bytes(bytes_of(english_model(kind))))
    both = pipeline_of(tagger.train(english() + CHAT, **KINDS[kind]))
    # The tokeniser's classifiers learn from the text at hand, which a model does not keep.
    both = replace(both, learnt=pipeline_of(continued).learnt)
    assert bytes_of(continued) == bytes_of(tagger.Model(both))


@pytest.mark.parametrize("kind", ["memm", "bidirectional", "crf"])
def test_a_linear_model_learns_new_words_and_tags_and_remembers_the_old(kind):
    start = english_model(kind)
    model = from_bytes(bytes_of(tagger.train(CHAT, init=start)))
    assert set(model.tags) == {*start.tags, "CHAT", "EMO"}
    assert accuracy(model, CHAT) == 1
    assert accuracy(model, english("test")) > accuracy(start, english("test")) - 0.1


def test_old_weights_follow_their_outputs_when_new_tags_bring_new_parts():
    # Only weights can tell the three uses of "fish" apart.
    old = slashed(*["a/D fish/N-sg", "two/D fish/N-pl", "one/D fish/V-sg"] * 10)
    model = tagger.train(slashed("go/V-pl big/A"), init=tagger.train(old, "crf"), epochs=1)
    choices = {"fish": ["N-sg", "N-pl", "V-sg"]} | {word: ["D"] for word in ("a", "two", "one")}
    assert model.tag_sents(words_of(old[:3]), lexicon=choices) == old[:3]


@pytest.mark.parametrize("kind", ["hmm", "crf"])
def test_the_starting_model_is_left_as_it_was(kind):
    start, sentences = english_model(kind), words_of(CHAT[:2])
    before = bytes_of(start), start.confidence(sentences)
    tagger.train(CHAT, init=start)
    assert (bytes_of(start), start.confidence(sentences)) == before


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [("hmm", {"algorithm": "crf"}, "Drop `algorithm` crf"), ("memm", {"order": 1}, "Drop `order`")],
)
def test_a_continued_model_keeps_its_structure(kind, options, message):
    with pytest.raises(OptionError, match=message):
        tagger.train(CHAT, init=english_model(kind), **options)


def test_a_corpus_too_small_to_calibrate_on_keeps_the_old_temperature():
    start = english_model("crf")
    before, after = (tagger.info(m)["temperature"] for m in (start, tagger.train(CHAT, init=start)))
    assert after == before != 1
