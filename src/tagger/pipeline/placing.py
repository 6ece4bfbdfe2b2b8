"""Deciding which of a model's columns a corpus's tags belong to."""

import numpy as np

from tagger.core.columns import FEATS, MORPH, UPOS
from tagger.corpus.tagsets import conllu_column_for
from tagger.pipeline.pipeline import Pipeline
from tagger.words.dataset import Dataset

# Unrelated tagsets share up to a fifth of their tokens, through punctuation and tags such as NUM.
LEAST_SHARE = 0.5
_STANDARD = {UPOS: (UPOS,), FEATS: (UPOS, MORPH)}  # the kinds of tag that fit even if they are new


def column_for(data: Dataset, pipeline: Pipeline, expected: str | None = None) -> str | None:
    """The column whose tagset has the tags of most tokens; None if none has those of half.

    The `expected` column wins a tie. After it, the coarsest does.
    """
    counts = np.bincount(data.tags[data.tags >= 0], minlength=len(data.tagset))
    kinds = [conllu_column_for([tag]) for tag in data.tagset]

    def tokens_in(column: str) -> int:
        known, standard = set(pipeline.taggers[column].tagset), _STANDARD.get(column, ())
        fits = [t in known or kind in standard for t, kind in zip(data.tagset, kinds, strict=True)]
        return int(counts[np.array(fits, np.bool_)].sum())

    best = max(pipeline.taggers, key=lambda column: (tokens_in(column), column == expected))
    return best if tokens_in(best) >= LEAST_SHARE * counts.sum() else None
