"""Tables and JSON objects that hold prose. Python's own csv and json read the output."""

import csv
import io
import json

import conllu
import pytest
from corpus.helpers import Dribble, quietly, read, tagged
from hypothesis import given, settings
from hypothesis import strategies as st

import tagger
from tagger import TaggerError, TaggerWarning

TEXTS = ["The owls hunt at night.", 'She said, "Go."\nWe went; it rained.', "", "Zoë naps 🦉 a lot"]


def table(rows, **dialect):
    csv.writer(file := io.StringIO(), **dialect).writerows(rows)
    return file.getvalue()


def rows_in(text, **dialect):
    return list(csv.reader(io.StringIO(text, newline=""), **dialect))


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_each_row_comes_back_with_one_more_cell(delimiter, quoting):
    rows = [["id", "Text", "stars"], *([str(n), text, "5"] for n, text in enumerate(TEXTS))]
    content = table(rows, delimiter=delimiter, quoting=quoting)
    output = tagged(content)
    found = rows_in(output, delimiter=delimiter)
    assert [row[:-1] for row in found] == rows
    assert [row[-1] for row in found][:2] == ["tagged", "The/T owls/T hunt/T at/T night/T ./T"]
    assert found[2][-1].startswith('She/T said/T ,/T "/T Go/T') and found[3][-1] == ""
    assert output.count("\r\n") == len(rows)
    assert tagged(Dribble(content.encode(), (5,))) == output


@settings(max_examples=150)
@given(st.lists(st.lists(st.text(' ",;\nab=é', max_size=8), min_size=2, max_size=2), max_size=4))
def test_no_cell_is_changed_or_lost(body):
    rows = [["prose", "other"], *body]
    found = rows_in(quietly(tagged, table(rows), text_column="prose"))
    assert [row[:2] for row in found] == rows
    for prose, _, added in found[1:]:
        assert added.lstrip("'").replace("/T", "").replace(" ", "") == "".join(prose.split())


def test_an_added_cell_never_starts_a_formula():
    assert rows_in(tagged("id,text\n1,= 2 and so on\n"))[1][2].startswith("'=/T")
    sheet = 'word,tag\nSo,RB\n"""",``\nit,PRP\n\nGo,VB\n'
    output = tagged(sheet, tag="-A1")
    assert rows_in(output, delimiter="\t")[1] == ['"', "``", "'-A1"]
    assert read(output, column=3) == [
        [(word, "-A1") for word in each] for each in (("So", '"', "it"), ["Go"])
    ]


def test_in_a_tabbed_file_a_stray_quotation_mark_swallows_nothing():
    output = tagged('id\ttext\n1\t"Owls hunt at night\n2\tThey said so too"\n')
    assert output.count("\n") == 3


@pytest.mark.parametrize("as_array", [False, True])
def test_each_object_comes_back_with_tokens_tags_and_offsets(as_array):
    objects = [{"id": n, "text": text, "more": {"a": [1.5]}} for n, text in enumerate(TEXTS)]
    content = json.dumps(objects, indent=1) if as_array else "\n".join(map(json.dumps, objects))
    found = list(map(json.loads, tagged(content).splitlines()))
    for old, new in zip(objects, found, strict=True):
        assert list(new) == [*old, "tokens", "tags", "offsets", "sentences"]
        assert old.items() <= new.items()
        assert [new["text"][start:end] for start, end in new["offsets"]] == new["tokens"]
        assert "".join(new["tokens"]) == "".join(old["text"].split())


def test_a_key_of_the_users_own_is_not_lost():
    found = json.loads(tagged('{"text": "Owls hunt", "tags": ["birds"]}\n'))
    assert (found["tags"], found["input_tags"]) == (["T", "T"], ["birds"])


def test_each_record_is_a_document():
    content = table([["id", "text"], *(["r" + str(n), text] for n, text in enumerate(TEXTS))])
    output = tagged(content, to="conllu")
    assert [s.metadata.get("newdoc id") for s in conllu.parse(output)] == ["r0", "r1", None, "r3"]
    assert tagged(Dribble(content.encode(), (5,)), to="conllu") == output


