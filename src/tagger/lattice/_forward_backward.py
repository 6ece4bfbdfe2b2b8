"""Kernel: sums over all the paths of a trellis, in log space."""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double
from cython.cimports.libc.math import INFINITY, exp, log
from cython.cimports.tagger.lattice._lattice import Lattice
from cython.cimports.tagger.lattice._viterbi import Trellis, viterbi, write_best_path

from tagger.arrays import grown


def forward(lattice: Lattice, trellis: Trellis) -> double:
    """The log of the total weight of all paths.

        forward[node] = log of the sum over arcs (source -> node) of exp(forward[source] + score)

    Each arc's share of its target's sum is left in `arc_posterior` for the backward pass.
    """
    trellis.forward[0] = 0
    for position in range(1, lattice.length):
        first, end = trellis.starts[position], trellis.starts[position + 1]
        first_arc, end_arc = trellis.arc_starts[position], trellis.arc_starts[position + 1]
        for node in range(first, end):
            trellis.forward[node], trellis.posterior[node] = -INFINITY, 0
        for arc in range(first_arc, end_arc):
            score = trellis.forward[trellis.source[arc]] + trellis.arc_score[arc]
            trellis.forward[trellis.target[arc]] = max(trellis.forward[trellis.target[arc]], score)
        # With each node's largest term taken out, no sum can overflow or vanish.
        for arc in range(first_arc, end_arc):
            score = trellis.forward[trellis.source[arc]] + trellis.arc_score[arc]
            gap = score - trellis.forward[trellis.target[arc]]
            trellis.arc_posterior[arc] = exp(gap) if gap < 0 else 1.0
            trellis.posterior[trellis.target[arc]] += trellis.arc_posterior[arc]
        for arc in range(first_arc, end_arc):
            trellis.arc_posterior[arc] /= trellis.posterior[trellis.target[arc]]
        for node in range(first, end):
            if trellis.posterior[node] > 1:
                trellis.forward[node] += log(trellis.posterior[node])
    return trellis.forward[trellis.starts[lattice.length - 1]]


def forward_backward(lattice: Lattice, trellis: Trellis) -> double:
    """Give every node and arc its posterior, and return `forward`'s total.

    The backward pass hands each node's posterior to its sources, in the shares in which they
    made up its forward sum, so it stays between 0 and 1 at any length.
    """
    total = forward(lattice, trellis)
    final = trellis.starts[lattice.length - 1]
    for node in range(final):
        trellis.posterior[node] = 0
    trellis.posterior[final] = 1
    for arc in range(trellis.arc_starts[lattice.length] - 1, -1, -1):
        trellis.arc_posterior[arc] *= trellis.posterior[trellis.target[arc]]
        trellis.posterior[trellis.source[arc]] += trellis.arc_posterior[arc]
    return total


def temper(lattice: Lattice, trellis: Trellis, temperature: double) -> cython.int:
    """Divide the arcs' scores, so that the sums over them are less sure of the best path."""
    for arc in range(trellis.arc_starts[lattice.length] if temperature != 1 else 0):
        trellis.arc_score[arc] /= temperature
    return 0


def posteriors(
    lattice: Lattice, margin: double, most: Py_ssize_t, decoder: str, temperature: double
) -> tuple:
    """Tag a batch: each token's tag, that tag's posterior, and each sentence's log total."""
    sentence_count = lattice.sentences.shape[0] - 1
    tags: cython.int[::1] = np.full(lattice.sentences[sentence_count], -1, np.int32)
    confidence: double[::1] = np.zeros(tags.shape[0])
    totals: double[::1] = np.full(sentence_count, -np.inf)
    trellis = Trellis(lattice, True)
    greedy: bint = decoder == "greedy"
    by_posterior: bint = decoder == "posterior"
    with cython.nogil:
        for sentence in range(sentence_count):
            lattice.load(sentence, margin)
            if greedy and viterbi(lattice, trellis, margin, 1, True):
                write_best_path(lattice, trellis, tags)
            # Greedy search may take a tag that the usual beam would give no probability at all.
            if not viterbi(lattice, trellis, margin * (1 + greedy), most * (1 + 7 * greedy), True):
                continue
            if not greedy:
                write_best_path(lattice, trellis, tags)
            temper(lattice, trellis, temperature)
            totals[sentence] = forward_backward(lattice, trellis)

            for position in range(1, lattice.length - 1):
                token = lattice.first_token + position - 1
                node, end = trellis.starts[position], trellis.starts[position + 1]
                while node < end:
                    candidate, mass = trellis.candidate[node], 0.0
                    while node < end and trellis.candidate[node] == candidate:
                        mass += trellis.posterior[node]
                        node += 1
                    tag = lattice.tags[candidate]
                    if mass > confidence[token] if by_posterior else tag == tags[token]:
                        tags[token], confidence[token] = tag, min(mass, 1.0)
    return np.asarray(tags), np.asarray(confidence), np.asarray(totals)


def expectations(lattice: Lattice, margin: double, most: Py_ssize_t, least: double) -> tuple:
    """The arcs that leave a token with a posterior above `least`, and each sentence's log total.

    An arc is a row (token, tag before it, its tag, tag after it). At order 1 the tag before
    is only the likeliest one, or the boundary.
    """
    totals: double[::1] = np.full(lattice.sentences.shape[0] - 1, -np.inf)
    rows: cython.int[:, ::1] = np.zeros((0, 4), np.int32)
    weights: double[::1] = np.zeros(0)
    size: Py_ssize_t = 0
    trellis = Trellis(lattice, True)
    for sentence in range(totals.shape[0]):
        lattice.load(sentence, margin)
        if not viterbi(lattice, trellis, margin, most, True):
            continue
        totals[sentence] = forward_backward(lattice, trellis)
        needed = size + trellis.arc_starts[lattice.length]
        if needed > weights.shape[0]:
            rows, weights = grown(rows, needed), grown(weights, needed)
        for position in range(2, lattice.length):
            for arc in range(trellis.arc_starts[position], trellis.arc_starts[position + 1]):
                if trellis.arc_posterior[arc] > least:
                    source = trellis.source[arc]
                    rows[size, 0] = lattice.first_token + position - 2
                    rows[size, 1] = lattice.tags[trellis.candidate[trellis.backpointer[source]]]
                    rows[size, 2] = lattice.tags[trellis.candidate[source]]
                    rows[size, 3] = lattice.tags[trellis.candidate[trellis.target[arc]]]
                    weights[size] = trellis.arc_posterior[arc]
                    size += 1
    return np.asarray(rows)[:size], np.asarray(weights)[:size], np.asarray(totals)
