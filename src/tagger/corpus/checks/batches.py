"""What must hold of a file's batches, whatever its format."""

from collections.abc import Iterable, Iterator

import numpy as np

from tagger.characters.punctuation import EXCLAMATIONS, FULL_STOPS
from tagger.core import limits
from tagger.core.errors import TaggerError, warn
from tagger.corpus.options import UNTAGGED_FORMATS
from tagger.corpus.reading import ReadBatch, Reading
from tagger.corpus.tables.cells import TableBatch, is_blank

_LONGEST_LIKELY_SENTENCE = 200  # tokens; treebanks have hardly any that are longer
_SEARCHED_COLUMNS = 20  # for tags to suggest in a message


def within_limits(batches: Iterable[ReadBatch], reading: Reading) -> Iterator[ReadBatch]:
    """Pass on batches whose sentences are not too long and have the features asked for."""
    sentences = 0
    unbroken = False
    for batch in batches:
        check_lengths(batch, reading)
        if len(batch.features) < len(reading.feature_columns):
            if len(batch.words):
                raise _no_features(batch, reading)
            continue
        sentences += batch.sentence_count
        unbroken = _lacks_breaks(batch) if batch.sentence_count else unbroken
        yield batch

    if sentences == 1 and unbroken and not reading.totals.skipped:
        warn(
            "found no sentence break, so this is read as one sentence. "
            "Put blank lines between sentences, or pass --sentence-end TAG.",
            reading.file,
        )


def check_lengths(batch: ReadBatch, reading: Reading) -> None:
    if len(batch.words) > limits.SENTENCE_TOKENS:
        too_long = np.diff(batch.offsets) > limits.SENTENCE_TOKENS
        if too_long.any():
            raise reading.long_sentence(batch.line(batch.offsets[too_long.argmax()]))


def _lacks_breaks(batch: ReadBatch) -> bool:
    """Whether a file's only sentence is likely to be several."""
    layout = batch.layout
    if layout.dialect == "slash_rows" and layout.spans_lines and not layout.sentence_element:
        return bool(np.isin(batch.words.strings()[:-1], FULL_STOPS + EXCLAMATIONS).any())
    if layout.format != "conll" or layout.sentence_column:
        return False
    closed = isinstance(batch, TableBatch) and batch.closed
    return len(batch.words) > (_LONGEST_LIKELY_SENTENCE if closed else 1)


def _no_features(batch: ReadBatch, reading: Reading) -> TaggerError:
    numbers = reading.feature_columns
    columns = f"column{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
    width = batch.layout.width
    has = f"only {width} column{'s' * (width > 1)}" if width else "no columns"
    if reading.options.feature_columns:
        return reading.error(f"--feature-columns names {columns}, but this input has {has}.")
    return reading.error(
        f"the model needs features from {columns}, but this input has {has}. "
        "Give it the columns that it was trained on."
    )


def with_tags(batches: Iterable[ReadBatch], reading: Reading) -> Iterator[ReadBatch]:
    """Pass on the batches that hold tokens, as long as the file has tags."""
    tagged = False
    untagged = None
    for batch in batches:
        if len(batch.words):
            if batch.tags is None:
                raise _no_tags(batch, reading)
            tagged = tagged or not is_blank(batch.tags).all()
            untagged = untagged or batch
            yield batch
    if untagged and not tagged:
        raise _blank_column(untagged, reading)


def _no_tags(batch: ReadBatch, reading: Reading) -> TaggerError:
    layout, options = batch.layout, reading.options
    if options.format in UNTAGGED_FORMATS:
        message = f"--format {options.format} has no tags. Use slash, conll, conllu or jsonl."
    elif layout.format == "records":
        message = "found no tags: these records hold prose. Give tagged tokens."
    elif isinstance(options.column, int) and layout.width:
        message = f"there is no column {options.column}, only {layout.width}. Check --column."
    elif layout.width > 1:
        message = f"none of the {layout.width} columns is left for the tags. Check --column."
    else:
        message = (
            "found no tags: this looks like untagged text. Give word/TAG, columns or CoNLL-U; "
            "if it is one of those, pass --format (and --separator)."
        )
    return reading.error(message)


def _blank_column(batch: ReadBatch, reading: Reading) -> TaggerError:
    layout = batch.layout
    if layout.column is None:
        return reading.error("every tag is _, so this is untagged text. Give a tagged corpus.")
    others = []
    if isinstance(batch, TableBatch):
        names = {
            n: str(n)
            for n in range(layout.word_column + 1, min(layout.width, _SEARCHED_COLUMNS) + 1)
        }
        if layout.format == "conllu":
            names = {n: name for n, name in enumerate(layout.names, 1) if name in ("upos", "xpos")}
        others = [name for n, name in names.items() if not is_blank(batch.column(n)).all()]
        feats = batch.columns.get("feats")
        if others[:1] == ["upos"] and feats is not None and not is_blank(feats).all():
            others.append("morph")
    remedy = "Give a tagged corpus."
    if others:
        remedy = f"Pass --column with one that has tags: {', '.join(others)}."
    return reading.error(f"column {layout.column} holds no tags, only _. {remedy}")
