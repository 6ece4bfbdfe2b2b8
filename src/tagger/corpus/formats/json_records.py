"""JSON objects with a key that holds prose."""

from collections.abc import Iterable, Iterator

from tagger.core.errors import quote
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.json_values import SURROGATE, Value, id_of, values_of
from tagger.corpus.formats.records import Record, batches_of
from tagger.corpus.reading import Layout, ReadBatch, Reading


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    groups = (
        _records(values, layout.word_key, reading) for values in values_of(blocks, layout, reading)
    )
    return batches_of(groups, layout, reading)


def _records(values: list[Value], key: str, reading: Reading) -> list[Record]:
    """A text that is null or missing is empty."""
    records, faults = [], []
    for line, source, members in values:
        if not isinstance(members, dict):
            faults.append((f"expected a JSON object, found {quote(source)}", line))
        elif not isinstance(prose := members.get(key), str | None):
            faults.append((f"expected a string under {quote(key)}", line))
        elif prose and not prose.isascii() and SURROGATE.search(prose):
            faults.append(("the text holds half of a character, a lone surrogate", line))
        else:
            records.append(Record(line, prose or "", members, source, id=id_of(members, reading)))
    if faults:
        reading.reject(*faults[0], len(faults), len(records))
    return records
