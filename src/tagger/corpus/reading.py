"""What detection tells a format's reader, and what readers and writers hand each other."""

import os
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple, TypeVar

import numpy as np

from tagger.core import limits
from tagger.core.arrays import Floats, Ids, Positions
from tagger.core.batch import UNNAMED, Batch, Documents, Spacing
from tagger.core.columns import LEMMA, TAG_COLUMNS
from tagger.core.errors import OptionError, TaggerError, quote
from tagger.core.strings import Spans
from tagger.corpus.options import ModelHints, ReadOptions
from tagger.corpus.tables.names import LEMMA as LEMMA_NAMES
from tagger.corpus.tables.names import column_called, column_named, listing


class Totals:
    """What one reading of a corpus has met so far, in all of its files."""

    def __init__(self) -> None:
        self.sentences = 0
        self.skipped = 0  # malformed sentences
        self.first_fault: TaggerError | None = None
        self.headers: set[tuple[str, ...]] = set()
        self.first_ids: dict[str, str] = {}  # of each file's first record, and that file
        self.has_shared_ids = False
        self.bad_records = 0  # that --keep-going went past
        self.first_bad: TaggerError | None = None


class Reading(NamedTuple):
    """One file's reading: what is asked for, and what to do about faults."""

    file: str
    options: ReadOptions
    model: ModelHints
    expects_tags: bool  # settles doubtful detection in favour of a tagged format
    totals: Totals
    needs_tags: bool = False
    row_prefix: str = ""  # goes before the number that names a record, among several files
    place_of: Callable[[int], tuple[str, int]] | None = None  # a line's text, and its line there

    @property
    def expects_prose(self) -> bool:
        options = self.options
        says_prose = options.wrapped or options.one_per_line
        return bool(options.text_column) or (says_prose and not self.expects_tags)

    @property
    def needs_proof(self) -> bool:
        """Input that is to be tagged is prose, unless something proves that it is not."""
        return self.options.format == "auto" and not self.expects_tags

    @property
    def suffix(self) -> str:
        """That of the file's name, in small letters. One that means compression is passed over."""
        return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", self.file.lower()))[1]

    @property
    def preferred_names(self) -> list[str]:
        """The names that the options or the model give to the tag column."""
        names = self.options.key, self.options.column, self.model.key, self.model.column
        return [name for name in names if isinstance(name, str)]

    def number_of(
        self, column: str | int | None, names: Sequence[str], flag: str, kind: str = "column"
    ) -> int | None:
        """The number of a column that an option gives by its number or its name."""
        if not isinstance(column, str):
            return column
        if number := column_called(names, column):
            return number
        has = f"has {listing(names)}" if names else "does not name its columns"
        remedy = "one of those" if names else "a number"
        message = f"there is no {kind} {quote(column)}: this file {has}. Give {flag} {remedy}."
        raise OptionError(message, self.file)

    def column_in(
        self, column: str | int | None, names: Sequence[str], width: int, flag: str
    ) -> int | None:
        """`number_of`, in a file with so many columns."""
        number = self.number_of(column, names, flag)
        if number and number > width:
            raise self.error(f"there is no column {number}, only {width}. Check {flag}.")
        return number

    def check_names(self, layout: "Layout") -> None:
        """Refuse a column's name where the format has none, so that it is not ignored."""
        if not layout.names and layout.format not in ("jsonl", "records"):
            self.number_of(self.options.key, (), "--column")
            self.number_of(self.options.word_column, (), "--word-column")
            self.number_of(self.options.lemma_column, (), "--lemma-column")

    def unreadable(self, message: str) -> TaggerError:
        """For structured input that no reader takes."""
        anyway = "" if self.needs_tags else " To read all of it as prose, pass --format text."
        return self.error(message + anyway)

    @property
    def feature_columns(self) -> tuple[int, ...]:
        return self.options.feature_columns or self.model.feature_columns

    def lemma_column(self, width: int, names: Sequence[str] = ()) -> int | None:
        """Where the lemmas are in a file with so many columns: by option, header or model."""
        asked = self.column_in(self.options.lemma_column, names, width, "--lemma-column")
        named, own = column_named(names[:width], LEMMA_NAMES), self.model.lemma_column
        return asked or named or (own if own and own <= width else None)

    def id_column(self, names: Sequence[str], width: int, usual: Sequence[str]) -> int | None:
        """The column that names the documents: the user's, or one with a `usual` name."""
        asked = self.column_in(self.options.id_column, names, max(width, len(names)), "--id-column")
        return asked or column_named(names, usual)

    @property
    def expects_columns(self) -> bool:
        """Whether the options or the model name a column by its number."""
        options = self.options
        return bool(
            isinstance(options.column, int)
            or options.word_column
            or options.lemma_column
            or self.feature_columns
        )

    def error(self, message: str, line: int | None = None) -> TaggerError:
        return TaggerError(message, *self.place(line))

    def place(self, line: int | None) -> tuple[str, int | None]:
        """The name and the line that a message gives. Several texts may be read as one file."""
        return self.place_of(line) if self.place_of and line else (self.file, line)

    def reject(self, fault: str, line: int, sentences: int = 1, sound: int = 0) -> None:
        """Stop at a malformed line, or count the sentences that are skipped from there on.

        The same block has `sound` other sentences. Skipping is advised only if it leaves enough.
        """
        totals = self.totals
        if self.options.skip_invalid:
            totals.skipped += sentences
            totals.first_fault = totals.first_fault or self.error(fault, line)
        elif totals.sentences + sound >= sentences:
            raise self.error(f"{fault}. Fix the line, or pass --skip-invalid.", line)
        elif sentences == 1:
            raise self.error(f"{fault}. Fix the line.", line)
        else:
            remedy = "Fix them, or check --format and --separator"
            raise self.error(f"{fault}, and most sentences have such a fault. {remedy}.", line)

    def long_sentence(self, line: int | None) -> TaggerError:
        return self.error(
            f"this sentence is longer than the limit of {limits.SENTENCE_TOKENS:,} tokens. "
            "The file probably lacks sentence breaks: add them, or pass --sentence-end TAG.",
            line,
        )


