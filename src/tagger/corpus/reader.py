"""A corpus: files, folders and streams, read lazily as batches of sentences."""

import io
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import filterfalse, pairwise
from typing import NamedTuple, TypeGuard, cast

from tagger.core.batch import UNTAGGED, Batch
from tagger.core.errors import TaggerError, printable, warn
from tagger.core.files import FilePath
from tagger.corpus.bytes.source import Block, Origin, Source, files_under, open_source
from tagger.corpus.bytes.stream import PIECE_BYTES
from tagger.corpus.checks.batches import with_tags, within_limits
from tagger.corpus.checks.new_tags import NewTagsCheck
from tagger.corpus.checks.plausibility import PlausibilityCheck
from tagger.corpus.detection.choice import detect
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.options import ModelHints, ReadOptions
from tagger.corpus.reading import DocumentCounter, Failure, Layout, ReadBatch, Reading, Totals
from tagger.corpus.small_files import FILE_COST, SmallFile, joined, may_be_joined, whole_if_small
from tagger.corpus.tables.cells import TableBatch

_NOTE = (
    r"(read_?me|licen[cs]e|copying|copyright|notice|contents|contributing|citation|changelog|"
    r"changes|authors|index|manifest|cats|categories|stats|eval\.log)([-_.].*)?|.*\.(md|bib|pdf)"
)
_SITE_PAGE = re.compile(r"(?i)index\.x?html?$")  # a web site may have one in each folder


@dataclass(frozen=True, slots=True)
class Detected:
    """How a file was read."""

    file: str
    format: str
    encoding: str
    column: str | int | None  # None where the tags are not in a column
    separator: str | None  # before a tag or between columns; " " is any run of white space
    width: int = 0  # how many columns there are
    word_column: int | str | None = None  # for JSON, the key
    key: str | None = None  # of the tags, in JSON
    lemma_column: int | None = None


class Input(NamedTuple):
    """A file or a stream, and its name as a document: its path below the folder that was given."""

    origin: Origin
    name: str  # empty for a stream


class FileEnd(NamedTuple):
    """It follows the batches of a file."""

    error: TaggerError | None = None  # that cut them short


def _checked(source: object) -> Origin:
    binary = hasattr(source, "read") and not isinstance(source, io.StringIO)
    if not (binary or isinstance(source, str | os.PathLike)):
        raise TypeError(f"expected a path or a binary file, not {type(source).__name__}")
    return cast(Origin, source)


def _is_path(source: Origin) -> TypeGuard[FilePath]:
    return source != "-" and isinstance(source, str | os.PathLike)


