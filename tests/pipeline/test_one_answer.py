"""A column has the same values, whichever way it is asked for."""

import io
import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from trained import bytes_of, english, english_model, from_bytes, words_of
from treebanks import (
    blanked,
    cuts_model,
    english_treebank,
    han_model,
    listed_model,
    opened,
    output,
    romance_model,
    rows,
    unstopped_model,
    upos_first_model,
    xpos_first_model,
)

import tagger
from tagger.api.model import pipeline_of
from tagger.pipeline import storage
from tagger.pipeline.training import order

MODELS = {
    "xpos first": xpos_first_model,
    "upos first": upos_first_model,
    "memm": lambda: upos_first_model("memm"),
    "hmm": lambda: xpos_first_model("hmm"),
}
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
every_column = pytest.mark.parametrize("column", ["upos", "xpos", "morph", "feats"])
WORDS = words_of(english("test"))


def gold():
    return english_treebank("test")


def cell(row, column):
    morph = row[3] if row[5] == "_" else f"{row[3]}|{row[5]}"
    return dict(zip(("lemma", "upos", "xpos", "feats"), row[2:], strict=False), morph=morph)[column]


def records(model, column, **options):
    text = output(model, gold(), "jsonl", {"column": column}, **options)
    return list(map(json.loads, text.splitlines()))


def test_the_corpus_chooses_the_order_of_the_columns():
    def described(model):
        parts = tagger.info(model)["components"]
        return [parts[name].partition(", ")[2] for name in ("upos", "xpos", "feats")]

    assert described(xpos_first_model()) == ["given xpos", "", "given xpos and upos"]
    assert described(upos_first_model()) == [
        "",
        "given upos and feats",
        "given upos, whose ties it breaks",
    ]


@every_model
@pytest.mark.parametrize("column", ["upos", "xpos", "morph", "feats", "lemma"])
def test_a_column_alone_is_as_it_is_among_the_others(model, column):
    together = [cell(row, column) for row in rows(output(model(), gold()))]
    alone = model().tag_sents(opened(gold(), column=column))
    assert [tag for sentence in alone for _, tag in sentence] == together


@every_model
def test_the_other_columns_go_with_upos_as_they_do_in_the_corpus(model):
    seen = {tuple(row[3:6]) for row in rows(english_treebank())}
    found = {tuple(row[3:6]) for row in rows(output(model(), gold()))}
    for pair in slice(0, 2), slice(0, 3, 2):  # UPOS with XPOS, and with FEATS
        assert {each[pair] for each in found if each[1] != "_"} <= {each[pair] for each in seen}


@every_model
@every_column
def test_any_column_has_an_nbest_list_that_starts_with_its_tags(model, column):
    plain, ranked = records(model(), column), records(model(), column, nbest=3)
    assert [each["nbest"][0]["tags"] for each in ranked] == [each["tags"] for each in plain]
    for record in ranked:
        logprobs = [path["logprob"] for path in record["nbest"]]
        assert logprobs == sorted(logprobs, reverse=True)
        assert sum(map(math.exp, logprobs)) <= 1 + 1e-6
        assert len({tuple(path["tags"]) for path in record["nbest"]}) == 3


@every_model
@every_column
def test_any_column_is_less_confident_where_it_is_wrong(model, column):
    found = [
        pair
        for each in records(model(), column, confidence=True)
        for pair in zip(each["tags"], each["confidence"], strict=True)
    ]
    pairs = zip(found, rows(gold()), strict=True)
    judged = [(tag == cell(row, column), confidence) for (tag, confidence), row in pairs]
    right, wrong = ([c for is_right, c in judged if is_right == side] for side in (True, False))
    assert sum(wrong) / len(wrong) < sum(right) / len(right) - 0.15
    assert sum(right + wrong) / len(judged) == pytest.approx(len(right) / len(judged), abs=0.1)


@pytest.mark.parametrize("large", [0, order.LARGE_CORPUS], ids=["xpos first", "upos first"])
def test_doubt_between_two_tags_of_one_upos_is_no_doubt_about_upos(large, monkeypatch):
    monkeypatch.setattr(order, "LARGE_CORPUS", large)

    def sentence(word, xpos, upos, feats):
        return f"1\t{word}\t_\t{upos}\t{xpos}\t{feats}\t_\t_\t_\t_\n\n"

    text = sentence("sheep", "NN", "NOUN", "Number=Sing") + sentence("run", "VB", "VERB", "_")
    text += sentence("sheep", "NNS", "NOUN", "Number=Plur")
    model = tagger.train(opened(text * 50, column="all"), "crf")

    def confidence(column):
        return model.confidence(opened("sheep", format="tokens", column=column))[0][0][2]

    assert confidence("xpos") == pytest.approx(0.5, abs=0.1)
    assert confidence("feats") == pytest.approx(confidence("xpos"), abs=0.01)
    assert confidence("upos") > 0.95


