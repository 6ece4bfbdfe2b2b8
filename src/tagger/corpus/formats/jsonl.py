"""JSON objects with a list of tokens: a sentence, or a tagged record that marks its sentences."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tagger.core.arrays import Positions, offsets_of, rows_of
from tagger.core.batch import UNTAGGED, Batch, Documents, Path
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
from tagger.corpus.excerpts import Excerpt
from tagger.corpus.formats.conll import cannot_be_cell
from tagger.corpus.formats.json_values import (
    SURROGATE,
    Value,
    id_key,
    name_of,
    opening,
    string,
    values_of,
)
from tagger.corpus.formats.records import RecordBatch
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Labels, Layout, Piece, ReadBatch, Reading
from tagger.corpus.tables.cells import NUMBER_DIGITS
from tagger.corpus.tables.names import COLUMN_KEYS

Pairs = list[tuple[str, str]]
_DOC = "doc"
_OF_OLD_TAGS = ("tags", "confidence", "nbest")


@dataclass(frozen=True, eq=False, kw_only=True)
class JsonBatch(ReadBatch):
    objects: list[dict[str, Any]]
    record_offsets: Positions  # [object + 1], among the sentences


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    reader = ObjectReader(layout, reading)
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
        yield reader.batch(sound)


class ObjectReader:
    """Makes batches of the objects of one file, and follows its documents."""

    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._layout, self._reading = layout, reading
        self._count, self._name = 0, ""

    def batch_of(self, values: list[Value]) -> JsonBatch:
        """Even a value with no tokens has a sentence. Raises ValueError if any is bad."""
        return self.batch([(value, _pairs(value, self._layout)) for value in values])

    def batch(self, objects: list[tuple[Value, Pairs]]) -> JsonBatch:
        sentences, counts, names = Sentences(self._reading, 2), [], {}
        for number, (value, pairs) in enumerate(objects):
            marked = _marked_sentences(value.parsed, len(pairs))
            for start, end in marked or [[0, len(pairs)]]:
                for word, tag in pairs[start:end]:
                    sentences.add(value.line, word, tag)
                sentences.end(even_if_empty=True)
            counts.append(len(marked or [None]))
            if (name := self._new_document(value.parsed, marked is not None)) is not None:
                names[number] = name
        (words, tags), fields = sentences.take()
        offsets = offsets_of(counts)
        if names:
            starts = offsets[list(names)]
            fields["documents"] = Documents(list(names.values()), starts, are_marked=True)
        columns = {
            name: _column((value.parsed.get(key), len(pairs)) for value, pairs in objects)
            for name, key in self._layout.column_keys
        }
        return JsonBatch(
            words,
            tags=tags,
            columns=columns,
            layout=self._layout,
            objects=[value.parsed for value, _ in objects],
            record_offsets=offsets,
            characters=_characters(objects),
            **fields,
        )

    def _new_document(self, members: dict[str, Any], is_record: bool) -> str | None:
        """The name of the one that an object begins. The id of a mere sentence names none."""
        reading, before = self._reading, self._name
        self._count += 1
        self._name = "" if reading.options.id_column else name_of(members.get(_DOC))
        if not self._name and (is_record or reading.options.id_column):
            id = name_of(members.get(id_key(members, reading) or ""))
            self._name = id or f"{reading.row_prefix}{self._count}"
        return self._name if is_record or self._name != before else None


def _marked_sentences(members: dict[str, Any], tokens: int) -> list[list[int]] | None:
    """The [first, end] of each, if an object has such a list and it covers the tokens."""
    if not isinstance(marked := members.get("sentences"), list):
        return None
    place = 0
    for pair in marked:
        if not (_is_span(pair) and place == pair[0] < pair[1]):
            return None
        place = pair[1]
    return marked if place == tokens else None


def _characters(objects: list[tuple[Value, Pairs]]) -> tuple[Positions, Positions] | None:
    """Where the tokens start and end, if every object has `offsets` as `write` gives them."""
    places: list[list[int]] = []
    for value, pairs in objects:
        own = value.parsed.get("offsets", [])
        if not (isinstance(own, list) and len(own) == len(pairs) and all(map(_is_span, own))):
            return None
        places += own
    starts, ends = np.array(places, np.int64).reshape(-1, 2).T.copy()
    return starts, ends


def _is_span(pair: object) -> bool:
    if not isinstance(pair, list) or list(map(type, pair)) != [int, int]:
        return False
    return bool(0 <= pair[0] <= pair[1] < 10**NUMBER_DIGITS)


def _column(lists: Iterable[tuple[object, int]]) -> Spans:
    """From each object's list, and its number of tokens. What is no tag or lemma becomes _."""
    cells = [
        item if isinstance(item, str) else ""
        for items, count in lists
        for item in (items if isinstance(items, list) and len(items) == count else [""] * count)
    ]
    unfit = {cell for cell in set(cells) if cannot_be_cell(cell) or SURROGATE.search(cell)}
    return Spans.of([UNTAGGED if cell in unfit else cell for cell in cells])


def _pairs(value: Value, layout: Layout) -> Pairs:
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
            fields[COLUMN_KEYS[name]] = mapped(values, string)
    if (places := batch.character_offsets()) and not isinstance(batch, JsonBatch):
        starts, ends = places
        fields["offsets"] = join(b"[", integers(starts), b", ", integers(ends), b"]")
    if labels and labels.confidence is not None:
        fields["confidence"] = probabilities(labels.confidence, 8)

    is_records = isinstance(batch, RecordBatch)
    sentences = batch.record_offsets if isinstance(batch, RecordBatch | JsonBatch) else None
    offsets = batch.offsets if sentences is None else batch.offsets[sentences]
    parts: list[Spans | bytes] = [_openings(batch, [*fields, *["sentences"] * is_records])]
    is_cut_out = isinstance(batch, Excerpt) and batch.documents.are_marked  # its record is gone
    if batch.documents.of_several_files or is_cut_out:
        parts.append(_names(batch))
    for place, (name, items) in enumerate(fields.items()):
        key = f'{"], " * (place > 0)}"{name}": ['
        parts += key.encode(), merge(join(items, b", "), offsets, trim=2)
    if sentences is not None and is_records:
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
        lacks_name = np.array([_DOC not in each for each in batch.objects], np.bool_)
        return only(names.take(batch.record_offsets[:-1]), lacks_name)
    return names


def _alternatives(paths: list[Path], tagset: Sequence[str]) -> str:
    objects = []
    for path in paths:
        tags = ", ".join(string(tagset[tag]) for tag in path.tags.tolist())
        logprob = repr(float(path.logprob)) if math.isfinite(path.logprob) else "null"
        objects.append(f'{{"tags": [{tags}], "logprob": {logprob}}}')
    return ", ".join(objects)
