"""Ambiguity classes: the tags that a word, or a subword of a word, is known to take."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tagger.characters.scripts import is_subword
from tagger.core.arrays import Ids, offsets_of, rows_of, take_rows
from tagger.core.sparse import Sparse, tally
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.core.strings.rows import equal_to, only
from tagger.features._spelling import hashes
from tagger.modelfile.archive import Archive, require

SHARE = 0.1  # a tag is in the class if it makes up this much of the uses
# These two bound the work on one word. Saved models depend on them.
_MOST_SUBWORDS = 8
_LONGEST = 200  # characters


def subwords(word: str) -> list[str]:
    """The characters of a word in a script like Chinese; else its parts, if it has several."""
    if is_subword(word[:1]):
        found = list(word[:_MOST_SUBWORDS] + word[_MOST_SUBWORDS:][-1:])
    elif "-" in word or " " in word:
        found = word[:_LONGEST].replace("-", " ").split()
    else:
        return []
    return found[:_MOST_SUBWORDS] + found[_MOST_SUBWORDS:][-1:]


class ClassTable(NamedTuple):
    keys: Spans
    classes: Ids  # [key]: into names
    names: Spans  # tags joined by spaces; the first name is "?", for what was never seen

    def saved(self) -> dict[str, object]:
        return {"keys": self.keys, "classes": self.classes, "names": self.names}

    @classmethod
    def load(cls, archive: Archive, name: str) -> "ClassTable":
        keys, names = archive.strings(f"{name}/keys"), archive.strings(f"{name}/names")
        require(len(names), f"{name} is empty")
        classes = archive.array(f"{name}/classes", np.int32, len(keys), (0, len(names) - 1))
        return cls(keys, classes, names)


class Classes:
    """Looks classes up. `tables` has one for lower-cased words and one for their subwords."""

    def __init__(self, tables: dict[str, ClassTable]) -> None:
        self.tables = tables
        self._keys: dict[str, Vocabulary] = {}  # each is made when it is first needed
        self._classes: dict[str, Ids] = {}

    def of(self, table: str, keys: Spans) -> Spans:
        """The class of each key, which is empty if the key is."""
        is_filled = keys.starts < keys.ends
        if not np.count_nonzero(is_filled):
            return keys
        return only(self.tables[table].names.take(self.ids(table, keys)), is_filled)

    def ids(self, table: str, keys: Spans) -> Ids:
        """[key]: the index of its class among the table's names, or 0 if it has no class."""
        if table not in self._keys:
            _, classes, names = self.tables[table]
            self._classes[table] = np.append(classes * ~equal_to(names, ["?"])[classes], 0)
            self._keys[table] = Vocabulary(self.tables[table].keys)
        return self._classes[table][self._keys[table].find(keys)]


class ClassLearner:
    """Makes classes for one list of words, from any counts of their tags."""

    def __init__(self, words: list[str], tagset: tuple[str, ...]) -> None:
        self._tagset = tagset
        lower = [word.lower() for word in words]
        lower_words, self._lower_id = distinct(Spans.of(lower))
        self._lower = Spans.of(lower_words)
        split = list(map(subwords, lower_words))
        if any(split):
            split = [parts or [word] for parts, word in zip(split, lower_words, strict=True)]
        subword_names, self._subword_id = distinct(Spans.of([p for parts in split for p in parts]))
        self._subwords = Spans.of(subword_names)
        self._subword_offsets = offsets_of([len(parts) for parts in split])

    def learn(self, counts: Sparse) -> Classes:
        """`counts` is by [word, tag]."""
        width = len(self._tagset)
        rows = self._lower_id[counts.rows()]
        by_word, _ = tally(rows, counts.columns, counts.values, (len(self._lower), width))
        # Subword classes are for unknown words, so count word types and not tokens.
        words = by_word.rows()
        places, offsets = take_rows(self._subword_offsets, words)
        cells = rows_of(offsets)
        votes = (by_word.values / by_word.row_sums()[words])[cells]
        shape = len(self._subwords), width
        by_subword, _ = tally(self._subword_id[places], by_word.columns[cells], votes, shape)
        return Classes(
            {
                "words": self._table(self._lower, by_word),
                "pieces": self._table(self._subwords, by_subword),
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
    names = [class_name(members.row(row), tagset) for row in examples.tolist()]
    return (classes + 1).astype(np.int32), Spans.of(["?", *names])


def class_name(tags: Iterable[int], tagset: Sequence[str]) -> str:
    return " ".join(sorted(tagset[tag] for tag in tags)) or "?"
