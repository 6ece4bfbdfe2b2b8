"""Many texts in one batch. Each is a document, and is split as it would be alone."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from tagger.core.arrays import Positions, offsets_of
from tagger.core.batch import Documents
from tagger.core.errors import TaggerError
from tagger.corpus.bytes.source import Block, lone_returns_to_line_feeds
from tagger.corpus.bytes.stream import PIECE_BYTES
from tagger.corpus.checks.batches import check_lengths
from tagger.corpus.formats import text as raw_text
from tagger.corpus.formats.text import Stretches, TextBatch, TextSplitter
from tagger.corpus.options import ModelHints, ReadOptions
from tagger.corpus.reading import DocumentCounter, Layout, Reading, Totals

_NAME = "<text>"  # in messages
_LAYOUT = Layout("text")
_DOCUMENT_COST = 16  # in characters, so that a batch of empty texts is bounded too


def batches_of_texts(
    texts: Iterable[tuple[Hashable, str]], options: ReadOptions, model: ModelHints
) -> Iterator[TextBatch]:
    """Batches of (name, text), made lazily. A text that is longer than a batch spans several."""

    def place_of(line: int) -> tuple[str, int]:
        return _place_in(names, group, splitter.gap, line)  # the group that is being read

    reading = Reading(_NAME, options, model, False, Totals(), place_of=place_of)
    splitter, counter = TextSplitter(_LAYOUT, reading), DocumentCounter()
    size = model.text_bytes or PIECE_BYTES
    for names, group in _groups(texts, size):
        if len(group[0]) > size:
            whole = Block(_encoded(group[0], names[0], splitter.gap), 1)
            batches = raw_text.split_blocks(whole.parts(size), splitter, reading)
            counter.begin(names[0])
        else:
            counter.begin("")
            batches = iter([TextBatch(**split_texts(names, group, splitter))])
        for batch in batches:
            check_lengths(batch, reading)
            yield counter.placed(batch)


def _place_in(names: list[Hashable], texts: list[str], gap: str, line: int) -> tuple[str, int]:
    """For a line of the joined texts: the name of its text in messages, and its number there."""
    lengths = [_encoded(text, "", gap).count(b"\n") for text in texts[:-1]]
    starts = offsets_of(lengths)
    index = int(np.searchsorted(starts, line)) - 1
    name = _NAME if names[index] == "" else f"<text {names[index]!a}>"
    return name, line - int(starts[index])


def _groups(
    texts: Iterable[tuple[Hashable, str]], size: int
) -> Iterator[tuple[list[Hashable], list[str]]]:
    """Each has at most `size` characters, or else is one text."""
    names: list[Hashable] = []
    group: list[str] = []
    room = size
    for name, text in texts:
        if len(text) > room and group:
            yield names, group
            names, group, room = [], [], size
        names.append(name)
        group.append(text)
        room -= len(text) + _DOCUMENT_COST
    if group:
        yield names, group


def split_texts(
    names: Sequence[Hashable], texts: Sequence[str], splitter: TextSplitter, line: int = 1
) -> dict[str, Any]:
    """The fields of a `TextBatch` that has a document for each text."""
    gap = splitter.gap
    parts = [_encoded(text, name, gap) for name, text in zip(names, texts, strict=True)]
    fields = splitter.split(Block(b"".join(parts), line), sample=parts[0] if parts else b"")
    if len(parts) == 1:
        documents = Documents(names, np.zeros(1, np.int64), are_marked=True)
        return fields | {"documents": documents, "origin": 0}

    starts = first_sentences(fields, offsets_of(list(map(len, parts)))[:-1])
    lengths = np.array(list(map(len, texts)), np.int64) + len(gap)
    return fields | {
        "documents": Documents(names, starts, are_marked=True),
        "origin": Stretches(offsets_of(lengths), np.zeros_like(lengths), lengths),
    }


def first_sentences(fields: dict[str, Any], first_bytes: Positions) -> Positions:
    """For each text that starts at such a byte of a batch, how many sentences come before it."""
    tokens, first_tokens = fields["tokens"], fields["offsets"][:-1]
    if tokens.offsets is not None:
        first_tokens = np.searchsorted(tokens.offsets, first_tokens)
    return np.searchsorted(tokens.text.starts[first_tokens], first_bytes)


def _encoded(text: str, name: Hashable, gap: str) -> bytes:
    """As the lines of a file, with as many characters as the text and the gap."""
    try:
        data = (text.replace("\0", " ") + gap).encode()
    except UnicodeEncodeError as error:
        which = "the text" if name == "" else f"text {name!a}"
        raise TaggerError(
            f"{which} holds a lone surrogate, {text[error.start]!a}: half of a character. "
            "Remove it, as with text.encode(errors='ignore').decode()."
        ) from None
    return lone_returns_to_line_feeds(data) if b"\r" in data else data
