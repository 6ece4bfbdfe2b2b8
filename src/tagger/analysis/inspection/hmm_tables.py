"""`info --tables`: an HMM's A and B, in the form of a JSON file of tables."""

from typing import Any

import numpy as np

from tagger.algorithms.hmm.matrices import Matrices, matrices_of
from tagger.core.arrays import Positions
from tagger.core.sparse import Sparse
from tagger.pipeline.tagger import Tagger

_DIGITS = 12  # enough for any table, and few enough to undo the rounding of log and exp


def hmm_tables(tagger: Tagger, words: list[str] | None, top: int | None) -> dict[str, Any]:
    """B has the given words, or else the model's own. With `top`, only so many states are kept."""
    matrices = matrices_of(tagger.generative("info --tables"))
    listed = words or tagger.dictionary.words.strings()
    emissions = matrices.emissions(tagger.speller.look_up(listed).words if words else listed)
    states = _chosen_states(matrices, emissions if words else None, top)
    names = [matrices.states[state] for state in states]
    notes = list(matrices.notes)
    if top is not None and len(states) < (seen := np.count_nonzero(matrices.weights)):
        notes.append(
            f"Only {len(states):,} of the {seen:,} states are shown. Raise --top for more."
        )

    shown = np.arange(len(listed))
    if not words and top is not None and len(listed) > top:
        shown = _likeliest_words(emissions, states)
        notes.append("B has the likeliest word of each state. Choose others with --words.")
    by_state = _by_state(emissions, listed, shown, len(matrices.states))
    if words and not matrices.as_logs:  # a word that was asked for is in every row
        by_state = [dict.fromkeys(words, 0.0) | row for row in by_state]

    def possible(values: list[float]) -> dict[str, float]:
        return {name: _rounded(x) for name, x in zip(names, values, strict=True) if x > -np.inf}

    rows = np.array([matrices.transitions(state)[[*states, -1]] for state in [*states, -1]])
    tables = {
        "description": "\n".join(notes),
        "start": possible(rows[-1, :-1].tolist()),
        "transitions": dict(zip(names, map(possible, rows[:-1, :-1].tolist()), strict=True)),
        "end": possible(rows[:-1, -1].tolist()) if matrices.has_end else None,
        "emissions": {matrices.states[state]: by_state[state] for state in states},
        "log": True if matrices.as_logs else None,
    }
    return {key: value for key, value in tables.items() if value is not None}


def _chosen_states(matrices: Matrices, asked: Sparse | None, top: int | None) -> list[int]:
    """First each asked word's best state, then its next best, and so on. Then the commonest."""
    count = len(matrices.states)
    if top is None:
        return list(range(count))
    turn = np.full(count, count)
    if asked is not None:
        # P(state | word) is in proportion to P(word | state) * C(state).
        likelihoods = asked._replace(values=asked.values * matrices.weights[asked.columns])
        np.minimum.at(turn, asked.columns, likelihoods.ranks())
    order = np.lexsort((-matrices.weights, turn))
    matters = (matrices.weights > 0) | (turn < count)
    return sorted(order[matters[order]][:top].tolist())


def _likeliest_words(emissions: Sparse, states: list[int]) -> Positions:
    words = emissions.rows()
    cells = (np.flatnonzero(emissions.columns == state) for state in states)
    best = (words[each[emissions.values[each].argmax()]] for each in cells if len(each))
    return np.array(list(dict.fromkeys(best)), np.int64)


def _by_state(
    emissions: Sparse, words: list[str], shown: Positions, state_count: int
) -> list[dict[str, float]]:
    rows: list[dict[str, float]] = [{} for _ in range(state_count)]
    for word in shown.tolist():
        for state, value in emissions.row(word).items():
            rows[state][words[word]] = _rounded(value)
    return rows


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