class Corpus:
    """Paths, ``-`` for standard input, or binary file objects. Paths can be read many times."""

    def __init__(
        self, sources: Origin | Iterable[Origin], options: ReadOptions | None = None
    ) -> None:
        single = isinstance(sources, str | os.PathLike) or hasattr(sources, "read")
        given = [sources] if single else cast(Iterable[object], sources)
        self.sources = tuple(map(_checked, given))
        self.options = options or ReadOptions()
        self.detected: list[Detected] = []
        self._totals = Totals()
        self._passed_over: set[str] = set()
        self._bad_files = 0
        self._on_first_batch: Callable[[Detected, Batch], None] | None = None

    @property
    def skipped(self) -> int:
        """How many malformed sentences the latest reading passed over."""
        return self._totals.skipped

    def files(self, *, with_notes: bool = True) -> list[str]:
        """The paths, with folders expanded. Notes, such as a README, are not read."""
        origins = self._origins(with_notes)
        return [origin for origin in origins if isinstance(origin, str) and origin != "-"]

    @property
    def failures(self) -> int:
        """How many bad records and files the latest reading went past, with `keep_going`.

        A command ends with status 1 unless this is 0.
        """
        return self._totals.bad_records + self._bad_files

    def inputs(self) -> list[Input]:
        """What will be read, in order. Names count from the folder that holds all the paths."""
        paths = [os.path.abspath(source) for source in self.sources if _is_path(source)]
        folders = [path if os.path.isdir(path) else os.path.dirname(path) for path in paths]
        root = os.path.join(os.path.commonpath(folders), "") if folders else ""

        def name_of(origin: Origin) -> str:
            if not _is_path(origin):
                return ""
            return os.path.abspath(origin).removeprefix(root).replace(os.sep, "/")

        return [Input(origin, name_of(origin)) for origin in self._origins()]

    def pass_over(self, error: TaggerError) -> None:
        """Name and count a bad file, or raise its error if `keep_going` is not set."""
        if not self.options.keep_going:
            raise error
        self._bad_files += 1
        warn(f"{error.message} This file is passed over.", error.file, error.line)

    def on_first_batch(self, call: Callable[[Detected, Batch], None]) -> None:
        """Have each reading show its first words to a function, before any are used."""
        self._on_first_batch = call

    def batches(self, *, tagged: bool = True, model: ModelHints | None = None) -> Iterator[Batch]:
        """Whole sentences, as soon as they arrive.

        With `tagged`, input without tags is an error. Without it, a batch may hold no tokens:
        only lines, such as blank ones, that the output must repeat.
        """
        return self._read(model or ModelHints(), needs_tags=tagged, expects_tags=tagged)

    def as_found(self, model: ModelHints | None = None) -> Iterator[Batch]:
        """Batches with tags if the input has any. Unlike `batches`, this may read ahead."""
        return self._read(model or ModelHints(), needs_tags=False, expects_tags=True)

    def file_by_file(
        self, inputs: list[Input], model: ModelHints, *, expects_tags: bool
    ) -> Iterator[ReadBatch | FileEnd]:
        """The batches that each of the `inputs` would give alone, and then its end.

        A `FilesBatch` holds several whole files, and one end follows it. A bad file raises no
        error, but ends with it: see `pass_over`.
        """
        self.detected, self._totals, self._bad_files = [], Totals(), 0
        files = _FilesApart(self, len(inputs) > 1)
        for origin, name in inputs:
            reading = Reading("", self.options, model, expects_tags, Totals())
            yield from files.read(origin, name, reading)
        yield from files.held()

    def __iter__(self) -> Iterator[list[tuple[str, ...]]]:
        """Each sentence as (word, tag) pairs, with any feature columns between the two."""
        for batch in self.as_found():
            tags = [UNTAGGED] * len(batch.words) if batch.tags is None else batch.tags.strings()
            features = (feature.strings() for feature in batch.features)
            tokens = list(zip(batch.words.strings(), *features, tags, strict=True))
            for start, end in pairwise(batch.offsets.tolist()):
                if start < end:
                    yield tokens[start:end]

    def _origins(self, with_notes: bool = False) -> Iterator[Origin]:
        for source in self.sources:
            if _is_path(source):
                # A path object that is spelt "-" names a file.
                path = os.fspath(source) if os.fspath(source) != "-" else "./-"
                files = files_under(path)
                yield from files if with_notes or files == [path] else self._without_notes(files)
            else:
                yield source

    def _without_notes(self, files: list[str]) -> list[str]:
        """Pass over a folder's README and its like, unless it is laid out as the corpus is."""
        notes = [file for file in files if re.fullmatch(_NOTE, os.path.basename(file).lower())]
        if len(pages := set(filter(_SITE_PAGE.search, notes))) > 1:
            notes = [file for file in notes if file not in pages]
        others = list(filterfalse(set(notes).__contains__, files))
        if not (notes and others):
            return files
        firsts = {os.path.splitext(file)[1]: file for file in reversed(others)}  # by suffix

        def is_like_the_others(file: str) -> bool:
            other = firsts.get(os.path.splitext(file)[1], others[0])
            return self._kind_of(file) == self._kind_of(other)

        notes = list(filterfalse(is_like_the_others, notes))
        if new := [file for file in notes if file not in self._passed_over]:
            self._passed_over.update(new)
            names = ", ".join(map(printable, new))
            warn(f"passed over what is not part of the corpus: {names}. To read one, name it.")
        return list(filterfalse(set(notes).__contains__, files))

    def _kind_of(self, file: str) -> tuple[str, int] | None:
        options = replace(self.options, format="auto")
        with (
            suppress(TaggerError),
            warnings.catch_warnings(action="ignore"),
            open_source(file, options.encoding) as source,
        ):
            layout, _ = detect(source, Reading(file, options, ModelHints(), True, Totals()))
            return layout.format, layout.width
        return None

    def _read(self, model: ModelHints, *, needs_tags: bool, expects_tags: bool) -> Iterator[Batch]:
        self.detected = []
        self._totals = totals = Totals()
        self._bad_files = 0
        inputs = self.inputs()
        is_several = len(inputs) > 1 or any(_is_path(s) and os.path.isdir(s) for s in self.sources)
        files = _Files(self, is_several)
        for origin, name in inputs:
            prefix = f"{name}:" if is_several and name else ""
            reading = Reading("", self.options, model, expects_tags, totals, needs_tags, prefix)
            yield from self._past_bad_files(files.read(origin, name, reading), is_several)
        yield from self._past_bad_files(files.held(), is_several)
        files.finish(totals)
        if needs_tags and not totals.sentences:
            file = self.detected[0].file if len(self.detected) == 1 else None
            raise TaggerError("the input is empty. Give a corpus of tagged sentences.", file)

    def _past_bad_files(
        self, items: Iterable[ReadBatch | FileEnd], is_several: bool
    ) -> Iterator[ReadBatch]:
        for item in items:
            if isinstance(item, ReadBatch):
                yield item
            elif item.error and is_several:
                self.pass_over(item.error)
            elif item.error:
                raise item.error