@every_model
def test_the_other_columns_follow_each_rank(model):
    seen = {(row[3], row[5]) for row in rows(english_treebank())}
    text = output(model(), "They can fish.", "conllu", nbest=4)
    ranks = [tuple(row[3] for row in rows(part)) for part in text.strip().split("\n\n")]
    assert ranks == [tuple(tags) for tags, _ in model().nbest(["They", "can", "fish", "."], 4)]
    assert {(row[3], row[5]) for row in rows(text)} <= seen
    assert rows(text)[:4] == rows(output(model(), "They can fish.", "conllu"))


@pytest.mark.parametrize("option", [{"confidence": True}, {"nbest": 2}])
def test_probabilities_of_lemmas_are_refused(option):
    with pytest.raises(tagger.TaggerError, match="lemmas have none"):
        output(xpos_first_model(), "Owls hunt.", read={"column": "lemma"}, **option)


@pytest.mark.parametrize("model", [*MODELS.values(), lambda: tagger.load("en")])
@pytest.mark.parametrize("tag", ["NNS", "NOUN|Number=Plur"])
def test_a_listed_tag_of_any_column_binds_it_and_the_others_follow(model, tag):
    (sentence,) = model().annotate("She runs home.", lexicon={"runs": tag})
    assert sentence[1][2:5] == ("NOUN", "NNS", "Number=Plur")
    assert model().tag_text("She runs home.", lexicon={"runs": tag})[0][1] == ("runs", "NOUN")


def test_a_lexicon_can_mix_columns_and_give_lemmas_by_any_of_them(tmp_path):
    (path := tmp_path / "words.tsv").write_text("axes\tNNS axis\nfish\tVERB\nthe\tPronType=Dem\n")
    (words,) = tagger.load("en").annotate([["the", "fish", "axes"]], lexicon=path)
    assert words[0].feats == "PronType=Dem"
    assert (words[1].upos, words[1].xpos[:2]) == ("VERB", "VB")
    assert words[2][2:6] == ("NOUN", "NNS", "Number=Plur", "axis")
    assert tagger.load("en-penn").tag(["the", "fish"], lexicon=path)[1][1].startswith("VB")


@every_model
@pytest.mark.parametrize("kept", [4, 5, 6])
def test_a_kept_cell_of_any_column_binds_the_others(model, kept):
    text = blanked("1\truns\t_\tNOUN\tNNS\tNumber=Plur\t_\t_\t_\t_\n\n", *{4, 5, 6} - {kept})
    text = "1\tShe" + "\t_" * 8 + "\n2" + text[1:]
    assert rows(output(model(), blanked(text, kept)))[1][3] == "VERB"
    upos, xpos, feats = rows(output(model(), text, keep_tags=True))[1][3:6]
    assert upos != "VERB" and xpos.startswith("NN") and feats.startswith("Number=")


def test_kept_tags_of_another_column_name_the_option_that_shows_it():
    with pytest.raises(tagger.TaggerError, match=r"'NNS' .* Pass --column xpos"):
        output(xpos_first_model(), "Owls/NNS hunt/_\n", keep_tags=True)


def test_only_the_components_that_a_column_needs_are_loaded(monkeypatch):
    loaded, load = [], storage.load_tagger

    def noting(keys, *others, **more):
        loaded.append(keys["column"])
        return load(keys, *others, **more)

    data = bytes_of(xpos_first_model())
    monkeypatch.setattr(storage, "load_tagger", noting)
    from_bytes(data).tag_sents(WORDS)
    assert sorted(loaded) == ["upos", "xpos"]


def test_explain_shows_the_tags_that_the_model_gives_or_says_why_not():
    for model in xpos_first_model(), upos_first_model():
        for words in WORDS[:30]:
            explained = tagger.explain(model, words).words
            for word, (_, tag) in zip(explained, model.tag(words), strict=True):
                assert word.tag == tag or word.note.endswith(f"settles as {tag}")


@pytest.fixture
def quick_switching():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(usual)


