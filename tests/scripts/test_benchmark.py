import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import tagger

SCRIPTS = Path(__file__).parents[2] / "scripts"


@pytest.fixture(scope="module")
def small_corpora(data, tmp_path_factory):
    """The sample corpus under the names of the real ones."""
    folder = tmp_path_factory.mktemp("corpora")
    for split in "train", "test":
        corpus = tagger.read(data / f"{split}.txt")
        tagger.convert(corpus, folder / f"en-ewt-{split}.conllu", to="conllu")
    lines = (" ".join(word for word, _ in sentence) + "\n" for sentence in corpus)
    (folder / "brown-words.txt").write_text("".join(lines), "utf-8")
    return folder


@pytest.fixture
def part(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    return lambda name: import_module(f"benchmarking.{name}")


def benchmark(corpora, options=""):
    command = [sys.executable, SCRIPTS / "benchmark", "--corpora", corpora, "--repeats", "1"]
    return subprocess.run([*command, *options.split()], capture_output=True, encoding="utf-8")


def test_the_tables_hold_the_true_accuracy_and_every_ratio(small_corpora, data):
    done = benchmark(small_corpora, "--systems hmm")
    assert done.returncode == 0, done.stderr
    model = tagger.train(tagger.read(data / "train.txt"))
    accuracy = tagger.evaluate(model, tagger.read(data / "test.txt")).accuracy
    assert f"| **tagger HMM** | {accuracy:.2%} |" in done.stdout
    assert done.stdout.count("× the memory") == 2
    assert "hmm train" in done.stderr and "hmm train" not in done.stdout


def test_an_earlier_release_runs_the_same_jobs(small_corpora, tmp_path):
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\necho "$@" >> {tmp_path}/calls\nexec {sys.executable} "$@"\n')
    python.chmod(0o755)
    done = benchmark(small_corpora, f"--sections earlier --systems hmm --earlier {python}")
    assert (done.returncode, done.stdout.count("× the speed")) == (0, 5)
    assert "-m tagger train -a hmm" in (tmp_path / "calls").read_text()


def test_small_files_hold_all_of_the_text(part, tmp_path, monkeypatch):
    inputs, text = part("inputs"), "".join(f"line {number}\n" for number in range(10))
    monkeypatch.setattr(inputs, "SMALL_FILES", 3)
    (tmp_path / "text").write_text(text)
    inputs.write_small_files(tmp_path / "text", tmp_path / "small")
    parts = [path.read_text() for path in sorted((tmp_path / "small").iterdir())]
    assert (len(parts), "".join(parts)) == (3, text)


def test_a_row_without_its_corpus_is_skipped_with_the_reason(small_corpora):
    done = benchmark(small_corpora, "--sections large-tagsets")
    assert (done.returncode, done.stderr) == (0, "")
    assert "skipped: brown-train.txt is missing" in done.stdout


def test_a_pipeline_that_is_not_installed_is_skipped_with_the_reason(small_corpora):
    done = benchmark(small_corpora, "--sections english --systems spacy --spacy-model /no/model")
    assert done.returncode == 0
    assert "skipped: spacy is not installed" in done.stdout or "is not there" in done.stdout


def test_a_failing_peer_does_not_cost_the_other_rows(small_corpora):
    done = benchmark(small_corpora, "--sections peers --systems hmm,tnt --peers false")
    assert done.returncode == 1
    assert "| NLTK TnT | skipped: tnt train" in done.stdout
    assert "| **tagger HMM** | skipped" not in done.stdout


def test_missing_corpora_are_an_error_that_says_how_to_get_them(tmp_path):
    done = benchmark(tmp_path)
    assert done.returncode == 1 and "scripts/get-corpora" in done.stderr


def test_peak_memory_is_that_of_the_job_not_of_the_benchmark(part, tmp_path):
    ballast = b"x" * 200_000_000
    job = part("jobs").Job("hold", [sys.executable, "-c", "b'x' * 50_000_000"], tmp_path / "out")
    job.run()
    assert 50 < job.megabytes() < 100 < len(ballast) / 1e6


def test_a_ratio_is_the_median_of_the_rounds_not_a_ratio_of_medians(part):
    jobs = part("jobs")

    def timed(*seconds):
        return jobs.Job("", [], Path(), runs=[jobs.Run(each, 0) for each in seconds])

    assert jobs.ratio(timed(2, 8, 9), timed(1, 2, 9)) == 2
    assert jobs.ratio(timed(12), timed(1, 3, 4)) == 4


def test_the_longer_text_brings_as_many_new_words_with_each_copy(part, tmp_path):
    (tmp_path / "text").write_text("the Owl the mouse the the\n")
    copies = [line.split() for line in part("inputs").longer_text(tmp_path / "text")]
    assert [len(words) for words in copies] == [6] * 10
    assert len(set().union(*copies)) == 1 + 2 * 10
