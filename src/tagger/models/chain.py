"""The session of a first-order model whose scores are plain tables."""

import numpy as np

from tagger.arrays import Floats, Growing, Ids
from tagger.lattice._lattice import Lattice
from tagger.models._chain import ChainLattice
from tagger.models.scorer import Session, Tokens
from tagger.sparse import Sparse


class ChainSession(Session):
    """Both tables hold log scores. The emissions' last row serves every word without its own."""

    def __init__(self, emission: Sparse, transition: Floats) -> None:
        self._emission = emission
        self._transition = transition
        self._rows = Growing(np.zeros(0, np.int32))

    def add_words(self, words: list[str], ids: Ids) -> None:
        offsets = self._emission.offsets
        listed = (ids >= 0) & (offsets[ids + 1] > offsets[ids])
        self._rows.extend(np.where(listed, ids, self._emission.height - 1))

    def unconstrained(self, tokens: Tokens) -> Lattice:
        rows = self._rows.array[tokens.types]
        return ChainLattice(tokens.offsets, rows, self._emission, self._transition)
