"""JSON records under `--keep-going`. Each gets one reply, in order: its tagging, or its fault."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from tagger.core.errors import TaggerError, quote
from tagger.core.strings import Spans
from tagger.corpus.bytes.source import Block
from tagger.corpus.checks.batches import check_lengths
from tagger.corpus.formats.json_records import record_of
from tagger.corpus.formats.json_values import Value, id_key, name_of, values_of
from tagger.corpus.formats.jsonl import ObjectReader
from tagger.corpus.formats.records import RecordSplitter, in_groups
from tagger.corpus.reading import Failure, Layout, ReadBatch, Reading
from tagger.corpus.tables.names import COLUMN_KEYS


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    requests, count = _Requests(layout, reading), 0
    for values in values_of(blocks, layout, reading):
        numbered = list(enumerate(values, count + 1))
        count += len(values)
        for group in in_groups(numbered, lambda item: len(item[1].text), reading):
            for has_tokens, run in groupby(group, lambda item: requests.has_tokens(item[1])):
                yield from requests.answers(list(run), has_tokens)


class _Requests:
    """On a pipe, no request can speak for the others, so each may hold prose or tokens."""

    def __init__(self, layout: Layout, reading: Reading) -> None:
        options = reading.options
        self._reading = reading
        self._of_prose = layout._replace(dialect="json_records")
        self._of_tokens = layout._replace(dialect=None)
        if layout.is_dialogue:
            key = options.word_column if isinstance(options.word_column, str) else "tokens"
            self._of_tokens = Layout(
                "jsonl",
                word_key=key,
                key=options.key or reading.model.key,
                column_keys=tuple(COLUMN_KEYS.items()),
            )
        self._objects = ObjectReader(self._of_tokens, reading)
        self._splitter = RecordSplitter(self._of_prose, reading)

    def has_tokens(self, value: Value) -> bool:
        if not self._of_prose.is_dialogue or self._reading.options.text_column:
            return self._of_prose.format == "jsonl"
        members = value.parsed if isinstance(value.parsed, dict) else {}
        return isinstance(members.get(self._of_tokens.word_key), list)

    def answers(self, run: list[tuple[int, Value]], has_tokens: bool) -> Iterator[ReadBatch]:
        """One batch if all is well. Or else the run is halved, until a bad request is alone."""
        try:
            batch = self._batch(run, has_tokens)
            check_lengths(batch, self._reading)
        except ValueError as error:
            if len(run) == 1:
                yield self._failure(run[0][1], error)
            else:
                yield from self.answers(run[: len(run) // 2], has_tokens)
                yield from self.answers(run[len(run) // 2 :], has_tokens)
        else:
            yield batch

    def _batch(self, run: list[tuple[int, Value]], has_tokens: bool) -> ReadBatch:
        """Raises ValueError if any request is bad."""
        reading = self._reading
        if fault := next((value.fault for _, value in run if value.fault), None):
            raise ValueError(fault)
        if has_tokens:
            return self._objects.batch_of([value for _, value in run])
        records = []
        for number, value in run:
            record = record_of(value, self._of_prose, reading)
            if self._of_prose.word_key not in record.values:
                raise ValueError(f"found no key {quote(self._of_prose.word_key)}")
            records.append(
                record._replace(id=name_of(record.id) or f"{reading.row_prefix}{number}")
            )
        return self._splitter.batch(records)

    def _failure(self, value: Value, error: ValueError) -> Failure:
        """The reply has the request's id, if that can be read."""
        reading = self._reading
        fault = (error.message if isinstance(error, TaggerError) else str(error)).removesuffix(".")
        reading.totals.bad_records += 1
        reading.totals.first_bad = reading.totals.first_bad or reading.error(fault, value.line)

        reply: dict[str, object] = {}
        if isinstance(members := value.parsed, dict) and (key := id_key(members, reading)):
            reply |= {key: members[key]} if isinstance(members[key], str | int) else {}
        reply |= {"error": fault, "line": value.line}
        reply |= {"file": reading.file} if reading.row_prefix else {}
        return Failure(
            Spans.of([]),
            np.zeros(1, np.int64),
            file=reading.file,
            layout=Layout("jsonl"),
            reply=json.dumps(reply).encode() + b"\n",
        )
