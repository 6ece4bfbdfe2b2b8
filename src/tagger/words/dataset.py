"""A whole training corpus in memory, as numbers."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from tagger.characters.folding import normalise
from tagger.core import limits
from tagger.core.arrays import Array, Ids, Positions, offsets_of, take_rows
from tagger.core.batch import UNTAGGED, Batch
from tagger.core.columns import TAG_COLUMNS
from tagger.core.errors import warn
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import repeated
from tagger.lattice.constraints import Constraints


class Dataset(NamedTuple):
    """Sentence s is the tokens offsets[s]:offsets[s + 1], and is never empty."""

    words: list[str]
    tagset: tuple[str, ...]
    word_ids: Ids
    tags: Ids  # -1 where the token is untagged
    offsets: Positions
    features: tuple[Spans, ...] = ()
    columns: Mapping[str, Spans] = MappingProxyType({})  # further ones, by name
    choices: Constraints | None = None  # the tags that each token can take, given other columns

    @property
    def sentence_count(self) -> int:
        return len(self.offsets) - 1

    def select(self, sentences: Array) -> "Dataset":
        """Some of the sentences, with words and tags numbered as before."""
        tokens, offsets = take_rows(self.offsets, sentences)
        return self._replace(
            word_ids=self.word_ids[tokens],
            tags=self.tags[tokens],
            offsets=offsets,
            features=tuple(column.take(tokens) for column in self.features),
            columns={name: column.take(tokens) for name, column in self.columns.items()},
            choices=None if self.choices is None else self.choices.take(tokens),
        )

    def batch(self) -> Batch:
        tags = Spans.of([*self.tagset, UNTAGGED]).take(self.tags)
        return Batch(Spans.of(self.words).take(self.word_ids), self.offsets, tags, self.features)

    def folds(self, count: int) -> Positions:
        """The fold of each sentence. Folds are contiguous, so a document stays in few of them."""
        return np.arange(self.sentence_count) * count // max(self.sentence_count, 1)


def collect(
    batches: Iterable[Batch],
    words: Sequence[str] = (),
    tagset: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> Dataset:
    """Read every batch. Words and tags are numbered in order of arrival, after those given.

    Of the named `columns`, those that hold anything are kept.
    """
    spellings = Vocabulary(Spans.of(words))
    tags = Vocabulary(Spans.of([UNTAGGED, *tagset]))
    values = Vocabulary(Spans.of([UNTAGGED]))
    named: dict[str, list[Ids]] = {name: [] for name in columns}
    word_ids, tag_ids, lengths, features = [], [], [], []
    unnamed: dict[str | None, None] = {}  # the files whose tags are in no named column
    for batch in batches:
        if not len(batch.words):
            continue
        word_ids.append(spellings.add(batch.words))
        if batch.tags is None:
            tag_ids.append(np.zeros(len(batch.words), np.int32))
        else:
            tag_ids.append(tags.add(batch.tags))
            _check_tag_count(batch, tag_ids[-1], len(tags) - 1)
            if tag_ids[-1].any() and batch.columns.keys().isdisjoint(TAG_COLUMNS):
                unnamed[batch.file] = None
        lengths.append(np.diff(batch.offsets))
        features.append([values.add(column) for column in batch.features])
        for name, parts in named.items():
            parts.append(values.add(batch.columns.get(name) or repeated(b"_", len(batch.words))))

    filled = {name: parts for name, parts in named.items() if any(part.any() for part in parts)}
    for file in unnamed if filled.keys() & TAG_COLUMNS else ():
        warn(
            "its tags are not used, since the other files have several columns and it has one. "
            "Give it alone, or choose one column of them all with --column.",
            file,
        )
    normal, normal_id = distinct(Spans.of(normalise(spellings.spans().strings())))
    sizes = _joined(lengths)
    return Dataset(
        words=normal,
        tagset=tuple(tags.spans(1).strings()),
        word_ids=normal_id[_joined(word_ids)],
        tags=_joined(tag_ids) - 1,
        offsets=offsets_of(sizes[sizes > 0]),
        features=tuple(values.spans().take(_joined(ids)) for ids in zip(*features, strict=True)),
        columns={name: values.spans().take(_joined(parts)) for name, parts in filled.items()},
    )


def _joined(arrays: Sequence[Array]) -> Array:
    return np.concatenate([np.zeros(0, np.int32), *arrays])


def _check_tag_count(batch: Batch, ids: Ids, count: int) -> None:
    if count > limits.TAGS:
        raise batch.error(
            int(np.argmax(ids > limits.TAGS)),
            f"more than {limits.TAGS:,} different tags, which is the limit. "
            "The column may hold words or lemmas: choose the right one with --column.",
        )
