"""`crossval`, as Python programs see it."""

import statistics
from dataclasses import dataclass
from typing import Any, NamedTuple

from tagger.algorithms.options import TrainOptions
from tagger.analysis.evaluation.annotated import read_tagged
from tagger.analysis.evaluation.defaults import CROSSVAL_FOLDS
from tagger.analysis.evaluation.folds import Fold, each_fold, split
from tagger.analysis.evaluation.outcomes import Outcomes, predict, vocabulary_masks
from tagger.analysis.evaluation.records import plain
from tagger.analysis.evaluation.results import Evaluation
from tagger.api.lexicon import LexiconLike, as_lexicon
from tagger.api.sentences import Sentences
from tagger.core.errors import TaggerError
from tagger.core.options import SearchOptions
from tagger.core.progress import Progress

FIGURES = (
    "accuracy",
    "baseline_accuracy",
    "known_accuracy",
    "unknown_accuracy",
    "sentence_accuracy",
    "span_f1",
)


class Spread(NamedTuple):
    mean: float | None
    deviation: float | None  # the sample standard deviation


@dataclass(frozen=True)
class CrossValidation:
    options: dict[str, object]
    folds: list[Evaluation]

    @property
    def accuracy(self) -> float:
        """The mean over the folds."""
        return statistics.fmean(fold.accuracy for fold in self.folds)

    def figures(self, name: str) -> list[float | None]:
        """Each fold's value of one of `FIGURES`."""
        if name == "span_f1":
            return [None if fold.spans is None else fold.spans.f1 for fold in self.folds]
        return [getattr(fold, name) for fold in self.folds]

    def spread(self, name: str = "accuracy") -> Spread:
        values = [value for value in self.figures(name) if value is not None]
        mean = statistics.fmean(values) if values else None
        return Spread(mean, statistics.stdev(values) if len(values) > 1 else None)

    def to_json(self) -> dict[str, Any]:
        spreads = {name: self.spread(name) for name in FIGURES}
        rows = zip(self.folds, *map(self.figures, FIGURES), strict=True)
        return {
            "options": plain(self.options),
            "mean": {name: spread.mean for name, spread in spreads.items()},
            "deviation": {name: spread.deviation for name, spread in spreads.items()},
            "folds": [
                {"sentences": fold.sentences, "tokens": fold.tokens}
                | dict(zip(FIGURES, values, strict=True))
                for fold, *values in rows
            ],
        }


def crossval(
    sentences: Sentences,
    algorithm: str = TrainOptions.algorithm,
    *,
    folds: int = CROSSVAL_FOLDS,
    decoder: str = SearchOptions.decoder,
    beam: float | None = None,
    lexicon: LexiconLike | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
    **options: Any,
) -> CrossValidation:
    """Cut a corpus into contiguous folds, and score each with a model trained on the others."""
    settings, search = TrainOptions(algorithm, **options), SearchOptions(decoder, beam)
    listed = as_lexicon(lexicon)
    parts = split(read_tagged(sentences), folds)
    for held in map(Fold.held_out, parts):
        if held.data.tags.max() < 0:
            message = "the fold that starts here has no tags to score. Use fewer --folds."
            raise TaggerError(message, *held.place(0))

    def score(fold: Fold) -> Evaluation:
        pipeline, held = fold.train(settings, listed.tagset if listed else ()), fold.held_out()
        predicted = predict(pipeline, pipeline.default, held, search, listed)
        outcomes = Outcomes.of(
            held, held.tagging, predicted, vocabulary_masks(pipeline.tagger(), held)
        )
        return Evaluation.of(outcomes)

    return CrossValidation(settings.to_json(), each_fold(score, parts, jobs, progress))
