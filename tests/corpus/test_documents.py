"""Every reader gives documents, and every writer that has a place for their names writes them."""

import json
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import conllu
import numpy as np
import pytest
from corpus.helpers import (
    CONLL,
    CONLLU,
    Dribble,
    corpus,
    quietly,
    rows_of_table,
    tagged,
    written,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from treebanks import romance_model

import tagger
from tagger import TaggerError, TaggerWarning
from tagger.api.model import pipeline_of
from tagger.corpus.excerpts import excerpt
from tagger.corpus.options import OUTPUT_FORMATS, ModelHints, ReadOptions
from tagger.corpus.texts import batches_of_texts


def places(table):
    """Each sentence's document and number."""
    return list(dict.fromkeys(f"{row['doc']} {row['sentence']}" for row in rows_of_table(table)))


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "a.txt").write_text("\nOwls hunt. Mice hide.\nWe left.\n")
    (tmp_path / "empty.txt").write_text("")
    (tmp_path / "old/b & c.txt").write_text("Cats sleep all day.\n")
    return tmp_path


def output(sources, to, **options):
    return written(tagger.read(sources, **options).batches(tagged=False), to)


def test_a_file_is_named_by_its_path_below_the_folder(folder):
    names = ["a.txt", "a.txt", "a.txt", "old/b & c.txt"]
    assert places(output(folder, "csv")) == ["a.txt 1", "a.txt 2", "a.txt 3", "old/b & c.txt 1"]
    assert [json.loads(line)["doc"] for line in output(folder, "jsonl").splitlines()] == names
    ids = [each.metadata.get("newdoc id") for each in conllu.parse(output(folder, "conllu"))]
    assert ids == ["a.txt", None, None, "old/b & c.txt"]
    texts = ElementTree.fromstring(f"<all>{output(folder, 'vertical')}</all>")
    shapes = {text.get("id"): [len(paragraph) for paragraph in text] for text in texts}
    assert shapes == {"a.txt": [2, 1], "old/b & c.txt": [1]}


@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize("to", OUTPUT_FORMATS)
def test_small_files_share_a_batch_and_are_written_as_if_each_were_alone(tmp_path, to, wrapped):
    texts = [
        "\n  O gato fala do livro. Sim.\n\n",
        "É sim, é (dos gatos)",
        " \n",
        "Olha do porto!\r\n Sim. ",
    ]
    for number, text in enumerate([*texts, *[CONLLU] * (not wrapped), *texts]):
        (tmp_path / f"{number}.txt").write_bytes(text.encode())
    hints = pipeline_of(romance_model()).hints()
    files = tagger.read(tmp_path, wrapped=wrapped)
    shared, alone = (
        list(files.batches(tagged=False, model=replace(hints, text_bytes=size)))
        for size in (None, 100)
    )
    assert len(alone) > len(shared) == 3 - 2 * wrapped
    assert quietly(written, shared, to) == quietly(written, alone, to)
    last = len(shared[-1].words) - 1
    assert str(shared[-1].error(last, "here")) == f"{tmp_path / f'{number}.txt'}:2: here"


def test_a_fault_in_a_small_file_names_that_file(folder):
    (folder / "b.txt").write_text("我們今天在北京學習。\n")
    with pytest.raises(TaggerError, match=r"b\.txt:1: .*without spaces"):
        output(folder, "csv")
    with pytest.warns(TaggerWarning, match=r"b\.txt:1: .*passed over"):
        assert len(places(output(folder, "csv", keep_going=True))) == 4


def test_files_that_are_listed_get_the_names_that_their_folder_gives_them(folder):
    assert output([folder / "a.txt", folder / "old/b & c.txt"], "csv") == output(folder, "csv")
    assert '"doc"' not in output(folder / "a.txt", "jsonl")


MARKED = {
    "conllu": (f"# newdoc id = x\n{CONLLU}# newdoc id = y z\n{CONLLU}", "x 1,x 2,y z 1,y z 2"),
    "vertical": (
        f'<text id="x">\n{CONLL}</text>\n<text n="2" id="y&amp;z">\n{CONLL}</text>\n',
        "x 1,x 2,y&z 1,y&z 2",
    ),
    "records": (
        "doc_id,text\nA7,The dogs barked. They left.\nB9,\nA7,Cats sleep.\nC1,So it is.\n",
        "A7 1,A7 2,C1 1",
    ),
    "numbered rows": ("stars,text\n5,It was good.\n4,\n1,It was not.\n", "1 1,3 1"),
    "objects": ('{"id": 7, "text": "Go. Now."}\n{"text": "Stay."}\n', "7 1,7 2,row-2 1"),
}


@pytest.mark.parametrize("kind", MARKED)
def test_a_file_may_mark_its_own_documents(kind):
    content, expected = MARKED[kind]
    assert places(tagged(content, "csv")) == expected.split(",")
    for to in "csv", "vertical", "conllu":
        assert tagged(Dribble(content.encode(), (9,)), to) == tagged(content, to)


@pytest.mark.parametrize("content", ["id,ref,text\n1,x,Go home now.\n", '{"ref":"x","text":"Go."}'])
def test_any_column_or_key_may_name_a_record(content):
    assert places(tagged(content, "csv", id_column="ref")) == ["x 1"]
    with pytest.raises(TaggerError, match=r"no (column|key) 'code'.*'ref'"):
        tagged(content, "csv", id_column="code")


def test_the_rows_of_several_files_are_told_apart(tmp_path):
    for name in "a.csv", "b.csv":
        (tmp_path / name).write_text("stars,text\n5,It was good.\n")
    assert places(output(tmp_path, "csv")) == ["a.csv:1 1", "b.csv:1 1"]


