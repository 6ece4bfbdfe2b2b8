"""Settling a word's tag from its counts, where it and the earlier columns leave no doubt."""

import numpy as np

from tagger.core.arrays import Ids, rows_of, take_rows
from tagger.core.sparse import Sparse
from tagger.core.strings.vocabulary import distinct_numbers
from tagger.lattice.constraints import Constraints
from tagger.words.dictionary import TagDictionary

# A tag is settled if  count(word, tag) / (count(word, any of its choices) + UNSEEN) >= SURE.
SURE = 0.98
UNSEEN = 0.4  # so 20 uses with one tag are enough. On dev files that costs at most 0.08 points


def looked_up(choices: Constraints, word_ids: Ids, dictionary: TagDictionary) -> Constraints:
    """The choices, cut down to one tag wherever that is settled. An unknown word's id is -1."""
    counts, tag_count = dictionary.counts, len(dictionary.tagset)
    tokens = np.flatnonzero(choices.is_bound & (word_ids >= 0))
    pairs, places = distinct_numbers(
        word_ids[tokens].astype(np.int64) << 32 | choices.rule_of[tokens]
    )
    words, rules = pairs >> 32, pairs & 0xFFFFFFFF

    cells, offsets = take_rows(counts.offsets, words)
    seen = Sparse(offsets, counts.columns[cells], counts.values[cells])  # [pair, tag]
    allowed = rows_of(choices.offsets) * tag_count + choices.tags
    seen = seen.where(np.isin(rules[seen.rows()] * tag_count + seen.columns, allowed))
    sure = seen.where(seen.values >= SURE * (seen.row_sums() + UNSEEN)[seen.rows()])

    settled = np.full(len(word_ids), -1, np.int32)
    settled[tokens] = sure.largest(-1)[places]
    return Constraints.fixing(settled, tag_count).over(choices)
