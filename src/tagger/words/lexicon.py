"""A user's list of the tags and lemmas that words may take."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from tagger.characters.folding import normalise
from tagger.core import limits
from tagger.core.arrays import Ids, Positions
from tagger.core.errors import TaggerError, quote
from tagger.core.strings import Spans, Vocabulary
from tagger.lattice.constraints import Constraints

Tagset = tuple[str, ...]
ANY_TAG = ""  # the key of a lemma that is listed without a tag


class Entry(NamedTuple):
    word: str
    tags: list[str]
    line: int | None = None
    lemmas: Mapping[str, str] = MappingProxyType({})  # for some of the tags, or for ANY_TAG


def names_of(tag: str) -> list[str]:
    """What a user may write to mean a tag. NOUN|Case=Nom is also meant by Case=Nom."""
    upos, _, features = tag.partition("|")
    return [tag, features] if "=" in features and "=" not in upos else [tag]


def tags_by_name(tagset: Sequence[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for number, tag in enumerate(tagset):
        for name in names_of(tag):
            found.setdefault(name, []).append(number)
    return found


class TagLexicon:
    """Limits each listed word to its listed tags, if it has any. Words match exactly."""

    def __init__(self, entries: Iterable[Entry], file: str | None = None) -> None:
        self.file = file
        self._first_line: dict[str, int | None] = {}  # of each tag
        self.tags: dict[str, set[str]] = {}  # by word
        self.lemmas: dict[tuple[str, str], str] = {}  # by word and tag
        for word, tags, line, lemmas in entries:
            self._add(word, tags, line)
            for tag, lemma in lemmas.items():
                self.lemmas.setdefault((normalise([word])[0], tag), lemma)
        if not self.tags:
            raise TaggerError("the lexicon is empty. List a word on each line.", self.file)
        self._words = Spans.of(self.words)
        self._vocabulary = Vocabulary(self._words)
        self._rules: dict[tuple[Tagset, ...], list[Constraints]] = {}

    def _add(self, word: str, tags: list[str], line: int | None) -> None:
        self.tags.setdefault(normalise([word])[0], set()).update(tags)
        for tag in tags:
            self._first_line.setdefault(tag, line)
        if len(self._first_line) > limits.TAGS:
            message = f"more than {limits.TAGS:,} different tags. Put each tag before its lemma."
            raise TaggerError(message, self.file, line)

    @property
    def words(self) -> list[str]:
        return list(self.tags)

    @property
    def tagset(self) -> Tagset:
        return tuple(self._first_line)

    def find(self, words: list[str]) -> Ids:
        """The row of each normalised word, or -1."""
        return self._vocabulary.find(Spans.of(words))

    def constraints(self, rows: Ids, *tagsets: Tagset) -> list[Constraints]:
        """For each of a model's tagsets, the tags that the words in these rows may take."""
        if tagsets not in self._rules:
            self._rules[tagsets] = self._rules_for(tagsets)
        return [rules.take(rows).only(rows >= 0) for rules in self._rules[tagsets]]

    def check(self, *tagsets: Tagset) -> None:
        """Refuse a tag that is in none of a model's tagsets."""
        self.constraints(np.zeros(0, np.int32), *tagsets)

    def _rules_for(self, tagsets: tuple[Tagset, ...]) -> list[Constraints]:
        """Their tokens are the rows of the lexicon."""
        known = [tags_by_name(tagset) for tagset in tagsets]
        for tag, line in self._first_line.items():
            if not any(tag in names for names in known):
                message = f"the model has no tag {quote(tag)}. `tagger info` lists its tags."
                raise TaggerError(message, self.file, line)

        def order(index: int) -> tuple[bool, int]:
            """A tag such as SYM is in two tagsets. It is read as most of the lexicon's tags are.

            But beside a bare Number=Plur, NOUN is the UPOS, and not a noun with no features.
            """
            listed = known[index].keys() & self._first_line
            return not listed.issubset(tagsets[index]), -len(listed)

        likeliest_first = [known[index] for index in sorted(range(len(known)), key=order)]
        home = {tag: next(n for n in likeliest_first if tag in n) for tag in self._first_line}
        sets: dict[frozenset[str], int] = {}
        rule_of = np.array([sets.setdefault(frozenset(t), len(sets)) for t in self.tags.values()])

        def row(tags: frozenset[str], names: dict[str, list[int]]) -> list[int]:
            return sorted({each for tag in tags if home[tag] is names for each in names[tag]})

        return [Constraints.of(rule_of, [row(tags, names) for tags in sets]) for names in known]

    def lemmas_of(self, rows: Ids, tagset: Sequence[str], tags: Ids) -> tuple[Positions, Spans]:
        """The tokens whose word and tag have a listed lemma, and those lemmas."""
        tokens = np.flatnonzero((rows >= 0) & (tags >= 0))
        keys = rows[tokens].astype(np.int64) * len(tagset) + tags[tokens]
        pairs, places = np.unique(keys, return_inverse=True)

        def lemma(row: int, tag: int) -> str:
            listed = (self.lemmas.get((self._words[row], name)) for name in names_of(tagset[tag]))
            return next(filter(None, listed), "")

        lemmas = Spans.of([lemma(*divmod(key, len(tagset))) for key in pairs.tolist()]).take(places)
        is_listed = lemmas.lengths() > 0
        return tokens[is_listed], lemmas.take(is_listed)
