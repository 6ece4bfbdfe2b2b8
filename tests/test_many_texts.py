"""`pipe` and `table`, and what a notebook shows."""

import io
import itertools
import pickle
from html.parser import HTMLParser

import numpy as np
import pandas
import polars
import pytest
from trained import english_model
from treebanks import han_model, romance_model

import tagger
from tagger.core import limits

TEXTS = ["O gato fala do livro. O carro leva", "", "o barco.\n\nCafé é\r\nbom", "  ", "Fala."]


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("options", [{}, {"wrapped": True}, {"one_per_line": True}])
def test_pipe_gives_what_each_text_gives_as_a_file_of_its_own(jobs, options):
    model = romance_model()
    files = (tagger.read(io.BytesIO(text.encode()), format="text", **options) for text in TEXTS)
    alone = [model.annotate(file) for file in files]
    assert [model.annotate(text, **options) for text in TEXTS] == alone
    assert list(model.pipe(TEXTS * 3000, jobs=jobs, **options)) == alone * 3000


def test_a_text_longer_than_a_batch_is_still_one_text():
    model, long = romance_model(), "O gato fala.\n" * 30_000
    first, second, third = model.pipe(["Fala.", long, "Fala."])
    assert (len(second), first) == (30_000, third)
    assert second[-1][-1].end == len(long) - 1


def test_a_missing_text_has_no_sentences():
    missing = [None, float("nan"), np.float32("nan"), pandas.NA, pandas.NaT, ""]
    assert list(romance_model().pipe(missing)) == [[]] * len(missing)


def test_pipe_is_lazy():
    endless = romance_model().pipe(itertools.repeat("O gato fala."))
    assert [word.text for word in next(endless)[0]] == ["O", "gato", "fala", "."]


@pytest.mark.parametrize(
    ("texts", "names"),
    [
        ("Fala.", [0]),
        (iter([None, "Fala."]), [1]),
        ({"a": "Fala.", ("b", 2): "Fala."}, ["a", ("b", 2)]),
        (pandas.Series(["Fala.", None, "Fala."], index=[7, 8, 7], dtype="string"), [7, 7]),
        (polars.Series(["Fala.", None, "Fala."]), [0, 2]),
        (np.array(["Fala."]), [0]),
    ],
)
def test_a_table_names_each_text_by_its_key_or_index(texts, names):
    table = romance_model().table(texts)
    assert table["doc"] == [name for name in names for _ in range(2)]
    assert table["word"] == ["Fala", "."] * len(names)
    assert set(table["sentence"]) == {1}


def test_a_table_has_the_words_of_annotate():
    model = romance_model()
    rows = [
        (doc, number, word.text, word.lemma, word.upos, word.xpos, word.feats, word.start, word.end)
        for doc, text in enumerate(TEXTS)
        for number, sentence in enumerate(model.annotate(text), 1)
        for word in sentence
    ]
    table = model.table(TEXTS)
    assert " ".join(table) == "doc sentence word lemma upos xpos feats start end"
    assert list(pandas.DataFrame(table).itertuples(index=False)) == rows
    assert polars.DataFrame(table).rows() == rows


def test_a_table_of_one_column_has_tags_and_their_confidence():
    model = english_model("hmm")
    table = model.table("They can fish", confidence=True)
    assert " ".join(table) == "doc sentence word tag start end confidence"
    rows = zip(table["word"], table["tag"], table["confidence"], strict=True)
    assert [list(rows)] == model.confidence([["They", "can", "fish"]])


@pytest.mark.parametrize("texts", [[], [None], ""])
def test_a_table_of_nothing_still_has_its_columns(texts):
    model = romance_model()
    assert model.table(texts) == {name: [] for name in model.table("Fala.")}


def test_each_file_is_a_document(tmp_path):
    (tmp_path / "b").mkdir()
    for name, text in ("a.txt", "O gato fala."), ("b/c.txt", ""), ("b/d.txt", "Fala."):
        (tmp_path / name).write_text(text)
    model = romance_model()
    assert model.table(tagger.read(tmp_path))["doc"] == ["a.txt"] * 4 + ["b/d.txt"] * 2
    assert [len(sentences) for sentences in model.pipe(tagger.read(tmp_path))] == [1, 0, 1]


@pytest.mark.parametrize("sizes", [[0], [0, 0], [0, 1], [6000, 0], [0, 6000], [6000, 0, 6000]])
def test_an_empty_file_is_a_document_whatever_is_beside_it(sizes, tmp_path, tmp_path_factory):
    for number, size in enumerate(sizes):
        (tmp_path / f"{number}.txt").write_text("O gato fala.\n" * size)
    assert list(map(len, romance_model().pipe(tagger.read(tmp_path)))) == sizes
    output = tmp_path_factory.mktemp("tagged")
    tagger.tag_files(romance_model(), tagger.read(tmp_path), output, to="conllu")
    assert [path.read_text().count("sent_id") for path in sorted(output.iterdir())] == sizes


