"""A user's list of the tags that words may take."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from tagger.characters.folding import normalise
from tagger.core import limits
from tagger.core.arrays import Ids, Positions, offsets_of
from tagger.core.errors import TaggerError, quote
from tagger.core.sparse import Sparse
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.lattice.constraints import Constraints


class Entry(NamedTuple):
    word: str
    tags: list[str]
    line: int | None = None
    lemmas: Mapping[str, str] = MappingProxyType({})  # for some of the tags


class TagLexicon:
    """Limits each listed word to its listed tags. Words match exactly, case included."""

    def __init__(self, entries: Iterable[Entry], file: str | None = None) -> None:
        self._file = file
        self._first_line: dict[str, int | None] = {}  # of each tag
        self._tags: dict[str, set[str]] = {}
        self.lemmas: dict[tuple[str, str], str] = {}  # by word and tag
        for word, tags, line, lemmas in entries:
            self._add(word, tags, line)
            for tag, lemma in lemmas.items():
                self.lemmas.setdefault((normalise([word])[0], tag), lemma)
        if not self._tags:
            raise TaggerError("the lexicon is empty. List words with their tags.", self._file)
        self._vocabulary = Vocabulary(Spans.of(self.words))
        self._rules: dict[tuple[str, ...], Sparse] = {}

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

    def find(self, words: list[str]) -> Ids:
        """The row of each normalised word, or -1."""
        return self._vocabulary.find(Spans.of(words))

    def lemmas_of(
        self, words: Spans, tagset: tuple[str, ...], tags: Ids
    ) -> tuple[Positions, Spans]:
        """The tokens whose word and tag have a listed lemma, and those lemmas."""
        spellings, types = distinct(words)
        normal = normalise(spellings)
        pairs, places = np.unique(types.astype(np.int64) * len(tagset) + tags, return_inverse=True)
        found = (divmod(pair, len(tagset)) for pair in pairs.tolist())
        lemmas = Spans.of([self.lemmas.get((normal[w], tagset[t]), "") for w, t in found]).take(
            places
        )
        tokens = np.flatnonzero(lemmas.lengths())
        return tokens, lemmas.take(tokens)

    def constraints(self, rows: Ids, tagset: tuple[str, ...]) -> Constraints:
        return Constraints(rows, *self.rules(tagset)[:2])
