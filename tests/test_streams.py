"""Tagging and converting whole files."""

import io
import json

import pytest
from pytest import approx
from trained import DATA, english, english_model, slashed, textbook

import tagger

CONLLU = "# sent_id = 1\n1\tOwls\towl\t{}\t{}\t_\t2\tnsubj\t_\t_\n\n"


def output_of(model, text, format="auto", **options):
    output = io.BytesIO()
    tagger.tag_files(
        model, tagger.read(io.BytesIO(text.encode()), format=format), output, **options
    )
    return output.getvalue().decode()


def test_output_line_n_answers_input_line_n():
    assert output_of(textbook("ice-cream"), "3 3\n\n1\n", "tokens") == "3/H 3/H\n\n1/H\n"


@pytest.mark.parametrize("to", ["slash", "conll", "conllu", "jsonl"])
def test_every_format_carries_confidence(to):
    output = output_of(textbook("ice-cream"), "3 1 3", "tokens", to=to, confidence=True)
    assert output.index("0.930") < output.index("0.547") < output.index("0.823")


def test_jsonl_carries_the_best_paths():
    model = textbook("people-can-fish")
    record = json.loads(output_of(model, "people can fish", to="jsonl", nbest=2))
    assert record["tags"] == ["N", "V", "N"]
    assert record["nbest"] == [
        {"tags": ["N", "V", "N"], "logprob": approx(-10)},
        {"tags": ["N", "V", "V"], "logprob": approx(-12)},
    ]


def test_a_model_writes_to_the_column_that_it_was_trained_on():
    corpus = tagger.read(io.BytesIO(CONLLU.format("NOUN", "plural").encode()), column="xpos")
    assert output_of(tagger.train(corpus), CONLLU.format("X", "_")) == CONLLU.format("X", "plural")


def test_mapped_tags_go_to_the_column_of_their_own_tagset():
    model = tagger.train(slashed("Owls/NNS"))
    output = output_of(model, CONLLU.format("_", "x"), tag_map="penn-to-upos")
    assert output == CONLLU.format("NOUN", "x")


@pytest.mark.parametrize("kind", ["hmm", "bidirectional", "crf"])
def test_any_number_of_jobs_writes_the_same_bytes(kind):
    def output(jobs):
        corpus, file = tagger.read([DATA / "input.txt", DATA / "test.txt"] * 3), io.BytesIO()
        tagger.tag_files(english_model(kind), corpus, file, confidence=True, jobs=jobs)
        return file.getvalue()

    assert output(1) == output(3) == output(0) != b""


def test_bad_input_late_in_the_stream_leaves_the_old_output_whole(tmp_path):
    (output := tmp_path / "out.txt").write_text("old")
    corpus = tagger.read([io.BytesIO(b"3 1\n"), io.BytesIO(b"1\n3 4\n")], format="tokens")
    with pytest.raises(tagger.TaggerError, match=r":2: .*'4'"):
        tagger.tag_files(textbook("ice-cream"), corpus, output, jobs=2)
    assert output.read_text() == "old"


def test_sentences_in_memory_can_be_written_as_a_corpus(tmp_path):
    tagger.convert(english(), path := tmp_path / "corpus.conllu", to="conllu")
    assert list(tagger.read(path, column="xpos")) == english()


@pytest.mark.parametrize(
    ("options", "message"),
    [({"keep_tags": True}, "no tags to keep"), ({"nbest": 2, "confidence": True}, "--to jsonl")],
)
def test_an_option_that_has_no_effect_is_pointed_out(options, message):
    with pytest.warns(tagger.TaggerWarning, match=message):
        output_of(textbook("ice-cream"), "3 1 3", **options)


def test_a_path_or_a_text_stream_in_the_wrong_place_is_explained():
    model = textbook("ice-cream")
    with pytest.raises(TypeError, match=r"tagger\.read"):
        tagger.tag_files(model, "days.txt", io.BytesIO())
    with pytest.raises(TypeError, match="buffer"):
        tagger.tag_files(model, tagger.read(io.BytesIO(b"3")), io.StringIO())


def test_a_raw_stream_that_takes_a_little_at_a_time_gets_everything():
    class Trickle(io.RawIOBase):
        taken = b""

        def write(self, data):
            self.taken += data[:3]
            return len(data[:3])

    tagger.convert([[("Owls", "NNS"), ("hunt", "VBP")]], output := Trickle())
    assert output.taken == b"Owls/NNS hunt/VBP\n"
