"""Detecting JSON, and choosing its keys."""

import re
from collections.abc import Iterable
from typing import Any

from tagger.core.errors import quote
from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.reading import Layout, Reading, column_called
from tagger.corpus.tagsets import conllu_column_for

# Each is in order of preference.
WORD_KEYS = ("tokens", "words", "token", "word", "forms", "form", "sentence", "text")
TAG_KEYS = (
    *("pos_tags", "upos", "pos", "upos_tags", "postags", "pos_tag", "xpos", "xpos_tags", "tag"),
    *("labels", "label", "ner_tags", "chunk_tags"),
)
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

    values = map(parsed, lines[:100])
    found = [v.parsed for v in leading_values("\n".join(lines), 1)[0]] if spans_lines else values
    if objects := [value for value in found if isinstance(value, dict)]:
        return objects
    # The sample has cut the first object short. Its keys, and the types of their values, will do.
    keys = re.findall(r'[{,]\s*"([^"\\]*)"\s*:\s*(\[\s*[\[{]|.)', "\n".join(lines))
    kinds: dict[str, Any] = {'"': "", "[": []}
    return [{key: kinds.get(start) for key, start in reversed(keys)}]


def _layout(objects: list[dict[str, Any]], spans_lines: bool, reading: Reading) -> Layout:
    options = reading.options
    keys = list(dict.fromkeys(key for each in objects for key in each))
    lists = [key for key in keys if any(_is_flat_list(each.get(key)) for each in objects)]
    strings = [key for key in keys if any(isinstance(each.get(key), str) for each in objects)]

    def asked(name: str | int | None, flag: str) -> str | None:
        number = reading.number_of(None if name is None else str(name), keys, flag, "key")
        return None if number is None else keys[number - 1]

    def first_of(names: Iterable[str], among: list[str]) -> str | None:
        numbers = (column_called(among, name) for name in names)
        return next((among[number - 1] for number in numbers if number), None)

    text = asked(options.text_column, "--text-column")
    word = (
        asked(options.word_column, "--word-column")
        if isinstance(options.word_column, str)
        else None
    )
    word = word or first_of(WORD_KEYS, lists)
    if text := text or (None if word else first_of(["text"], strings)):
        return Layout("records", "json_records", word_key=text, spans_lines=spans_lines)
    if word is None and keys and "tokens" not in keys[: len(keys) * (options.format == "jsonl")]:
        raise _other_json(objects, keys, lists, strings, reading)

    others = [key for key in lists if key != word]
    own = reading.model.key
    tag = asked(options.key, "--column") or first_of([own] if own else [], others)
    if isinstance(options.column, str) and not options.key:
        tag = first_of([options.column], others) or tag
    tag = tag or first_of(["tags", *reading.preferred_names, *TAG_KEYS], others)
    tag = tag or first_of(["tags"], keys)
    if tag is None and others and reading.needs_tags:
        listing = ", ".join(map(quote, keys[:20]))
        raise reading.error(
            f"no key is known to hold tags. It has {listing}: pass --column {others[-1]}."
        )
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


def _other_json(
    objects: list[dict[str, Any]],
    keys: list[str],
    lists: list[str],
    strings: list[str],
    reading: Reading,
) -> Exception:
    remedies = [f"pass --word-column {key} for its tokens" for key in lists[:1]]
    if strings and not reading.needs_tags:
        longest = max(strings, key=lambda key: sum(len(str(each.get(key))) for each in objects))
        remedies.append(f"pass --text-column {longest} for its prose")
    remedy = ", or ".join(remedies) or 'write an object a line, with a list of "tokens"'
    return reading.unreadable(
        f'this is JSON with no list of "tokens" and no "text". Its keys are '
        f"{', '.join(map(quote, keys[:20]))}: {remedy}."
    )
