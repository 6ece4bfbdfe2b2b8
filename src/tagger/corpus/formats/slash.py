"""Slash-tagged text: ``The/DT owl/NN``, one sentence a line."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from tagger.core.arrays import Mask, Positions, offsets_of
from tagger.core.batch import UNTAGGED, Batch
from tagger.core.columns import LEMMA
from tagger.core.errors import quote
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import choose, join, mapped, matching, merge, probabilities
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.slashed import (
    CONFIDENCE,
    DEFAULT_SEPARATOR,
    split_fields,
    split_points,
    untagged,
)
from tagger.corpus.reading import Labels, Layout, Piece, ReadBatch, Reading
from tagger.corpus.tables.cells import CellTable
from tagger.corpus.tagsets import first_alternative

_GROUP_END = re.compile(r"./[A-Za-z]\w{0,5}\]/?[A-Za-z]\w{0,5}$")


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    for block in blocks:
        yield _parse(CellTable(block.cleaned(), tabs=False), layout, reading)


def _parse(table: CellTable, layout: Layout, reading: Reading) -> ReadBatch:
    separator = layout.separator or DEFAULT_SEPARATOR
    tokens, lines, lengths = table.cells, table.cell_lines(), table.widths
    data, mark = tokens.data, separator.encode()
    if layout.confidences:
        ending = re.compile(f".+{re.escape(separator)}{CONFIDENCE}")
        extra = matching(tokens, lambda token: bool(ending.fullmatch(token)))
        tokens = Spans(data, tokens.starts, tokens.ends - extra * len(mark + b"0.0000"))
    if b"]" in data and separator == "/":
        tokens = _without_groups(tokens, lines)
    words, tags, lemmas = _fields(tokens, layout)
    if (bare := words.lengths() == 0).any():
        first, faulty = int(bare.argmax()), np.unique(lines[bare])
        fault, good = untagged(tokens[first], separator), np.count_nonzero(lengths) - len(faulty)
        reading.reject(fault, int(lines[first]), len(faulty), int(good))
        kept = ~np.isin(lines, faulty)
        words, tags, lemmas = (each.take(kept) for each in (words, tags, lemmas))
        lines, lengths = lines[kept], np.delete(lengths, faulty - table.first_line)

    if separator == "/" and _has_escapes(data):
        words = mapped(words, lambda word: word.replace("\\/", "/"))
    if b"|" in data:
        tags = mapped(tags, first_alternative)
    offsets = offsets_of(lengths[lengths > 0])
    if end := reading.options.sentence_end:
        offsets = np.union1d(offsets, np.flatnonzero(matching(tags, end.__eq__)) + 1)
    columns = {LEMMA: lemmas} if layout.lemma_column else {}
    return ReadBatch(words, offsets, tags, (), reading.file, lines, columns=columns, layout=layout)


def _fields(tokens: Spans, layout: Layout) -> tuple[Spans, Spans, Spans]:
    """Words, tags, and lemmas if they are wanted. A malformed token has an empty word."""
    separator = layout.separator or DEFAULT_SEPARATOR
    if isinstance(layout.column, int):
        names, ids = distinct(tokens)
        triples = [split_fields(name, separator) or ("", "", "") for name in names]
        words, tags, lemmas = (
            choose([triple[number - 1] for triple in triples], ids)
            for number in (1, layout.column, layout.lemma_column or 1)
        )
        return words, tags, lemmas
    splits = split_points(tokens, separator)
    words = Spans(tokens.data, tokens.starts, np.maximum(splits, tokens.starts))
    after = np.minimum(words.ends + len(separator.encode()), tokens.ends)
    return words, Spans(tokens.data, after, tokens.ends), words


def _without_groups(tokens: Spans, lines: Positions) -> Spans:
    """The People's Daily corpus puts brackets round a name: [北京/ns 图书馆/n]nt."""
    data = np.frombuffer(tokens.data, np.uint8)
    brackets = np.flatnonzero(data == ord("]"))
    owners = np.unique(np.searchsorted(tokens.starts, brackets, "right") - 1)
    closers = owners[matching(tokens.take(owners), _GROUP_END.search)]
    if not len(closers):
        return tokens
    ends = tokens.ends.copy()
    ends[closers] = brackets[np.searchsorted(brackets, ends[closers]) - 1]
    opens = (data[tokens.starts] == ord("[")) & (data[tokens.starts + 1] != ord("/"))
    return Spans(tokens.data, tokens.starts + (opens & np.isin(lines, lines[closers])), ends)


def write(batch: Batch, labels: Labels | None) -> Piece:
    return Piece.of(join(merge(tagged_tokens(batch, labels), batch.offsets, trim=1), b"\n"))


def tagged_tokens(batch: Batch, labels: Labels | None) -> Spans:
    """Each with a space after it."""
    layout = batch.layout if isinstance(batch, ReadBatch) else None
    in_lines = layout is not None and layout.format in ("text", "tokens", "slash")
    separator = (layout.separator if layout and in_lines else None) or DEFAULT_SEPARATOR
    labels = labels or Labels([UNTAGGED], np.zeros(len(batch.words), np.int32), "xpos")

    words = batch.words
    if batch.running_text and b" " in join(words, b"").data:
        words = mapped(words, lambda word: word.replace(" ", "_"))
    if not (in_lines or batch.running_text):
        _refuse(batch, matching(words, _is_not_one_word), words, "word")
    if separator == "/" and _has_escapes(words.data):
        words = mapped(words, lambda word: word.replace("\\/", "\\\\/"))
    unfit = np.array([not _reads_back(tag, separator) for tag in labels.tagset], np.bool_)
    if unfit.any():
        _refuse(batch, unfit[labels.ids], choose(labels.tagset, labels.ids), "tag")

    parts: list[Spans | bytes] = []
    if labels.lemmas is not None:
        parts += separator.encode(), mapped(labels.lemmas, lambda lemma: lemma.replace(" ", "_"))
    if labels.confidence is not None:
        parts += separator.encode(), probabilities(labels.confidence, 4)
    after = "" if parts else " "
    tags = choose([f"{separator}{tag}{after}" for tag in labels.tagset], labels.ids)
    return join(words, tags, *parts, b" ") if parts else join(words, tags)


def _has_escapes(data: bytes) -> bool:
    return b"\\" in data and b"\\/" in data  # the search for one byte is many times faster


def _is_not_one_word(text: str) -> bool:
    return text.split() != [text]


def _reads_back(tag: str, separator: str) -> bool:
    if _is_not_one_word(tag) or ("|" in tag and first_alternative(tag) != tag):
        return False
    return tag in (UNTAGGED, separator) or (separator + tag).rfind(separator) == 0


def _refuse(batch: Batch, unfit: Mask, strings: Spans, kind: str) -> None:
    if unfit.any():
        token = int(unfit.argmax())
        raise batch.error(
            token,
            f"the {kind} {quote(strings[token])} would not read back from slash-tagged text. "
            "Pass --to conll.",
        )
