"""Reading the word lists of `--word-classes`."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from tagger.characters.folding import normalise
from tagger.core.errors import TaggerError, quote
from tagger.core.files import FilePath
from tagger.corpus.tables.lists import read_classes
from tagger.features.word_classes import WordList

WordListLike: TypeAlias = FilePath | Mapping[str, str | Iterable[str]]
BROAD_BITS = 7  # of a Brown-cluster path
_PATH = re.compile("[01]+")


def read_word_lists(sources: WordListLike | Iterable[WordListLike] | None) -> tuple[WordList, ...]:
    if sources is None:
        return ()
    if isinstance(sources, str | os.PathLike | Mapping):
        sources = [sources]
    return tuple(map(_word_list, sources))


def _word_list(source: WordListLike) -> WordList:
    """A word's class is the set of all that the list gives it."""
    if isinstance(source, Mapping):
        file = None
        entries = [(w, [c] if isinstance(c, str) else list(c)) for w, c in source.items()]
    else:
        file = os.fspath(source)
        entries = list(_entries(file))
    if not entries:
        raise TaggerError("the word list is empty. List words with their classes.", file)
    found: dict[str, set[str]] = {}
    words = normalise([word for word, _ in entries])
    for word, (_, classes) in zip(words, entries, strict=True):
        found.setdefault(word, set()).update(map(str, classes))
    joined = {word: " ".join(sorted(classes)) for word, classes in found.items()}
    names = set(joined.values())
    if len(names) > 2 and all(_PATH.fullmatch(name.replace(" ", "")) for name in names):
        return WordList.of(joined, {name: name[:BROAD_BITS] for name in names})
    return WordList.of(joined)


def _entries(file: str) -> Iterator[tuple[str, list[str]]]:
    rows = read_classes(file)
    are_paths = all(_is_path_row(cells) for _, cells in rows[:100])
    for number, cells in rows:
        if len(cells) < 2:
            message = f"{quote(cells[0])} has no class. Put a tab between a word and its class."
            raise TaggerError(message, file, number)
        if are_paths:
            yield cells[1], [cells[0]]
        else:  # a lexicon may have a lemma after each tag
            yield cells[0], [cell.split()[0] for cell in cells[1:]]


def _is_path_row(cells: list[str]) -> bool:
    """Brown clustering writes a path, a word and its count."""
    return len(cells) > 1 and bool(_PATH.fullmatch(cells[0])) and all(map(str.isdigit, cells[2:]))
