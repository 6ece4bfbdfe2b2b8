"""Choosing the sentences that are most worth correcting."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Floats, offsets_of, rows_of
from tagger.core.batch import Batch, Tagging
from tagger.corpus.excerpts import excerpt, tagging_of_excerpt


class Candidates(NamedTuple):
    """Some sentences of a batch."""

    batch: Batch
    tagging: Tagging
    doubts: Floats  # [sentence]

    def only(self, sentences: Array) -> "Candidates":
        tagging = tagging_of_excerpt(self.tagging, self.batch, sentences)
        return Candidates(excerpt(self.batch, sentences), tagging, self.doubts[sentences])

    def words(self, sentence: int) -> tuple[str, ...]:
        start, end = self.batch.offsets[sentence : sentence + 2]
        return tuple(self.batch.words.take(slice(start, end)).strings())


def doubts_of(batch: Batch, tagging: Tagging) -> Floats:
    """[sentence]: the expected number of wrong tags, divided by the square root of the length.

    The number alone would choose the longest sentences, and the mean would choose single words.
    An empty sentence gets -1.
    """
    assert tagging.confidence is not None
    lengths = np.diff(batch.offsets)
    errors = np.bincount(rows_of(batch.offsets), 1 - tagging.confidence, len(lengths))
    return np.where(lengths > 0, errors.clip(min=0) / np.sqrt(lengths.clip(min=1)), -1.0)


def least_certain(
    tagged: Iterable[tuple[Batch, Tagging]], count: int
) -> list[tuple[Batch, Tagging]]:
    """The `count` sentences with the most doubt, in the input's order. A repeat is left out.

    It holds at most twice that many sentences, besides those of one batch.
    """
    held: list[Candidates] = []
    seen: set[tuple[str, ...]] = set()  # the words of each sentence that is held
    least = -1.0  # the doubt that a sentence must exceed
    for batch, tagging in tagged:
        new = Candidates(batch, tagging, doubts_of(batch, tagging))
        chosen = []
        for sentence in np.flatnonzero(new.doubts > least).tolist():
            if (words := new.words(sentence)) not in seen:
                seen.add(words)
                chosen.append(sentence)
        if chosen:
            held.append(new.only(np.array(chosen)))
        if len(seen) >= 2 * count:
            held = _most_doubtful(held, count)
            least = min(each.doubts.min() for each in held)
            seen = {each.words(i) for each in held for i in range(len(each.doubts))}
    return [(each.batch, each.tagging) for each in _most_doubtful(held, count)]


def _most_doubtful(held: list[Candidates], count: int) -> list[Candidates]:
    """Of sentences with equal doubt, the earliest stay."""
    if not held:
        return []
    doubts = np.concatenate([each.doubts for each in held])
    stays = np.zeros(len(doubts), np.bool_)
    stays[np.argsort(-doubts, kind="stable")[:count]] = True
    parts = np.split(stays, offsets_of([len(each.doubts) for each in held])[1:-1])
    pairs = zip(held, parts, strict=True)
    return [each.only(np.flatnonzero(part)) for each, part in pairs if part.any()]
