"""The prose of an XML file, such as TEI. Its elements show where paragraphs end."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from tagger.core.errors import warn
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.extracted import Extractor
from tagger.corpus.formats.xml_pieces import REFERENCE, Entities, Kind, XmlPieces
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.lines import SENTENCE_ELEMENTS, as_attribute


class Role(Enum):
    SKIPPED = auto()  # it holds no prose
    BLOCK = auto()  # no sentence crosses its tags
    PARAGRAPH = auto()  # a block in which any unknown element is part of the text
    SENTENCE = auto()
    INLINE = auto()  # it may lie inside a word
    SPACED = auto()  # it may lie inside a sentence, but it parts words
    UNKNOWN = auto()  # a block, unless text goes on round it


_NAMES = {
    Role.SKIPPED: "teiheader script style fw rt rp",  # fw is TEI's running head or page number
    Role.BLOCK: "text doc body div chapter section list item table row cell lg sp speaker note",
    Role.PARAGRAPH: "p para paragraph head l u ab",
    Role.SENTENCE: " ".join(SENTENCE_ELEMENTS),
    Role.INLINE: "hi emph emphasis i b em strong span a sub sup c g choice supplied unclear",
    Role.SPACED: "w pc tok token word lb pb cb br del gap space",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
# In TEI, these children are other readings of one text. Other XML has an app or a choice too.
_READINGS = {
    "choice": ("abbr", "expan", "am", "ex", "sic", "corr", "orig", "reg", "seg", "unclear"),
    "app": ("lem", "rdg", "rdggrp", "wit", "witdetail", "note"),
}
_NAME = re.compile(r"<(?:[^\s/>:]*:)?([^\s/>]*)")
_WITHIN_WORD = re.compile(r"""\sbreak\s*=\s*["']no["']""")  # as in TEI's <lb break="no"/>


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    pieces, prose = XmlPieces(reading), Extractor(layout, reading)
    walker = _Walker(prose, pieces.entities)
    for block in blocks:
        for kind, source in pieces.of_block(block):
            walker.add(kind, source)
            if prose.is_full:
                yield from prose.take()
        yield from prose.take()
    for kind, source in pieces.at_end():
        walker.add(kind, source)
    prose.end_paragraph()
    yield from prose.take()
    if walker.has_elements and not walker.has_prose:
        warn("found no prose. Attributes, comments and a TEI header are not read.", reading.file)


@dataclass
class _Element:
    name: str
    role: Role
    is_running: bool  # it has text of its own, or is known to hold running text
    is_in_sentence: bool
    children: int = 0


class _Walker:
    """Follows the elements, and tells the extractor what is prose and where it breaks."""

    def __init__(self, prose: Extractor, entities: Entities) -> None:
        self._prose, self._entities = prose, entities
        self._open = [_Element("", Role.BLOCK, is_running=False, is_in_sentence=False)]
        self._may_break = False  # an unknown element has ended, and no text has followed it yet
        self._line_ends = 0  # since the last text or tag
        self._is_after_end = False  # the last piece was an end tag
        self.has_prose = False

    @property
    def has_elements(self) -> bool:
        return self._open[0].children > 0

    def add(self, kind: Kind, source: str) -> None:
        is_skipped = self._open[-1].role is Role.SKIPPED
        if kind is Kind.OTHER or (is_skipped and kind in (Kind.TEXT, Kind.ENTITY)):
            return self._prose.skip(source)
        if kind is Kind.TEXT:
            self._text(source, source)
        elif kind is Kind.ENTITY:
            self._text(source, self._entities.meaning(source, self._prose.line))
        else:
            if kind is not Kind.END:
                self._start(source)
            if kind is not Kind.START:
                self._end(source if kind is Kind.END else "")
            self._prose.skip(source)
            self._line_ends = 0
        self._is_after_end = kind is Kind.END
        return None

    def _text(self, source: str, meaning: str) -> None:
        parent = self._open[-1]
        if not meaning.isspace():
            parent.is_running = self.has_prose = True
            self._may_break, self._line_ends = False, 0
        elif "\n" in source:
            self._line_ends += 1
            is_blank_line = self._line_ends > 1 and parent.role in (Role.BLOCK, Role.UNKNOWN)
            if (self._may_break or is_blank_line) and not parent.is_in_sentence:
                self._break()
        self._prose.add(source, meaning)

    def _start(self, tag: str) -> None:
        parent, found = self._open[-1], _NAME.match(tag)
        name = found[1].lower() if found else ""
        role = self._role_of(name, tag, parent)
        parent.children += 1
        is_running = role in (Role.PARAGRAPH, Role.SENTENCE) or (
            role in (Role.INLINE, Role.SPACED) and parent.is_running
        )
        is_in_sentence = parent.is_in_sentence or role is Role.SENTENCE
        self._open.append(_Element(name, role, is_running, is_in_sentence))

        if role in (Role.BLOCK, Role.PARAGRAPH, Role.UNKNOWN):
            self._break()
        elif role is Role.SENTENCE:
            self._prose.end_sentence(is_marked=False)
        elif role is Role.INLINE and _WITHIN_WORD.search(tag):
            self._prose.continue_word()
        elif role is Role.SPACED or (self._is_after_end and name not in _ROLES and is_running):
            self._prose.insert(" ")
        if role is not Role.SKIPPED:
            self._prose.keep(self._tidy(tag))

    def _role_of(self, name: str, tag: str, parent: _Element) -> Role:
        role = _ROLES.get(name, Role.UNKNOWN)
        if len(self._open) == 1:  # a root such as <script> holds the prose, whatever its name
            return role if role in (Role.PARAGRAPH, Role.SENTENCE) else Role.BLOCK
        is_variant = name in _READINGS.get(parent.name, ()) and parent.children > 0
        is_other_reading = is_variant or (parent.name, name) == ("subst", "del")
        if Role.SKIPPED in (role, parent.role) or is_other_reading:
            return Role.SKIPPED
        if role is Role.UNKNOWN and (parent.is_running or parent.is_in_sentence):
            return Role.INLINE
        if role is Role.SPACED and _WITHIN_WORD.search(tag):
            return Role.INLINE
        return Role.SPACED if parent.is_in_sentence and role is not Role.INLINE else role

    def _end(self, tag: str) -> None:
        role = self._open.pop().role
        if tag and role is not Role.SKIPPED:
            self._prose.keep(self._tidy(tag))
        if role is Role.SENTENCE:
            self._prose.end_sentence(is_marked=True)
        elif role in (Role.BLOCK, Role.PARAGRAPH):
            self._break()
        elif role is Role.SPACED:
            self._prose.insert(" ")
        elif role is Role.UNKNOWN:
            self._may_break = True

    def _break(self) -> None:
        self._prose.end_paragraph()
        self._may_break = False

    def _tidy(self, tag: str) -> str:
        """On one line, and with no entity that only the file's own declarations explain."""

        def spelt_out(found: re.Match[str]) -> str:
            if re.fullmatch("&(#.*|amp|lt|gt|quot|apos);", found[0]):
                return found[0]
            text = self._entities.meaning(found[0], self._prose.line)
            return as_attribute(text)[1:-1].replace("'", "&apos;")

        tag = tag if tag.isprintable() else re.sub(r"[ \t]*[\t\r\n][ \t\r\n]*", " ", tag)
        return REFERENCE.sub(spelt_out, tag) if "&" in tag else tag
