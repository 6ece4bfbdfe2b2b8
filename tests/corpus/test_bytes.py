import bz2
import codecs
import gzip
import io
import lzma
import pickle
import sys
import tarfile
import zipfile

import pytest
from corpus.helpers import CONLL, CONLLU, OWLS, PROSE, SLASH, corpus, read, tagged, words

from tagger.core import limits
from tagger.core.errors import OptionError, TaggerError, TaggerWarning
from tagger.corpus.bytes.source import read_lines
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus

SAVINGS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "crlf twice": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no final newline": lambda text: text[:-1].encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "trailing tab": lambda text: text.replace("\n", "\t\n").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "mark": lambda text: text.encode("utf-8-sig"),
    "marks in mid-file": lambda text: text.replace("\n", "\n\ufeff").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be with mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "utf-32-be": lambda text: text.encode("utf-32-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "two gzips": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of utf-16": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.filterwarnings("ignore:.*no sentence break")
@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("text", [SLASH, CONLL, CONLLU, PROSE], ids=range(4))
def test_another_saving_gives_the_clean_files_result(text, saving):
    saved = SAVINGS[saving](text)
    assert tagged(saved) == tagged(text)
    assert text == PROSE or read(saved) == OWLS


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_unmarked_utf16_in_another_script_is_decoded(encoding):
    text = "Совы/N охотятся/V\n猫头鹰/N 捕猎/V\n"
    assert read(text.encode(encoding)) == read(text)


def test_windows_1252_late_in_a_stream_warns_once_and_names_the_option():
    data = b"a/DT b/NN\n" * 60_000 + "“/`` café/NN\nSpaß“/NN été/NN\n".encode("cp1252")
    source = corpus(data)
    with pytest.warns(TaggerWarning, match=":60001: .*--encoding") as caught:
        *_, last = source.batches()
    assert last.words.strings()[-4:] == ["“", "café", "Spaß“", "été"]
    assert len(caught) == 1
    assert source.detected[0].encoding == "cp1252"


def test_utf8_lines_survive_beside_windows_1252_ones():
    with pytest.warns(TaggerWarning):
        assert words(b"caf\xe9\n" + "naïve\n".encode(), format="tokens") == [["café"], ["naïve"]]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Совы охотятся", "cp1251"), ("Совы охотятся", "koi8-r"), ("梟は 夜に 狩る。", "shift_jis")],
)
def test_a_code_page_of_another_script_must_be_named(text, encoding):
    with pytest.raises(TaggerError, match=r":1: .*--encoding"):
        read(text.encode(encoding))
    assert words(text.encode(encoding), format="tokens", encoding=encoding) == [text.split()]


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_a_named_encoding_is_not_second_guessed(encoding):
    with pytest.raises(TaggerError, match=f":2: this is not valid {encoding}"):
        read(b"a/DT\ncaf\xe9/NN\n", encoding=encoding)


def test_a_decomposed_word_keeps_its_spelling():
    assert tagged("cafe\u0301\n", format="tokens") == "cafe\u0301/T\n"


def zipped(name, content="{}"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, content)
    return file.getvalue()


def tarred():
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"))
    return file.getvalue()


NOT_TEXT = {
    "a PDF": b"%PDF-1.7\n%\xe2\xe3\n",
    "a Word": zipped("[Content_Types].xml"),
    "a tagger model": zipped("manifest.json"),
    "a zip archive": zipped("a.txt"),
    "a tar archive": tarred(),
    "a Python pickle": pickle.dumps(OWLS),
    "a binary file": b"Owls hunt at night \0 and sleep by day.\n",
}


@pytest.mark.parametrize("kind", NOT_TEXT)
def test_what_is_not_text_is_called_by_its_name(kind):
    with pytest.raises(TaggerError, match=f"looks like {kind}"):
        read(NOT_TEXT[kind])


@pytest.mark.parametrize(
    ("data", "remedy"),
    [
        (b"%PDF-1.7\n", "pdftotext FILE -"),
        (b"{\\rtf1\\ansi", "pandoc FILE"),
        (zipped("word/document.xml"), "pandoc FILE"),
        (zipped("mimetype", "application/epub+zip"), "pandoc FILE"),
        (zipped("mimetype", "application/vnd.oasis.opendocument.text"), "pandoc FILE"),
        (zipped("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), "as CSV"),
        (zipped("xl/workbook.xml"), "as CSV"),
    ],
)
def test_the_refusal_of_a_document_says_how_to_get_its_text(data, remedy):
    with pytest.raises(TaggerError, match=remedy):
        read(data)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_damaged_compressed_data_is_an_error(module):
    data = module.compress(SLASH.encode())
    for damaged in data[:-9], data[:20] + bytes(30) + data[50:]:
        with pytest.raises(TaggerError, match="damaged or cut short"):
            read(damaged)


def test_a_folder_is_read_in_name_order_without_hidden_files(tmp_path):
    (tmp_path / "b").mkdir()
    (tmp_path / "b" / "loop").symlink_to(tmp_path)
    for name in "c", "b/z", "a", ".hidden":
        (tmp_path / name).write_text(f"{name}/NN\n")
    folder = Corpus(tmp_path)
    assert folder.files() == [str(tmp_path / name) for name in ("a", "b/z", "c")]
    assert list(folder) == [[("a", "NN")], [("b/z", "NN")], [("c", "NN")]]
    assert list(pickle.loads(pickle.dumps(folder))) == list(folder)


def test_a_missing_file_and_an_empty_folder_are_errors(tmp_path):
    with pytest.raises(TaggerError, match="absent: no such file"):
        list(Corpus(tmp_path / "absent"))
    with pytest.raises(TaggerError, match="holds no files"):
        list(Corpus(tmp_path))


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SLASH.encode()), "ascii"))
    (batch,) = Corpus("-").batches()
    assert (batch.file, batch.words[6], batch.line(6)) == ("<stdin>", "café", 2)


def test_lines_come_numbered_and_clean():
    data = "a \r\n\r\nb\u2028c".encode("utf-16")
    assert list(read_lines(io.BytesIO(data))) == [(1, "a"), (2, ""), (3, "b\u2028c")]


def test_an_endless_line_is_refused(monkeypatch):
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"a" * size

    monkeypatch.setattr(limits, "LINE_BYTES", 2 << 20)
    with pytest.raises(TaggerError, match=":1: this line is longer than the limit of 2 MiB"):
        read(Endless())


@pytest.mark.parametrize(
    ("text", "format"),
    [("a " * 11, "tokens"), ("a/DT " * 11, "slash"), ("a\tDT\n" * 11, "conll")],
)
def test_a_sentence_past_the_limit_is_refused(monkeypatch, text, format):
    monkeypatch.setattr(limits, "SENTENCE_TOKENS", 10)
    with pytest.raises(TaggerError, match=":1: this sentence is longer than the limit of 10 "):
        read(text, format=format)


@pytest.mark.parametrize(
    "options",
    [
        {"format": "pdf"},
        {"column": ""},
        {"column": 0},
        {"column": 2, "feature_columns": (2,)},
        {"word_column": -1},
        {"separator": " "},
        {"separator": ""},
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"wrapped": True, "one_per_line": True},
        {"wrapped": True, "format": "conll"},
    ],
    ids=str,
)
def test_impossible_options_are_refused(options):
    with pytest.raises(OptionError):
        ReadOptions(**options)
