"""Word classes: what word lists, or untagged text, say about words that the corpus may lack."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.core.arrays import Array, Ids
from tagger.core.strings import Spans, distinct
from tagger.features._spelling import hashes, values_of
from tagger.modelfile.archive import Archive, require

MOST_LISTS = 8
UNLISTED = "?"
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def keys_of(words: Spans) -> Array:
    """A 32-bit hash of each word. Saved models depend on this."""
    return (hashes(words) * _MIXER >> np.uint64(32)).astype(np.uint32)


class WordList(NamedTuple):
    """One class for each listed word. It holds sorted hashes, so it is searched as it is saved.

    Clusters form a tree, so each also has a broad class, which is a larger cluster.
    """

    keys: Array
    classes: Ids  # [key]: into the names
    names: Spans  # the first is UNLISTED
    broad_names: Spans  # for each name; there are none unless the classes are clusters

    @classmethod
    def of(cls, classes: Mapping[str, str], broad: Mapping[str, str] | None = None) -> Self:
        """`broad` gives the broad class of each class."""
        names, ids = distinct(Spans.of([UNLISTED, *classes.values()]))
        keys, first = np.unique(keys_of(Spans.of(list(classes))), return_index=True)
        broad_names = [UNLISTED, *(broad[name] for name in names[1:])] if broad else []
        return cls(keys, ids[1:][first], Spans.of(names), Spans.of(broad_names))

    def classes_of(self, keys: Array) -> Ids:
        """The class of each of the `keys_of` some words; 0 for a word that is not listed."""
        return values_of(self.keys, self.classes, keys.ravel()).reshape(keys.shape)


class WordClasses(NamedTuple):
    """The component that holds a model's word lists. The taggers of all columns share it."""

    lists: tuple[WordList, ...] = ()

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        arrays = {f"list{n}": each._asdict() for n, each in enumerate(self.lists, 1)}
        return {"lists": len(self.lists)}, arrays

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        require(0 < keys["lists"] <= MOST_LISTS, "it has too many word lists, or none")
        return cls(tuple(_load(archive.folder(f"list{n + 1}")) for n in range(keys["lists"])))


def _load(archive: Archive) -> WordList:
    keys = archive.array("keys", np.uint32)
    names, broad_names = archive.strings("names"), archive.strings("broad_names")
    require(len(keys) and len(broad_names) in (0, len(names)), "a word list is incomplete")
    classes = archive.array("classes", np.int32, len(keys), (0, len(names) - 1))
    return WordList(keys, classes, names, broad_names)
