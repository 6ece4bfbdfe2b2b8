"""Kernel: what the gradients of the MEMM and the CRF have in common.

The loss of a sentence is -log P(gold tags | words). For both models its gradient is

    d loss / d w_k = the expected count of feature k - its count under the gold tags

Gold counts come from forward-backward over the paths that agree with the given tags. If no tag
is missing, there is one such path. The expected counts are in `_memm.py` and `_crf.py`.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double, longlong, ulonglong
from cython.cimports.libc.math import exp, fabs
from cython.cimports.tagger.algorithms.linear._adagrad import AdaGrad
from cython.cimports.tagger.algorithms.linear._scoring import LinearLattice
from cython.cimports.tagger.lattice._viterbi import Trellis

MULTIPLIER = cython.declare(ulonglong, 0xD6E8FEB86659FD93)
TINY = cython.declare(double, 1e-7)


@cython.final
@cython.cclass
class TrainingLattice(LinearLattice):
    """A linear lattice with dropout, a margin and shrinking.

    Dropout: leave out a share of each token's features at random, and scale up the rest.

    Margin: take `gold_margin` off the score of each gold tag, so that it learns to win by that
    much. This is the softmax-margin loss.

    Shrinking: skip a token whose gold tag is its only candidate, because its gradient is 0. The
    gap between checks doubles each time that this is still true. `skips` is
    [token, (visits left to skip, length of the last gap)].
    """

    def start_shrinking(self) -> None:
        """Call this after the gold tags have been set as the constraints."""
        self.skips = np.zeros((self.rule_of.shape[0], 2), np.uint8)
        self.shrinking = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def propose(self, token: Py_ssize_t, threshold: double) -> cython.int:
        if self.shrinking and self.skips[token, 0]:
            self.skips[token, 0] -= 1
            return self.add(self.rule_of[token], 0, 0)
        first = self.size
        self.start_token()
        if self.choice_count(token) == 1:
            return self.add(self.choice(token, 0), 0, 0)
        self.collect_observations(token)
        self.weights.add_all(self.features, self.total)
        boost: cython.float = 1 / (1 - self.dropout)
        for output in range(self.weights.width):
            self.total.values[output] *= boost
        self.add_prior(token, self.total)
        if self.rule_of[token] >= 0:
            self.total.values[self.rule_of[token]] -= self.gold_margin
        self.add_candidates(token, threshold)
        if self.shrinking:
            alone: bint = self.size == first + 1 and self.tags[first] == self.rule_of[token]
            self.skips[token, 1] = min(2 * self.skips[token, 1] + 1, 15) if alone else 0
            self.skips[token, 0] = self.skips[token, 1]
        return 0

    def collect_observations(self, token: Py_ssize_t) -> cython.int:
        """Collect the token's features. Dropout leaves out the same ones until `noise` changes."""
        self.features.extract(0, self.word_groups + 1, token)
        limit = cython.cast(ulonglong, self.dropout * 4294967296.0)
        salt: ulonglong = (self.noise + token) * MULTIPLIER
        kept: Py_ssize_t = 0
        for i in range(self.features.count):
            key: ulonglong = self.features.keys[i]
            self.features.keys[kept] = key
            kept += ((key ^ salt ^ (salt >> 31)) * MULTIPLIER) >> 32 >= limit
        self.features.count = kept
        return 0