class Layout(NamedTuple):
    """How a file is laid out. Columns count from 1."""

    format: str
    dialect: str | None = None  # the module in `formats` that reads it, if not the format's own
    separator: str | None = None  # before a tag or between cells; " " is any run of white space
    quoted: bool = False  # cells may be in quotation marks
    confidences: bool = False  # in slash-tagged text, a probability follows each tag
    width: int = 0
    word_column: int = 1
    column: str | int | None = None  # the tags, if the file has a column for them
    feature_columns: tuple[int, ...] = ()
    sentence_column: int | None = None
    id_column: int | None = None  # it names the document
    header: str | None = None
    header_line: int = 0  # the lines up to this one hold no tokens
    asked_column: str | None = None  # the CoNLL-U column that the user named for any tags
    lemma_column: int | None = None
    names: tuple[str, ...] = ()  # of the columns
    joiner: str | None = None  # between a word and its tag, where `separator` is between tokens
    word_key: str = "tokens"  # in JSON: that of the words, or of the prose
    key: str | None = None  # in JSON: that of the tags
    column_keys: tuple[tuple[str, str], ...] = ()  # in JSON: each further column, and its key
    spans_lines: bool = False  # a JSON value may, or a slash-tagged sentence
    path: tuple[str, ...] = ()  # in JSON: the keys that lead to the array of records
    holds_strings: bool = False  # in JSON: each record is only its text
    is_dialogue: bool = False  # a program waits for a reply to each line, even a blank one
    markup: frozenset[str] = frozenset()  # the elements that a vertical file is known to have
    is_numbered: bool = False  # the first column numbers the words, so it may have ranges
    has_ranges: bool = False  # then the file is like CoNLL-U, and new tags replace its own
    varies: bool = False  # each sentence may have its own number of columns
    own_column: str = "xpos"  # the CoNLL-U column that suits the file's own tags
    column_name: str | None = None  # upos, xpos or morph, if a header says that of `column`
    sentence_element: str | None = None  # among lines of markup
    has_labels: bool = False  # a line of slash-tagged text starts with a speaker or an id

    @property
    def named_columns(self) -> dict[str, int]:
        """The numbers of a table's UPOS, XPOS, FEATS and lemmas."""
        found = {name: column_named(self.names[: self.width], [name]) for name in TAG_COLUMNS}
        found[LEMMA] = self.lemma_column
        return {name: number for name, number in found.items() if number}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReadBatch(Batch):
    """A batch that knows how its file was laid out, so that the output can follow it."""

    layout: Layout
    confidence: Floats | None = None  # that the input records for its own tags
    characters: tuple[Positions, Positions] | None = None  # that it records, if for every word

    def character_offsets(self) -> tuple[Positions, Positions] | None:
        return self.characters

    def spacing(self) -> Spacing:
        spacing = super().spacing()
        if self.characters is None:
            return spacing
        starts, ends = self.characters
        glued = ends == np.append(starts[1:], -1)[: len(ends)]
        glued[self.offsets[1:][self.offsets[1:] > 0] - 1] = False
        return spacing._replace(glued=glued)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Failure(ReadBatch):
    """It has no words, and stands for a bad record that `keep_going` went past."""

    reply: bytes  # a line of JSON


