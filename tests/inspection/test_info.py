import json
import shutil
from pathlib import Path

import pytest
from cli.running import assert_fails, invoke
from pytest import approx
from trained import english, english_model, slashed

import tagger

LINES = "the/DT can/NN can/MD rust/VB", "the/DT can/NN rusts/_"


def described(options, text=""):
    return json.loads(invoke(f"info --json {options}", text).output)


def test_a_corpus_is_described_by_its_format_and_counts():
    Path("corpus").write_text("\n".join(LINES), "utf-16")
    found = described("corpus --word can")
    assert (found["files"][0]["format"], found["files"][0]["encoding"][:6]) == ("slash", "utf-16")
    counts = {"sentences": 2, "tokens": 7, "untagged_tokens": 1, "types": 4, "types_seen_once": 2}
    assert found.items() > counts.items()
    assert (found["ambiguous_types"], found["ambiguous_tokens"]) == (1 / 3, 3 / 6)
    assert found["tags"] == {"DT": 2, "NN": 2, "MD": 1, "VB": 1}
    assert found["word"] == {"text": "can", "known": True, "count": 3, "tags": {"NN": 2, "MD": 1}}
    assert tagger.info(slashed(*LINES), "can") == found | {"files": []}


@pytest.mark.parametrize(("text", "tokens"), [("Owls hunt at night.\n", 5), ("", 0)])
def test_untagged_text_has_counts_and_no_tags(text, tokens):
    found = described("-", text)
    assert (found["tokens"], found["tags"], found["ambiguous_tokens"]) == (tokens, {}, None)
    assert invoke("info -", text).status == 0


def test_with_no_path_it_describes_the_model_that_tag_would_use(project):
    found = described("")
    assert (found["name"], found["algorithm"]) == ("tagger.model", "hmm")
    assert found["tokens"] == sum(found["tags"].values()) == sum(map(len, english()))
    assert sum(found["interpolation_weights"].values()) == approx(1)
    assert "janet.json" in invoke("info", TAGGER_MODEL="janet.json").output
    assert described("-m janet.json") == described("janet.json")


@pytest.mark.parametrize("name", ["tagger.model", "janet.json"])
def test_a_model_is_told_from_a_corpus_by_its_content(project, name):
    shutil.copy(name, "nameless")
    assert described("nameless")["kind"] == "model"


@pytest.mark.parametrize(
    ("name", "size", "message"), [("cut", 500, "damaged"), ("empty.model", 0, "not a model")]
)
def test_a_damaged_model_is_reported_as_one(project, name, size, message):
    Path(name).write_bytes(Path("tagger.model").read_bytes()[:size])
    assert_fails(invoke(f"info {name}"), message)


@pytest.mark.parametrize("kind", ["baseline", "hmm", "memm", "crf"])
def test_every_model_knows_how_often_a_word_had_each_tag(kind):
    english_model(kind).save("tagger.model")
    tags = [tag for sentence in english() for word, tag in sentence if word == "back"]
    assert described("--word back")["word"]["tags"] == {tag: tags.count(tag) for tag in tags}
    assert f"seen {len(tags)} times" in invoke("info --word back").output
    assert "unknown" in invoke("info --word zqxing").output
    assert kind in invoke("info").output


@pytest.mark.parametrize("word", ["", "caf\udce9"])
def test_a_word_that_is_empty_or_badly_encoded_is_refused(project, word):
    assert_fails(invoke(["info", "--word", word]), "--word is empty", 2)


def test_an_hmm_guesses_an_unknown_word_from_its_ending():
    word = tagger.info(english_model("hmm"), "zqxing")["word"]
    assert (word["known"], word["ending"]) == (False, "ing")
    assert word["probabilities"]["VBG"] > 0.2


def test_tables_give_a_words_emissions(data):
    word = tagger.info(data / "janet.json", "bill")["word"]
    assert word["emissions"] == approx({"NN": 0.002337, "VB": 0.000028})


def test_json_lines_are_a_corpus_rather_than_tables():
    Path("tagged").write_text('{"tokens": ["owl"], "tags": ["NN"]}\n')
    assert described("tagged")["files"][0]["format"] == "jsonl"
