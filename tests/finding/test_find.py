import csv
import io
import json
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest
from cli.running import assert_fails, invoke
from trained import english_model

import tagger
from tagger.lemmas.lemmatiser import Lemmatiser

TEXT = "The old dogs were barking. An old dog doesn't like new red cars.\n"
ROWS = [
    "# newdoc id = d1",
    "1 Gosto gostar VERB _ Number=Sing|Person=1 _ _ _ _",
    "2-3 dos _ _ _ _ _ _ _ _",
    "2 de de ADP _ _ _ _ _ _",
    "3 os o DET art Number=Plur _ _ _ _",
    "4 livros _ NOUN n Number=Plur _ _ _ SpaceAfter=No",
    "5 . . PUNCT _ _ _ _ _ _",
]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TAGGER_MODEL", raising=False)
    Path("texts").mkdir()
    Path("texts/a.txt").write_text(TEXT)
    Path("texts/b.txt").write_text("Nothing here.\nShe has a café with old dogs.\n", "utf-8")
    Path("odd.txt").write_text("The/NN old/NN man/VB the/DT boats/NNS ./.\n" * 2)
    rows = (row if row[0] == "#" else row.replace(" ", "\t") for row in ROWS)
    Path("pt.conllu").write_text("\n".join(rows) + "\n\n")


def output(*arguments, text=""):
    result = invoke(["find", *arguments], text)
    assert (result.status, result.messages) == (0, "")
    return result.output


def records(*arguments, text=""):
    return list(map(json.loads, output(*arguments, "--to", "jsonl", text=text).splitlines()))


def test_a_concordance_has_document_sentence_and_context_and_lines_up():
    lines = output("ADJ+ NOUN", "texts", "--context", "12").splitlines()
    assert [" ".join(line.split()) for line in lines] == [
        "a.txt:1 The [old dogs] were barking",
        "a.txt:2 An [old dog] doesn't like",
        "a.txt:2 doesn't like [new red cars] .",
        "b.txt:2 a café with [old dogs] .",
    ]
    assert len({line.index("[") for line in lines}) == 1


def test_wide_characters_line_up_too():
    text = "日本語/X 本/NN\nabcdef/X 本/NN\n"
    wide, narrow = output("NN", "--format", "slash", text=text).splitlines()
    assert wide.replace("日本語", "abcdef")[1:] == narrow[1:]


def test_counts_go_by_lemma_with_the_commonest_first():
    assert output("ADJ+ NOUN", "texts", "--count") == "      3  old dog\n      1  new red car\n"
    assert records("ADJ", "texts", "--count")[1:] == [
        {"lemma": "new", "count": 1},
        {"lemma": "red", "count": 1},
    ]


def test_matches_agree_with_annotate_over_many_batches_and_threads(data):
    text = (data / "input.txt").read_text("utf-8") + "Ünïcode is tagged.\n"
    model, copies = tagger.load("en"), 300_000 // len(text)
    expected = [
        (number, a.start, b.end, text[a.start : b.end], f"{a.lemma} {b.lemma}")
        for number, sentence in enumerate(model.annotate(text), 1)
        for a, b in pairwise(sentence)
        if a.xpos == "DT" and b.upos == "NOUN"
    ]
    found = tagger.find("DT NOUN", [text] * copies, model, jobs=2)
    names = "sentence", "start", "end", "match", "lemma"
    assert list(zip(*map(found.get, names), strict=True)) == expected * copies
    assert found["doc"] == [number for number in range(copies) for _ in expected]
    counted = tagger.find("DT NOUN", [text] * copies, count=True)
    assert dict(zip(*counted.values(), strict=True)) == Counter(found["lemma"])


def test_every_format_has_the_columns_of_python():
    found = tagger.find("[]", tagger.read("texts"))
    rows = [dict(zip(found, row, strict=True)) for row in zip(*found.values(), strict=True)]
    assert records("[]", "texts") == rows
    for to, mark in ("csv", ","), ("tsv", "\t"):
        output("[]", "texts", "--to", to, "-o", "out")
        with open("out", encoding="utf-8-sig", newline="") as file:
            read = list(csv.DictReader(file, delimiter=mark))
        assert read == [{name: str(cell) for name, cell in row.items()} for row in rows]


