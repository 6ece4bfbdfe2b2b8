"""Records that hold prose: the rows of a table, or JSON objects. Each is a document."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from tagger.core.arrays import Positions
from tagger.core.errors import printable, quote, warn
from tagger.corpus.bytes.stream import PIECE_BYTES
from tagger.corpus.formats.json_values import name_of, on_one_line, opening
from tagger.corpus.formats.text import TextBatch, TextSplitter
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.texts import split_texts

Item = TypeVar("Item")


class Record(NamedTuple):
    line: int
    prose: str | None  # None for a line that is only repeated, such as a header
    values: dict[str, Any] | list[str]  # an object's members, or a row's cells
    source: str  # as it was written
    ending: str = "\n"
    id: object = None


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordBatch(TextBatch):
    """Its text is the prose of the records, one after another."""

    records: Sequence[Record]  # [document]. A batch with none has one empty document
    others: Sequence[Record]

    @property
    def record_offsets(self) -> Positions:
        """Among the sentences."""
        return self.document_offsets[: len(self.records) + 1]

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
                openings.append(on_one_line(record.source[:-1].rstrip()) + ", ")
                continue
            renamed = {k: _unused(f"input_{k}", members) for k in keys if k in members}
            openings.append(opening({renamed.get(k, k): v for k, v in members.items()}))
        return openings


def _unused(name: str, taken: Iterable[str]) -> str:
    while name in taken:
        name += "_"
    return name


def batches_of(
    groups: Iterable[list[Record]], layout: Layout, reading: Reading
) -> Iterator[RecordBatch]:
    splitter = RecordSplitter(layout, reading)
    for group in groups:
        yield from map(splitter.batch, in_groups(group, lambda each: len(each.source), reading))


def in_groups(
    items: list[Item], size: Callable[[Item], int], reading: Reading
) -> Iterator[list[Item]]:
    """Each is about as large as a batch may be. One line of JSON can hold many such groups."""
    start, total = 0, 0
    for end, item in enumerate(items, 1):
        total += size(item)
        if total >= (reading.model.text_bytes or PIECE_BYTES) or end == len(items):
            yield items[start:end]
            start, total = end, 0


class RecordSplitter:
    """Makes batches of the records of one file."""

    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._splitter, self._reading = TextSplitter(layout, reading), reading
        self._count = 0
        self._has_ids = bool(layout.id_column)

    def _name(self, record: Record) -> str:
        """Its id, or else its number. Among ids, a bare number could be another record's id."""
        self._count += 1
        if not (name := name_of(record.id)):
            return f"{self._reading.row_prefix}{'row-' * self._has_ids}{self._count}"
        self._has_ids = True
        if self._count == 1 and self._reading.row_prefix:
            self._check_first_id(name, record.line)
        return name

    def _check_first_id(self, name: str, line: int) -> None:
        """Files that each count their records from 1 are found without keeping every id."""
        totals, file = self._reading.totals, self._reading.file
        other = totals.first_ids.setdefault(name, file)
        if other != file and not totals.has_shared_ids:
            totals.has_shared_ids = True
            fault = f"the id {quote(name)} is in {printable(other)} too, so documents share a name"
            warn(
                f"{fault}. Pass another --id-column, or keep files apart with -o FOLDER/.",
                file,
                line,
            )

    def batch(self, group: list[Record]) -> RecordBatch:
        records = [record for record in group if record.prose is not None]
        names = list(map(self._name, records))
        texts = [record.prose or "" for record in records]
        fields = split_texts(names, texts, self._splitter, (records or group)[0].line)
        first_words = np.append(fields["offsets"][fields["documents"].starts], len(fields["words"]))
        lines = np.array([record.line for record in records], np.int64)
        fields["lines"] = np.repeat(lines, np.diff(first_words))
        others = [record for record in group if record.prose is None]
        return RecordBatch(**fields, records=records, others=others)
