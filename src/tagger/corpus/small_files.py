"""Many small files of prose in one batch. Most of the time for a tiny batch is overhead."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from tagger.core import limits
from tagger.core.arrays import Positions, offsets_of
from tagger.core.batch import Documents
from tagger.core.errors import TaggerError
from tagger.corpus.bytes.source import Block
from tagger.corpus.checks.prose import ProseChecks
from tagger.corpus.formats.text import Stretches, TextBatch, TextSplitter
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.texts import first_sentences

_SMALL_BYTES = 64 << 10  # in a batch of this size, the words already take most of the time
FILE_COST = 100  # in bytes, so that a batch of tiny files is bounded too


class SmallFile(NamedTuple):
    name: str  # as a document
    data: bytes
    layout: Layout
    reading: Reading


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FilesBatch(TextBatch):
    """The text of several files, each a document."""

    files: Sequence[SmallFile]  # [document]

    def sentence_ids(self) -> Positions:
        """Files that get an output each are numbered apart."""
        is_one_output = self.documents.of_several_files
        return super().sentence_ids() if is_one_output else self.sentence_numbers()

    def error(self, token: int, message: str) -> TaggerError:
        document = np.searchsorted(self.documents.starts, self.sentence_of(token), "right") - 1
        return TaggerError(message, self.files[int(document)].reading.file, self.line(token))


def may_be_joined(layout: Layout, reading: Reading) -> bool:
    return layout.format == "text" and not (reading.needs_tags or reading.feature_columns)


def whole_if_small(blocks: Iterator[Block]) -> tuple[bytes | None, Iterator[Block]]:
    """A small file's bytes, or else None and all of its blocks."""
    taken, size = [], 0
    for block in blocks:
        taken.append(block)
        if (size := size + len(block.data)) > _SMALL_BYTES:
            return None, chain(taken, blocks)
    return b"".join(block.data for block in taken), blocks


def joined(files: list[SmallFile]) -> FilesBatch | None:
    """A document for each file, split as it would be alone.

    None if one may be at fault.
    """
    splitter = TextSplitter(files[0].layout, files[0].reading)
    gap = b"\n" * files[0].reading.options.wrapped  # only a blank line ends a wrapped sentence
    parts = [file.data + gap for file in files]
    block = Block(b"".join(parts), 1)
    split = splitter.unchecked(block.data)
    longest = np.diff(split.offsets).max(initial=0)
    if split.unsegmented or longest > limits.SENTENCE_TOKENS:
        return None
    tokeniser = splitter.tokeniser()
    for file in files:
        ProseChecks(file.reading, file.layout).check_text(Block(file.data, 1), tokeniser)

    fields = splitter.fields(split, block)
    file_offsets = offsets_of([len(part) for part in parts])
    starts = first_sentences(fields, file_offsets[:-1])
    word_counts = np.diff(split.offsets[starts], append=len(split.words))
    lines_before = offsets_of([part.count(b"\n") for part in parts])[:-1]
    fields["lines"] = fields["lines"] - np.repeat(lines_before, word_counts)
    lengths = np.array([len(part.decode()) for part in parts], np.int64)
    return FilesBatch(
        **fields,
        documents=Documents([file.name for file in files], starts),
        origin=Stretches(offsets_of(lengths), np.zeros_like(lengths), lengths),
        file_offsets=file_offsets,
        files=files,
    )