def test_no_match_leaves_the_header_and_the_columns():
    assert output('"zebra"', "texts") == ""
    assert output('"zebra"', "--count", "--to", "csv") == "\ufefflemma,count\n"
    assert tagger.find("NOUN", [None, ""], count=True) == {"lemma": [], "count": []}
    assert tagger.find("NOUN", [])["match"] == []


def test_the_users_text_stays_text():
    Path("=\x1b.txt").write_text('=1+1/X \x1b[2J\u202e/NN می\u200cرود/X "<b>\\/X\n', "utf-8")
    arguments = '[word=".*J."]', "=\x1b.txt", "--format", "slash"
    shown = output(*arguments)
    assert shown.split()[:4] == ["=\\x1b.txt:1", "=1+1", "[\\x1b[2J\\u202e]", "می\u200cرود"]
    assert "\x1b" not in invoke(["find", *arguments, "--count"]).output
    _, row = csv.reader(io.StringIO(invoke(["find", *arguments, "--to", "csv"]).output))
    assert (row[0], row[2]) == ("'=\x1b.txt", "'=1+1")
    record = json.loads(invoke(["find", *arguments, "--to", "jsonl"]).output)
    assert (record["match"], record["right"][-5:]) == ("\x1b[2J\u202e", '"<b>\\')
    page = tagger.find('"x"', {"<script>": "x"})._repr_html_()
    assert "&lt;script&gt;" in page


def test_a_tagged_corpus_is_searched_by_its_own_tags():
    assert output("NN+ VB", "odd.txt").count("[The old man] the boats .") == 2
    result = invoke("find VB odd.txt -m en --count")
    assert result.output == "      2  man\n"
    assert result.messages.count("model is not used") == result.messages.count("no lemmas") == 1
    assert_fails(invoke(["find", '[lemma="man"]', "odd.txt"]), "this corpus has none")


@pytest.mark.parametrize(
    ("pattern", "lemmas"),
    [
        ("VERB ADP art NOUN", ["gostar de o livros"]),
        ('[feats="Number=Plur"]', ["o", "livros"]),
        ('[feats=".*Sing.*1"]', ["gostar"]),
        ('[tag="[A-Z]+"]', ["gostar", "de", "."]),
        ('[pos="NOUN|DET"]', ["o", "livros"]),
        ('[xpos="n" | lemma="de"]', ["de", "livros"]),
    ],
)
def test_the_columns_of_conllu(pattern, lemmas):
    assert [each["lemma"] for each in records(pattern, "pt.conllu")] == lemmas


def test_conllu_keeps_its_names_and_spacing_and_column_chooses_the_tag():
    (found,) = records('[tag="D.."]', "pt.conllu", "--column", "upos")
    assert list(found.values()) == ["d1", 1, "Gosto de", "os", "livros.", "o", None, None]


def test_conllu_with_no_tags_is_tagged():
    rows = (f"{n}\t{word}" + "\t_" * 8 for n, word in enumerate(["Old", "dogs", "bark"], 1))
    assert "[Old dogs]" in output("ADJ NOUN", text="\n".join(rows) + "\n\n")


def test_tags_with_features_have_both_parts():
    text = "dogs\tNOUN|Number=Plur\nbark\tVERB\n\n"
    assert "[dogs bark]" in output('[upos="NOUN" & feats="Number=Plur"] VERB', text=text)


def test_a_model_of_one_column_and_a_lexicon():
    english_model("hmm").save("tagger.model")
    assert "[old dogs]" in output("JJ NNS", "texts/a.txt")
    assert_fails(invoke(["find", '[lemma="dog"]', "texts"]), "the model gives none")
    Path("words.txt").write_text("sci-fi\tFW science fiction\n")
    found = records("FW", "-m", "en", "--lexicon", "words.txt", text="I like sci-fi.")
    assert [(each["match"], each["lemma"]) for each in found] == [("sci-fi", "science fiction")]


