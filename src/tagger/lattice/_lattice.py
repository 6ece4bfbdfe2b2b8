"""Kernel: the lattice of candidate tags, which is all that the searches know of a model.

A lattice holds one sentence at a time. Position 0 is the boundary before it, positions
1..n are its tokens, and position n + 1 is the boundary after it. The boundary's tag is
`tag_count`. A model subclasses `Lattice` and writes three methods: `propose`, `force_candidate`
and `score_edges`.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, double

from tagger.core.arrays import grown

MOST_FORCED = cython.declare(Py_ssize_t, 16)  # choices, for a token that proposed none of them


@cython.cclass
class Lattice:
    """The candidates at position t are starts[t]:starts[t + 1] of `tags`, `scores` and `keys`.

    Each model keeps its own data in `scores` and `keys`. The first allowed[t] candidates obey the
    constraints. The others stay in the list, because an MEMM's softmax sums over them.
    """

    def __init__(self, sentences: np.ndarray, tag_count: int, order: int) -> None:
        self.tag_count, self.order = tag_count, order
        self.starts, self.allowed = np.zeros(0, np.int64), np.zeros(0, np.int32)
        self.start_batch(sentences)
        self.tags, self.keys = np.zeros((2, tag_count + 8 * self.longest + 8), np.int32)
        self.scores = np.zeros(self.tags.shape[0])
        self.edges = np.zeros(tag_count + 1)

    def start_batch(self, sentences: np.ndarray) -> None:
        """Take the offsets of other sentences, which have no constraints yet."""
        self.sentences = sentences
        self.has_constraints = self.has_choices = False
        self.longest = 0
        for i in range(self.sentences.shape[0] - 1):
            self.longest = max(self.longest, self.sentences[i + 1] - self.sentences[i])
        if self.longest + 3 > self.starts.shape[0]:
            self.starts = np.zeros(self.longest + 3, np.int64)
            self.allowed = np.zeros(self.longest + 2, np.int32)

    def constrain(self, rule_of: np.ndarray, offsets: np.ndarray, tags: np.ndarray) -> None:
        """Limit token i to the tags in row rule_of[i] of a ragged array, or not at all if -1."""
        self.rule_of, self.rule_offsets, self.rule_tags = rule_of, offsets, tags
        self.has_constraints = True

    def restrict(self, choice_of: np.ndarray, offsets: np.ndarray, tags: np.ndarray) -> None:
        """Like `constrain`, but the other tags do not exist: not even an MEMM sums over them.

        Pruning still applies among a token's choices. Each row has its commonest tags first.
        """
        self.choice_of, self.choice_offsets, self.choice_tags = choice_of, offsets, tags
        self.has_choices = True

    def load(self, sentence: Py_ssize_t, threshold: double) -> cython.int:
        """List a sentence's candidates: the tags within `threshold` of their token's best score."""
        self.first_token = self.sentences[sentence]
        self.length = self.sentences[sentence + 1] - self.first_token + 2
        self.size = 0
        for position in range(self.length):
            self.open_position(position)
            first = self.size
            token = self.first_token + position - 1
            if position == 0 or position == self.length - 1:
                self.add(self.tag_count, 0, -1)
            else:
                self.propose(token, threshold)
                if self.has_choices and not self.keeps_to_choices and self.choice_count(token):
                    self.apply_choices(token, first)
                if self.has_constraints and self.rule_of[token] >= 0:
                    self.allowed[position] = self.apply_rule(token, first)
                    continue
            self.allowed[position] = self.size - first
        self.starts[self.length] = self.size
        return 0

    def open_position(self, position: Py_ssize_t) -> cython.int:
        self.starts[position] = self.size
        needed = self.size + self.tag_count + 1
        if needed > self.tags.shape[0]:
            with cython.gil:
                self.tags = grown(self.tags, needed)
                self.keys = grown(self.keys, needed)
                self.scores = grown(self.scores, needed)
        return 0

    def add(self, tag: cython.int, score: double, key: cython.int) -> cython.int:
        self.tags[self.size] = tag
        self.scores[self.size] = score
        self.keys[self.size] = key
        self.size += 1
        return 0

    def apply_rule(self, token: Py_ssize_t, first: Py_ssize_t) -> Py_ssize_t:
        """Bring the token's allowed tags to the front of its candidates, and count them."""
        rule = self.rule_of[token]
        front = first
        for listed in range(self.rule_offsets[rule], self.rule_offsets[rule + 1]):
            found = front
            while found < self.size and self.tags[found] != self.rule_tags[listed]:
                found += 1
            if found == self.size:
                self.force_candidate(token, self.rule_tags[listed])
            self.tags[front], self.tags[found] = self.tags[found], self.tags[front]
            self.keys[front], self.keys[found] = self.keys[found], self.keys[front]
            self.scores[front], self.scores[found] = self.scores[found], self.scores[front]
            front += 1
        return front - first

    def choice_count(self, token: Py_ssize_t) -> Py_ssize_t:
        """0 if the token may take any tag."""
        if not self.has_choices or self.choice_of[token] < 0:
            return 0
        row = self.choice_of[token]
        return self.choice_offsets[row + 1] - self.choice_offsets[row]

    def choice(self, token: Py_ssize_t, k: Py_ssize_t) -> cython.int:
        return self.choice_tags[self.choice_offsets[self.choice_of[token]] + k]

    def may_take(self, token: Py_ssize_t, tag: cython.int) -> bint:
        for k in range(self.choice_count(token)):
            if self.choice(token, k) == tag:
                return True
        return self.choice_count(token) == 0

    def apply_choices(self, token: Py_ssize_t, first: Py_ssize_t) -> cython.int:
        """Drop the candidates that are not among the token's choices."""
        end, self.size = self.size, first
        for k in range(first, end):
            if self.may_take(token, self.tags[k]):
                self.add(self.tags[k], self.scores[k], self.keys[k])
        if self.size == first:
            for k in range(min(self.choice_count(token), MOST_FORCED)):
                self.force_candidate(token, self.choice(token, k))
        return 0

    def propose(self, token: Py_ssize_t, threshold: double) -> cython.int:
        """`add` the token's candidates, each tag at most once."""
        with cython.gil:
            raise NotImplementedError

    def force_candidate(self, token: Py_ssize_t, tag: cython.int) -> cython.int:
        """`add` a tag that `propose` left out, because a constraint asks for it."""
        with cython.gil:
            raise NotImplementedError

    def score_edges(
        self, position: Py_ssize_t, before: Py_ssize_t, previous: Py_ssize_t
    ) -> cython.int:
        """Set edges[k] to the whole log score of moving to the position's k-th candidate.

        `previous` and `before` are the candidates taken one and two positions back.
        """
        with cython.gil:
            raise NotImplementedError

    def edge_scores(self, position: Py_ssize_t, before: Py_ssize_t, previous: Py_ssize_t) -> list:
        """`score_edges`, for Python."""
        self.score_edges(position, before, previous)
        return [self.edges[k] for k in range(self.starts[position + 1] - self.starts[position])]

    def select(self, sentence: Py_ssize_t, threshold: double) -> None:
        """`load`, for Python."""
        self.load(sentence, threshold)
