"""The guesser of version 1 of the lemmatiser, which is no longer learnt but is still in use.

A suffix trie gives P(edit rule | tag, suffix). A word's path begins with its tag, and goes on
through its last letters. One root is for full tags and one for coarse tags.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tagger.characters.case import lower
from tagger.core.arrays import Array, Ids, rows_of, take_rows
from tagger.core.sparse import Sparse, tally
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.lemmas.edits import Edit
from tagger.lemmas.entries import Entries
from tagger.lemmas.orthography import Orthography
from tagger.modelfile.archive import Archive, require
from tagger.words._unknown import Trie
from tagger.words.suffix_trie import SuffixTrie, endings

LONGEST_SUFFIX = 8
CANDIDATES = 5  # for one word
KNOWN_LEMMA = 20.0  # how much more a rule counts if its result is a known lemma
_LEAST_SHARE = 1e-3  # of the score of a word's best rule


def _paths(words: list[str], full: Ids, coarse: Ids) -> tuple[Array, Ids]:
    """The characters and the root of each word with its full tag, then with its coarse tag."""
    letters = endings(words)[:, :LONGEST_SUFFIX]
    characters = np.column_stack([np.append(full, coarse) + 1, np.tile(letters, (2, 1))])
    return np.ascontiguousarray(characters, np.int32), np.repeat(
        np.array([0, 1], np.int32), len(words)
    )


def _fits(edit: Edit, word: str) -> bool:
    """Whether a word has the old prefix, and a stem besides. The trie checks the suffix."""
    if not edit.old_prefix:
        return len(word) >= len(edit.old_suffix)
    size = len(edit.old_prefix) + len(edit.old_suffix)
    return word.startswith(edit.old_prefix) and len(word) > size


@dataclass(frozen=True, eq=False, repr=False)
class TrieGuesser:
    entries: Entries
    edits: list[Edit]  # the first changes nothing
    boosts: Array  # [edit]: makes up for the words that lack its prefix, and so cannot follow it
    trie: SuffixTrie

    orthography = Orthography()

    @property
    def rule_count(self) -> int:
        return len(self.edits)

    @cached_property
    def _known_lemmas(self) -> Vocabulary:
        return Vocabulary(Spans.of(list(map(lower, distinct(self.entries.lemmas)[0]))))

    @cached_property
    def _always_fits(self) -> Array:
        return np.array([not edit.old_prefix for edit in self.edits])

    def rules(self, words: list[str], full: Ids, coarse: Ids) -> list[Edit]:
        """The best rule for each word, which is in lower case."""
        candidates, edits = self._candidates(words, full, coarse), self.edits
        # A rule that cannot beat one that always fits, even with a known lemma, is not tried.
        rows, safe = candidates.rows(), np.zeros(len(words))
        np.maximum.at(safe, rows, candidates.values * self._always_fits[candidates.columns])
        candidates = candidates.where(KNOWN_LEMMA * candidates.values >= safe[rows])
        pairs = zip(candidates.rows().tolist(), candidates.columns.tolist(), strict=True)
        results = Spans.of(
            [edits[e].apply(words[w]) if _fits(edits[e], words[w]) else "" for w, e in pairs]
        )
        scores = candidates.values * np.where(self._known_lemmas.find(results) >= 0, KNOWN_LEMMA, 1)
        best = candidates._replace(values=scores).where(results.lengths() > 0).largest(0)
        return [edits[edit] for edit in best.tolist()]

    def _candidates(self, words: list[str], full: Ids, coarse: Ids) -> Sparse:
        """[word, edit]: the scores of each word's likeliest rules. A tag may be -1, for unseen."""
        walker = Trie(self.trie, None)
        characters, roots = _paths(words, full, coarse)
        paths, depths = walker.walk(roots, characters)
        share, backoff = self.trie.tags

        # A node's weight is the product of the backoffs of the longer suffixes on the path.
        on_path = np.arange(paths.shape[1]) <= depths[:, None]
        factors = np.where(on_path, backoff[paths], 1)
        weights = np.cumprod(factors[:, ::-1], axis=1)[:, ::-1] / factors
        on_path[:, 0] = False
        rows, places = np.nonzero(on_path)
        cells, offsets = take_rows(share.offsets, paths[rows, places])
        owners = rows_of(offsets)
        edits = share.columns[cells]
        scores = weights[rows, places][owners] * share.values[cells] * self.boosts[edits]
        found, _ = tally(rows[owners] % len(words), edits, scores, (len(words), len(self.edits)))
        best = np.zeros(len(words))
        np.maximum.at(best, found.rows(), found.values)
        found = found.where(found.values >= _LEAST_SHARE * best[found.rows()])
        return found.where(found.ranks() < CANDIDATES)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        parts = Spans.of([part for edit in self.edits for part in edit])
        return {}, {"edits": parts, "boosts": self.boosts, "trie": self.trie.saved()}

    @classmethod
    def load(cls, archive: Archive, entries: Entries) -> Self:
        parts = archive.strings("guesser/edits").strings()
        require(parts and len(parts) % 4 == 0, "its edit rules are cut short")
        edits = list(map(Edit, parts[0::4], parts[1::4], parts[2::4], parts[3::4]))
        boosts = archive.array("guesser/boosts", np.float32, len(edits), (1, 100))
        trie = SuffixTrie.load(archive, "guesser/trie", len(edits))
        require(trie.tags.backoff.min() > 0, "its edit rules are out of range")
        return cls(entries, edits, boosts, trie)
