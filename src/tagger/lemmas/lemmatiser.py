"""The lemmatiser. It tries these in turn:

1. the word with its full tag, and then with its coarse tag, among the corpus's entries;
2. the same in lower case, and capitalised;
3. the guesser.

If the entries give the word several lemmas, its context chooses.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, cast

import numpy as np

from tagger.characters.case import capitalise, lower
from tagger.characters.folding import normalise, without_ignored
from tagger.core.arrays import Array
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import copied, patched
from tagger.lemmas import casing, context
from tagger.lemmas.context import Ambiguities
from tagger.lemmas.entries import Entries, EntryIndex
from tagger.lemmas.guesser import LemmaGuesser
from tagger.lemmas.orthography import Orthography
from tagger.lemmas.ranker import Ranker
from tagger.lemmas.text import Text, coarse_tag
from tagger.lemmas.trie_guesser import TrieGuesser
from tagger.modelfile.archive import Archive, require

_MOST_CACHED = 50_000  # forms; they take about 15 MB
_LONGEST = 50  # characters of a word that is cached


_Form = tuple[str, str]  # a word and its full tag
_Result = tuple[int, str | None]  # the entry that it was found under; or else -1, and its lemma


@dataclass(frozen=True, eq=False, repr=False)
class Lemmatiser:
    entries: Entries
    guesser: LemmaGuesser | TrieGuesser
    cases: Array  # see `usual_cases`
    column: int | None = None  # where the lemmas were, if that was not in CoNLL-U's own column
    context: Ranker | None = None

    # Of unseen forms. Threads share it: whichever of them works out a result, it is the same.
    _cache: dict[_Form, _Result] = field(default_factory=dict, init=False)

    @classmethod
    def learn(cls, entries: Entries, column: int | None = None) -> Self:
        """It knows nothing of context, until `with_context` is called."""
        words, lemmas = entries.words.strings(), entries.lemmas.strings()
        guesser = LemmaGuesser.learn(entries, Orthography.learn(words, lemmas))
        cases = casing.usual_cases(words, lemmas, EntryIndex(entries).coarse)
        return cls(entries, guesser, cases, column)

    def with_context(self, text: Text, lemmas: Spans, start: Ranker | None = None) -> Self:
        """After learning from a corpus. `start` is the `context` of a model that is continued."""
        return replace(self, context=self._ambiguities.learn(text, self.find(text), lemmas, start))

    @property
    def orthography(self) -> Orthography:
        return self.guesser.orthography

    @cached_property
    def _index(self) -> EntryIndex:
        return EntryIndex(self.entries)

    @cached_property
    def _ambiguities(self) -> Ambiguities:
        return Ambiguities(self.entries, self._index)

    def lemmatise(self, text: Text) -> Spans:
        """A lemma for each word. None is empty."""
        found = self.find(text)
        unseen = (found < 0).nonzero()[0]
        guesses: tuple[str | None, ...] = ()
        if len(unseen):
            tags = map(text.tagset.__getitem__, text.tags[unseen].tolist())
            forms = list(zip(text.words.take(unseen).strings(), tags, strict=True))
            found[unseen], guesses = zip(*self._cached(forms), strict=True)
        if self.context is not None:
            tokens, chosen = self._ambiguities.choose(text, found, self.context)
            found[tokens] = chosen
        lemmas = self.entries.lemmas.take(found)
        if not (guessed := [guess for guess in guesses if guess is not None]):
            return lemmas
        return patched(copied(lemmas), unseen[found[unseen] < 0], Spans.of(guessed))

    def find(self, text: Text) -> Array:
        """The entry of each word just as it is spelt, or -1."""
        return self._index.find(text.words, self._index.number(text.tagset).take(text.tags, axis=0))

    def _cached(self, forms: list[_Form]) -> list[_Result]:
        """Only the forms that were not met lately are worked out."""
        cached = list(map(self._cache.get, forms))
        if None not in cached:
            return cast(list[_Result], cached)
        new = list({form: 0 for form, result in zip(forms, cached, strict=True) if result is None})
        results = dict(zip(new, self._unseen(new), strict=True))
        if len(self._cache) > _MOST_CACHED:
            self._cache.clear()
        self._cache.update({form: results[form] for form in new if len(form[0]) <= _LONGEST})
        return [result or results[form] for form, result in zip(forms, cached, strict=True)]

    def _unseen(self, forms: list[_Form]) -> list[_Result]:
        words = normalise([without_ignored(word) or word for word, _ in forms])
        tags = [tag for _, tag in forms]
        pairs = self.orthography.case_pairs
        spellings = [*words, *(recase(w, pairs) for recase in (lower, capitalise) for w in words)]
        found = self._index.find(Spans.of(spellings), self._index.number(tags * 3))
        entries = [
            as_typed if as_typed >= 0 else small if small >= 0 else capitalised
            for as_typed, small, capitalised in found.reshape(3, -1).T.tolist()
        ]

        lemmas = {i: words[i] for i, entry in enumerate(entries) if entry < 0}  # when in doubt
        if rest := [i for i, word in lemmas.items() if self.orthography.may_be_inflected(word)]:
            guesses = self._guess([words[i] for i in rest], [tags[i] for i in rest])
            lemmas |= zip(rest, guesses, strict=True)
        return [(entry, lemmas.get(i)) for i, entry in enumerate(entries)]

    def _guess(self, words: list[str], tags: list[str]) -> list[str]:
        full, coarse = self._index.number(tags).T
        plain = self.orthography.plain(words)
        if isinstance(self.guesser, TrieGuesser):
            rules = self.guesser.rules(plain, full, coarse)
        else:
            rules = self.guesser.rules(plain, tags)
        words = list(map(self.orthography.unmarked, words))
        cases = [
            self.cases.item(tag, casing.word_case(word)) if tag >= 0 else casing.AS_WORD
            for word, tag in zip(words, coarse.tolist(), strict=True)
        ]
        return [
            casing.lemma_in_case(word, rule, case, self.orthography.case_pairs)
            for word, rule, case in zip(words, rules, cases, strict=True)
        ]

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        settings, guesser = self.guesser.saved()
        arrays = {"entries": self.entries.saved(), "guesser": guesser, "cases": self.cases.ravel()}
        if self.context is not None:
            settings["context"], arrays["context"] = self.context.saved()
        return {"column": self.column, "settings": settings}, arrays

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        """One with no settings was saved as version 1."""
        column, settings, entries = keys["column"], keys["settings"], Entries.load(archive)
        require(column is None or column > 0, "its lemma column is out of range")
        coarse_tags = set(map(coarse_tag, distinct(entries.tags)[0]))
        shape = len(coarse_tags), len(casing.WORD_CASES)
        cases = archive.array("cases", np.int32, shape[0] * shape[1], (0, max(casing.LEMMA_CASES)))
        guesser = (
            LemmaGuesser.load(settings, archive, entries)
            if settings
            else TrieGuesser.load(archive, entries)
        )
        ranker = None
        if "context" in settings:
            ranker = Ranker.load(context.ATTRIBUTES, settings["context"], archive, "context")
        return cls(entries, guesser, cases.reshape(shape), column, ranker)
