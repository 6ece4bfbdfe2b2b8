"""The prose of a web page. End tags may be missing and unknown tags are inline."""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from html.parser import HTMLParser
from itertools import pairwise

from tagger.core import limits
from tagger.core.errors import TaggerError, quote
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.extracted import Extractor
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.lines import HTML_BLOCKS

_SKIPPED = ("script", "style", "template", "noscript", "teiheader", "rt", "rp")
_RUBY = ("rt", "rp")  # a reading beside a word; it needs no end tag
_SPACED = ("img", "input", "label", "svg", "iframe", "lb", "pb", "w")


class _Kind(Enum):
    START = auto()
    END = auto()
    EMPTY = auto()
    TEXT = auto()
    OTHER = auto()


_Piece = tuple[_Kind, str, str]  # its kind, its element's name and its source


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    pieces, prose = _Pieces(reading), Extractor(layout, reading)
    walker = _Walker(prose)
    for block in blocks:
        for piece in pieces.of_block(block):
            walker.add(*piece)
            if prose.is_full:
                yield from prose.take()
        yield from prose.take()
    if walker.skipped:
        name, line = walker.skipped[0]
        raise reading.error(f"this <{name}> is not closed. Add </{name}>.", line)
    if pieces.held.strip():
        raise pieces.not_closed()
    prose.end_paragraph()
    yield from prose.take()


class _Pieces(HTMLParser):
    """The parser says where each piece starts, so a piece's source runs up to the next."""

    def __init__(self, reading: Reading) -> None:
        super().__init__()
        self._reading = reading
        self.held = ""  # what the parser has been given, and has not handed over
        self._found: list[tuple[tuple[int, int], _Kind, str]] = []

    def of_block(self, block: Block) -> Iterator[_Piece]:
        (first_line, column), text = self.getpos(), block.data.decode()
        self._found = [(self.getpos(), _Kind.OTHER, "")]
        try:
            self.feed(text)
        except (AssertionError, ValueError):  # its ways to refuse <![this]> and a huge &#number;
            message = "this is not well-formed HTML. Fix it, or pass --format text."
            raise self._reading.error(message, self.getpos()[0]) from None
        self._note(_Kind.OTHER)

        text = self.held + text
        line_starts = [-column, *(end.end() for end in re.finditer("\n", text))]
        starts = [line_starts[line - first_line] + at for (line, at), _, _ in self._found]
        self.held = text[starts[-1] :]
        for (start, end), (_, kind, name) in zip(pairwise(starts), self._found, strict=False):
            yield kind, name, text[start:end]
        if len(self.held) > limits.LINE_BYTES:
            raise self.not_closed()

    def not_closed(self) -> TaggerError:
        message = f"{quote(self.held.strip(), 20)} is not closed. Fix it, or pass --format text."
        return self._reading.error(message, self.getpos()[0])

    def _note(self, kind: _Kind, name: str = "") -> None:
        self._found.append((self.getpos(), kind, name))

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._note(_Kind.START, tag)

    def handle_startendtag(self, tag: str, attrs: object) -> None:
        self._note(_Kind.EMPTY, tag)

    def handle_endtag(self, tag: str) -> None:
        self._note(_Kind.END, tag)

    def handle_data(self, data: str) -> None:
        self._note(_Kind.TEXT)

    def handle_comment(self, data: str) -> None:
        self._note(_Kind.OTHER)

    handle_decl = handle_pi = unknown_decl = handle_comment  # type: ignore[assignment]


class _Walker:
    def __init__(self, prose: Extractor) -> None:
        self._prose = prose
        self.skipped: list[tuple[str, int]] = []  # the open elements with no prose, and their lines
        self._keeps_lines = False  # inside <pre>
        self._last = ""  # the source of the piece before
        self._is_raised = False  # <sup> has begun, and has had no text yet

    def add(self, kind: _Kind, name: str, source: str) -> None:
        if name:
            self._follow_skipped(kind, name)
        if name and not self.skipped:
            self._tag(kind, name)
        if kind is _Kind.TEXT and not self.skipped:
            self._text(source)
        else:
            self._prose.skip(source)
        self._last = source or self._last

    def _text(self, source: str) -> None:
        if self._is_raised and not source[:1].isalpha():  # a footnote or a power, and not 2nd
            self._prose.insert(" ")
        self._is_raised = False
        for line in re.findall(r"[^\n]+\n?|\n", source):
            self._prose.add_with_entities(line)
            if self._keeps_lines and line.endswith("\n"):
                self._prose.insert("\n")

    def _follow_skipped(self, kind: _Kind, name: str) -> None:
        innermost = self.skipped[-1][0] if self.skipped else None
        ends_ruby = innermost in _RUBY and (name in (*_RUBY, "ruby", "rb") or name in HTML_BLOCKS)
        if ends_ruby or (kind is _Kind.END and name == innermost):
            self.skipped.pop()
        if kind is _Kind.START and name in _SKIPPED:
            self.skipped.append((name, self._prose.line))

    def _tag(self, kind: _Kind, name: str) -> None:
        if name == "sup":
            self._is_raised = kind is _Kind.START
        if name in HTML_BLOCKS:
            self._prose.end_paragraph()
            self._keeps_lines = name == "pre" and kind is _Kind.START
        elif name == "br":  # as a line end in raw text, so --wrapped joins the lines
            self._prose.insert("\n")
        elif name in _SPACED or (kind is _Kind.START and self._stands_apart(name)):
            self._prose.insert(" ")

    def _stands_apart(self, name: str) -> bool:
        """A link straight after a link, as in a menu, or a footnote's mark after punctuation."""
        if name == "a":
            return self._last.lower() == "</a>"
        return name == "sup" and self._last.endswith(tuple(".,:!?"))
