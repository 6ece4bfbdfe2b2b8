"""Ambiguity classes: the tags that a word, or a piece of a word, is known to take."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tagger.arrays import Ids, offsets_of, take_rows
from tagger.features._spelling import hashes
from tagger.sparse import Sparse, tally
from tagger.strings import Spans, Vocabulary, distinct

SHARE = 0.1  # a tag is in the class if it makes up this much of the uses
_MOST_PIECES = 8
_UNSPACED = (
    ("\u0e00", "\u109f"),
    ("\u1780", "\u17ff"),
    ("\u2e80", "\ud7ff"),
    ("\U00020000", "\U0003ffff"),
)


def pieces(word: str) -> list[str]:
    """The characters of a word in a script like Chinese; else its parts, if it has several."""
    if word[:1] >= "\u0e00" and any(low <= word[0] <= high for low, high in _UNSPACED):
        found = list(word[:_MOST_PIECES] + word[_MOST_PIECES:][-1:])
    elif "-" in word or " " in word:
        found = word[:200].replace("-", " ").split()
    else:
        return []
    return found[:_MOST_PIECES] + found[_MOST_PIECES:][-1:]


class ClassTable(NamedTuple):
    keys: Spans
    classes: Ids  # [key]: into names
    names: Spans  # tags joined by spaces; the first name is "?", for what was never seen


class Classes:
    """Looks classes up. `tables` has one for lower-cased words and one for their pieces."""

    def __init__(self, tables: dict[str, ClassTable]) -> None:
        self.tables = tables
        self._keys = {name: Vocabulary(table.keys) for name, table in tables.items()}
        self._classes = {name: np.append(table.classes, 0) for name, table in tables.items()}

    def of(self, table: str, keys: Spans) -> Spans:
        """The class of each key, which is empty if the key is."""
        names = self.tables[table].names.take(self._classes[table][self._keys[table].find(keys)])
        return Spans(names.data, names.starts, np.where(keys.lengths(), names.ends, names.starts))


class ClassLearner:
    """Makes classes for one list of words, from any counts of their tags."""

    def __init__(self, words: list[str], tagset: tuple[str, ...]) -> None:
        self._tagset = tagset
        lower = [word.lower() for word in words]
        lower_words, self._lower_id = distinct(Spans.of(lower))
        self._lower = Spans.of(lower_words)
        split = [pieces(word) or [word] for word in lower_words]
        if not any(map(pieces, lower_words)):
            split = [[] for _ in lower_words]
        piece_names, self._piece_id = distinct(Spans.of([p for parts in split for p in parts]))
        self._pieces = Spans.of(piece_names)
        self._piece_offsets = offsets_of([len(parts) for parts in split])

    def learn(self, counts: Sparse) -> Classes:
        """`counts` is by [word, tag]."""
        width = len(self._tagset)
        rows = self._lower_id[counts.rows()]
        by_word, _ = tally(rows, counts.columns, counts.values, (len(self._lower), width))
        # A piece is wanted for unknown words, so each word type that holds it has one vote.
        words = by_word.rows()
        places, offsets = take_rows(self._piece_offsets, words)
        cells = np.repeat(np.arange(len(words)), np.diff(offsets))
        votes = (by_word.values / by_word.row_sums()[words])[cells]
        shape = len(self._pieces), width
        by_piece, _ = tally(self._piece_id[places], by_word.columns[cells], votes, shape)
        return Classes(
            {
                "words": self._table(self._lower, by_word),
                "pieces": self._table(self._pieces, by_piece),
            }
        )

    def _table(self, keys: Spans, counts: Sparse) -> ClassTable:
        inside = counts.values >= SHARE * counts.row_sums()[counts.rows()] - 1e-9
        return ClassTable(keys, *class_names(counts.where(inside), self._tagset))


def class_names(members: Sparse, tagset: Sequence[str]) -> tuple[Ids, Spans]:
    """Name the set of tags in each row: an index into the names, of which the first is "?"."""
    codes = hashes(Spans.of(tagset)) ** 3 >> np.uint64(7)
    running = np.append(np.uint64(0), np.cumsum(codes[members.columns]))
    sums = np.diff(running[members.offsets])
    _, examples, classes = np.unique(sums, return_index=True, return_inverse=True)
    names = [" ".join(sorted(tagset[tag] for tag in members.row(row))) for row in examples.tolist()]
    return (classes + 1).astype(np.int32), Spans.of(["?", *(name or "?" for name in names)])
