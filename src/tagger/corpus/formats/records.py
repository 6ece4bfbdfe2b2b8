"""Records that hold prose: the rows of a table, or JSON objects. Each is a document."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from tagger.core.arrays import Positions, offsets_of, rows_of
from tagger.core.strings import Spans
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.json_values import opening
from tagger.corpus.formats.text import TextBatch, TextSplitter
from tagger.corpus.reading import Layout, Reading


class Record(NamedTuple):
    line: int
    prose: str | None  # None for a line that is only repeated, such as a header
    values: dict[str, Any] | list[str]  # an object's members, or a row's cells
    source: str  # as it was written
    ending: str = "\n"


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordBatch(TextBatch):
    """Its text is the prose of the records, one after another."""

    records: Sequence[Record]  # those that hold prose
    others: Sequence[Record]
    record_offsets: Positions  # among the sentences
    first_characters: Positions  # [record]: where its prose starts in the text

    def text_starts(self) -> Positions:
        """For each word, where its record's prose starts."""
        return self.first_characters[rows_of(self.offsets[self.record_offsets])]

    def members(self, record: Record) -> dict[str, Any]:
        if isinstance(record.values, dict):
            return record.values
        members: dict[str, Any] = {}
        for number, cell in enumerate(record.values, 1):
            name = "".join(self.layout.names[number - 1 : number])
            members[name if name and name not in members else f"column{number}"] = cell
        return members

    def json_openings(self, keys: list[str]) -> list[str]:
        """Each record as an open JSON object. A member with one of our `keys` is renamed."""
        openings = []
        for record in self.records:
            members = self.members(record)
            is_one_line = members is record.values and "\n" not in record.source
            if is_one_line and members and members.keys().isdisjoint(keys):
                openings.append(record.source[:-1].rstrip() + ", ")
                continue
            renamed = {k: _unused(f"input_{k}", members) for k in keys if k in members}
            openings.append(opening({renamed.get(k, k): v for k, v in members.items()}))
        return openings

    def documents(self) -> dict[int, str]:
        starts = self.record_offsets.tolist()
        ids = (self.members(record).get("id") for record in self.records)
        names = (" ".join(str(each).split()) if isinstance(each, str | int) else "" for each in ids)
        found = zip(starts, starts[1:], names, strict=False)
        return {
            first: name.encode(errors="replace").decode()
            for first, end, name in found
            if first < end
        }


def _unused(name: str, taken: Iterable[str]) -> str:
    while name in taken:
        name += "_"
    return name


def batches_of(
    groups: Iterable[list[Record]], layout: Layout, reading: Reading
) -> Iterator[RecordBatch]:
    splitter = TextSplitter(layout, reading)
    gap = "\n\n" if reading.options.wrapped else "\n"
    for group in filter(None, groups):
        records = [record for record in group if record.prose is not None]
        texts = [(record.prose or "").replace("\0", " ") + gap for record in records]
        spans = Spans.of(texts)
        batch = splitter.split(Block(b"".join(map(str.encode, texts)), group[0].line))
        firsts = batch.places().starts[batch.offsets[:-1]]
        record_offsets = np.searchsorted(firsts, offsets_of(spans.lengths()))
        lines = np.array([record.line for record in records], np.int64)
        own = {field.name: getattr(batch, field.name) for field in fields(batch)}
        own |= {"lines": lines[rows_of(batch.offsets[record_offsets])], "first_character": 0}
        yield RecordBatch(
            **own,
            records=records,
            others=[record for record in group if record.prose is None],
            record_offsets=record_offsets,
            first_characters=offsets_of(list(map(len, texts))),
        )
