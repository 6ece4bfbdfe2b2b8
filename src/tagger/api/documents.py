"""Texts that are given in Python, as documents with names."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

from tagger.core.batch import Batch
from tagger.core.errors import OptionError
from tagger.core.options import flag
from tagger.corpus.options import ModelHints, ReadOptions
from tagger.corpus.reader import Corpus

ManyTexts: TypeAlias = Corpus | Iterable[str | float | None] | Mapping[Any, str | float | None]

_PANDAS_MISSING = ("NAType", "NaTType")


@dataclass(frozen=True)
class Texts:
    """Raw texts in memory. They are read as a `Corpus` is."""

    named: Iterable[tuple[Hashable, str]]
    options: ReadOptions

    def batches(self, *, tagged: bool = False, model: ModelHints | None = None) -> Iterator[Batch]:
        from tagger.corpus.texts import batches_of_texts

        return batches_of_texts(self.named, self.options, model or ModelHints())


def raw_text(text: str, **options: Any) -> Texts:
    """One text. The options are those of `ReadOptions` for raw text."""
    if not isinstance(text, str):
        remedy = "Give a str"
        if isinstance(text, Iterable) and not isinstance(text, bytes):
            remedy = "Use pipe() or table() for many texts, and tag() for a list of tokens"
        raise TypeError(f"raw text is a str, but this is {described(text)}. {remedy}")
    return Texts([("", text)], ReadOptions("text", **options))


def documents_of(texts: str | ManyTexts, **options: Any) -> Corpus | Texts:
    """Each text is named by its key, or else by its index. Nothing is read yet."""
    if isinstance(texts, Corpus):
        for name in filter(options.get, options):
            raise OptionError(f"{flag(name)} says how files are read. Give it to tagger.read().")
        return texts
    if isinstance(texts, os.PathLike):
        raise TypeError("expected texts, but this is a path. Open it with tagger.read()")
    if hasattr(texts, "columns"):
        raise TypeError('expected texts, but this is a table. Give one column, as in frame["text"]')
    if isinstance(texts, bytes) or not isinstance(texts, Iterable):
        raise TypeError(f"expected texts, but this is {described(texts)}. Give a list of str")
    if isinstance(texts, str):
        texts = [texts]
    items = texts.items() if hasattr(texts, "items") else enumerate(texts)
    return Texts(map(_checked, items), ReadOptions("text", **options))


def _checked(item: tuple[Hashable, object]) -> tuple[Hashable, str]:
    name, text = item
    if isinstance(text, str):
        return name, text
    if _is_missing(text):
        return name, ""
    remedy = "Make it a str"
    if isinstance(text, os.PathLike):
        remedy = "Open files with tagger.read()"
    elif isinstance(text, list | tuple):
        remedy = "Use annotate() or tag_sents() for lists of tokens"
    raise TypeError(f"text {name!a} is {described(text)}, not a str. {remedy}")


def _is_missing(value: object) -> bool:
    """The ways in which Python, NumPy and pandas mark an empty cell."""
    is_nan = isinstance(value, Real) and value != value
    return value is None or is_nan or type(value).__name__ in _PANDAS_MISSING


def described(value: object) -> str:
    """For a message about a value that is not text."""
    if value is None:
        return "None"
    is_nan = isinstance(value, float) and _is_missing(value)
    return "NaN" if is_nan else f"of type {type(value).__name__}"
