"""What a corpus says of lemmas: how often each word had each lemma with each full tag."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids, offsets_of
from tagger.core.batch import UNTAGGED
from tagger.core.sparse import tally
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import choose, concatenate, copied, equal_to
from tagger.lemmas._entries import EntryTable, find_entries
from tagger.lemmas.text import Text, coarse_tag
from tagger.modelfile.archive import Archive, require

NO_LEMMA = (UNTAGGED, "", "<unknown>", "@card@", "@ord@")  # the last three are TreeTagger's


class Entries(NamedTuple):
    """The columns have a row for each word, full tag and lemma that were seen together."""

    words: Spans
    tags: Spans
    lemmas: Spans
    counts: Array  # 0 for a form that is from a word list, and not from the corpus

    @classmethod
    def of(cls, text: Text, lemmas: Spans, old: "Entries | None" = None) -> "Entries":
        """Words that lack a lemma, or a tag in the first column, are left out."""
        is_tagged = np.array([tag.partition("\t")[0] != UNTAGGED for tag in text.tagset], np.bool_)
        tokens = cls(text.words, choose(text.tagset, text.tags), lemmas, np.ones(len(lemmas)))
        tokens = tokens.take(np.flatnonzero(~equal_to(lemmas, NO_LEMMA) & is_tagged[text.tags]))
        return (tokens if old is None else old.followed_by(tokens))._merged()

    def take(self, rows: Array) -> "Entries":
        words, tags, lemmas, counts = self
        return Entries(words.take(rows), tags.take(rows), lemmas.take(rows), counts[rows])

    def followed_by(self, other: "Entries") -> "Entries":
        words, tags, lemmas = map(concatenate, zip(self[:3], other[:3], strict=True))
        return Entries(words, tags, lemmas, np.append(self.counts, other.counts))

    def _merged(self) -> "Entries":
        """With one row for the rows that are the same."""
        rows = np.zeros(len(self.counts), np.int64)
        for column in self[:3]:
            _, first, rows = np.unique(
                rows << 31 | Vocabulary().add(column), return_index=True, return_inverse=True
            )
        words, tags, lemmas = (copied(column.take(first)) for column in self[:3])
        lemmas = Spans.of(normalise(lemmas.strings()))
        return Entries(words, tags, lemmas, np.bincount(rows, self.counts))

    def saved(self) -> dict[str, Any]:
        tagset = Vocabulary()
        tags = tagset.add(self.tags)
        return {**self._asdict(), "tag_names": tagset.spans(), "tags": tags}

    @classmethod
    def load(cls, archive: Archive) -> "Entries":
        words, tagset, lemmas = (
            archive.strings(f"entries/{name}") for name in ("words", "tag_names", "lemmas")
        )
        require(len(words) == len(lemmas) > 0 and lemmas.lengths().all(), "its lemmas are missing")
        tags = archive.array("entries/tags", np.int32, len(words), (0, len(tagset) - 1))
        counts = archive.array("entries/counts", np.float64, len(words), (0, 1e15))
        return cls(words, tagset.take(tags), lemmas, counts)


def _commonest(words: Ids, tags: Ids, lemmas: Ids, counts: Array) -> EntryTable:
    """For each word and tag, an entry with their commonest lemma."""
    pairs, rows = tally(words, tags, counts, (int(words.max()) + 1, int(tags.max()) + 1))
    shape = len(pairs.values), int(lemmas.max()) + 1
    by_lemma, cells = tally(rows, lemmas, counts, shape)
    order = np.lexsort((-by_lemma.values[cells], rows))
    return EntryTable(pairs._replace(values=order[offsets_of(np.bincount(rows))[:-1]]))


class EntryIndex:
    """The entries, laid out for look-up. Each of their columns is also there as numbers."""

    def __init__(self, entries: Entries) -> None:
        self._words = Vocabulary()
        self.words, self.lemmas = self._words.add(entries.words), Vocabulary().add(entries.lemmas)
        tagset, self.full = distinct(entries.tags)
        coarse_tagset, coarse = distinct(Spans.of(list(map(coarse_tag, tagset))))
        self.coarse = coarse[self.full]
        of_full = {tag: number for number, tag in enumerate(tagset)}
        of_coarse = {tag: number for number, tag in enumerate(coarse_tagset)}

        def numbers(tag: str) -> tuple[int, int]:
            return of_full.get(tag, -1), of_coarse.get(coarse_tag(tag), -1)

        self._numbers = cache(numbers)
        self._by_full = _commonest(self.words, self.full, self.lemmas, entries.counts)
        self._by_coarse = _commonest(self.words, self.coarse, self.lemmas, entries.counts)

    def number(self, tags: list[str]) -> Ids:
        """[tag, (full, coarse)]: the numbers of some full tags. An unseen one is -1."""
        return np.array(list(map(self._numbers, tags)), np.int32).reshape(-1, 2)

    def find(self, words: Spans, tags: Ids) -> Array:
        """Each word's commonest entry with its full tag, or else with its coarse tag, or -1."""
        return find_entries(self._by_full, self._by_coarse, self._words.find(words), tags)

    def usual(self, entries: Array) -> Array:
        """The commonest entry with the word and the full tag of each of these."""
        tags = np.column_stack([self.full[entries], self.coarse[entries]])
        return find_entries(self._by_full, self._by_coarse, self.words[entries], tags)
