"""`-o FOLDER/`, `--keep-going` and `--least-certain`."""

import csv
import gzip
import io
import os
from pathlib import Path
from unittest.mock import Mock

import pytest
from cli.running import assert_fails, invoke
from trained import english, english_model, words_of
from treebanks import romance_model

import tagger
from tagger.corpus.options import OUTPUT_FORMATS
from tagger.pipeline import running

TEXTS = {"a.txt": "Owls hunt. Mice hide.\n", "empty.txt": "", "old/b.txt": "She reads books.\n"}
BINARY = b"\x00\x01\x02" * 50


@pytest.fixture
def texts(project):
    Path("texts/old").mkdir(parents=True)
    for name, text in TEXTS.items():
        Path("texts", name).write_text(text)
    return Path("texts")


def files_in(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}


@pytest.mark.parametrize("options", ["", "-j 3"])
def test_a_folder_gets_a_file_for_each_file(texts, options):
    (texts / "c.txt.gz").write_bytes(gzip.compress(b"Birds sing.\n"))
    assert invoke(f"tag texts -o out/ {options}") == (0, "", "")
    every = TEXTS | {"c.txt": "Birds sing.\n"}
    assert files_in("out") == {name: invoke("tag", text).output for name, text in every.items()}


def test_only_an_output_that_replaces_a_file_waits_for_the_disk(texts, monkeypatch):
    monkeypatch.setattr(os, "fsync", sync := Mock())
    invoke("tag texts -o out/")
    assert files_in("out") and not sync.called
    invoke("tag texts -o out/")
    assert sync.call_count == len(files_in("out"))


def test_a_folder_that_exists_needs_no_slash_and_each_table_has_a_header(texts):
    os.mkdir("out")
    assert invoke("tag texts --to csv -o out").status == 0
    with open("out/old/b.txt", encoding="utf-8-sig") as file:
        assert {row["doc"] for row in csv.DictReader(file)} == {"old/b.txt"}


@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize(
    ("to", "nbest"), [*((to, None) for to in OUTPUT_FORMATS), ("slash", 2), ("conllu", 2)]
)
def test_small_files_share_a_batch_and_each_gets_what_it_would_alone(
    tmp_path, monkeypatch, to, nbest, wrapped
):
    texts = [
        "",
        "\n  O gato fala\ndo livro. Sim.\n\n",
        "É sim, é (dos gatos)",
        " \n",
        "sim\r\n",
        "",
    ]
    (folder := tmp_path / "in").mkdir()
    alone = {}
    for number, text in enumerate(texts):
        (path := folder / f"{number}.txt").write_bytes(text.encode())
        corpus, output = tagger.read(path, wrapped=wrapped), io.BytesIO()
        tagger.tag_files(romance_model(), corpus, output, to=to, nbest=nbest)
        alone[path.name] = output.getvalue().decode()
    if to in ("csv", "tsv"):  # in a folder, even an empty table has its header
        header = alone["1.txt"].splitlines(keepends=True)[0]
        alone = {name: table or header for name, table in alone.items()}

    monkeypatch.setattr(running, "annotate", annotate := Mock(wraps=running.annotate))
    corpus = tagger.read(folder, wrapped=wrapped)
    tagger.tag_files(romance_model(), corpus, f"{tmp_path}/out/", to=to, nbest=nbest)
    assert (files_in(tmp_path / "out"), annotate.call_count) == (alone, 1)


def test_a_small_file_that_cannot_be_written_fails_alone(texts):
    model = tagger.train([[("Owls", "N"), ("hunt", "V")], [("Cats", "A/B")]] * 9, "baseline")
    (texts / "b.txt").write_text("Cats\n")
    corpus = tagger.read(texts, keep_going=True)
    with pytest.warns(tagger.TaggerWarning, match=r"b\.txt:1: the tag 'A/B'"):
        tagger.tag_files(model, corpus, "out/")
    assert (files_in("out").keys(), corpus.failures) == (TEXTS.keys(), 1)


def test_each_output_has_its_own_header_and_each_bad_record_counts(texts):
    for name in "c.csv", "d.csv":
        (texts / name).write_text("id,text\n1,Owls hunt at night.\n")
    (texts / "e.jsonl").write_text('{"text": "Owls hunt."}\n{"text": 5}\n')
    assert invoke("tag texts -o out/ --keep-going").status == 1
    assert files_in("out")["d.csv"].startswith("id,text,tagged\n")


def test_convert_writes_a_folder_too(project):
    assert invoke("convert train.txt test.txt --to conll -o out/").status == 0
    assert list(tagger.read("out/test.txt")) == list(tagger.read("test.txt"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("texts -o texts", "overlaps the input"),
        ("texts -o texts/out/", "overlaps the input"),
        ("texts/a.txt -o texts/", "also an input"),
        ("texts/a.txt texts/old/b.txt -o texts/old/..", "also an input"),
        ("texts -o input.txt/", "a file, not a folder"),
    ],
)
def test_no_output_lands_on_an_input(texts, arguments, message):
    assert_fails(invoke(f"tag {arguments}"), message)
    assert files_in(texts) == TEXTS


