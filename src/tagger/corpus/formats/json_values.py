"""The values in a JSON file: one on each line, or the items of an array, or one after another."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from tagger.core import limits
from tagger.core.errors import quote, warn
from tagger.corpus.bytes.source import Block
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import RECORD_ID, column_called, column_named, listing

SURROGATE = re.compile("[\ud800-\udfff]")  # JSON can spell one, but UTF-8 cannot
# JSON allows these in a string, but some programs take them for line ends.
_LINE_ENDS = str.maketrans({"\x85": "\\u0085", "\u2028": "\\u2028", "\u2029": "\\u2029"})
_BETWEEN = re.compile(r"[\s,\[\]]*")
_COMMA = re.compile(r"[\s,]*")
STRING = r'"(?:[^"\\]++|\\.)*+"'
_KEY = re.compile(rf"({STRING})\s*:\s*(?=\S)")
_NAMED_KEYS = 5  # in a message
_GROUP = 10_000  # values that are parsed at a time, since one line may hold them all


class Value(NamedTuple):
    line: int
    text: str
    parsed: Any  # None if the text is not JSON
    fault: str = ""  # why the line's bytes could not be read


def values_of(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[list[Value]]:
    """The values that each block completes."""
    if layout.spans_lines:
        yield from _across_lines(blocks, layout, reading)
        return
    for block in blocks:
        faults = {fault.line: fault.message for fault in block.faults}
        yield [
            Value(number, line.strip(), parsed(line), faults.get(number, ""))
            for number, line in block.numbered()
            if line.strip() or layout.is_dialogue
        ]


def parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


class Scanner:
    """Finds whole values in JSON that comes in parts, and never holds more than one of them.

    With a `path` of keys, they are the items of the array that it leads to in each object.
    """

    def __init__(
        self, path: tuple[str, ...] = (), on_other: Callable[[str, Value], None] | None = None
    ) -> None:
        """`on_other` is shown each member that is not on the path, with its key."""
        self._path, self._on_other = path, on_other
        self._open_arrays = 0  # outside the values and the path
        self._depth = 0  # how many objects of the path are open; the array is one more
        self._decode = json.JSONDecoder().raw_decode
        self.held, self.line = "", 1  # what is not yet whole, and where it starts

    @property
    def is_done(self) -> bool:
        return not (self.held or self._depth or self._open_arrays > 0)

    def values(self, more: str) -> Iterator[Value]:
        text, start = self.held + more, 0
        while True:
            gap = (_COMMA if self._depth else _BETWEEN).match(text, start)
            assert gap is not None
            self._open_arrays += gap[0].count("[") - gap[0].count("]")
            self.line, start = self.line + gap[0].count("\n"), gap.end()
            try:
                end, value = self._step(text, start)
            except (ValueError, IndexError, RecursionError):
                self.held = text[start:]
                return
            if value:
                yield value
            self.line, start = self.line + text.count("\n", start, end), end

    def _step(self, text: str, start: int) -> tuple[int, Value | None]:
        """Go past a bracket of the path, a member that is not on it, or a value."""
        path, depth, first = self._path, self._depth, text[start]
        is_in_object = 0 < depth <= len(path)
        if depth and first == ("}" if is_in_object else "]"):
            self._depth -= 1
            return start + 1, None
        if path and not depth and first == "{":
            self._depth += 1
            return start + 1, None
        if not is_in_object:
            value, end = self._decode(text, start)
            return end, Value(self.line, text[start:end], value)

        if (key := _KEY.match(text, start)) is None:
            raise ValueError("no key")
        opening = "[" if depth == len(path) else "{"
        if json.loads(key[1]) == path[depth - 1] and text[key.end()] == opening:
            self._depth += 1
            return key.end() + 1, None
        value, end = self._decode(text, key.end())
        if self._on_other:
            self._on_other(json.loads(key[1]), Value(self.line, "", value))
        return end, None


def _across_lines(
    blocks: Iterable[Block], layout: Layout, reading: Reading
) -> Iterator[list[Value]]:
    others: dict[str, int] = {}  # the keys of more records, and their lines

    def note(key: str, value: Value) -> None:
        if len(others) < _NAMED_KEYS and _has_records(value.parsed, layout):
            others.setdefault(key, value.line)

    scanner = Scanner(layout.path, note)
    for block in blocks:
        values = scanner.values(block.cleaned().data.decode())
        while group := list(islice(values, _GROUP)):
            yield group
        if len(scanner.held) > limits.LINE_BYTES:
            break
    if not scanner.is_done:
        fault = (
            "value that starts here is not valid or not whole" if scanner.held else "is cut short"
        )
        raise reading.error(f"the JSON {fault}. Fix it.", scanner.line - (not scanner.held))
    if others:
        warn(
            f"only the records under {quote(layout.path[-1])} are read, and not those under "
            f"{listing(list(others))}. Put them in one array, or in files of their own.",
            reading.file,
            min(others.values()),
        )


def _has_records(value: Any, layout: Layout) -> bool:
    """Whether it is, or leads to, an array like the one that is read."""
    if isinstance(value, dict):
        return any(_has_records(each, layout) for each in value.values())
    if not isinstance(value, list):
        return False
    if layout.holds_strings:
        return any(isinstance(item, str) and " " in item for item in value)
    return any(isinstance(item, dict) and layout.word_key in item for item in value)


def on_one_line(source: str) -> str:
    return source if source.isprintable() else source.translate(_LINE_ENDS)


def string(text: str) -> str:
    return on_one_line(json.encoder.encode_basestring(text))


def opening(members: dict[str, Any]) -> str:
    """An object without its closing brace, so that more members can follow."""
    if not members:
        return "{"
    text = json.dumps(members, ensure_ascii=False).translate(_LINE_ENDS)
    return (json.dumps(members) if SURROGATE.search(text) else text)[:-1] + ", "


def id_key(members: dict[str, Any], reading: Reading) -> str | None:
    """The key that names a record, if it has one."""
    return _id_key(tuple(members), reading.options.id_column)


@lru_cache(maxsize=16)  # records seldom differ in their keys
def _id_key(keys: tuple[str, ...], asked: str | int | None) -> str | None:
    number = column_called(keys, "id" if asked is None else str(asked))
    if asked is None:
        number = number or column_named(keys, RECORD_ID)
    return keys[number - 1] if number else None


def name_of(id: object) -> str:
    """A record's id as the name of a document, or nothing if it cannot be one."""
    return str(id).strip() if isinstance(id, str | int | float) else ""
