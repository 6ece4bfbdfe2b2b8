"""The values in a JSON file: one on each line, or the items of an array, or one after another."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from tagger.core import limits
from tagger.corpus.bytes.source import Block
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import column_called

SURROGATE = re.compile("[\ud800-\udfff]")  # JSON can spell one, but UTF-8 cannot
# JSON allows these in a string, but some programs take them for line ends.
_LINE_ENDS = str.maketrans({"\x85": "\\u0085", "\u2028": "\\u2028", "\u2029": "\\u2029"})
_BETWEEN = re.compile(r"[\s,\[\]]*")


class Value(NamedTuple):
    line: int
    text: str
    parsed: Any  # None if the text is not JSON


def values_of(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[list[Value]]:
    """The values that each block completes."""
    if layout.spans_lines:
        yield from _across_lines(blocks, reading)
        return
    for block in blocks:
        yield [Value(n, line.strip(), parsed(line)) for n, line in block.numbered() if line.strip()]


def parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def leading_values(text: str, line: int) -> tuple[list[Value], str, int]:
    """The whole values at the start of some text; then the rest, and its line."""
    values: list[Value] = []
    decode, start = json.JSONDecoder().raw_decode, 0
    while True:
        gap = _BETWEEN.match(text, start)
        assert gap is not None
        line, start = line + gap[0].count("\n"), gap.end()
        try:
            value, end = decode(text, start)
        except (ValueError, RecursionError):
            return values, text[start:], line
        values.append(Value(line, text[start:end], value))
        line, start = line + text.count("\n", start, end), end


def _across_lines(blocks: Iterable[Block], reading: Reading) -> Iterator[list[Value]]:
    held, line = "", 1
    for block in blocks:
        values, held, line = leading_values(held + block.cleaned().data.decode(), line)
        yield values
        if len(held) > limits.LINE_BYTES:
            break
    if held:
        raise reading.error(
            "the JSON value that starts here is not valid or not whole. Fix it.", line
        )


def string(text: str) -> str:
    quoted = json.encoder.encode_basestring(text)
    return quoted if text.isprintable() else quoted.translate(_LINE_ENDS)


def opening(members: dict[str, Any]) -> str:
    """An object without its closing brace, so that more members can follow."""
    if not members:
        return "{"
    text = json.dumps(members, ensure_ascii=False).translate(_LINE_ENDS)
    return (json.dumps(members) if SURROGATE.search(text) else text)[:-1] + ", "


def id_of(members: dict[str, Any], reading: Reading) -> object:
    if (key := reading.options.id_column) is not None:
        number = column_called(list(members), str(key))
        return None if number is None else list(members.values())[number - 1]
    return members.get("id", members.get("doc_id"))


def name_of(id: object) -> str:
    """A record's id as the name of a document, or nothing if it cannot be one."""
    return str(id).strip() if isinstance(id, str | int | float) else ""