def test_no_output_lands_on_the_model(texts):
    (texts / "tagger.model").write_text("Some prose.")
    assert_fails(invoke("tag texts -o ."), "also an input")


@pytest.mark.parametrize("link", ["a.txt", "old"])
def test_no_output_leaves_the_folder_through_a_link(texts, link):
    os.mkdir("out")
    os.mkdir("elsewhere")
    os.symlink("../elsewhere/x" if link == "a.txt" else "../elsewhere", f"out/{link}")
    assert_fails(invoke("tag texts -o out/"), "leads out of the output folder")
    assert files_in("elsewhere") == {}


def test_two_inputs_may_not_share_an_output(texts):
    (texts / "a.txt.gz").write_bytes(gzip.compress(b"Birds sing.\n"))
    assert_fails(invoke("tag texts -o out/"), "Rename one")


@pytest.mark.parametrize("arguments", ["", "texts --least-certain 3"])
def test_what_has_no_file_for_each_input_is_refused(texts, arguments):
    assert_fails(invoke(f"tag {arguments} -o out/", "Owls hunt."), "Give --output a file", 2)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_stops_the_run_or_is_passed_over(texts, jobs):
    (texts / "bad.txt").write_bytes(BINARY)
    assert_fails(invoke(f"tag texts -o out/ -j {jobs}"), "bad.txt")
    assert files_in("out").keys() == {"a.txt"}

    result = invoke(f"tag texts -o out/ -j {jobs} --keep-going")
    assert (result.status, result.messages.count("bad.txt")) == (1, 1)
    assert files_in("out").keys() == TEXTS.keys()


@pytest.mark.parametrize("command", ["tag", "convert"])
def test_the_status_is_1_only_if_something_was_passed_over(texts, command):
    good = invoke(f"{command} texts --keep-going")
    (texts / "bad.txt").write_bytes(BINARY)
    assert (good.status, *invoke(f"{command} texts --keep-going")[:2]) == (0, 1, good.output)


def least_certain(sentences, count, files=1, **options):
    """The words of each sentence that is chosen."""
    lines = [" ".join(words) + "\n" for words in sentences]
    size = len(lines) // files + 1
    parts = ("".join(lines[start : start + size]) for start in range(0, len(lines), size))
    corpus = tagger.read([io.BytesIO(part.encode()) for part in parts], format="tokens")
    output = io.BytesIO()
    tagger.tag_files(english_model("hmm"), corpus, output, least_certain=count, **options)
    return words_of(tagger.read(io.BytesIO(output.getvalue()), format="slash"))


@pytest.mark.parametrize(
    ("count", "files", "jobs"), [(1, 1, 1), (4, 20, 1), (7, 9, 2), (999, 3, 1)]
)
def test_the_least_certain_sentences_come_once_and_in_order(count, files, jobs):
    sentences = words_of(english("test"))
    doubts = [
        sum(1 - confidence for *_, confidence in sentence) / len(sentence) ** 0.5
        for sentence in english_model("hmm").confidence(sentences)
    ]
    worst = sorted(range(len(doubts)), key=doubts.__getitem__)[-count:]
    chosen = least_certain(sentences * 2, count, files, jobs=jobs)
    assert chosen == [sentences[index] for index in sorted(worst)]


def test_the_least_certain_sentences_have_more_than_their_share_of_errors(corpora):
    gold = list(tagger.read(corpora / "hu-szeged-dev.conllu"))
    model = tagger.train(tagger.read(corpora / "hu-szeged-train.conllu"))
    corpus = tagger.read(corpora / "hu-szeged-dev.conllu")
    tagger.tag_files(model, corpus, "chosen.txt", to="slash", least_certain=40)
    chosen = words_of(tagger.read("chosen.txt"))
    own = [sentence for sentence in gold if [word for word, _ in sentence] in chosen]
    errors = [1 - tagger.evaluate(model, each).accuracy for each in (own, gold)]
    assert len(own) == 40
    assert errors[0] > 1.5 * errors[1]


def test_the_least_certain_of_nothing_is_nothing(project):
    assert invoke("tag --least-certain 5", "\n") == (0, "", "")


def test_what_windows_hides_is_skipped(texts):
    expected = invoke("tag texts")
    for name in "Thumbs.db", "desktop.ini", "~$a.docx":
        (texts / name).write_bytes(BINARY)
    assert invoke("tag texts") == expected


def test_a_name_that_promises_another_format_gets_a_warning(texts):
    assert "You may want --to csv" in invoke("tag texts -o words.csv").messages
    assert invoke("tag texts -o words.csv --to slash").messages == ""
    Path("rows.csv").write_text("text\nOwls hunt.\n")
    assert invoke("tag rows.csv -o words.csv").messages == ""
