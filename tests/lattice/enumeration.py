"""The answers of every search, found by listing all the tag sequences."""

import math
from itertools import product

import numpy as np


class Paths:
    """`reference.edges(words, allowed)` gives a function (i, a, b, c) -> log score.

    It scores tag c at token i after tags a and b. None is the boundary, which follows the last
    token too.
    """

    def __init__(self, reference, words, allowed=None):
        self.allowed = allowed or [reference.tagset] * len(words)
        self._edge = reference.edges(words, self.allowed)
        scores = {tags: self._score(tags) for tags in product(*self.allowed)}
        self.scores = {tags: score for tags, score in scores.items() if score > -math.inf}
        self.total = float(np.logaddexp.reduce(list(self.scores.values())))

    def _score(self, tags):
        padded = (None, None, *tags, None)
        return sum(self._edge(i, *padded[i : i + 3]) for i in range(len(tags) + 1))

    def ranked(self):
        return sorted(self.scores, key=self.scores.get, reverse=True)

    def posteriors(self, temperature=1):
        """For each token, the probability of each possible tag."""
        total = np.logaddexp.reduce(np.array(list(self.scores.values())) / temperature)
        tokens = [{} for _ in self.allowed]
        for tags, score in self.scores.items():
            for token, tag in zip(tokens, tags, strict=True):
                token[tag] = token.get(tag, 0) + math.exp(score / temperature - total)
        return tokens

    def regrets(self, tags):
        """How far each tag scores below the best one that could follow the tags before it."""
        padded = (None, None, *tags)
        return [
            max(self._edge(i, *padded[i : i + 2], other) for other in self.allowed[i])
            - self._edge(i, *padded[i : i + 3])
            for i in range(len(tags))
        ]
