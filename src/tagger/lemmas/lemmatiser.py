"""The lemmatiser. It tries these in turn:

1. the word with its full tag, and then with its coarse tag, among the corpus's entries;
2. the same in lower case, and capitalised;
3. the guesser.

If the entries give the word several lemmas, its context chooses.
"""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.characters.case import capitalise, lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids, Mask
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import copied, patched
from tagger.core.strings.vocabulary import distinct_numbers
from tagger.lemmas import casing, context, guesser
from tagger.lemmas.context import Ambiguities
from tagger.lemmas.entries import Entries, EntryIndex
from tagger.lemmas.guesser import LemmaGuesser
from tagger.lemmas.orthography import Orthography
from tagger.lemmas.ranker import Ranker
from tagger.lemmas.text import Text, coarse_tag
from tagger.lemmas.trie_guesser import TrieGuesser
from tagger.modelfile.archive import Archive, require

_MOST_CACHED = 50_000  # guesses; they take about 12 MB
_LONGEST = 50  # characters of a word that is cached


class _Forms(NamedTuple):
    """The distinct pairs of a word and a full tag in some text."""

    words: list[str]
    tags: list[str]
    entries: Array  # the one that each was found under, or -1
    of_token: Ids


@dataclass(frozen=True, eq=False, repr=False)
class Lemmatiser:
    entries: Entries
    orthography: Orthography
    guesser: LemmaGuesser | TrieGuesser
    cases: Array  # see `usual_cases`
    column: int | None = None  # where the lemmas were, if that was not in CoNLL-U's own column
    context: Ranker | None = None

    # By word and full tag. Threads share it: whichever of them makes a guess, it is the same.
    _guesses: dict[tuple[str, str], str] = field(default_factory=dict, init=False)

    @classmethod
    def learn(cls, entries: Entries, column: int | None = None) -> Self:
        """It knows nothing of context, until `with_context` is called."""
        words, lemmas = entries.words.strings(), entries.lemmas.strings()
        orthography = Orthography.learn(words, lemmas)
        cases = casing.usual_cases(words, lemmas, EntryIndex(entries).coarse)
        return cls(entries, orthography, LemmaGuesser.learn(entries, orthography), cases, column)

    def with_context(self, text: Text, lemmas: Spans, start: Ranker | None = None) -> Self:
        """After learning from a corpus. `start` is the `context` of a model that is continued."""
        forms = self._look_up(text)
        entries = forms.entries[forms.of_token]
        return replace(self, context=self._ambiguities.learn(text, entries, lemmas, start))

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
            guesses = self._cached([(forms.words[i], forms.tags[i]) for i in unseen.tolist()])
            lemmas = patched(lemmas, unseen, Spans.of(guesses))
        lemmas = lemmas.take(forms.of_token)
        if self.context is None:
            return lemmas
        tokens, chosen = self._ambiguities.choose(text, forms.entries[forms.of_token], self.context)
        return patched(lemmas, tokens, copied(self.entries.lemmas.take(chosen)))

    def knows(self, text: Text) -> Mask:
        """Whether each word's lemma is looked up, and not guessed."""
        forms = self._look_up(text)
        return forms.entries[forms.of_token] >= 0

    def _look_up(self, text: Text) -> _Forms:
        spellings, types = distinct(text.words)
        spellings = normalise(spellings)
        keys, of_token = distinct_numbers(types.astype(np.int64) * len(text.tagset) + text.tags)
        types, tags = np.divmod(keys, len(text.tagset))
        words = [spellings[i] for i in types.tolist()]
        full, coarse = (numbers[tags] for numbers in self._index.number(text.tagset))

        entries = self._index.find(words, full, coarse)
        for recased in (lower, capitalise):
            if len(missing := np.flatnonzero(entries < 0)):
                others = [recased(words[i], self.orthography.case_pairs) for i in missing.tolist()]
                entries[missing] = self._index.find(others, full[missing], coarse[missing])
        return _Forms(words, [text.tagset[tag] for tag in tags.tolist()], entries, of_token)

    def _cached(self, forms: list[tuple[str, str]]) -> list[str]:
        """The lemmas of unseen words with their tags. Only those not met lately are guessed."""
        lemmas = [self._guesses.get(form, "") for form in forms]
        new = [form for form, lemma in zip(forms, lemmas, strict=True) if not lemma]
        guesses = {form: form[0] for form in new}  # when in doubt, the lemma is the word
        if inflected := [form for form in new if self.orthography.may_be_inflected(form[0])]:
            words, tags = map(list, zip(*inflected, strict=True))
            guesses.update(zip(inflected, self._guess(words, tags), strict=True))
        if len(self._guesses) > _MOST_CACHED:
            self._guesses.clear()
        self._guesses.update({form: guesses[form] for form in new if len(form[0]) <= _LONGEST})
        return [lemma or guesses[form] for form, lemma in zip(forms, lemmas, strict=True)]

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
        settings: dict[str, Any] = {}
        arrays = {"entries": self.entries.saved(), "cases": self.cases.ravel()}
        if isinstance(self.guesser, TrieGuesser):
            arrays["guesser"] = self.guesser.saved()
        else:
            settings |= asdict(self.orthography)
            settings["ranker"], arrays["ranker"] = self.guesser.ranker.saved()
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
        cases = cases.reshape(shape)
        if not settings:
            return cls(entries, Orthography(), TrieGuesser.load(archive, entries), cases, column)

        orthography = Orthography.load(settings)
        ranker = Ranker.load(guesser.ATTRIBUTES, settings["ranker"], archive, "ranker")
        loaded = cls(
            entries, orthography, LemmaGuesser(entries, orthography, ranker), cases, column
        )
        if "context" not in settings:
            return loaded
        ranker = Ranker.load(context.ATTRIBUTES, settings["context"], archive, "context")
        return replace(loaded, context=ranker)
