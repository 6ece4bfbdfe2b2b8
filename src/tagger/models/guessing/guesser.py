"""The evidence on a word's tags: its own counts, its ending, its beginning and its other cases.

The HMM turns the result into emissions. The MEMM and the CRF take it as their starting point.
"""

from typing import Any, NamedTuple

import numpy as np

from tagger.arrays import Array, Floats, Ids, Positions, take_rows
from tagger.models.archive import Archive, number
from tagger.models.dictionary import MOST, RARE, TagDictionary
from tagger.models.guessing._guesser import Mixer
from tagger.models.guessing.suffixes import (
    PREFIX_LENGTH,
    ROOTS,
    SUFFIX_LENGTH,
    Skeleton,
    SuffixTrie,
    beginnings,
    capitalised,
    endings,
    fixed_backoff,
)
from tagger.models.smoothing import witten_bell
from tagger.sparse import Sparse, sums, tally
from tagger.strings import Spans, Vocabulary

# Witten-Bell strengths. That of endings falls with the perplexity of a rare word's tag: among
# hundreds of tags, an ending seen with several is still the best evidence there is.
SUFFIX_STRENGTH = 4.0
PREFIX_STRENGTH = 3.0


class Guessing(NamedTuple):
    """How the evidence is weighed."""

    common: float = 12  # a word seen more often takes only the tags it was seen with
    guess_count: float = 0.5  # any other also gets this many counts of the guess
    prefix_power: float = 0.5  # how far its beginning corrects the guess from its ending
    other_cases: float = 2.5  # the weight of its other-cased forms, against 1 for that guess
    least_share: float = 0.008  # a guessed tag is dropped if so much less likely than the best

    @classmethod
    def load(cls, settings: dict[str, Any]) -> "Guessing":
        bounds = {"prefix_power": (0, 2), "least_share": (1e-12, 0.5)}
        return cls(*(number(settings, name, *bounds.get(name, (0, MOST))) for name in cls._fields))


TEXTBOOK = Guessing(common=0, guess_count=0, prefix_power=0, other_cases=0, least_share=1e-6)


class Evidence(NamedTuple):
    entries: Sparse  # [word, tag]: counts
    suffixes: SuffixTrie
    prefixes: SuffixTrie
    lower_words: Spans
    lower_entries: Sparse  # [lower-cased word, tag]: counts

    def rare_tags(self, tag_count: int) -> Floats:
        """P(tag | rare word), which the roots of the tries lean on."""
        roots = self.suffixes.tags.share
        cells = slice(roots.offsets[ROOTS])
        weights = sums(roots.columns[cells], roots.values[cells] + 1e-12, tag_count)
        return np.asarray(weights / weights.sum())

    @classmethod
    def load(cls, archive: Archive, dictionary: TagDictionary) -> "Evidence":
        tag_count, counts = len(dictionary.tagset), (1e-12, MOST)
        lower = archive.strings("evidence/lower_words")
        return cls(
            archive.sparse("evidence/entries", (len(dictionary.words), tag_count), float, counts),
            SuffixTrie.load(archive, "evidence/suffixes", tag_count),
            SuffixTrie.load(archive, "evidence/prefixes", tag_count),
            lower,
            archive.sparse("evidence/lower_entries", (len(lower), tag_count), float, counts),
        )


class EvidenceLearner:
    """Gathers evidence on one list of words, from any counts of their tags."""

    def __init__(
        self, words: list[str], tag_count: int, classic: bool = False, longest: int = SUFFIX_LENGTH
    ) -> None:
        self._tag_count, self._classic = tag_count, classic
        lower = [word.lower() for word in words]
        self._lower_words = Vocabulary()
        self._lower_id = self._lower_words.add(Spans.of(lower))
        roots = capitalised(words)
        self._suffixes = Skeleton(endings(words)[:, :longest], roots)
        self._prefixes = Skeleton(beginnings(lower)[:, : 0 if classic else PREFIX_LENGTH], roots)

    def learn(self, entries: Sparse) -> Evidence:
        """`entries` counts [word, tag]; at least one word must have a tag."""
        totals = entries.row_sums()
        rare = np.flatnonzero((totals > 0) & (totals <= max(RARE, totals[totals > 0].min())))
        cells, offsets = take_rows(entries.offsets, rare)
        tags = Sparse(offsets, entries.columns[cells], entries.values[cells])
        if not self._classic:  # an unknown word is a new type, so each type gets one vote
            tags = tags._replace(values=tags.values / np.maximum(totals[rare], 1)[tags.rows()])

        def trie(skeleton: Skeleton, strength: float) -> SuffixTrie:
            edges, characters, counts = skeleton.count(rare, tags, self._tag_count)
            if self._classic:
                frequency = entries.column_sums(self._tag_count)
                return SuffixTrie(edges, characters, fixed_backoff(counts, frequency))
            return SuffixTrie(edges, characters, witten_bell(counts, strength).rounded())

        shape = len(self._lower_words), self._tag_count
        by_lower, _ = tally(self._lower_id[entries.rows()], entries.columns, entries.values, shape)
        choices = perplexity(tags.column_sums(self._tag_count))
        suffixes = trie(self._suffixes, SUFFIX_STRENGTH * min(1, 10 / choices) ** 0.5)
        prefixes = trie(self._prefixes, PREFIX_STRENGTH)
        return Evidence(entries, suffixes, prefixes, self._lower_words.spans(), by_lower)


def perplexity(counts: Floats) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(np.exp(-(shares * np.log(shares)).sum()))


class Candidates(NamedTuple):
    """The tags of some words, likeliest first. Every word has at least one."""

    offsets: Positions
    tags: Ids
    entries: Ids  # the cell of (word, tag) in the counts, or -1
    counts: Array  # smoothed; an unknown word counts as seen once


class Guesser:
    """Lists the tags that words may take. One thread uses it at a time."""

    def __init__(self, evidence: Evidence, guessing: Guessing, tag_count: int) -> None:
        self._lower_words = Vocabulary(evidence.lower_words)
        self._mixer = Mixer(evidence, guessing, evidence.rare_tags(tag_count))

    def candidates(self, words: list[str], ids: Ids, capitals: Ids) -> Candidates:
        """`ids` are the words' rows in the evidence, or -1."""
        lower = [word.lower() for word in words]
        lower_ids = self._lower_words.find(Spans.of(lower))
        found = self._mixer.run(ids, lower_ids, capitals, endings(words), beginnings(lower))
        return Candidates(*found)

    def longest_ending(self, word: str) -> str:
        """The longest ending of the word that a rare training word shares."""
        length = self._mixer.depth(capitalised([word]), endings([word]))
        return word[len(word) - length :]
