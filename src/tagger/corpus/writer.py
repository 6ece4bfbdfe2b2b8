"""Turning a batch and its tags into the bytes of any output format."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from tagger.core.arrays import offsets_of
from tagger.core.batch import Batch, Tagging
from tagger.core.columns import LEMMA, XPOS
from tagger.core.errors import OptionError, TaggerError
from tagger.core.options import check_choice
from tagger.core.strings import distinct
from tagger.corpus.options import OUTPUT_FORMATS
from tagger.corpus.reading import Failure, Labels, Piece, ReadBatch
from tagger.corpus.tables.cells import TableBatch
from tagger.corpus.tagsets import conllu_column_for

if TYPE_CHECKING:
    from tagger.corpus.formats.word_table import Column
    from tagger.corpus.tagmap import TagMap


_SEPARATORS = {"csv": ",", "tsv": "\t"}
_WITH_EVERY_COLUMN = ("conllu", "jsonl", *_SEPARATORS)


class Output:
    """One output. Its format follows the input's, unless `to` names another.

    Any number of threads may make pieces at once. `joined` then takes them in the input's order.
    """

    def __init__(self, to: str | None = None) -> None:
        if to is not None:
            check_choice("to", to, OUTPUT_FORMATS)
        self.to = to

    def has_every_column(self, batch: Batch) -> bool:
        """Whether there is room for UPOS, XPOS and FEATS side by side."""
        return output_format(batch, self.to) in _WITH_EVERY_COLUMN

    @property
    def has_lemmas(self) -> bool:
        """Whether lemmas belong beside the tags even if they are not asked for."""
        return self.to in ("vertical", *_SEPARATORS)

    def tagged(self, batch: Batch, tagging: Tagging) -> Piece:
        """A batch with a model's tags."""
        return _tagged(batch, tagging, output_format(batch, self.to))

    def converted(self, batch: Batch, tag_map: "TagMap | None" = None) -> Piece:
        """A batch with its own tags, if it has any, passed through a map."""
        return _converted(batch, output_format(batch, self.to), tag_map)

    def joined(self, pieces: Iterable[Piece]) -> Iterator[bytes]:
        """The bytes to write: some as soon as each piece comes, and perhaps more at the end."""
        header = closing = unused = b""
        for piece in pieces:
            if not piece.data:
                unused = piece.header
                continue
            if header and piece.header != header:
                raise TaggerError(
                    "these inputs have different columns, so they do not fit in one table. "
                    "Write a table for each."
                )
            before = (b"" if header else piece.header) + (b"" if piece.continues else closing)
            header, closing = piece.header, piece.closing
            yield before + piece.data
        if last := closing or (b"" if header else unused):  # a table with no rows is its header
            yield last


def word_table(batch: Batch, tagging: Tagging) -> "dict[str, Column]":
    """The columns of `--to csv`, in order, with a row for each word.

    Text is `Spans`, and numbers are arrays. `doc` indexes `batch.documents.names`. `start` and
    `end` are None unless the batch is running text.
    """
    from tagger.corpus.formats.word_table import columns_of

    return columns_of(batch, _labels(tagging, XPOS))


def _labels(tagging: Tagging, column: str | int) -> Labels:
    shown = tagging.tagset, tagging.tags, column, tagging.confidence
    return Labels(*shown, columns=tagging.columns, lemmas=tagging.lemmas)


def _tagged(batch: Batch, tagging: Tagging, to: str) -> Piece:
    if isinstance(batch, Failure):
        return _write(batch, None, to)
    column = asked_column(batch)
    if column is None:
        column = conllu_column_for(tagging.tagset) if to == "conllu" else XPOS
    labels = _labels(tagging, column)
    if tagging.nbest is None:
        return _write(batch, labels, to)
    if to in ("vertical", *_SEPARATORS):
        raise OptionError(f"--to {to} has no room for --nbest. Pass --to conllu or jsonl.")
    from tagger.corpus.formats import jsonl

    is_records = isinstance(batch, ReadBatch) and batch.layout.format == "records"
    is_records |= isinstance(batch, jsonl.JsonBatch) and len(batch.objects) < batch.sentence_count
    if is_records and to in ("jsonl", "csv_records"):
        raise OptionError(
            "--nbest ranks the taggings of a sentence, not a record. Pass --to conllu."
        )
    if to == "jsonl":
        return jsonl.write(batch, labels, tagging.nbest)
    sentences = list(_alternatives(batch, labels._replace(confidence=None), tagging, to))
    return Piece(b"".join(sentences), ends=offsets_of(list(map(len, sentences)))[1:])


def asked_column(batch: Batch) -> str | int | None:
    """Where in CoNLL-U the user or the model wants the tags."""
    if not isinstance(batch, ReadBatch):
        return None
    return batch.layout.column if batch.layout.format == "conllu" else batch.layout.asked_column


def _converted(batch: Batch, to: str, tag_map: "TagMap | None") -> Piece:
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
    labels = Labels(tagset, ids, column, predicted=False)
    return _write(batch, _with_other_columns(labels, batch, to, tag_map is not None), to)


def _with_other_columns(labels: Labels, batch: Batch, to: str, is_mapped: bool) -> Labels:
    """Tables and vertical files keep the other columns. So does CoNLL-U of a table or of JSON."""
    layout = batch.layout if isinstance(batch, ReadBatch) else None
    is_table = layout and (layout.dialect == "spreadsheet" or layout.column_keys)
    if not (to in ("vertical", *_SEPARATORS) or (to == "conllu" and is_table)):
        return labels
    columns = dict(batch.columns)
    if is_mapped:  # the old tags give way to the new
        columns = {name: cells for name, cells in columns.items() if name == LEMMA}
    confidence = batch.confidence if isinstance(batch, ReadBatch) and to in _SEPARATORS else None
    return labels._replace(columns=columns, confidence=confidence)


def output_format(batch: Batch, to: str | None) -> str:
    """The format asked for, or else the one that follows the input."""
    if to is None:
        if isinstance(batch, ReadBatch) and batch.layout.format == "records":
            return "jsonl" if batch.layout.dialect == "json_records" else "csv_records"
        source = batch.layout.format if isinstance(batch, ReadBatch) else None
        return source if source in ("conll", "conllu", "jsonl") else "slash"
    check_choice("to", to, OUTPUT_FORMATS)
    return to


def _write(batch: Batch, labels: Labels | None, to: str) -> Piece:
    if isinstance(batch, Failure):  # other formats have no place for it; the reader warns
        return Piece(batch.reply if to == "jsonl" else b"")
    if to in _SEPARATORS:
        from tagger.corpus.formats import word_table

        return word_table.write(batch, labels, _SEPARATORS[to])
    piece: Piece = import_module(f"tagger.corpus.formats.{to}").write(batch, labels)
    return piece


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
        ranks.append(filter(None, output.data.split(b"\n" if to == "slash" else b"\n\n")))

    for sentence, paths in enumerate(nbest):
        parts = []
        texts = [next(rank) for rank in ranks] if bounds[sentence] < bounds[sentence + 1] else []
        for rank, (path, text) in enumerate(zip(paths, texts, strict=False), 1):
            if to == "slash":
                parts.append(b"%b\t%.4f\n" % (text, path.logprob))
            else:
                text = text if rank == 1 or to != "conllu" else _repeated(text, rank)
                parts.append(b"# rank = %d\n# logprob = %.4f\n%b\n\n" % (rank, path.logprob, text))
        yield b"".join(parts) + b"\n" * (to == "slash")
