"""`tagger install` and `tagger models`, against a server on the loopback interface."""

import json
import os
import random
import signal
import threading
import time
import zipfile
from base64 import b64encode
from contextlib import ExitStack

import pytest
from cli.running import assert_fails, invoke, started
from server import serving, tar_gz
from treebanks import conllu, opened, romance, romance_sentence

import tagger
from tagger.catalogue import download, members, treebanks
from tagger.catalogue.contents import Contents, is_wanted

PATH = "/UD_Portuguese-Bosque/archive/refs/tags/r2.17.tar.gz"
FILES = {
    "README.md": "# Summary\n\nLicense: CC BY-NC-SA 4.0\nContributors: The Test Suite\n",
    "pt_bosque-ud-train-a.conllu": romance(60, 1),
    "pt_bosque-ud-train-b.conllu": romance(60, 2),
    "pt_bosque-ud-dev.conllu": romance(10, 3),
    "pt_bosque-ud-test.conllu": romance(10, 4),
    "not-to-release/old/pt_bosque-ud-train.conllu": "not read",
    "../../escaped-ud-train.conllu": "not read",
}
ARCHIVE = tar_gz(FILES, "UD_Portuguese-Bosque-r2.17")


@pytest.fixture
def home(folder, monkeypatch):
    monkeypatch.setenv("TAGGER_HOME", str(folder / "home"))
    return folder / "home"


