"""The usual tag of each word of a corpus, which tells the tokeniser what kind of word is near.

A part keeps its own copy, so that it splits a text alike whichever columns are to be tagged.
"""

from typing import Any, NamedTuple

import numpy as np

from tagger.characters.case import lower
from tagger.core.arrays import Array
from tagger.core.strings import Spans
from tagger.features._spelling import hashes
from tagger.modelfile.archive import Archive, require
from tagger.tokeniser.learnt.units import MOST_CLASSES
from tagger.words.dictionary import TagDictionary


class UsualTags(NamedTuple):
    keys: Array = np.zeros(0, np.uint32)  # [word]: hashes of words in lower case, in order
    tags: Array = np.zeros(0, np.uint8)  # [word]: from 1, the commonest first

    @classmethod
    def of(cls, dictionary: TagDictionary, least_count: int) -> "UsualTags":
        """Of a word's spellings, the commonest decides. The rarest tags share one number."""
        tags = dictionary.most_frequent_tags()[:-1]
        ranks = np.argsort(np.argsort(-np.bincount(tags, dictionary.total), kind="stable"))
        words = np.argsort(-dictionary.total, kind="stable")
        words = words[dictionary.total[words] >= least_count]
        keys, first = np.unique(_keys(dictionary.words.take(words).strings()), return_index=True)
        return cls(keys, np.minimum(ranks[tags[words[first]]] + 1, MOST_CLASSES).astype(np.uint8))

    def find(self, words: list[str]) -> Array:
        """The tag of each normalised word, or 0."""
        if not len(self.keys):
            return np.zeros(len(words), np.uint8)
        keys = _keys(words)
        rows = np.searchsorted(self.keys, keys).clip(0, len(self.keys) - 1)
        tags: Array = self.tags[rows] * (self.keys[rows] == keys)
        return tags

    def arrays(self) -> dict[str, Any]:
        return {"usual_tags": self._asdict()} if len(self.keys) else {}

    @classmethod
    def read(cls, keys: dict[str, Any], archive: Archive) -> "UsualTags":
        if not keys["has_tags"]:
            return cls()
        words = archive.array("usual_tags/keys", np.uint32, None, (0, 2**32 - 1))
        require((words[1:] > words[:-1]).all(), "its words are out of order")
        return cls(words, archive.array("usual_tags/tags", np.uint8, len(words), (1, MOST_CLASSES)))


def _keys(words: list[str]) -> Array:
    """Saved models depend on them."""
    small = lower("\n".join(words)).split("\n")  # one call is many times quicker than one each
    if len(small) != len(words):
        small = [lower(word) for word in words]
    return (hashes(Spans.of(small)) >> np.uint64(32)).astype(np.uint32)
