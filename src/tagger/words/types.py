"""Numbering the word types of a text, so that each is looked up only once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tagger.characters.folding import normalise
from tagger.core.arrays import Growing, Ids, Positions
from tagger.core.batch import Batch
from tagger.core.strings import Spans, Vocabulary
from tagger.core.strings.rows import patched
from tagger.words.dictionary import TagDictionary
from tagger.words.lexicon import TagLexicon
from tagger.words.spelling import Spelling, opening_quotes
from tagger.words.truecasing import Truecaser, is_in_capitals, usual_forms
from tagger.words.variants import Speller

CACHE_WORDS = 100_000
CACHE_BYTES = 4 << 20
_QUOTES = ('"', "“", "”", "'", "‘")  # the first types
_DOUBLE, _OPENING_DOUBLE, _CLOSING_DOUBLE, _SINGLE, _OPENING_SINGLE = range(len(_QUOTES))


def _with_directions(types: Ids, batch: Batch, spelling: Spelling) -> Ids:
    """Make each straight quote an opening or a closing one, if the corpus tells them apart."""
    if spelling.directional_quotes and len(quotes := (types == _DOUBLE).nonzero()[0]):
        types = types.copy()
        types[quotes] = np.where(opening_quotes(batch, quotes), _OPENING_DOUBLE, _CLOSING_DOUBLE)
    if spelling.directional_single_quotes and len(quotes := (types == _SINGLE).nonzero()[0]):
        types = types.copy()
        types[quotes[opening_quotes(batch, quotes, are_single=True)]] = _OPENING_SINGLE
    return types


def respelt(batch: Batch, spelling: Spelling) -> Batch:
    """The batch with the words that a model would look up."""
    typed = Vocabulary(Spans.of(_QUOTES))
    types = _with_directions(typed.add(batch.words), batch, spelling)
    words = Spans.of(spelling.of(typed.spans().strings()))
    return replace(batch, words=words.take(types), tokens=None)


class WordTypes:
    """The word types that one thread has met, numbered in order of arrival."""

    def __init__(self, dictionary: TagDictionary, speller: Speller, truecasing: bool) -> None:
        self._dictionary, self._speller, self._truecasing = dictionary, speller, truecasing
        self._has_same_words = {dictionary: True}
        self._newest: list[str] = []  # the spellings of the last run of new types
        self._typed = Vocabulary(Spans.of(_QUOTES))
        self._bytes = 0
        self._truecaser = Truecaser() if truecasing and not is_in_capitals(dictionary) else None
        self._variants: dict[int, str] = {}  # the types that were looked up in another spelling
        self._is_variant = Growing(np.zeros(0, np.bool_))  # [type]
        self._lexicon: TagLexicon | None = None
        self._lexicon_rows = Growing(np.zeros((0, 2), np.int32))
        self.word_ids = Growing(np.zeros(0, np.int32))  # [type]: in the dictionary, or -1

    def suits(self, dictionary: TagDictionary, spelling: Spelling, truecasing: bool) -> bool:
        """Whether a tagger with these would number and look up any words in the same way."""
        if dictionary not in self._has_same_words:
            self._has_same_words[dictionary] = dictionary.has_words_of(self._dictionary)
        is_alike = truecasing == self._truecasing and spelling == self._speller.spelling
        return is_alike and self._has_same_words[dictionary]

    def since(self, first: int) -> tuple[list[str], Ids]:
        """The spellings and the dictionary rows of the types from number `first` on."""
        ids = self.word_ids.array[first:]
        if len(ids) == len(self._newest):
            return self._newest, ids
        return self._speller.look_up(self._typed.spans(first).strings()).words, ids

    def is_full(self) -> bool:
        return len(self._typed) > CACHE_WORDS or self._bytes > CACHE_BYTES

    def number(self, batch: Batch, lexicon: TagLexicon | None = None) -> tuple[Ids, Ids | None]:
        """Each word's type, and its row in the lexicon or -1, if there is a lexicon."""
        typed = self._typed.add(batch.words)
        self._look_up_new()
        types = _with_directions(typed, batch, self._speller.spelling)
        if lexicon is None:
            return types, None
        as_typed, as_learnt = self._rows_in(lexicon).T
        return types, np.where(as_typed[typed] >= 0, as_typed[typed], as_learnt[types])

    def folded(self, batch: Batch) -> Spans:
        """The words, with each variant replaced by the spelling that was looked up."""
        types = self._typed.add(batch.words)
        self._look_up_new()
        tokens = self._is_variant.array.take(types).nonzero()[0]
        if not len(tokens):
            return batch.words
        spellings = [self._variants[each] for each in types[tokens].tolist()]
        return patched(batch.words, tokens, Spans.of(spellings))

    def truecased(self, types: Ids, offsets: Positions) -> Ids:
        """In a sentence written in capitals, each word takes the case that it most often had."""
        if self._truecaser is None or not len(tokens := self._truecaser.tokens(types, offsets)):
            return types
        in_capitals, places = np.unique(types[tokens], return_inverse=True)
        words = normalise(self._typed.spans().take(in_capitals).strings())
        types[tokens] = self._typed.add(usual_forms(words, self._dictionary))[places]
        self._look_up_new()
        return types

    def _look_up_new(self) -> None:
        if len(self._typed) == len(self.word_ids):
            return
        new = self._typed.spans(len(self.word_ids))
        self._bytes += len(new.data)
        words, ids, variants = self._speller.look_up(new.strings())
        self._variants |= {len(self.word_ids) + index: words[index] for index in variants}
        self._is_variant.extend(np.bincount(variants, minlength=len(words)))
        self._newest = words
        self.word_ids.extend(ids)
        if self._truecaser is not None:
            self._truecaser.add_words(words)

    def _rows_in(self, lexicon: TagLexicon) -> Ids:
        """[type, (its row as it was typed, its row as the corpus spells it)]"""
        if lexicon is not self._lexicon:
            self._lexicon, self._lexicon_rows = lexicon, Growing(np.zeros((0, 2), np.int32))
        words = self._typed.spans(len(self._lexicon_rows)).strings()
        rows = lexicon.find(normalise(words)), lexicon.find(self._speller.look_up(words).words)
        self._lexicon_rows.extend(np.column_stack(rows))
        return self._lexicon_rows.array


class Numbered(NamedTuple):
    """The words of a batch as numbers. The taggers of all a model's columns can share them."""

    word_types: WordTypes
    types: Ids  # [token]
