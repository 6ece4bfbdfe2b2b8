import gzip
import io
import os
import runpy
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from server import serving, tar_gz

SCRIPT = Path(__file__).parents[2] / "scripts/get-corpora"
CORPORA = runpy.run_path(str(SCRIPT))["EVERYTHING"]


def sentence(word, *comments):
    lines = [*comments, f"# text = {word}", f"1\t{word}\t_\tX\tX\t_\t0\troot\t_\t_"]
    return "\n".join(lines) + "\n\n"


def treebank(text):
    return tar_gz({f"xx-ud-{split}.conllu": text for split in ("train", "dev", "test")})


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return file.getvalue()


class Mirror:
    def __init__(self, server, output):
        self.server, self.output = server, output

    def offer(self, name, *answers):
        self.server.answers[f"/{CORPORA[name].address}"] = list(answers)

    def get(self, *names):
        # -S leaves out the installed packages, which the script must not need.
        command = [sys.executable, "-S", SCRIPT, "--base-url", self.server.url, "-o", self.output]
        direct = {**os.environ, "no_proxy": "127.0.0.1"}
        return subprocess.run([*command, *names], env=direct, capture_output=True, encoding="utf-8")

    def read(self, name):
        return (self.output / name).read_text()


@pytest.fixture
def mirror(tmp_path):
    with serving() as server:
        yield Mirror(server, tmp_path / "corpora")


def test_ewt_is_joined_in_its_listed_order_and_gives_raw_paragraphs(mirror):
    held_out = sentence("A", "# newdoc id = 1", "# newpar") + sentence("B")
    held_out += sentence("C", "# newpar id = 2") + sentence("D", "# newdoc")
    files = {
        "not-to-release/file-lists/files.train": "web/z\nmail/a\n",
        "not-to-release/sources/web/z": sentence("First"),
        "not-to-release/sources/mail/a": sentence("Second"),
        **{f"en_ewt-ud-{split}.conllu": held_out for split in ("train", "dev", "test")},
    }
    mirror.offer("en-ewt", tar_gz(files))
    assert "CC BY-SA 4.0" in mirror.get("en-ewt").stdout
    assert mirror.read("en-ewt-train.conllu") == sentence("First") + sentence("Second")
    assert mirror.read("en-ewt-dev.conllu") == held_out
    assert mirror.read("en-ewt-test.txt") == "A B\nC\nD\n"
    assert len(mirror.server.requests) == 1


def test_gum_is_split_by_the_licence_of_each_genre(mirror):
    names = ["GUM_news_a", "GUM_fiction_b", "GUM_reddit_c"]
    files = {f"not-to-release/sources/{name}.conllu": sentence(name) for name in names}
    for split in "train", "dev", "test":
        files[f"not-to-release/file-lists/files.{split}"] = "\n".join(names)
    mirror.offer("en-gum", tar_gz(files))
    assert mirror.get("en-gum").returncode == 0
    assert mirror.read("en-gum-train.conllu") == sentence("GUM_news_a")
    assert mirror.read("en-other-test.conllu") == sentence("GUM_fiction_b")


def test_brown_is_split_eight_one_one_and_stripped_of_its_tags(mirror):
    files = {f"brown/ca{number:02}": f"\n\n\t{number}/2/cd ./.\n" for number in range(20, 0, -1)}
    mirror.offer("brown", zipped({"brown/cats.txt": "ca01 news\n", **files}))
    assert "non-commercial" in mirror.get("brown").stdout
    assert mirror.read("brown-dev.txt").split()[::2] == ["9/2/cd", "19/2/cd"]
    assert mirror.read("brown-test.txt").split()[::2] == ["10/2/cd", "20/2/cd"]
    assert len(mirror.read("brown-train.txt").split()) == 32
    assert mirror.read("brown-words.txt") == "".join(f"{n}/2 .\n" for n in range(1, 21))


