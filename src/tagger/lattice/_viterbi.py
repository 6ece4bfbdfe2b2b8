"""Kernel: Viterbi search with a beam. Greedy search is the same with a beam size of 1.

It keeps some nodes and arcs, the trellis. Forward-backward and n-best then work on that trellis.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import INFINITY
from cython.cimports.tagger.lattice._lattice import Lattice

from tagger.core.arrays import grown


@cython.final
@cython.cclass
class Trellis:
    """The search's states for one sentence.

    A node is a candidate at order 1, and a pair of adjacent candidates at order 2. Position t
    has nodes starts[t]:starts[t + 1], sorted by candidate. The arcs that enter it are
    arc_starts[t]:arc_starts[t + 1], sorted by source. Each boundary has just one node.

    For each node: `best` is Viterbi's v, `alpha` is log α, and `gamma` is the posterior γ.
    For each arc: `arc_score` is its log weight, and `xi` is the posterior ξ.
    """

    def __init__(self, lattice: Lattice, keeps_arcs: bint) -> None:
        self.keeps_arcs = keeps_arcs
        # Rows are cut from a few blocks, which is quicker than making each array.
        positions: Py_ssize_t = lattice.longest + 3
        starts: cython.longlong[:, ::1] = np.zeros((2, positions), np.int64)
        ids: cython.int[:, ::1] = np.zeros((5, 16 * min(positions, 1000)), np.int32)
        scores: double[:, ::1] = np.zeros((5, ids.shape[1]))
        self.starts, self.arc_starts = starts[0], starts[1]
        self.candidate, self.backpointer, self.node_of_slot = ids[0], ids[1], ids[2]
        self.best, self.alpha, self.gamma = scores[0], scores[1], scores[2]
        self.source, self.target, self.arc_score, self.xi = ids[3], ids[4], scores[3], scores[4]

    def spend(self, edges: Py_ssize_t) -> cython.int:
        """Count the edges scored. After every four million, let Python check for Ctrl-C."""
        self.work += edges
        if self.work > 1 << 22:
            self.work = 0
            with cython.gil:
                PyErr_CheckSignals()
        return 0

    def reserve(self, nodes: Py_ssize_t, arcs: Py_ssize_t) -> cython.int:
        if nodes > self.best.shape[0] or arcs > self.source.shape[0]:
            with cython.gil:
                self.grow(nodes, arcs)
        return 0

    def grow(self, nodes: Py_ssize_t, arcs: Py_ssize_t) -> None:
        if max(nodes, arcs) >= 2**30:
            raise MemoryError
        if nodes > self.best.shape[0]:
            self.candidate = grown(self.candidate, nodes)
            self.backpointer = grown(self.backpointer, nodes)
            self.best = grown(self.best, nodes)
            self.node_of_slot = np.empty_like(self.candidate)
            self.alpha, self.gamma = np.empty((2, self.best.shape[0]))
        if arcs > self.source.shape[0]:
            self.source = grown(self.source, arcs)
            self.target = grown(self.target, arcs)
            self.arc_score = grown(self.arc_score, arcs)
            self.xi = np.empty_like(self.arc_score)


def viterbi(
    lattice: Lattice, trellis: Trellis, threshold: double, beam_size: Py_ssize_t, constrained: bint
) -> cython.int:
    """Fill the trellis for the loaded sentence, and say whether any path reaches its end.

    In the textbook, with transitions a, emissions b and observations o:

        v_t(j)  = max    over i of  v_{t-1}(i) * a_ij * b_j(o_t)
        bt_t(j) = argmax over i of  v_{t-1}(i) * a_ij * b_j(o_t)

    Here v is `best` and bt is `backpointer`. The code departs from the textbook in four ways:

    - Scores are logarithms, so the products are sums.
    - `score_edges` gives log(a_ij * b_j(o_t)) as one number, so any model can be searched.
    - A state is a node. At order 2 that is a pair of tags, which makes a trigram model first-order.
    - Beam search: a position keeps at most `beam_size` nodes, all within `threshold` of its best.
    """
    trellis.starts[0], trellis.starts[1], trellis.arc_starts[1] = 0, 1, 0
    trellis.candidate[0], trellis.backpointer[0], trellis.best[0] = 0, 0, 0
    # A position with one arc offers no choice. Its score is skipped, unless the caller needs
    # true path scores or the arc may have probability 0.
    scores_matter: bint = trellis.keeps_arcs or threshold == INFINITY or lattice.has_zeros
    if threshold < INFINITY:  # a wide beam over a very long sentence would outgrow memory
        beam_size = min(beam_size, max(48, 200_000 // lattice.length))
    width: Py_ssize_t = 1
    for position in range(1, lattice.length):
        groups = width if lattice.order == 2 and position < lattice.length - 1 else 1
        width = lattice.starts[position + 1] - lattice.starts[position]
        if constrained:
            width = lattice.allowed[position]
        node = trellis.starts[position]
        sources = node - trellis.starts[position - 1]
        arcs = trellis.arc_starts[position] + sources * width if trellis.keeps_arcs else 0
        trellis.reserve(node + groups * width, arcs)

        if width == 1 and sources == 1 and not scores_matter:
            trellis.candidate[node] = lattice.starts[position]
            trellis.backpointer[node], trellis.best[node] = node - 1, 0
            trellis.starts[position + 1], trellis.arc_starts[position + 1] = node + 1, 0
            continue
        top = extend(lattice, trellis, position, width, groups)
        if top == -INFINITY:
            return False
        floor = beam_floor(trellis, node, groups * width, top, threshold, beam_size)
        prune(lattice, trellis, position, width, groups, floor, beam_size)
        prune_arcs(
            trellis, position, arcs, top - threshold if trellis.drops_weak_arcs else -INFINITY
        )
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(1e300, check=True)
def extend(
    lattice: Lattice, trellis: Trellis, position: Py_ssize_t, width: Py_ssize_t, groups: Py_ssize_t
) -> double:
    """The recursion step: work out v_t(j) and bt_t(j) for every state j. Return the largest v.

    The results go in temporary slots after the last node. Slot k * groups + g is the k-th
    candidate, reached from the g-th candidate of the position before. At order 1, groups is 1.
    """
    first_slot = trellis.starts[position]
    for slot in range(first_slot, first_slot + groups * width):
        trellis.best[slot] = -INFINITY
    top: double = -INFINITY
    arc = trellis.arc_starts[position]
    for source in range(trellis.starts[position - 1], first_slot):
        trellis.spend(width)
        previous = trellis.candidate[source]
        lattice.score_edges(position, trellis.candidate[trellis.backpointer[source]], previous)
        group = previous - lattice.starts[position - 1] if groups > 1 else 0
        for k in range(width):
            slot = first_slot + k * groups + group
            score = trellis.best[source] + lattice.edges[k]
            if score > trellis.best[slot]:
                trellis.best[slot], trellis.backpointer[slot] = score, source
            top = max(top, score)
            if trellis.keeps_arcs:
                trellis.source[arc], trellis.target[arc] = source, slot
                trellis.arc_score[arc] = lattice.edges[k]
                arc += 1
    return top


@cython.cfunc
@cython.nogil
@cython.exceptval(1e300, check=True)
def beam_floor(
    trellis: Trellis,
    first: Py_ssize_t,
    slots: Py_ssize_t,
    top: double,
    threshold: double,
    beam_size: Py_ssize_t,
) -> double:
    """The lowest score to keep. The threshold shrinks until at most `beam_size` slots pass."""
    if slots <= beam_size:
        return top - threshold
    while beam_size > 1 and threshold > 0.01:
        inside: Py_ssize_t = 0
        for slot in range(first, first + slots):
            inside += trellis.best[slot] >= top - threshold
        if inside <= beam_size:
            return top - threshold
        threshold *= 0.8
    return top


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def prune(
    lattice: Lattice,
    trellis: Trellis,
    position: Py_ssize_t,
    width: Py_ssize_t,
    groups: Py_ssize_t,
    floor: double,
    beam_size: Py_ssize_t,
) -> cython.int:
    """Turn the slots that reach `floor` into the position's nodes."""
    first = trellis.starts[position]
    node, slot = first, first
    for k in range(width):
        for _ in range(groups):
            score = trellis.best[slot]
            trellis.node_of_slot[slot] = -1
            if score >= floor and score > -INFINITY and node - first < beam_size:
                trellis.candidate[node] = lattice.starts[position] + k
                trellis.best[node], trellis.backpointer[node] = score, trellis.backpointer[slot]
                trellis.node_of_slot[slot] = node
                node += 1
            slot += 1
    trellis.starts[position + 1] = node
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def prune_arcs(
    trellis: Trellis, position: Py_ssize_t, end: Py_ssize_t, floor: double
) -> cython.int:
    """Keep the possible arcs into slots that became nodes, if their best paths reach `floor`."""
    kept: Py_ssize_t = trellis.arc_starts[position]
    for arc in range(trellis.arc_starts[position], end):
        node = trellis.node_of_slot[trellis.target[arc]]
        source: cython.int = trellis.source[arc]
        score: double = trellis.arc_score[arc]
        trellis.source[kept], trellis.target[kept], trellis.arc_score[kept] = source, node, score
        is_strong: bint = trellis.best[source] + score >= floor
        kept += (node >= 0) & (score > -INFINITY) & is_strong
    trellis.arc_starts[position + 1] = kept
    return 0


def write_best_path(lattice: Lattice, trellis: Trellis, tags: cython.int[::1]) -> cython.int:
    """Follow the backpointers from the final node, into the batch's `tags`."""
    node = trellis.starts[lattice.length - 1]
    for position in range(lattice.length - 2, 0, -1):
        node = trellis.backpointer[node]
        tags[lattice.first_token + position - 1] = lattice.tags[trellis.candidate[node]]
    return 0


def best_paths(lattice: Lattice, threshold: double, beam_size: Py_ssize_t) -> np.ndarray:
    """The best tag for each token of the batch; -1 throughout a sentence that has no path."""
    sentence_count = lattice.sentences.shape[0] - 1
    found = np.empty(lattice.sentences[sentence_count], np.int32)
    tags: cython.int[::1] = found
    tags[:] = -1
    trellis = Trellis(lattice, False)
    with cython.nogil:
        for sentence in range(sentence_count):
            lattice.load(sentence, threshold)
            if viterbi(lattice, trellis, threshold, beam_size, True):
                write_best_path(lattice, trellis, tags)
    return found
