"""The HMM's tables that involve more than one state."""

from typing import NamedTuple

import numpy as np

from tagger.arrays import Array, Floats, Ids
from tagger.models.archive import Archive
from tagger.models.hmm.counts import BOUNDARY, Counts, state_count, tags_of
from tagger.models.smoothing import Smoothed, deleted_interpolation, witten_bell
from tagger.sparse import Sparse, sums, tally

# Witten-Bell strengths: how readily a context that names a word gives way to one that does not.
AFTER_WORD = 6.0
AFTER_CONTEXT = 8.0
EMISSION = 4.0


class Transitions(NamedTuple):
    """P(c | a, b), by deleted interpolation. Here states go by rank, commonest first.

    A history is a pair of states (a, b), numbered by its cell in `bigram`.
    """

    rank: Ids  # [state]
    frequency: Floats  # [rank], never quite 0
    bigram: Smoothed  # [b, c]
    trigram: Smoothed  # [history, c]; empty at order 1

    @property
    def unigram(self) -> Floats:
        return self.frequency / self.frequency.sum()

    @classmethod
    def load(cls, archive: Archive, tag_count: int) -> "Transitions":
        size = state_count(tag_count)
        bigram = Smoothed.load(archive, "transitions/bigram", (size, size))
        return cls(
            archive.array("transitions/rank", np.int32, size, (0, size - 1)),
            archive.array("transitions/frequency", np.float64, size, (1e-12, 1e16)),
            bigram,
            Smoothed.load(archive, "transitions/trigram", (len(bigram.share.columns), size)),
        )


class WordContexts(NamedTuple):
    """What a particular word adds to the states around it. The textbook model has none of it.

    An entry is a word with a tag. A context is an entry with the state before it, numbered by
    its cell in `emission`. Every word so has states of its own, as far as its counts bear out.
    """

    emission: Sparse  # [entry, a]: the share of the word in P(word | a, b)
    emission_backoff: Array  # [history (a, b)]: the weight left for P(word | b)
    after_word: Smoothed  # [entry, c]: P(c | b, word), leaning on P(c | a, b)
    after_context: Smoothed  # [context, c]: P(c | a, b, word), leaning on that

    @classmethod
    def load(cls, archive: Archive, entries: int, transitions: Transitions) -> "WordContexts":
        size, histories = len(transitions.rank), transitions.trigram.share.height
        emission = archive.sparse("contexts/emission", (entries, size), np.float32)
        return cls(
            emission,
            archive.array("contexts/emission_backoff", np.float32, histories, (0, 1)),
            Smoothed.load(archive, "contexts/after_word", (entries, size)),
            Smoothed.load(archive, "contexts/after_context", (len(emission.columns), size)),
        )


def estimate_transitions(
    counts: Counts, tag_count: int, order: int, unseen: float
) -> tuple[Transitions, list[float]]:
    """The tables, and the interpolation weights. Every state counts `unseen` more than it was."""
    size = state_count(tag_count)
    opens = counts.before == BOUNDARY
    two_back = np.append(counts.before, counts.before[opens])
    one_back = np.append(counts.state, counts.before[opens])
    state = np.append(counts.after, counts.state[opens])
    weight = np.append(counts.weight, counts.weight[opens])

    frequency = sums(state, weight, size)
    rank = np.argsort(np.argsort(-frequency, kind="stable")).astype(np.int32)
    frequency = -np.sort(-frequency)
    triples, _ = tally(
        rank[two_back].astype(np.int64),
        rank[one_back] * size + rank[state],
        weight,
        (size, size**2),
    )
    a, (b, c), weight = triples.rows(), np.divmod(triples.columns, size), triples.values

    # Histories enter with no weight, to be sure that each has a cell.
    weights = np.append(weight, np.zeros(len(a)))
    bigram, cells = tally(np.append(b, a), np.append(c, b), weights, (size, size))
    pair, history = np.split(cells, 2)
    trigram, _ = tally(history, c, weight, (len(bigram.columns), size))

    orders = [
        (frequency[c], np.full(len(c), frequency.sum())),
        (bigram.values[pair], bigram.row_sums()[b]),
        (weight, trigram.row_sums()[history]),
    ]
    if order == 1:
        orders = [
            (frequency[bigram.columns], np.full(len(bigram.columns), frequency.sum())),
            (bigram.values, bigram.row_sums()[bigram.rows()]),
        ]
        weight, trigram = bigram.values, _empty(trigram.height)
    lambdas = deleted_interpolation(weight, orders)
    transitions = Transitions(
        rank,
        frequency + unseen,
        Smoothed.mixing(bigram, lambdas[0] / (lambdas[0] + lambdas[1])),
        Smoothed.mixing(trigram, min(lambdas[0] + lambdas[1], 1.0)),
    )
    return transitions, lambdas


def count_entries(counts: Counts, shape: tuple[int, int]) -> tuple[Sparse, Array]:
    """The counts by [word, tag], and the entry that each row of `counts` belongs to."""
    return tally(counts.word, tags_of(counts.state), counts.weight, shape)


def estimate_contexts(
    counts: Counts, entry: Array, entries: int, transitions: Transitions, order: int
) -> WordContexts:
    size, bigram = len(transitions.rank), transitions.bigram.share
    a, b, c = (transitions.rank[states] for states in (counts.before, counts.state, counts.after))
    contexts, context = tally(entry, a, counts.weight, (entries, size))

    pair = np.zeros(len(contexts.columns), np.int64)
    pair[context] = a * size + b
    history = np.searchsorted(bigram.rows() * size + bigram.columns, pair)
    seen = sums(history, contexts.values, len(bigram.columns))
    novelty = EMISSION * sums(history, np.minimum(contexts.values, 1), len(bigram.columns))
    whole = np.maximum(seen + novelty, 1e-30)

    after_word, _ = tally(entry, c, counts.weight, (entries, size))
    after_context = _empty(len(contexts.columns))
    if order == 2:
        after_context, _ = tally(context, c, counts.weight, (len(contexts.columns), size))
    return WordContexts(
        contexts._replace(values=(contexts.values / whole[history]).astype(np.float32)),
        (1 - seen / whole).astype(np.float32),
        witten_bell(after_word, AFTER_WORD),
        witten_bell(after_context, AFTER_CONTEXT),
    )


def no_contexts(entries: int, transitions: Transitions) -> WordContexts:
    return WordContexts(
        _empty(entries),
        np.ones(transitions.trigram.share.height, np.float32),
        Smoothed.mixing(_empty(entries), 1.0),
        Smoothed.mixing(_empty(0), 1.0),
    )


def _empty(height: int) -> Sparse:
    return Sparse(np.zeros(height + 1, np.int64), np.zeros(0, np.int32), np.zeros(0, np.float32))