AnyBatch = TypeVar("AnyBatch", bound=Batch)


class DocumentCounter:
    """Follows the documents and sentences of an input from batch to batch.

    A format's reader lists only the documents that begin in a batch. Sentences before the first
    of them belong to the document that is open.
    """

    def __init__(self, of_several_files: bool = False) -> None:
        self._of_several_files = of_several_files
        self._sentences = 0
        self.begin("")

    def begin(self, name: Hashable) -> None:
        """Open a file or a text. It lends its name to the documents in it that have none."""
        self._own_name = self._name = name
        self._continues = self._are_marked = False
        self._earlier = 0

    def placed(self, batch: AnyBatch) -> AnyBatch:
        """The batch, with all of its documents and its place in the input."""
        names, starts = batch.documents.names, batch.documents.starts
        if batch.documents is UNNAMED:
            names = (self._name,)
        elif not len(starts) or starts[0] > 0:
            names, starts = [self._name, *self._filled(names)], np.append(0, starts)
        else:
            names, self._continues, self._earlier = self._filled(names), False, 0
        self._are_marked |= batch.documents.are_marked
        documents = Documents(
            names, starts, self._continues, self._earlier, self._are_marked, self._of_several_files
        )
        batch = replace(batch, documents=documents, first_sentence=self._sentences)

        is_filled = batch.offsets[1:] > batch.offsets[:-1]
        self._sentences += int(np.count_nonzero(is_filled))
        self._earlier *= len(starts) == 1
        self._earlier += int(np.count_nonzero(is_filled[starts[-1] :]))
        self._name, self._continues = names[-1], True
        return batch

    def _filled(self, names: Sequence[Hashable]) -> Sequence[Hashable]:
        return [self._own_name if isinstance(n, str) and not n else n for n in names]


class Piece(NamedTuple):
    """What a writer makes of one batch. `writer.joined` puts the pieces of an output together."""

    data: bytes
    header: bytes = b""  # the output needs this once, before all else
    closing: bytes = b""  # it ends what `data` leaves open
    continues: bool = False  # `data` goes on inside what the piece before left open
    ends: Positions | None = None  # [sentence], in `data`. The pieces of raw text always have them

    @classmethod
    def of(cls, sentences: Spans) -> "Piece":
        """From rows that `join` has made, one for each sentence."""
        return cls(sentences.data, ends=sentences.ends)

    def cut(self, offsets: Positions) -> list["Piece"]:
        """A piece for each run of sentences offsets[i]:offsets[i + 1]."""
        if not self.data:
            return [self] * (len(offsets) - 1)
        assert self.ends is not None
        bounds = np.append(0, self.ends)[offsets].tolist()
        return [
            Piece(self.data[start:end], self.header, self.closing * (end == len(self.data)))
            for start, end in pairwise(bounds)
        ]


class Labels(NamedTuple):
    """The tags that a writer is to write."""

    tagset: Sequence[str]
    ids: Ids
    column: str | int  # where they go in CoNLL-U
    confidence: Floats | None = None
    predicted: bool = True  # or else they take the place of the input's own tags
    columns: Mapping[str, Spans] = MappingProxyType({})  # by name; they replace `column`
    lemmas: Spans | None = None  # to be shown beside the tags

    def named(self) -> dict[str, Spans]:
        """`columns`, with the lemmas among them."""
        return {**self.columns, **({} if self.lemmas is None else {LEMMA: self.lemmas})}