def test_lemmas_are_worked_out_only_if_they_are_needed(monkeypatch):
    monkeypatch.delattr(Lemmatiser, "lemmatise")
    assert "[old dogs]" in output('ADJ "dogs"', "texts")
    with pytest.raises(AttributeError):
        output("ADJ", "texts", "--count")


@pytest.mark.parametrize(
    ("pattern", "file", "hint"),
    [
        ("adj", "texts", "the model has no tag 'adj'. Did you mean ADJ?"),
        ("dog", "texts", 'For a word, write "dog"'),
        ('[upos="NN"]', "texts", "no upos 'NN'. It has: ADJ ADP"),
        ('[feats="number=plur"]', "texts", "Did you mean Number=Plur?"),
        ("NOUN", "odd.txt", "the corpus has no tag 'NOUN'. It has: DT NN NNS VB ."),
        ("NOUN", "odd.txt", "For universal tags"),
        ('"old dog"', "texts", 'Write "old" "dog".'),
        ('"doesn\'t" VERB', "texts", 'Write "does" "n\'t".'),
    ],
)
def test_a_tag_that_is_not_there_gets_one_hint(pattern, file, hint):
    result = invoke(["find", pattern, file])
    assert (result.status, result.output, result.messages.count("\n")) == (0, "", 1)
    assert hint in result.messages


def test_a_universal_tag_is_not_taken_for_a_misspelt_penn_tag():
    Path("penn.txt").write_text("I/PRP ran/VBD ./.\n")
    assert "no tag 'PROPN'. It has: PRP" in invoke("find PROPN penn.txt").messages


def test_what_is_refused_writes_nothing():
    result = invoke(["find", "ADJ (NOUN", "texts"])
    assert (result.status, result.output) == (2, "")
    assert result.messages.endswith("\n  ADJ (NOUN\n      ^\n")
    assert_fails(invoke("find NN odd.txt -o odd.txt"), "also an input")
    assert_fails(invoke("find NN odd.txt -o out/"), "one list", 2)
    assert_fails(invoke("find NN odd.txt --count --context 3"), "--context", 2)
    assert_fails(invoke("find NN missing.txt --to csv"), "missing.txt")
    with pytest.raises(TypeError, match="model comes last"):
        tagger.find(tagger.load("en"), "NOUN")


def test_a_series_names_the_documents_and_the_result_is_a_frame():
    pandas = pytest.importorskip("pandas")
    texts = pandas.Series([TEXT, None, "A red car."], index=[7, 8, 9])
    frame = pandas.DataFrame(tagger.find('"red" NOUN', texts))
    assert frame[["doc", "match"]].to_numpy().tolist() == [[7, "red cars"], [9, "red car"]]


@pytest.mark.parametrize("as_record", [False, True])
def test_tagged_json_keeps_its_offsets_and_spacing(as_record):
    text, model = "We met. Old owls, we hear, don't hunt.", tagger.load("en")
    source = json.dumps({"text": text}) if as_record else text
    tagger.tag_files(
        model, tagger.read(io.BytesIO(source.encode())), saved := io.BytesIO(), to="jsonl"
    )
    found = tagger.find('"owls"', tagger.read(io.BytesIO(saved.getvalue())))
    assert (found["start"], found["end"], found["right"]) == (
        [12],
        [16],
        [", we hear, don't hunt."],
    )


def test_words_that_are_tagged_already_get_advice_that_works():
    model = tagger.load("en")
    for tagged in model.table("Owls hunt."), model.annotate("Owls hunt."), model.pipe(["Go."]):
        with pytest.raises(TypeError, match="give it the raw texts"):
            tagger.find("NOUN", tagged)
    assert tagger.find("NOUN", iter(["Old owls hunt."]))["match"] == ["owls"]


def test_the_suffix_of_the_output_chooses_its_format():
    output("ADJ NOUN", "texts", "-o", "hits.csv")
    assert Path("hits.csv").read_text("utf-8") == output("ADJ NOUN", "texts", "--to", "csv")


def test_a_pattern_without_quotes_gets_a_hint():
    assert "whole pattern in quotes" in invoke(["find", "ADJ", "NOUN+", "texts"]).messages
