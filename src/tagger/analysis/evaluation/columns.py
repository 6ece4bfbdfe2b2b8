"""Scoring each column that a model fills, given the gold words."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tagger.analysis.evaluation.annotated import Annotated
from tagger.analysis.evaluation.metrics import feature_scores
from tagger.characters.folding import normalise
from tagger.core.arrays import Mask
from tagger.core.batch import UNTAGGED
from tagger.core.columns import FEATS, LEMMA
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import concatenate, equal_to, mapped

MOST_LEMMA_ERRORS = 100


class LemmaError(NamedTuple):
    word: str
    gold: str
    predicted: str
    count: int  # type: ignore[assignment]


def column_figures(corpus: Annotated, predicted: Mapping[str, Spans]) -> dict[str, Any]:
    """Fields of `Figures`, for the columns that both sides have."""
    figures: dict[str, Any] = {"columns": {}}
    for name in predicted:
        if (gold := corpus.data.columns.get(name)) is None:
            continue
        # A blank in FEATS says that the word has no features. Any other says that it is not known.
        scored = corpus.data.tags >= 0 if name == FEATS else ~equal_to(gold, [UNTAGGED])
        ours, right = predicted[name].take(scored), gold.take(scored)
        same = _same(right, ours)
        figures["columns"][name] = float(same.mean()) if len(same) else None
        if name == FEATS:
            cells, ids = distinct(concatenate([right, ours]))
            figures["per_feature"] = feature_scores(cells, *np.split(ids, 2))
        elif name == LEMMA:
            words = corpus.words.take(scored)
            rows = zip(*(each.take(~same).strings() for each in (words, right, ours)), strict=True)
            errors = Counter(rows).most_common(MOST_LEMMA_ERRORS)
            figures["lemma_errors"] = [
                LemmaError(word, one, other, n) for (word, one, other), n in errors
            ]
    return figures if figures["columns"] else {}


def _same(gold: Spans, predicted: Spans) -> Mask:
    values = Vocabulary()
    first, second = (
        values.add(mapped(each, lambda v: normalise([v])[0])) for each in (gold, predicted)
    )
    return np.equal(first, second)
