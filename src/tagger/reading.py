"""`read`, as Python programs see it."""

from collections.abc import Iterable, Sequence
from typing import TypedDict, Unpack

from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus
from tagger.corpus.source import Origin


class Reading(TypedDict, total=False):
    """The keywords of `read`. Each is the command line's option with the same name."""

    format: str
    column: str | int | None
    word_column: int | None
    feature_columns: Sequence[int]
    separator: str | None
    encoding: str | None
    sentence_end: str | None
    skip_invalid: bool
    wrapped: bool
    one_per_line: bool


def read(sources: Origin | Iterable[Origin], **options: Unpack[Reading]) -> Corpus:
    """Open files, folders, "-" or binary streams as sentences of (word, tag).

    Nothing is read until it is needed, and files can be gone through more than once.
    """
    return Corpus(sources, ReadOptions(**options))  # type: ignore[arg-type]
