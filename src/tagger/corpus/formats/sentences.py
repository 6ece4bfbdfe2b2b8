"""Collecting tokens one at a time, for the readers that are plain Python."""

from typing import Any

import numpy as np

from tagger.core import limits
from tagger.core.arrays import offsets_of
from tagger.core.columns import LEMMA
from tagger.core.strings import Spans
from tagger.corpus.reading import Layout, ReadBatch, Reading


class Sentences:
    """Sentences being collected. A token is a line number and a fixed number of strings."""

    def __init__(self, reading: Reading, strings: int) -> None:
        self._reading = reading
        self._strings = strings
        self._ended: list[list[tuple[Any, ...]]] = []
        self._open: list[tuple[Any, ...]] = []
        self._faulty = False
        self._faults: list[tuple[str, int]] = []  # one for each malformed sentence

    def add(self, line: int, *strings: str) -> None:
        self._open.append((line, *strings))
        if len(self._open) > limits.SENTENCE_TOKENS:
            raise self._reading.long_sentence(self._open[0][0])

    def reject(self, fault: str, line: int) -> None:
        """Drop the open sentence when it ends. `take` reports the fault."""
        if not self._faulty:
            self._faults.append((fault, line))
        self._faulty = True

    def end(self, even_if_empty: bool = False) -> None:
        if (self._open or even_if_empty) and not self._faulty:
            self._ended.append(self._open)
        self._open, self._faulty = [], False

    def take(self) -> tuple[list[Spans], dict[str, Any]]:
        """The columns of the sentences that have ended, and the other fields of their batch."""
        sentences, self._ended = self._ended, []
        faults, self._faults = self._faults, []
        if faults:
            self._reading.reject(*faults[0], len(faults), len(sentences))
        tokens = [token for sentence in sentences for token in sentence]
        lines, *columns = ([token[i] for token in tokens] for i in range(self._strings + 1))
        return [Spans.of(column) for column in columns], {
            "offsets": offsets_of([len(sentence) for sentence in sentences]),
            "lines": np.array(lines, np.int64),
            "file": self._reading.file,
        }

    def batch(self, layout: Layout) -> ReadBatch:
        """`take`, for tokens that are a word, a tag and perhaps a lemma."""
        (words, tags, *lemmas), fields = self.take()
        columns = {LEMMA: lemmas[0]} if lemmas else {}
        return ReadBatch(words, tags=tags, columns=columns, layout=layout, **fields)
