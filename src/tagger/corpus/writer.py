"""Turning a batch and its tags into the bytes of any output format."""

import re
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from tagger.core.batch import Batch, Tagging
from tagger.core.errors import OptionError, TaggerError
from tagger.core.strings import distinct
from tagger.corpus.options import OUTPUT_FORMATS
from tagger.corpus.reading import Labels, ReadBatch
from tagger.corpus.tables.cells import TableBatch
from tagger.corpus.tagsets import conllu_column_for

if TYPE_CHECKING:
    from tagger.corpus.tagmap import TagMap


def render(batch: Batch, tagging: Tagging, to: str | None = None) -> bytes:
    """A batch with a model's tags. The format follows the input's, unless `to` names another."""
    to = output_format(batch, to)
    column = asked_column(batch)
    if column is None:
        column = conllu_column_for(tagging.tagset) if to == "conllu" else "xpos"
    labels = Labels(
        tagging.tagset,
        tagging.tags,
        column,
        tagging.confidence,
        True,
        tagging.columns,
        tagging.lemmas,
    )

    if tagging.nbest is None:
        return _write(batch, labels, to)
    is_records = isinstance(batch, ReadBatch) and batch.layout.format == "records"
    if is_records and to in ("jsonl", "csv_records"):
        raise OptionError(
            "--nbest ranks the taggings of a sentence, not a record. Pass --to conllu."
        )
    if to == "jsonl":
        from tagger.corpus.formats import jsonl

        return jsonl.write(batch, labels, tagging.nbest)
    return b"".join(_alternatives(batch, labels._replace(confidence=None), tagging, to))


def asked_column(batch: Batch) -> str | int | None:
    """Where in CoNLL-U the user or the model wants the tags."""
    if not isinstance(batch, ReadBatch):
        return None
    return batch.layout.column if batch.layout.format == "conllu" else batch.layout.asked_column


def convert(batch: Batch, to: str | None, tag_map: "TagMap | None" = None) -> bytes:
    """A batch with its own tags, if it has any, passed through a map."""
    to = output_format(batch, to)
    unchanged = tag_map is None and isinstance(batch, TableBatch) and batch.layout.format == to
    if batch.tags is None or unchanged:
        return _write(batch, None, to)

    tagset, ids = distinct(batch.tags)
    layout = batch.layout if isinstance(batch, ReadBatch) else None
    column: str | int = conllu_column_for(tagset)
    if layout:  # which was judged once for the file, so that all of its batches agree
        column = layout.asked_column or layout.own_column
    if tag_map is not None:
        for index, tag in enumerate(tagset):
            try:
                (tagset[index],) = tag_map.apply([tag])
            except TaggerError as error:
                raise batch.error(int((ids == index).argmax()), error.message) from None
        column = conllu_column_for(tag_map.targets)
        if layout and layout.format == "conllu" and isinstance(layout.column, int):
            column = layout.column
    return _write(batch, Labels(tagset, ids, column, predicted=False), to)


def output_format(batch: Batch, to: str | None) -> str:
    """The format asked for, or else the one that follows the input."""
    if to is None:
        if isinstance(batch, ReadBatch) and batch.layout.format == "records":
            return "jsonl" if batch.layout.dialect == "json_records" else "csv_records"
        source = batch.layout.format if isinstance(batch, ReadBatch) else None
        return source if source in ("conll", "conllu", "jsonl") else "slash"
    if to not in OUTPUT_FORMATS:
        raise OptionError(f"--to must be one of {', '.join(OUTPUT_FORMATS)}, not {to!r}.")
    return to


def _write(batch: Batch, labels: Labels | None, to: str) -> bytes:
    output: bytes = import_module(f"tagger.corpus.formats.{to}").write(batch, labels)
    return output


def _repeated(sentence: bytes, rank: int) -> bytes:
    """A sentence of CoNLL-U for a later rank: it has an id of its own, and begins nothing."""
    sentence = re.sub(rb"(?m)^# new(doc|par)\b.*\n", b"", sentence)
    return re.sub(rb"(?m)^# sent_id *=.*", rb"\g<0>-rank%d" % rank, sentence)


def _alternatives(batch: Batch, labels: Labels, tagging: Tagging, to: str) -> Iterator[bytes]:
    """Write the whole batch once for each rank, then regroup the output by sentence."""
    if isinstance(batch, TableBatch):
        batch = replace(batch, only_sentences=True)
    bounds = batch.offsets.tolist()
    nbest, ranks = tagging.nbest or [], []
    for each in tagging.alternatives or [Tagging((), ids) for ids in tagging.ranks(batch.offsets)]:
        output = _write(
            batch, labels._replace(ids=each.tags, columns=each.columns, lemmas=each.lemmas), to
        )
        ranks.append(filter(None, output.split(b"\n" if to == "slash" else b"\n\n")))

    for sentence, paths in enumerate(nbest):
        if bounds[sentence] < bounds[sentence + 1]:
            texts = [next(rank) for rank in ranks]
            for rank, (path, text) in enumerate(zip(paths, texts, strict=False), 1):
                if to == "slash":
                    yield b"%b\t%.4f\n" % (text, path.logprob)
                else:
                    text = text if rank == 1 or to != "conllu" else _repeated(text, rank)
                    yield b"# rank = %d\n# logprob = %.4f\n%b\n\n" % (rank, path.logprob, text)
        if to == "slash":
            yield b"\n"
