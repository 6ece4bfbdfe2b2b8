"""The hashed attributes of a run of sentences, which is all that the kernels see of them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Ids, Positions, take_rows
from tagger.core.sparse import Sparse
from tagger.core.strings import Spans
from tagger.features._spelling import hashes
from tagger.features.attributes import (
    DISTANT_ATTRIBUTES,
    SENTENCE_ATTRIBUTES,
    WORD_ATTRIBUTES,
    Coded,
    Words,
)
from tagger.features.templates import Templates

BOUNDARY = 2  # every attribute's value outside the sentence; the hashes of strings are odd


class Observations(NamedTuple):
    offsets: Positions
    types: Ids  # [token]: its row of `of_type`
    of_type: Array  # [type, word attribute]
    of_token: Array  # [token, token attribute]
    prior: Sparse  # [type, tag]: scores that need no weights

    def select(self, sentences: Array) -> "Observations":
        tokens, offsets = take_rows(self.offsets, sentences)
        return self._replace(
            offsets=offsets, types=self.types[tokens], of_token=self.of_token[tokens]
        )


def hash_words(words: Words, templates: Templates) -> Array:
    table = np.empty((len(words.words), len(templates.word_attributes)), np.uint64)
    for column, name in enumerate(templates.word_attributes):
        table[:, column] = hashes(WORD_ATTRIBUTES[name](words))
    return table


def token_attributes(
    traits: Array, types: Ids, offsets: Positions, columns: Sequence[Spans]
) -> dict[str, Coded]:
    """The attributes that depend on more than the token's word."""
    found = {name: find(traits, types, offsets) for name, find in SENTENCE_ATTRIBUTES.items()}
    for number, column in enumerate(columns, 1):
        found[f"column{number}"] = Coded(column, np.arange(len(column)))
    return found


def distant_attributes(
    traits: Array, types: Ids, offsets: Positions, of_type: Array, templates: Templates
) -> dict[str, Array]:
    """The hashes of the attributes that are read from another token of the sentence."""
    found, tokens_of = {}, {}
    for name in DISTANT_ATTRIBUTES.keys() & templates.token_attributes:
        find, source = DISTANT_ATTRIBUTES[name]
        if find not in tokens_of:
            tokens_of[find] = find(traits, types, offsets)
        hashed = of_type[types[tokens_of[find]], templates.word_attributes.index(source)]
        found[name] = np.where(tokens_of[find] < 0, np.uint64(BOUNDARY), hashed)
    return found


def hash_tokens(
    attributes: Mapping[str, Coded | Array], templates: Templates, token_count: int
) -> Array:
    """An attribute that is an array has been hashed already."""
    table = np.empty((token_count, len(templates.token_attributes)), np.uint64)
    for column, name in enumerate(templates.token_attributes):
        found = attributes[name]
        table[:, column] = (
            hashes(found.values).take(found.codes) if isinstance(found, Coded) else found
        )
    return table
