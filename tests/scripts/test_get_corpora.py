import os
import subprocess
import sys
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts/get-corpora"
EWT = "UniversalDependencies/UD_English-EWT/15d613d8"
SZEGED = "UniversalDependencies/UD_Hungarian-Szeged/8f08ba6"
NLTK = "nltk/nltk_data/5f09e470fe339e1a119dd174ca284129a3c7a5bb/packages/corpora"


def sentence(word, *comments):
    lines = [*comments, f"# text = {word}", f"1\t{word}\t_\tX\tX\t_\t0\troot\t_\t_"]
    return "\n".join(lines) + "\n\n"


class Mirror:
    """A server on the loopback interface, and the script pointed at it."""

    def __init__(self, folder):
        self.served, self.output = folder / "served", folder / "corpora"
        handler = partial(SimpleHTTPRequestHandler, directory=self.served)
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), handler)

    def place(self, path):
        (self.served / path).parent.mkdir(parents=True, exist_ok=True)
        return self.served / path

    def get(self, *names):
        url = f"http://127.0.0.1:{self.server.server_port}/"
        command = [sys.executable, SCRIPT, "--base-url", url, "-o", self.output, *names]
        direct = {**os.environ, "no_proxy": "127.0.0.1"}
        return subprocess.run(command, env=direct, capture_output=True, encoding="utf-8")

    def read(self, name):
        return (self.output / name).read_text()


@pytest.fixture
def mirror(tmp_path):
    mirror = Mirror(tmp_path)
    with mirror.server:
        Thread(target=mirror.server.serve_forever, args=[0.01]).start()
        yield mirror
        mirror.server.shutdown()


def test_ewt_is_joined_in_its_listed_order_and_gives_raw_paragraphs(mirror):
    mirror.place(f"{EWT}/not-to-release/file-lists/files.train").write_text("web/z\nmail/a\n")
    mirror.place(f"{EWT}/not-to-release/sources/web/z").write_text(sentence("First"))
    mirror.place(f"{EWT}/not-to-release/sources/mail/a").write_text(sentence("Second"))
    held_out = sentence("A", "# newdoc id = 1", "# newpar") + sentence("B")
    held_out += sentence("C", "# newpar id = 2") + sentence("D", "# newdoc")
    for split in "dev", "test":
        mirror.place(f"{EWT}/en_ewt-ud-{split}.conllu").write_text(held_out)

    assert "CC BY-SA 4.0" in mirror.get("en-ewt").stdout
    assert mirror.read("en-ewt-train.conllu") == sentence("First") + sentence("Second")
    assert mirror.read("en-ewt-dev.conllu") == held_out
    assert mirror.read("en-ewt-test.txt") == "A B\nC\nD\n"


def test_brown_is_split_eight_one_one_and_stripped_of_its_tags(mirror):
    with zipfile.ZipFile(mirror.place(f"{NLTK}/brown.zip"), "w") as archive:
        archive.writestr("brown/cats.txt", "ca01 news\n")
        for number in range(20, 0, -1):
            archive.writestr(f"brown/ca{number:02}", f"\n\n\t{number}/2/cd ./.\n")

    assert "non-commercial" in mirror.get("brown").stdout
    assert mirror.read("brown-dev.txt").split()[::2] == ["9/2/cd", "19/2/cd"]
    assert mirror.read("brown-test.txt").split()[::2] == ["10/2/cd", "20/2/cd"]
    assert len(mirror.read("brown-train.txt").split()) == 32
    assert mirror.read("brown-words.txt") == "".join(f"{n}/2 .\n" for n in range(1, 21))


def test_the_chunking_corpus_is_unpacked(mirror):
    with zipfile.ZipFile(mirror.place(f"{NLTK}/conll2000.zip"), "w") as archive:
        for split in "train", "test":
            archive.writestr(f"conll2000/{split}.txt", f"{split} NN B-NP\n")
    assert mirror.get("conll2000").returncode == 0
    assert mirror.read("conll2000-test.txt") == "test NN B-NP\n"


@pytest.mark.parametrize(("last", "fault"), [(None, "cannot download"), ("<html>", "not CoNLL-U")])
def test_a_failed_download_is_one_line_and_changes_nothing(mirror, last, fault):
    for split in "train", "dev", "test":
        mirror.place(f"{SZEGED}/hu_szeged-ud-{split}.conllu").write_text(sentence("Old"))
    assert mirror.get("hu-szeged").returncode == 0

    mirror.place(f"{SZEGED}/hu_szeged-ud-train.conllu").write_text(sentence("New"))
    test = mirror.place(f"{SZEGED}/hu_szeged-ud-test.conllu")
    test.write_text(last) if last else test.unlink()
    done = mirror.get("hu-szeged")
    (message,) = done.stderr.splitlines()
    assert done.returncode == 1 and fault in message and test.name in message
    assert [path.read_text() for path in mirror.output.iterdir()] == [sentence("Old")] * 3


def test_an_unknown_name_lists_the_known_ones(mirror):
    done = mirror.get("klingon")
    assert done.returncode == 2 and "en-ewt, hu-szeged" in done.stderr