@pytest.fixture
def server(home, monkeypatch):
    with serving() as server:
        monkeypatch.setenv("TAGGER_TREEBANKS_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "FIRST_PAUSE", 0.001)
        server.answers[PATH] = [(302, {"Location": "/moved"})]
        server.answers["/moved"] = [ARCHIVE]
        yield server


def test_two_commands_lead_to_lemmas(server, home):
    done = invoke("install pt")
    assert done.status == 0 and "lemma 100.00%" in done.output and "test file" in done.output
    assert "CC BY-NC-SA 4.0, which forbids commercial use" in done.output
    assert "| tagger tag -m pt --to conllu" in done.output
    assert [path.name for path in home.parent.rglob("*") if path.is_file()] == [
        "Portuguese-Bosque.model"
    ]
    for name in "pt", "portuguese", "Portuguese-Bosque":
        tagged = invoke(f"tag -m {name} --lemmas", "Falam do gato.").output
        assert tagged == "Falam/VERB/falar de/ADP/de o/DET/o gato/NOUN/gato ./PUNCT/.\n"
    record = tagger.info("pt")
    assert (record["sentences"], record["licence"]) == (120, "CC BY-NC-SA 4.0")
    assert "The Test Suite" in record["credit"]
    assert server.requests == [PATH, "/moved"]


def treebank(folder, prefix, train, test=None):
    (source := folder / "UD_Own").mkdir(exist_ok=True)
    (source / f"{prefix}-ud-train.conllu").write_text(train, "utf-8")
    (source / f"{prefix}-ud-test.conllu").write_text(test or train, "utf-8")
    return source


def row(output, name):
    return next(line for line in output.splitlines() if line.startswith(name))


def test_the_figures_from_raw_text_show_what_gold_words_hide(home, folder):
    # Nothing in training shows that two words may be written together.
    glued = conllu([romance_sentence(random.Random(n)) for n in range(9)], lambda *pair: True)
    done = invoke(["install", str(treebank(folder, "pt_gsd", romance(60), glued))])
    raw = tagger.evaluate(tagger.load("pt"), opened(glued, column="all"), raw=True).raw
    assert raw["upos"] < 0.5
    assert f"upos {raw['upos']:.2%}" in row(done.output, "From raw text")
    assert "upos 100.00%" in row(done.output, "Given the words")
    assert "is tiny" in row(done.output, "Note") and "Expect a minute or less" in done.messages
    others = row(done.output, "Other treebanks")
    assert "Portuguese-Bosque (the default)" in others and "GSD" not in others


def test_a_model_is_kept_if_only_its_raw_text_cannot_be_scored(home, folder, monkeypatch):
    def refuse(*arguments):
        raise tagger.TaggerError("a line is too long.")

    monkeypatch.setattr("tagger.analysis.evaluation.raw.raw_scores", refuse)
    done = tagger.install(treebank(folder, "pt_gsd", romance(20)))
    assert done.evaluation.raw is None and "too long" in done.notes[-1]
    assert len(done) == 6 and os.path.exists(done.path)


def test_if_missing_leaves_a_model_alone_unless_it_is_damaged(server, home, folder):
    assert "Installed" in invoke("install pt --if-missing").output
    before = (path := home / "Portuguese-Bosque.model").stat().st_ino
    for name in "portuguese", str(treebank(folder, "pt_bosque", "not read")):
        done = invoke(["install", name, "--if-missing"])
        assert (done.status, done.messages) == (0, "")
        assert "Already installed" in done.output and "CC BY-NC-SA 4.0" in done.output
    assert (len(server.requests), path.stat().st_ino) == (2, before)
    assert "It replaces the model" in invoke("install pt").output
    path.write_bytes(path.read_bytes()[:100])
    assert "made again" in invoke("install pt --if-missing").messages
    assert tagger.load("pt").algorithm == "crf"


def test_the_list_of_models(server):
    def statuses(command):
        return {row["name"]: row["status"] for row in json.loads(invoke(command).output)}

    assert set(statuses("models --json").values()) == {"built in"}
    invoke("install Portuguese")
    assert statuses("models --json")["Portuguese-Bosque"] == "installed"
    assert statuses("models --all --json")["Greek-GDT"] == "not installed"
    assert "Portuguese-Bosque" in invoke("models").output


def test_each_language_has_one_default_treebank():
    every = treebanks.treebanks()
    defaults = [each.code for each in every if each.is_default]
    assert sorted(defaults) == sorted({each.code for each in every})
    assert (len(every), len(defaults)) == (169, 93)


def test_a_model_that_is_missing_or_misspelt_touches_no_network(server):
    assert_fails(invoke("tag -m es", "Hola."), "Run `tagger install es`")
    assert_fails(invoke("tag -m portugese", "Olá."), "Did you mean portuguese")
    assert_fails(invoke("install spansh"), "Did you mean spanish")
    assert server.requests == []


def test_a_file_comes_before_a_name(home):
    tagger.train([[("a", "MINE")]]).save("pt")
    assert invoke("tag -m pt --format tokens", "a").output == "a/MINE\n"


@pytest.mark.parametrize("missing", [["dev"], ["test"], ["dev", "test"]])
def test_a_folder_works_with_no_network_and_may_lack_dev_or_test(home, folder, missing):
    (source := folder / "download").mkdir()
    for name, text in FILES.items():
        if "/" not in name and not any(part in name for part in missing):
            (source / name).write_text(text)
    done = invoke("install download")
    assert done.status == 0 and (home / "Portuguese-Bosque.model").exists()
    assert ["test file", "dev file", "not measured"][
        2 * ("test" in missing) - (missing == ["test"])
    ] in done.output


def test_an_archive_of_a_treebank_that_is_not_listed(home, folder):
    files = {
        "xx_own-ud-train.conllu": romance(40),
        "LICENSE.txt": "See creativecommons.org/licenses/by-sa/4.0/",
    }
    (folder / "own.tar.gz").write_bytes(tar_gz(files, "UD_Mine-Own-r2.17"))
    assert "CC BY-SA 4.0" in invoke("install own.tar.gz").output
    assert invoke("tag -m Mine-Own", "O gato fala.").status == 0


@pytest.mark.parametrize(
    "pieces", ["-a-1 -a-2 -a-10 -b-1", "-a -b", "1 2 10", "_1 _2", "-news-old -web"], ids=str
)
@pytest.mark.parametrize("prefix", ["de_hdt", "xx_test"])
def test_training_data_in_pieces_is_all_read_in_order(folder, prefix, pieces):
    names = [f"{prefix}-ud-train{piece}.conllu" for piece in pieces.split()]
    for name in names:
        (folder / name).write_text(name)
    with ExitStack() as stack:
        files = members.take_members(str(folder), is_wanted, stack, "it")
        parts = Contents.of(files, "it").parts
        assert [file.read().decode() for file in parts["train"]] == names
        assert parts["test"] == []


@pytest.mark.parametrize("stray", ["xx_own-ud-train-old.conllu", "train-backup2.conllu"])
def test_a_stray_file_beside_the_training_file_is_left_out_with_a_note(home, folder, stray):
    (treebank(folder, "xx_own", romance(20)) / stray).write_text(romance(5))
    assert f"{stray} is left out" in invoke("install UD_Own").output
    assert tagger.info("Own")["sentences"] == 20


def test_the_pieces_of_the_training_data_are_named(home, folder):
    (treebank(folder, "xx", romance(20)) / "xx-ud-train-2.conllu").write_text(romance(5))
    assert "2 files: xx-ud-train.conllu, xx-ud-train-2.conllu" in invoke("install UD_Own").messages
    assert tagger.info("Own")["sentences"] == 25


def test_a_fault_in_the_test_file_is_found_before_training(home, folder):
    treebank(folder, "xx", romance(20), romance(2000) + "1\tbroken\n")
    done = invoke("install UD_Own")
    assert done.status == 1 and "Training" not in done.messages
    assert "xx-ud-test.conllu:" in done.messages and done.messages.endswith("Fix the line.\n")


def test_an_empty_test_file_is_left_out_with_a_note(home, folder):
    (treebank(folder, "xx", romance(20)) / "xx-ud-test.conllu").write_text("")
    output = invoke("install UD_Own").output
    assert "not measured" in output and "xx-ud-test.conllu is left out" in output


def test_an_archive_with_training_data_in_pieces(home, folder):
    files = {f"de_hdt-ud-train-{piece}.conllu": romance(20) for piece in ("a-1", "a-2", "b-1")}
    (folder / "hdt.tar.gz").write_bytes(tar_gz(files))
    assert invoke("install hdt.tar.gz").status == 0
    assert tagger.info("German-HDT")["sentences"] == 60


@pytest.mark.parametrize(
    ("field", "value", "fault"),
    [
        ("compress_type", 9, "is packed in a way"),  # Deflate64
        ("extract_version", 99, "is packed in a way"),
        ("flag_bits", 1, "is encrypted"),
    ],
)
def test_a_zip_that_cannot_be_read_is_refused(server, home, folder, field, value, fault):
    with zipfile.ZipFile(folder / "own.zip", "w") as archive:
        archive.writestr("x-ud-train.conllu", romance(5))
        setattr(archive.infolist()[0], field, value)
    server.answers["/moved"] = [(folder / "own.zip").read_bytes()]
    for name in "own.zip", "pt":
        done = invoke(f"install {name}")
        assert done.status == 1 and fault in done.messages and "give the folder" in done.messages
    assert server.requests.count("/moved") == 1 and not home.exists()


def log_in(server, monkeypatch, password):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("TAGGER_TREEBANKS_URL", server.url.replace("//", f"//ann:{password}@"))


@pytest.mark.parametrize(("written", "meant"), [("s%2Fe%40c", "s/e@c"), ("s@e#c?:é", "s@e#c?:é")])
def test_the_password_of_a_mirror_goes_only_to_that_mirror(server, monkeypatch, written, meant):
    log_in(server, monkeypatch, written)
    with serving() as other:
        server.answers["/moved"] = [(302, {"Location": other.url + "/file"})]
        other.answers["/file"] = [ARCHIVE]
        assert invoke("install pt").status == 0
    assert server.logins == ["Basic " + b64encode(f"ann:{meant}".encode()).decode()] * 2
    assert other.logins == [None]


@pytest.mark.parametrize(
    ("password", "status", "advice"),
    [
        ("sesame", 401, "the password"),
        ("sesame", 503, "the network"),
        ("sesame/sesame", 200, "%2F"),
    ],
)
def test_the_password_of_a_mirror_is_never_shown(server, monkeypatch, password, status, advice):
    log_in(server, monkeypatch, password)
    server.answers["/moved"] = [(status, {})]
    done = invoke("install pt")
    assert done.status == 1 and advice in done.messages
    assert "sesame" not in done.messages + done.output


@pytest.mark.parametrize(
    "first",
    [(503, {}), ARCHIVE[: len(ARCHIVE) // 2], ARCHIVE[:-4]],
    ids=["busy", "cut", "nearly-whole"],
)
def test_a_failed_attempt_is_tried_again(server, first):
    server.answers["/moved"] = [first, ARCHIVE]
    assert invoke("install pt").status == 0
    assert server.requests.count("/moved") == 2


def test_retry_after_is_obeyed(server, monkeypatch):
    monkeypatch.setattr(download.time, "sleep", (pauses := []).append)
    server.answers["/moved"] = [(429, {"Retry-After": "7"}), (429, {"Retry-After": "3600"})]
    assert "in 60 minutes" in invoke("install pt").messages
    assert pauses == [7]


@pytest.mark.parametrize(
    ("answer", "fault", "attempts"),
    [
        ((404, {}), "404", 1),
        (ARCHIVE[:900], "cut short", download.ATTEMPTS),
        (lambda handler: threading.Event().wait(0.5), "timed out", download.ATTEMPTS),
        (tar_gz({"README.md": "Nothing"}), "training data", 1),
        (tar_gz({"x-ud-train.conllu": "1\tbad\n"}), "x-ud-train.conllu:1", 1),
    ],
    ids=["missing", "cut", "silent", "no-corpus", "malformed"],
)
def test_a_failure_keeps_the_earlier_model(server, home, monkeypatch, answer, fault, attempts):
    home.mkdir()
    (old := home / "Portuguese-Bosque.model").write_bytes(b"the earlier model")
    server.answers["/moved"] = [answer]
    monkeypatch.setattr(download, "TIMEOUT", 0.2 if callable(answer) else 30)
    done = invoke("install pt")
    assert done.status == 1 and fault in done.messages.splitlines()[-1]
    assert server.requests.count("/moved") == attempts
    assert list(home.iterdir()) == [old] and old.read_bytes() == b"the earlier model"


@pytest.mark.parametrize("module", [download, members])
def test_size_is_limited(server, home, monkeypatch, module):
    monkeypatch.setattr(module, "MOST_BYTES", 1000)
    assert invoke("install pt").status == 1
    assert not home.exists()


def test_the_proxy_variables_are_obeyed(server, monkeypatch):
    with serving() as proxy:
        proxy.answers[server.url + PATH] = [ARCHIVE]
        monkeypatch.setenv("http_proxy", proxy.url)
        for name in "no_proxy", "NO_PROXY":
            monkeypatch.delenv(name, raising=False)
        assert invoke("install pt").status == 0
    assert (len(proxy.requests), server.requests) == (1, [])


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_install_leaves_nothing(server, folder, stop):
    asked = threading.Event()
    server.answers["/moved"] = [lambda handler: (asked.set(), time.sleep(1))]
    with started("install pt", {"TMPDIR": str(folder)}) as process:
        assert asked.wait(30)
        process.send_signal(stop)
        assert process.wait() != 0
    assert os.listdir(folder) == []


def test_two_at_once_do_no_harm(server, home):
    with started("install pt") as one, started("install pt") as other:
        assert (one.wait(), other.wait()) == (0, 0)
    assert os.listdir(home) == ["Portuguese-Bosque.model"]
    assert tagger.load("pt").algorithm == "crf"