def test_the_chunking_corpus_and_the_word_lists_are_unpacked(mirror):
    mirror.offer(
        "conll2000", zipped({f"conll2000/{s}.txt": f"{s} NN\n" for s in ("train", "test")})
    )
    mirror.offer("infl_lu", gzip.compress(b"owl,noun,owls\n"))
    mirror.offer("clusters", b'{"the": 11, "zzz": 0}')
    assert mirror.get("conll2000", "infl_lu", "clusters").returncode == 0
    assert mirror.read("conll2000-test.txt") == "test NN\n"
    assert mirror.read("infl_lu.csv") == "owl,noun,owls\n"
    assert mirror.read("clusters.tsv") == "the\t1101000000000000\n"


def test_free_text_is_kept_as_it_is_and_wordnet_is_unpacked(mirror):
    parts = "noun", "verb", "adj", "adv"
    files = [f"wordnet/{name}" for part in parts for name in (f"data.{part}", f"{part}.exc")]
    mirror.offer("wordnet", zipped({name: name for name in [*files, "wordnet/index.noun"]}))
    mirror.offer("inaugural", speeches := zipped({"inaugural/1801-A.txt": "Friends."}))
    mirror.offer("gap-test", b"ID\tText\n")
    for _ in range(2):
        assert mirror.get("wordnet", "inaugural", "gap-test").returncode == 0
    assert len(mirror.server.requests) == 3
    assert [mirror.read(name) for name in files] == files
    assert (mirror.output / "text/inaugural.zip").read_bytes() == speeches
    assert mirror.read("text/gap-test.tsv") == "ID\tText\n"


@pytest.mark.parametrize("name", ["inaugural", "gap-test", "wordnet"])
def test_a_web_page_is_not_taken_for_a_text(mirror, name):
    mirror.offer(name, b"<html>Please sign in</html>")
    assert "not the files expected" in mirror.get(name).stderr
    assert not mirror.output.exists()


def test_the_treebanks_get_a_folder_each_beside_the_corpora(mirror):
    files = {f"he_iahltwiki-ud-{split}.conllu": sentence(split) for split in ("train", "dev")}
    names = [name for name in CORPORA if name[0].isupper()]
    for name in names:
        mirror.offer(name, tar_gz({**files, "README.txt": f"About {name}"}))
    for _ in range(2):
        assert mirror.get("treebanks").returncode == 0
    assert len(mirror.server.requests) == len(names) == 14

    def held(name):
        folder = mirror.output.parent / "treebanks" / name
        return {path.name: path.read_text() for path in folder.iterdir()}

    assert held("UD_Tamil-TTB") == {**files, "README.md": "About Tamil-TTB"}
    assert held("UD_Hebrew-IAHLTwiki")["he_iahltwiki-ud-train.conllu"] == sentence("dev")


def test_it_tries_again_when_asked_to_and_keeps_what_it_has(mirror):
    mirror.offer("hu-szeged", (429, {"Retry-After": "0"}), treebank(sentence("Old")))
    failed = mirror.get("hu-szeged", "tr-imst")
    assert failed.returncode == 1 and len(mirror.server.requests) == 3
    mirror.offer("tr-imst", treebank(sentence("New")))
    assert mirror.get("hu-szeged", "tr-imst").returncode == 0
    assert len(mirror.server.requests) == 4
    assert mirror.read("hu-szeged-train.conllu") == sentence("Old")


@pytest.mark.parametrize(
    ("answer", "fault"),
    [((404, {}), "cannot download"), (treebank("<html>"), "not CoNLL-U")],
    ids=["missing", "other"],
)
def test_a_failed_download_is_one_line_and_writes_nothing(mirror, answer, fault):
    mirror.offer("hu-szeged", answer)
    done = mirror.get("hu-szeged")
    (message,) = done.stderr.splitlines()
    assert done.returncode == 1 and fault in message
    assert not mirror.output.exists()


def test_an_unknown_name_lists_the_known_ones(mirror):
    done = mirror.get("klingon")
    assert done.returncode == 2 and "en-ewt, en-gum" in done.stderr
