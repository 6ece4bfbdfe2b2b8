import io
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from corpus.helpers import CONLL, CONLLU, PROSE, SLASH, Dribble, columns, corpus, quietly, tagged
from hypothesis import given, settings
from hypothesis import strategies as st

from tagger.core import limits
from tagger.core.errors import TaggerError
from tagger.corpus.detection import sample
from tagger.corpus.options import ModelHints

FILES = [
    (PROSE * 2, {}),
    (PROSE + "\n" + PROSE, {"wrapped": True}),
    ("\n" + PROSE + "\n\n" + PROSE, {"format": "tokens"}),
    (SLASH + "bad\n" + SLASH, {"skip_invalid": True}),
    ("[ The/DT café/NN ]\nshut/VBD ./.\n=====\n[ It/PRP ]\n\n[ all/DT ]\n", {}),
    ("word\ttag\n" + CONLL + "\n-DOCSTART-\n\nbad\n\n" + CONLL + "\n", {"skip_invalid": True}),
    (columns(gap=""), {"sentence_end": "."}),
    (columns("{s};{word};{tag}", ""), {}),
    ("# text = x\n" + CONLLU + CONLLU[:-1], {}),
]


@settings(max_examples=150)
@given(
    st.sampled_from(FILES),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"]),
    st.sampled_from([None, "jsonl", "conllu"]),
    st.lists(st.integers(1, 40), min_size=1, max_size=5),
)
def test_results_do_not_depend_on_how_input_is_cut_into_reads(file, newline, encoding, to, sizes):
    text, options = file
    data = text.replace("\n", newline).encode(encoding)
    whole = quietly(tagged, data, to, **options)
    assert quietly(tagged, Dribble(data, sizes), to, **options) == whole


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("<!--\n Made by a few of us.\n-->\n<html><p>Owls hunt.</p></html>\n", {}),
        ('<?xml version="1.0"?>\n<!-- Made by\n a few of us. -->\n<html><p>Owls hunt.\n', {}),
        ('<TEI xmlns="a" n="1" x="2"\n  y="b">\n<p>Owls hunt.</p></TEI>\n', {}),
        ("1\n00:00:01,000 --> 00:00:03,000\nOwls hunt.\n", {"wrapped": True}),
        ('[\n {\n  "id": 1,\n  "review": "Owls hunt."\n }\n]\n', {"text_column": "review"}),
    ],
)
def test_a_pipe_is_read_until_its_format_shows(text, options):
    assert tagged(Dribble(text.encode(), (99,)), "slash", **options) == "Owls/T hunt/T ./T\n"


@pytest.mark.parametrize(
    ("headings", "size"),
    [("Owls\n\nBats\n\n", 1), ("Owls\nAsh\n\n", 99), ("CHAPTER I\nOwls\n\nDusk\n\n", 99)],
)
def test_headings_on_a_pipe_do_not_make_tokens_of_the_sentences(headings, size):
    found = tagged(Dribble(f"{headings}Owls hunt mice.\n".encode(), (size,)), "slash")
    assert found.endswith("\nOwls/T hunt/T mice/T ./T\n")


@pytest.fixture
def pipe():
    """A pipe's two ends, and a thread to read it in, so that a reader that waits cannot hang."""
    reading, writing = os.pipe()
    with (
        open(reading, "rb") as reader,
        ThreadPoolExecutor(1) as thread,
        open(writing, "wb", buffering=0) as writer,
    ):
        yield reader, writer, thread


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("Owls hunt mice\n", "auto"),
        ("Owls ate my CD player\n", "auto"),
        ("Owls hunt.\r\n", "auto"),
        ("Owls/NNS hunt/VBP ./.\n", "auto"),
        ("Owls\nhunt\n\n", "auto"),
        ("Owls\tNNS\n\n", "auto"),
        ("1\tOwls\t_\t_\t_\t_\t_\t_\t_\t_\n\n", "auto"),
        ("Owls\n", "tokens"),
        ("Owls\n", "text"),
        ("Owls/NNS\n", "slash"),
        ("Owls\n\n", "conll"),
    ],
)
def test_a_sentence_is_answered_while_the_pipe_stays_open(pipe, text, format):
    reader, writer, thread = pipe
    batches = corpus(reader, format=format).batches(tagged=False)
    for _ in range(2):
        writer.write(text.encode())
        assert thread.submit(next, batches).result(timeout=20).words[0] == "Owls"


def test_a_pause_before_the_format_is_known_gives_a_warning(pipe, monkeypatch):
    reader, writer, thread = pipe
    warned = []
    heard = threading.Event()
    monkeypatch.setattr(sample, "PATIENCE_SECONDS", 0.01)
    monkeypatch.setattr(sample, "warn", lambda text, _: (warned.append(text), heard.set()))
    writer.write(b"Owls\n")
    batch = thread.submit(next, corpus(reader).batches(tagged=False))
    assert heard.wait(20)
    writer.write(b"hunt\n\n")
    assert batch.result(timeout=20).words.strings() == ["Owls", "hunt"]
    assert ["--format" in text for text in warned] == [True]


def test_what_is_typed_at_a_terminal_is_text():
    class Terminal(Dribble):
        def isatty(self):
            return True

    assert tagged(Terminal(b"Owls\nhunt\n\n")) == "Owls/T\nhunt/T\n"


@pytest.mark.parametrize("text", [SLASH, CONLL, CONLLU], ids=range(3))
def test_a_large_file_comes_in_batches_with_true_line_numbers(text):
    copies = (2 << 20) // len(text)
    file = io.BytesIO(text.encode() * copies)
    batches = corpus(file).batches()
    first = next(batches)
    assert file.tell() <= 1 << 20
    *others, last = batches
    assert sum(batch.sentence_count for batch in (first, *others, last)) == 2 * copies
    assert last.lines[-1] == (text * copies).rstrip().count("\n") + 1


@pytest.mark.parametrize(
    ("start", "part"),
    [
        ("<corpus>\n", "<doc><p>Owls hunt.</p></doc>\n"),
        ("<html>\n", "<p>Owls hunt.\n"),
        ("", "1\n00:00:01,000 --> 00:00:03,000\nOwls hunt.\n\n"),
        ('{"data": {"rows": [\n', '{"text": "Owls hunt."},\n'),
        ("[\n", '"Owls hunt.",\n'),
    ],
)
def test_documents_are_given_out_long_before_their_file_ends(start, part):
    file = io.BytesIO((start + part * 400_000).encode())
    batch = next(corpus(file).batches(tagged=False, model=ModelHints(text_bytes=5000)))
    assert file.tell() <= 1 << 20 and 0 < batch.sentence_count < 1000


def test_endless_columns_without_a_blank_line_are_refused(monkeypatch):
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"owl\tNN\n" * 100

    monkeypatch.setattr(limits, "SENTENCE_TOKENS", 1000)
    with pytest.raises(TaggerError, match=r":1: .*limit of 1,000 tokens.*--sentence-end"):
        list(corpus(Endless()))
