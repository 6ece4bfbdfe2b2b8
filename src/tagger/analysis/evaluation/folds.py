"""Tagging each part of a corpus with a model that was trained on the rest."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from tagger.algorithms.options import TrainOptions
from tagger.analysis.evaluation.annotated import Annotated
from tagger.core.errors import TaggerError
from tagger.core.options import check_count
from tagger.core.parallel import in_order
from tagger.core.progress import Progress, Step, silent
from tagger.pipeline.pipeline import Pipeline
from tagger.pipeline.tagger import Provenance
from tagger.pipeline.training.inputs import OtherInputs
from tagger.pipeline.training.whole import train_pipeline
from tagger.words.dataset import collect

Result = TypeVar("Result")


class Fold(NamedTuple):
    """The sentences first:end. Folds are contiguous, so a document hardly leaks into its test."""

    corpus: Annotated
    first: int
    end: int

    def held_out(self) -> Annotated:
        return self.corpus.part(self.first, self.end)

    def train(self, options: TrainOptions, tagset: tuple[str, ...] = ()) -> Pipeline:
        """The model that `train` would make of the other sentences, with at least these tags."""
        data = self.corpus.data
        others = data.select(np.r_[: self.first, self.end : data.sentence_count])
        if others.tags.max() < 0:
            message = "every tagged sentence is in one fold. Tag more, or use more --folds."
            raise TaggerError(message, *self.held_out().place(0))
        columns = tuple(range(2, 2 + len(data.features)))
        # Numbered afresh, so that the model has no trace of the held-out words.
        renumbered = collect([others.batch()], tagset=tagset)
        return train_pipeline(renumbered, Provenance(options, None, columns), OtherInputs())


def split(corpus: Annotated, count: int) -> list[Fold]:
    check_count("folds", count, 2)
    sentences = corpus.data.sentence_count
    if count > sentences:
        remedy = f"Use --folds {sentences} or fewer." if sentences > 1 else "Give a larger corpus."
        message = f"{count:,} folds need as many sentences, but the corpus has {sentences:,}."
        raise TaggerError(
            f"{message} {remedy}", corpus.files[0] if len(corpus.files) == 1 else None
        )
    bounds = np.searchsorted(corpus.data.folds(count), np.arange(count + 1)).tolist()
    return [Fold(corpus, first, end) for first, end in pairwise(bounds)]


def each_fold(
    work: Callable[[Fold], Result], folds: list[Fold], jobs: int, progress: Progress | None
) -> list[Result]:
    report = progress or silent
    report(Step("folds", 0, len(folds)))
    results = []
    for result in in_order(work, folds, jobs):
        results.append(result)
        report(Step("folds", len(results), len(folds)))
    return results
