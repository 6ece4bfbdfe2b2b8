"""Tagging and converting whole files, as a stream from bytes to bytes."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from tagger.api.destinations import Destination, Work, is_folder, write, write_folder
from tagger.api.lexicon import Lexicon
from tagger.api.model import Model, Search, pipeline_of, search_options, wanted_by_name
from tagger.api.sentences import Sentences, asked_column, batches_of
from tagger.core.batch import Batch, Tagging
from tagger.core.columns import ALL, FEATS, LEMMA, MORPH, NUMBERS, PUNCT, UPOS
from tagger.core.errors import OptionError, warn
from tagger.core.files import FilePath
from tagger.core.options import SearchOptions, check_count
from tagger.core.parallel import in_order
from tagger.core.progress import Progress, silent
from tagger.corpus import writer
from tagger.corpus.options import ModelHints
from tagger.corpus.reader import Corpus, FileEnd, Input
from tagger.corpus.reading import AnyBatch, Piece, ReadBatch
from tagger.corpus.tagsets import conllu_column_for
from tagger.pipeline import running
from tagger.pipeline.pipeline import Pipeline, Wanted

if TYPE_CHECKING:
    from tagger.corpus.tagmap import TagMap

_FORMATS_BY_SUFFIX = {".xlsx": "csv", ".vrt": "vertical", ".json": "jsonl"} | {
    f".{name}": name for name in ("csv", "tsv", "conll", "conllu", "jsonl")
}


def tag_files(
    model: Model,
    corpus: Corpus,
    output: Destination,
    *,
    to: str | None = None,
    confidence: bool = False,
    nbest: int | None = None,
    tag_map: FilePath | None = None,
    jobs: int = 1,
    lemmas: bool = False,
    least_certain: int | None = None,
    progress: Progress | None = None,
    **search: Unpack[Search],
) -> None:
    """Tag what `read` opened, in bounded memory, and write it in the format `to`.

    By default that follows the input. A path is written whole or not at all; a binary stream is
    flushed after each batch. A folder gets a file for each input, and `progress` counts them.
    `lemmas` shows each word's lemma beside its tag. `least_certain` keeps only that many
    sentences: those that are most worth correcting.
    """
    pipeline = pipeline_of(model)
    if not isinstance(corpus, Corpus):
        raise TypeError("expected what tagger.read() gives: use tag_sents() for lists of tokens")
    options, lexicon = search_options(search, confidence=confidence, nbest=nbest)
    job = _Job(pipeline, corpus, writer.Output(to), options, lexicon, _load_map(tag_map), lemmas)
    if least_certain is not None:
        if is_folder(output):
            raise OptionError("--least-certain makes one list. Give --output a file's name.")
        pieces = job.least_certain(check_count("least_certain", least_certain, 1), jobs)
        write(job.output.joined(pieces), corpus, output)
    elif is_folder(output):
        others = [each for each in (model.name, tag_map, lexicon and lexicon.file) if each]
        work = Work(job.file_by_file, job.piece, job.output, jobs)
        write_folder(work, corpus, output, others, progress or silent)
    else:
        write(job.output.joined(in_order(job.piece, job.batches(), jobs)), corpus, output)
    if to is None and job.has_written_slash:
        _warn_of_suffix(output)


def _warn_of_suffix(output: Destination) -> None:
    """The name of a file never chooses its format, though it may seem to."""
    name = os.fspath(output) if isinstance(output, str | os.PathLike) else ""
    if to := _FORMATS_BY_SUFFIX.get(os.path.splitext(name)[1].lower()):
        warn(f"this holds word/TAG text, in spite of its name. You may want --to {to}.", name)


class _Job:
    """One call of `tag_files`. What the model cannot do is refused before any input is read."""

    def __init__(
        self,
        pipeline: Pipeline,
        corpus: Corpus,
        output: writer.Output,
        options: SearchOptions,
        lexicon: Lexicon | None,
        mapping: "TagMap | None",
        lemmas: bool,
    ) -> None:
        self._pipeline, self._corpus, self.output = pipeline, corpus, output
        self._options, self._lexicon, self._mapping = options, lexicon, mapping
        self._lemmas = lemmas or (output.has_lemmas and running.has_lemmas(pipeline, lexicon))
        self._named = named = wanted_by_name(pipeline, corpus)._replace(with_lemmas=self._lemmas)
        running.check(pipeline, named, options, lexicon)

        self._hints = pipeline.hints(named, lexicon)
        tagset = tuple(mapping.apply(self._hints.tagset)) if mapping else self._hints.tagset
        if mapping and not options.keep_tags:  # mapped tags choose their own column
            self._hints = replace(self._hints, column=None, tagset=tagset)
        is_upos = named.filled or pipeline.tagger(named).provenance.column == UPOS
        self._has_foreign_tags = not is_upos and conllu_column_for(tagset) != UPOS
        shown = pipeline.conllu_column(named)
        self._lacks_column = corpus.options.column in {*NUMBERS, MORPH} - {shown}
        self._warned: set[str] = set()
        self.has_written_slash = False

    def batches(self) -> Iterator[Batch]:
        return map(self._checked, self._corpus.batches(tagged=False, model=self._hints))

    def file_by_file(self, inputs: list[Input]) -> Iterator[ReadBatch | FileEnd]:
        for item in self._corpus.file_by_file(inputs, self._hints, expects_tags=False):
            yield item if isinstance(item, FileEnd) else self._checked(item)

    def _checked(self, batch: AnyBatch) -> AnyBatch:
        self.has_written_slash |= writer.output_format(batch, self.output.to) == "slash"
        for message, file in self._warnings(batch):
            if message not in self._warned:
                self._warned.add(message)
                warn(message, file)
        return batch

    def piece(self, batch: Batch) -> Piece:
        return self.output.tagged(batch, self._tagging(batch, self._options))

    def least_certain(self, count: int, jobs: int) -> Iterator[Piece]:
        from tagger.api.least_certain import least_certain

        if self._named.shown == LEMMA:
            raise OptionError("--least-certain needs probabilities, and lemmas have none. Drop it.")
        options = replace(self._options, confidence=True)
        batches = self.batches()
        tagged = in_order(lambda batch: (batch, self._tagging(batch, options)), batches, jobs)
        for batch, tagging in least_certain(tagged, count):
            shown = tagging if self._options.confidence else replace(tagging, confidence=None)
            yield self.output.tagged(batch, shown)

    def _tagging(self, batch: Batch, options: SearchOptions) -> Tagging:
        wanted = self._wanted(batch)
        tagging = running.annotate(self._pipeline, batch, wanted, options, self._lexicon)
        if self._mapping is None:
            return tagging
        # A model may add PUNCT to its own tags, and a map need not list it.
        table = {PUNCT: PUNCT, **self._mapping.table}
        return replace(tagging, tagset=replace(self._mapping, table=table).apply(tagging.tagset))

    def _wanted(self, batch: Batch) -> Wanted:
        """Columns that the output has no room for are not worked out."""
        column = asked_column(self._corpus, batch)
        wanted = self._pipeline.wanted(column)._replace(with_lemmas=self._lemmas)
        has_room = self.output.has_every_column(batch) and self._mapping is None
        if wanted.shown in (FEATS, LEMMA) or (has_room and column in (None, ALL)):
            return wanted
        return wanted._replace(filled=())

    def _warnings(self, batch: Batch) -> Iterator[tuple[str, str | None]]:
        """Of options that have no effect here, and of tags that go in the wrong column."""
        options, to = self._options, writer.output_format(batch, self.output.to)
        if options.keep_tags and batch.tags is None and len(batch.words):
            remedy = "Write every token as word/TAG, or word/_ if untagged, and pass --format slash"
            yield f"found no tags to keep. {remedy}.", batch.file
        if options.confidence and options.nbest and to != "jsonl":
            message = "only --to jsonl has room for --confidence beside --nbest, so it is left out."
            yield message, None
        asked = self._corpus.options.column
        if self._lacks_column and batch.tags is None and len(batch.words) and to != "conllu":
            yield f"this model cannot show {asked} alone, so --column is not used.", None
        if self._has_foreign_tags and to == "conllu" and writer.asked_column(batch) == UPOS:
            message = (
                "these tags are not universal, but go in the UPOS column. "
                "Use a model such as en-upos, or pass --map or --column xpos."
            )
            yield message, batch.file


def convert(
    sentences: Sentences,
    output: Destination,
    *,
    to: str | None = None,
    tag_map: FilePath | None = None,
) -> None:
    """Write a corpus, or any tagged sentences, in the format `to`.

    `tag_map` renames the tags: it is "penn-to-upos" or the path of a two-column file. A folder
    gets a file for each file of the corpus.
    """
    mapping, written = _load_map(tag_map), writer.Output(to)

    def piece(batch: Batch) -> Piece:
        return written.converted(batch, mapping)

    if not is_folder(output):
        write(written.joined(map(piece, _as_found(sentences))), sentences, output)
    elif isinstance(sentences, Corpus):
        others = [] if tag_map is None else [tag_map]
        read = partial(sentences.file_by_file, model=ModelHints(), expects_tags=True)
        write_folder(Work(read, piece, written), sentences, output, others, silent)
    else:
        raise OptionError("these sentences are not from files. Give --output a file's name.")


def _as_found(sentences: Sentences) -> Iterable[Batch]:
    if isinstance(sentences, Corpus):
        return sentences.as_found()
    return batches_of(sentences, tagged=True)


def _load_map(source: FilePath | None) -> "TagMap | None":
    if source is None:
        return None
    from tagger.corpus.tagmap import TagMap

    return TagMap.load(source)
