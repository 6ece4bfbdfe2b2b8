"""The HMM that is learnt from counts, at order 1 or 2."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tagger.arrays import Growing, Ids
from tagger.lattice._lattice import Lattice
from tagger.models.archive import Archive, number, require
from tagger.models.dictionary import TagDictionary
from tagger.models.hmm._trigram import HmmLattice, Tables
from tagger.models.hmm.counts import Counts, capitalised
from tagger.models.hmm.emissions import (
    TEXTBOOK,
    CandidateFinder,
    Emissions,
    Guessing,
    load_guessing,
)
from tagger.models.hmm.transitions import (
    Transitions,
    WordContexts,
    count_entries,
    estimate_contexts,
    estimate_transitions,
    no_contexts,
)
from tagger.models.scorer import Scorer, Session, Tokens
from tagger.sparse import Sparse

_ORDERS = ("unigram", "bigram", "trigram")


@dataclass(frozen=True, eq=False)
class Hmm(Scorer):
    kind = "hmm"
    has_end = True

    dictionary: TagDictionary
    counts: Counts
    lambdas: list[float]  # the interpolation weights, shortest history first
    transitions: Transitions
    contexts: WordContexts
    emissions: Emissions
    guessing: Guessing

    @classmethod
    def estimate(
        cls,
        counts: Counts,
        dictionary: TagDictionary,
        order: int,
        classic: bool,
        entries: Sparse | None = None,
    ) -> Self:
        """Given `entries`, words are known by those alone, and `counts` only relates states."""
        words, tag_count = dictionary.words.strings(), len(dictionary.tagset)
        unseen = 1e-6 if classic else 0.5
        transitions, lambdas = estimate_transitions(counts, tag_count, order, unseen)
        contexts = None
        if entries is None:
            entries, entry = count_entries(counts, (len(words), tag_count))
            if not classic:
                contexts = estimate_contexts(
                    counts, entry, len(entries.columns), transitions, order
                )
        totals = entries.row_sums()
        seen_once = max(1.0, float(totals[totals < 1.5].sum()))
        return cls(
            dictionary,
            counts,
            lambdas,
            transitions,
            contexts or no_contexts(len(entries.columns), transitions),
            Emissions.estimate(words, entries, tag_count, classic),
            (TEXTBOOK if classic else Guessing())._replace(unknown_count=seen_once),
        )

    @property
    def order(self) -> int:
        return len(self.lambdas) - 1

    @cached_property
    def tables(self) -> Tables:
        # The textbook's emissions are plain relative frequencies; ours leave room for new words.
        tokens = self.emissions.entries.values.sum()
        unknown = self.guessing.unknown_count if self.guessing.common else 0
        return Tables(self.transitions, self.contexts, tokens / (tokens + unknown))

    def session(self) -> "HmmSession":
        return HmmSession(self, self.order)

    def summary(self) -> dict[str, Any]:
        return {"interpolation_weights": dict(zip(_ORDERS, self.lambdas, strict=False))}

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        arrays = {
            name: getattr(self, name) for name in ("counts", "transitions", "contexts", "emissions")
        }
        return {**self.summary(), **self.guessing._asdict()}, arrays

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        weights = settings["interpolation_weights"]
        require(len(weights) in (2, 3), "its order is not 1 or 2")
        transitions = Transitions.load(archive, len(dictionary.tagset))
        emissions = Emissions.load(archive, dictionary)
        require(len(emissions.entries.columns), "it has no emissions")
        return cls(
            dictionary,
            Counts.load(archive, len(dictionary.words), len(dictionary.tagset)),
            [number(weights, name, 0, 1) for name in _ORDERS[: len(weights)]],
            transitions,
            WordContexts.load(archive, len(emissions.entries.columns), transitions),
            emissions,
            load_guessing(settings),
        )


class HmmSession(Session):
    def __init__(self, hmm: Hmm, order: int) -> None:
        """The lattice's `order` may be above the model's; the scores stay the same."""
        self._hmm = hmm
        self._order = order
        self.finder = CandidateFinder(hmm.emissions, hmm.guessing, len(hmm.dictionary.tagset))
        self._capitals = Growing(np.zeros(0, np.int32))
        self._offsets = Growing(np.zeros(1, np.int64))
        self._candidates = [Growing(np.zeros(0, kind)) for kind in (np.int32, np.int32, np.float32)]

    def add_words(self, words: list[str], ids: Ids) -> None:
        capitals = capitalised(words)
        offsets, *columns = self.finder.find(words, ids, capitals)
        self._capitals.extend(capitals)
        self._offsets.extend(offsets[1:] + self._offsets.array[-1])
        for kept, column in zip(self._candidates, columns, strict=True):
            kept.extend(column)

    def unconstrained(self, tokens: Tokens) -> Lattice:
        candidates = [kept.array for kept in (self._offsets, *self._candidates)]
        return HmmLattice(tokens, self._order, self._hmm.tables, candidates, self._capitals.array)
