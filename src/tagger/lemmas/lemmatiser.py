"""The lemmatiser. It tries these in turn:

1. the word with its full tag, and then with its coarse tag, among the corpus's entries;
2. the same in lower case;
3. an edit rule. One that gives a lemma of the corpus counts for much more.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.characters.case import lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids
from tagger.core.batch import UNTAGGED
from tagger.core.sparse import tally
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import choose, concatenate, equal_to, join, patched
from tagger.core.strings.vocabulary import distinct_numbers
from tagger.lemmas.guesser import LemmaGuesser
from tagger.modelfile.archive import Archive, require

KNOWN_LEMMA = 20.0  # how much more a rule counts if its result is a known lemma
NO_LEMMA = (UNTAGGED, "", "<unknown>", "@card@", "@ord@")  # the last three are TreeTagger's
_CASES = _AS_WORD, _LOWER, _CAPITALISED = range(3)  # of a lemma
_WORD_CASES = 4

Tags = Sequence[tuple[Sequence[str], Ids]]  # each column's tagset and tags, the coarsest first


class Entries(NamedTuple):
    """How often each word had each lemma with each full tag. The columns have one row each."""

    words: Spans
    tags: Spans  # those of all columns, joined by tabs
    lemmas: Spans
    counts: Array

    @classmethod
    def of(cls, words: Spans, tags: Tags, lemmas: Spans, old: "Entries | None" = None) -> "Entries":
        names, ids = _full_tags(tags)
        has_lemma = np.flatnonzero(~equal_to(lemmas, NO_LEMMA) & (tags[0][1] >= 0))
        columns = [each.take(has_lemma) for each in (words, choose(names, ids), lemmas)]
        weights = np.ones(len(has_lemma))
        if old is not None:
            columns = [concatenate(pair) for pair in zip(old[:3], columns, strict=True)]
            weights = np.append(old.counts, weights)
        rows = np.zeros(len(weights), np.int64)
        for column in columns:
            _, first, rows = np.unique(
                rows << 31 | Vocabulary().add(column), return_index=True, return_inverse=True
            )
        words, full, lemmas = (join(column.take(first), b"") for column in columns)
        return cls(words, full, Spans.of(normalise(lemmas.strings())), np.bincount(rows, weights))


def _full_tags(tags: Tags) -> tuple[list[str], Ids]:
    """The distinct full tags of some words, and the index among them of each word's."""
    keys = np.zeros(len(tags[0][1]), np.int64)
    for tagset, ids in tags:
        keys = keys * (len(tagset) + 1) + ids + 1
    found, places = distinct_numbers(keys)
    first = np.zeros(len(found), np.int64)
    first[places] = np.arange(len(places))  # any word with that tag will do
    columns = [choose([*tagset, UNTAGGED], ids[first]).strings() for tagset, ids in tags]
    return ["\t".join(each) for each in zip(*columns, strict=True)], places.astype(np.int32)


def _word_case(word: str) -> int:
    """0 for no capital, 1 for only a first one, 2 for all capitals, and 3 for any other mixture."""
    if word == word.lower():
        return 0
    return 1 if word[1:] == word[1:].lower() else 2 if word.isupper() else 3


class _Table(NamedTuple):
    """The commonest entry for each pair of a word and a tag."""

    keys: Array  # word << 31 | tag, in order
    entries: Array

    @classmethod
    def of(cls, words: Ids, tags: Ids, lemmas: Ids, counts: Array) -> "_Table":
        keys, rows = np.unique(words.astype(np.int64) << 31 | tags, return_inverse=True)
        by_lemma, cells = tally(rows, lemmas, counts, (len(keys), int(lemmas.max()) + 1))
        order = np.lexsort((-by_lemma.values[cells], rows))
        return cls(keys, order[np.searchsorted(rows[order], np.arange(len(keys)))])

    def find(self, words: Ids, tags: Ids) -> Array:
        """-1 for a pair that is not there, or has a word or a tag of -1."""
        wanted = words.astype(np.int64) << 31 | tags
        rows = np.searchsorted(self.keys, wanted).clip(0, len(self.keys) - 1)
        return np.where(self.keys[rows] == wanted, self.entries[rows], -1)


class _Index:
    """The entries, laid out for look-up."""

    def __init__(self, entries: Entries) -> None:
        self.words, self.full_tags, self.coarse_tags, lemmas = (Vocabulary() for _ in range(4))
        self.full = self.full_tags.add(entries.tags)
        self.coarse = self.coarse_tags.add(_coarse(self.full_tags.spans().strings()))[self.full]
        word_ids, lemma_ids = self.words.add(entries.words), lemmas.add(entries.lemmas)
        self.tables = [
            _Table.of(word_ids, tags, lemma_ids, entries.counts)
            for tags in (self.full, self.coarse)
        ]
        self.lemmas = Vocabulary(Spans.of(lower("\n".join(lemmas.spans().strings())).split("\n")))

    def find(self, words: list[str], full: Ids, coarse: Ids) -> Array:
        ids = self.words.find(Spans.of(words))
        exact = self.tables[0].find(ids, full)
        return np.where(exact >= 0, exact, self.tables[1].find(ids, coarse))


def _coarse(full_tags: list[str]) -> Spans:
    return Spans.of([tag.partition("\t")[0].partition("|")[0] for tag in full_tags])


