"""Learning word classes from untagged text (after Schütze 1995).

Words with the same neighbours tend to have the same tags. So each word is described by how often
the commonest words stand to its left and to its right, and k-means groups these descriptions.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids, Positions, offsets_of, take_rows
from tagger.core.batch import Batch
from tagger.core.sparse import Sparse, tally
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.features.word_classes import WordList

NEIGHBOURS = 500  # the commonest words; the boundary is one more
DIMENSIONS = 50
# How many broad and narrow clusters each list has. Two lists make up for each other's slips.
CLUSTERS = (40, 250), (20, 100)
LEAST_COUNT = 2
MOST_WORDS = 200_000
_OPENING = 2_000_000  # tokens, from which the commonest words are chosen
_WAITING = 2_000_000  # pairs of neighbours that are added to the counts at once
_FITTED = 20_000  # the commonest words, which place the centres of the clusters
_ROWS_AT_ONCE = 4096
_STEPS = 15
_WIDTH = 2 * (NEIGHBOURS + 1)


def learn_clusters(batches: Iterable[Batch], seed: int) -> tuple[WordList, ...]:
    """No lists if no word occurs twice. Memory depends on the vocabulary, not on the length."""
    vocabulary = Vocabulary(Spans.of([]))
    counts = _count_neighbours((_numbered(batch, vocabulary) for batch in batches), vocabulary)
    totals = counts.row_sums()
    words = np.argsort(-totals, kind="stable")[:MOST_WORDS]
    words = words[totals[words] >= 2 * LEAST_COUNT]
    if not len(words):
        return ()
    vectors, weights = _vectors(counts, words), np.log1p(totals[words])
    random = np.random.default_rng(seed)
    spellings = vocabulary.spans().take(words).strings()
    lists = []
    for sizes in CLUSTERS:
        broad, narrow = (_k_means(vectors, weights, size, random) for size in sizes)
        # A narrow cluster belongs to the broad one that holds most of its words.
        votes, _ = tally(narrow, broad, weights, sizes[::-1])
        parents = {str(cluster): str(parent) for cluster, parent in enumerate(votes.largest(0))}
        classes = dict(zip(spellings, map(str, narrow.tolist()), strict=True))
        lists.append(WordList.of(classes, parents))
    return tuple(lists)


def _numbered(batch: Batch, vocabulary: Vocabulary) -> Ids:
    """The numbers of the words in lower case, with -1 on each side of each sentence."""
    words, types = distinct(batch.words)
    ids = vocabulary.add(Spans.of([word.lower() for word in normalise(words)]))
    return np.insert(ids[types], batch.offsets, -1)


def _count_neighbours(runs: Iterator[Ids], vocabulary: Vocabulary) -> Sparse:
    """[word, left neighbour and then right neighbour]. Rare neighbours are not counted."""
    opening = list(_joined(runs, _OPENING, once=True))
    seen = np.bincount(np.concatenate([[-1], *opening]) + 1)[1:]
    commonest = np.argsort(-seen, kind="stable")[:NEIGHBOURS]
    counts = Sparse(offsets_of([]), np.zeros(0, np.int32), np.zeros(0))
    for ids in chain(opening, _joined(runs, _WAITING)):
        column_of = np.full(len(vocabulary) + 1, -1)
        column_of[commonest], column_of[-1] = np.arange(len(commonest)), NEIGHBOURS
        columns = column_of[ids]
        left = (ids[1:] >= 0) & (columns[:-1] >= 0)
        right = (ids[:-1] >= 0) & (columns[1:] >= 0)
        counts, _ = tally(
            np.concatenate([counts.rows(), ids[1:][left], ids[:-1][right]]),
            np.concatenate([counts.columns, columns[:-1][left], columns[1:][right] + _WIDTH // 2]),
            np.append(counts.values, np.ones(left.sum() + right.sum())),
            (len(vocabulary), _WIDTH),
        )
    return counts


def _joined(runs: Iterator[Ids], size: int, once: bool = False) -> Iterator[Ids]:
    waiting: list[Ids] = []
    length = 0
    for run in runs:
        waiting.append(run)
        length += len(run)
        if length >= size:
            yield np.concatenate(waiting)
            if once:
                return
            waiting, length = [], 0
    if waiting:
        yield np.concatenate(waiting)


def _vectors(counts: Sparse, words: Positions) -> Array:
    """Square roots of the counts, along their principal axes, at unit length."""

    def blocks(rows: Positions) -> Iterator[Array]:
        for part in np.array_split(rows, 1 + len(rows) // _ROWS_AT_ONCE):
            cells, offsets = take_rows(counts.offsets, part)
            block = np.zeros((len(part), _WIDTH), np.float32)
            places = np.repeat(np.arange(len(part)), np.diff(offsets)), counts.columns[cells]
            block[places] = np.sqrt(counts.values[cells])
            yield _unit(block)

    gram = sum((block.T @ block for block in blocks(words[:_FITTED])), np.zeros((_WIDTH, _WIDTH)))
    axes = np.linalg.eigh(gram)[1][:, -DIMENSIONS:].astype(np.float32)
    return np.concatenate([_unit(block @ axes) for block in blocks(words)])


def _unit(rows: Array) -> Array:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)


def _k_means(vectors: Array, weights: Array, count: int, random: np.random.Generator) -> Array:
    """Each word's cluster, by cosine. The first centres are common words, chosen at random."""
    fitted, weights = vectors[:_FITTED], weights[:_FITTED, None]
    centres = fitted[random.permutation(min(len(fitted), 8 * count))[:count]]
    for _ in range(_STEPS):
        sums = 1e-6 * centres
        np.add.at(sums, (fitted @ centres.T).argmax(axis=1), (weights * fitted).astype(sums.dtype))
        centres = _unit(sums)
    parts = np.array_split(vectors, 1 + len(vectors) // _ROWS_AT_ONCE)
    return np.concatenate([(part @ centres.T).argmax(axis=1) for part in parts])
