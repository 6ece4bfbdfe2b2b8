"""Tagging and converting whole files, as a stream from bytes to bytes."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, BinaryIO, Unpack

from tagger.batch import Batch
from tagger.corpus import writer
from tagger.corpus.reader import Corpus
from tagger.files import FilePath, refuse_overwriting, replacing
from tagger.model import Model, Search, engine_of, search_options
from tagger.parallel import in_order
from tagger.sentences import Sentences, batches_of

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
    **search: Unpack[Search],
) -> None:
    """Tag what `read` opened, in bounded memory, and write it in the format `to`.

    By default that follows the input. A path is written whole or not at all; a binary stream is
    flushed after each batch.
    """
    engine = engine_of(model)
    options, lexicon = search_options(search, confidence=confidence, nbest=nbest)
    if lexicon is not None:
        lexicon.rules(engine.tagset)  # a bad tag is reported before any input is waited for
    hints, tagset = engine.hints(), engine.tagset
    if tag_map is not None:
        tagset = tuple(_load_map(tag_map).apply(tagset))
        if not options.keep_tags:  # the mapped tags choose their own column of CoNLL-U
            hints = replace(hints, column=None, tagset=tagset)

    def tagged(batch: Batch) -> bytes:
        tagging = engine.decode(batch, options, lexicon)
        return writer.render(batch, replace(tagging, tagset=tagset), to)

    _write(in_order(tagged, corpus.batches(tagged=False, model=hints), jobs), corpus, output)


def convert(
    corpus: Sentences,
    output: FilePath | BinaryIO,
    *,
    to: str | None = None,
    tag_map: FilePath | None = None,
) -> None:
    """Write a corpus, or any tagged sentences, in the format `to`.

    `tag_map` renames the tags: it is "penn-to-upos" or the path of a two-column file.
    """
    mapping = None if tag_map is None else _load_map(tag_map)
    batches = corpus.as_found() if isinstance(corpus, Corpus) else batches_of(corpus, tagged=True)
    _write((writer.convert(batch, to, mapping) for batch in batches), corpus, output)


def _load_map(source: FilePath) -> "TagMap":
    from tagger.corpus.tagmap import TagMap

    return TagMap.load(source)


def _write(blocks: Iterable[bytes], corpus: Sentences, output: FilePath | BinaryIO) -> None:
    if isinstance(output, str | os.PathLike):
        if isinstance(corpus, Corpus):
            refuse_overwriting(output, corpus.files() + ["-"] * ("-" in corpus.sources))
        with replacing(output) as file:
            file.writelines(blocks)
    else:
        for block in blocks:
            output.write(block)
            output.flush()
