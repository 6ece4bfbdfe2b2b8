"""Detecting JSON, and choosing its keys."""

import re
from collections.abc import Iterable
from typing import Any

from tagger.core.errors import TaggerError
from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import (
    PROSE,
    TAG_KEYS,
    WORD_KEYS,
    column_called,
    column_named,
    listing,
)
from tagger.corpus.tagsets import conllu_column_for

_JUDGED_LINES = 100  # parsing is slow, and objects seldom differ in their keys
_OBJECT = r'\s*\{\s*"(?:[^"\\]|\\.)*"\s*:'


def fit(lines: list[str], reading: Reading) -> Fit | None:
    filled = [line for line in lines if line.strip()]
    one_a_line = sum(bool(re.match(_OBJECT, line)) and line.rstrip()[-1] == "}" for line in filled)
    opening = re.match(rf"\s*(\[?){_OBJECT}", "\n".join(filled[:4]))
    if not (opening or 2 * one_a_line >= len(filled) > 0 or reading.options.format == "jsonl"):
        return None
    spans_lines = opening is not None and bool(opening[1] or not re.match(_OBJECT, filled[0]))
    return Fit(Grade.CERTAIN, lambda: _layout(_objects(filled, spans_lines), spans_lines, reading))


def _objects(lines: list[str], spans_lines: bool) -> list[dict[str, Any]]:
    from tagger.corpus.formats.json_values import leading_values, parsed

    values = map(parsed, lines[:_JUDGED_LINES])
    found = [v.parsed for v in leading_values("\n".join(lines), 1)[0]] if spans_lines else values
    if objects := [value for value in found if isinstance(value, dict)]:
        return objects
    # The sample has cut the first object short. Its keys, and the types of their values, will do.
    keys = re.findall(r'[{,]\s*"([^"\\]*)"\s*:\s*(\[\s*[\[{]|.)', "\n".join(lines))
    kinds: dict[str, Any] = {'"': "", "[": []}
    return [{key: kinds.get(start) for key, start in reversed(keys)}]


class _Keys:
    """The keys of the sample's objects, and which of them hold lists and strings."""

    def __init__(self, objects: list[dict[str, Any]], reading: Reading) -> None:
        self._objects, self._reading = objects, reading
        self.all = list(dict.fromkeys(key for each in objects for key in each))
        self.lists = [k for k in self.all if any(_is_flat_list(each.get(k)) for each in objects)]
        self.strings = [k for k in self.all if any(type(each.get(k)) is str for each in objects)]

    def asked(self, name: str | int | None, flag: str) -> str | None:
        """The key that an option names. It is an error if there is none."""
        number = self._reading.number_of(None if name is None else str(name), self.all, flag, "key")
        return None if number is None else self.all[number - 1]

    def of_tags(self, word: str | None) -> str | None:
        reading, options = self._reading, self._reading.options
        others = [key for key in self.lists if key != word]
        names = (options.column, reading.model.key, "tags", *reading.preferred_names)
        tag = self.asked(options.key, "--column")
        tag = tag or _first_of([name for name in names if isinstance(name, str)], others)
        tag = tag or _known(TAG_KEYS, others) or _first_of(["tags"], self.all)
        if tag is None and others and reading.needs_tags:
            raise reading.error(
                f"no key is known to hold tags. It has {listing(self.all)}: "
                f"pass --column {others[-1]}."
            )
        return tag

    def refusal(self) -> TaggerError:
        remedies = [f"pass --word-column {key} for its tokens" for key in self.lists[:1]]
        if self.strings and not self._reading.needs_tags:
            longest = max(self.strings, key=self._length_of)
            remedies.append(f"pass --text-column {longest} for its prose")
        remedy = ", or ".join(remedies) or 'write an object a line, with a list of "tokens"'
        return self._reading.unreadable(
            'this is JSON with no list of "tokens" and no "text". '
            f"Its keys are {listing(self.all)}: {remedy}."
        )

    def _length_of(self, key: str) -> int:
        return sum(len(str(each.get(key))) for each in self._objects)


def _first_of(names: Iterable[str], keys: list[str]) -> str | None:
    numbers = (column_called(keys, name) for name in names)
    return next((keys[number - 1] for number in numbers if number), None)


def _known(names: tuple[str, ...], keys: list[str]) -> str | None:
    """Spelling is free, as in a header: pos_tags is posTags."""
    number = column_named(keys, names)
    return keys[number - 1] if number else None


def _layout(objects: list[dict[str, Any]], spans_lines: bool, reading: Reading) -> Layout:
    options, keys = reading.options, _Keys(objects, reading)
    text = keys.asked(options.text_column, "--text-column")
    keys.asked(options.id_column, "--id-column")
    named = options.word_column if isinstance(options.word_column, str) else None
    word = keys.asked(named, "--word-column") or _known(WORD_KEYS, keys.lists)
    if text := text or (None if word else _first_of([PROSE], keys.strings)):
        return Layout("records", "json_records", word_key=text, spans_lines=spans_lines)
    if word is None and keys.all and not (options.format == "jsonl" and "tokens" in keys.all):
        raise keys.refusal()

    tag = keys.of_tags(word)
    tags = (each.get(tag or "") for each in objects)
    seen = {str(item) for items in tags if _is_flat_list(items) for item in items or () if item}
    return Layout(
        "jsonl",
        word_key=word or "tokens",
        key=tag,
        spans_lines=spans_lines,
        own_column=conllu_column_for(seen),
    )


def _is_flat_list(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)
