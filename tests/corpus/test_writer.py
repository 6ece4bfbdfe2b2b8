import json
from dataclasses import replace

import conllu
import numpy as np
import pytest
from corpus.helpers import PROSE, all_as, convert, converted, corpus, read, render, tagged
from hypothesis import given
from hypothesis import strategies as st

from tagger.core.arrays import offsets_of
from tagger.core.batch import Batch, Path
from tagger.core.errors import OptionError, TaggerError
from tagger.core.strings import Spans
from tagger.corpus.options import OUTPUT_FORMATS

LETTERS = st.sampled_from('/\\_|#",=-1aé') | st.characters(
    exclude_categories=["Cs", "Cc", "Z"], exclude_characters="\ufeff"
)
WORDS = st.text(LETTERS, min_size=1, max_size=20)
SPACED_WORDS = st.lists(WORDS, min_size=1, max_size=2).map(" ".join)
TAGS = st.sampled_from(["NN", "np$", "''", ",", "_", "NOUN|Case=Nom", "fw-in+nn"])


def corpora_of(words):
    return st.lists(st.lists(st.tuples(words, TAGS), min_size=1, max_size=4), max_size=3)


def plain(sentences):
    tokens = [token for sentence in sentences for token in sentence]
    return Batch(
        Spans.of([word for word, _ in tokens]),
        offsets_of([len(sentence) for sentence in sentences]),
        Spans.of([tag for _, tag in tokens]),
    )


@given(corpora_of(WORDS))
def test_slash_reads_back(sentences):
    assert read(convert(plain(sentences), None), format="slash", separator="/") == sentences


@given(corpora_of(SPACED_WORDS))
def test_conll_reads_back(sentences):
    assert read(convert(plain(sentences), "conll"), format="conll") == sentences


@given(corpora_of(SPACED_WORDS))
def test_conllu_reads_back(sentences):
    sentences = [[("a", "NN")], *sentences]
    assert read(convert(plain(sentences), "conllu"), column="xpos") == sentences


@given(corpora_of(st.text(st.characters(exclude_categories=["Cs"]))))
def test_jsonl_reads_back(sentences):
    objects = map(json.loads, convert(plain(sentences), "jsonl").decode().splitlines())
    assert [list(zip(o["tokens"], o["tags"], strict=True)) for o in objects] == sentences


@given(st.lists(st.text(LETTERS | st.sampled_from(" \t\x0c\x1f\x85\xa0\u2003\u2028\u3000"))))
def test_output_line_n_answers_input_line_n(lines):
    output = tagged("".join(line + "\n" for line in lines), "jsonl", format="tokens")
    assert [json.loads(line)["tokens"] for line in output.splitlines()] == [
        line.split() for line in lines
    ]


def test_blank_lines_stay_in_tokenised_text_but_not_in_columns():
    assert tagged("\na b\n\n\nc\n\n", format="tokens") == "\na/T b/T\n\n\nc/T\n\n"
    assert tagged("\na b\n\n\nc\n\n", "conll", format="tokens") == "a\tT\nb\tT\n\nc\tT\n\n"


@pytest.mark.parametrize("to", OUTPUT_FORMATS)
def test_nothing_gives_nothing(to):
    assert tagged("", to) == ""
    assert len(convert(plain([]), to).splitlines()) == (to in ("csv", "tsv"))  # the header


def test_offsets_count_characters_of_the_decoded_input():
    text = "Café “owls” hunt.\r\n\ufeff🦉 sleep by day.\rSo do we.\r\n"
    for line in tagged(text.encode("utf-16"), "jsonl").splitlines():
        sentence = json.loads(line)
        assert [text[start:end] for start, end in sentence["offsets"]] == sentence["tokens"]
    assert sentence["offsets"][-1] == [len(text) - 3, len(text) - 2]


def test_raw_text_knows_its_lines():
    (batch,) = corpus("\n" + PROSE).batches(tagged=False)
    assert batch.lines.tolist() == [2] * 5 + [3] * 6


@pytest.mark.parametrize(
    ("to", "expected"),
    [
        ("slash", "Go/T/0.1235\n"),
        ("conll", "Go\tT\t0.1235\n\n"),
        ("conllu", "# sent_id = 1\n# text = Go\n1\tGo\t_\t_\tT\t_\t_\t_\t_\tConfidence=0.1235\n\n"),
        ("jsonl", '{"tokens": ["Go"], "tags": ["T"], "confidence": [0.12345679]}\n'),
    ],
)
def test_confidence_goes_beside_the_tag(to, expected):
    assert tagged("Go\n", to, confidence=0.123456789, format="tokens") == expected


def alternatives(text, to, **options):
    """The first sentence has two paths, and each of the others has one."""
    (batch,) = corpus(text, **options).batches(tagged=False)
    lengths = np.diff(batch.offsets)
    nbest = [[Path(np.zeros(length, np.int32), -0.5)] for length in lengths]
    nbest[0].append(Path(np.ones(lengths[0], np.int32), -2.0))
    return render(batch, replace(all_as("A", batch), tagset=["A", "B"], nbest=nbest), to).decode()


def test_alternatives_come_best_first():
    text = "a b\n\nc\n"
    assert alternatives(text, "slash", format="tokens") == (
        "a/A b/A\t-0.5000\na/B b/B\t-2.0000\n\n\nc/A\t-0.5000\n\n"
    )
    first = json.loads(alternatives(text, "jsonl", format="tokens").splitlines()[0])
    assert first["nbest"] == [
        {"tags": ["A", "A"], "logprob": -0.5},
        {"tags": ["B", "B"], "logprob": -2.0},
    ]


def test_alternatives_repeat_a_sentences_own_lines():
    assert alternatives("-DOCSTART- O\n\na DT\n\n\nb NN\n\n", None) == (
        "# rank = 1\n# logprob = -0.5000\na DT\tA\n\n"
        "# rank = 2\n# logprob = -2.0000\na DT\tB\n\n"
        "# rank = 1\n# logprob = -0.5000\nb NN\tA\n\n"
    )
    text = "# sent_id = s\n1\ta\tlemma\t_\t_\t_\t0\troot\t_\t_\n\n"
    _, second = conllu.parse(alternatives(text, None))
    assert second.metadata == {"rank": "2", "logprob": "-2.0000", "sent_id": "s-rank2"}
    assert (second[0]["lemma"], second[0]["upos"]) == ("lemma", "B")


def test_untagged_text_converts_without_tags():
    assert converted("Owls hunt.\n", "slash") == "Owls/_ hunt/_ ./_\n"
    assert converted("Owls hunt.\n", "conll") == "Owls\nhunt\n.\n\n"
    assert converted("a b\n", "jsonl", format="tokens") == '{"tokens": ["a", "b"]}\n'


@pytest.mark.parametrize("word", ["a\tb", "a\nb", " a", ""])
def test_a_word_that_would_break_the_columns_is_refused(word):
    with pytest.raises(TaggerError, match="--to jsonl"):
        convert(plain([[(word, "NN")]]), "conll")


def test_an_unknown_output_format_is_refused():
    with pytest.raises(OptionError, match="`to` must be one of"):
        convert(plain([]), "xml")