@dataclass(frozen=True, eq=False)
class Lemmatiser:
    entries: Entries
    guesser: LemmaGuesser
    cases: Array  # [coarse tag * _WORD_CASES + the word's case]: the usual case of the lemma
    column: int | None = None  # where the lemmas were, if that was not in CoNLL-U's own column

    @classmethod
    def learn(cls, entries: Entries, column: int | None = None) -> Self:
        index = _Index(entries)
        words, lemmas = entries.words.strings(), entries.lemmas.strings()
        guesser = LemmaGuesser.learn(
            list(map(lower, words)), list(map(lower, lemmas)), index.full, index.coarse
        )

        votes = np.zeros((len(index.coarse_tags) * _WORD_CASES, len(_CASES)))
        for word, lemma, tag in zip(words, lemmas, index.coarse.tolist(), strict=True):
            own, its = _word_case(word), _word_case(lemma)
            case = _AS_WORD if own == its else {0: _LOWER, 1: _CAPITALISED}.get(its, _AS_WORD)
            votes[tag * _WORD_CASES + own, case] += 1
        # With no evidence, a word in capitals is treated as a capitalised one is.
        votes[2::_WORD_CASES] += (
            0.5
            * votes[1::_WORD_CASES]
            / np.maximum(votes[1::_WORD_CASES].sum(axis=1, keepdims=True), 1)
        )
        return cls(entries, guesser, votes.argmax(axis=1), column)

    @cached_property
    def _index(self) -> _Index:
        return _Index(self.entries)

    @cached_property
    def _always_fits(self) -> Array:
        """[edit]. The trie has checked its suffix."""
        return np.array([not edit.old_prefix for edit in self.guesser.edits])

    def lemmatise(self, words: Spans, tags: Tags) -> Spans:
        """A lemma for each word. None is empty."""
        if not len(words):
            return words
        index = self._index
        spellings, types = distinct(words)
        names, tag_ids = _full_tags(tags)
        pairs, places = distinct_numbers(types.astype(np.int64) * len(names) + tag_ids)
        types, tag_ids = np.divmod(pairs, len(names))
        normal = normalise(spellings)
        forms = [normal[i] for i in types.tolist()]
        full = index.full_tags.find(Spans.of(names))[tag_ids]
        coarse = index.coarse_tags.find(_coarse(names))[tag_ids]

        found = index.find(forms, full, coarse)
        lemmas = self.entries.lemmas.take(found)
        if len(unseen := np.flatnonzero(found < 0)):
            made = self._unseen([forms[i] for i in unseen.tolist()], full[unseen], coarse[unseen])
            lemmas = patched(lemmas, unseen, Spans.of(made))
        return lemmas.take(places)

    def _unseen(self, words: list[str], full: Ids, coarse: Ids) -> list[str]:
        index, small = self._index, list(map(lower, words))
        found = index.find(small, full, coarse)
        missing = np.flatnonzero(found < 0)
        found[missing] = index.find(
            [small[i].capitalize() for i in missing.tolist()], full[missing], coarse[missing]
        )
        lemmas = self.entries.lemmas.take(found).strings()

        missing = np.flatnonzero(found < 0)
        rows = coarse[missing] * _WORD_CASES + [_word_case(words[i]) for i in missing.tolist()]
        cases = np.where(coarse[missing] < 0, _AS_WORD, self.cases[rows.astype(np.int64)]).tolist()
        rules = self._best_rules(
            [small[i] for i in missing.tolist()], full[missing], coarse[missing]
        )
        for i, rule, case in zip(missing.tolist(), rules, cases, strict=True):
            lemma = (
                self.guesser.edits[rule].apply(words[i] if case == _AS_WORD else small[i]).strip()
            )
            lemmas[i] = (lemma.capitalize() if case == _CAPITALISED else lemma) or words[i]
        return lemmas

    def _best_rules(self, words: list[str], full: Ids, coarse: Ids) -> list[int]:
        """Rule 0, which changes nothing, is for a word that no rule fits."""
        if not words:
            return []
        candidates, edits = self.guesser.candidates(words, full, coarse), self.guesser.edits
        # A rule that cannot beat one that always fits, even with a known lemma, is not tried.
        rows, safe = candidates.rows(), np.zeros(len(words))
        np.maximum.at(safe, rows, candidates.values * self._always_fits[candidates.columns])
        candidates = candidates.where(KNOWN_LEMMA * candidates.values >= safe[rows])
        pairs = zip(candidates.rows().tolist(), candidates.columns.tolist(), strict=True)
        results = Spans.of(
            [edits[e].apply(words[w]) if edits[e].fits(words[w]) else "" for w, e in pairs]
        )
        scores = candidates.values * np.where(self._index.lemmas.find(results) >= 0, KNOWN_LEMMA, 1)
        return candidates._replace(values=scores).where(results.lengths() > 0).largest(0).tolist()

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        tags = Vocabulary()
        tag_ids = tags.add(self.entries.tags)
        entries = {
            "words": self.entries.words,
            "tag_names": tags.spans(),
            "tags": tag_ids,
            "lemmas": self.entries.lemmas,
            "counts": self.entries.counts,
        }
        arrays = {"entries": entries, "guesser": self.guesser.saved(), "cases": self.cases}
        return {"column": self.column}, arrays

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        words, names, lemmas = (
            archive.strings(f"entries/{n}") for n in ("words", "tag_names", "lemmas")
        )
        require(len(words) == len(lemmas) > 0 and lemmas.lengths().all(), "its lemmas are missing")
        tags = archive.array("entries/tags", np.int32, len(words), (0, len(names) - 1))
        counts = archive.array("entries/counts", np.float64, len(words), (0, 1e15))
        size = len(Vocabulary(_coarse(names.strings()))) * _WORD_CASES
        cases = archive.array("cases", np.int32, size, (0, len(_CASES) - 1))
        require(keys["column"] is None or keys["column"] > 0, "its lemma column is out of range")
        entries = Entries(words, names.take(tags), lemmas, counts)
        return cls(entries, LemmaGuesser.load(archive), cases, keys["column"])
