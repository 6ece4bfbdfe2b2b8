"""An XML file as its own pieces: tags, text and entities, checked to be well formed.

Expat is given only a default handler, so it hands over the source as it is, opens no other file,
and expands no entity in the text. The file's own entities are expanded here, within a limit.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from html.entities import html5
from xml.parsers import expat

from tagger.core import limits
from tagger.core.errors import TaggerError, quote
from tagger.corpus.bytes.source import Block
from tagger.corpus.reading import Reading

ENTITY_CHARACTERS = 1000  # room for a publisher's notice; far too few for a file to explode
_STEP = 8192  # characters for each call; after each root, what is left of them is parsed again
_AFTER_ROOT = expat.errors.codes[expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT]
REFERENCE = re.compile(r"&[^&;\s]+;")


class Kind(Enum):
    START = auto()
    END = auto()
    EMPTY = auto()
    TEXT = auto()  # at most one line
    ENTITY = auto()
    OTHER = auto()  # a comment, a declaration, or space outside the root


class Entities:
    """What each entity means: those that the file declares, and those of HTML."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._declared: dict[str, str | None] = {}  # None for one that is in another file

    def declare(self, name: str, value: str | None, line: int) -> None:
        """It is expanded at once, so it may use only the entities that come before it."""
        parts, size = [], 0
        for number, part in enumerate(re.split(f"({REFERENCE.pattern})", value or "")):
            parts.append(self.meaning(part, line) if number % 2 else re.sub("<[^<>]*>", "", part))
            if (size := size + len(parts[-1])) > ENTITY_CHARACTERS:
                raise self._reading.error(
                    f"the entity {quote(name)} grows past the limit of {ENTITY_CHARACTERS:,} "
                    "characters. Write its text where it is used.",
                    line,
                )
        self._declared[name] = None if value is None else "".join(parts)

    def meaning(self, reference: str, line: int) -> str:
        name = reference[1:-1]
        if number := re.fullmatch("#0*([0-9]{1,7})|#x0*([0-9a-fA-F]{1,6})", name):
            code = int(number[1]) if number[1] else int(number[2], 16)
            if 0 < code < 0xD800 or 0xE000 <= code < 0x110000:
                return chr(code)
        if (text := self._declared.get(name, html5.get(name + ";"))) is not None:
            return text
        fault = "is in another file, which is not read" if name in self._declared else "is unknown"
        message = f"the entity {quote(reference)} {fault}. Write its text in its place."
        raise self._reading.error(message, line)


class XmlPieces:
    """Several roots may follow one another, as they do in many corpora."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.entities = Entities(reading)
        self._pieces: list[tuple[Kind, str]] = []
        self._held = ""  # what the parser has been given, and has not handed over
        self._line = 1  # where that starts
        self._used = 0  # how much of it the current call has handed over
        self._restart()

    def _restart(self) -> None:
        self._parser = expat.ParserCreate("utf-8")
        self._parser.UseForeignDTD(True)  # so that an entity such as &nbsp; is no error to expat
        self._parser.DefaultHandler = self._add
        if hasattr(self._parser, "SetReparseDeferralEnabled"):
            self._parser.SetReparseDeferralEnabled(False)
        self._first_line, self._depth, self._is_in_cdata = self._line, 0, False
        # A parser that reports declarations does not hand over their source, so there are two.
        self._prolog: expat.XMLParserType | None = expat.ParserCreate("utf-8")
        self._prolog.EntityDeclHandler = self._declare
        self._has_begun = False

    def of_block(self, block: Block) -> Iterator[tuple[Kind, str]]:
        text, start = block.data.decode(), 0
        while start < len(text):
            # A long comment or tag is parsed again at each step, so the steps grow with it.
            end = start + max(_STEP, len(self._held))
            yield from self._feed(text[start:end], is_last=False)
            start = end
        if len(self._held) > limits.LINE_BYTES:
            raise self._malformed("a tag or a comment is not closed", self._line)

    def at_end(self) -> Iterable[tuple[Kind, str]]:
        return self._feed("", is_last=True) if self._has_begun else ()

    def _feed(self, text: str, *, is_last: bool) -> list[tuple[Kind, str]]:
        while True:
            if not self._has_begun:
                text = self._past_space(text)
            self._held, self._used = self._held + text, 0
            try:
                self._parser.Parse(text, is_last)
                self._held = self._held[self._used :]
                break
            except expat.ExpatError as error:
                text, self._held = self._held[self._used :], ""
                if error.code != _AFTER_ROOT or not text.startswith("<"):
                    raise self._explained(error) from None
                self._restart()
        pieces, self._pieces = self._pieces, []
        return pieces

    def _past_space(self, text: str) -> str:
        """Expat allows none before a declaration."""
        rest = text.lstrip(" \t\r\n\ufeff")
        self._pieces.append((Kind.OTHER, space := text[: len(text) - len(rest)]))
        self._first_line = self._line = self._line + space.count("\n")
        self._has_begun = bool(rest)
        return rest

    def _add(self, source: str) -> None:
        kind = self._kind_of(source)
        if kind in (Kind.START, Kind.EMPTY):
            self._prolog = None
        elif self._prolog:
            self._prolog.Parse(source)
        self._depth += (kind is Kind.START) - (kind is Kind.END)
        self._pieces.append((kind, source))
        self._used += len(source)
        self._line += source.count("\n")

    def _kind_of(self, source: str) -> Kind:
        if source == ("]]>" if self._is_in_cdata else "<![CDATA["):
            self._is_in_cdata = not self._is_in_cdata
            return Kind.OTHER
        if self._is_in_cdata or source[0] not in "<&":
            return Kind.TEXT if self._depth else Kind.OTHER
        if source[0] == "&":
            return Kind.ENTITY
        if source[1] in "!?":
            return Kind.OTHER
        return Kind.END if source[1] == "/" else Kind.EMPTY if source[-2] == "/" else Kind.START

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if not is_parameter:
            self.entities.declare(name, value, self._line)

    def _explained(self, error: expat.ExpatError) -> TaggerError:
        fault = expat.ErrorString(error.code)
        if self._depth and fault == expat.errors.XML_ERROR_NO_ELEMENTS:
            return self._malformed("the file ends inside an element", max(self._line - 1, 1))
        fault = _PLAINER.get(fault, fault)
        return self._malformed(fault, self._first_line + error.lineno - 1)

    def _malformed(self, fault: str, line: int) -> TaggerError:
        remedy = "Fix it, or pass --format html, which forgives more"
        return self._reading.error(f"this is not well-formed XML: {fault}. {remedy}.", line)


_PLAINER = {
    expat.errors.XML_ERROR_INVALID_TOKEN: "a character is out of place, such as a bare & or <",
    expat.errors.XML_ERROR_TAG_MISMATCH: "an end tag does not match the open element",
    expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: "there is text outside any element",
}
