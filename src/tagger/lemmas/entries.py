"""What a corpus says of lemmas: how often each word had each lemma with each full tag."""

from typing import Any, NamedTuple

import numpy as np

from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids
from tagger.core.batch import UNTAGGED
from tagger.core.sparse import tally
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import choose, concatenate, copied, equal_to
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
        rows = np.minimum(self.keys.searchsorted(wanted), len(self.keys) - 1)
        return np.where(self.keys[rows] == wanted, self.entries[rows], -1)


class EntryIndex:
    """The entries, laid out for look-up. Each of their columns is also there as numbers."""

    def __init__(self, entries: Entries) -> None:
        self._words = Vocabulary()
        self.words, self.lemmas = self._words.add(entries.words), Vocabulary().add(entries.lemmas)
        tagset, self.full = distinct(entries.tags)
        coarse_tagset, coarse = distinct(Spans.of(list(map(coarse_tag, tagset))))
        self.coarse = coarse[self.full]
        self._full_numbers = {tag: number for number, tag in enumerate(tagset)}
        self._coarse_numbers = {tag: number for number, tag in enumerate(coarse_tagset)}
        self.by_full = _Table.of(self.words, self.full, self.lemmas, entries.counts)
        self.by_coarse = _Table.of(self.words, self.coarse, self.lemmas, entries.counts)

    def number(self, tags: list[str]) -> tuple[Ids, Ids]:
        """The numbers of some full tags, and of their coarse tags. An unseen one is -1."""
        coarse = {tag: self._coarse_numbers.get(coarse_tag(tag), -1) for tag in set(tags)}
        full = [self._full_numbers.get(tag, -1) for tag in tags]
        return np.array(full, np.int32), np.array([coarse[tag] for tag in tags], np.int32)

    def find(self, words: Spans, full: Ids, coarse: Ids) -> Array:
        """Each word's commonest entry with its full tag, or else with its coarse tag, or -1."""
        ids = self._words.find(words)
        entries = self.by_full.find(ids, full)
        if len(others := np.flatnonzero((entries < 0) & (ids >= 0))):
            entries[others] = self.by_coarse.find(ids[others], coarse[others])
        return entries
