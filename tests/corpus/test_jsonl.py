import io
import json

import pytest
from corpus.helpers import OWLS, SLASH, Dribble, converted, quietly, read, rows_of_table, tagged

import tagger
from tagger.core.errors import TaggerError


def test_it_reads_back():
    text = converted(SLASH, "jsonl")
    assert read(text) == read(Dribble(text.encode())) == read(text, format="jsonl") == OWLS
    assert converted(text, "slash") == SLASH
    assert converted(text, "conllu") == converted(SLASH, "conllu")


def test_tags_may_be_missing_and_the_output_follows():
    text = '{"id": 7, "tokens": ["New York", "is"]}\n'
    assert read(text) == [[("New York", "_"), ("is", "_")]]
    assert tagged(text) == '{"id": 7, "tokens": ["New York", "is"], "tags": ["T", "T"]}\n'


RECORD = {
    "id": "r7",
    "tokens": ["Owls", "hunted", ".", "Mice", "hid"],
    "tags": ["NOUN", "VERB", "PUNCT", "NOUN", "VERB"],
    "upos": ["NOUN", "VERB", "PUNCT", "NOUN", "VERB"],
    "xpos": ["NNPS", "VBN", ".", "NNS", "_"],
    "lemmas": ["owl", "hunt", ".", "mouse", "hide"],
    "sentences": [[0, 3], [3, 5]],
}


def lines(*objects):
    return "".join(json.dumps(each) + "\n" for each in objects)


def cells(text, *names):
    return [" ".join(map(row.get, names)) for row in rows_of_table(converted(text, "csv"))]


def test_a_tagged_record_reads_back_with_its_name_sentences_and_columns():
    assert cells(lines(RECORD), "doc", "sentence", "lemma", "upos", "xpos")[2:4] == [
        "r7 1 . PUNCT .",
        "r7 2 mouse NOUN NNS",
    ]
    assert "1\tMice\tmouse\tNOUN\tNNS\t" in converted(lines(RECORD), "conllu")
    found = tagger.find(
        '[] [lemma="h.*"]|"\\." []', tagger.read(io.BytesIO(lines(RECORD).encode()))
    )
    assert (found["doc"], found["lemma"]) == (["r7", "r7"], ["owl hunt", "mouse hide"])


def test_a_tagged_record_stays_one_object():
    assert json.loads(tagged(lines(RECORD))) == RECORD | {"tags": ["T"] * 5}


@pytest.mark.parametrize("marked", [[[0, 3]], [[0, 3], [2, 5]], ["Owls hunted."], 2, [[0, 5.0]]])
def test_other_things_called_sentences_split_nothing(marked):
    assert list(map(len, read(lines(RECORD | {"sentences": marked})))) == [5]


def test_sentences_with_one_doc_are_one_document():
    objects = [{"doc": name, "id": 9, "tokens": ["Hi"], "tags": ["UH"]} for name in "aab"]
    assert cells(lines(*objects), "doc", "sentence") == ["a 1", "a 2", "b 1"]


def test_new_tags_take_the_place_of_their_column():
    assert cells(lines(RECORD | {"tags": ["NN"] * 5}), "upos", "xpos")[0] == "NOUN NN"


@pytest.mark.parametrize(("model", "key"), [("en", "xpos"), ("en-penn", "tags")])
def test_keep_tags_keeps_xpos(model, key):
    corpus, output = tagger.read(io.BytesIO(lines(RECORD).encode())), io.BytesIO()
    tagger.tag_files(tagger.load(model), corpus, output, keep_tags=True)
    assert json.loads(output.getvalue())[key] == ["NNPS", "VBN", ".", "NNS", "VBD"]


@pytest.mark.parametrize(
    "line",
    [
        '{"tokens": ["a"',
        "[" * 100_000,
        '{"text": "a"}',
        '{"tokens": ["a"], "tags": []}',
        '{"tokens": ["a"], "tags": [3.5]}',
        '{"tokens": [""]}',
        '{"tokens": ["a\\nb"]}',
        '{"tokens": ["\\ud800"]}',
    ],
    ids=lambda line: line[:40],
)
def test_a_malformed_line_is_reported_or_skipped(line):
    text = f'{{"tokens": ["a"], "tags": ["X"]}}\n{line}\n'
    with pytest.raises(TaggerError, match=":2: expected"):
        read(text)
    assert quietly(read, text, skip_invalid=True) == [[("a", "X")]]
