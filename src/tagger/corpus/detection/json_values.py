"""Detecting JSON, and choosing its keys."""

import re
from collections.abc import Iterable
from typing import Any

from tagger.characters.punctuation import FULL_STOPS
from tagger.core.columns import LEMMA, UPOS, XPOS
from tagger.core.errors import TaggerError
from tagger.corpus.detection.sample import Sample, are_sentences, is_json_object
from tagger.corpus.formats.json_values import STRING, parsed
from tagger.corpus.formats.listed import is_list
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables import names
from tagger.corpus.tables.names import PROSE, column_called, column_named, listing
from tagger.corpus.tagsets import conllu_column_for

_JUDGED_LINES = 100  # parsing is slow, and objects seldom differ in their keys
_DEPTH = 20  # no records lie deeper, and Python cannot compare very deep values
_OBJECT = rf"\{{\s*{STRING}\s*:"
_TOKEN = re.compile(rf'(?:({STRING})\s*:\s*)?({STRING}|".*|[][{{}}]|[-+.\w]+)')
_STRINGS = Layout("records", "json_records", word_key=PROSE, spans_lines=True, holds_strings=True)


def layout(sample: Sample) -> Layout | None:
    lines, reading = sample.filled, sample.reading
    if not reading.needs_tags and _holds_texts(sample):
        return _STRINGS
    one_a_line = sum(bool(re.match(_OBJECT, line)) and line[-1] == "}" for line in lines)
    are_lines = 2 * one_a_line >= len(lines) > 0 or (one_a_line and reading.suffix == ".jsonl")
    opening = re.match(rf"(\[?)\s*{_OBJECT}", sample.text)
    if not (opening or are_lines or reading.options.format == "jsonl"):
        return None
    spans_lines = opening is not None and bool(
        opening[1] or not (are_lines or len(lines) == 1 or is_json_object(lines[0]))
    )
    whole = [] if spans_lines else list(filter(None, map(parsed, lines[:_JUDGED_LINES])))
    return _choose(_Objects(whole or _leniently(sample.text), reading), spans_lines, reading)


def _holds_texts(sample: Sample) -> bool:
    """Whether it is an array of strings that are texts, or JSON lines with a string on each."""
    reading, text = sample.reading, sample.text
    if not re.match(r'\[\s*(null\s*,\s*)*"', text):
        return reading.suffix == ".jsonl" and text[:1] == '"'
    is_json = reading.suffix == ".json"
    if not (is_json or is_list(text) or is_list(text.rstrip("\\nul") + '"')):  # it may be cut
        return False
    items = _leniently(text)
    # A sentence's tokens have one line, and often a stop among them.
    if reading.expects_prose or not sample.filled[0].endswith("]") or _are_texts(items, reading):
        return True
    return is_json and len(sample.filled) == 1 and not any(item in FULL_STOPS for item in items)


def _are_texts(items: list[Any], reading: Reading) -> bool:
    """Rather than the tokens of a sentence."""
    strings = [item.strip() for item in items if isinstance(item, str)]
    return are_sentences(strings, or_phrases=not reading.model.spaced_words)


def _leniently(text: str) -> list[Any]:
    """The outermost values that are not arrays, in JSON that may stop in the middle of one."""
    opened: list[Any] = [[]]
    for key, token in _TOKEN.findall(text):
        if token in "]}" or (token == "[" and len(opened) == 1):
            del opened[max(len(opened) - 1, 1) :]
            continue
        value = [] if token == "[" else {} if token == "{" else parsed(token)
        if isinstance(opened[-1], list):
            opened[-1].append(value)
        elif key:
            opened[-1][parsed(key) or ""] = value or ("" if token[0] == '"' else value)
        if token in "[{":
            opened.append(value if len(opened) < _DEPTH else [])
    return list(opened[0])


def _choose(outer: "_Objects", spans_lines: bool, reading: Reading) -> Layout:
    """The records are the outermost objects, or else the items of an array under their keys."""
    if found := outer.layout():
        return found._replace(spans_lines=spans_lines)
    if not outer.keys:  # the reader says what is wrong with each line
        return Layout("jsonl", spans_lines=spans_lines)
    asked, are_several = reading.options.text_column, len(outer.objects) > 1
    # Where several objects have prose of their own, an array in each is only a part of them.
    if are_several and not asked and any(are_sentences(outer.under(k)) for k in outer.strings):
        raise outer.refusal()
    inner = []
    for path, items in outer.arrays().items():
        is_named = path[-1] == asked if asked else _are_texts(items, reading)
        if is_named and not reading.needs_tags and any(isinstance(each, str) for each in items):
            return _STRINGS._replace(path=path)
        inner.append(_Objects(items, reading))
        if found := inner[-1].layout():
            return found._replace(spans_lines=True, path=path)
    # The error lists the keys that are likeliest to help.
    likeliest = next((each for each in inner if each.keys and not are_several), outer)
    if text := likeliest.asked(asked, "--text-column"):  # it is null in all of the sample
        return Layout("records", "json_records", word_key=text, spans_lines=spans_lines)
    raise likeliest.refusal()


