"""The unknown-word model: P(tag | word) from a word's counts, suffix, prefix and other cases.

The HMM turns the result into emissions. The MEMM and the CRF use it as a prior.
"""

from typing import Any, NamedTuple

import numpy as np

from tagger.core.arrays import Array, Floats, Ids, Positions, take_rows
from tagger.core.sparse import Sparse, sums, tally
from tagger.core.strings import Spans, Vocabulary
from tagger.modelfile.archive import Archive, number
from tagger.words._unknown import TagEstimator
from tagger.words.dictionary import MOST, RARE, TagDictionary
from tagger.words.forms import WordForms, forms_of
from tagger.words.smoothing import witten_bell
from tagger.words.suffix_trie import (
    PREFIX_LENGTH,
    ROOTS,
    SUFFIX_LENGTH,
    SuffixTrie,
    TrieBuilder,
    beginnings,
    capitalised,
    endings,
    fixed_backoff,
)

# Witten-Bell strengths. That of suffixes is lowered when a rare word has many likely tags. With
# hundreds of tags, a suffix that was seen with several of them is still good evidence.
SUFFIX_STRENGTH = 4.0
PREFIX_STRENGTH = 3.0
MANY_TAGS = 10  # the perplexity of the tags of rare words, above which that strength is lowered


# The key in a model file of each field of `GuessWeights`, with its range.
_SAVED_WEIGHTS = {
    "common": (0, MOST),
    "guess_count": (0, MOST),
    "prefix_power": (0, 2),
    "other_cases": (0, MOST),
    "least_share": (1e-12, 0.5),
}
_GUESSES_SHOWN = 8


class GuessWeights(NamedTuple):
    """How much each source of evidence counts in a guess."""

    common: float = 12  # a word seen more often takes only the tags it was seen with
    guess_count: float = 0.5  # a rarer word gets this many extra counts, shared out by the guess
    prefix_power: float = 0.5  # how much the prefix corrects the guess from the suffix
    other_cases: float = 2.5  # the weight of the word in other cases; the guess has weight 1
    least_share: float = 0.008  # drop a guessed tag below this share of the best tag's count

    def saved(self) -> dict[str, float]:
        return dict(zip(_SAVED_WEIGHTS, self, strict=True))

    @classmethod
    def load(cls, settings: dict[str, Any]) -> "GuessWeights":
        return cls(*(number(settings, key, *bounds) for key, bounds in _SAVED_WEIGHTS.items()))


TEXTBOOK = GuessWeights(common=0, guess_count=0, prefix_power=0, other_cases=0, least_share=1e-6)


class UnknownWordModel(NamedTuple):
    entries: Sparse  # [word, tag]: counts
    suffixes: SuffixTrie
    prefixes: SuffixTrie
    lower_words: Spans
    lower_entries: Sparse  # [lower-cased word, tag]: counts

    def rare_tags(self, tag_count: int) -> Floats:
        """P(tag | rare word), which smooths the roots of the tries."""
        roots = self.suffixes.tags.share
        cells = slice(roots.offsets[ROOTS])
        weights = sums(roots.columns[cells], roots.values[cells] + 1e-12, tag_count)
        return np.asarray(weights / weights.sum())

    def saved(self) -> dict[str, Any]:
        return {
            "entries": self.entries,
            "suffixes": self.suffixes.saved(),
            "prefixes": self.prefixes.saved(),
            "lower_words": self.lower_words,
            "lower_entries": self.lower_entries,
        }

    @classmethod
    def load(cls, archive: Archive, dictionary: TagDictionary) -> "UnknownWordModel":
        tag_count, counts = len(dictionary.tagset), (1e-12, MOST)
        lower = archive.strings("evidence/lower_words")
        return cls(
            archive.sparse("evidence/entries", (len(dictionary.words), tag_count), float, counts),
            SuffixTrie.load(archive, "evidence/suffixes", tag_count),
            SuffixTrie.load(archive, "evidence/prefixes", tag_count),
            lower,
            archive.sparse("evidence/lower_entries", (len(lower), tag_count), float, counts),
        )


