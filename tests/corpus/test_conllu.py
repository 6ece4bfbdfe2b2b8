import json

import conllu
import pytest
from corpus.helpers import CONLLU, OWLS, converted, corpus, gold, own_tags, read, render, tagged

from tagger.core.errors import TaggerError, TaggerWarning
from tagger.corpus.options import ModelHints
from tagger.corpus.reader import Corpus

ROWS = [
    "# newdoc",
    "# note = ",
    "1-2 Owls've _ _ _ _ _ _ _ _",
    "1 Owls owl {} {} {} 3 nsubj _ _",
    "2 've have {} {} {} 3 aux _ Confidence=0.1|Gloss=x",
    "2.1 gone go VERB VBN _ _ _ 0:root _",
    "",
]


def sentence(*cells):
    rows = (row if row.startswith("#") else row.replace(" ", "\t") for row in ROWS)
    return "".join(row + "\n" for row in rows).format(*cells)


TEXT = sentence("NOUN", "NNS", "Case=Nom|Number=Plur", "AUX", "VBP", "_")


@pytest.mark.parametrize(
    ("column", "tags"),
    [
        (None, ["NOUN", "AUX"]),
        ("xpos", ["NNS", "VBP"]),
        ("5", ["NNS", "VBP"]),
        ("morph", ["NOUN|Case=Nom|Number=Plur", "AUX"]),
        (8, ["nsubj", "aux"]),
    ],
)
def test_only_words_are_read_with_the_chosen_column(column, tags):
    assert read(TEXT, column=column) == [list(zip(["Owls", "'ve"], tags, strict=True))]


def test_only_the_chosen_column_changes():
    features = "Case=Nom|Number=Plur"
    assert tagged(TEXT, tag="X") == sentence("X", "NNS", features, "X", "VBP", "_")
    assert tagged(TEXT, column="xpos") == sentence("NOUN", "T", features, "AUX", "T", "_")
    assert tagged(TEXT, tag="X|A=b", column="morph") == sentence(
        "X", "NNS", "A=b", "X", "VBP", "A=b"
    )


@pytest.mark.parametrize(
    ("model", "first"),
    [
        (ModelHints(column="xpos"), "NNS"),
        (ModelHints(tagset=("NN", "SYM")), "NNS"),
        (ModelHints(column=2, tagset=("NOUN", "SYM")), "NOUN"),
        (ModelHints(tagset=("X", "NOUN|Case=Nom")), "NOUN|Case=Nom|Number=Plur"),
    ],
)
def test_the_model_decides_the_column_unless_told(model, first):
    assert gold(TEXT, model)[0] == first
    assert gold(TEXT, model, column="upos")[0] == "NOUN"


def test_confidence_replaces_an_earlier_one():
    (tokens,) = conllu.parse(tagged(TEXT, confidence=0.25))
    assert [token["misc"] for token in tokens] == [
        None,
        {"Confidence": "0.2500"},
        {"Gloss": "x", "Confidence": "0.2500"},
        None,
    ]


def test_nine_columns_are_an_error():
    with pytest.raises(TaggerError, match=":4: expected 10 tab-separated columns, found 9"):
        read(TEXT.replace("\towl", ""))
    with pytest.raises(TaggerError, match=":1: expected 10 tab-separated columns, found 9"):
        read("1\tOwls\t_\tNOUN\t_\t_\t_\t_\t_\n")


@pytest.mark.parametrize(("old", "new"), [("1\tOwls", "one\tOwls"), ("\tOwls\t", "\t\t")])
def test_a_bad_sentence_is_skipped_with_its_comments(old, new):
    with pytest.warns(TaggerWarning, match=":4: skipped 1 "):
        output = converted(TEXT.replace(old, new) + CONLLU, "conllu", skip_invalid=True)
    assert output.lstrip("\n") == CONLLU


def test_ids_that_start_again_start_a_sentence():
    assert read(CONLLU.replace("\n\n", "\n")) == OWLS


def test_an_empty_column_names_those_with_tags():
    with pytest.raises(TaggerError, match=r"column xpos holds no tags.*: upos, morph\."):
        gold(sentence("NOUN", "_", "A=b", "_", "_", "_"), column="xpos")


def test_other_formats_put_their_tags_where_they_belong():
    for tag, upos, xpos in ("NOUN", "NOUN", None), ("NN", "_", "NN"):
        ((token,),) = conllu.parse(converted(f"owl/{tag}\n", "conllu"))
        assert (token["form"], token["upos"], token["xpos"]) == ("owl", upos, xpos)


def test_raw_text_keeps_its_spacing():
    first, second = conllu.parse(tagged("Owls hunt,\r\nI hear. So?\n", "conllu", wrapped=True))
    assert (first.metadata["text"], second.metadata["text"]) == ("Owls hunt, I hear.", "So?")
    glued = [token["form"] for token in first if token["misc"] == {"SpaceAfter": "No"}]
    assert glued == ["hunt", "hear"]


@pytest.mark.parametrize("name", ["en-ewt", "tr-imst", "vi-vtb"])
def test_a_treebank_reads_as_the_reference_library_reads_it(corpora, name):
    path = corpora / f"{name}-test.conllu"
    expected = [
        [(token["form"], token["upos"]) for token in tokens if isinstance(token["id"], int)]
        for tokens in conllu.parse(path.read_text("utf-8"))
    ]
    assert list(Corpus(path)) == expected
    lines = converted(path, "jsonl").splitlines()
    assert [json.loads(line)["tags"] for line in lines] == [[t for _, t in s] for s in expected]

    batches = corpus(path, column="morph").batches()
    assert b"".join(render(batch, own_tags(batch)) for batch in batches) == path.read_bytes()


def numbered(ids):
    return "".join(f"{each}\tw\t_\tX\t_\t_\t_\t_\t_\t_\n" for each in ids.split()) + "\n"


@pytest.mark.parametrize(
    ("ids", "line"),
    [
        ("1-2 7 8", 1),
        ("1 3-4 2 3 4", 2),
        ("1 1-2 2 3", 2),
        ("1-3 1 5 3", 1),
        ("1-2 1", 1),
        ("1 3-2 2 3", 2),
        ("1-2 1-2 1 2", 2),
        ("1-2 1 2-3 2 3", 3),
    ],
)
def test_a_range_must_be_followed_by_the_words_that_it_names(ids, line):
    with pytest.raises(TaggerError, match=f":{line}: the range .* is not followed by its words"):
        read(numbered(ids) + numbered("1 2"))
    with pytest.warns(TaggerWarning, match="skipped 1 malformed"):
        assert len(read(numbered(ids) + numbered("1-2 1 2"), skip_invalid=True)) == 1


def test_ranges_may_be_neighbours_and_hold_empty_nodes():
    assert read(numbered("1-2 1 1.1 2 3-5 3 4 5")) == [[("w", "X")] * 5]
