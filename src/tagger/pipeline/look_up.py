"""Settling a word's tag from its counts, where it and the earlier columns leave no doubt."""

from tagger.core.arrays import Floats, Ids
from tagger.lattice.constraints import Constraints
from tagger.pipeline._look_up import settled_choices
from tagger.words.dictionary import TagDictionary

# A tag is settled if
#     (count(word, tag) + UNSEEN * share(tag)) / (count(word, any of its choices) + UNSEEN) >= SURE
# Only the first choice has a share: the part of all words with the same earlier tags that have it.
SURE = 0.98
UNSEEN = 0.4  # so 20 uses with one tag are enough. On dev files that costs at most 0.08 points


def looked_up(
    choices: Constraints, first_shares: Floats, word_ids: Ids, dictionary: TagDictionary
) -> Constraints:
    """The choices, cut down to one tag wherever that is settled. An unknown word's id is -1.

    `first_shares` is by rule. Any rules after its end have none.
    """
    words = word_ids, dictionary.counts, len(dictionary.tagset)
    return Constraints(*settled_choices(choices, first_shares, *words, SURE, UNSEEN))
