"""Taking a step's score apart, in the way that suits each kind of model."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from tagger.arrays import Ids
from tagger.inspection.explanation import Term
from tagger.models.engine import Engine
from tagger.models.scorer import Tokens


class Sentence(NamedTuple):
    """One sentence, as a model sees it."""

    engine: Engine
    session: Any  # of the model's own kind, as is the lattice
    lattice: Any  # with the sentence selected
    tokens: Tokens
    words: list[str]  # as the model spells them
    word_ids: Ids


class Step(NamedTuple):
    """A move to a position of the lattice. The other three are candidates."""

    position: int
    before: int
    previous: int
    candidate: int

    def score(self, lattice: Any) -> float:
        edges = lattice.edge_scores(self.position, self.before, self.previous)
        return float(edges[self.candidate - lattice.starts[self.position]])


class Analyst(ABC):
    def __init__(self, sentence: Sentence) -> None:
        self.sentence = sentence
        self.lattice = sentence.lattice

    @abstractmethod
    def terms(self, step: Step) -> list[Term]: ...

    def note(self, token: int) -> str | None:
        return None if self.is_known(token) else "unknown"

    def is_known(self, token: int) -> bool:
        return bool(self.sentence.engine.dictionary.knows(self.sentence.word_ids[token]))


class BaselineAnalyst(Analyst):
    def terms(self, step: Step) -> list[Term]:
        return [Term("frequency", self.lattice.scores[step.candidate])]

    def note(self, token: int) -> str | None:
        return None if self.is_known(token) else "unknown, so tagged as rare words are"


class TableAnalyst(Analyst):
    def terms(self, step: Step) -> list[Term]:
        emission = self.emission(step)
        return [Term("transition", step.score(self.lattice) - emission), Term("emission", emission)]

    def emission(self, step: Step) -> float:
        return float(self.lattice.scores[step.candidate])


class HmmAnalyst(TableAnalyst):
    def emission(self, step: Step) -> float:
        return math.log(self.lattice.emission(step.position, step.previous, step.candidate))

    def note(self, token: int) -> str | None:
        hmm: Any = self.sentence.engine.scorer
        word = int(self.sentence.word_ids[token])
        seen = sum(hmm.evidence.entries.row(word).values()) if word >= 0 else 0
        if seen > hmm.guessing.common:
            return None
        ending = self.sentence.session.guesser.longest_ending(self.sentence.words[token])
        if not seen:
            guess = f"guessed from -{ending}" if ending else "no ending like it"
            return f"unknown; {guess}"
        # Only worth saying where the guess has added a tag.
        known = hmm.evidence.entries.row(word)
        first, end = self.lattice.starts[token + 1 : token + 3]
        if ending and any(tag not in known for tag in self.lattice.tags[first:end]):
            return f"seen {seen:.0f}×; also guessed from -{ending}"
        return None
