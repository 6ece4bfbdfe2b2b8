"""Kernel: the forward-backward algorithm, which sums over all the paths of a trellis.

ψ_t(i, j) is the weight of the arc from state i to state j at position t. In an HMM it is
a_ij * b_j(o_t), in an MEMM it is P(j | i, words), and in a CRF it is exp(weights · features).
Z is the total weight of all paths: P(words) in an HMM, and the partition function in a CRF.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double
from cython.cimports.libc.math import INFINITY, log
from cython.cimports.tagger.core.vectors import quick_exp
from cython.cimports.tagger.lattice._lattice import Lattice
from cython.cimports.tagger.lattice._viterbi import Trellis, viterbi

from tagger.core.arrays import grown


def forward(lattice: Lattice, trellis: Trellis) -> double:
    """The forward pass. It returns log Z.

        α_0(start) = 1
        α_t(j)     = Σ_i α_{t-1}(i) * ψ_t(i, j)
        Z          = α_T(end)

    The code keeps log α. For `backward`, it also leaves each arc's share of its sum in `xi`:

        share_t(i, j) = α_{t-1}(i) * ψ_t(i, j) / α_t(j)
    """
    trellis.alpha[0] = 0
    for position in range(1, lattice.length):
        first, end = trellis.starts[position], trellis.starts[position + 1]
        first_arc, end_arc = trellis.arc_starts[position], trellis.arc_starts[position + 1]
        for node in range(first, end):
            trellis.alpha[node], trellis.gamma[node] = -INFINITY, 0
        for arc in range(first_arc, end_arc):
            score = trellis.alpha[trellis.source[arc]] + trellis.arc_score[arc]
            trellis.alpha[trellis.target[arc]] = max(trellis.alpha[trellis.target[arc]], score)
        # Log-sum-exp: divide by each node's largest term, so that no sum overflows or becomes 0.
        # The sums are kept in `gamma`, which is not needed until the backward pass.
        for arc in range(first_arc, end_arc):
            score = trellis.alpha[trellis.source[arc]] + trellis.arc_score[arc]
            gap = score - trellis.alpha[trellis.target[arc]]
            trellis.xi[arc] = quick_exp(gap)
            trellis.gamma[trellis.target[arc]] += trellis.xi[arc]
        for arc in range(first_arc, end_arc):
            trellis.xi[arc] /= trellis.gamma[trellis.target[arc]]
        for node in range(first, end):
            if trellis.gamma[node] > 1:
                trellis.alpha[node] += log(trellis.gamma[node])
    return trellis.alpha[trellis.starts[lattice.length - 1]]


def backward(lattice: Lattice, trellis: Trellis) -> cython.int:
    """The backward pass, after `forward`. It gives the posteriors γ of nodes and ξ of arcs.

        β_T(end)   = 1
        β_{t-1}(i) = Σ_j ψ_t(i, j) * β_t(j)
        γ_t(j)     = α_t(j) * β_t(j) / Z
        ξ_t(i, j)  = α_{t-1}(i) * ψ_t(i, j) * β_t(j) / Z

    The code keeps β scaled by α / Z. That scaled β is γ itself, which stays between 0 and 1 at
    any length and needs no logarithm. Multiply the second line by α_{t-1}(i) / Z to get:

        γ_T(end)   = 1
        ξ_t(i, j)  = share_t(i, j) * γ_t(j)
        γ_{t-1}(i) = Σ_j ξ_t(i, j)

    To get the textbook's β back: log β = log γ + log Z - log α.
    """
    final = trellis.starts[lattice.length - 1]
    for node in range(final):
        trellis.gamma[node] = 0
    trellis.gamma[final] = 1
    for arc in range(trellis.arc_starts[lattice.length] - 1, -1, -1):
        trellis.xi[arc] *= trellis.gamma[trellis.target[arc]]
        trellis.gamma[trellis.source[arc]] += trellis.xi[arc]
    return 0


def forward_backward(lattice: Lattice, trellis: Trellis) -> double:
    """Give every node and arc its posterior, and return log Z."""
    log_z = forward(lattice, trellis)
    backward(lattice, trellis)
    return log_z


def scale_by_temperature(lattice: Lattice, trellis: Trellis, temperature: double) -> cython.int:
    """Temperature scaling: ψ becomes ψ ** (1 / temperature). Above 1, posteriors get flatter."""
    for arc in range(trellis.arc_starts[lattice.length] if temperature != 1 else 0):
        trellis.arc_score[arc] /= temperature
    return 0


def posteriors(
    lattice: Lattice,
    threshold: double,
    beam_size: Py_ssize_t,
    temperature: double,
    given: object,
    least: double,
) -> tuple:
    """Each token's given or else likeliest tag, that tag's posterior, and each sentence's log Z.

    Then every posterior of at least `least`: a row (token, tag) for each, and their values.
    """
    sentence_count = lattice.sentences.shape[0] - 1
    by_posterior: bint = given is None
    tags: cython.int[::1] = (
        np.full(lattice.sentences[sentence_count], -1, np.int32) if by_posterior else given
    )
    confidence: double[::1] = np.zeros(tags.shape[0])
    totals: double[::1] = np.full(sentence_count, -np.inf)
    trellis = Trellis(lattice, True)
    trellis.drops_weak_arcs = True
    rows: cython.int[:, ::1] = np.zeros((0, 2), np.int32)
    values: double[::1] = np.zeros(0)
    size: Py_ssize_t = 0
    with cython.nogil:
        for sentence in range(sentence_count):
            lattice.load(sentence, threshold)
            if not viterbi(lattice, trellis, threshold, beam_size, True):
                continue
            scale_by_temperature(lattice, trellis, temperature)
            totals[sentence] = forward_backward(lattice, trellis)

            for position in range(1, lattice.length - 1):
                token = lattice.first_token + position - 1
                node, end = trellis.starts[position], trellis.starts[position + 1]
                while node < end:
                    candidate, mass = trellis.candidate[node], 0.0
                    while node < end and trellis.candidate[node] == candidate:
                        mass += trellis.gamma[node]
                        node += 1
                    tag = lattice.tags[candidate]
                    if mass > confidence[token] if by_posterior else tag == tags[token]:
                        tags[token], confidence[token] = tag, min(mass, 1.0)
                    if mass >= least:
                        if size == values.shape[0]:
                            with cython.gil:
                                rows, values = grown(rows, size + 1), grown(values, size + 1)
                        rows[size, 0], rows[size, 1], values[size] = token, tag, min(mass, 1.0)
                        size += 1
    return tuple(map(np.asarray, (tags, confidence, totals, rows[:size], values[:size])))


def expectations(
    lattice: Lattice, threshold: double, beam_size: Py_ssize_t, least: double
) -> tuple:
    """The E step of Baum-Welch: the arcs whose ξ is above `least`, their ξ, and each log Z.

    An arc is a row (token, tag before it, its tag, tag after it). At order 1 the tag before
    is not part of the state, so the row has the best one, or the boundary.
    """
    totals: double[::1] = np.full(lattice.sentences.shape[0] - 1, -np.inf)
    rows: cython.int[:, ::1] = np.zeros((0, 4), np.int32)
    weights: double[::1] = np.zeros(0)
    size: Py_ssize_t = 0
    trellis = Trellis(lattice, True)
    for sentence in range(totals.shape[0]):
        lattice.load(sentence, threshold)
        if not viterbi(lattice, trellis, threshold, beam_size, True):
            continue
        totals[sentence] = forward_backward(lattice, trellis)
        needed = size + trellis.arc_starts[lattice.length]
        if needed > weights.shape[0]:
            rows, weights = grown(rows, needed), grown(weights, needed)
        for position in range(2, lattice.length):
            for arc in range(trellis.arc_starts[position], trellis.arc_starts[position + 1]):
                if trellis.xi[arc] > least:
                    source = trellis.source[arc]
                    rows[size, 0] = lattice.first_token + position - 2
                    rows[size, 1] = lattice.tags[trellis.candidate[trellis.backpointer[source]]]
                    rows[size, 2] = lattice.tags[trellis.candidate[source]]
                    rows[size, 3] = lattice.tags[trellis.candidate[trellis.target[arc]]]
                    weights[size] = trellis.xi[arc]
                    size += 1
    return np.asarray(rows)[:size], np.asarray(weights)[:size], np.asarray(totals)
