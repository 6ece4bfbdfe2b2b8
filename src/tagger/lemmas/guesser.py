"""Lemmas for unseen words. A suffix trie gives P(edit rule | tag, suffix).

It is the trie that guesses tags, with edit rules in their place. A word's path begins with its
tag, and goes on through its last letters. One root is for full tags and one for coarse tags.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tagger.core.arrays import Array, Ids, rows_of, take_rows
from tagger.core.sparse import Sparse, tally
from tagger.core.strings import Spans
from tagger.lemmas.edits import Edit
from tagger.modelfile.archive import Archive, require
from tagger.words._unknown import Trie
from tagger.words.smoothing import witten_bell
from tagger.words.suffix_trie import SuffixTrie, TrieBuilder, endings

LONGEST_SUFFIX = 8
STRENGTH = 1.0  # of the Witten-Bell smoothing
MOST_RULES = 8  # kept at one node
CANDIDATES = 5  # for one word
_LEAST_PREFIX_SHARE = 0.1
_LEAST_SHARE = 1e-3  # of the score of a word's best rule


def _paths(words: list[str], full: Ids, coarse: Ids) -> tuple[Array, Ids]:
    """The characters and the root of each word with its full tag, then with its coarse tag."""
    letters = endings(words)[:, :LONGEST_SUFFIX]
    characters = np.column_stack([np.append(full, coarse) + 1, np.tile(letters, (2, 1))])
    return np.ascontiguousarray(characters, np.int32), np.repeat(
        np.array([0, 1], np.int32), len(words)
    )


@dataclass(frozen=True, eq=False)
class LemmaGuesser:
    edits: list[Edit]
    boosts: Array  # [edit]: makes up for the words that lack its prefix, and so cannot follow it
    trie: SuffixTrie

    @classmethod
    def learn(cls, words: list[str], lemmas: list[str], full: Ids, coarse: Ids) -> Self:
        """Each entry counts once. Words and lemmas are in lower case."""
        numbers = {Edit("", "", "", ""): 0}
        rules = [numbers.setdefault(edit, len(numbers)) for edit in map(Edit.of, words, lemmas)]
        edits = list(numbers)
        size = 2 * len(words)
        votes = Sparse(np.arange(size + 1), np.tile(np.array(rules, np.int32), 2), np.ones(size))
        edges, characters, counts = TrieBuilder(*_paths(words, full, coarse)).count(
            np.arange(size), votes, len(edits)
        )
        smoothed = witten_bell(counts, STRENGTH)

        # A node keeps its likeliest rules, among those that change no more than its own suffix.
        depths = _depths(edges)[counts.rows()]
        lengths = np.array([len(edit.old_suffix) for edit in edits])
        share = smoothed.share.where((lengths[counts.columns] < depths) | (depths == 0))
        share = share.where(share.ranks() < MOST_RULES)
        trie = SuffixTrie(edges, characters, smoothed._replace(share=share).rounded())

        sample = words[:: 1 + len(words) // 2000]
        shares = {
            prefix: sum(word.startswith(prefix) for word in sample) / len(sample)
            for prefix in {edit.old_prefix for edit in edits}
        }
        boosts = [1 / max(shares[edit.old_prefix], _LEAST_PREFIX_SHARE) for edit in edits]
        return cls(edits, np.array(boosts, np.float32), trie)

    def candidates(self, words: list[str], full: Ids, coarse: Ids) -> Sparse:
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

    def saved(self) -> dict[str, Any]:
        parts = Spans.of([part for edit in self.edits for part in edit])
        return {"edits": parts, "boosts": self.boosts, "trie": self.trie.saved()}

    @classmethod
    def load(cls, archive: Archive) -> Self:
        parts = archive.strings("guesser/edits").strings()
        require(parts and len(parts) % 4 == 0, "its edit rules are cut short")
        edits = list(map(Edit, parts[0::4], parts[1::4], parts[2::4], parts[3::4]))
        boosts = archive.array("guesser/boosts", np.float32, len(edits), (1, 100))
        trie = SuffixTrie.load(archive, "guesser/trie", len(edits))
        require(trie.tags.backoff.min() > 0, "its edit rules are out of range")
        return cls(edits, boosts, trie)


def _depths(edges: Array) -> Array:
    """Each node's distance from its root. Nodes are numbered a level at a time."""
    ends = [2]
    while ends[-1] < len(edges) - 1:
        ends.append(2 + int(edges[ends[-1]]))
    return np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
