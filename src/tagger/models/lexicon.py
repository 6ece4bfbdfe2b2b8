"""A user's list of the tags that words may take."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from tagger import limits
from tagger.arrays import Ids, offsets_of
from tagger.errors import TaggerError, quote
from tagger.files import FilePath
from tagger.lattice.constraints import Constraints
from tagger.sparse import Sparse
from tagger.strings import Spans, Vocabulary, distinct
from tagger.text.spelling import normalise


class Lexicon:
    """Limits each listed word to its listed tags. Words match exactly, case included.

    Give a mapping from words to tags, or the path of a file with lines such as
    ``word<TAB>tag<TAB>tag`` or ``word<TAB>tag lemma<TAB>tag lemma``.
    """

    def __init__(
        self, source: FilePath | Mapping[str, Iterable[str]], encoding: str | None = None
    ) -> None:
        self._file = None if isinstance(source, Mapping) else os.fspath(source)
        self._first_line: dict[str, int | None] = {}
        self._tags: dict[str, set[str]] = {}
        if isinstance(source, Mapping):
            for word, tags in source.items():
                self._add(word, [tags] if isinstance(tags, str) else list(tags), None)
        else:
            self._read(source, encoding)
        if not self._tags:
            raise TaggerError("the lexicon is empty. List words with their tags.", self._file)
        self._vocabulary = Vocabulary(Spans.of(self.words))
        self._rules: dict[tuple[str, ...], Sparse] = {}

    def _read(self, path: FilePath, encoding: str | None) -> None:
        from tagger.corpus.source import read_lines

        for number, line in read_lines(path, encoding):
            if line.strip():
                word, *cells = line.strip().split("\t")
                self._add(word.strip(), [cell.split()[0] for cell in cells if cell.strip()], number)

    def _add(self, word: str, tags: list[str], line: int | None) -> None:
        if not tags:
            message = f"{quote(word)} has no tags. Put a tab before each of a word's tags."
            raise TaggerError(message, self._file, line)
        self._tags.setdefault(normalise([word])[0], set()).update(tags)
        for tag in tags:
            self._first_line.setdefault(tag, line)
        if len(self._first_line) > limits.TAGS:
            message = f"more than {limits.TAGS:,} different tags. Put each tag before its lemma."
            raise TaggerError(message, self._file, line)

    def __reduce__(self) -> tuple[type, tuple[dict[str, list[str]]]]:
        return Lexicon, ({word: sorted(tags) for word, tags in self._tags.items()},)

    @property
    def words(self) -> list[str]:
        return list(self._tags)

    @property
    def tagset(self) -> tuple[str, ...]:
        return tuple(self._first_line)

    def rules(self, tagset: tuple[str, ...]) -> Sparse:
        """[word, tag]: 1 where the tag is allowed."""
        if tagset not in self._rules:
            number = {tag: i for i, tag in enumerate(tagset)}
            for tag, line in self._first_line.items():
                if tag not in number:
                    message = f"the model has no tag {quote(tag)}. `tagger info` lists its tags."
                    raise TaggerError(message, self._file, line)
            rows = [sorted(number[tag] for tag in tags) for tags in self._tags.values()]
            columns = np.array([tag for row in rows for tag in row], np.int32)
            offsets = offsets_of([len(row) for row in rows])
            self._rules[tagset] = Sparse(offsets, columns, np.ones(len(columns)))
        return self._rules[tagset]

    def constraints(self, words: Spans, tagset: tuple[str, ...]) -> Constraints:
        spellings, ids = distinct(words)
        rule_of: Ids = self._vocabulary.find(Spans.of(normalise(spellings)))[ids]
        return Constraints(rule_of, *self.rules(tagset)[:2])


LexiconLike: TypeAlias = Lexicon | FilePath | Mapping[str, Iterable[str]]


def as_lexicon(source: LexiconLike | None) -> Lexicon | None:
    return source if source is None or isinstance(source, Lexicon) else Lexicon(source)
