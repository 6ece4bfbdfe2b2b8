"""Raw text, which the tokeniser splits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tagger.characters.folding import normalise
from tagger.core import limits
from tagger.core.arrays import Mask, Positions
from tagger.core.batch import Batch, Spacing
from tagger.core.errors import TaggerError
from tagger.core.files import FilePath
from tagger.core.strings import Spans
from tagger.corpus.bytes.source import Block, read_lines, regroup
from tagger.corpus.checks.prose import ProseChecks
from tagger.corpus.reading import Layout, ReadBatch, Reading

if TYPE_CHECKING:
    from tagger.tokeniser.tokeniser import Split, Tokeniser


class Stretches(NamedTuple):
    """Where the stretches of a batch's text lie in their documents. All count characters.

    A stretch is as long as its source, unless it stands for an entity such as &amp;.
    """

    offsets: Positions  # [stretch + 1], in the batch's text
    starts: Positions  # [stretch], in its document
    ends: Positions

    def locate(self, starts: Positions, ends: Positions) -> tuple[Positions, Positions]:
        """From places in the batch's text to places in the documents."""
        first = np.searchsorted(self.offsets, starts, "right") - 1
        last = np.searchsorted(self.offsets, ends) - 1
        is_copy = self.ends - self.starts == np.diff(self.offsets)
        return (
            self.starts[first] + (starts - self.offsets[first]) * is_copy[first],
            self.ends[last] - (self.offsets[last + 1] - ends) * is_copy[last],
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TextBatch(ReadBatch):
    """Raw text, which knows where each of its tokens stood."""

    paragraphs: Mask  # [sentence]: it begins one
    origin: int | Stretches  # a number counts the document's characters before the batch's text
    space_before: bytes = b""  # white space between the last batch with tokens and this one
    wrapped: bool
    # [file + 1], in bytes, if its text is several files. If `wrapped`, each gained a line feed.
    file_offsets: Positions | None = None

    def spacing(self) -> Spacing:
        assert self.tokens is not None
        text = self.tokens.text
        return Spacing(self.tokens, text.ends == np.append(text.starts[1:], -1), self.paragraphs)

    def character_offsets(self) -> tuple[Positions, Positions]:
        places = self.places()
        starts, ends = places.starts, places.ends
        if len(extra := continuation_bytes(places.data)):
            starts, ends = (each - np.searchsorted(extra, each) for each in (starts, ends))
        if isinstance(self.origin, Stretches):
            return self.origin.locate(starts, ends)
        return starts + self.origin, ends + self.origin


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    return split_blocks(blocks, TextSplitter(layout, reading), reading)


def split_blocks(
    blocks: Iterable[Block], splitter: "TextSplitter", reading: Reading
) -> Iterator[TextBatch]:
    """The blocks are those of one document, from its start."""

    def long_paragraph(line: int) -> TaggerError:
        return reading.error(
            f"this paragraph is longer than the limit of {2 * limits.LINE_BYTES >> 20} MiB or "
            f"{2 * limits.SENTENCE_TOKENS:,} lines. Add blank lines, or leave out --wrapped.",
            line,
        )

    characters, space = 0, b""
    for block in regroup(blocks, long_paragraph) if reading.options.wrapped else blocks:
        fields = splitter.split(block)
        batch = TextBatch(**fields, origin=characters, space_before=space)
        characters += len(block.data) - len(continuation_bytes(block.data))
        space = b"" if len(batch.words) else space[-limits.LINE_BYTES :] + block.data
        yield batch


class TextSplitter:
    """Splits the prose of one input, and warns once of each thing that is odd about it."""

    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._layout, self._reading = layout, reading
        self._checks = ProseChecks(reading, layout)
        self._abbreviations = _abbreviated_words(read_abbreviations(reading.options.abbreviations))
        self._plain_tokeniser: Tokeniser | None = None
        self.gap = "\n\n" if reading.options.wrapped else "\n"  # no sentence crosses it

    def split(self, block: Block, sample: bytes | None = None) -> dict[str, Any]:
        """The fields of a `TextBatch`, but for `origin`.

        If the block joins several texts, `sample` is one of them, to judge its line ends by.
        """
        split = self.unchecked(block.data)
        self._checks.check(block, split, self.tokeniser(), sample)
        return self.fields(split, block)

    def unchecked(self, data: bytes) -> "Split":
        options = self._reading.options
        tokeniser = self.tokeniser()
        return tokeniser.split(data, wrapped=options.wrapped, one_per_line=options.one_per_line)

    def fields(self, split: "Split", block: Block) -> dict[str, Any]:
        lines = _lines_of(split.tokens.text, block)
        if split.tokens.offsets is not None:
            lines = np.repeat(lines, np.diff(split.tokens.offsets))
        return {
            "words": split.words,
            "offsets": split.offsets,
            "file": self._reading.file,
            "lines": lines,
            "tokens": split.tokens,
            "layout": self._layout,
            "paragraphs": split.paragraphs,
            "wrapped": self._reading.options.wrapped,
        }

    def tokeniser(self) -> "Tokeniser":
        """A model has one for each thread, and the threads take turns to read."""
        if self._reading.model.tokeniser:
            return self._reading.model.tokeniser(self._abbreviations)
        if self._plain_tokeniser is None:
            from tagger.tokeniser import tokeniser

            self._plain_tokeniser = tokeniser.Tokeniser(abbreviations=self._abbreviations)
        return self._plain_tokeniser


def read_abbreviations(source: FilePath | tuple[str, ...] | None) -> tuple[str, ...]:
    if source is None or isinstance(source, tuple):
        return source or ()
    return tuple(line for _, line in read_lines(source))


def _abbreviated_words(lines: tuple[str, ...]) -> tuple[str, ...]:
    """Without their last stops. One of several words, such as "et al.", gives each of them."""
    if not lines:
        return ()
    entries = (line.strip().strip('"').split() for line in lines)
    words = (word for entry in entries for word in entry if word.endswith(".") or len(entry) == 1)
    return tuple(filter(None, (word.removesuffix(".") for word in normalise(list(words)))))


def continuation_bytes(data: bytes) -> Positions:
    """The positions of the bytes that start no character."""
    if data.isascii():
        return np.zeros(0, np.int64)
    return np.flatnonzero(np.frombuffer(data, np.int8) < -64)


def character_offsets(batch: Batch) -> tuple[Positions, Positions]:
    """Where each word of running text starts and ends, in characters, in its document."""
    offsets = batch.character_offsets()
    assert offsets is not None
    return offsets


def _lines_of(words: Spans, block: Block) -> Positions:
    line_ends = (np.frombuffer(block.data, np.uint8) == ord("\n")).nonzero()[0]
    counts = words.starts.searchsorted(line_ends)
    counts[1:] -= counts[:-1].copy()
    return np.arange(block.line, block.line + len(counts), dtype=np.int64).repeat(counts)
