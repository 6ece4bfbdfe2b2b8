"""The lemmatiser. It tries these in turn:

1. the word with its full tag, and then with its coarse tag, among the corpus's entries;
2. the same in lower case, and capitalised;
3. the guesser.

If the entries give the word several lemmas, its context chooses.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.characters.case import capitalise, lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import copied, patched
from tagger.core.strings.vocabulary import distinct_numbers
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


class _Forms(NamedTuple):
    """The distinct pairs of a word and a full tag in some text."""

    words: Spans
    tags: Array  # in the text's tagset
    entries: Array  # the one that each was found under, or -1
    of_token: Ids


_Form = tuple[str, str]  # a word and its full tag
_Result = tuple[int, str]  # the entry that it was found under, or -1; and its lemma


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
        if not len(text.words):
            return text.words
        forms = self._look_up(text)
        lemmas = copied(self.entries.lemmas.take(forms.entries))
        if len(unseen := np.flatnonzero(forms.entries < 0)):
            tags = [text.tagset[tag] for tag in forms.tags[unseen].tolist()]
            results = self._cached(list(zip(forms.words.take(unseen).strings(), tags, strict=True)))
            forms.entries[unseen], others = zip(*results, strict=True)
            lemmas = patched(lemmas, unseen, Spans.of(others))
        lemmas = lemmas.take(forms.of_token)
        if self.context is None:
            return lemmas
        tokens, chosen = self._ambiguities.choose(text, forms.entries[forms.of_token], self.context)
        return patched(lemmas, tokens, copied(self.entries.lemmas.take(chosen)))

    def find(self, text: Text) -> Array:
        """The entry of each word just as it is spelt, or -1."""
        forms = self._look_up(text)
        return forms.entries[forms.of_token]

    def _look_up(self, text: Text) -> _Forms:
        vocabulary = Vocabulary()
        types = vocabulary.add(text.words).astype(np.int64)
        keys, of_token = distinct_numbers(types * len(text.tagset) + text.tags)
        types, tags = np.divmod(keys, len(text.tagset))
        words = vocabulary.spans().take(types)
        full, coarse = self._index.number(text.tagset)
        return _Forms(words, tags, self._index.find(words, full[tags], coarse[tags]), of_token)

    def _cached(self, forms: list[_Form]) -> list[_Result]:
        """Only the forms that were not met lately are worked out."""
        cached = list(map(self._cache.get, forms))
        new = [form for form, result in zip(forms, cached, strict=True) if result is None]
        results = dict(zip(new, self._unseen(new), strict=True)) if new else {}
        if len(self._cache) > _MOST_CACHED:
            self._cache.clear()
        self._cache.update({form: results[form] for form in new if len(form[0]) <= _LONGEST})
        return [result or results[form] for form, result in zip(forms, cached, strict=True)]

    def _unseen(self, forms: list[_Form]) -> list[_Result]:
        words, tags = normalise([word for word, _ in forms]), [tag for _, tag in forms]
        full, coarse = self._index.number(tags)
        entries = self._index.find(Spans.of(words), full, coarse)
        missing, pairs = np.flatnonzero(entries < 0), self.orthography.case_pairs
        for recased in (lower, capitalise):
            others = Spans.of([recased(words[i], pairs) for i in missing.tolist()])
            entries[missing] = self._index.find(others, full[missing], coarse[missing])
            missing = missing[entries[missing] < 0]

        lemmas = self.entries.lemmas.take(entries).strings()
        for i in missing.tolist():
            lemmas[i] = words[i]  # when in doubt, the lemma is the word
        if rest := [i for i in missing.tolist() if self.orthography.may_be_inflected(words[i])]:
            guesses = self._guess([words[i] for i in rest], [tags[i] for i in rest])
            for i, guess in zip(rest, guesses, strict=True):
                lemmas[i] = guess
        return list(zip(entries.tolist(), lemmas, strict=True))

    def _guess(self, words: list[str], tags: list[str]) -> list[str]:
        full, coarse = self._index.number(tags)
        plain = self.orthography.plain(words)
        if isinstance(self.guesser, TrieGuesser):
            rules = self.guesser.rules(plain, full, coarse)
        else:
            rules = self.guesser.rules(plain, tags)
        words = list(map(self.orthography.unmarked, words))
        usual = self.cases[coarse, list(map(casing.word_case, words))]
        cases = np.where(coarse < 0, casing.AS_WORD, usual).tolist()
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
