"""What the MEMM and the CRF know of words before they have any weights.

Weights hardly learn what a word's spelling says while the word itself predicts its tag, and a
small corpus leaves most words to their spelling. So each tag starts with a prior from the guesser,

    weight * log(P(tag | word) / floor), or 0 if that is negative,

and the weights learn what to add.
"""

from typing import Any, NamedTuple

import numpy as np

from tagger.arrays import Ids
from tagger.features.attributes import Words
from tagger.features.classes import Classes, ClassLearner, ClassTable, class_names
from tagger.models.archive import Archive, number, require
from tagger.models.dictionary import TagDictionary
from tagger.models.guessing.guesser import Evidence, EvidenceLearner, Guesser, Guessing
from tagger.models.guessing.suffixes import capitalised
from tagger.sparse import Sparse
from tagger.strings import Spans

_LONGEST_ENDING = 7


class Prior(NamedTuple):
    weight: float = 0.55
    floor: float = 0.003
    likely: float = 0.2  # the attribute `likely` is the set of tags more probable than this


class Knowledge(NamedTuple):
    classes: Classes
    evidence: Evidence
    guessing: Guessing
    prior: Prior

    def saved(self) -> dict[str, Any]:
        return {"classes": self.classes.tables, "evidence": self.evidence}

    @classmethod
    def load(
        cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary
    ) -> "Knowledge":
        tables = {name: _load_classes(archive, f"classes/{name}") for name in ("words", "pieces")}
        prior = Prior(*(number(settings["prior"], name, 1e-9, 10) for name in Prior._fields))
        evidence = Evidence.load(archive, dictionary)
        return cls(Classes(tables), evidence, Guessing.load(settings["guessing"]), prior)


def _load_classes(archive: Archive, name: str) -> ClassTable:
    keys, names = archive.strings(f"{name}/keys"), archive.strings(f"{name}/names")
    require(len(names), f"{name} is empty")
    classes = archive.array(f"{name}/classes", np.int32, len(keys), (0, len(names) - 1))
    return ClassTable(keys, classes, names)


class KnowledgeLearner:
    """Gathers knowledge of a dictionary's words, from any counts of their tags."""

    def __init__(self, dictionary: TagDictionary, old: Knowledge | None = None) -> None:
        """A continued model's weights were learnt on top of its own settings, so those stay."""
        self._guessing, self._prior = (old.guessing, old.prior) if old else (Guessing(), Prior())
        words = dictionary.words.strings()
        self._classes = ClassLearner(words, dictionary.tagset)
        self._evidence = EvidenceLearner(words, len(dictionary.tagset), longest=_LONGEST_ENDING)

    def learn(self, counts: Sparse) -> Knowledge:
        return Knowledge(
            self._classes.learn(counts), self._evidence.learn(counts), self._guessing, self._prior
        )


class Describer:
    """Applies knowledge to words. One thread uses it at a time."""

    def __init__(self, knowledge: Knowledge, tagset: tuple[str, ...]) -> None:
        self._classes, self._prior, self._tagset = knowledge.classes, knowledge.prior, tagset
        self._guesser = Guesser(knowledge.evidence, knowledge.guessing, len(tagset))

    def __call__(self, words: list[str], ids: Ids) -> tuple[Words, Sparse]:
        """The words' attributes, and their priors by [word, tag]."""
        offsets, tags, _, counts = self._guesser.candidates(words, ids, capitalised(words))
        found = Sparse(offsets, tags, counts)
        chances = found._replace(values=counts / np.maximum(found.row_sums(), 1e-30)[found.rows()])
        weight, floor, likely = self._prior
        classes, names = class_names(chances.where(chances.values > likely), self._tagset)
        likeliest = Spans.of(self._tagset).take(tags[offsets[:-1]])
        described = Words(
            words, self._classes, {"likeliest": likeliest, "likely": names.take(classes)}
        )

        prior = chances.where(chances.values > floor)
        scores = weight * np.log(prior.values / floor)
        return described, prior._replace(values=scores.astype(np.float32))
