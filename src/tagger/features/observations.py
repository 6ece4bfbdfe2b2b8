"""The hashed attributes of a run of sentences, which is all that the kernels see of them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Ids, Positions, take_rows
from tagger.core.sparse import Sparse
from tagger.core.strings import Coded
from tagger.features._sentences import read_at
from tagger.features._spelling import hash_table, hashes
from tagger.features.attributes import (
    DISTANT_ATTRIBUTES,
    SENTENCE_ATTRIBUTES,
    WORD_ATTRIBUTES,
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
    columns = [WORD_ATTRIBUTES[name](words) for name in templates.word_attributes]
    return hash_table(columns, len(words.words))


def sentence_attributes(traits: Array, types: Ids, offsets: Positions) -> dict[str, Coded]:
    return {name: find(traits, types, offsets) for name, find in SENTENCE_ATTRIBUTES.items()}


def column_attributes(columns: Iterable[Coded]) -> dict[str, Coded]:
    return {f"column{number}": column for number, column in enumerate(columns, 1)}


def distant_attributes(
    traits: Array, types: Ids, offsets: Positions, of_type: Array, templates: Templates
) -> dict[str, Array]:
    """The hashes of the attributes that are read from another token of the sentence."""
    found, tokens_of = {}, {}
    for name in DISTANT_ATTRIBUTES.keys() & templates.token_attributes:
        find, source = DISTANT_ATTRIBUTES[name]
        if find not in tokens_of:
            tokens_of[find] = find(traits, types, offsets)
        column = templates.word_attributes.index(source)
        found[name] = read_at(tokens_of[find], types, of_type, column, BOUNDARY)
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
