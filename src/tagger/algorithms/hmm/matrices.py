"""An HMM's probabilities as the textbook's two matrices: A for transitions and B for emissions."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tagger.algorithms.chain import emission_rows
from tagger.algorithms.hmm.counts import BOUNDARY, states_of, tags_of
from tagger.algorithms.hmm.tables import TableHmm
from tagger.algorithms.hmm.trigram import Hmm
from tagger.core.arrays import Floats, Ids, take_rows
from tagger.core.sparse import Sparse
from tagger.words.forms import forms_of

CAPITAL = "↑"  # marks the state that a tag has for capitalised words


class Matrices(NamedTuple):
    """The sentence boundary is numbered after the last state."""

    states: list[str]
    weights: Floats  # [state]: how much it matters, if not all can be shown; 0 if never seen
    transitions: Callable[[int], Floats]  # a row of A: [state or boundary]
    emissions: Callable[[list[str]], Sparse]  # some columns of B: [word, state]
    has_end: bool
    as_logs: bool  # the numbers are log scores, not probabilities
    notes: list[str]  # what a reader must know to read the numbers rightly


def matrices_of(hmm: Hmm | TableHmm) -> Matrices:
    return _of_counts(hmm) if isinstance(hmm, Hmm) else _of_tables(hmm)


def _of_tables(hmm: TableHmm) -> Matrices:
    as_logs = hmm.written_as_logs or hmm.needs_logs

    def shown(scores: Floats) -> Floats:
        return scores if as_logs else np.exp(scores)

    def emissions(words: list[str]) -> Sparse:
        rows = emission_rows(hmm.emission, hmm.dictionary.find(words))
        cells, offsets = take_rows(hmm.emission.offsets, rows)
        return Sparse(offsets, hmm.emission.columns[cells], shown(hmm.emission.values[cells]))

    notes = ["The numbers are natural-log scores, not probabilities."] * as_logs
    if not hmm.has_end:
        notes.append("A sentence may end after any tag, at no cost.")
    tags = list(hmm.dictionary.tagset)
    return Matrices(
        states=tags,
        weights=np.ones(len(tags)),
        transitions=lambda state: shown(hmm.transition[state]),
        emissions=emissions,
        has_end=hmm.has_end,
        as_logs=as_logs,
        notes=notes,
    )


def _of_counts(hmm: Hmm) -> Matrices:
    """The states are listed commonest first."""
    tables, tagset = hmm.transitions, hmm.dictionary.tagset
    by_rank: Ids = np.argsort(tables.rank).astype(np.int32)
    states = by_rank[by_rank != BOUNDARY]
    ranks = tables.rank[np.append(states, BOUNDARY)]
    place_of = np.argsort(np.append(states, BOUNDARY)).astype(np.int32)

    def emissions(words: list[str]) -> Sparse:
        """P(word | state) = C(word, state) / C(state), with the counts that the lattice uses."""
        forms = forms_of(words)
        found = hmm.builder().guesser.candidates(forms, hmm.dictionary.find(words))
        state = states_of(found.tags, np.repeat(forms.capitals, np.diff(found.offsets)))
        shares = found.counts / tables.frequency[tables.rank[state]]
        return Sparse(found.offsets, place_of[state], shares)

    is_capital = states != states_of(tags_of(states), np.zeros_like(states))
    pairs = zip(tags_of(states).tolist(), is_capital.tolist(), strict=True)
    return Matrices(
        states=[tagset[tag] + CAPITAL * capital for tag, capital in pairs],
        weights=np.bincount(hmm.counts.state, hmm.counts.weight, len(by_rank))[states],
        transitions=lambda state: tables.bigram.mix(ranks[state], tables.unigram)[ranks],
        emissions=emissions,
        has_end=True,
        as_logs=False,
        notes=_notes(hmm),
    )


def _notes(hmm: Hmm) -> list[str]:
    bigram = hmm.lambdas[1] / (hmm.lambdas[0] + hmm.lambdas[1])
    notes = [
        f"Each tag has two states. The one marked {CAPITAL} is for capitalised words.",
        f"A is {bigram:.4f} × C(row, column) / C(row) + {1 - bigram:.4f} × C(column) / N.",
        "B is C(word, row) / C(row). An unknown word counts as seen once, shared among its tags.",
    ]
    more = []
    if hmm.order == 2:
        more.append(
            f"This is a trigram model. After a pair a, b that it has seen, P(c) is "
            f"{1 - hmm.lambdas[2]:.4f} × A + {hmm.lambdas[2]:.4f} × C(a, b, c) / C(a, b)."
        )
    if hmm.guess_weights.guess_count:
        more.append(
            "The counts are smoothed: each state's is raised, and rare words get more tags."
        )
    if len(hmm.contexts.emission.columns):
        more.append("In tagging, the word before refines A, and the tag before refines B.")
    if more:
        more.append("Train with --order 1 --classic for a model that uses A and B alone.")
    return notes + more
