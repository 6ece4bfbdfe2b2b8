"""The trained MEMM and CRF."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.arrays import Array, Growing, Ids
from tagger.features.attributes import SENTENCE_ATTRIBUTES, Coded
from tagger.features.observations import Observations, hash_tokens, hash_words, token_attributes
from tagger.features.templates import Templates
from tagger.lattice._lattice import Lattice
from tagger.lattice.search import Beam, best_tags
from tagger.models.archive import Archive, number, require
from tagger.models.dictionary import TagDictionary
from tagger.models.linear._tagging import TaggingLattice, WordSums
from tagger.models.linear._weights import Weights
from tagger.models.linear.knowledge import Describer, Knowledge
from tagger.models.linear.outputs import MOST_PARTS, MOST_SHARED, Outputs
from tagger.models.scorer import Scorer, Session, Tokens
from tagger.options import BEAM
from tagger.sparse import GrowingSparse, Sparse
from tagger.strings import Spans

# A word seen this often, with one tag this regularly, is given no other unless the beam is wide.
SURE_COUNT, SURE_SHARE = 20, 0.99
CLEAR_LEAD = 0.5  # nor is a token whose best tag leads by this share of the beam on words alone
MOST_TEMPLATES = 10_000
HEAVIEST = 60_000.0  # about the most that 16 bits hold


class Design(NamedTuple):
    """A linear model but for its numbers."""

    templates: Templates
    outputs: Outputs
    globally_normalised: bool

    @property
    def clear_lead(self) -> float:
        """Words alone settle nothing for a model that leans on columns, or on a first pass."""
        return (
            CLEAR_LEAD if set(self.templates.token_attributes) <= SENTENCE_ATTRIBUTES.keys() else 0
        )


@dataclass(frozen=True, eq=False)
class Stage:
    """One pass over the text."""

    design: Design
    keys: Array  # [feature]
    table: Sparse  # [feature, output]
    scale: float = 1.0  # multiplies every score; it is what calibration sets

    @cached_property
    def weights(self) -> Weights:
        return Weights(len(self.design.outputs.names), self.keys, self.table)


@dataclass(frozen=True, eq=False)
class Linear(Scorer):
    """A bidirectional MEMM has a second stage, which also sees the tags that the first chose."""

    kind = "linear"

    dictionary: TagDictionary
    knowledge: Knowledge
    stages: tuple[Stage, ...]
    columns: int  # how many of the user's own it reads

    @cached_property
    def sure_tags(self) -> Ids:
        """[word], and one more for unknown words: the only tag worth considering, or -1."""
        counts = self.dictionary.counts
        rows = counts.rows()
        sure = (counts.values >= SURE_COUNT) & (
            counts.values >= SURE_SHARE * counts.row_sums()[rows]
        )
        tags = np.full(counts.height + 1, -1, np.int32)
        if not self.columns:
            tags[rows[sure]] = counts.columns[sure]
        return tags

    def session(self) -> "LinearSession":
        return LinearSession(self)

    def summary(self) -> dict[str, Any]:
        return {
            "features": sum(len(stage.keys) for stage in self.stages),
            "weights": sum(len(stage.table.values) for stage in self.stages),
            "temperature": 1 / self.stages[-1].scale,
        }

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        design = self.stages[0].design
        settings = {
            "globally_normalised": design.globally_normalised,
            "columns": self.columns,
            "guessing": self.knowledge.guessing._asdict(),
            "prior": self.knowledge.prior._asdict(),
            "parts": design.outputs.parts,
            "stages": [
                {"templates": stage.design.templates.given, "scale": stage.scale}
                for stage in self.stages
            ],
        }
        stages = {
            f"stage{i}": {"keys": stage.keys, "weights": stage.table}
            for i, stage in enumerate(self.stages, 1)
        }
        return settings, {**self.knowledge.saved(), **stages}

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        parts, columns = settings["parts"], int(number(settings, "columns", 0, MOST_TEMPLATES))
        require(len(parts) == len(dictionary.tagset), "its tags and their parts disagree")
        require(max(map(len, parts)) <= MOST_PARTS, "a tag has too many parts")
        outputs = Outputs(dictionary.tagset, parts)
        require(len(outputs.names) <= len(parts) + 1 + MOST_SHARED, "its tags have too many parts")
        require(len(settings["stages"]) in (1, 2), "it has too many passes, or none")
        stages: list[Stage] = []
        for i, stage in enumerate(settings["stages"], 1):
            require(
                0 < len(stage["templates"]) <= MOST_TEMPLATES, "it has too many templates, or none"
            )
            design = Design(
                Templates(stage["templates"]), outputs, bool(settings["globally_normalised"])
            )
            design.templates.check(columns, second_pass=i == 2)
            first = (stages[0].design if stages else design).templates
            require(
                first.word_attributes == design.templates.word_attributes, "its passes disagree"
            )
            keys = archive.array(f"stage{i}/keys", np.uint64)
            require(keys.all() and (keys[1:] > keys[:-1]).all(), "its features are out of order")
            _check_spread(keys)
            shape = len(keys), len(outputs.names)
            table = archive.sparse(f"stage{i}/weights", shape, np.float32, (-HEAVIEST, HEAVIEST))
            stages.append(Stage(design, keys, table, number(stage, "scale", 0.01, 100)))
        knowledge = Knowledge.load(archive, settings, dictionary)
        return cls(dictionary, knowledge, tuple(stages), columns)


def _check_spread(keys: Array) -> None:
    """Keys are hashes. Bunched together, they would take quadratic time to put in a table."""
    run = 256
    if len(keys) > run:
        narrowest = float((keys[run:] - keys[:-run]).min())
        require(narrowest > 2.0**64 * run / (2 * len(keys)), "its features are not hashes")


class LinearSession(Session):
    def __init__(self, model: Linear) -> None:
        self._model = model
        self.describe = Describer(model.knowledge, model.dictionary.tagset)
        # Later stages add only attributes of tokens, so all share the first one's of words.
        self._templates = model.stages[0].design.templates
        self._hashes = Growing(np.zeros((0, len(self._templates.word_attributes)), np.uint64))
        self._traits = Growing(np.zeros((0, 4), np.bool_))
        self._prior = GrowingSparse(np.float32)
        self._sure_tags = Growing(np.zeros(0, np.int32))
        self._sums = [WordSums(s.design.templates.offsets, s.weights.width) for s in model.stages]

    def add_words(self, words: list[str], ids: Ids) -> None:
        described, prior = self.describe(words, ids)
        self._prior.extend(prior)
        self._hashes.extend(hash_words(described, self._templates))
        self._traits.extend(described.traits())
        self._sure_tags.extend(self._model.sure_tags[ids])

    def unconstrained(self, tokens: Tokens) -> Lattice:
        return self._stage_lattice(len(self._model.stages) - 1, tokens, self.attributes(tokens))

    def attributes(self, tokens: Tokens) -> dict[str, Coded]:
        """The attributes of the tokens that the last stage sees."""
        found = token_attributes(self._traits.array, tokens.types, tokens.offsets, tokens.features)
        if len(self._model.stages) > 1:
            first = self._stage_lattice(0, tokens, found)
            if tokens.constraints is not None:
                first.constrain(*tokens.constraints)
            guesses = best_tags(first, Beam.of(BEAM))
            found["guess"] = Coded(Spans.of(self._model.dictionary.tagset), guesses)
        return found

    def _stage_lattice(self, index: int, tokens: Tokens, attributes: dict[str, Coded]) -> Lattice:
        stage = self._model.stages[index]
        of_token = hash_tokens(attributes, stage.design.templates, len(tokens.types))
        seen = Observations(
            tokens.offsets, tokens.types, self._hashes.array, of_token, self._prior.matrix
        )
        lattice = TaggingLattice(stage.design, stage.weights, seen, stage.scale)
        lattice.use(self._sums[index], self._sure_tags.array, stage.design.clear_lead)
        return lattice
