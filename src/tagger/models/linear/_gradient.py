"""Kernel: the gradients of the MEMM and the CRF, a sentence at a time.

    d loss / d score(edge) = the edge's count that the model expects - its count given the gold tags

Gold counts come from forward-backward over the paths that agree with the tags given, so tags
that are missing are summed over. A CRF expects counts from forward-backward over all paths. An
MEMM expects, for each history on a gold path, its softmax over the next tag.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double, longlong, ulonglong
from cython.cimports.libc.math import exp, fabs
from cython.cimports.tagger.lattice._forward_backward import forward_backward
from cython.cimports.tagger.lattice._viterbi import Trellis, viterbi
from cython.cimports.tagger.models.linear._optimiser import AdaGrad
from cython.cimports.tagger.models.linear._scoring import LinearLattice

MULTIPLIER = cython.declare(ulonglong, 0xD6E8FEB86659FD93)
TINY = cython.declare(double, 1e-7)


@cython.final
@cython.cclass
class TrainingLattice(LinearLattice):
    """Leaves out a share of each token's features at random, and scales up the rest to match.

    A token whose gold tag has no rival has no gradient. Most are so after an epoch or two, and
    each time one is found so again, it rests unscored for twice as many visits as before.
    """

    dropout = cython.declare(double, visibility="public")
    noise = cython.declare(ulonglong, visibility="public")
    may_rest: bint
    rests: cython.uchar[:, ::1]  # [token, (visits left to rest, length of the last rest)]

    def allow_rests(self) -> None:
        """Call this once the gold tags are the constraints."""
        self.rests = np.zeros((self.rule_of.shape[0], 2), np.uint8)
        self.may_rest = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def propose(self, token: Py_ssize_t, margin: double) -> cython.int:
        if self.may_rest and self.rests[token, 0]:
            self.rests[token, 0] -= 1
            return self.add(self.rule_of[token], 0, 0)
        first = self.size
        LinearLattice.propose(self, token, margin)
        if self.may_rest:
            alone: bint = self.size == first + 1 and self.tags[first] == self.rule_of[token]
            self.rests[token, 1] = min(2 * self.rests[token, 1] + 1, 15) if alone else 0
            self.rests[token, 0] = self.rests[token, 1]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def collect_observations(self, token: Py_ssize_t) -> cython.int:
        """The same features are left out until `noise` changes."""
        self.features.extract(0, self.word_groups + 1, token)
        threshold = cython.cast(ulonglong, self.dropout * 4294967296.0)
        salt: ulonglong = (self.noise + token) * MULTIPLIER
        kept: Py_ssize_t = 0
        for i in range(self.features.count):
            key: ulonglong = self.features.keys[i]
            self.features.keys[kept] = key
            kept += ((key ^ salt ^ (salt >> 31)) * MULTIPLIER) >> 32 >= threshold
        self.features.count = kept
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def add_observations(self, token: Py_ssize_t) -> cython.int:
        self.collect_observations(token)
        self.weights.add_all(self.features, self.total)
        boost: cython.float = 1 / (1 - self.dropout)
        for output in range(self.weights.width):
            self.total.values[output] *= boost
        return self.add_prior(token, self.total)


@cython.final
@cython.cclass
class Learner:
    lattice: TrainingLattice
    optimiser: AdaGrad
    gold: Trellis
    free: Trellis
    margin: double
    most: Py_ssize_t
    token_weight: double
    new_features: bint
    sentences_seen: double
    edge_slopes: double[::1]  # [candidate], for the edges from one history
    token_slopes: double[::1]  # [candidate], summed over the histories

    def __init__(
        self, lattice: TrainingLattice, optimiser: AdaGrad, recipe: object, new_features: bint
    ) -> None:
        self.lattice, self.optimiser = lattice, optimiser
        self.gold, self.free = Trellis(lattice, True), Trellis(lattice, True)
        self.margin, self.most = recipe.beam
        self.token_weight, self.new_features = recipe.token_weight, new_features
        self.edge_slopes, self.token_slopes = np.zeros((2, lattice.tag_count + 1))

    def learn(self, sentences: longlong[::1]) -> float:
        """Take a step on each sentence in turn, and return their summed loss."""
        loss = 0.0
        with cython.nogil:
            for i in range(sentences.shape[0]):
                # A clock that runs quadratically makes later weights count for more in the mean.
                self.optimiser.clock = self.sentences_seen * self.sentences_seen
                self.sentences_seen += 1
                self.lattice.noise = self.lattice.noise * MULTIPLIER + 1
                loss += self.learn_sentence(self.lattice, sentences[i])
        self.optimiser.clock = self.sentences_seen * self.sentences_seen
        return loss

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(1e300)
    def learn_sentence(self, lattice: TrainingLattice, sentence: Py_ssize_t) -> double:
        lattice.load(sentence, self.margin)
        if not viterbi(lattice, self.gold, self.margin, self.most, True):
            return 0
        loss = -forward_backward(lattice, self.gold)
        if lattice.globally_normalised:
            if not viterbi(lattice, self.free, self.margin, self.most, False):
                return 0
            loss += forward_backward(lattice, self.free)
        for position in range(1, lattice.length):
            width = lattice.starts[position + 1] - lattice.starts[position]
            for k in range(width):
                self.token_slopes[k] = 0
            if lattice.globally_normalised:
                self.crf_slopes(lattice, position)
            elif width > 1:
                self.memm_slopes(lattice, position)
            if width > 1:
                self.learn_token(lattice, position, width)
        return loss

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def crf_slopes(self, lattice: TrainingLattice, position: Py_ssize_t) -> cython.int:
        free_arc, gold_arc = self.free.arc_starts[position], self.gold.arc_starts[position]
        for previous in range(lattice.starts[position - 1], lattice.starts[position]):
            free_arc = self.add_arcs(self.free, position, free_arc, previous, 1)
            gold_arc = self.add_arcs(self.gold, position, gold_arc, previous, -1)
            self.learn_history(lattice, position, previous, previous)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def memm_slopes(self, lattice: TrainingLattice, position: Py_ssize_t) -> cython.int:
        arc = self.gold.arc_starts[position]
        for node in range(self.gold.starts[position - 1], self.gold.starts[position]):
            before = self.gold.candidate[self.gold.backpointer[node]]
            previous = self.gold.candidate[node]
            lattice.score_edges(position, before, previous)
            for k in range(lattice.starts[position + 1] - lattice.starts[position]):
                self.edge_slopes[k] = self.gold.posterior[node] * exp(lattice.edges[k])
            if arc < self.gold.arc_starts[position + 1] and self.gold.source[arc] == node:
                arc = self.add_arcs(self.gold, position, arc, previous, -1)
            self.learn_history(lattice, position, before, previous)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def add_arcs(
        self,
        trellis: Trellis,
        position: Py_ssize_t,
        arc: Py_ssize_t,
        previous: Py_ssize_t,
        sign: double,
    ) -> Py_ssize_t:
        """Count the arcs of the next source, if it is `previous`; return the arc after."""
        end = trellis.arc_starts[position + 1]
        if arc == end or trellis.candidate[trellis.source[arc]] != previous:
            return arc
        source = trellis.source[arc]
        while arc < end and trellis.source[arc] == source:
            k = trellis.candidate[trellis.target[arc]] - self.lattice.starts[position]
            self.edge_slopes[k] += sign * trellis.arc_posterior[arc]
            arc += 1
        return arc

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def learn_history(
        self,
        lattice: TrainingLattice,
        position: Py_ssize_t,
        before: Py_ssize_t,
        previous: Py_ssize_t,
    ) -> cython.int:
        """Step the features of one history, and move `edge_slopes` into `token_slopes`."""
        for k in range(lattice.starts[position + 1] - lattice.starts[position]):
            self.spread(lattice, lattice.starts[position] + k, self.edge_slopes[k])
            self.token_slopes[k] += self.edge_slopes[k]
            self.edge_slopes[k] = 0
        if self.optimiser.worth_a_step():
            lattice.collect_history(position, before, previous)
            self.optimiser.step(lattice.features, True)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def learn_token(
        self, lattice: TrainingLattice, position: Py_ssize_t, width: Py_ssize_t
    ) -> cython.int:
        """Step the token's own features.

        They alone choose the candidates, so a little of their own softmax loss is added, which
        keeps a tag that only its neighbours support from being pruned.
        """
        first = lattice.starts[position]
        if self.token_weight > 0 and lattice.allowed[position] == 1:
            for k in range(width):
                lattice.edges[k] = lattice.scores[first + k]
            lattice.normalise(width)
            for k in range(width):
                self.token_slopes[k] += self.token_weight * (exp(lattice.edges[k]) - (k == 0))
        for k in range(width):
            self.spread(lattice, first + k, self.token_slopes[k])
        if self.optimiser.worth_a_step():
            lattice.collect_observations(lattice.first_token + position - 1)
            self.optimiser.step(lattice.features, self.new_features)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def spread(self, lattice: TrainingLattice, candidate: Py_ssize_t, slope: double) -> cython.int:
        """Give a candidate's slope to each output of its tag."""
        if fabs(slope) > TINY:
            tag = lattice.tags[candidate]
            for k in range(lattice.output_offsets[tag], lattice.output_offsets[tag + 1]):
                self.optimiser.accumulate(lattice.outputs_of_tag[k], slope)
        return 0
