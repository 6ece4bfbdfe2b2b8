"""Telling text from other files, and saying how to get the text out of those."""

from tagger.core.errors import TaggerError

_PANDOC = "Use `pandoc FILE -t plain --wrap=none | tagger tag --format text`."
_PDFTOTEXT = "Use `pdftotext FILE - | tagger tag --format text --wrapped`."
_AS_CSV = "Save it as CSV."
_ZIP = b"PK\x03\x04"

# How each kind of file starts, its name and its remedy.
_KINDS = (
    (b"%PDF-", "a PDF file", _PDFTOTEXT),
    (b"{\\rtf", "an RTF document", _PANDOC),
    (b"\xd0\xcf\x11\xe0", "a Word or Excel file", "Save it as plain text or CSV."),
    (b"\x89PNG", "a PNG image", "Give a text file."),
    (b"\xff\xd8\xff", "a JPEG image", "Give a text file."),
    (b"\x28\xb5\x2f\xfd", "a Zstandard file", "Pipe it through zstd -dc."),
    ((b"\x80\x04\x95", b"\x80\x05\x95"), "a Python pickle", "Give a text file."),
)
# For a zip archive: something that its first members hold. The first row that fits counts.
_ZIPPED_KINDS = (
    (b"manifest.json", "a tagger model", "Give a model with -m."),
    (b".npy", "a tagger model", "Give a model with -m."),
    (b"word/", "a Word file", _PANDOC),
    (b"xl/", "an Excel file", _AS_CSV),
    (b"opendocument.text", "an OpenDocument file", _PANDOC),
    (b"opendocument.spreadsheet", "an OpenDocument spreadsheet", _AS_CSV),
    (b"application/epub", "an EPUB book", _PANDOC),
    (b"[Content_Types]", "a Word or Excel file", "Save it as plain text or CSV."),
    (_ZIP, "a zip archive", "Unpack it first."),
)


def refuse_other_files(head: bytes, file: str) -> None:
    """Raise an error that says what a file looks like, if that is not text."""
    found = [(kind, remedy) for mark, kind, remedy in _KINDS if head.startswith(mark)]
    if head.startswith(_ZIP):
        found += [(kind, remedy) for mark, kind, remedy in _ZIPPED_KINDS if mark in head]
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]:
        found.append(("a tar archive", "Unpack it first."))
    for kind, remedy in found:
        raise TaggerError(f"this looks like {kind}, not text. {remedy}", file)
