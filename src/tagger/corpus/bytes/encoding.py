"""Bringing any encoding to UTF-8."""

import codecs
import re
from contextlib import suppress

from tagger.core.errors import TaggerError, warn

BOM = codecs.BOM_UTF8

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16's mark, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)

_PUNCTUATION = "\xa0«»‹›“”„‘’‚…–—•·¡¿€£§"

NAME_THE_ENCODING = "Name its encoding with --encoding, such as cp1251 or shift_jis."


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by where its zero bytes fall."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if b"\0" not in head:
        return None

    def latin_share(name: str) -> float:
        text = head.decode(name, "ignore")
        # A character takes four bytes in UTF-32 and two in UTF-16. Many more mean undecoded ones.
        if "\0" in text or len(text) < len(head) // (5 if "32" in name else 3):
            return 0
        return len(text.encode("ascii", "ignore")) / max(len(text), 1)

    name = max((name for _, name in _MARKS), key=latin_share)
    # Other scripts have few ASCII characters, but one stray zero in UTF-8 gives fewer still.
    spaces = sum(map(head.decode(name, "ignore").count, " \t\n"))
    # So their white space decides: over a quarter of the bytes that could be it must decode as it.
    spaced = 4 * spaces > sum(map(head.count, b" \t\n")) and spaces > 1
    return name if latin_share(name) > 0.5 or (latin_share(name) and spaced) else None


def _declared_encoding(head: bytes) -> str | None:
    """That of XML or HTML. A file may have been converted since, so UTF-8 is still tried first."""
    declaration = rb"""<(?:\?xml|meta)\s[^<>]*(?:encoding|charset)\s*=\s*["']?([\w-]+)"""
    found = re.search(declaration, head, re.IGNORECASE) if head.lstrip()[:1] == b"<" else None
    with suppress(LookupError, ValueError):
        if found and "<a>".encode(name := found[1].decode()) == b"<a>":
            name = codecs.lookup(name).name
            # As browsers know, a file that claims Latin-1 often has the quotes of Windows.
            return {"utf-8": None, "ascii": None, "iso8859-1": "cp1252"}.get(name, name)
    return None


class Decoder:
    """Brings one file to UTF-8, in two steps: `transcode` any piece, then `mend` whole lines."""

    def __init__(self, head: bytes, encoding: str | None, file: str) -> None:
        self._file = file
        self._guessing = encoding is None
        name = codecs.lookup(encoding).name if encoding else wide_encoding(head) or "utf-8"
        if name in ("utf-16", "utf-32"):
            found = wide_encoding(head) or ""
            name = found if found.startswith(name) else f"{name}-le"
        if name == "utf-8-sig" or head.startswith(BOM):
            name = "utf-8"
        self.name = name
        self._declared = _declared_encoding(head)
        self._codec = None if name == "utf-8" else codecs.getincrementaldecoder(name)(_MARK_FAULT)

    def transcode(self, piece: bytes, *, final: bool = False) -> bytes:
        """What cannot be decoded comes out as invalid UTF-8, for `mend` to find the line of."""
        if self._codec is None:
            return piece
        try:
            return self._codec.decode(piece, final).encode("utf-8", "surrogatepass")
        except UnicodeError:
            raise self._wrong_encoding(None) from None

    def mend(self, lines: bytes, first_line: int) -> bytes:
        """Valid UTF-8 for these lines."""
        if b"\0" in lines:
            raise TaggerError(
                "found a zero byte, so this looks like a binary file, not text. "
                "If it is UTF-16, pass --encoding utf-16.",
                self._file,
                first_line + lines.count(b"\n", 0, lines.index(b"\0")),
            )
        if lines.isascii():
            return lines
        try:
            lines.decode()
        except UnicodeDecodeError as error:
            if self._codec or not self._guessing:
                line = first_line + lines.count(b"\n", 0, error.start)
                raise self._wrong_encoding(line) from None
            numbered = enumerate(lines.split(b"\n"), first_line)
            return b"\n".join(
                line if line.isascii() else self._mend_line(line, n) for n, line in numbered
            )
        return lines

    def _mend_line(self, line: bytes, number: int) -> bytes:
        """Each line is judged alone, so it does not matter where in a stream it comes."""
        text = line.decode("utf-8", "surrogateescape")
        strays = len(re.findall("[\udc80-\udcff]", text))
        if not strays:
            return line
        if self._declared:
            self.name = self._declared
            try:
                return line.decode(self._declared).encode()
            except UnicodeError:
                raise self._wrong_encoding(number) from None
        # A few Windows-1252 pairs are UTF-8 by chance, so only a majority of them is believed.
        if len(text) - len(text.encode("ascii", "ignore")) <= 2 * strays:
            text = line.decode("ascii", "surrogateescape")
        text = re.sub(
            "[\udc80-\udcff]+",
            lambda run: run[0].encode("ascii", "surrogateescape").decode("cp1252", _MARK_FAULT),
            text,
        )
        if _FAULT in text or _has_foreign_word(line):
            message = f"this is neither UTF-8 nor Windows-1252. {NAME_THE_ENCODING}"
            raise TaggerError(message, self._file, number)
        if self.name != "cp1252":
            self.name = "cp1252"
            message = "not UTF-8, so read as Windows-1252. If that is wrong, pass --encoding."
            warn(message, self._file, number)
        return text.encode()

    def _wrong_encoding(self, line: int | None) -> TaggerError:
        message = f"this is not valid {self.name}. Pass the file's real encoding to --encoding."
        return TaggerError(message, self._file, line)


def _has_foreign_word(line: bytes) -> bool:
    """Western languages have no long words made only of accented letters; other scripts do."""
    words = re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{4,}+(?![A-Za-z])", line)
    # Among plain words, a few such bytes are only a garbled sign or emoji.
    plain = re.findall(rb"(?<![^ ])[A-Za-z][a-z']*+(?![\w=/|\t\x80-\xff])", line)
    if len(plain) > 2 and sum(map(len, plain)) > 2 * sum(map(len, words)):
        return False
    texts = (word.decode("cp1252", "ignore").strip(_PUNCTUATION) for word in words)
    return any(len(set(text)) > 2 or sum(map(str.isalpha, text)) > 2 for text in texts)


_FAULT = "\ud800"
_MARK_FAULT = "tagger.mark"
codecs.register_error(_MARK_FAULT, lambda error: (_FAULT, getattr(error, "end", 0)))
