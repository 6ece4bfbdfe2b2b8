"""Matches as the columns of a concordance, or of a list of counts."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from tagger.analysis.evaluation.display import width
from tagger.analysis.finding.search import Matches
from tagger.core.arrays import Mask, Positions, grown, offsets_of, rows_of
from tagger.core.batch import Batch
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import choose, join

Table: TypeAlias = dict[str, Any]  # text is Spans, numbers are arrays, and None is empty cells

CONCORDANCE = ("doc", "sentence", "left", "match", "right", "lemma", "start", "end")
COUNTS = ("lemma", "count")
_ROWS_AT_ONCE = 10_000  # so that memory is bounded even if every word matches


class Line:
    """A batch's words as one text, so that any run of them is a slice of it."""

    def __init__(self, words: Spans, spaced: Mask) -> None:
        """`spaced` is [word]: a space follows it."""
        text = join(words, choose(["", " "], spaced))
        self._words, self._spaced = words, spaced
        self._data, self._starts = text.data, text.starts
        self._ends = text.starts + words.lengths()

    def slices(self, firsts: Positions, lasts: Positions) -> Spans:
        """The text of the words firsts[i]:lasts[i]."""
        starts = self._starts.take(firsts, mode="clip")
        return Spans(self._data, starts, np.where(firsts < lasts, self._ends[lasts - 1], starts))

    def columns(self) -> tuple[Positions, Positions]:
        """Where each word starts and ends, in the cells of a fixed-width font."""
        if self._data.isascii():
            return self._starts, self._ends
        strings, ids = distinct(self._words)
        widths = np.array(list(map(width, strings)), np.int64)[ids]
        starts = offsets_of(widths + self._spaced)[:-1]
        return starts, starts + widths


def spaces_of(batch: Batch) -> Mask:
    """[word]: a space follows it. The words of a token are apart, unless they are slices of it."""
    tokens, glued, _ = batch.spacing()
    if tokens.offsets is None:
        return ~glued
    words, spaced = batch.words, np.ones(len(batch.words), np.bool_)
    if batch.running_text:
        are_slices = words.starts[1:] < len(tokens.text.data)
        spaced[:-1] = (words.ends[:-1] != words.starts[1:]) | ~are_slices
    spaced[tokens.offsets[1:] - 1] = ~glued
    return spaced


def concordance(matches: Matches, words: Spans, context: int) -> Iterator[Table]:
    """The columns of `CONCORDANCE`, and the "width" of `left`. `doc` indexes the batch's names.

    `words` are the batch's, as they are to be shown. Each side has as many whole words of the
    sentence as fit in `context` characters.
    """
    if not len(matches.starts):
        return
    batch = matches.batch
    line, lemmas = Line(words, spaces_of(batch)), _line_of(matches.lemmas)
    begins, finishes = line.columns()
    documents, numbers = rows_of(batch.document_offsets), batch.sentence_numbers()
    places, context = batch.character_offsets(), min(context, int(finishes[-1]))
    for at in range(0, len(matches.starts), _ROWS_AT_ONCE):
        starts, ends = (each[at : at + _ROWS_AT_ONCE] for each in (matches.starts, matches.ends))
        sentences = np.searchsorted(batch.offsets, starts, "right") - 1
        firsts = np.searchsorted(begins, finishes[starts - 1] - context)
        firsts = firsts.clip(batch.offsets[sentences], starts)
        lasts = np.searchsorted(finishes, begins.take(ends, mode="clip") + context, "right")
        lasts = lasts.clip(ends, batch.offsets[sentences + 1])
        yield {
            "doc": documents[sentences],
            "sentence": numbers[sentences],
            "left": line.slices(firsts, starts),
            "match": line.slices(starts, ends),
            "right": line.slices(ends, lasts),
            "lemma": lemmas.slices(starts, ends),
            "start": places[0][starts] if places else None,
            "end": places[1][ends - 1] if places else None,
            "width": np.where(firsts < starts, finishes[starts - 1] - begins[firsts], 0),
        }


def lemmas_of(matches: Matches) -> Spans:
    """[match]"""
    return _line_of(matches.lemmas).slices(matches.starts, matches.ends)


def _line_of(lemmas: Spans) -> Line:
    return Line(lemmas, np.ones(len(lemmas), np.bool_))


def counts(groups: Iterable[Spans]) -> Iterator[Table]:
    """The columns of `COUNTS`: the commonest first, and equals in Unicode's order."""
    vocabulary, totals = Vocabulary(), np.zeros(0, np.int64)
    for group in groups:
        ids = vocabulary.add(group)
        if len(vocabulary) > len(totals):
            totals = grown(totals, len(vocabulary))
        np.add.at(totals, ids, 1)
    phrases = vocabulary.spans()
    order = np.array(sorted(range(len(phrases)), key=phrases.strings().__getitem__), np.int64)
    order = order[np.argsort(-totals[order], kind="stable")]
    for at in range(0, len(order), _ROWS_AT_ONCE):
        rows = order[at : at + _ROWS_AT_ONCE]
        yield {"lemma": phrases.take(rows), "count": totals[rows]}
