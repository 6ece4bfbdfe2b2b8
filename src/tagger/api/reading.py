"""`read`, as Python programs see it."""

from collections.abc import Iterable
from typing import Any

from tagger.corpus.bytes.source import Origin
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus


def read(sources: Origin | Iterable[Origin], **options: Any) -> Corpus:
    """Open files, folders, "-" or binary streams as sentences of (word, tag).

    Nothing is read until it is needed, and files can be gone through more than once.
    The keywords are the command line's reading options, such as `format` and `column`.
    """
    return Corpus(sources, ReadOptions(**options))
