"""Stems: a word such as "walkers" often begins with a shorter word that the corpus has."""

from typing import NamedTuple

import numpy as np

from tagger.core.strings import Spans
from tagger.features._spelling import stem_ends
from tagger.features.classes import Classes

# In characters. Saved models depend on them.
SHORTEST_STEM = 3
_LONGEST_ENDING = 10


class Stems(NamedTuple):
    classes: Spans  # [word]: the class of its stem, or "?" if it has none
    endings: Spans  # [word]: what follows its stem; empty if it has none


def stems_of(lower: Spans, classes: Classes) -> Stems:
    """The stem of a lower-cased word is the longest known word that begins it, but not itself."""
    words, ends = stem_ends(lower, SHORTEST_STEM, _LONGEST_ENDING)
    found = classes.ids("words", Spans(lower.data, lower.starts[words], ends))
    known = found.nonzero()[0]
    ids, cuts, words = np.zeros(len(lower), np.int32), lower.ends.copy(), words[known]
    ids[words], cuts[words] = found[known], ends[known]  # a word's last, longest stem stays
    return Stems(classes.tables["words"].names.take(ids), Spans(lower.data, cuts, lower.ends))
