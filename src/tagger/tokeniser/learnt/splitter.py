"""Splitting a token that the corpus does not have into its words, by tagging its letters.

A CRF gives each letter an edit, such as "a word begins here". It learns from one use of each
distinct token, since unseen tokens are more like those than like running text.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.characters.case import CasePairs, lower
from tagger.core.arrays import Array, Mask, Positions, offsets_of, take_rows
from tagger.core.strings import Spans, distinct
from tagger.features._spelling import hashes, prefix_ends
from tagger.lattice.constraints import Constraints
from tagger.modelfile.archive import Archive, require
from tagger.tokeniser.learnt import units
from tagger.tokeniser.learnt._known_words import prefix_keys
from tagger.tokeniser.learnt.attributes import at_item
from tagger.tokeniser.learnt.edits import (
    SAME,
    edited,
    edits_between,
    is_optional,
    letters_of,
    vowel_points,
)
from tagger.tokeniser.learnt.units import FOLDS, CorpusWords, Units
from tagger.tokeniser.learnt.usual_tags import UsualTags

# The head is the part of the token before a letter, and the tail is the rest.
TEMPLATES = (
    *units.TEMPLATES,
    *("unit[-2] unit[-1] unit[0]", "unit[0] unit[1] unit[2]", "unit[-3] unit[-2] unit[-1]"),
    *("points[-1] unit[-1]", "points[0] unit[0]", "points[-1] points[0] unit[-1]"),
    *("head[0] points[-1] points[0]", "tail[0] points[-1] points[0]", "head[0] points[-1]"),
    *("tail[0] unit[-1]", "tail[0] unit[-2] unit[-1]", "tail[-3]", "head[1]", "head[2]"),
    *("ends_tag[-1] begins_tag[0]", "ends_tag[-1] unit[0]", "unit[-1] begins_tag[0]"),
    *at_item(
        *("head", "tail", "head_tag", "tail_tag", "head_tag tail_tag", "head tail_tag"),
        *("head_tag tail", "behind ahead", "head ahead", "tail behind", "head last2"),
        *("head_tag behind", "tail_tag ahead", "whole_tag head", "whole_tag tail"),
        *("head tag_before", "tail tag_after", "tail word_after", "head word_before"),
        *("head tag_after", "tail case", "unit word_after"),
    ),
)
LONGEST = 40  # letters; a longer token is not split
EPOCHS = 10
BOLDNESS = 2.3  # see `Labeller.train`; 1 costs Ancient Hebrew words 0.3
# Most words that only look like several, such as Latin "quoque", are common and so in the corpus.
# An unseen token is therefore split more readily than the examples suggest.
MARGIN = 0.75
LEAST_USES = 2  # an edit that fewer distinct tokens have teaches nothing of others
LEAST_SITE_RATE = 0.003  # of a letter's uses; it is low, since a site only costs time
MOST_EXAMPLES = 50_000  # tokens; it bounds the time and memory that learning takes
MOST_EDITS = 64  # the commonest, since time grows with their number
_FAR = 8  # letters; longer distances are alike. Saved models depend on it


@dataclass(frozen=True, eq=False, repr=False)
class Splitter:
    labeller: Labeller
    edits: tuple[str, ...]  # the labels; the first is SAME
    pieces: CorpusWords  # the tokens, cut where their words begin, with the words' usual tags
    sites: frozenset[str]  # the letters that may be edited, in lower case

    @classmethod
    def learn(
        cls,
        tokens: list[str],
        words: list[list[str]],
        is_rare: Mask,
        context: Attributes,
        tags: UsualTags,
    ) -> Self | None:
        """None if no edit is in several of the `tokens`, which are distinct and normalised.

        `is_rare` says which of them are like unseen ones.
        """
        letters = _Letters(tokens)
        rows = [
            edits_between(token, own) if len(own) > 1 else [SAME] * size
            for token, own, size in zip(tokens, words, np.diff(letters.offsets), strict=True)
        ]
        uses = Counter(edit for row in rows for edit in dict.fromkeys(row) if edit != SAME)
        edits = (SAME, *(edit for edit, n in uses.most_common(MOST_EDITS) if n >= LEAST_USES))
        if len(edits) == 1:
            return None

        begins = np.array(["\t" in edit for row in rows for edit in row]) | (letters.places == 0)
        counts = np.bincount(letters.sequences[begins])
        firsts = [
            own[min(i, len(own) - 1)]
            for own, n in zip(words, counts, strict=True)
            for i in range(n)
        ]
        classes = np.maximum(tags.find(firsts), 1)
        folds = np.arange(len(tokens)) % FOLDS
        pieces, matches = CorpusWords.count(letters, begins, classes, folds, LONGEST)

        number = {edit: n for n, edit in enumerate(edits)}
        labels = np.array([number.get(edit, -1) for row in rows for edit in row], np.int32)
        sites = _sites(letters, labels > 0, is_rare)
        is_site = letters.among(sites)

        # A token with a rare edit gives its words to `pieces`, but is no example.
        is_odd = (labels < 0) | ((labels > 0) & ~is_site)
        has_site, has_odd = (
            np.logical_or.reduceat(x, letters.offsets[:-1]) for x in (is_site, is_odd)
        )
        examples = np.flatnonzero(has_site & ~has_odd)
        kept, offsets = take_rows(letters.offsets, examples[:: 1 + len(examples) // MOST_EXAMPLES])
        if not len(kept):
            return None
        attributes = {name: row[kept] for name, row in letters.described(matches, context).items()}
        choices = _only_at(is_site[kept])
        labeller = Labeller.train(
            TEMPLATES,
            _labels(edits),
            attributes,
            labels[kept],
            offsets,
            EPOCHS,
            BOLDNESS,
            choices,
            MARGIN,
        )
        return cls(labeller, edits, pieces, sites)

    def split(
        self, tokens: list[str], context: Attributes, case_pairs: CasePairs
    ) -> dict[int, list[str]]:
        """The words of each token that has several, by its index. `context` is by [token]."""
        letters = _Letters([lower(each, case_pairs) if each.isupper() else each for each in tokens])
        attributes = letters.described(self.pieces.matches(letters, LONGEST), context)
        labels = self.labeller.label(
            attributes, letters.offsets, _only_at(letters.among(self.sites))
        )
        found = {}
        for token in np.unique(letters.sequences[labels > 0]).tolist():
            own = labels[letters.offsets[token] : letters.offsets[token + 1]].tolist()
            words = edited(letters_of(tokens[token]), [self.edits[label] for label in own])
            if len(words) > 1:
                found[token] = words
        return found

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.labeller.saved()
        return keys, {
            **arrays,
            **self.pieces.arrays(),
            "edits": Spans.of(self.edits),
            "sites": Spans.of(sorted(self.sites)),
        }

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        edits = tuple(archive.strings("edits").strings())
        require(1 < len(edits) <= MOST_EDITS + 1, "it has too many edits, or none")
        require(edits[0] == SAME and "\n" not in "".join(edits), "an edit is not text")
        labeller = Labeller.load(keys, archive, _labels(edits), TEMPLATES)
        return cls(
            labeller,
            edits,
            CorpusWords.read(archive),
            frozenset(archive.strings("sites").strings()),
        )


def _sites(letters: Units, is_edited: Mask, is_rare: Mask) -> frozenset[str]:
    """The letters that are often edited in rare tokens. In Portuguese, only the hyphen is."""
    uses: Counter[str] = Counter()
    edits: Counter[str] = Counter()
    names, ids, is_rare = letters.forms.names, letters.forms.ids, is_rare[letters.sequences]
    for counter, chosen in (uses, is_rare), (edits, is_rare & is_edited):
        for name, count in zip(names, np.bincount(ids[chosen]).tolist(), strict=False):
            counter[lower(name)] += count
    return frozenset(name for name, n in edits.items() if n > LEAST_SITE_RATE * uses[name])


def _only_at(is_site: Mask) -> Constraints:
    """A site may have any edit, and another letter only SAME.

    The many letters that are never edited then do not teach the labeller to leave the sites alone.
    """
    return Constraints(
        np.where(is_site, -1, 0).astype(np.int32), offsets_of([1]), np.zeros(1, np.int32)
    )


def _labels(edits: Sequence[str]) -> list[str]:
    return [f"edit{number}" for number in range(len(edits))]


class _Letters(Units):
    """The letters of some tokens. A unit is a letter without its optional marks."""

    def __init__(self, tokens: list[str]) -> None:
        text = Spans.of(tokens)
        self._letters, offsets = letter_spans(text)
        starts = self._letters.starts
        super().__init__(Spans(text.data, starts, prefix_ends(self._letters, 1)), offsets)

    def among(self, letters: frozenset[str]) -> Mask:
        """[letter]: in lower case, it is one of these."""
        found: Mask = np.array([lower(name) in letters for name in self.forms.names])[
            self.forms.ids
        ]
        return found

    def described(self, matches: Array, context: Attributes) -> Attributes:
        """The attributes of each letter."""
        begins, ends, _, begins_tag, ends_tag = matches
        first, last = self.offsets[self.sequences], self.offsets[self.sequences + 1] - 1
        behind, ahead = self.places, last + 1 - first - self.places
        heads = np.where(behind > 0, np.roll(prefix_keys(self.names, self.offsets), 1), 0)
        backwards = self.offsets[-1] - self.offsets[::-1]
        tails = prefix_keys(self.names[::-1].copy(), backwards)[::-1]
        tail_tags = begins_tag * (begins == ahead)
        spellings, ids = distinct(self._letters)
        return {
            **self.attributes(matches),
            **{name: values[self.sequences] for name, values in context.items()},
            "points": hashes(Spans.of([vowel_points(letter) for letter in spellings]))[ids],
            "head": codes(heads),
            "tail": codes(tails),
            "last2": codes(tails[np.maximum(last - 1, first)]),
            "head_tag": codes(np.roll(ends_tag, 1) * (np.roll(ends, 1) == behind) * (behind > 0)),
            "tail_tag": codes(tail_tags),
            "whole_tag": codes(tail_tags[first]),
            "begins_tag": codes(begins_tag),
            "ends_tag": codes(ends_tag),
            "behind": codes(np.minimum(behind, _FAR)),
            "ahead": codes(np.minimum(ahead, _FAR)),
        }


def letter_spans(tokens: Spans) -> tuple[Spans, Positions]:
    """`letters_of` for tokens that lie end to end, and the offsets of each token's letters."""
    starts = np.flatnonzero(np.frombuffer(tokens.data, np.int8) >= -0x40)  # of the characters
    names, ids = distinct(Spans.packed(tokens.data, np.append(starts, len(tokens.data))))
    begins = np.array([not is_optional(name) for name in names])[ids]
    begins[np.searchsorted(starts, tokens.starts)] = True
    bounds = np.append(starts[begins], len(tokens.data))
    offsets = np.searchsorted(bounds, np.append(tokens.starts, len(tokens.data)))
    return Spans.packed(tokens.data, bounds), offsets