class _Objects:
    """Those among some values, with their keys, and which of these hold lists and strings."""

    def __init__(self, values: list[Any], reading: Reading) -> None:
        self._reading, word = reading, reading.options.word_column
        self._word_name = word if isinstance(word, str) else None
        self.objects = [value for value in values if isinstance(value, dict)]
        members = [member for each in self.objects for member in each.items()]
        self.keys = list(dict.fromkeys(key for key, _ in members))
        self.lists = list(dict.fromkeys(key for key, value in members if _is_flat_list(value)))
        self.strings = list(dict.fromkeys(key for key, value in members if isinstance(value, str)))

    def under(self, key: str | None) -> list[str]:
        """The strings that a key holds, alone or in lists."""
        values = (each.get(key) for each in self.objects)
        items = (item for value in values for item in (value if type(value) is list else [value]))
        return [str(item) for item in items if item and not isinstance(item, list | dict)]

    def arrays(self) -> dict[tuple[str, ...], list[Any]]:
        """Their items, by the keys that lead to them. The outermost come first."""
        found: dict[tuple[str, ...], list[Any]] = {}
        queue: list[tuple[tuple[str, ...], Any]] = [((), each) for each in self.objects]
        for path, value in queue:
            if isinstance(value, dict):
                queue += [((*path, key), member) for key, member in value.items()]
            elif isinstance(value, list):
                found.setdefault(path, []).extend(value)
        return found

    def layout(self) -> Layout | None:
        """None unless a key holds prose or tokens, by the options or by its name."""
        options = self._reading.options
        word = None if options.text_column else self._word_key()
        text = _first_of([options.text_column or PROSE], self.strings)
        if not word and (not text or (self._word_name and not options.text_column)):
            return None
        self.asked(options.id_column, "--id-column")
        if not word:
            return Layout("records", "json_records", word_key=text or PROSE)
        tag = self._tag_key([key for key in self.lists if key != word])
        column = conllu_column_for(self.under(tag))
        others = self._column_keys(word, tag, column)
        return Layout("jsonl", word_key=word, key=tag, own_column=column, column_keys=others)

    def _word_key(self) -> str | None:
        options = self._reading.options
        if self._word_name:
            return _first_of([self._word_name], self.keys)
        if (key := _known(names.WORD_KEYS, self.lists)) is None:
            return _first_of(["tokens"], self.keys) if options.format == "jsonl" else None
        is_named = key.lower() in ("tokens", "words") or len(self.lists) > 1
        return key if is_named or not _are_texts(self.under(key), self._reading) else None

    def asked(self, name: str | int | None, flag: str) -> str | None:
        """The key that an option names. It is an error if there is none."""
        number = self._reading.number_of(name and str(name), self.keys, flag, "key")
        return None if number is None else self.keys[number - 1]

    def _tag_key(self, lists: list[str]) -> str | None:
        reading, options = self._reading, self._reading.options
        # Where `tags` only repeats one of several columns, the model's column is as good.
        is_copy = "tags" in lists and self.under("tags") in map(self.under, (UPOS, XPOS))
        usual = reading.model.column if is_copy else None
        wanted = (options.column, usual, reading.model.key, "tags", *reading.preferred_names)
        tag = self.asked(options.key, "--column") or _first_of(wanted, lists)
        tag = tag or _known(names.TAG_KEYS, lists) or _first_of(["tags"], self.keys)
        if tag is None and lists and reading.needs_tags:
            remedy = f"It has {listing(self.keys)}: pass --column {lists[-1]}"
            raise reading.error(f"no key is known to hold tags. {remedy}.")
        return tag

    def _column_keys(self, word: str, tag: str | None, column: str) -> tuple[tuple[str, str], ...]:
        """The keys of UPOS, XPOS, FEATS and lemmas. The chosen tags, which suit `column`, win."""
        parallel = [k for k in self.lists if any(_is_parallel(it, k, word) for it in self.objects)]
        found = {name: _known((key, name), parallel) for name, key in names.COLUMN_KEYS.items()}
        if isinstance(asked := self._reading.options.lemma_column, str):
            found[LEMMA] = self.asked(asked, "--lemma-column")
        if tag == "tags" and column in (UPOS, XPOS) and (found[UPOS] or found[XPOS]):
            found[column] = tag
        elif tag is None or tag not in (found[UPOS], found[XPOS]):
            found = {LEMMA: found[LEMMA]}
        return tuple((name, key) for name, key in found.items() if key)

    def refusal(self) -> TaggerError:
        self.asked(self._word_name, "--word-column")
        remedies = [f"pass --word-column {key} for its tokens" for key in self.lists[:1]]
        if self.strings and not self._reading.needs_tags:
            longest = max(self.strings, key=lambda key: sum(map(len, self.under(key))))
            remedies.append(f"pass --text-column {longest} for its prose")
        remedy = ", or ".join(remedies) or 'write an object a line, with a list of "tokens"'
        return self._reading.unreadable(
            'this is JSON with no list of "tokens" and no "text". '
            f"Its keys are {listing(self.keys)}: {remedy}."
        )


def _first_of(wanted: Iterable[str | int | None], keys: list[str]) -> str | None:
    numbers = (column_called(keys, str(name)) for name in wanted if name)
    return next((keys[number - 1] for number in numbers if number), None)


def _known(usual: tuple[str, ...], keys: list[str]) -> str | None:
    """Spelling is free, as in a header: pos_tags is posTags."""
    number = column_named(keys, usual)
    return keys[number - 1] if number else None


def _is_parallel(members: dict[str, Any], key: str, word: str) -> bool:
    """Whether a key has a string for each token."""
    items, words = members.get(key), members.get(word)
    if not (isinstance(items, list) and isinstance(words, list)):
        return False
    return len(items) == len(words) and any(isinstance(item, str) for item in items)


def _is_flat_list(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)
