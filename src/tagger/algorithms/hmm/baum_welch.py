"""Learning a first-order HMM's tables from untagged text alone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tagger.algorithms.chain import emission_rows
from tagger.algorithms.hmm.expectation import expect
from tagger.algorithms.hmm.tables import TableHmm, listing
from tagger.core.arrays import Floats, offsets_of, take_rows
from tagger.core.sparse import Sparse, sums, tally
from tagger.lattice.constraints import Constraints
from tagger.lattice.search import Beam
from tagger.words.dataset import Dataset
from tagger.words.lexicon import TagLexicon

ITERATIONS = 10
SLACK = 1e-3


def baum_welch(
    start: TableHmm, text: Dataset, constraints: Constraints | None, method: str
) -> Iterator[tuple[TableHmm, float]]:
    """Give each step's model, with the log likelihood of the text, which never falls.

    E step: forward-backward gives ξ_t(i, j) and γ_t(j) under the current model.
    M step: a_ij   = Σ_t ξ_t(i, j) / Σ_t Σ_k ξ_t(i, k)
            b_j(w) = Σ_{t: o_t = w} γ_t(j) / Σ_t γ_t(j)

    The textbook's result gives probability 0 to all that the text lacks. A model with a row for
    unknown words is meant for any text, so the code mixes in a share `SLACK` of its first tables.
    """
    is_open = bool(start.emission.row(start.emission.height - 1))
    ids = start.dictionary.find(text.words)
    rows = emission_rows(start.emission, ids)
    words, size = start.dictionary.words.strings(), len(start.transition)
    hmm = start
    while True:
        seen = expect(hmm.builder(), ids, text, constraints, Beam.of(0), method)
        result = _mixed(hmm, start) if is_open else hmm
        dictionary = listing(words, start.dictionary.tagset, result.emission)
        yield replace(result, dictionary=dictionary), seen.log_likelihood

        first = seen.before == size - 1
        pairs = np.append(seen.tag * size + seen.after, (size - 1) * size + seen.tag[first])
        moves = sums(pairs, np.append(seen.weight, seen.weight[first]), size * size)
        shape = start.emission.height, size - 1
        emitted, _ = tally(rows[text.word_ids[seen.token]], seen.tag, seen.weight, shape)
        hmm = replace(
            hmm,
            transition=_transitions(moves.reshape(size, size), hmm),
            emission=_emissions(emitted, hmm),
        )


def _transitions(counts: Floats, old: TableHmm) -> Floats:
    """Relative frequencies. A state that was never left keeps its old row."""
    if not old.has_end:
        counts[:, -1] = 0
    totals = counts.sum(axis=1, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        new = np.where(totals > 0, np.log(counts / totals), old.transition)
    if not old.has_end:
        new[:-1, -1] = 0
    return new


def _emissions(counts: Sparse, old: TableHmm) -> Sparse:
    """Relative frequencies. A state that was never entered keeps its old column."""
    totals = counts.column_sums(len(old.transition) - 1)
    kept = totals[old.emission.columns] == 0
    scores = np.log(counts.values) - np.log(totals[counts.columns])
    emission, _ = tally(
        np.append(counts.rows(), old.emission.rows()[kept]),
        np.append(counts.columns, old.emission.columns[kept]),
        np.append(scores, old.emission.values[kept]),
        (counts.height, len(totals)),
    )
    return emission


def _mixed(hmm: TableHmm, start: TableHmm) -> TableHmm:
    new, old = hmm.emission, start.emission
    scores = np.append(new.values + np.log1p(-SLACK), old.values + np.log(SLACK))
    rows, columns = np.append(new.rows(), old.rows()), np.append(new.columns, old.columns)
    emission, cells = tally(rows, columns, scores, (new.height, len(hmm.transition) - 1))
    emission.values.fill(-np.inf)
    np.logaddexp.at(emission.values, cells, scores)
    return replace(
        hmm,
        emission=emission,
        transition=np.logaddexp(
            hmm.transition + np.log1p(-SLACK), start.transition + np.log(SLACK)
        ),
    )


def from_lexicon(lexicon: TagLexicon, text: Dataset) -> TableHmm:
    """A start for EM: any tag may follow any, and a word's count is spread over its tags.

    A word with no listed tag may take any. A tag that many listed words have gets a larger share.
    """
    tagset = lexicon.tagset
    (rules,) = lexicon.constraints(np.arange(len(lexicon.words), dtype=np.int32), tagset)
    cells, offsets = take_rows(rules.offsets, rules.rule_of)
    listed = Sparse(offsets, rules.tags[cells], np.ones(len(cells)))  # [word, tag]
    words = list(dict.fromkeys([*lexicon.words, *text.words]))
    place = {word: i for i, word in enumerate(words)}
    ids = np.array([place[word] for word in text.words])[text.word_ids]
    frequency = np.bincount(ids, minlength=len(words) + 1) + 0.1

    rows = np.minimum(np.arange(len(words) + 1), len(lexicon.words))
    rows[np.flatnonzero(~rules.is_bound)] = len(lexicon.words)  # the row that has every tag
    cells, offsets = take_rows(offsets_of([*np.diff(listed.offsets), len(tagset)]), rows)
    openness = np.bincount(listed.columns, minlength=len(tagset)).astype(np.float64) ** 2
    tags = np.append(listed.columns, np.arange(len(tagset), dtype=np.int32))[cells]
    table = Sparse(offsets, tags, np.append(listed.values, openness)[cells])
    counts = table._replace(values=table.values * (frequency / table.row_sums())[table.rows()])
    emission = counts._replace(values=np.log(counts.values / counts.column_sums(len(tagset))[tags]))

    transition = np.full((len(tagset) + 1,) * 2, -np.log(len(tagset) + 1))
    transition[-1] = [*[-np.log(len(tagset))] * len(tagset), -np.inf]
    return TableHmm(listing(words, tagset, emission), emission, transition, has_end=True)
