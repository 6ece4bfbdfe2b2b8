"""P(word | state) for any word: counted for common words, guessed from spelling for the rest."""

from typing import Any, NamedTuple

import numpy as np

from tagger.arrays import Array, Floats, Ids, Positions, take_rows
from tagger.models.archive import Archive, number
from tagger.models.dictionary import MOST, RARE, TagDictionary
from tagger.models.hmm._guesser import Guesser
from tagger.models.hmm.counts import capitalised
from tagger.models.hmm.smoothing import witten_bell
from tagger.models.hmm.suffixes import SuffixTrie, beginnings, count_endings, endings, fixed_backoff
from tagger.sparse import Sparse, tally
from tagger.strings import Spans, Vocabulary

SUFFIX_STRENGTH = 3.0
PREFIX_STRENGTH = 3.0


class Guessing(NamedTuple):
    """How the evidence on a word's tags is weighed."""

    common: float = 20  # a word seen more often takes only the tags it was seen with
    guess_count: float = 0.5  # any other also gets this many counts of the guess
    prefix_power: float = 0.5  # how far its beginning corrects the guess from its ending
    other_cases: float = 3.0  # the weight of its other-cased forms, against 1 for that guess
    unknown_count: float = 1.0  # all unknown words together are a word seen this often


TEXTBOOK = Guessing(0, 0, 0, 0)


class Candidates(NamedTuple):
    """The tags of some words, likeliest first."""

    offsets: Positions
    tags: Ids
    entries: Ids  # the cell of (word, tag) in the counts, or -1
    counts: Array  # smoothed; over the frequency of the state, this is the emission


class Emissions(NamedTuple):
    entries: Sparse  # [word, tag]: counts
    suffixes: SuffixTrie
    prefixes: SuffixTrie
    lower_words: Spans
    lower_entries: Sparse  # [lower-cased word, tag]: counts

    @classmethod
    def estimate(
        cls, words: list[str], entries: Sparse, tag_count: int, classic: bool
    ) -> "Emissions":
        totals = entries.row_sums()
        rare = np.flatnonzero((totals > 0) & (totals <= max(RARE, totals[totals > 0].min())))
        cells, offsets = take_rows(entries.offsets, rare)
        tags = Sparse(offsets, entries.columns[cells], entries.values[cells])
        if not classic:  # an unknown word is a new type, so each type gets one vote
            tags = tags._replace(values=tags.values / np.maximum(totals[rare], 1)[tags.rows()])
        lower = [word.lower() for word in words]
        rare_words = [words[i] for i in rare.tolist()]
        roots = capitalised(rare_words)

        def trie(characters: Array, strength: float) -> SuffixTrie:
            *edges, counts = count_endings(characters, roots, tags, tag_count)
            if classic:
                return SuffixTrie(*edges, fixed_backoff(counts, entries.column_sums(tag_count)))
            return SuffixTrie(*edges, witten_bell(counts, strength))

        starts = beginnings([lower[i] for i in rare.tolist()])
        vocabulary = Vocabulary()
        lower_id = vocabulary.add(Spans.of(lower))[entries.rows()]
        by_lower, _ = tally(lower_id, entries.columns, entries.values, (len(vocabulary), tag_count))
        return cls(
            entries,
            trie(endings(rare_words), SUFFIX_STRENGTH),
            trie(starts[:, :0] if classic else starts, PREFIX_STRENGTH),
            vocabulary.spans(),
            by_lower,
        )

    @classmethod
    def load(cls, archive: Archive, dictionary: TagDictionary) -> "Emissions":
        tag_count, counts = len(dictionary.tagset), (1e-12, MOST)
        lower = archive.strings("emissions/lower_words")
        return cls(
            archive.sparse("emissions/entries", (len(dictionary.words), tag_count), float, counts),
            SuffixTrie.load(archive, "emissions/suffixes", tag_count),
            SuffixTrie.load(archive, "emissions/prefixes", tag_count),
            lower,
            archive.sparse("emissions/lower_entries", (len(lower), tag_count), float, counts),
        )

    def rare_tags(self, tag_count: int) -> Floats:
        """P(tag | rare word), which the roots of the tries lean on."""
        roots = self.suffixes.tags.share
        cells = slice(roots.offsets[2])
        weights = np.bincount(roots.columns[cells], roots.values[cells] + 1e-12, tag_count)
        shares: Floats = weights / weights.sum()
        return shares


class CandidateFinder:
    """Lists the tags that words may take."""

    def __init__(self, emissions: Emissions, guessing: Guessing, tag_count: int) -> None:
        self._lower_words = Vocabulary(emissions.lower_words)
        self._guesser = Guesser(emissions, guessing, emissions.rare_tags(tag_count))

    def find(self, words: list[str], ids: Ids, capitals: Ids) -> Candidates:
        lower = [word.lower() for word in words]
        lower_ids = self._lower_words.find(Spans.of(lower))
        found = self._guesser.run(ids, lower_ids, capitals, endings(words), beginnings(lower))
        return Candidates(*found)

    def longest_ending(self, word: str) -> str:
        """The longest ending of the word that a rare training word shares."""
        length = self._guesser.depth(capitalised([word])[0], endings([word]))
        return word[len(word) - length :]


def load_guessing(settings: dict[str, Any]) -> Guessing:
    guessing = Guessing(*(number(settings, name, 0, MOST) for name in Guessing._fields))
    number(settings, "prefix_power", 0, 2)
    number(settings, "unknown_count", 1, MOST)
    return guessing
