"""A trained linear model. `memm.py` and `crf.py` add what is particular to each."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from tagger.algorithms.linear._scoring import Normaliser
from tagger.algorithms.linear._tagging import TaggingLattice, WordSums
from tagger.algorithms.linear._weights import Weights
from tagger.algorithms.linear.lexical import LexicalExtractor, LexicalFeatures
from tagger.algorithms.linear.outputs import MOST_SHARED, MOST_SUBTAGS, Outputs
from tagger.algorithms.scorer import EncodedBatch, LatticeBuilder, Scorer
from tagger.core.arrays import Array, Growing, Ids
from tagger.core.options import BEAM
from tagger.core.sparse import GrowingSparse, Sparse
from tagger.core.strings import Coded, Spans
from tagger.features.attributes import DISTANT_ATTRIBUTES, SENTENCE_ATTRIBUTES
from tagger.features.observations import (
    Observations,
    column_attributes,
    distant_attributes,
    hash_tokens,
    hash_words,
    sentence_attributes,
)
from tagger.features.templates import Templates
from tagger.features.traits import TRAITS
from tagger.features.word_classes import WordList
from tagger.lattice._lattice import Lattice
from tagger.lattice.search import Beam, best_tags
from tagger.modelfile.archive import Archive, number, require
from tagger.words.dictionary import TagDictionary
from tagger.words.unknown import describe_guess

# A token gets one candidate if single words put one tag ahead by this share of the beam.
# Subtags make transitions count for more, so then the lead must be greater.
CLEAR_LEAD, CLEAR_LEAD_WITH_SUBTAGS = 0.75, 0.9
MOST_TEMPLATES = 10_000
HEAVIEST = 60_000.0  # about the most that 16 bits hold
_OF_SENTENCE = SENTENCE_ATTRIBUTES.keys() | DISTANT_ATTRIBUTES.keys()  # the words alone give these


class FeatureSet(NamedTuple):
    """The templates, outputs and normaliser of a linear model, without its weights."""

    templates: Templates
    outputs: Outputs
    normaliser: Normaliser

    @property
    def clear_lead(self) -> float:
        """0, for no short cut, if the model also uses feature columns or a first pass."""
        lead = CLEAR_LEAD_WITH_SUBTAGS if self.outputs.most_subtags > 1 else CLEAR_LEAD
        return lead if set(self.templates.token_attributes) <= _OF_SENTENCE else 0


@dataclass(frozen=True, eq=False, repr=False)
class Pass:
    """The weights of one pass over the text."""

    feature_set: FeatureSet
    keys: Array  # [feature]
    table: Sparse  # [feature, output]
    scale: float = 1.0  # multiplies every score; it is 1 / temperature

    @cached_property
    def weights(self) -> Weights:
        return Weights(len(self.feature_set.outputs.names), self.keys, self.table, is_fixed=True)

    def saved(self) -> dict[str, Any]:
        return {"keys": self.keys, "weights": self.table}

    @classmethod
    def load(cls, archive: Archive, name: str, feature_set: FeatureSet, scale: float = 1.0) -> Self:
        keys = archive.array(f"{name}/keys", np.uint64)
        require(keys.all() and (keys[1:] > keys[:-1]).all(), "its features are out of order")
        _check_spread(keys)
        shape = len(keys), len(feature_set.outputs.names)
        table = archive.sparse(f"{name}/weights", shape, np.float32, (-HEAVIEST, HEAVIEST))
        return cls(feature_set, keys, table, scale)


@dataclass(frozen=True, eq=False, repr=False)
class Linear(Scorer):
    """A second pass, if there is one, also sees the tags that the first pass chose."""

    kind = "linear"
    normaliser: ClassVar[Normaliser]

    dictionary: TagDictionary
    lexical: LexicalFeatures
    passes: tuple[Pass, ...]
    columns: int  # how many of the user's own it reads

    def with_lists(self, lists: tuple[WordList, ...]) -> Self:
        self.passes[0].feature_set.templates.check_lists(lists)
        return replace(self, lexical=self.lexical._replace(lists=lists))

    def builder(self) -> "LinearBuilder":
        return LinearBuilder(self)

    def summary(self) -> dict[str, Any]:
        return {
            "features": sum(len(pass_.keys) for pass_ in self.passes),
            "weights": sum(len(pass_.table.values) for pass_ in self.passes),
            "temperature": 1 / self.passes[-1].scale,
        }

    def describe_word(self, word: str, word_id: int) -> dict[str, Any]:
        lexical = self.lexical
        found = describe_guess(lexical.unknown_words, lexical.guess_weights, self.dictionary, word)
        return found | {"class": lexical.classes.of("words", Spans.of([word.lower()]))[0]}

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        settings, arrays = self.lexical.saved()
        settings |= {
            "columns": self.columns,
            "subtags": self.passes[0].feature_set.outputs.subtags,
            "passes": [
                {"templates": each.feature_set.templates.given, "scale": each.scale}
                for each in self.passes
            ],
        }
        for number_of_pass, each in enumerate(self.passes, 1):
            arrays[f"pass{number_of_pass}"] = each.saved()
        return settings, arrays

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        subtags, columns = settings["subtags"], int(number(settings, "columns", 0, MOST_TEMPLATES))
        require(len(subtags) == len(dictionary.tagset), "its tags and their subtags disagree")
        require(max(map(len, subtags)) <= MOST_SUBTAGS, "a tag has too many subtags")
        outputs = Outputs(dictionary.tagset, subtags)
        require(
            len(outputs.names) <= len(subtags) + 1 + MOST_SHARED, "its tags have too many subtags"
        )
        require(len(settings["passes"]) in (1, 2), "it has too many passes, or none")
        passes: list[Pass] = []
        for i, pass_ in enumerate(settings["passes"], 1):
            require(
                0 < len(pass_["templates"]) <= MOST_TEMPLATES, "it has too many templates, or none"
            )
            feature_set = FeatureSet(Templates(pass_["templates"]), outputs, cls.normaliser)
            feature_set.templates.check(columns, second_pass=i == 2)
            first = (passes[0].feature_set if passes else feature_set).templates
            require(
                first.word_attributes == feature_set.templates.word_attributes,
                "its passes disagree",
            )
            scale = number(pass_, "scale", 0.01, 100)
            passes.append(Pass.load(archive, f"pass{i}", feature_set, scale))
        lexical = LexicalFeatures.load(archive, settings, dictionary)
        return cls(dictionary, lexical, tuple(passes), columns)


def _check_spread(keys: Array) -> None:
    """Keys are hashes. Bunched together, they would take quadratic time to put in a table."""
    run = 256
    if len(keys) > run:
        narrowest = float((keys[run:] - keys[:-run]).min())
        require(narrowest > 2.0**64 * run / (2 * len(keys)), "its features are not hashes")


class LinearBuilder(LatticeBuilder):
    def __init__(self, model: Linear) -> None:
        self._model = model
        self.describe = LexicalExtractor(model.lexical, model.dictionary.tagset)
        # A second pass adds no attribute of words, so both passes share one table of them.
        self._templates = model.passes[0].feature_set.templates
        self._hashes = Growing(np.zeros((0, len(self._templates.word_attributes)), np.uint64))
        self._traits = Growing(np.zeros((0, TRAITS), np.uint8))
        self._prior = GrowingSparse(np.float32)
        self._sums = [WordSums(s.feature_set, s.weights.width) for s in model.passes]
        self._spare: dict[int, TaggingLattice] = {}  # by pass
        used = {name for s in model.passes for name in s.feature_set.templates.token_attributes}
        self._reads_traits = not used.isdisjoint(_OF_SENTENCE)

    def add_words(self, words: list[str], ids: Ids) -> None:
        described, prior = self.describe(words, ids)
        self._prior.extend(prior)
        self._hashes.extend(hash_words(described, self._templates))
        if self._reads_traits:
            self._traits.extend(described.traits)

    def unconstrained(self, tokens: EncodedBatch) -> Lattice:
        return self._pass_lattice(len(self._model.passes) - 1, tokens, self.attributes(tokens))

    def take_back(self, lattice: Lattice) -> None:
        self._spare[len(self._model.passes) - 1] = lattice

    def attributes(self, tokens: EncodedBatch) -> dict[str, Coded]:
        """The attributes of the tokens that the last pass sees."""
        found = column_attributes(tokens.features)
        if self._reads_traits:
            found |= sentence_attributes(self._traits.array, tokens.types, tokens.offsets)
        if len(self._model.passes) > 1:
            first = tokens.limit(self._pass_lattice(0, tokens, found))
            guesses = best_tags(first, Beam.of(BEAM))
            found["guess"] = Coded(Spans.of(self._model.dictionary.tagset), guesses)
            self._spare[0] = first
        return found

    def _pass_lattice(
        self, index: int, tokens: EncodedBatch, attributes: dict[str, Coded]
    ) -> Lattice:
        pass_, of_type = self._model.passes[index], self._hashes.array
        templates = pass_.feature_set.templates
        distant = distant_attributes(
            self._traits.array, tokens.types, tokens.offsets, of_type, templates
        )
        of_token = hash_tokens({**attributes, **distant}, templates, len(tokens.types))
        seen = Observations(tokens.offsets, tokens.types, of_type, of_token, self._prior.matrix)
        if (lattice := self._spare.pop(index, None)) is not None:
            lattice.observe(seen)
            return lattice
        lattice = TaggingLattice(pass_.feature_set, pass_.weights, seen, pass_.scale)
        lattice.use(self._sums[index], pass_.feature_set.clear_lead)
        return lattice
