"""Choosing a file's format. Each format says how well a sample fits it, and the best fit wins.

Input that is to be tagged is prose until something proves otherwise: the file's suffix, a header,
a format's own syntax, or tags that are well known or the model's. A likeness gets only a hint.
"""

import re
from collections.abc import Iterator
from importlib import import_module

from tagger.core.columns import ALL
from tagger.core.errors import warn
from tagger.corpus.bytes.source import Block, Source, without_faults
from tagger.corpus.detection.sample import Fit, Grade, take_sample
from tagger.corpus.options import UNTAGGED_FORMATS
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import PROSE, column_called, is_word_table
from tagger.corpus.tables.sample import ROWS_TO_HEADER

# The modules of this package that have a function `fit`. Of two equal fits, the earlier wins.
# Each has the `--format` that it answers to, and the characters of which a sample must hold one.
# Those keep a short run from importing every module. docs/formats.md describes the formats.
JUDGES = {
    "subtitles": ("auto", ">W"),
    "json_values": ("jsonl", '{"'),
    "conllu": ("conllu", "\t#_"),
    "negra": ("auto", "#"),
    "trees": ("auto", "("),
    "markup": ("auto", "<"),
    "lists": ("auto", "[\n|/_"),
    "records": ("auto", "\n"),
    "slash": ("slash", "/_|#\\^"),
    "columns": ("conll", ""),
}


def detect(source: Source, reading: Reading) -> tuple[Layout, Iterator[Block]]:
    """A file's layout, and its blocks from the start."""
    options = reading.options
    typed = source.stream.typed and options.format == "auto" and not reading.expects_tags
    if _is_dialogue(source, reading):
        source.only_line_feeds, key = True, str(options.text_column or PROSE)
        layout, blocks = Layout("records", word_key=key, is_dialogue=True), iter(source)
    elif options.format in UNTAGGED_FORMATS or (typed and not options.text_column):
        layout, blocks = _untagged(reading), iter(source)
    else:
        lines, blocks = take_sample(source, reading)
        layout = _best_fit(lines, reading)
    is_json = layout.is_dialogue or layout.format == "jsonl" or layout.dialect == "json_records"
    if options.keep_going and is_json:
        layout = layout._replace(dialect="requests")
    if options.keep_going and (layout.spans_lines or not is_json):
        blocks = without_faults(blocks)
    reading.check_names(layout)
    asked = options.column if isinstance(options.column, str) else None
    asked = None if asked == ALL else asked
    if asked is None and isinstance(reading.model.column, str) and not reading.expects_tags:
        asked = reading.model.column
    return layout._replace(asked_column=asked), blocks


def _is_dialogue(source: Source, reading: Reading) -> bool:
    """With `keep_going`, a pipe holds JSON requests. It is not sampled: the first may be bad.

    Only a header with the column of prose shows that it holds a table instead.
    """
    options = reading.options
    if not (options.keep_going and source.stream.prompt and options.format in ("auto", "jsonl")):
        return False
    first = source.stream.head.decode("utf-8-sig", "ignore").strip()
    names = [name.strip('" ') for name in re.split("[,;\t]", first)]
    is_header = len(names) > 1 and column_called(names, str(options.text_column or PROSE))
    return options.format == "jsonl" or first.startswith(("{", "[")) or not is_header


def _best_fit(lines: list[str], reading: Reading) -> Layout:
    known = reading.options.format
    text = "" if reading.options.separator else "\n".join(lines)
    judges = [
        name
        for name, (format, marks) in JUDGES.items()
        if known == format != "auto"
        or (known == "auto" and (not (text and marks) or any(mark in text for mark in marks)))
    ]
    if known == "auto" and reading.expects_prose:
        judges = ["json_values", "records"]
        judges += [] if reading.options.text_column else ["subtitles", "markup"]
    elif known in ("auto", "conll") and any(map(_is_own_header, lines[:ROWS_TO_HEADER])):
        judges = ["columns"]  # its cells may hold anything, such as word/TAG or a long name
    best = prose = Fit(Grade.NONE, lambda: _untagged(reading))
    hint = ""
    for name in judges:
        found = import_module(f"tagger.corpus.detection.{name}").fit(lines, reading) or prose
        if found.hint and reading.needs_proof:
            hint = hint or found.hint
        elif found.grade > best.grade:
            best = found
        if best.grade == Grade.CERTAIN:
            break
    if hint and best is prose:
        warn(f"read as prose. If it is {hint}.", reading.file)
    return best.layout()


def _is_own_header(line: str) -> bool:
    return ", " not in line and is_word_table(re.split("[,;\t]", line))


def _untagged(reading: Reading) -> Layout:
    format = reading.options.format if reading.options.format in UNTAGGED_FORMATS else "text"
    return Layout(format, separator=reading.options.separator)
