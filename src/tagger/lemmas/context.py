"""Where a word has several lemmas with one coarse tag, a ranker chooses by the words around it."""

import numpy as np

from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Positions, rows_of, take_rows
from tagger.core.sparse import tally
from tagger.core.strings import Spans
from tagger.features._spelling import hashes
from tagger.features.observations import BOUNDARY
from tagger.lemmas.entries import Entries, EntryIndex
from tagger.lemmas.ranker import Candidates, Ranker
from tagger.lemmas.text import Text, tag_hashes

_PLACES = {"_before2": -2, "_before": -1, "": 0, "_after": 1, "_after2": 2}
_OFFSETS = np.array(list(_PLACES.values()))
_AROUND = tuple(name + place for place in _PLACES for name in ("word", "full", "coarse"))
_OWN_WORD, _OWN_TAG = _AROUND.index("word"), _AROUND.index("full")

ATTRIBUTES = ("lemma", *_AROUND)
TEMPLATES = (
    *(f"lemma {name}" for name in _AROUND),
    *("lemma word full", "lemma coarse_before coarse_after"),
    *("lemma coarse_after coarse_after2", "lemma coarse_after full_after2"),
)

# A rarer lemma is often a slip of the corpus, and would make a common word slow for no gain.
_LEAST_COUNT, _LEAST_SHARE = 2, 0.02
_MOST_EXAMPLES = 50_000  # tokens that the ranker learns from; this bounds its time and memory
_MISTAGGED = 0.3  # the share of them that are learnt again with a tag that may be wrong
_USUAL_ODDS = 20.0  # the context must be clear before it overrules the tag
_EPOCHS = 10  # the rarer lemma often has only a few examples


class Ambiguities:
    """The entries that have rivals: other lemmas of the same word with the same coarse tag.

    The entries of one word and coarse tag are a group. `found` is always the entry that each token
    was found under, or -1.
    """

    def __init__(self, entries: Entries, index: EntryIndex) -> None:
        self._index, self._counts, self._lemmas = index, entries.counts, hashes(entries.lemmas)
        keys = index.words.astype(np.int64) << 31 | index.coarse
        groups, self._group = np.unique(keys, return_inverse=True)
        shape = len(groups), int(index.lemmas.max()) + 1
        counts, cells = tally(self._group, index.lemmas, entries.counts, shape)
        least = np.maximum(_LEAST_COUNT, _LEAST_SHARE * counts.row_sums())
        is_rival = counts.values >= least[counts.rows()]
        entry_of_cell = np.zeros(len(is_rival), np.int64)
        entry_of_cell[cells] = np.arange(len(cells))

        # As a ragged array, an entry for each of a group's lemmas.
        self._offsets, self._rivals = counts.where(is_rival).offsets, entry_of_cell[is_rival]
        has_rivals = is_rival[cells] & (np.diff(self._offsets) > 1)[self._group]
        self._has_rivals = np.append(has_rivals, False)  # [entry], and last for -1

    def choose(self, text: Text, found: Array, ranker: Ranker) -> tuple[Positions, Array]:
        """The tokens that have several lemmas, and an entry with the best lemma for each."""
        tokens = self._has_rivals[found].nonzero()[0]
        if not len(tokens):
            return tokens, tokens
        rivals, candidates = self._candidates(found[tokens], _around(text, tokens))
        return tokens, rivals[ranker.choose(candidates)]

    def learn(self, text: Text, found: Array, lemmas: Spans, start: Ranker | None) -> Ranker | None:
        """A ranker, or `start` itself if no token of the text has several lemmas."""
        is_own = self._has_rivals[found]
        found = np.where(is_own, found, self._stood_for()[found])
        tokens = np.flatnonzero(self._has_rivals[found])
        if not len(tokens):
            return start
        random = np.random.default_rng(0)
        tokens = random.permutation(tokens)[:_MOST_EXAMPLES]

        # A tagger may err, so some are learnt again with the tag of another token of their group.
        tokens = tokens[np.argsort(self._group[found[tokens]], kind="stable")]
        is_drawn = random.random(len(tokens) - 1) < _MISTAGGED
        is_drawn &= np.diff(self._group[found[tokens]]) == 0
        tagged_as = np.append(tokens, tokens[1:][is_drawn])
        tokens = np.append(tokens, tokens[:-1][is_drawn])

        around = _around(text, tokens)
        around[:, _OWN_TAG] = tag_hashes(text.tagset)[text.tags[tagged_as], 0]
        around[~is_own[tokens], _OWN_WORD] = 0  # it would give the lemma away
        rivals, candidates = self._candidates(found[tagged_as], around)
        right = hashes(Spans.of(normalise(lemmas.take(tokens).strings())))
        is_right = self._lemmas[rivals] == right.repeat(np.diff(candidates.offsets))
        return (start or Ranker.blank(ATTRIBUTES, TEMPLATES)).trained(candidates, is_right, _EPOCHS)

    def _stood_for(self) -> Array:
        """[entry], and last for -1: that of an ambiguous word that could take its place, or -1.

        That word has had the same lemma and full tag. So "she has gone" teaches "she's gone".
        """
        index = self._index
        keys = (index.lemmas.astype(np.int64) << 31 | index.full).tolist()
        ambiguous = np.flatnonzero(self._has_rivals)
        ambiguous = ambiguous[np.argsort(self._counts[ambiguous], kind="stable")]  # the last stays
        usual = index.usual(ambiguous)
        by_key = {keys[entry]: each for entry, each in zip(ambiguous, usual, strict=True)}
        return np.array([*(by_key.get(key, -1) for key in keys), -1])

    def _candidates(self, found: Array, around: Array) -> tuple[Array, Candidates]:
        """The lemma that is favoured is the word's commonest with its full tag."""
        places, offsets = take_rows(self._offsets, self._group[found])
        rivals, lists = self._rivals[places], rows_of(offsets)
        lemmas = self._lemmas[rivals]
        attributes = np.column_stack([lemmas, around[lists]])
        is_usual = lemmas == self._lemmas[found][lists]
        return rivals, Candidates(offsets, attributes, is_usual, _USUAL_ODDS)


def _around(text: Text, tokens: Positions) -> Array:
    """[token, attribute of _AROUND]"""
    following = text.offsets.searchsorted(tokens, "right")[:, None]
    near = tokens[:, None] + _OFFSETS
    is_outside = (near < text.offsets[following - 1]) | (near >= text.offsets[following])
    near[is_outside] = 0
    codes = np.empty((*near.shape, 3), np.uint64)
    codes[..., 0] = hashes(text.words.take(near.ravel())).reshape(near.shape)
    codes[..., 1:] = tag_hashes(text.tagset)[text.tags[near]]
    codes[is_outside] = BOUNDARY
    return codes.reshape(len(tokens), len(_AROUND))