# Between them, these have every kind of component.
COLD = {
    **{name: (model, "They can fish. Owls hunt mice.") for name, model in MODELS.items()},
    "multiwords": (romance_model, "Os gatos gostam-lhe dos zebros."),
    "segmenter": (han_model, "学生也喜欢北京的图书馆。"),
    "cuts": (cuts_model, "ab 705zł cd-ef gh."),
    "sentence ends": (unstopped_model, "책을 읽는다 친구와 학교에 간다."),
    "word classes": (listed_model, "O gato fala do zebro."),
    "built in": (None, "@sam the dogs were barking. They can fish."),
}


@pytest.mark.parametrize(("model", "text"), COLD.values(), ids=COLD)
def test_threads_that_share_a_model_from_a_cold_load_agree(model, text, quick_switching):
    def cold():
        return tagger.load("en") if model is None else from_bytes(bytes_of(model()))

    jobs = [None, "morph", "xpos", "morph"] if len(pipeline_of(cold()).taggers) > 1 else [None] * 4

    def work(shared, column, start=None):
        if start:
            start.wait()
        return output(shared, text, "conllu", {"column": column}, confidence=True)

    alone = cold()
    expected = [work(alone, column) for column in jobs]
    shared, start = cold(), Barrier(4)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda column: work(shared, column, start), jobs)) == expected

    def with_jobs(count):
        files, result = [io.BytesIO(text.encode()) for _ in range(8)], io.BytesIO()
        tagger.tag_files(cold(), tagger.read(files), result, to="conllu", jobs=count)
        return result.getvalue()

    assert with_jobs(4) == with_jobs(1)


@pytest.mark.parametrize(("column", "kept"), [("feats", "Number=Plur"), ("lemma", "tin")])
def test_kept_features_and_lemmas_are_kept_in_any_format(column, kept):
    text, read = f"They/_ can/_ fish/{kept}\n", {"column": column, "format": "slash"}
    assert output(xpos_first_model(), text, None, read, keep_tags=True).endswith(f"fish/{kept}\n")


def test_kept_features_bind_a_word_that_has_no_upos():
    text = "1\tThey" + "\t_" * 8 + "\n2\tsaid\t_\t_\t_\tNumber=Plur" + "\t_" * 4 + "\n\n"
    tagged = output(xpos_first_model(), text, None, {"column": "morph"}, keep_tags=True)
    assert "\tNumber=Plur\t" in tagged.splitlines()[1]


def test_listed_tags_of_two_columns_must_go_together():
    model = xpos_first_model()
    assert model.table("said", lexicon={"said": ["NOUN", "NNS"]})["xpos"] == ["NNS"]
    with pytest.raises(tagger.TaggerError, match=r"'said' .* do not go together"):
        model.table("said", lexicon={"said": ["NOUN", "VBZ"]})


@pytest.mark.parametrize("algorithm", ["memm", "crf"])
def test_the_chosen_tag_of_a_last_column_has_some_confidence(algorithm):
    model = upos_first_model(algorithm)
    tagged = model.confidence(opened(english_treebank(), column="xpos"))
    assert min(word[2] for sentence in tagged for word in sentence) > 0


def test_an_explanation_says_which_earlier_tags_it_takes_as_certain():
    assert "take DT, tagged earlier" in tagger.explain(xpos_first_model(), "The dogs").words[0].note


def test_a_text_is_scored_by_the_column_asked_for():
    text, column = english_treebank("test"), "morph"
    several = tagger.train(opened(text, column="all"))
    scores = [
        next(tagger.score(several, opened(text, column=each))).logprob for each in (None, column)
    ]
    assert scores[0] != scores[1]


def test_a_column_that_the_model_lacks_is_not_dropped_in_silence():
    with pytest.warns(tagger.TaggerWarning, match="cannot show lemma"):
        output(english_model("hmm"), "Owls hunt.", None, {"column": "lemma"})


def test_the_tag_of_an_annotated_word_is_of_the_default_column():
    first = xpos_first_model().annotate(opened(english_treebank("test"), column="xpos"))[0][0]
    assert first.tag == first.upos


@pytest.mark.parametrize("column", [None, "feats"])
def test_listed_features_count_beside_a_listed_upos(column):
    text = tagger.read(io.BytesIO(b"They fish."), column=column)
    table = tagger.load("en").table(text, lexicon={"fish": ["NOUN", "Number=Plur"]})
    assert [table[name][1] for name in ("upos", "xpos", "feats")] == ["NOUN", "NNS", "Number=Plur"]
