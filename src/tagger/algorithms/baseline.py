"""The most-frequent-tag baseline."""

from typing import Any, Self

import numpy as np

from tagger.algorithms.chain import ChainBuilder
from tagger.algorithms.explainer import Explainer, Move, Term
from tagger.algorithms.scorer import LatticeBuilder, Scorer
from tagger.algorithms.task import Task
from tagger.core.sparse import Sparse
from tagger.modelfile.archive import Archive
from tagger.words.dictionary import TagDictionary


class Baseline(Scorer):
    """Scores log P(tag | word) and nothing else. An unknown word gets the tags of rare words."""

    kind = "baseline"

    def __init__(self, dictionary: TagDictionary) -> None:
        self.dictionary = dictionary

    def builder(self) -> LatticeBuilder:
        known, rare = self.dictionary.counts, self.dictionary.rare_word_tags()
        rare_tags = np.flatnonzero(rare).astype(np.int32)
        counts = Sparse(
            np.append(known.offsets, known.offsets[-1] + len(rare_tags)),
            np.append(known.columns, rare_tags),
            np.append(known.values, rare[rare_tags]),
        )
        scores = np.log(counts.values / counts.row_sums()[counts.rows()])
        no_transitions = np.broadcast_to(0.0, (len(rare) + 1, len(rare) + 1))
        return ChainBuilder(counts._replace(values=scores), no_transitions)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        return cls(dictionary)


def train(task: Task) -> Baseline:
    return Baseline(task.dictionary)


class BaselineExplainer(Explainer):
    def terms(self, step: Move) -> list[Term]:
        return [Term("frequency", self.lattice.scores[step.candidate])]

    def note(self, token: int) -> str | None:
        return None if self.is_known(token) else "unknown, so tagged as rare words are"
