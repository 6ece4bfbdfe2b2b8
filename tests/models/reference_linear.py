"""The MEMM and the CRF written plainly, from the text of templates and a table of weights."""

from functools import cache

import numpy as np
from lattice.enumeration import Paths

from tagger.algorithms.linear.lexical import LexicalExtractor, LexicalLearner
from tagger.algorithms.linear.optimiser import pass_of
from tagger.features.attributes import WORD_ATTRIBUTES
from tagger.features.observations import BOUNDARY, sentence_attributes
from tagger.features.templates import parse


@cache
def hashed(text):
    """FNV-1a, made odd."""
    code = 0xCBF29CE484222325
    for byte in text.encode():
        code = (code ^ byte) * 0x100000001B3 % 2**64
    return (2 * code + 1) % 2**64


@cache
def key_of(template, *values):
    """The key under which a feature's weights are saved. None is a value outside the sentence."""
    multiplier = 0x9E3779B97F4A7C15
    key = hashed(template) * multiplier % 2**64
    for value in values:
        key = ((key ^ key >> 29) + (BOUNDARY if value is None else hashed(value))) * multiplier
        key %= 2**64
    return key


def lexical_features_of(dictionary):
    return LexicalLearner(dictionary).learn(dictionary.counts)


def attributes_of(words, dictionary, lexical=None):
    """Every attribute's value at each token, and under "prior" its {tag: starting score}."""
    describe = LexicalExtractor(lexical or lexical_features_of(dictionary), dictionary.tagset)
    described, prior = describe(words, dictionary.find(words))
    priors = [{dictionary.tagset[t]: x for t, x in prior.row(i).items()} for i in range(len(words))]
    tokens = np.arange(len(words), dtype=np.int32)
    columns = {name: find(described) for name, find in WORD_ATTRIBUTES.items()}
    coded = sentence_attributes(described.traits, tokens, np.array([0, len(words)]))
    columns |= {name: values.take(codes) for name, (values, codes) in coded.items()}
    return {name: column.strings() for name, column in columns.items()} | {"prior": priors}


def pass_with(feature_set, weights):
    """A pass from {key: a weight for each output}."""
    keys, width = sorted(weights), len(feature_set.outputs.names)
    values = np.concatenate([weights[key] for key in keys])
    every_key = np.repeat(np.array(keys, np.uint64), width)
    return pass_of(feature_set, every_key, np.tile(np.arange(width), len(keys)), values)


def weights_of(pass_):
    table = np.zeros((len(pass_.keys), len(pass_.feature_set.outputs.names)))
    table[pass_.table.rows(), pass_.table.columns] = pass_.scale * pass_.table.values
    return dict(zip(pass_.keys.tolist(), table, strict=True))


class Features:
    """The keys that are active in one sentence."""

    def __init__(self, feature_set, attributes):
        self.templates = {text: parse(text) for text in feature_set.templates.given}
        self.attributes, self.length = attributes, len(attributes["word"])
        self.names = names = feature_set.outputs.names
        # A tag's outputs are its own, and one for each subtag that it shares.
        self.outputs = {
            tag: [names.index(name) for name in (tag, *(f"\t{subtag}\t" for subtag in subtags))]
            for tag, subtags in zip(names, feature_set.outputs.subtags, strict=False)
        } | {None: [feature_set.outputs.tag_count]}
        self.observed, self.history = cache(self._observed), cache(self._history)

    def _observed(self, i):
        return self._keys(i, {}, None) if i < self.length else []

    def _history(self, i, a, b):
        before, previous = ([self.names[output] for output in self.outputs[t]] for t in (a, b))
        tags = {("tag", -2): before[0], ("tag", -1): previous[0]}
        by_part = [
            key for subtag in previous for key in self._keys(i, {("part", -1): subtag}, "part")
        ]
        return self._keys(i, tags, "tag") + by_part

    def _keys(self, i, given, kind):
        keys = []
        for text, slots in self.templates.items():
            if next((name for name, _ in slots if name in ("tag", "part")), None) == kind:
                values = [given.get(slot) or self._value(i, *slot) for slot in slots]
                keys += [key_of(text, *values)] if "" not in values else []
        return keys

    def _value(self, i, name, offset):
        return self.attributes[name][i + offset] if 0 <= i + offset < self.length else None


class PassReference:
    """One pass over one sentence. `weights` is {key: a weight for each output}."""

    def __init__(self, feature_set, features, weights, scale=1):
        self.priors, self.scale = [*features.attributes["prior"], {}], scale
        self.is_crf, self.features, self.weights = (
            feature_set.normaliser.is_global,
            features,
            weights,
        )
        self.tagset = tuple(feature_set.outputs.names[: feature_set.outputs.tag_count])

    def edges(self, words, allowed):
        @cache
        def scores(i, a, b):
            keys = self.features.observed(i) + self.features.history(i, a, b)
            rows = [self.weights[key] for key in keys if key in self.weights]
            total = sum(rows, np.zeros(len(self.features.names))).tolist()
            by_tag = {t: sum(total[k] for k in own) for t, own in self.features.outputs.items()}
            for tag, score in self.priors[i].items():
                by_tag[tag] += self.scale * score
            if self.is_crf:
                return by_tag
            normaliser = np.logaddexp.reduce([by_tag[tag] for tag in self.tagset])
            return {None: 0} | {tag: by_tag[tag] - normaliser for tag in self.tagset}

        return lambda i, a, b, c: scores(i, a, b)[c]


class LinearReference:
    """A whole model: each pass after the first also sees the best path of the one before."""

    def __init__(self, scorer):
        self.scorer, self.tagset = scorer, scorer.dictionary.tagset
        self.passes = [
            (pass_.feature_set, weights_of(pass_), pass_.scale) for pass_ in scorer.passes
        ]

    def edges(self, words, allowed):
        attributes = attributes_of(words, self.scorer.dictionary, self.scorer.lexical)
        pass_ = None
        for feature_set, weights, scale in self.passes:
            if pass_:
                attributes = {**attributes, "guess": Paths(pass_, words, allowed).ranked()[0]}
            pass_ = PassReference(feature_set, Features(feature_set, attributes), weights, scale)
        return pass_.edges(words, allowed)
