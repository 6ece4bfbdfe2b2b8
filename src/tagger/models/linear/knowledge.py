"""What the MEMM and the CRF know of words before they have any weights.

Weights hardly learn what a word's spelling says while the word itself predicts its tag, and a
small corpus leaves most words to their spelling. So each tag starts with a prior from the guesser,

    WEIGHT * log(P(tag | word) / FLOOR), or 0 if that is negative,

and the weights learn what to add. Saved models rest on these numbers.
"""

from typing import Any, NamedTuple

import numpy as np

from tagger.arrays import Ids
from tagger.features.attributes import Words
from tagger.features.classes import Classes, ClassLearner, ClassTable, class_names
from tagger.models.archive import Archive, require
from tagger.models.dictionary import TagDictionary
from tagger.models.guessing.guesser import Evidence, EvidenceLearner, Guesser, Guessing
from tagger.models.guessing.suffixes import capitalised
from tagger.sparse import Sparse
from tagger.strings import Spans

WEIGHT = 0.5
FLOOR = 0.003
LIKELY = 0.2
_LONGEST_ENDING = 7


class Knowledge(NamedTuple):
    classes: Classes
    evidence: Evidence
    guessing: Guessing

    def saved(self) -> dict[str, Any]:
        return {"classes": self.classes.tables, "evidence": self.evidence}

    @classmethod
    def load(
        cls, archive: Archive, guessing: dict[str, Any], dictionary: TagDictionary
    ) -> "Knowledge":
        tables = {name: _load_classes(archive, f"classes/{name}") for name in ("words", "pieces")}
        return cls(Classes(tables), Evidence.load(archive, dictionary), Guessing.load(guessing))


def _load_classes(archive: Archive, name: str) -> ClassTable:
    keys, names = archive.strings(f"{name}/keys"), archive.strings(f"{name}/names")
    require(len(names), f"{name} is empty")
    classes = archive.array(f"{name}/classes", np.int32, len(keys), (0, len(names) - 1))
    return ClassTable(keys, classes, names)


class KnowledgeLearner:
    """Gathers knowledge of a dictionary's words, from any counts of their tags."""

    def __init__(self, dictionary: TagDictionary) -> None:
        words = dictionary.words.strings()
        self._classes = ClassLearner(words, dictionary.tagset)
        self._evidence = EvidenceLearner(words, len(dictionary.tagset), longest=_LONGEST_ENDING)

    def learn(self, counts: Sparse) -> Knowledge:
        return Knowledge(self._classes.learn(counts), self._evidence.learn(counts), Guessing())


class Describer:
    """Applies knowledge to words. One thread uses it at a time."""

    def __init__(self, knowledge: Knowledge, tagset: tuple[str, ...]) -> None:
        self._classes, self._tagset = knowledge.classes, tagset
        self._guesser = Guesser(knowledge.evidence, knowledge.guessing, len(tagset))

    def __call__(self, words: list[str], ids: Ids) -> tuple[Words, Sparse]:
        """The words' attributes, and their priors by [word, tag]."""
        offsets, tags, _, counts = self._guesser.candidates(words, ids, capitalised(words))
        found = Sparse(offsets, tags, counts)
        chances = found._replace(values=counts / np.maximum(found.row_sums(), 1e-30)[found.rows()])
        classes, names = class_names(chances.where(chances.values > LIKELY), self._tagset)
        likeliest = Spans.of(self._tagset).take(tags[offsets[:-1]])
        described = Words(
            words, self._classes, {"likeliest": likeliest, "likely": names.take(classes)}
        )

        prior = chances.where(chances.values > FLOOR)
        scores = WEIGHT * np.log(prior.values / FLOOR)
        return described, prior._replace(values=scores.astype(np.float32))
