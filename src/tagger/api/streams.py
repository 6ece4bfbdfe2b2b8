"""Tagging and converting whole files, as a stream from bytes to bytes."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, BinaryIO, Unpack

from tagger.api.model import Model, Search, pipeline_of, search_options, wanted_by_name
from tagger.api.sentences import Sentences, asked_column, batches_of
from tagger.core.batch import Batch
from tagger.core.columns import ALL, FEATS, LEMMA, UPOS
from tagger.core.errors import warn
from tagger.core.files import FilePath, refuse_overwriting, replacing
from tagger.core.options import SearchOptions
from tagger.core.parallel import in_order
from tagger.corpus import writer
from tagger.corpus.reader import Corpus
from tagger.corpus.tagsets import conllu_column_for
from tagger.pipeline import running

if TYPE_CHECKING:
    from tagger.corpus.tagmap import TagMap


def tag_files(
    model: Model,
    corpus: Corpus,
    output: FilePath | BinaryIO,
    *,
    to: str | None = None,
    confidence: bool = False,
    nbest: int | None = None,
    tag_map: FilePath | None = None,
    jobs: int = 1,
    lemmas: bool = False,
    **search: Unpack[Search],
) -> None:
    """Tag what `read` opened, in bounded memory, and write it in the format `to`.

    By default that follows the input. A path is written whole or not at all; a binary stream is
    flushed after each batch. `lemmas` shows each word's lemma beside its tag.
    """
    pipeline = pipeline_of(model)
    if not isinstance(corpus, Corpus):
        raise TypeError("expected what tagger.read() gives: use tag_sents() for lists of tokens")
    options, lexicon = search_options(search, confidence=confidence, nbest=nbest)
    named = wanted_by_name(pipeline, corpus)._replace(with_lemmas=lemmas)
    running.check(pipeline, named, options, lexicon)
    hints, mapping = pipeline.hints(named), None if tag_map is None else _load_map(tag_map)
    tagset = hints.tagset if mapping is None else tuple(mapping.apply(hints.tagset))
    if mapping is not None and not options.keep_tags:  # mapped tags choose their own column
        hints = replace(hints, column=None, tagset=tagset)

    def tagged(batch: Batch) -> bytes:
        column = asked_column(corpus, batch)
        wanted = pipeline.wanted(column)._replace(with_lemmas=lemmas)
        has_room = writer.output_format(batch, to) in ("conllu", "jsonl") and mapping is None
        if not (wanted.shown in (FEATS, LEMMA) or (has_room and column in (None, ALL))):
            wanted = wanted._replace(filled=())
        tagging = running.annotate(pipeline, batch, wanted, options, lexicon)
        if mapping is not None:
            tagging = replace(tagging, tagset=mapping.apply(tagging.tagset))
        return writer.render(batch, tagging, to)

    batches = _noting_unused(corpus.batches(tagged=False, model=hints), options, to)
    if pipeline.tagger(named).provenance.column != UPOS and not named.filled:
        batches = _guarding_upos(batches, tagset, to)
    _write(in_order(tagged, batches, jobs), corpus, output)


def _noting_unused(
    batches: Iterable[Batch], options: SearchOptions, to: str | None
) -> Iterator[Batch]:
    """Say, once, if an option can have no effect on this input or output."""
    keeping, both = options.keep_tags, options.confidence and bool(options.nbest)
    for batch in batches:
        if keeping and batch.tags is None and len(batch.words):
            keeping = False
            message = "found no tags to keep. Write every token as word/TAG, or word/_ if untagged."
            warn(message, batch.file)
        if both and writer.output_format(batch, to) != "jsonl":
            both = False
            warn("only --to jsonl has room for --confidence beside --nbest, so it is left out.")
        yield batch


def _guarding_upos(
    batches: Iterable[Batch], tagset: Iterable[str], to: str | None
) -> Iterator[Batch]:
    """Say, once, if tags of another kind are to go in the UPOS column."""
    is_foreign = conllu_column_for(tagset) != UPOS
    for batch in batches:
        if (
            is_foreign
            and writer.output_format(batch, to) == "conllu"
            and writer.asked_column(batch) == UPOS
        ):
            is_foreign = False
            warn(
                "these tags are not universal, but go in the UPOS column. "
                "Use a model such as en-upos, or pass --map or --column xpos.",
                batch.file,
            )
        yield batch


def convert(
    sentences: Sentences,
    output: FilePath | BinaryIO,
    *,
    to: str | None = None,
    tag_map: FilePath | None = None,
) -> None:
    """Write a corpus, or any tagged sentences, in the format `to`.

    `tag_map` renames the tags: it is "penn-to-upos" or the path of a two-column file.
    """
    mapping = None if tag_map is None else _load_map(tag_map)
    batches = (
        sentences.as_found()
        if isinstance(sentences, Corpus)
        else batches_of(sentences, tagged=True)
    )
    _write((writer.convert(batch, to, mapping) for batch in batches), sentences, output)


def _load_map(source: FilePath) -> "TagMap":
    from tagger.corpus.tagmap import TagMap

    return TagMap.load(source)


def _write(blocks: Iterable[bytes], corpus: Sentences, output: FilePath | BinaryIO) -> None:
    if isinstance(output, str | os.PathLike):
        if isinstance(corpus, Corpus):
            refuse_overwriting(output, corpus.files() + ["-"] * ("-" in corpus.sources))
        with replacing(output) as file:
            file.writelines(blocks)
    elif isinstance(output, io.TextIOBase):
        raise TypeError("the output is UTF-8 bytes: give a path, or a stream such as stdout.buffer")
    else:
        for block in blocks:
            while isinstance(output, io.RawIOBase) and block:  # a raw stream may take only part
                block = block[output.write(block) :]
            output.write(block)
            output.flush()
