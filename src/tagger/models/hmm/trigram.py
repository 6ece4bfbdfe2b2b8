"""The HMM that is learnt from counts, at order 1 or 2."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tagger.arrays import Growing, Ids
from tagger.lattice._lattice import Lattice
from tagger.models.archive import Archive, number, require
from tagger.models.dictionary import TagDictionary
from tagger.models.guessing.guesser import (
    TEXTBOOK,
    Evidence,
    EvidenceLearner,
    Guesser,
    Guessing,
    perplexity,
)
from tagger.models.guessing.suffixes import capitalised
from tagger.models.hmm._trigram import HmmLattice, Tables
from tagger.models.hmm.counts import Counts
from tagger.models.hmm.transitions import (
    Transitions,
    WordContexts,
    count_entries,
    estimate_contexts,
    estimate_transitions,
    no_contexts,
)
from tagger.models.scorer import Scorer, Session, Tokens
from tagger.sparse import GrowingSparse, Sparse

# Raw posteriors are too sure, and the more so the more tags a rare word could take. This line
# through held-out results for eight tagsets gives the temperature from the counts alone, so that
# models whose counts add up to the same are the same.
HEAT = 0.18  # temperature = 1 + HEAT * log(perplexity of a rare word's tag)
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
    evidence: Evidence
    guessing: Guessing
    temperature: float = 1.0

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
        evidence = EvidenceLearner(words, tag_count, classic).learn(entries)
        heat = 0.0 if classic else HEAT * math.log(perplexity(evidence.rare_tags(tag_count)))
        return cls(
            dictionary,
            counts,
            lambdas,
            transitions,
            contexts or no_contexts(len(entries.columns), transitions),
            evidence,
            TEXTBOOK if classic else Guessing(),
            round(1 + heat, 2),
        )

    @property
    def order(self) -> int:
        return len(self.lambdas) - 1

    @property
    def needs_true_case(self) -> bool:  # type: ignore[override]
        return self.guessing.other_cases > 0

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.transitions, self.contexts)

    def session(self) -> "HmmSession":
        return HmmSession(self, self.order)

    def summary(self) -> dict[str, Any]:
        return {
            "interpolation_weights": dict(zip(_ORDERS, self.lambdas, strict=False)),
            "temperature": self.temperature,
        }

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        arrays = {
            name: getattr(self, name) for name in ("counts", "transitions", "contexts", "evidence")
        }
        return {**self.summary(), **self.guessing._asdict()}, arrays

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        weights = settings["interpolation_weights"]
        require(len(weights) in (2, 3), "its order is not 1 or 2")
        transitions = Transitions.load(archive, len(dictionary.tagset))
        evidence = Evidence.load(archive, dictionary)
        require(len(evidence.entries.columns), "it has no emissions")
        return cls(
            dictionary,
            Counts.load(archive, len(dictionary.words), len(dictionary.tagset)),
            [number(weights, name, 0, 1) for name in _ORDERS[: len(weights)]],
            transitions,
            WordContexts.load(archive, len(evidence.entries.columns), transitions),
            evidence,
            Guessing.load(settings),
            number(settings, "temperature", 0.1, 10),
        )


class HmmSession(Session):
    def __init__(self, hmm: Hmm, order: int) -> None:
        """The lattice's `order` may be above the model's; the scores stay the same."""
        self._hmm = hmm
        self._order = order
        self.guesser = Guesser(hmm.evidence, hmm.guessing, len(hmm.dictionary.tagset))
        self._capitals = Growing(np.zeros(0, np.int32))
        self._counts = GrowingSparse(np.float32)
        self._entries = Growing(np.zeros(0, np.int32))

    def add_words(self, words: list[str], ids: Ids) -> None:
        capitals = capitalised(words)
        offsets, tags, entries, counts = self.guesser.candidates(words, ids, capitals)
        self._capitals.extend(capitals)
        self._counts.extend(Sparse(offsets, tags, counts))
        self._entries.extend(entries)

    def unconstrained(self, tokens: Tokens) -> Lattice:
        candidates = *self._counts.matrix, self._entries.array
        return HmmLattice(tokens, self._order, self._hmm.tables, candidates, self._capitals.array)