@cython.cclass
class Learner:
    """Stochastic gradient descent, one sentence at a time. A model supplies `learn_sentence`.

    Both arrays hold d loss / d score for each candidate of one position. `edge_gradients` is for
    the edges that leave one history, and `token_gradients` is their sum over all histories.
    """

    def __init__(
        self, lattice: TrainingLattice, optimiser: AdaGrad, settings: object, new_features: bint
    ) -> None:
        self.lattice, self.optimiser = lattice, optimiser
        self.gold = Trellis(lattice, True)
        self.threshold, self.beam_size = settings.beam
        self.token_weight, self.new_features = settings.token_weight, new_features
        self.edge_gradients, self.token_gradients = np.zeros((2, lattice.tag_count + 1))

    def learn(self, sentences: longlong[::1]) -> float:
        """Take a step on each sentence in turn, and return their summed loss."""
        loss = 0.0
        with cython.nogil:
            for i in range(sentences.shape[0]):
                # The clock is the square of the step, so the average favours later weights.
                self.optimiser.clock = self.sentences_seen * self.sentences_seen
                self.sentences_seen += 1
                self.lattice.noise = self.lattice.noise * MULTIPLIER + 1
                self.lattice.load(sentences[i], self.threshold)
                loss += self.learn_sentence(self.lattice)
        self.optimiser.clock = self.sentences_seen * self.sentences_seen
        return loss

    def learn_sentence(self, lattice: TrainingLattice) -> double:
        """Update the weights from the loaded sentence, and return its loss."""
        with cython.gil:
            raise NotImplementedError

    def add_arcs(
        self,
        trellis: Trellis,
        position: Py_ssize_t,
        arc: Py_ssize_t,
        previous: Py_ssize_t,
        sign: double,
    ) -> Py_ssize_t:
        """Add sign * ξ to `edge_gradients` for the arcs of one source node, starting at `arc`.

        Nothing is added unless that node's candidate is `previous`. Returns the next unused arc.
        """
        end = trellis.arc_starts[position + 1]
        if arc == end or trellis.candidate[trellis.source[arc]] != previous:
            return arc
        source = trellis.source[arc]
        while arc < end and trellis.source[arc] == source:
            k = trellis.candidate[trellis.target[arc]] - self.lattice.starts[position]
            self.edge_gradients[k] += sign * trellis.xi[arc]
            arc += 1
        return arc

    def update_history(
        self,
        lattice: TrainingLattice,
        position: Py_ssize_t,
        before: Py_ssize_t,
        previous: Py_ssize_t,
    ) -> cython.int:
        """Update the features that look at earlier tags, for one history of such tags.

        `edge_gradients` is then added to `token_gradients`, and cleared.
        """
        for k in range(lattice.starts[position + 1] - lattice.starts[position]):
            spread(lattice, self.optimiser, lattice.starts[position] + k, self.edge_gradients[k])
            self.token_gradients[k] += self.edge_gradients[k]
            self.edge_gradients[k] = 0
        if self.optimiser.worth_a_step():
            lattice.collect_history(position, before, previous)
            self.optimiser.step(lattice.features, True)
        return 0

    def update_token(self, lattice: TrainingLattice, position: Py_ssize_t) -> cython.int:
        """Update the features that look at no other tag. `token_gradients` is then cleared.

        Pruning uses these features alone. So that it keeps the gold tag, their own softmax loss
        is added to the sentence's loss, with the small weight `token_weight`.
        """
        first = lattice.starts[position]
        width = lattice.starts[position + 1] - first
        if width == 1:
            self.token_gradients[0] = 0
            return 0
        if self.token_weight > 0 and lattice.allowed[position] == 1:
            for k in range(width):
                lattice.edges[k] = lattice.scores[first + k]
            lattice.log_softmax(width)
            for k in range(width):
                self.token_gradients[k] += self.token_weight * (exp(lattice.edges[k]) - (k == 0))
        for k in range(width):
            spread(lattice, self.optimiser, first + k, self.token_gradients[k])
            self.token_gradients[k] = 0
        if self.optimiser.worth_a_step():
            lattice.collect_observations(lattice.first_token + position - 1)
            self.optimiser.step(lattice.features, self.new_features)
        return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-1)
def spread(
    lattice: TrainingLattice, optimiser: AdaGrad, candidate: Py_ssize_t, gradient: double
) -> cython.int:
    """Give a candidate's gradient to each output of its tag: the tag, and its subtags."""
    if fabs(gradient) > TINY:
        tag = lattice.tags[candidate]
        for k in range(lattice.output_offsets[tag], lattice.output_offsets[tag + 1]):
            optimiser.accumulate(lattice.outputs_of_tag[k], gradient)
    return 0
