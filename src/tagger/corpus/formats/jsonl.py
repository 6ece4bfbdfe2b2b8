"""JSON with one object for each sentence."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tagger.core.arrays import rows_of
from tagger.core.batch import UNTAGGED, Batch, Path
from tagger.core.columns import LEMMA
from tagger.core.errors import quote
from tagger.core.strings import Spans
from tagger.core.strings.rows import (
    choose,
    integers,
    join,
    mapped,
    merge,
    only,
    probabilities,
    repeated,
)
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.conll import cannot_be_cell
from tagger.corpus.formats.json_values import SURROGATE, Value, opening, string, values_of
from tagger.corpus.formats.records import RecordBatch
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Labels, Layout, Piece, ReadBatch, Reading

_DOC = "doc"
_OF_OLD_TAGS = ("tags", "confidence", "nbest")


@dataclass(frozen=True, eq=False, kw_only=True)
class JsonBatch(ReadBatch):
    objects: list[dict[str, Any]]  # [sentence]


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    for values in values_of(blocks, layout, reading):
        sound, faults = [], []
        for value in values:
            try:
                pairs = _pairs(value, layout)
            except ValueError as error:
                faults.append((str(error), value.line))
                continue
            if pairs or value.parsed.keys() - {layout.word_key, layout.key}:
                sound.append((value, pairs))
        if faults:
            reading.reject(*faults[0], len(faults), len(sound))
        yield _batch(sound, layout, reading)


def batch_of(values: list[Value], layout: Layout, reading: Reading) -> JsonBatch:
    """A sentence for each value, even an empty one. Raises ValueError if any is bad."""
    return _batch([(value, _pairs(value, layout)) for value in values], layout, reading)


def _batch(
    objects: list[tuple[Value, list[tuple[str, str]]]], layout: Layout, reading: Reading
) -> JsonBatch:
    sentences = Sentences(reading, 2)
    for value, pairs in objects:
        for word, tag in pairs:
            sentences.add(value.line, word, tag)
        sentences.end(even_if_empty=True)
    (words, tags), fields = sentences.take()
    members = [value.parsed for value, _ in objects]
    return JsonBatch(words, tags=tags, layout=layout, objects=members, **fields)


def _pairs(value: Value, layout: Layout) -> list[tuple[str, str]]:
    """An object's words and tags. Raises ValueError to say what is wrong with it."""
    found, key = value.parsed, layout.key or "tags"
    if not isinstance(found, dict) or not isinstance(words := found.get(layout.word_key), list):
        wanted = f'a JSON object with a list of "{layout.word_key}"'
        raise ValueError(f"expected {wanted}, found {quote(value.text)}")
    tags = found.get(key, [None] * len(words))
    if not isinstance(tags, list) or len(tags) != len(words):
        raise ValueError(f'expected a list of {len(words):,} "{key}", one for each token')
    tags = [UNTAGGED if tag is None else str(tag) if type(tag) is int else tag for tag in tags]
    for item in words + tags:
        if not isinstance(item, str) or cannot_be_cell(item) or SURROGATE.search(item):
            raise ValueError(f"expected a token or a tag, found {quote(json.dumps(item))}")
    return list(zip(words, tags, strict=True))


def write(batch: Batch, labels: Labels | None, nbest: list[list[Path]] | None = None) -> Piece:
    fields = {"tokens": mapped(batch.words, string)}
    if labels:
        fields["tags"] = choose([string(tag) for tag in labels.tagset], labels.ids)
        for name, values in labels.named().items():
            fields["lemmas" if name == LEMMA else name] = mapped(values, string)
    if places := batch.character_offsets():
        starts, ends = places
        fields["offsets"] = join(b"[", integers(starts), b", ", integers(ends), b"]")
    if labels and labels.confidence is not None:
        fields["confidence"] = probabilities(labels.confidence, 8)

    is_records = isinstance(batch, RecordBatch)
    sentences = batch.record_offsets if isinstance(batch, RecordBatch) else None
    offsets = batch.offsets if sentences is None else batch.offsets[sentences]
    parts: list[Spans | bytes] = [_openings(batch, [*fields, *["sentences"] * is_records])]
    if batch.documents.of_several_files:
        parts.append(_names(batch))
    for place, (name, items) in enumerate(fields.items()):
        key = f'{"], " * (place > 0)}"{name}": ['
        parts += key.encode(), merge(join(items, b", "), offsets, trim=2)
    if sentences is not None:
        before = offsets[rows_of(sentences)]
        firsts, lasts = integers(batch.offsets[:-1] - before), integers(batch.offsets[1:] - before)
        parts += b'], "sentences": [', merge(join(b"[", firsts, b", ", lasts, b"], "), sentences, 2)
    if labels and nbest is not None:
        lists = Spans.of([_alternatives(paths, labels.tagset) for paths in nbest])
        parts += b'], "nbest": [', lists
    return Piece.of(join(*parts, b"]}\n"))


def _openings(batch: Batch, keys: list[str]) -> Spans:
    """The start of each object, with what the input's own held."""
    if isinstance(batch, RecordBatch):
        return Spans.of(batch.json_openings(keys + [_DOC] * batch.documents.of_several_files))
    if isinstance(batch, JsonBatch):
        replaced = {*keys, *_OF_OLD_TAGS}
        kept = ({k: v for k, v in each.items() if k not in replaced} for each in batch.objects)
        return Spans.of(list(map(opening, kept)))
    return repeated(b"{", batch.sentence_count)


def _names(batch: Batch) -> Spans:
    """The member that names each object's document, unless the object has brought its own."""
    members = [f'"{_DOC}": {string(name)}, ' for name in batch.documents.labels()]
    if isinstance(batch, RecordBatch):
        return Spans.of(members[: len(batch.records)])
    names = choose(members, rows_of(batch.document_offsets))
    if isinstance(batch, JsonBatch):
        return only(names, np.array([_DOC not in each for each in batch.objects], np.bool_))
    return names


def _alternatives(paths: list[Path], tagset: Sequence[str]) -> str:
    objects = []
    for path in paths:
        tags = ", ".join(string(tagset[tag]) for tag in path.tags.tolist())
        logprob = repr(float(path.logprob)) if math.isfinite(path.logprob) else "null"
        objects.append(f'{{"tags": [{tags}], "logprob": {logprob}}}')
    return ", ".join(objects)