class UnknownWordLearner:
    """Learns an `UnknownWordModel` for one list of words, from any counts of their tags."""

    def __init__(
        self, words: list[str], tag_count: int, classic: bool = False, longest: int = SUFFIX_LENGTH
    ) -> None:
        self._tag_count, self._classic = tag_count, classic
        lower = [word.lower() for word in words]
        self._lower_words = Vocabulary()
        self._lower_id = self._lower_words.add(Spans.of(lower))
        roots = capitalised(words)
        self._suffixes = TrieBuilder(endings(words)[:, :longest], roots)
        self._prefixes = TrieBuilder(beginnings(lower)[:, : 0 if classic else PREFIX_LENGTH], roots)

    def learn(self, entries: Sparse) -> UnknownWordModel:
        """`entries` counts [word, tag]; at least one word must have a tag."""
        totals = entries.row_sums()
        rare = np.flatnonzero((totals > 0) & (totals <= max(RARE, totals[totals > 0].min())))
        cells, offsets = take_rows(entries.offsets, rare)
        tags = Sparse(offsets, entries.columns[cells], entries.values[cells])
        if not self._classic:  # an unknown word is a new type, so count types and not tokens
            tags = tags._replace(values=tags.values / np.maximum(totals[rare], 1)[tags.rows()])

        def trie(builder: TrieBuilder, strength: float) -> SuffixTrie:
            edges, characters, counts = builder.count(rare, tags, self._tag_count)
            if self._classic:
                frequency = entries.column_sums(self._tag_count)
                return SuffixTrie(edges, characters, fixed_backoff(counts, frequency))
            return SuffixTrie(edges, characters, witten_bell(counts, strength).rounded())

        shape = len(self._lower_words), self._tag_count
        by_lower, _ = tally(self._lower_id[entries.rows()], entries.columns, entries.values, shape)
        choices = perplexity(tags.column_sums(self._tag_count))
        suffixes = trie(self._suffixes, SUFFIX_STRENGTH * min(1, MANY_TAGS / choices) ** 0.5)
        prefixes = trie(self._prefixes, PREFIX_STRENGTH)
        return UnknownWordModel(entries, suffixes, prefixes, self._lower_words.spans(), by_lower)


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

    def __init__(
        self, unknown_words: UnknownWordModel, guess_weights: GuessWeights, tag_count: int
    ) -> None:
        self._lower_words = Vocabulary(unknown_words.lower_words)
        self._estimator = TagEstimator(
            unknown_words, guess_weights, unknown_words.rare_tags(tag_count)
        )

    def candidates(self, forms: WordForms, ids: Ids) -> Candidates:
        """`ids` are the words' rows in the model's counts, or -1."""
        letters = forms.capitals, forms.endings, forms.beginnings
        return Candidates(*self._estimator.run(ids, self._lower_words.find(forms.lower), *letters))

    def longest_ending(self, word: str) -> str:
        """The longest ending of the word that a rare training word shares."""
        length = self._estimator.depth(capitalised([word]), endings([word]))
        return word[len(word) - length :]


def describe_guess(
    model: UnknownWordModel, weights: GuessWeights, dictionary: TagDictionary, word: str
) -> dict[str, Any]:
    """A word's likeliest tags, and for a rare word the ending that they are guessed from."""
    ids = dictionary.find([word])
    guesser = Guesser(model, weights, len(dictionary.tagset))
    _, tags, _, counts = guesser.candidates(forms_of([word]), ids)
    shares = (counts / counts.sum(dtype=np.float64))[:_GUESSES_SHOWN].tolist()
    found: dict[str, Any] = {
        "probabilities": dictionary.by_tag(dict(zip(tags.tolist(), shares, strict=False)))
    }
    if ids[0] < 0 or sum(dictionary.counts.row(ids[0]).values()) <= weights.common:
        found["ending"] = guesser.longest_ending(word)
    return found
