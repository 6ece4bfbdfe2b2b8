"""Looking words up as the training corpus spells them."""

import numpy as np

from tagger.arrays import Growing, Ids, Positions
from tagger.batch import Batch
from tagger.models.capitals import Shouting, is_in_capitals, usual_forms
from tagger.models.scorer import Scorer
from tagger.strings import Spans, Vocabulary
from tagger.text.conventions import Conventions
from tagger.text.spelling import normalise, opening_quotes

CACHE_WORDS = 100_000
CACHE_BYTES = 4 << 20
_QUOTES = ('"', "“", "”")


def _types(spellings: Vocabulary, batch: Batch, conventions: Conventions) -> Ids:
    """`spellings` starts with _QUOTES. Where it matters, a straight quote counts as a curly one."""
    types = spellings.add(batch.words)
    if conventions.directional_quotes and len(quotes := np.flatnonzero(types == 0)):
        types[quotes] = np.where(opening_quotes(batch, quotes), 1, 2)
    return types


def respelt(batch: Batch, conventions: Conventions) -> Batch:
    """The batch with the words that a model would look up."""
    spellings = Vocabulary(Spans.of(_QUOTES))
    types = _types(spellings, batch, conventions)
    words = Spans.of(conventions.respell(normalise(spellings.spans().strings())))
    return Batch(
        words.take(types), batch.offsets, batch.tags, batch.features, batch.file, batch.lines
    )


class Workspace:
    """The word types that one thread has met, with the scorer's work on each."""

    def __init__(self, scorer: Scorer, conventions: Conventions) -> None:
        self._dictionary, self._conventions = scorer.dictionary, conventions
        self._spellings = Vocabulary(Spans.of(_QUOTES))
        self._bytes = 0
        recases = scorer.needs_true_case and not is_in_capitals(self._dictionary)
        self._shouting = Shouting() if recases else None
        self.session = scorer.session()
        self.word_ids = Growing(np.zeros(0, np.int32))  # [type]: in the dictionary, or -1

    def is_full(self) -> bool:
        return len(self._spellings) > CACHE_WORDS or self._bytes > CACHE_BYTES

    def types(self, batch: Batch) -> Ids:
        types = _types(self._spellings, batch, self._conventions)
        self._catch_up()
        return types

    def in_true_case(self, types: Ids, offsets: Positions) -> Ids:
        """In a sentence written in capitals, each word takes the case that it most often had."""
        if self._shouting is None or not len(tokens := self._shouting.tokens(types, offsets)):
            return types
        loud, places = np.unique(types[tokens], return_inverse=True)
        words = normalise(self._spellings.spans().take(loud).strings())
        types[tokens] = self._spellings.add(usual_forms(words, self._dictionary))[places]
        self._catch_up()
        return types

    def _catch_up(self) -> None:
        if len(self._spellings) == len(self.word_ids):
            return
        new = self._spellings.spans(len(self.word_ids))
        self._bytes += len(new.data)
        words = self._conventions.respell(normalise(new.strings()))
        ids = self._dictionary.find(words)
        self.session.add_words(words, ids)
        self.word_ids.extend(ids)
        if self._shouting is not None:
            self._shouting.add_words(words)
