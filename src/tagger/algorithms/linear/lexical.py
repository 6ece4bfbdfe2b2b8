"""Lexical features: what the MEMM and the CRF know of a word from counts, with no weights.

Weights learn little about spelling, because in training the word itself predicts its tag. But
with a small corpus many words are unknown, and spelling is all that there is. So each tag starts
with a prior score from the unknown-word model, and the weights learn what to add to it:

    prior(word, tag) = max(0, weight * log(P(tag | word) / floor))
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from tagger.algorithms.linear._priors import priors
from tagger.core.arrays import Array, Ids, Positions
from tagger.core.sparse import Sparse
from tagger.core.strings import Spans
from tagger.features.attributes import Words, is_verb_tag
from tagger.features.classes import Classes, ClassLearner, ClassTable, class_name
from tagger.features.word_classes import WordList
from tagger.modelfile.archive import Archive, number
from tagger.words.dictionary import TagDictionary
from tagger.words.forms import forms_of
from tagger.words.unknown import Guesser, GuessWeights, UnknownWordLearner, UnknownWordModel

_LONGEST_ENDING = 7
_NAMED_SETS = 10_000  # of likely tags, in a cache
_SAVED_PRIOR = ("weight", "floor", "likely")  # the key in a model file of each field of `Prior`


class Prior(NamedTuple):
    weight: float = 0.55
    floor: float = 0.003
    likely: float = 0.2  # the attribute `likely` is the set of tags more probable than this


class LexicalFeatures(NamedTuple):
    classes: Classes
    unknown_words: UnknownWordModel
    guess_weights: GuessWeights
    prior: Prior
    lists: tuple[WordList, ...] = ()  # saved as a component of their own

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        settings = {
            "guessing": self.guess_weights.saved(),
            "prior": dict(zip(_SAVED_PRIOR, self.prior, strict=True)),
        }
        classes = {name: table.saved() for name, table in self.classes.tables.items()}
        return settings, {"classes": classes, "evidence": self.unknown_words.saved()}

    @classmethod
    def load(
        cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary
    ) -> "LexicalFeatures":
        tables = {name: ClassTable.load(archive, f"classes/{name}") for name in ("words", "pieces")}
        prior = Prior(*(number(settings["prior"], name, 1e-9, 10) for name in _SAVED_PRIOR))
        unknown_words = UnknownWordModel.load(archive, dictionary)
        return cls(Classes(tables), unknown_words, GuessWeights.load(settings["guessing"]), prior)


class LexicalLearner:
    """Learns lexical features for a dictionary's words, from any counts of their tags."""

    def __init__(
        self,
        dictionary: TagDictionary,
        old: LexicalFeatures | None = None,
        lists: tuple[WordList, ...] = (),
    ) -> None:
        """A continued model keeps its settings, because its weights depend on them."""
        self._guess_weights, self._prior = (
            (old.guess_weights, old.prior) if old else (GuessWeights(), Prior())
        )
        self._lists = lists
        words = dictionary.words.strings()
        self._classes = ClassLearner(words, dictionary.tagset)
        self._unknown_words = UnknownWordLearner(
            words, len(dictionary.tagset), longest=_LONGEST_ENDING
        )

    def learn(self, counts: Sparse) -> LexicalFeatures:
        return LexicalFeatures(
            self._classes.learn(counts),
            self._unknown_words.learn(counts),
            self._guess_weights,
            self._prior,
            self._lists,
        )


class LexicalExtractor:
    """Works out the lexical features of words. One thread uses it at a time."""

    def __init__(self, lexical: LexicalFeatures, tagset: tuple[str, ...]) -> None:
        self._classes, self._prior = lexical.classes, lexical.prior
        self._lists, self._tags = lexical.lists, _Tags(tagset)
        self._guesser = Guesser(lexical.unknown_words, lexical.guess_weights, len(tagset))

    def __call__(self, words: list[str], ids: Ids) -> tuple[Words, Sparse]:
        """The words' attributes, and their priors by [word, tag]."""
        forms = forms_of(words)
        found = self._guesser.candidates(forms, ids)
        offsets, tags, scores, likely_ends = priors(found, *self._prior)
        guessed = _Guesses(self._tags, found.tags, found.offsets[:-1], likely_ends)
        return Words(forms, self._classes, guessed, self._lists), Sparse(offsets, tags, scores)


class _Tags:
    """What attributes need to know of a tagset."""

    def __init__(self, tagset: tuple[str, ...]) -> None:
        self.names, self.is_verb = Spans.of(tagset), np.array(list(map(is_verb_tag, tagset)))
        # A set of tags is known by its bytes, and is named once.
        self.name_of_set = lru_cache(_NAMED_SETS)(
            lambda tags: class_name(np.frombuffer(tags, np.int32).tolist(), tagset)
        )


class _Guesses(NamedTuple):
    """Word i has the likely tags candidates[starts[i]:likely_ends[i]], the likeliest first."""

    tags: _Tags
    candidates: Ids
    starts: Positions
    likely_ends: Positions

    def likeliest(self) -> Spans:
        return self.tags.names.take(self.candidates[self.starts])

    def likely(self) -> Spans:
        data, size = self.candidates.tobytes(), self.candidates.itemsize
        bounds = zip(self.starts.tolist(), self.likely_ends.tolist(), strict=True)
        return Spans.of([self.tags.name_of_set(data[size * a : size * b]) for a, b in bounds])

    def is_verb(self) -> Array:
        return self.tags.is_verb.take(self.candidates[self.starts])
