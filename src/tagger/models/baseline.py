"""The most-frequent-tag baseline."""

from typing import Any, Self

import numpy as np

from tagger.models.archive import Archive
from tagger.models.chain import ChainSession
from tagger.models.dictionary import TagDictionary
from tagger.models.scorer import Scorer, Session
from tagger.sparse import Sparse


class Baseline(Scorer):
    """Scores log P(tag | word) and nothing else. An unknown word is like all the rare ones."""

    kind = "baseline"

    def __init__(self, dictionary: TagDictionary) -> None:
        self.dictionary = dictionary

    def session(self) -> Session:
        known, rare = self.dictionary.counts, self.dictionary.rare_word_tags()
        rare_tags = np.flatnonzero(rare).astype(np.int32)
        counts = Sparse(
            np.append(known.offsets, known.offsets[-1] + len(rare_tags)),
            np.append(known.columns, rare_tags),
            np.append(known.values, rare[rare_tags]),
        )
        scores = np.log(counts.values / counts.row_sums()[counts.rows()])
        no_transitions = np.broadcast_to(0.0, (len(rare) + 1, len(rare) + 1))
        return ChainSession(counts._replace(values=scores), no_transitions)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        return cls(dictionary)
