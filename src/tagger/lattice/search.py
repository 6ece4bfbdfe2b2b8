"""Running the searches over a batch's lattice."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Floats, Ids, Positions, offsets_of
from tagger.core.batch import Path
from tagger.core.sparse import Sparse
from tagger.lattice._lattice import Lattice
from tagger.lattice._viterbi import Trellis, best_paths, viterbi

UNLIMITED = 1 << 40


class Beam(NamedTuple):
    """How much a search may prune."""

    threshold: float  # drop candidates and paths whose log score is this far below the best
    size: int  # keep at most this many paths at one token

    @classmethod
    @lru_cache(maxsize=16)
    def of(cls, ratio: float) -> "Beam":
        """Drop what is `ratio` times less probable than the best; 0 drops nothing.

        The beam size limits the cost of many unknown words in a row, where all paths score alike.
        """
        if ratio == 0 or ratio > 1e24:
            return cls(math.inf, UNLIMITED)
        return cls(math.log(ratio), max(8, round(3 * math.sqrt(ratio))))


class Decoded(NamedTuple):
    """A tag is -1, and a total is -inf, where the sentence has no possible path."""

    tags: Ids
    confidence: Floats
    totals: Floats  # for each sentence, the log of the summed weight of its paths
    marginals: Sparse  # [token, tag]: the posteriors that are at least `least`


def best_tags(lattice: Lattice, beam: Beam, decoder: str = "viterbi") -> Ids:
    """By Viterbi or greedy search. The posterior decoder is `with_posteriors`."""
    return best_paths(lattice, beam.threshold, 1 if decoder == "greedy" else beam.size)


def with_posteriors(
    lattice: Lattice,
    beam: Beam,
    temperature: float = 1.0,
    tags: Ids | None = None,
    least: float = math.inf,
) -> Decoded:
    """The posterior of each of `tags`; without them, each token's likeliest tag with its own.

    Posteriors and totals are those of the path scores divided by `temperature`.
    """
    from tagger.lattice._forward_backward import posteriors

    found, confidence, totals, cells, values = posteriors(lattice, *beam, temperature, tags, least)
    offsets = offsets_of(np.bincount(cells[:, 0], minlength=len(found)))
    return Decoded(found, confidence, totals, Sparse(offsets, cells[:, 1].copy(), values))


def first_of_each(nbest: list[list[Path]], offsets: Positions) -> Ids:
    """The tags of each sentence's best path; -1 throughout a sentence that has none."""
    tags = np.full(offsets[-1], -1, np.int32)
    for sentence, paths in enumerate(nbest):
        if paths:
            tags[offsets[sentence] : offsets[sentence + 1]] = paths[0].tags
    return tags


def best_sequences(lattice: Lattice, beam: Beam, n: int) -> list[list[Path]]:
    """The n best paths of each sentence. The beam widens where it leaves fewer than n.

    The list is empty for a sentence with no words, or with no possible path.
    """
    from tagger.lattice._forward_backward import forward
    from tagger.lattice._nbest import nbest

    trellis = Trellis(lattice, True)

    def search(sentence: int, beam: Beam) -> list[Path]:
        lattice.select(sentence, beam.threshold)
        if not viterbi(lattice, trellis, *beam, True):
            return []
        total = forward(lattice, trellis) if lattice.globally_normalised else 0.0
        return [Path(tags, score - total) for tags, score in nbest(lattice, trellis, n)]

    results = []
    for sentence, length in enumerate(np.diff(lattice.sentences).tolist()):
        paths = search(sentence, wide := beam) if length else []
        while length and len(paths) < n and wide.threshold < math.inf:
            wide = Beam.of(math.exp(wide.threshold) * 1000)
            paths = search(sentence, wide)
        results.append(paths)
    return results