@pytest.mark.parametrize("key", ["id", "ID", "docId"])
def test_an_id_is_spelt_as_freely_in_json_as_in_a_header(key):
    for content in f"{key},text\nr7,Owls hunt.\n", json.dumps({key: "r7", "text": "Owls hunt."}):
        assert tagged(content, "conllu").startswith("# newdoc id = r7\n")


def test_a_sentence_that_is_chosen_from_a_record_keeps_its_name():
    source, output = tagger.read(io.BytesIO(b"id,text\nr7,Owls hunt.\n")), io.BytesIO()
    tagger.tag_files(tagger.load("en"), source, output, to="jsonl", least_certain=1)
    assert json.loads(output.getvalue())["doc"] == "r7"


def test_a_row_with_too_many_cells_is_reported_at_its_line():
    with pytest.raises(TaggerError, match=":4: expected 2 cells, found 3"):
        tagged('id,text\n1,"Owls hunt\nat night."\n2,Mice hide, I think.\n3,So they do.\n')


@pytest.mark.parametrize("text", ["Great food", ""])
def test_short_or_empty_texts_are_records_too(text):
    assert rows_in(tagged(f"id,text\n1,{text}\n2,{text}\n"))[0] == ["id", "text", "tagged"]


def test_prose_with_commas_is_no_table():
    assert tagged("Yes, the owls hunt.\nNo, the mice hide.\nWell, it is late.\n").startswith(
        "Yes/T"
    )


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_carriage_return_in_a_cell_stays(ending):
    rows = [["id", "text"], ["1\r", "First line.\rSecond\r\nline.\n"], ["2", "We left early."]]
    content = table(rows, lineterminator=ending, quoting=csv.QUOTE_ALL)
    for source in content, Dribble(content.encode(), (3,)):
        assert [row[:2] for row in rows_in(tagged(source))] == rows


SPOKEN = ["The soup was cold.", "We left."]
OBJECTS = [{"id": number, "text": text} for number, text in enumerate(SPOKEN)]


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize("copies", [1, 2000])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda n: SPOKEN * n,
        lambda n: {"texts": SPOKEN * n},
        lambda n: {"messages": OBJECTS * n},
        lambda n: {"name": "A talk at noon", "by": [{"id": 1}], "messages": OBJECTS * n, "n": 2},
        lambda n: {"meta": {"text": "]"}, "data": {"keys": ["a", "b"], "items": OBJECTS * n}},
        lambda n: [{"messages": OBJECTS}, {"messages": []}] * n,
    ],
)
def test_texts_may_be_strings_or_stand_under_a_key(wrap, copies, indent):
    output = tagged(json.dumps(wrap(copies), indent=indent))
    assert [json.loads(line)["text"] for line in output.splitlines()] == SPOKEN * copies


def test_the_remedy_for_records_under_a_key_works():
    content = json.dumps({"data": [{"id": 1, "review": "The soup was cold."}]})
    with pytest.raises(TaggerError, match="--text-column review"):
        tagged(content)
    assert json.loads(tagged(content, text_column="review"))["tokens"][0] == "The"


def test_a_list_of_tokens_is_still_a_sentence():
    assert tagged('["New York", "never", "sleeps", "."]\n', "conll").startswith("New York\tT\n")


def test_json_that_is_cut_short_is_an_error():
    content = json.dumps({"messages": OBJECTS}, indent=1)
    for end, message in (-5, ":10: the JSON is cut short"), (-15, ":7: .*not whole"):
        with pytest.raises(TaggerError, match=message):
            tagged(content[:end])
    with pytest.raises(TaggerError, match="cut short"):
        tagged(json.dumps(OBJECTS, indent=1).removesuffix("]"))


@pytest.mark.parametrize("texts", [SPOKEN, OBJECTS])
def test_records_under_a_second_key_get_a_warning(texts):
    with pytest.warns(TaggerWarning, match="under 'train' are read, and not those under .*test"):
        assert tagged(json.dumps({"train": texts, "ids": ["a"], "test": texts})).count("\n") == 2


def test_a_record_with_its_text_under_another_key_gets_a_warning():
    with pytest.warns(TaggerWarning, match=":2: this record has no key 'text'"):
        tagged('{"text": "Owls hunt."}\n{"txt": "Mice hide."}\n')
