"""JSON Lines: one object a sentence."""

import json
import math
from collections.abc import Sequence

import numpy as np

from tagger.arrays import Positions
from tagger.batch import Batch, Path
from tagger.corpus.formats.text import TextBatch, continuation_bytes
from tagger.corpus.reading import Labels
from tagger.strings import Spans
from tagger.strings.rows import choose, integers, join, mapped, merge, probabilities

# JSON allows these in a string, but some programs take them for line ends.
_LINE_ENDS = {"\x85": "\\u0085", "\u2028": "\\u2028", "\u2029": "\\u2029"}


def write(batch: Batch, labels: Labels | None, nbest: list[list[Path]] | None = None) -> bytes:
    fields = {"tokens": mapped(batch.words, _string)}
    if labels:
        fields["tags"] = choose([_string(tag) for tag in labels.tagset], labels.ids)
    if batch.running_text:
        starts, ends = _character_offsets(batch)
        fields["offsets"] = join(b"[", integers(starts), b", ", integers(ends), b"]")
    if labels and labels.confidence is not None:
        fields["confidence"] = probabilities(labels.confidence, 8)

    parts: list[Spans | bytes] = []
    for name, items in fields.items():
        opening = f'{"], " if parts else "{"}"{name}": ['
        parts += opening.encode(), merge(join(items, b", "), batch.offsets, trim=2)
    if labels and nbest is not None:
        lists = Spans.of([_alternatives(paths, labels.tagset) for paths in nbest])
        parts += b'], "nbest": [', lists
    return join(*parts, b"]}\n").data


def _string(text: str) -> str:
    quoted = json.encoder.encode_basestring(text)
    return quoted if text.isprintable() else quoted.translate(str.maketrans(_LINE_ENDS))


def _character_offsets(batch: Batch) -> tuple[Positions, Positions]:
    words = batch.words
    first = batch.first_character if isinstance(batch, TextBatch) else 0
    extra = continuation_bytes(words.data)
    return (
        first + words.starts - np.searchsorted(extra, words.starts),
        first + words.ends - np.searchsorted(extra, words.ends),
    )


def _alternatives(paths: list[Path], tagset: Sequence[str]) -> str:
    objects = []
    for path in paths:
        tags = ", ".join(_string(tagset[tag]) for tag in path.tags.tolist())
        logprob = repr(float(path.logprob)) if math.isfinite(path.logprob) else "null"
        objects.append(f'{{"tags": [{tags}], "logprob": {logprob}}}')
    return ", ".join(objects)
