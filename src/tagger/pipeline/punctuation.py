"""Punctuation, for a model whose corpus has none.

The marks are taken out before tagging, so that the words see the neighbours that they had in
training. Then they are put back, as PUNCT.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tagger.characters.punctuation import is_punctuation
from tagger.core.arrays import Array, Mask, offsets_of
from tagger.core.batch import UNTAGGED, Batch, Path, Tagging
from tagger.core.columns import FEATS, LEMMA, PUNCT, XPOS
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import choose, equal_to, matching, patched
from tagger.pipeline.tagger import Tagger
from tagger.words.lexicon import TagLexicon


def unknown_marks(
    batch: Batch, tagger: Tagger, lexicon: TagLexicon | None, keep_tags: bool
) -> Mask:
    """[token]: it is a mark to which neither the corpus nor the user gives a tag of the model."""
    is_mark: Mask = matching(batch.words, is_punctuation) & (tagger.word_ids(batch) < 0)
    if lexicon is not None:
        is_mark &= tagger.lexicon_rows(batch, lexicon) < 0
    if keep_tags and batch.tags is not None:
        is_mark &= equal_to(batch.tags, [UNTAGGED, PUNCT])
    return is_mark


class Marks(NamedTuple):
    """The marks of a batch that are set aside."""

    batch: Batch
    is_mark: Mask  # [token]
    keep_tags: bool = False

    def taken_out(self) -> Batch:
        batch, stays = self.batch, ~self.is_mark
        return Batch(
            batch.words.take(stays),
            offsets_of(stays)[batch.offsets],
            None if batch.tags is None else batch.tags.take(stays),
            tuple(feature.take(stays) for feature in batch.features),
            batch.file,
            None if batch.lines is None else batch.lines[stays],
            columns={name: cells.take(stays) for name, cells in batch.columns.items()},
        )

    def put_back(self, tagging: Tagging, shown: str) -> Tagging:
        """From a tagging of `taken_out` to one of the whole batch. `shown` names its column."""
        own = self._cells(shown).take(self.is_mark)
        values, ids = distinct(own)
        tagset = [*tagging.tagset, *(each for each in values if each not in tagging.tagset)]
        tags = self._merged(tagging.tags, np.array(list(map(tagset.index, values)))[ids])
        return Tagging(
            tagset,
            tags,
            None if tagging.confidence is None else self._merged(tagging.confidence, 1),
            None if tagging.nbest is None else self._paths(tagging.nbest, tags),
            {name: self._column(name, cells) for name, cells in tagging.columns.items()},
            None if tagging.lemmas is None else self._column(LEMMA, tagging.lemmas),
            [self.put_back(each, shown) for each in tagging.alternatives],
        )

    def _cells(self, column: str) -> Spans:
        """[token]: what it has in this column, if it is a mark."""
        words, given = self.batch.words, self.batch.columns.get(column)
        name = UNTAGGED if column in (XPOS, FEATS) else PUNCT
        cells = words if column == LEMMA else choose([name], np.zeros(len(words), np.int32))
        if given is None or not self.keep_tags:
            return cells
        kept = np.flatnonzero(~equal_to(given, [UNTAGGED]))
        return patched(cells, kept, given.take(kept))

    def _column(self, name: str, of_words: Spans) -> Spans:
        return patched(self._cells(name), np.flatnonzero(~self.is_mark), of_words)

    def _merged(self, of_words: Array, of_marks: Array | int) -> Array:
        merged = np.empty(len(self.is_mark), of_words.dtype)
        merged[~self.is_mark], merged[self.is_mark] = of_words, of_marks
        return merged

    def _paths(self, nbest: Sequence[list[Path]], best: Array) -> list[list[Path]]:
        def whole(path: Path, tokens: slice) -> Path:
            tags = best[tokens].copy()
            tags[~self.is_mark[tokens]] = path.tags
            return path._replace(tags=tags)

        bounds, only_marks = self.batch.offsets.tolist(), [Path(best[:0], 0.0)]
        return [
            [whole(path, slice(start, end)) for path in paths or only_marks] if start < end else []
            for paths, (start, end) in zip(nbest, pairwise(bounds), strict=True)
        ]
