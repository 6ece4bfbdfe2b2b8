"""Letting the corpus choose the order in which its columns are tagged.

Each column is chosen among the values that the corpus has with the columns before it. So the
first should be one that can be tagged well on its own, and that says much about the others.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tagger.algorithms.options import TrainOptions
from tagger.core.arrays import Ids
from tagger.core.columns import FEATS, UPOS, XPOS
from tagger.core.sparse import tally

MOST_TAGS_FIRST = 100  # a larger XPOS is as hard to tag as FEATS
LEAST_FILLED = 0.98  # the share of tokens that have an XPOS, if it is to lead
# XPOS leads if it leaves less than this share of the doubt about FEATS that UPOS leaves.
# The share is 0.65 in English. Where nouns have case it is 0.9 or more.
LESS_DOUBT = 0.75
# In a smaller corpus UPOS leads, since few tags are easier to learn, and FEATS breaks its ties.
# In a larger one that gains little, and so speed decides. On 170,000 tokens of Portuguese the
# gain is 0.07 points of UPOS and 0.16 of FEATS.
LARGE_CORPUS = 100_000  # tokens


class Role(NamedTuple):
    """How one column is tagged."""

    needs: tuple[str, ...] = ()  # the columns before it
    reads_earlier_tags: bool = False  # it is a small classifier, with those as its features
    looks_up: bool = False
    breaks_ties: bool = False


def roles_of(tags: Mapping[str, Ids], options: TrainOptions) -> dict[str, Role]:
    """`tags` has each column's tag for each token, or -1."""
    has_features = options.takes("feature_columns")
    is_large = max(map(len, tags.values())) >= LARGE_CORPUS
    xpos_leads = UPOS not in tags or (has_features and is_large and _xpos_says_more(tags))
    usual = (XPOS, UPOS, FEATS) if xpos_leads else (UPOS, FEATS, XPOS)
    order = tuple(column for column in usual if column in tags)
    roles = {order[0]: Role()}
    for place, column in enumerate(order[1:], 1):
        roles[column] = Role(order[:place], xpos_leads and UPOS in tags, looks_up=True)
    if order[:2] == (UPOS, FEATS) and has_features and not is_large:
        roles[FEATS] = Role((UPOS,), breaks_ties=True)
    return roles


def _xpos_says_more(tags: Mapping[str, Ids]) -> bool:
    if XPOS not in tags or FEATS not in tags or tags[XPOS].max() >= MOST_TAGS_FIRST:
        return False
    if (tags[XPOS] >= 0).mean() < LEAST_FILLED:
        return False
    return _doubt(tags[FEATS], tags[XPOS]) < LESS_DOUBT * _doubt(tags[FEATS], tags[UPOS])


def _doubt(later: Ids, earlier: Ids) -> float:
    """Conditional entropy: H(later | earlier) = -Σ P(earlier, later) * log P(later | earlier)."""
    shape = int(earlier.max()) + 2, int(later.max()) + 2
    counts, _ = tally(earlier + 1, later + 1, np.ones(len(later)), shape)
    conditional = counts.values / counts.row_sums()[counts.rows()]
    return float(-(counts.values * np.log(conditional)).sum() / len(later))
