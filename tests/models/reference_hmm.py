"""HMMs written plainly from their formulas, to score paths for `Paths`."""

import json
import math
import statistics
from collections import Counter
from functools import cache

import numpy as np
from trained import from_bytes

from tagger.api.model import tagger_of
from tagger.api.sentences import batches_of
from tagger.pipeline.tagger import Given


def log(probability):
    return math.log(probability) if probability else -math.inf


def random_tables(seed, tags="ABC", words="wxyz", end=False, zeros=0.0):
    """The JSON form of an HMM. `zeros` is the share of emissions and moves left out."""
    draw = np.random.default_rng(seed)

    def row(keys):
        weights = draw.dirichlet(np.ones(len(keys))) * (draw.random(len(keys)) >= zeros)
        weights[draw.integers(len(keys))] += 0.1
        return dict(zip(keys, (weights / weights.sum()).tolist(), strict=True))

    moves = {tag: row([*tags, *["end"] * end]) for tag in tags}
    ends = {"end": {tag: moves[tag].pop("end") for tag in tags}} if end else {}
    emissions = {tag: row(words) for tag in tags}
    return {"start": row(tags), "transitions": moves, "emissions": emissions, **ends}


def model_of(tables):
    return from_bytes(json.dumps(tables).encode())


class TableReference:
    def __init__(self, tables):
        self.tables, self.tagset = tables, tuple(tables["emissions"])

    def edges(self, words, allowed):
        def edge(i, a, b, c):
            if c is None:
                return log(self.tables["end"][b]) if "end" in self.tables else 0
            moves = self.tables["start"] if b is None else self.tables["transitions"][b]
            return log(moves[c] * self.tables["emissions"][c][words[i]])

        return edge


def state(word, tag):
    return tag and (tag, word[0].isupper())


class ClassicReference:
    """The textbook tagger, straight from the counts of a corpus."""

    def __init__(self, corpus, order):
        self.order = order
        self.tokens = [token for sentence in corpus for token in sentence]
        self.tagset = tuple(sorted({tag for _, tag in self.tokens}))
        self.pairs = Counter(self.tokens)
        self.frequency = Counter(word for word, _ in self.tokens)
        self.ngrams, self.histories = Counter(), Counter()
        for sentence in corpus:
            states = (None, None, *(state(*token) for token in sentence), None)
            for i in range(2, len(states)):
                for n in range(order + 1):
                    self.ngrams[states[i - n : i + 1]] += 1
                    self.histories[states[i - n : i]] += 1
        self.lambdas = self._deleted_interpolation()

    def _deleted_interpolation(self):
        votes = np.zeros(self.order + 1)
        for ngram, count in self.ngrams.items():
            if len(ngram) == self.order + 1:
                ends = [ngram[-n - 1 :] for n in range(self.order + 1)]
                held_out = [(self.ngrams[e] - 1) / max(self.histories[e[:-1]] - 1, 1) for e in ends]
                votes[np.argmax(held_out)] += count
        return votes / votes.sum()

    def transition(self, *trigram):
        """The weight of a history that was never seen is shared out among the shorter ones."""
        ends = [trigram[-n - 1 :] for n in range(self.order + 1)]
        seen = [end for end in ends if self.histories[end[:-1]]]
        estimates = [self.ngrams[end] / self.histories[end[:-1]] for end in seen]
        return np.average(estimates, weights=self.lambdas[: len(seen)])

    def guess(self, word, tag):
        """P(tag | the word's ending), each ending smoothed with the next shorter one."""
        shares = Counter(tag for _, tag in self.tokens)
        theta = statistics.stdev(count / len(self.tokens) for count in shares.values())
        rare = [
            (other, its_tag)
            for other, its_tag in self.tokens
            if self.frequency[other] <= 10 and other[0].isupper() == word[0].isupper()
        ]
        chance = statistics.fmean(its_tag == tag for _, its_tag in rare)
        for length in range(1, min(len(word), 10) + 1):
            if alike := [its == tag for other, its in rare if other.endswith(word[-length:])]:
                chance = (statistics.fmean(alike) + theta * chance) / (1 + theta)
        return chance

    def emission(self, word, tag):
        """An unknown word counts as if it had been seen once."""
        count = self.pairs[word, tag] if word in self.frequency else self.guess(word, tag)
        return count / self.ngrams[state(word, tag),]

    def edges(self, words, allowed):
        padded, emission = ["", "", *words, ""], cache(self.emission)

        @cache
        def edge(i, *tags):
            move = self.transition(*map(state, padded[i : i + 3], tags))
            return log(move * (emission(words[i], tags[-1]) if tags[-1] else 1))

        return edge


def lattice_of(model, words, lexicon=None):
    """A sentence's unpruned lattice, and for each position the candidate that each tag is."""
    component = tagger_of(model)
    batch, constraints = next(batches_of([words], tagged=False)), None
    if lexicon is not None:
        rows = component.lexicon_rows(batch, lexicon)
        (constraints,) = lexicon.constraints(rows, component.tagset)
    lattice = component.encode(batch, Given(constraints)).lattice()
    lattice.select(0, math.inf)
    names = [*component.tagset, None]
    return lattice, [
        {names[lattice.tags[k]]: k for k in range(lattice.starts[at], lattice.starts[at + 1])}
        for at in range(lattice.length)
    ]
