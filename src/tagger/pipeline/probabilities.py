"""Confidences and n-best lists for a column that depends on other columns.

One lattice knows only P(tag | the earlier tags), and those may be wrong. So for each token

    P(tag) = Σ_hypothesis P(hypothesis) * P(tag | hypothesis)

where a hypothesis is one choice of the token's tags in all the earlier columns.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tagger.algorithms._chain import ChainLattice
from tagger.core.arrays import Floats, Ids, Positions
from tagger.core.batch import Path, Tagging
from tagger.core.options import WIDE_BEAM, SearchOptions
from tagger.core.sparse import Sparse, tally
from tagger.lattice import search
from tagger.pipeline.column_tagger import ColumnTagger
from tagger.pipeline.component import Annotation

# The hypotheses that a token keeps after each column. Each costs a search. The others' probability
# is lost, so a confidence may be a little too low, and never too high.
HYPOTHESES = 3
LEAST = 1 / WIDE_BEAM  # a smaller probability counts as 0


class Hypothesis(NamedTuple):
    taggings: Mapping[str, Tagging]
    probability: Floats  # [token]


def marginals(taggers: Sequence[ColumnTagger], found: Annotation, options: SearchOptions) -> Sparse:
    """[token, tag]: the probabilities in the last tagger's column. `found` has the best tags."""
    start = found._replace(taggings={})
    hypotheses = [Hypothesis({}, np.ones(len(start.batch.words)))]
    for tagger in taggers[:-1]:
        joint = _joint(tagger, hypotheses, start, options)
        hypotheses = _likeliest(joint, tagger, hypotheses, found.taggings[tagger.column].tags)
    joint = _joint(taggers[-1], hypotheses, start, options)
    tag_count = len(taggers[-1].tagset)
    table = merged(joint, joint.columns % tag_count, tag_count)
    if (own := found.bindings.get(taggers[-1].column)) is not None:
        is_fixed = np.append(np.diff(own.offsets) == 1, False)[own.rule_of]  # so nothing was lost
        table.values[is_fixed[table.rows()]] = 1
    return table


def merged(table: Sparse, columns: Ids, width: int) -> Sparse:
    """Move each cell to a new column, and add up those that meet."""
    return tally(table.rows(), columns, table.values, (table.height, width))[0]


def _joint(
    column: ColumnTagger, hypotheses: list[Hypothesis], start: Annotation, options: SearchOptions
) -> Sparse:
    """[token, hypothesis * number of tags + tag]: P(hypothesis) * P(tag | hypothesis)."""
    tagger, size, tag_count = column.tagger(), len(start.batch.words), len(column.tagset)
    ratio = options.beam
    beam = tagger.beam(ratio, wide=True) if options.nbest else tagger.confidence_beam(ratio)
    rows, columns, values = [], [], []
    for number, hypothesis in enumerate(hypotheses):
        given = column.given(start._replace(taggings=hypothesis.taggings))
        given = given._replace(first_shares=None)
        table = tagger.marginals(start.batch, given, beam, LEAST)
        weights = hypothesis.probability * (given.is_limited if hypothesis.taggings else 1)
        rows.append(table.rows())
        columns.append(table.columns + number * tag_count)
        values.append(table.values * weights[rows[-1]])
    shape = size, len(hypotheses) * tag_count
    joint, _ = tally(np.concatenate(rows), np.concatenate(columns), np.concatenate(values), shape)
    return joint.where(joint.values >= LEAST)


def _likeliest(
    joint: Sparse, column: ColumnTagger, old: list[Hypothesis], best: Ids
) -> list[Hypothesis]:
    """Hypotheses with one more column. A token with too few repeats its first, at no weight.

    The first has the `best` tags, even where others are likelier, so that those get a confidence.
    """
    ordered = joint._replace(values=joint.values + (joint.columns == best[joint.rows()]))
    tokens, ranks, first = np.arange(joint.height), ordered.ranks(), ordered.largest(-1)
    earlier = {name: np.array([h.taggings[name].tags for h in old]) for name in old[0].taggings}
    extended = []
    for rank in range(min(HYPOTHESES, ranks.max(initial=0) + 1)):
        own = joint.where(ranks == rank)
        cells = np.where(np.diff(own.offsets) > 0, own.largest(-1), first)
        origin, tags = np.divmod(cells.clip(0), len(column.tagset))
        taggings = {
            name: replace(tagging, tags=earlier[name][origin, tokens])
            for name, tagging in old[0].taggings.items()
        }
        taggings[column.column] = Tagging(column.tagset, np.where(cells < 0, cells, tags))
        extended.append(Hypothesis(taggings, own.row_sums()))
    return extended


def best_sequences(
    table: Sparse, tags: Ids, tag_count: int, offsets: Positions, n: int
) -> list[list[Path]]:
    """Each sentence's n best sequences, by the product of its words' probabilities.

    The first is `tags`. Where one of those is not its token's likeliest, as when the features
    have broken a tie, the two exchange their probabilities.
    """
    tokens = np.arange(len(tags))
    table, _ = tally(  # every one of `tags` needs a cell
        np.append(table.rows(), tokens),
        np.append(table.columns, tags),
        np.append(table.values, np.full(len(tags), LEAST**2)),
        (len(tags), tag_count),
    )
    rows, likeliest = table.rows(), table.largest(0)
    values = np.where(table.columns == likeliest[rows], table.at(tags)[rows], table.values)
    values *= 1 - LEAST  # so that `tags` win a tie
    values[table.columns == tags[rows]] = table.at(likeliest).clip(max=1)

    scores = table._replace(values=np.log(values))
    no_transitions = np.broadcast_to(0.0, (tag_count + 1, tag_count + 1))
    lattice = ChainLattice(offsets, tokens.astype(np.int32), scores, no_transitions)
    return search.best_sequences(lattice, search.Beam.of(WIDE_BEAM), n)
