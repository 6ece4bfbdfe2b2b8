"""How to read a corpus. The command line's help draws on this, so it imports nothing heavy."""

import codecs
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tagger.core.errors import OptionError, quote
from tagger.core.options import check_declared, flag, option

if TYPE_CHECKING:
    from tagger.tokeniser.tokeniser import Tokeniser

FORMATS = ("auto", "text", "tokens", "slash", "conll", "conllu", "jsonl", "xml", "html")
UNTAGGED_FORMATS = ("text", "tokens", "xml", "html")
OUTPUT_FORMATS = ("slash", "conll", "conllu", "jsonl", "csv", "tsv", "vertical")
NAMED_COLUMNS = ("upos", "xpos", "morph", "feats", "lemma", "all")


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about the input; the rest is detected. Columns count from 1."""

    format: str = option("auto", "Input format.", choices=FORMATS)
    column: str | int | None = option(
        None,
        "The tag column.",
        metavar="upos|xpos|feats|morph|lemma|all|N|NAME",
        unset="the model's, upos or 2",
    )
    word_column: str | int | None = option(None, "The word column, from 1.", metavar="N|NAME")
    feature_columns: tuple[int, ...] = option(
        (), "Further columns for an MEMM or CRF to use.", metavar="N,N"
    )
    separator: str | None = option(
        None, "What joins word and tag.", metavar="TEXT", unset="detected"
    )
    encoding: str | None = option(None, "The input's encoding.", metavar="NAME", unset="detected")
    sentence_end: str | None = option(None, "End a sentence after this tag.", metavar="TAG")
    skip_invalid: bool = option(False, "Skip malformed sentences, and count them.")
    wrapped: bool = option(False, "Raw text: join lines up to a blank one.")
    one_per_line: bool = option(False, "Raw text: never split a line.")
    lemma_column: str | int | None = option(
        None, "The lemma column of a column file.", metavar="N|NAME", unset="lemma"
    )
    abbreviations: Any = option(
        None, "Raw text: more words that keep their stop, one a line.", metavar="FILE"
    )
    text_column: str | int | None = option(
        None, "The column or key that holds prose.", metavar="N|NAME", unset="text"
    )
    id_column: str | int | None = option(
        None, "The column or key that names a record.", metavar="N|NAME", unset="id or doc_id"
    )
    keep_going: bool = option(False, "Report a bad JSON record or a bad file, and go on.")
    key: str | None = None  # what `column` was, if that is the file's own name for a column

    def __post_init__(self) -> None:
        check_declared(self)
        self._check_columns()
        if not isinstance(self.abbreviations, str | os.PathLike | None):
            object.__setattr__(self, "abbreviations", tuple(self.abbreviations))
        for name, value in ("--separator", self.separator), ("--sentence-end", self.sentence_end):
            if value is not None and not (value.isprintable() and value.split() == [value]):
                raise OptionError(f"{name} must be visible characters, not {quote(value)}.")
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            raise OptionError(
                f"unknown --encoding {quote(self.encoding)}. Try a name such as utf-8 or cp1251."
            )
        if self.text_column and self.format not in ("auto", "jsonl"):
            raise OptionError(f"--text-column does not go with --format {self.format}. Drop one.")
        if self.wrapped and self.one_per_line:
            raise OptionError("--wrapped and --one-per-line contradict each other. Choose one.")
        if self.wrapped and self.format not in ("auto", "text", "xml", "html"):
            raise OptionError(f"--wrapped is for raw text, not --format {self.format}.")

    def _check_columns(self) -> None:
        for name in "column", "word_column", "lemma_column", "text_column", "id_column":
            value = getattr(self, name)
            if isinstance(value, str) and value.removeprefix("-").isdecimal():
                object.__setattr__(self, name, value := int(value))
            if not (value is None or _is_column(value) or (isinstance(value, str) and value)):
                raise OptionError(f"{flag(name)} must be a name or a number from 1, not {value!r}.")
        if isinstance(given := self.column, str):
            is_usual = given.lower() in NAMED_COLUMNS
            object.__setattr__(self, "column", given.lower() if is_usual else None)
            object.__setattr__(self, "key", None if is_usual else given)
        object.__setattr__(self, "feature_columns", tuple(self.feature_columns))
        if not all(map(_is_column, self.feature_columns)):
            raise OptionError("--feature-columns must be numbers from 1.")
        if self.column is not None and self.column in (self.word_column, *self.feature_columns):
            raise OptionError(
                f"column {self.column} is the tag, so it cannot also be the word or a feature."
            )


@dataclass(frozen=True)
class ModelHints:
    """What a model knows of its input. It is used where the options say nothing."""

    column: str | int | None = None
    feature_columns: tuple[int, ...] = ()
    tokeniser: "Callable[[tuple[str, ...]], Tokeniser] | None" = None  # given the abbreviations
    spaced_words: bool = False  # some of the model's words hold spaces
    tagset: tuple[str, ...] = ()
    lemma_column: int | None = None
    text_bytes: int | None = None  # the most in a batch, for a model that needs much memory a word
    key: str | None = None  # of the tags, in the JSON that the model learnt from


def _is_column(value: object) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and value >= 1


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)  # unlike a look-up, this refuses codecs such as hex and zlib
        codecs.getincrementaldecoder(name)
    except (LookupError, ValueError):
        return False
    return True
