"""What `explain` finds. Every score is a natural logarithm."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from tagger.algorithms.explainer import Term
from tagger.analysis.evaluation.records import plain


class Candidate(NamedTuple):
    """A tag that a word might take, with the best step into it."""

    tag: str
    probability: float  # given the whole sentence
    after: tuple[str, ...]  # the earlier tags that the step depends on, as far as there are any
    score: float  # of the step: the sum of `terms`
    total: float  # of the path so far
    terms: list[Term]


class ExplainedWord(NamedTuple):
    text: str
    tag: str
    greedy_tag: str | None  # None if greedy search comes to a dead end
    note: str | None  # how its candidates were found, if not in the usual way
    candidates: list[Candidate]  # the likeliest first
    omitted: int  # how many less likely ones there are

    @property
    def chosen(self) -> Candidate:
        return next(candidate for candidate in self.candidates if candidate.tag == self.tag)


@dataclass(frozen=True)
class SearchRecord:
    model: str | None
    algorithm: str
    words: list[ExplainedWord]
    end: float  # the score of the step from the last word to the sentence's end
    score: float  # of the best path: its steps, and `end`
    greedy_score: float | None
    logprob: float  # `score`, less a CRF's normaliser: what `Model.nbest` gives

    @property
    def greedy_differs(self) -> bool:
        return any(word.greedy_tag != word.tag for word in self.words)

    def to_json(self) -> dict[str, Any]:
        record: dict[str, Any] = plain(self)
        return record
