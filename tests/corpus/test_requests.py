"""With `keep_going`, every JSON request gets exactly one reply, and gets it at once."""

import json
import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from corpus.helpers import Dribble, all_as, corpus, quietly, tagged, written

from tagger import TaggerError, TaggerWarning
from tagger.core import limits
from tagger.corpus.writer import Output

GOOD = b'{"id": 1, "text": "Owls hunt."}'
BAD = [
    b"",
    b" \t\r",
    b"not json",
    b"{",
    b"[",
    b'{"text": "Owls',
    b'{"text": "a"}{"text": "b"}',
    b'{"text": "a"}\r{"text": "b"}',
    b'[{"text": "Owls hunt."}]',
    b'"Owls hunt."',
    b"null",
    b"{}",
    b'{"id": 9, "body": "Owls hunt."}',
    b'{"text": 7}',
    b'{"text": ["Owls"]}',
    b'{"text": "\\ud800"}',
    b'{"tokens": ["Owls", 7]}',
    b'{"text": "\x81\x8d"}',
    b'{"text": "a\0b"}',
    b"\xff\xfe{",
    b"%PDF-1.4",
    b"[" * 3000,
    b'{"text": "%b"}' % (b"owl " * 101),
    b'{"tokens": %b}' % json.dumps(["owl"] * 101).encode(),
    b'{"text": "%b"}' % (b"\xc3\xa9" * 9000),
]
ODD = [b'{"text": ""}', b'{"text": null}', b'{"text": " \\n\\u0000"}', b'{"tokens": []}']
ODD += [b'{"tokens": ["Owls"]}', '{"text": "我們今天在北京學習\u2028是"}\r'.encode()]


@pytest.fixture(autouse=True)
def _low_limits(monkeypatch):
    monkeypatch.setattr(limits, "SENTENCE_TOKENS", 100)
    monkeypatch.setattr(limits, "LINE_BYTES", 5000)


@pytest.mark.parametrize("first", BAD + ODD, ids=range(len(BAD + ODD)))
def test_each_request_is_answered_while_the_pipe_stays_open(first):
    reading, writing = os.pipe()
    with (
        open(reading, "rb") as reader,
        ThreadPoolExecutor(1) as thread,
        open(writing, "wb", buffering=0) as writer,
    ):
        batches, output = corpus(reader, keep_going=True).batches(tagged=False), Output()
        for request in first, GOOD, first, GOOD:
            writer.write(request + b"\n")
            batch = thread.submit(quietly, next, batches).result(timeout=20)
            reply = json.loads(output.tagged(batch, all_as("T", batch)).data)
            assert ("error" in reply) == (request in BAD) == ("tags" not in reply)


@pytest.mark.parametrize("size", [3, 400, 4000])
def test_replies_keep_the_order_of_the_requests(size):
    requests = random.Random(size).sample(BAD + ODD + [GOOD] * 30, k=len(BAD + ODD) + 30)
    source = corpus(Dribble(b"\n".join(requests) + b"\n", (size,)), keep_going=True)
    replies = map(json.loads, quietly(written, source.batches(tagged=False), None).splitlines())
    for line, (request, reply) in enumerate(zip(requests, replies, strict=True), 1):
        assert reply.get("line") == (line if request in BAD else None)
    assert source.failures == len(BAD)


def test_in_a_file_a_bad_record_is_answered_and_keeps_its_id_and_its_number():
    text = b'{"text": \n{"text": "\x81"}\n\n{"ref": "x", "text": 5}\n{"text": "Go."}\n'
    with pytest.warns(TaggerWarning, match=":1: went past 3 bad records"):
        replies = list(map(json.loads, tagged(text, keep_going=True, id_column="ref").splitlines()))
    assert replies[2] == {"ref": "x", "error": "expected a string under 'text'", "line": 4}
    assert "UTF-8" in replies[1]["error"] and replies[3]["tokens"] == ["Go", "."]
    with pytest.warns(TaggerWarning, match="went past 3"):
        assert tagged(text, "conllu", keep_going=True).startswith("# newdoc id = 4\n")


def test_other_formats_are_read_as_they_are_without_it():
    table = b"id,text\n1,Owls hunt at night.\n"
    assert tagged(Dribble(table), keep_going=True) == tagged(table)
    with pytest.raises(TaggerError, match=":2: found a zero byte"):
        tagged(b"Owls hunt at night, as a rule.\nMice \0 hide.\n", keep_going=True)
