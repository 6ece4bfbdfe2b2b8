"""Choosing a file's format. The first detector that recognises a sample gives its layout.

Input that is to be tagged is prose until something proves otherwise: the file's suffix, a header,
a format's own syntax, or tags that are well known or the model's. A likeness gets only a hint.
"""

import re
from collections.abc import Iterator
from importlib import import_module
from typing import cast

from tagger.core.columns import ALL
from tagger.core.errors import warn
from tagger.corpus.bytes.source import Block, Source, without_faults
from tagger.corpus.detection.sample import Sample, take_sample
from tagger.corpus.options import UNTAGGED_FORMATS
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import PROSE, column_called, is_word_table
from tagger.corpus.tables.sample import ROWS_TO_HEADER

# Functions of this package, the surest first. Each gives a layout or None, or refuses the file.
# Each has the `--format` that it answers to, and the strings of which a sample must hold one.
# Those keep a short run from importing every module. docs/formats.md describes the formats.
DETECTORS = {
    "syntax.subtitles": ("auto", (">", "WEBVTT")),
    "json_values.layout": ("jsonl", '{"'),
    "conllu.layout": ("conllu", "\t#_"),
    "syntax.negra": ("auto", "#"),
    "syntax.trees": ("auto", "("),
    "markup.layout": ("auto", "<"),
    "lists.layout": ("auto", "[\n|/_"),
    "records.layout": ("auto", "\n"),
    "slash.layout": ("slash", "/_|#\\^"),
    "records.refuse_unnamed": ("auto", "\n"),
    "columns.layout": ("conll", ""),
}


def detect(source: Source, reading: Reading) -> tuple[Layout, Iterator[Block]]:
    """A file's layout, and its blocks from the start."""
    options = reading.options
    typed = source.stream.typed and options.format == "auto" and not reading.expects_tags
    prose = options.format if options.format in UNTAGGED_FORMATS else "text"
    layout, blocks = Layout(prose, separator=options.separator), iter(source)
    if _is_dialogue(source, reading):
        source.only_line_feeds, key = True, str(options.text_column or PROSE)
        layout = Layout("records", word_key=key, is_dialogue=True)
    elif options.format != prose and (options.text_column or not typed):
        lines, blocks = take_sample(source, reading)
        layout = _recognised(Sample(lines, reading)) or layout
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


def _recognised(sample: Sample) -> Layout | None:
    reading = sample.reading
    for module, function in (name.split(".") for name in _detectors_for(sample)):
        if layout := getattr(import_module(f"{__package__}.{module}"), function)(sample):
            return cast(Layout, layout)
    if reading.suffix in (".json", ".jsonl") and ("{" in sample.text or '"' in sample.text):
        message = "found no JSON object or array of texts at the start. Fix the file."
        raise reading.unreadable(message)
    if sample.hint:
        warn(f"read as prose. If it is {sample.hint}.", reading.file)
    return None


def _detectors_for(sample: Sample) -> list[str]:
    options, text = sample.reading.options, "\n".join(sample.lines)
    if options.format != "auto":
        return [name for name, (format, _) in DETECTORS.items() if format == options.format]
    if sample.reading.expects_prose:
        names = ["json_values.layout", "records.layout", "syntax.subtitles", "markup.layout"]
        return [*names, "records.refuse_unnamed"]
    top = (line for line in sample.lines[:ROWS_TO_HEADER] if ", " not in line)
    if any(is_word_table(re.split("[,;\t]", line)) for line in top):
        return ["columns.layout"]  # its cells may hold anything, such as word/TAG or a long name
    return [
        name
        for name, (_, marks) in DETECTORS.items()
        if options.separator or not marks or any(mark in text for mark in marks)
    ]
