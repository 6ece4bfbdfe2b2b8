"""Kernel: the scores and the gradient of a ranker. It treats a list of candidates as a sentence."""

import cython
import numpy as np
from cython import double
from cython.cimports.libc.math import INFINITY, exp, log
from cython.cimports.tagger.algorithms.linear._gradient import Learner, TrainingLattice
from cython.cimports.tagger.algorithms.linear._weights import Vector, Weights
from cython.cimports.tagger.features._extractor import Extractor


def best(
    features: Extractor, weights: Weights, offsets: cython.longlong[::1], prior: cython.float[::1]
) -> np.ndarray:
    """The candidate of each list that has the highest score; the first, if several have it."""
    chosen: cython.longlong[::1] = np.array(offsets[: offsets.shape[0] - 1])
    total = Vector(weights.width)
    features.sentence_end = features.types.shape[0]
    with cython.nogil:
        for i in range(chosen.shape[0]):
            if offsets[i + 1] - offsets[i] == 1:
                continue
            highest: double = -INFINITY
            for candidate in range(offsets[i], offsets[i + 1]):
                total.values[0] = prior[candidate]
                features.extract(0, features.groups.shape[0] - 1, candidate)
                weights.add_all(features, total)
                if total.values[0] > highest:
                    highest, chosen[i] = total.values[0], candidate
    return np.asarray(chosen)


@cython.final
@cython.cclass
class RankLearner(Learner):
    """The softmax is over the candidates of one list, and the gradient is

    d loss / d score(c) = P(c | list) - (1 if c is right, else 0)
    """

    def __init__(self, lattice: TrainingLattice, *others: object) -> None:
        super().__init__(lattice, *others)
        lattice.shrinking = False  # it would skip every candidate, since there is only one tag

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(1e300, check=True)
    def learn_sentence(self, lattice: TrainingLattice) -> double:
        highest: double = -INFINITY
        for position in range(1, lattice.length - 1):
            highest = max(highest, lattice.scores[position])
        total, loss = 0.0, 0.0
        for position in range(1, lattice.length - 1):
            total += exp(lattice.scores[position] - highest)
        for position in range(1, lattice.length - 1):
            candidate = lattice.first_token + position - 1
            log_probability = lattice.scores[position] - highest - log(total)
            is_right: cython.bint = lattice.rule_of[candidate] == 0
            loss -= is_right * log_probability
            self.optimiser.accumulate(0, exp(log_probability) - is_right)
            if self.optimiser.worth_a_step():
                lattice.collect_observations(candidate)
                self.optimiser.step(lattice.features, True)
        return loss
