"""Prose that is taken out of markup or subtitles, and remembers where in the file it stood."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import unescape
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from tagger.core import limits
from tagger.core.arrays import Mask, Positions, offsets_of
from tagger.corpus.bytes.source import Block
from tagger.corpus.bytes.stream import PIECE_BYTES
from tagger.corpus.formats.text import Stretches, TextBatch, TextSplitter
from tagger.corpus.reading import Layout, Reading

_ENTITY = re.compile(r"(&(?:#[0-9]{1,8}|#[xX][0-9a-fA-F]{1,8}|[A-Za-z][A-Za-z0-9]{1,31});?)")
_COST = 16  # of a stretch or a tag, in characters, so that a batch of little text is bounded too


class _Stretch(NamedTuple):
    text: str
    start: int  # in the file's characters
    end: int
    line: int


@dataclass
class _Passage:
    """A paragraph, or a sentence that the file marks as one. No sentence crosses two."""

    stretches: list[_Stretch] = field(default_factory=list)
    tags: list[tuple[int, str]] = field(default_factory=list)  # each after so many stretches
    size: int = 0
    begins_paragraph: bool = True
    is_sentence: bool = False


class Markup(NamedTuple):
    """The tags of an XML file, for a writer that keeps them."""

    tags: Sequence[str]
    places: Positions  # [tag]: how many words come before it
    marked: Mask  # [sentence]: the file has an element for it
    closing: str  # the end tags of the elements that are still open
    is_first: bool  # the file's first tags are in this batch


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExtractedBatch(TextBatch):
    markup: Markup


class Extractor:
    """Is given all of a file's characters in order, each as prose or as something to skip."""

    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._reading, self._splitter = reading, TextSplitter(layout, reading)
        self._batch_size = reading.model.text_bytes or PIECE_BYTES
        self._place, self.line = 0, 1
        self._open = _Passage()
        self._ended: list[_Passage] = []
        self._ended_size = 0
        self._elements: list[str] = []  # those that the batches so far have left open
        self._is_first = True
        self._is_within_word = False

    def skip(self, source: str) -> None:
        self._place += len(source)
        self.line += source.count("\n")

    def add(self, source: str, meaning: str | None = None) -> None:
        """Prose from one line, or the `meaning` of an entity. A line end counts as a space."""
        text = source if meaning is None else meaning
        if self._is_within_word and text == source:
            text = source.lstrip()
            self.skip(source.removesuffix(text))
            if not (source := text):
                return
        self._is_within_word = False
        if self._open.stretches or not text.isspace():
            text = text.replace("\n", " ").replace("\r", " ")
            self._append(_Stretch(text, self._place, self._place + len(source), self.line))
        self.skip(source)

    def add_with_entities(self, source: str) -> None:
        """Prose from one line, with the entities of HTML."""
        for number, part in enumerate(_ENTITY.split(source)):
            if part:
                self.add(part, unescape(part) if number % 2 else None)

    def insert(self, space: str) -> None:
        """White space that the markup implies."""
        if self._open.stretches:
            self._append(_Stretch(space, self._place, self._place, self.line))

    def continue_word(self) -> None:
        """The word goes on, whatever white space is on either side of this place."""
        stretches, tags = self._open.stretches, self._open.tags
        while stretches and stretches[-1].text.isspace():
            stretches.pop()
        if stretches and (text := (last := stretches[-1]).text.rstrip()) != last.text:
            is_copy = last.end - last.start == len(last.text)
            end = last.start + len(text) if is_copy else last.end
            stretches[-1] = last._replace(text=text, end=end)
        later = bisect_right(tags, len(stretches), key=itemgetter(0))
        tags[later:] = [(len(stretches), tag) for _, tag in tags[later:]]
        self._is_within_word = True

    def keep(self, tag: str) -> None:
        """A tag of XML, for `Markup`."""
        self._open.tags.append((len(self._open.stretches), tag))
        self._grow(len(tag))

    def end_paragraph(self) -> None:
        self.end_sentence(is_marked=False)
        self._open.begins_paragraph = True

    def end_sentence(self, *, is_marked: bool) -> None:
        """If it `is_marked`, all since the last end is one sentence, whatever stops it holds."""
        passage = self._open
        if passage.size:
            self.insert(self._splitter.gap)
            passage.is_sentence = is_marked
            self._ended.append(passage)
            self._ended_size += passage.size
            self._open = _Passage(
                begins_paragraph=passage.begins_paragraph and not passage.stretches
            )

    def _append(self, stretch: _Stretch) -> None:
        self._open.stretches.append(stretch)
        self._grow(len(stretch.text))

    def _grow(self, size: int) -> None:
        self._open.size += size + _COST
        if self._open.size > limits.LINE_BYTES:
            raise self._reading.error(
                f"a paragraph is longer than the limit of {limits.LINE_BYTES >> 20} MiB. "
                "Break it into paragraphs.",
                self.line,
            )

    @property
    def is_full(self) -> bool:
        return self._ended_size >= self._batch_size

    def take(self) -> Iterator[ExtractedBatch]:
        """A batch of the passages that have ended, if there are any."""
        passages, self._ended, self._ended_size = self._ended, [], 0
        if passages:
            yield self._batch(passages)

    def _batch(self, passages: list[_Passage]) -> ExtractedBatch:
        stretches = [stretch for passage in passages for stretch in passage.stretches]
        texts = [stretch.text for stretch in stretches]
        places = np.array([stretch[1:] for stretch in stretches], np.int64).reshape(-1, 3)
        starts, ends, lines = places.T
        parts = [text.encode() for text in texts]
        first_line = stretches[0].line if stretches else self.line
        fields = self._splitter.split(Block(b"".join(parts) or b"\n", first_line), b"")
        origin = Stretches(offsets_of(list(map(len, texts))), starts, ends)

        word_starts = TextBatch(**fields, origin=origin).places().starts
        words_before = np.searchsorted(word_starts, offsets_of(list(map(len, parts))))
        fields["lines"] = np.repeat(lines, np.diff(words_before))
        firsts = offsets_of([len(passage.stretches) for passage in passages])[:-1]
        marked = _obey_passages(fields, passages, words_before[firsts])

        numbered = zip(firsts.tolist(), passages, strict=True)
        kept = [(first + at, tag) for first, passage in numbered for at, tag in passage.tags]
        tags = [tag for _, tag in kept]
        tag_places = words_before[np.array([at for at, _ in kept], np.int64)]
        markup = Markup(tags, tag_places, marked, self._closing(tags), self._is_first)
        self._is_first = False
        return ExtractedBatch(**fields, origin=origin, markup=markup)

    def _closing(self, tags: list[str]) -> str:
        for tag in tags:
            if tag.startswith("</"):
                self._elements.pop()
            elif not tag.endswith("/>"):
                self._elements.append(tag[1:-1].split(maxsplit=1)[0])
        return "".join(f"</{name}>\n" for name in reversed(self._elements))


def _obey_passages(fields: dict[str, Any], passages: list[_Passage], starts: Positions) -> Mask:
    """Undo the tokeniser's breaks inside the file's own sentences, and say which those are.

    `starts` has the first word of each passage.
    """
    offsets = fields["offsets"]
    owners = np.searchsorted(starts, offsets[:-1], "right") - 1
    is_first = np.diff(owners, prepend=-1) > 0
    marked = np.array([passage.is_sentence for passage in passages], np.bool_)[owners]
    begins = np.array([passage.begins_paragraph for passage in passages], np.bool_)[owners]
    kept = is_first | ~marked
    fields["offsets"] = offsets[np.append(kept, True)]
    fields["paragraphs"] = (is_first & begins)[kept]
    return marked[kept]
