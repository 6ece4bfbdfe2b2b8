"""The HMM that is learnt from counts, at order 1 or 2."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tagger.algorithms.hmm._trigram import HmmLattice, Tables
from tagger.algorithms.hmm.counts import Counts
from tagger.algorithms.hmm.transitions import (
    Transitions,
    WordContexts,
    count_entries,
    estimate_contexts,
    estimate_transitions,
    no_contexts,
)
from tagger.algorithms.scorer import EncodedBatch, LatticeBuilder, Scorer
from tagger.core.arrays import Growing, Ids
from tagger.core.sparse import GrowingSparse, Sparse
from tagger.lattice._lattice import Lattice
from tagger.modelfile.archive import Archive, number, require
from tagger.words.dictionary import TagDictionary
from tagger.words.forms import forms_of
from tagger.words.unknown import (
    TEXTBOOK,
    Guesser,
    GuessWeights,
    UnknownWordLearner,
    UnknownWordModel,
    describe_guess,
    perplexity,
)

# Raw posteriors are too confident, most of all when a rare word could take many tags. The
# formula below was fitted on held-out text for eight tagsets. It uses the counts alone, so two
# models with the same counts are the same model.
TEMPERATURE_GROWTH = (
    0.18  # temperature = 1 + TEMPERATURE_GROWTH * log(perplexity of a rare word's tag)
)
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
    unknown_words: UnknownWordModel
    guess_weights: GuessWeights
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
        """If `entries` is given, it supplies the emissions and `counts` only the transitions."""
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
        unknown_words = UnknownWordLearner(words, tag_count, classic).learn(entries)
        growth = (
            0.0
            if classic
            else TEMPERATURE_GROWTH * math.log(perplexity(unknown_words.rare_tags(tag_count)))
        )
        return cls(
            dictionary,
            counts,
            lambdas,
            transitions,
            contexts or no_contexts(len(entries.columns), transitions),
            unknown_words,
            TEXTBOOK if classic else GuessWeights(),
            round(1 + growth, 2),
        )

    @property
    def order(self) -> int:
        return len(self.lambdas) - 1

    @property
    def needs_truecasing(self) -> bool:  # type: ignore[override]
        return self.guess_weights.other_cases > 0

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.transitions, self.contexts)

    def builder(self) -> "HmmBuilder":
        return HmmBuilder(self, self.order)

    def summary(self) -> dict[str, Any]:
        return {
            "interpolation_weights": dict(zip(_ORDERS, self.lambdas, strict=False)),
            "temperature": self.temperature,
        }

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return {**self.summary(), **self.guess_weights.saved()}, {
            "counts": self.counts.saved(),
            "transitions": self.transitions.saved(),
            "contexts": self.contexts.saved(),
            "evidence": self.unknown_words.saved(),
        }

    def describe_word(self, word: str, word_id: int) -> dict[str, Any]:
        return describe_guess(self.unknown_words, self.guess_weights, self.dictionary, word)

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        weights = settings["interpolation_weights"]
        require(len(weights) in (2, 3), "its order is not 1 or 2")
        transitions = Transitions.load(archive, len(dictionary.tagset))
        unknown_words = UnknownWordModel.load(archive, dictionary)
        require(len(unknown_words.entries.columns), "it has no emissions")
        return cls(
            dictionary,
            Counts.load(archive, len(dictionary.words), len(dictionary.tagset)),
            [number(weights, name, 0, 1) for name in _ORDERS[: len(weights)]],
            transitions,
            WordContexts.load(archive, len(unknown_words.entries.columns), transitions),
            unknown_words,
            GuessWeights.load(settings),
            number(settings, "temperature", 0.1, 10),
        )


class HmmBuilder(LatticeBuilder):
    def __init__(self, hmm: Hmm, order: int) -> None:
        """The lattice's `order` may be above the model's; the scores stay the same."""
        self._hmm = hmm
        self._order = order
        self.guesser = Guesser(hmm.unknown_words, hmm.guess_weights, len(hmm.dictionary.tagset))
        self._capitals = Growing(np.zeros(0, np.int32))
        self._counts = GrowingSparse(np.float32)
        self._entries = Growing(np.zeros(0, np.int32))

    def add_words(self, words: list[str], ids: Ids) -> None:
        forms = forms_of(words)
        offsets, tags, entries, counts = self.guesser.candidates(forms, ids)
        self._capitals.extend(forms.capitals)
        self._counts.extend(Sparse(offsets, tags, counts))
        self._entries.extend(entries)

    def unconstrained(self, tokens: EncodedBatch) -> Lattice:
        candidates = *self._counts.matrix, self._entries.array
        return HmmLattice(tokens, self._order, self._hmm.tables, candidates, self._capitals.array)
