"""The figures of an evaluation. Shares run from 0 to 1, and what cannot be known is None."""

from dataclasses import dataclass, field
from typing import Any, Self

from tagger.analysis.evaluation import metrics, significance
from tagger.analysis.evaluation.columns import LemmaError
from tagger.analysis.evaluation.display import percent
from tagger.analysis.evaluation.metrics import (
    Calibration,
    Confusion,
    FeatureScore,
    Scores,
    count,
    ratio,
)
from tagger.analysis.evaluation.outcomes import Outcomes
from tagger.analysis.evaluation.records import plain
from tagger.analysis.evaluation.significance import Interval
from tagger.analysis.evaluation.spans import SpanScores, span_scores
from tagger.core.arrays import Mask

_LEAST_P = 0.001  # a smaller one is not shown exactly


@dataclass(frozen=True)
class Comparison:
    """How a tagger did against a rival on the same sentences."""

    model: str | None  # the rival
    accuracy: float  # the rival's
    difference: float  # positive if the rival is worse
    interval: Interval | None
    sentences_better: int
    sentences_worse: int
    p_value: float
    significant: bool

    @classmethod
    def of(cls, ours: Outcomes, theirs: Outcomes, rival: str | None, seed: int) -> "Comparison":
        sizes, right = ours.by_sentence(ours.scored), theirs.by_sentence(theirs.right)
        gains = ours.by_sentence(ours.right) - right
        p_value = significance.paired_test(gains, seed)
        return cls(
            model=rival,
            accuracy=int(right.sum()) / int(sizes.sum()),
            difference=int(gains.sum()) / int(sizes.sum()),
            interval=significance.difference_interval(gains, sizes),
            sentences_better=count(gains > 0),
            sentences_worse=count(gains < 0),
            p_value=p_value,
            significant=p_value < significance.LEVEL,
        )

    def verdict(self, name: str) -> str:
        """The result in words, for the tagger of this name."""
        rival = self.model or "the rival"
        if not self.difference:
            return f"{name} and {rival} are equally accurate."
        side = "better" if self.difference > 0 else "worse"
        gap = f"{name} is {100 * abs(self.difference):.2f} points {side} than {rival}"
        p = "p < 0.001" if self.p_value < _LEAST_P else f"p = {self.p_value:.3f}"
        if self.significant:
            return f"{gap}, and the difference is real ({p})."
        return f"{gap}, but that could be chance ({p})."


@dataclass(frozen=True)
class Standing:
    """One tagger's row in a comparison of several. Words are known or not by its own training."""

    model: str | None
    accuracy: float
    interval: Interval | None
    known_accuracy: float | None
    unknown_accuracy: float | None
    sentence_accuracy: float
    against: Comparison | None  # how the first tagger did against this one

    @classmethod
    def of(cls, figures: "Figures", name: str | None, against: Comparison | None) -> "Standing":
        shares = figures.known_accuracy, figures.unknown_accuracy, figures.sentence_accuracy
        return cls(name, figures.accuracy, figures.interval, *shares, against)

    def cells(self, number: int) -> tuple[str, ...]:
        """As text, under `STANDING_HEADER`. A model with no name goes by the row's number."""
        interval = " to ".join(map(percent, self.interval)) if self.interval else "-"
        shares = self.known_accuracy, self.unknown_accuracy, self.sentence_accuracy
        test = "", "", ""
        if against := self.against:
            p = "<0.001" if against.p_value < _LEAST_P else f"{against.p_value:.3f}"
            test = f"{-100 * against.difference:+z.2f}", p, "yes" if against.significant else "no"
        name = self.model or f"model {number}"
        return name, percent(self.accuracy), interval, *map(percent, shares), *test


STANDING_HEADER = (
    *("Model", "Accuracy", "95% interval", "Known", "Unknown", "Sentences"),
    *("Difference", "p", "Real"),
)


@dataclass(frozen=True, repr=False)
class Figures:
    """The fields are the keys of `tagger eval --json`."""

    model: str | None
    predictions: str | None  # the file, if a tagger's output was scored
    gold: str | None
    column: str | int | None
    sentences: int
    tokens: int  # those that were scored
    untagged_tokens: int  # those that were not, because their gold tag is _
    accuracy: float
    interval: Interval | None
    baseline_accuracy: float | None
    sentence_accuracy: float
    known_tokens: int | None
    known_accuracy: float | None
    unknown_tokens: int | None
    unknown_accuracy: float | None
    ambiguous_tokens: int | None
    ambiguous_accuracy: float | None
    spans: SpanScores | None
    per_feature: dict[str, FeatureScore] | None
    calibration: Calibration | None
    against: Comparison | None
    per_tag: dict[str, Scores]
    confusions: list[Confusion]
    _outcomes: Outcomes = field(compare=False)
    # These are in the JSON only if they are not None.
    columns: dict[str, float | None] | None = None  # each one's accuracy, if a model fills several
    lemma_errors: list[LemmaError] | None = None  # the commonest first
    raw: dict[str, float | None] | None = None  # F1 from raw text
    models: list[Standing] | None = None  # given a list of rivals: this tagger, then each of them

    @classmethod
    def of(cls, outcomes: Outcomes) -> Self:
        """The figures alone, with nothing named."""
        scored, right = outcomes.scored, outcomes.right
        sizes, hits = outcomes.by_sentence(scored), outcomes.by_sentence(right)
        tokens = count(scored)

        def among(name: str, words: Mask | None) -> dict[str, Any]:
            size = None if words is None else count(words & scored)
            share = None if words is None else ratio(count(words & right), size or 0)
            return {f"{name}_tokens": size, f"{name}_accuracy": share}

        known, baseline = outcomes.known, outcomes.baseline
        return cls(
            model=None,
            predictions=None,
            gold=None,
            column=None,
            sentences=len(sizes),
            tokens=tokens,
            untagged_tokens=len(scored) - tokens,
            accuracy=count(right) / tokens,
            interval=significance.accuracy_interval(hits, sizes),
            baseline_accuracy=None
            if baseline is None
            else count(baseline == outcomes.gold) / tokens,
            sentence_accuracy=count(hits == sizes) / len(sizes),
            **among("known", known),
            **among("unknown", None if known is None else ~known),
            **among("ambiguous", outcomes.ambiguous),
            spans=span_scores(outcomes),
            per_feature=metrics.per_feature(outcomes),
            calibration=metrics.calibration(outcomes),
            against=None,
            per_tag=metrics.per_tag(outcomes),
            confusions=metrics.confusions(outcomes),
            _outcomes=outcomes,
        )

    @property
    def name(self) -> str:
        """What was scored."""
        return self.predictions or self.model or "the model"

    def by_word(self) -> list[tuple[str, float | None, int]]:
        """The accuracy and the number of tokens for each kind of word, if a model tells them."""
        kinds = (
            ("Known", self.known_accuracy, self.known_tokens),
            ("Unknown", self.unknown_accuracy, self.unknown_tokens),
            ("Ambiguous", self.ambiguous_accuracy, self.ambiguous_tokens),
        )
        return [(kind, share, size) for kind, share, size in kinds if size is not None]

    def standings(self) -> list[tuple[str, ...]]:
        """The table of all the models, as text."""
        return [each.cells(number) for number, each in enumerate(self.models or (), 1)]

    def to_json(self) -> dict[str, Any]:
        record: dict[str, Any] = plain(self)
        optional = "columns", "lemma_errors", "raw", "models"
        return {k: v for k, v in record.items() if v is not None or k not in optional}