class _Files:
    """Reads a corpus's files in turn. Small files of prose are held, to share a batch."""

    def __init__(self, corpus: Corpus, is_several: bool) -> None:
        self._corpus, self._is_several = corpus, is_several
        self._counter, self._plausibility = DocumentCounter(is_several), PlausibilityCheck()
        self._new_tags = NewTagsCheck()
        self._small: list[SmallFile] = []
        self._small_bytes = 0

    def read(self, origin: Origin, name: str, reading: Reading) -> Iterator[ReadBatch | FileEnd]:
        try:
            yield from self._read(origin, name, reading)
        except TaggerError as error:
            yield from self.held()
            yield FileEnd(error)
        if self._small_bytes >= (reading.model.text_bytes or PIECE_BYTES):
            yield from self.held()

    def _read(self, origin: Origin, name: str, reading: Reading) -> Iterator[ReadBatch | FileEnd]:
        options, is_prompt = reading.options, not reading.expects_tags
        with open_source(
            origin, options.encoding, prompt=is_prompt, lenient=options.keep_going
        ) as source:
            reading = reading._replace(file=source.name)
            layout, blocks = detect(source, reading)
            found = _detected(source, layout)
            detected, index = self._corpus.detected, len(self._corpus.detected)
            detected.append(found)
            data = None
            if self._is_several and not source.stream.prompt and may_be_joined(layout, reading):
                data, blocks = whole_if_small(blocks)
            if data is None:
                yield from self.held()
                yield from self._checked(name, _batches(blocks, layout, reading), reading)
            else:
                self._small.append(SmallFile(name, data, layout, reading))
                self._small_bytes += len(data) + FILE_COST
            if source.decoder.name != found.encoding:
                detected[index] = replace(found, encoding=source.decoder.name)

    def held(self) -> Iterator[ReadBatch | FileEnd]:
        """The small files. If any is at fault they are read one by one, so that it is named."""
        files, self._small, self._small_bytes = self._small, [], 0
        if files and (batch := joined(files)):
            yield from self._checked("", [batch], files[0].reading)
            return
        for name, data, layout, reading in files:
            try:
                yield from self._checked(name, _batches([Block(data, 1)], layout, reading), reading)
            except TaggerError as error:
                yield FileEnd(error)

    def _checked(
        self, name: str, batches: Iterable[ReadBatch], reading: Reading
    ) -> Iterator[ReadBatch | FileEnd]:
        self._counter.begin(name)
        show = self._corpus._on_first_batch
        batches = within_limits(map(self._counter.placed, batches), reading)
        for batch in with_tags(batches, reading) if reading.needs_tags else batches:
            if show and not reading.totals.sentences and len(batch.words):
                show(self._corpus.detected[-1], batch)
            self._plausibility.add(batch, reading)
            if self._is_several and reading.needs_tags:
                self._new_tags.add(batch, reading)
            yield batch
            reading.totals.sentences += batch.filled_count

    def finish(self, totals: Totals) -> None:
        """Report what was passed over."""
        self._plausibility.finish()
        if bad := totals.first_bad:
            count = f"{totals.bad_records:,} bad record{'s' * (totals.bad_records > 1)}"
            warn(f"went past {count}, starting here: {bad.message}.", bad.file, bad.line)
        if (first := totals.first_fault) and not totals.sentences:
            remedy = "Check --format and --separator"
            message = f"every sentence is malformed, starting here: {first.message}. {remedy}."
            raise TaggerError(message, first.file, first.line)
        if first:
            count = f"{totals.skipped:,} malformed sentence{'s' * (totals.skipped > 1)}"
            warn(f"skipped {count}, starting here: {first.message}.", first.file, first.line)


class _FilesApart(_Files):
    """Each file is counted and judged on its own, and has an end even if it is sound."""

    def _checked(
        self, name: str, batches: Iterable[ReadBatch], reading: Reading
    ) -> Iterator[ReadBatch | FileEnd]:
        self._counter, self._plausibility = DocumentCounter(), PlausibilityCheck()
        yield from super()._checked(name, batches, reading)
        self.finish(reading.totals)
        if not reading.totals.sentences:  # its output may still need a header
            (words, *features), fields = Sentences(reading, 1 + len(reading.feature_columns)).take()
            yield ReadBatch(words, features=tuple(features), layout=Layout("tokens"), **fields)
        self._corpus._totals.bad_records += reading.totals.bad_records
        yield FileEnd()


def _detected(source: Source, layout: Layout) -> Detected:
    return Detected(
        source.name,
        layout.format,
        source.decoder.name,
        layout.column_name or layout.column,
        layout.separator if layout.format in ("slash", "conll") else None,
        layout.width,
        layout.word_key if layout.format == "jsonl" else layout.word_column,
        layout.key,
        layout.lemma_column,
    )


def _batches(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    """Those with sentences, or with other lines that the output must repeat."""
    is_parted = layout.format in ("text", "tokens", "records") and layout.dialect != "requests"
    if (most := reading.model.text_bytes) and is_parted:
        blocks = (part for block in blocks for part in block.parts(most))
    has_other_lines = layout.format in ("records", "xml")
    reader = import_module(f"tagger.corpus.formats.{layout.dialect or layout.format}")
    for batch in reader.read((block for block in blocks if block.data), layout, reading):
        if batch.sentence_count or has_other_lines or isinstance(batch, TableBatch | Failure):
            yield batch
