"""Raw text, which the tokeniser splits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tagger.core import limits
from tagger.core.arrays import Mask, Positions
from tagger.core.batch import Batch, Spacing
from tagger.core.errors import TaggerError
from tagger.core.files import FilePath
from tagger.core.strings import Spans
from tagger.corpus.bytes.source import Block, read_lines, regroup
from tagger.corpus.checks.prose import ProseChecks
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.words.spelling import normalise

if TYPE_CHECKING:
    from tagger.tokeniser.tokeniser import Tokeniser


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TextBatch(ReadBatch):
    first_character: int  # how many characters of the file come before the batch's text
    paragraphs: Mask  # [sentence]: it begins one
    begins_document: bool
    space_before: bytes  # white space between the last batch with tokens and this one
    wrapped: bool

    def documents(self) -> dict[int, str]:
        """The sentences that begin a document, each with that document's id if it has one."""
        return {0: ""} if self.begins_document else {}

    def spacing(self) -> Spacing:
        assert self.tokens is not None
        text = self.tokens.text
        return Spacing(self.tokens, text.ends == np.append(text.starts[1:], -1), self.paragraphs)


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    def long_paragraph(line: int) -> TaggerError:
        return reading.error(
            f"this paragraph is longer than the limit of {2 * limits.LINE_BYTES >> 20} MiB or "
            f"{2 * limits.SENTENCE_TOKENS:,} lines. Add blank lines, or leave out --wrapped.",
            line,
        )

    splitter = TextSplitter(layout, reading)
    return map(
        splitter.split, regroup(blocks, long_paragraph) if reading.options.wrapped else blocks
    )


class TextSplitter:
    """Splits the blocks of one file, in order."""

    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._layout, self._reading = layout, reading
        self._characters, self._space, self._is_first = 0, b"", True

    @cached_property
    def _tools(self) -> tuple["Tokeniser", ProseChecks]:
        tokeniser = tokeniser_for(self._reading)
        return tokeniser, ProseChecks(tokeniser, self._reading)

    def split(self, block: Block) -> TextBatch:
        (tokeniser, checks), options = self._tools, self._reading.options
        split = tokeniser.split(
            block.data, wrapped=options.wrapped, one_per_line=options.one_per_line
        )
        checks.check(block, split)
        lines = _lines_of(split.tokens.text, block)
        if split.tokens.offsets is not None:
            lines = np.repeat(lines, np.diff(split.tokens.offsets))
        batch = TextBatch(
            split.words,
            split.offsets,
            file=self._reading.file,
            lines=lines,
            tokens=split.tokens,
            layout=self._layout,
            first_character=self._characters,
            paragraphs=split.paragraphs,
            begins_document=self._is_first,
            space_before=self._space,
            wrapped=options.wrapped,
        )
        self._characters += len(block.data) - len(continuation_bytes(block.data))
        self._space = b"" if len(split.words) else self._space[-limits.LINE_BYTES :] + block.data
        self._is_first &= not len(split.words)
        return batch


def tokeniser_for(reading: Reading) -> "Tokeniser":
    from tagger.tokeniser.tokeniser import Tokeniser

    own = _abbreviated_words(read_abbreviations(reading.options.abbreviations))
    return reading.model.tokeniser(own) if reading.model.tokeniser else Tokeniser(abbreviations=own)


def read_abbreviations(source: FilePath | tuple[str, ...] | None) -> tuple[str, ...]:
    if source is None or isinstance(source, tuple):
        return source or ()
    return tuple(line for _, line in read_lines(source))


def _abbreviated_words(lines: tuple[str, ...]) -> tuple[str, ...]:
    """Without their last stops. One of several words, such as "et al.", gives each of them."""
    entries = (line.strip().strip('"').split() for line in lines)
    words = (word for entry in entries for word in entry if word.endswith(".") or len(entry) == 1)
    return tuple(filter(None, (word.removesuffix(".") for word in normalise(list(words)))))


def continuation_bytes(data: bytes) -> Positions:
    """The positions of the bytes that start no character."""
    if data.isascii():
        return np.zeros(0, np.int64)
    return np.flatnonzero(np.frombuffer(data, np.int8) < -64)


def character_offsets(batch: Batch) -> tuple[Positions, Positions]:
    """Where each word of running text starts and ends, in characters from the start of its file."""
    places = batch.places()
    first = batch.first_character if isinstance(batch, TextBatch) else 0
    extra = continuation_bytes(places.data)
    return (
        first + places.starts - np.searchsorted(extra, places.starts),
        first + places.ends - np.searchsorted(extra, places.ends),
    )


def _lines_of(words: Spans, block: Block) -> Positions:
    line_ends = np.flatnonzero(np.frombuffer(block.data, np.uint8) == ord("\n"))
    counts = np.diff(np.searchsorted(words.starts, line_ends), prepend=0)
    return np.repeat(np.arange(block.line, block.line + len(counts), dtype=np.int64), counts)
