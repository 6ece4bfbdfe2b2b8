"""JSON objects with a key that holds prose, and JSON strings."""

from collections.abc import Iterable, Iterator

from tagger.core.errors import quote, warn
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.json_values import SURROGATE, Value, id_key, values_of
from tagger.corpus.formats.records import Record, batches_of
from tagger.corpus.reading import Layout, ReadBatch, Reading


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    groups = (_records(values, layout, reading) for values in values_of(blocks, layout, reading))
    return batches_of(_noting_missing_key(groups, layout.word_key, reading), layout, reading)


def _noting_missing_key(
    groups: Iterable[list[Record]], key: str, reading: Reading
) -> Iterator[list[Record]]:
    """Such a record may have its text under another key. One warning is enough for a file."""
    first = None
    for group in groups:
        if not first and (first := next((each for each in group if key not in each.values), None)):
            message = f"this record has no key {quote(key)}, so it has no words. Check its keys."
            warn(message, reading.file, first.line)
        yield group


def _records(values: list[Value], layout: Layout, reading: Reading) -> list[Record]:
    records, faults = [], []
    for value in values:
        try:
            records.append(record_of(value, layout, reading))
        except ValueError as error:
            faults.append((str(error), value.line))
    if faults:
        reading.reject(*faults[0], len(faults), len(records))
    return records


def record_of(value: Value, layout: Layout, reading: Reading) -> Record:
    """A text that is null or missing is empty. Raises ValueError to say what is wrong."""
    key, members, source = layout.word_key, value.parsed, value.text
    if layout.holds_strings and (isinstance(members, str) or source == "null"):
        members, source = {key: members}, f'{{"{key}": {source}}}'
    if not isinstance(members, dict):
        wanted = "string" if layout.holds_strings else "object"
        raise ValueError(f"expected a JSON {wanted}, found {quote(source)}")
    if not isinstance(prose := members.get(key), str | None):
        raise ValueError(f"expected a string under {quote(key)}")
    if prose and not prose.isascii() and SURROGATE.search(prose):
        raise ValueError("the text holds half of a character, a lone surrogate")
    return Record(
        value.line, prose or "", members, source, id=members.get(id_key(members, reading))
    )
