"""Splitting the score of one step into terms, for `tagger explain`."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from tagger.algorithms.scorer import EncodedBatch
from tagger.core.arrays import Ids


class Term(NamedTuple):
    """A part of a step's score: an HMM's transition or emission, or a feature's weight."""

    name: str
    score: float


class Sentence(NamedTuple):
    """One sentence, as a model sees it. The first three fields have the algorithm's own types."""

    scorer: Any
    builder: Any
    lattice: Any  # with the sentence selected
    tokens: EncodedBatch
    words: list[str]  # as the model spells them
    word_ids: Ids


class Move(NamedTuple):
    """A move to a position of the lattice. The other three are candidates."""

    position: int
    before: int
    previous: int
    candidate: int

    def score(self, lattice: Any) -> float:
        edges = lattice.edge_scores(self.position, self.before, self.previous)
        return float(edges[self.candidate - lattice.starts[self.position]])


class Explainer(ABC):
    def __init__(self, sentence: Sentence) -> None:
        self.sentence = sentence
        self.lattice = sentence.lattice

    @abstractmethod
    def terms(self, step: Move) -> list[Term]: ...

    def note(self, token: int) -> str | None:
        return None if self.is_known(token) else "unknown"

    def is_known(self, token: int) -> bool:
        return bool(self.sentence.scorer.dictionary.knows(self.sentence.word_ids[token]))
