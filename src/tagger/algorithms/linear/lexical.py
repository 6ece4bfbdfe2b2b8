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
from tagger.core.arrays import Ids, Positions
from tagger.core.sparse import Sparse
from tagger.core.strings import Spans
from tagger.features.attributes import Guesses, Words, is_verb_tag
from tagger.features.classes import Classes, ClassLearner, ClassTable, class_name
from tagger.features.word_classes import WordList
from tagger.modelfile.archive import Archive, number
from tagger.words.dictionary import TagDictionary
from tagger.words.suffix_trie import capitalised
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
        self._lists = lexical.lists
        self._tag_names, self._is_verb = Spans.of(tagset), np.array(list(map(is_verb_tag, tagset)))
        self._name_of = lru_cache(_NAMED_SETS)(
            lambda tags: class_name(np.frombuffer(tags, np.int32).tolist(), tagset)
        )
        self._guesser = Guesser(lexical.unknown_words, lexical.guess_weights, len(tagset))

    def __call__(self, words: list[str], ids: Ids) -> tuple[Words, Sparse]:
        """The words' attributes, and their priors by [word, tag]."""
        found = self._guesser.candidates(words, ids, capitalised(words))
        offsets, tags, scores, likely_ends = priors(found, *self._prior)
        starts = found.offsets[:-1]
        likeliest = found.tags[starts]
        likely = self._names(found.tags, starts, likely_ends)
        guessed = Guesses(self._tag_names.take(likeliest), likely, self._is_verb[likeliest])
        return Words(words, self._classes, guessed, self._lists), Sparse(offsets, tags, scores)

    def _names(self, tags: Ids, starts: Positions, ends: Positions) -> Spans:
        """The name of each set tags[start:end]. A set is known by its bytes, and is named once."""
        data, size = tags.tobytes(), tags.itemsize
        bounds = zip((size * starts).tolist(), (size * ends).tolist(), strict=True)
        return Spans.of([self._name_of(data[start:end]) for start, end in bounds])
