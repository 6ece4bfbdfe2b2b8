"""Some sentences of a batch, as a small batch that can be kept, tagged and written."""

from dataclasses import dataclass

import numpy as np

from tagger.core.arrays import Array, Mask, Positions, rows_of, take_rows
from tagger.core.batch import Batch, Spacing, Tagging, Tokens
from tagger.core.strings import Spans
from tagger.core.strings.rows import copied, join, patched
from tagger.corpus.reading import Layout, ReadBatch


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Excerpt(ReadBatch):
    """It remembers what a whole batch works out from the order of its sentences."""

    numbers: Positions
    ids: Positions
    characters: tuple[Positions, Positions] | None
    own_spacing: Spacing

    def sentence_numbers(self) -> Positions:
        return self.numbers

    def sentence_ids(self) -> Positions:
        return self.ids

    def begins_document(self) -> Mask:
        return np.isin(np.arange(self.sentence_count), self.documents.starts)

    def character_offsets(self) -> tuple[Positions, Positions] | None:
        return self.characters

    def spacing(self) -> Spacing:
        return self.own_spacing


def excerpt(batch: Batch, sentences: Array) -> Excerpt:
    """The sentences with these indices, in this order. There must be some, and none empty.

    They keep their documents' names, their numbers, their offsets and their spacing. The result
    shares no buffer with the batch.
    """
    rows, offsets = take_rows(batch.offsets, sentences)
    spacing, token_offsets = _spacing(batch, sentences)
    words = copied(batch.words.take(rows))
    if batch.running_text:
        words, spacing = _in_own_text(batch.words.take(rows), spacing, token_offsets)
    else:
        spacing = spacing._replace(tokens=spacing.tokens._replace(text=copied(spacing.tokens.text)))

    owners = rows_of(batch.document_offsets)[sentences]
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    names = [batch.documents.names[owner] for owner in owners[starts].tolist()]
    characters = batch.character_offsets()
    return Excerpt(
        words,
        offsets,
        None if batch.tags is None else copied(batch.tags.take(rows)),
        tuple(copied(feature.take(rows)) for feature in batch.features),
        batch.file,
        None if batch.lines is None else batch.lines[rows],
        spacing.tokens if batch.running_text else None,
        {name: copied(cells.take(rows)) for name, cells in batch.columns.items()},
        documents=batch.documents._replace(names=names, starts=starts, continues=False, earlier=0),
        layout=_layout(batch),
        numbers=batch.sentence_numbers()[sentences],
        ids=batch.sentence_ids()[sentences],
        characters=characters and (characters[0][rows], characters[1][rows]),
        own_spacing=spacing,
    )


def tagging_of_excerpt(tagging: Tagging, batch: Batch, sentences: Array) -> Tagging:
    """The part of a batch's tagging that goes with `excerpt(batch, sentences)`."""
    rows, _ = take_rows(batch.offsets, sentences)
    return Tagging(
        tagging.tagset,
        tagging.tags[rows],
        None if tagging.confidence is None else tagging.confidence[rows],
        None if tagging.nbest is None else [tagging.nbest[each] for each in sentences.tolist()],
        {name: copied(cells.take(rows)) for name, cells in tagging.columns.items()},
        None if tagging.lemmas is None else copied(tagging.lemmas.take(rows)),
        [tagging_of_excerpt(each, batch, sentences) for each in tagging.alternatives],
    )


def _layout(batch: Batch) -> Layout:
    """A part of a record cannot be written as a record, so it is written as prose is."""
    if not isinstance(batch, ReadBatch):
        return Layout("lists")
    if batch.layout.format == "records":
        return Layout("text", asked_column=batch.layout.asked_column)
    return batch.layout


def _spacing(batch: Batch, sentences: Array) -> tuple[Spacing, Positions]:
    """That of the sentences, still in the batch's buffer, and their offsets among its tokens."""
    (text, first_words), glued, paragraphs = batch.spacing()
    if first_words is None:
        tokens, token_offsets = take_rows(batch.offsets, sentences)
    else:
        tokens, token_offsets = take_rows(np.searchsorted(first_words, batch.offsets), sentences)
        _, first_words = take_rows(first_words, tokens)
    chosen = Tokens(text.take(tokens), first_words)
    return Spacing(chosen, glued[tokens], paragraphs[sentences]), token_offsets


def _in_own_text(words: Spans, spacing: Spacing, offsets: Positions) -> tuple[Spans, Spacing]:
    """Move running text to a buffer that has only these sentences, each on a line."""
    text, first_words = spacing.tokens
    old = Spans(text.data, text.starts[offsets[:-1]], text.ends[offsets[1:] - 1])
    new = join(old, b"\n")
    shifts = (new.starts - old.starts)[rows_of(offsets)]
    tokens = Tokens(Spans(new.data, text.starts + shifts, text.ends + shifts), first_words)

    shifts = shifts if first_words is None else shifts[rows_of(first_words)]
    spelt_out = np.flatnonzero(words.starts >= len(text.data))  # they follow the text
    moved = Spans(new.data, words.starts + shifts, words.ends + shifts)
    return patched(moved, spelt_out, copied(words.take(spelt_out))), spacing._replace(tokens=tokens)
