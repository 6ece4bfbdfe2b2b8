"""Marks, for a model whose corpus has none."""

import io
from functools import cache
from random import Random

import pytest
from trained import slashed
from treebanks import conllu, opened, output, romance_sentence, rows

import tagger

MARKED = ["«", "O", "gato", ",", "fala", "»", "?!"]
WORDS = ["O", "gato", "fala"]


@cache
def model(algorithm="crf", column="all"):
    lines = conllu(romance_sentence(Random(seed)) for seed in range(100)).splitlines(keepends=True)
    text = "".join(line for line in lines if "\tPUNCT\t" not in line and "# text" not in line)
    return tagger.train(opened(text, column=column), algorithm)


@pytest.mark.parametrize("algorithm", ["baseline", "hmm", "memm", "crf"])
@pytest.mark.parametrize("column", ["upos", "morph", "all"])
def test_marks_are_punctuation_and_do_not_disturb_the_words(algorithm, column):
    marked, plain, alone = model(algorithm, column).confidence([MARKED, WORDS, ["…"]])
    assert [each for each in marked if each[0] in WORDS] == plain
    assert {each[1:] for each in marked + alone if each[0] not in WORDS} == {("PUNCT", 1.0)}


def test_a_mark_is_its_own_lemma_and_has_no_other_tags():
    first, second = model().annotate("O gato fala. O gato fala!")
    assert (first[-1][:6], len(second)) == ((".", "PUNCT", "PUNCT", "_", "_", "."), 4)
    assert first[:-1] == model().annotate("O gato fala")[0]


def test_every_rank_has_the_marks():
    plain = model().nbest(WORDS, 3)
    expected = [(["PUNCT", a, b, "PUNCT", c, "PUNCT", "PUNCT"], p) for (a, b, c), p in plain]
    assert model().nbest(MARKED, 3) == expected
    assert model().nbest(["."], 3) == [(["PUNCT"], 0)]
    ranked = rows(output(model(), "O gato, fala", "conllu", nbest=2))
    assert [row[3] for row in ranked if row[1] == ","] == ["PUNCT"] * 2


def test_the_user_may_give_a_mark_a_tag():
    assert model().tag(["!"], lexicon={"!": ["NOUN"]}) == [("!", "NOUN")]
    kept = [("!", "NOUN"), (".", "PUNCT")]
    assert model().tag([*kept, (",", None)], keep_tags=True) == [*kept, (",", "PUNCT")]


def test_marks_are_scored():
    assert (
        tagger.evaluate(model(), slashed("O/DET gato/NOUN ,/PUNCT fala/VERB ./X")).accuracy == 0.8
    )


def test_a_map_need_not_list_the_added_tag(tmp_path):
    (tmp_path / "map").write_text("".join(f"{tag}\t{tag[0]}\n" for tag in model().tags))
    written = io.BytesIO()
    tagger.tag_files(model(), opened("O gato.", format="text"), written, tag_map=tmp_path / "map")
    assert written.getvalue() == b"O/D gato/N ./PUNCT\n"


@pytest.mark.parametrize("corpus", ["a/DT cat/NN", "a/DET cat/NOUN ./X"])
def test_other_tagsets_and_corpora_with_marks_get_no_new_tag(corpus):
    own = tagger.train(slashed(corpus))
    assert own.tag(["cat", "!"])[1][1] in own.tags