@pytest.mark.parametrize("method", ["annotate", "tag_text", "tag_sents", "confidence"])
@pytest.mark.parametrize("kind", [list, pandas.Series])
@pytest.mark.parametrize("first", ["One text.", None])
def test_an_error_about_a_list_of_texts_names_the_calls_that_take_one(method, kind, first):
    with pytest.raises(TypeError, match=r"pipe\(\) or table\(\)"):
        getattr(english_model("hmm"), method)(kind([first, "Another text."]))


@pytest.mark.parametrize(
    ("texts", "remedy"),
    [
        ("One text.", r"annotate\(\)"),
        (pandas.DataFrame({"text": ["One."]}), "one column"),
        (polars.DataFrame({"text": ["One."]}), "one column"),
        ([["One", "."]], r"text 0 is of type list.*tag_sents\(\)"),
        ({"x": 5}, "text 'x' is of type int"),
    ],
)
def test_pipe_refuses_what_is_not_many_texts(texts, remedy):
    with pytest.raises(TypeError, match=remedy):
        list(english_model("hmm").pipe(texts))


def test_an_option_of_raw_text_is_not_dropped_for_files(data):
    with pytest.raises(tagger.TaggerError, match=r"`wrapped`.*tagger\.read"):
        english_model("hmm").table(tagger.read(data / "input.txt"), wrapped=True)


class Page(HTMLParser):
    def __init__(self, result):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(result._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.elements.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_a_notebook_shows_markup_as_text():
    model, word = english_model("hmm"), "<img/src=x>&amp;"
    for result in model.annotate([[word]]), model.table({word: "Hello"}):
        page = Page(result)
        assert set(page.elements) == {"table", "thead", "tbody", "tr", "th", "td"}
        assert word in page.texts


def test_a_notebook_shows_only_the_start_of_a_long_result():
    page = Page(english_model("hmm").annotate([["word"] * 1500]))
    assert (page.elements.count("tr"), page.texts[-1]) == (101, "and 1,400 more rows")


def test_what_annotate_gives_is_still_a_list():
    sentences = romance_model().annotate(TEXTS[0])
    assert isinstance(sentences, list)
    assert repr(sentences) == repr(list(sentences))
    assert pickle.loads(pickle.dumps(sentences)) == sentences


def test_a_listed_word_stays_whole_and_takes_its_lemma(tmp_path):
    path = tmp_path / "words.csv"
    path.write_text("word,tag,lemma\naxes,NNS,axis\nmice,,rodent\nsci-fi,,\n")
    model, text = tagger.load("en"), "The mice like sci-fi and axes."
    assert "sci-fi" not in model.table(text)["word"]
    table = model.table(text, lexicon=path)
    assert " ".join(table["lemma"]) == "the rodent like sci-fi and axis ."
    assert "sci-fi" not in model.table(text)["word"]


def test_a_listed_word_stays_whole_in_a_script_without_spaces():
    model = han_model()
    words = [word.text for word in model.annotate("我们喜欢苹果。")[0]]
    joined = words[0] + words[1]
    assert model.table("我们喜欢苹果。", lexicon={joined: []})["word"] == [joined, *words[2:]]


def test_a_listed_word_with_no_tags_may_take_any_in_training():
    text = [["the", "owl", "hunts"], ["the", "mouse", "hides"]]
    lexicon = {"the": ["DET"], "owl": ["NOUN"], "hunts": ["VERB"]}
    plain = tagger.train(None, unlabeled=text, lexicon=lexicon)
    listed = tagger.train(None, unlabeled=text, lexicon=lexicon | {"mouse": []})
    assert listed.tag_sents(text) == plain.tag_sents(text)


@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize(("key", "shown"), [(2, "2"), ("c", "'c'")])
def test_a_warning_names_the_text_and_the_line_in_it(wrapped, key, shown):
    texts = {
        "a": "One.\r\n\r\nTwo.\n\nThree.",
        "b": "",
        key: "Fine.\n\n今天天气很好。",
        "d": "Yes.",
    }
    with pytest.warns(tagger.TaggerWarning, match=f"^<text {shown}>:3: .* without spaces"):
        tagger.load("en").table(texts, wrapped=wrapped)


def test_an_error_names_the_text_and_the_line_in_it(monkeypatch):
    monkeypatch.setattr(limits, "SENTENCE_TOKENS", 5)
    with pytest.raises(tagger.TaggerError, match=r"^<text 1>:2: .*sentence"):
        list(tagger.load("en").pipe(["One.\nTwo.", "Yes.\n" + "go " * 9], one_per_line=True))
    with pytest.raises(tagger.TaggerError, match=r"^<text>:2: .*sentence"):
        tagger.load("en").annotate("Yes.\n" + "go " * 9, one_per_line=True)
