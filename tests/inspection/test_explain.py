import json
import math
from pathlib import Path
from xml.etree import ElementTree

import pytest
from cli.running import assert_fails, invoke
from pytest import approx
from trained import KINDS, english, english_model, tags_of, textbook, toy_model, words_of

import tagger

JANET = "Janet will back the bill"


def assert_adds_up(model, words, **search):
    explanation = tagger.explain(model, words, **search)
    ((tags, logprob),) = model.nbest(words, 1, **search)
    assert [word.tag for word in explanation.words] == tags == tags_of(model.tag(words, **search))
    greedy = model.tag(words, decoder="greedy", **search)
    assert [word.greedy_tag for word in explanation.words] == tags_of(greedy)

    total = 0
    for word, (*_, confidence) in zip(
        explanation.words, model.confidence([words], **search)[0], strict=True
    ):
        for candidate in word.candidates:
            assert sum(term.score for term in candidate.terms) == approx(candidate.score, abs=1e-4)
        total += word.chosen.score
        assert (word.chosen.total, word.chosen.probability) == approx((total, confidence))
    assert explanation.score == approx(total + explanation.end)
    assert explanation.logprob == approx(logprob, abs=1e-9)
    assert model.algorithm == "crf" or explanation.logprob == explanation.score


@pytest.mark.parametrize("beam", [1000, 0])
@pytest.mark.parametrize("kind", KINDS)
def test_the_scores_shown_add_up_to_the_decoders_own(kind, beam):
    for words in words_of(english("test")[:2]):
        assert_adds_up(english_model(kind), words, beam=beam)


@pytest.mark.parametrize("kind", ["hmm", "bidirectional", "crf"])
def test_scores_add_up_with_tags_that_share_parts_and_with_a_lexicon(kind):
    words = ["Ba", "mi", "zo", "tu", "ko"]
    assert_adds_up(toy_model(kind), words, beam=1000)
    assert_adds_up(toy_model(kind), words, beam=1000, lexicon={"mi": ["D"], "zo": ["N-pl", "D"]})


def test_the_textbook_trellis_has_the_textbook_numbers():
    explanation = tagger.explain(textbook("janet"), JANET)
    assert [word.tag for word in explanation.words] == ["NNP", "MD", "VB", "DT", "NN"]
    back = explanation.words[2]
    assert (back.greedy_tag, back.chosen.after) == ("RB", ("MD",))
    assert dict(back.chosen.terms) == approx(
        {"transition": math.log(0.7968), "emission": math.log(0.000672)}
    )
    assert math.exp(explanation.words[1].chosen.total) == approx(0.2767 * 32e-6 * 0.011 * 0.308431)


def test_the_best_and_the_greedy_tag_are_always_listed():
    back = tagger.explain(textbook("janet"), JANET, top=1).words[2]
    assert ([each.tag for each in back.candidates], back.omitted) == (["VB", "RB"], 2)


def test_an_hmm_names_the_ending_behind_a_guess():
    words = tagger.explain(english_model("hmm"), "the zqxing").words
    assert [word.note for word in words] == [None, "unknown; guessed from -ing"]


def test_features_are_named_with_their_values_and_the_heaviest_come_first():
    terms = tagger.explain(english_model("crf"), "the zqxing").words[1].chosen.terms
    values = {term.name.rpartition("=")[2] for term in terms}
    assert {"the", "ing", "DT", "</s>", "prior"} <= values
    weights = [abs(term.score) for term in terms]
    assert weights == sorted(weights, reverse=True)


def test_a_model_with_feature_columns_asks_for_them_and_uses_them():
    rows = [[("x", "up", "A"), ("x", "down", "B")], [("x", "down", "B"), ("x", "up", "A")]]
    tagger.train(rows * 5, "crf").save("tagger.model")
    assert_adds_up(tagger.load("tagger.model"), [("x", "up"), ("y", "down")], beam=0)
    assert_fails(invoke("explain x"), "Give --features")
    assert_fails(invoke("explain x x --features up"), "each of the 2 tokens", 2)
    assert "x/B x/A" in invoke("explain 'x x' --features 'down up'").output


def test_the_command_shows_both_paths_and_draws_them(project):
    output = invoke(f"explain -m janet.json --svg trellis.svg '{JANET}'").output
    assert all(part in output for part in ("back/VB", "back/RB", "0.7968", "0.000672"))
    picture = ElementTree.parse("trellis.svg").getroot()
    boxes = [(box.get("class"), box[2].text) for box in picture.iterfind("{*}g")]
    assert [tag for kind, tag in boxes if kind == "best"] == ["NNP", "MD", "VB", "DT", "NN"]
    assert [tag for kind, tag in boxes if kind == "greedy"] == ["RB"]


@pytest.mark.parametrize("kind", ["baseline", "hmm", "memm", "crf"])
def test_words_stay_text_in_every_output(kind):
    english_model(kind).save("tagger.model")
    command = ["explain", "--format", "tokens", "--svg", "trellis.svg", "<b>&\x1b[1m it"]
    assert "<b>&\\x1b[1m" in invoke(command).output
    assert json.loads(invoke([*command, "--json"]).output)["words"][0]["text"] == "<b>&\x1b[1m"
    assert "<b>&\\x1b[1m" in ElementTree.parse("trellis.svg").getroot().itertext()


@pytest.mark.parametrize("sentence", ["''", "' '", "--format tokens ''"])
def test_an_empty_sentence_is_refused(project, sentence):
    assert_fails(invoke(f"explain {sentence}"), "the sentence is empty")


def test_a_word_that_the_tables_cannot_emit_is_named(project):
    assert_fails(invoke("explain -m janet.json --svg new.svg Janet sings"), "emits 'sings'")
    assert not Path("new.svg").exists()