def test_a_name_cannot_break_out_of_its_place():
    record = json.dumps({"id": '=1"<a>\n# b\tc', "text": "Go."})
    assert '# newdoc id = =1"<a> # b c\n' in tagged(record, "conllu")
    assert ElementTree.fromstring(tagged(record, "vertical")).get("id") == '=1"<a> # b c'
    assert places(tagged(record, "csv")) == ["'=1\"<a> # b c 1"]


def test_a_record_shows_where_its_sentences_are():
    lines = tagged('{"text": "Go home. We left."}\n{"text": ""}\n{"text": "So."}\n').splitlines()
    assert [json.loads(line)["sentences"] for line in lines] == [[[0, 3], [3, 6]], [], [[0, 2]]]


def test_a_bad_file_is_named_and_passed_over_on_request(folder):
    expected = output(folder, "csv")
    (folder / "b.txt").write_bytes(b"%PDF-1.4\n")
    with pytest.raises(TaggerError, match="PDF"):
        output(folder, "csv")
    source = tagger.read(folder, keep_going=True)
    with pytest.warns(TaggerWarning, match=r"b\.txt: .*PDF.*passed over"):
        assert written(source.batches(tagged=False), "csv") == expected
    assert source.failures == 1


PIECES = ["do", "gato", "Os", "é", "🦉", ".", "!", '"', "(", " ", " ", "\n", "\n\n", "\r", "\r\n"]
texts = st.lists(st.sampled_from([*PIECES, "\ufeff", "\u2028", "Dr.", "- "]), max_size=12)


@settings(max_examples=200, deadline=None)
@given(st.lists(texts.map("".join), max_size=5), st.booleans(), st.sampled_from([8, 60, None]))
def test_a_text_among_others_is_split_as_its_file_is(texts, wrapped, size):
    hints = replace(pipeline_of(romance_model()).hints(), text_bytes=size)

    def rows(batches):
        table = rows_of_table(quietly(written, batches, "csv"))
        return [
            [row[name] for name in ("doc", "sentence", "word", "start", "end")] for row in table
        ]

    expected = []
    for name, text in enumerate(texts):
        file = corpus(text.encode("utf-8-sig"), format="text", wrapped=wrapped)
        expected += [[str(name), *row[1:]] for row in rows(file.batches(tagged=False, model=hints))]
    options = ReadOptions("text", wrapped=wrapped)
    batches = quietly(list, batches_of_texts(enumerate(texts), options, hints))
    assert rows(batches) == expected
    begun = [name for b in batches for name in b.documents.names[b.documents.continues :]]
    assert begun == list(range(len(texts)))


def test_texts_are_taken_a_batch_at_a_time():
    texts = ((number, "Owls hunt.") for number in range(10**9))
    batch = next(batches_of_texts(texts, ReadOptions(), ModelHints(text_bytes=1000)))
    assert 10 < len(batch.documents.names) < 100 and next(texts)[0] < 100


EXCERPTED = {
    "text": "O gato fala do livro.\nOs gatos (dos carros) gostam-lhe.  Sim, é.\nOlha do porto!\n",
    "records": "id,text\nx,O gato fala do livro. Os gatos (dos carros).\ny,É sim. Olha do porto!\n",
    "conllu": MARKED["conllu"][0],
    "columns": CONLL * 2,
}


@pytest.mark.parametrize("kind", EXCERPTED)
def test_an_excerpt_is_written_as_its_sentences_are_in_the_whole(kind):
    hints = pipeline_of(romance_model()).hints()
    (batch,) = corpus(EXCERPTED[kind]).batches(tagged=False, model=hints)
    part = excerpt(batch, np.array([3, 1]))
    rows = rows_of_table(written([batch], "csv"))
    by_sentence = [rows[start:end] for start, end in pairwise(batch.offsets)]
    assert rows_of_table(written([part], "csv")) == by_sentence[3] + by_sentence[1]
    assert len(part.words.data) < len(batch.words.data)

    whole, own = (conllu.parse(written([each], "conllu")) for each in (batch, part))
    for old, new in zip([whole[3], whole[1]], own, strict=True):
        assert [(t["id"], t["form"]) for t in old] == [(t["id"], t["form"]) for t in new]
        assert old.metadata.get("text") in (None, new.metadata["text"])
    assert [each.metadata["sent_id"] for each in own] == ["4", "2"]
    assert all(part.words[0] in written([part], to) for to in (None, *OUTPUT_FORMATS))


@pytest.mark.parametrize(
    "text",
    [
        b"id,text\n1,Dogs bark.\n,Birds sing.\n2,Cows eat.\n",
        b'{"id": 1, "text": "Dogs bark."}\n{"text": "Birds sing."}\n{"id": 2, "text": "Cows."}\n',
    ],
)
def test_a_record_with_no_id_does_not_take_the_id_of_another(text):
    assert places(written(corpus(text).batches(tagged=False), "csv")) == ["1 1", "row-2 1", "2 1"]


def test_files_that_share_ids_get_one_warning(tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.csv").write_text("id,text\n1,Dogs bark.\n")
    with pytest.warns(TaggerWarning, match=r"b\.csv:2: the id '1' is in .*a\.csv too") as seen:
        output(tmp_path, "csv")
    assert len(seen) == 1


def test_an_index_is_read_if_it_is_like_the_files_with_its_suffix(folder):
    for name in "b.html", "index.html":
        (folder / name).write_text("<html><p>Owls hunt.</p></html>\n")
    assert "index.html 1" in places(output(folder, "csv"))
