"""Detecting JSON, and choosing its keys."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from tagger.characters.punctuation import FULL_STOPS
from tagger.core.columns import LEMMA, UPOS, XPOS
from tagger.core.errors import TaggerError
from tagger.corpus.detection.sample import Fit, Grade, is_cut, is_json_object
from tagger.corpus.detection.sheets import are_sentences
from tagger.corpus.formats.json_values import STRING, Scanner, parsed
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import (
    COLUMN_KEYS,
    PROSE,
    TAG_KEYS,
    WORD_KEYS,
    column_called,
    column_named,
    listing,
)
from tagger.corpus.tagsets import conllu_column_for

_JUDGED_LINES = 100  # parsing is slow, and objects seldom differ in their keys
_JUDGED_ARRAYS = 10  # in an object; each is a scan of the sample
_NO_RECORDS = "found no JSON object or array of texts at the start. Fix the file."
_OBJECT = rf"\s*\{{\s*{STRING}\s*:"
_TOKEN = re.compile(rf"({STRING})(\s*:\s*(?=(\[\s*\S|\S)))?|[\[\]{{}}]")

KeyPath = tuple[str, ...]


def fit(lines: list[str], reading: Reading) -> Fit | None:
    filled = [line for line in lines if line.strip()]
    if _holds_texts(filled, is_cut(lines), reading):
        return Fit(Grade.CERTAIN, lambda: _of_strings(()))
    one_a_line = sum(bool(re.match(_OBJECT, line)) and line.rstrip()[-1] == "}" for line in filled)
    are_lines = 2 * one_a_line >= len(filled) > 0 or (one_a_line and reading.suffix == ".jsonl")
    opening = re.match(rf"\s*(\[?){_OBJECT}", "\n".join(filled[:4]))
    if not (opening or are_lines or reading.options.format == "jsonl"):
        is_named = filled and reading.suffix in (".json", ".jsonl")
        return Fit.refusal(Grade.POSSIBLE, reading, _NO_RECORDS) if is_named else None
    begins_whole = bool(filled) and (is_json_object(filled[0].strip()) or len(filled) == 1)
    spans_lines = opening is not None and bool(opening[1] or not (are_lines or begins_whole))
    return Fit(Grade.CERTAIN, lambda: _choose(_Sample(filled, spans_lines), reading))


def _holds_texts(lines: list[str], is_cut: bool, reading: Reading) -> bool:
    """Whether it is an array of strings that are texts, or JSON lines with a string on each."""
    text = "\n".join(lines)
    is_array = re.match(r'\s*\[\s*(null\s*,\s*)*"', text)
    if reading.needs_tags or not (is_array or (reading.suffix == ".jsonl" and text[:1] == '"')):
        return False
    scanner = Scanner()
    items = [value.parsed for value in scanner.values(text)]
    if reading.suffix != ".json" and not (
        is_cut or (scanner.is_done and text.rstrip()[-1] in ']"')
    ):
        return False
    is_one_array = len(lines) == 1 or not lines[0].rstrip().endswith("]")
    if reading.expects_prose or not is_array or (is_one_array and len(lines) > 1) or not items:
        return True
    has_stop = any(item in FULL_STOPS for item in items)  # as a token
    return _are_texts(items, reading) or (
        reading.suffix == ".json" and is_one_array and not has_stop
    )


def _are_texts(items: list[Any], reading: Reading) -> bool:
    """Rather than the tokens of a sentence."""
    strings = [item.strip() for item in items if isinstance(item, str)]
    are_phrases = 3 * sum(" " in each for each in strings) > len(strings)
    return are_sentences(strings) or (are_phrases and not reading.model.spaced_words)


def _of_strings(path: KeyPath) -> Layout:
    return Layout(
        "records", "json_records", word_key=PROSE, spans_lines=True, path=path, holds_strings=True
    )


class _Sample:
    """The start of some JSON, which may stop in the middle of a value."""

    def __init__(self, lines: list[str], spans_lines: bool) -> None:
        self._lines, self._text, self.spans_lines = lines, "\n".join(lines), spans_lines

    def values(self, path: KeyPath) -> list[Any]:
        if path or self.spans_lines:
            return [value.parsed for value in Scanner(path).values(self._text)]
        return list(map(parsed, self._lines[:_JUDGED_LINES]))

    def objects(self, path: KeyPath) -> list[dict[str, Any]]:
        if objects := [value for value in self.values(path) if isinstance(value, dict)]:
            return objects
        # The first object is cut short. Its keys, and the types of their values, will do.
        kinds: dict[str, Any] = {'"': "", '["': [], "[]": []}
        members = ((keys[-1], start) for keys, start in self._members() if keys[:-1] == path)
        return [
            {key: kinds.get(start, [] if start[1:].isdigit() else None) for key, start in members}
        ]

    def arrays(self) -> list[KeyPath]:
        """The paths of those that start with an object or a string, the outermost first."""
        paths = dict.fromkeys(keys for keys, start in self._members() if start in ("[{", '["'))
        return sorted(paths, key=len)[:_JUDGED_ARRAYS]

    def _members(self) -> Iterator[tuple[KeyPath, str]]:
        """The path of each key, and the first character of its value, or two for an array."""
        keys: list[str] = []
        for token in _TOKEN.finditer(self._text):
            if token[0] == "{":
                keys.append("")
            elif token[0] == "}":
                del keys[-1:]
            elif token[2] and keys:
                keys[-1] = parsed(token[1]) or ""
                if len(keys) <= _JUDGED_ARRAYS:
                    yield tuple(keys), "".join(token[3].split())


def _choose(sample: _Sample, reading: Reading) -> Layout:
    """The records are the outermost objects, or else the items of an array under their keys."""
    outer = _Keys(objects := sample.objects(()), reading)
    # Where several objects have prose of their own, an array in each is only a part of them.
    has_prose = len(objects) > 1 and any(
        are_sentences([str(each.get(key)) for each in objects]) for key in outer.strings
    )
    if outer.has_words() or (has_prose and not reading.options.text_column):
        return _layout(objects, sample.spans_lines, reading)

    paths, asked = sample.arrays(), reading.options.text_column
    for path in paths:
        items = sample.values(path)
        is_named = path[-1] == asked if asked else _are_texts(items, reading)
        if is_named and not reading.needs_tags and any(isinstance(each, str) for each in items):
            return _of_strings(path)
        if _Keys(inner := sample.objects(path), reading).has_words():
            return _layout(inner, True, reading)._replace(path=path)
    # Nothing can be read. The error lists the keys that are likeliest to help.
    inner = next((found for path in paths if any(found := sample.objects(path))), objects)
    return _layout(inner if len(objects) == 1 else objects, sample.spans_lines, reading)


class _Keys:
    """The keys of the sample's objects, and which of them hold lists and strings."""

    def __init__(self, objects: list[dict[str, Any]], reading: Reading) -> None:
        self._objects, self._reading = objects, reading
        self.all = list(dict.fromkeys(key for each in objects for key in each))
        self.lists = [k for k in self.all if any(_is_flat_list(each.get(k)) for each in objects)]
        self.strings = [k for k in self.all if any(type(each.get(k)) is str for each in objects)]

    def has_words(self) -> bool:
        """Whether a key holds prose or tokens, by the options or by its name."""
        reading, options = self._reading, self._reading.options
        if options.text_column:
            return bool(_first_of([str(options.text_column)], self.strings))
        if isinstance(options.word_column, str):
            return bool(_first_of([options.word_column], self.all))
        if (key := _known(WORD_KEYS, self.lists)) is None:
            return bool(_first_of([PROSE], self.strings))
        lists = (each[key] for each in self._objects if _is_flat_list(each.get(key)))
        is_named = key.lower() in ("tokens", "words") or len(self.lists) > 1
        return is_named or not _are_texts([item for items in lists for item in items], reading)

    def asked(self, name: str | int | None, flag: str) -> str | None:
        """The key that an option names. It is an error if there is none."""
        number = self._reading.number_of(None if name is None else str(name), self.all, flag, "key")
        return None if number is None else self.all[number - 1]

    def of_tags(self, word: str | None) -> str | None:
        reading, options = self._reading, self._reading.options
        others = [key for key in self.lists if key != word]
        # Where `tags` only repeats one of several columns, the model's column is as good.
        is_copy = any(self._agree("tags", name) for name in (UPOS, XPOS))
        usual = reading.model.column if is_copy else None
        names = (options.column, usual, reading.model.key, "tags", *reading.preferred_names)
        tag = self.asked(options.key, "--column")
        tag = tag or _first_of([name for name in names if isinstance(name, str)], others)
        tag = tag or _known(TAG_KEYS, others) or _first_of(["tags"], self.all)
        if tag is None and others and reading.needs_tags:
            raise reading.error(
                f"no key is known to hold tags. It has {listing(self.all)}: "
                f"pass --column {others[-1]}."
            )
        return tag

    def _agree(self, one: str, other: str) -> bool:
        return one in self.lists and all(it.get(one) == it.get(other) for it in self._objects)

    def of_columns(self, word: str | None, tag: str | None, column: str) -> dict[str, str]:
        """The keys of UPOS, XPOS, FEATS and lemmas. The chosen tags, which suit `column`, win."""
        parallel = [k for k in self.lists if any(_is_parallel(it, k, word) for it in self._objects)]
        found = {name: _known((key, name), parallel) for name, key in COLUMN_KEYS.items()}
        if isinstance(asked := self._reading.options.lemma_column, str):
            found[LEMMA] = self.asked(asked, "--lemma-column")
        if tag == "tags" and column in (UPOS, XPOS) and (found[UPOS] or found[XPOS]):
            found[column] = tag
        elif tag is None or tag not in (found[UPOS], found[XPOS]):
            found = {LEMMA: found[LEMMA]}
        return {name: key for name, key in found.items() if key}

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
    column = conllu_column_for(seen)
    return Layout(
        "jsonl",
        word_key=word or "tokens",
        key=tag,
        spans_lines=spans_lines,
        own_column=column,
        column_keys=tuple(keys.of_columns(word, tag, column).items()),
    )


def _is_parallel(members: dict[str, Any], key: str, word: str | None) -> bool:
    """Whether a key has a string for each token."""
    items, words = members.get(key), members.get(word or "")
    if not (isinstance(items, list) and isinstance(words, list)):
        return False
    return len(items) == len(words) and any(isinstance(item, str) for item in items)


def _is_flat_list(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)
