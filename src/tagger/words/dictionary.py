"""The words of the training corpus and their tags, which every kind of model keeps."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tagger.characters.punctuation import PAUSES, SENTENCE_STOPS
from tagger.core.arrays import Array, Floats, Ids, Mask
from tagger.core.sparse import Sparse, sums, tally
from tagger.core.strings import Spans, Vocabulary
from tagger.modelfile.archive import Archive, require
from tagger.words.counts import WordCounts
from tagger.words.dataset import Dataset

RARE = 10  # unknown words are modelled on the words seen at most this often
MOST = 1e15  # no count is larger
_FEW_MARKS = 0.005  # of the tokens; written text has ten times as many stops and commas, or more
_SAMPLE_BYTES = 20_000  # of the words, which bounds the time
_ASCII_SHARE = 0.3  # of the bytes; under a half, since an accented letter takes two or three


@dataclass(frozen=True, eq=False, repr=False)
class TagDictionary:
    """The words of a corpus, with their tags and counts."""

    tagset: tuple[str, ...]
    words: Spans
    counts: Sparse  # [word, tag]; a word only ever seen untagged has an empty row
    total: Floats  # [word]: how often it occurs, tagged or not
    initial: Floats  # [word]: how often it begins a sentence
    final: Floats  # [word]: how often it ends one

    @classmethod
    def count(cls, data: Dataset) -> "TagDictionary":
        tagged = data.tags >= 0
        shape = len(data.words), len(data.tagset)
        counts, _ = tally(data.word_ids[tagged], data.tags[tagged], np.ones(tagged.sum()), shape)

        def occurrences(tokens: Array | slice) -> Floats:
            return np.bincount(data.word_ids[tokens], minlength=shape[0]).astype(np.float64)

        initial, final = occurrences(data.offsets[:-1]), occurrences(data.offsets[1:] - 1)
        return cls(
            data.tagset, Spans.of(data.words), counts, occurrences(slice(None)), initial, final
        )

    def plus(self, other: "TagDictionary") -> tuple["TagDictionary", Ids, Ids]:
        """Both sets of counts, and where the other's words and tags are in the result."""
        words, tags = Vocabulary(self.words), Vocabulary(Spans.of(self.tagset))
        word_of, tag_of = words.add(other.words), tags.add(Spans.of(other.tagset))
        counts, _ = tally(
            np.concatenate([self.counts.rows(), word_of[other.counts.rows()]]),
            np.concatenate([self.counts.columns, tag_of[other.counts.columns]]),
            np.concatenate([self.counts.values, other.counts.values]),
            (len(words), len(tags)),
        )
        both = np.concatenate([np.arange(len(self.words)), word_of])
        added = [
            sums(both, np.concatenate([getattr(self, name), getattr(other, name)]), len(words))
            for name in ("total", "initial", "final")
        ]
        tagset = tuple(tags.spans().strings())
        return TagDictionary(tagset, words.spans(), counts, *added), word_of, tag_of

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self.words)

    @cached_property
    def size(self) -> float:
        """The number of tokens that were counted."""
        return float(self.total.sum())

    @cached_property
    def is_mostly_ascii(self) -> bool:
        """Whether so much of the words is in ASCII that the corpus surely has the Latin script."""
        is_ascii = np.frombuffer(self.words.data, np.uint8)[:_SAMPLE_BYTES] < 0x80
        return bool(is_ascii.mean() > _ASCII_SHARE)

    @cached_property
    def has_spaces(self) -> bool:
        return b" " in self.words.data

    @cached_property
    def lacks_punctuation(self) -> bool:
        """Whether the corpus has hardly any stops or commas, as with speech and old texts."""
        rows = self.find([*SENTENCE_STOPS, *PAUSES])
        return bool(self.total[rows[rows >= 0]].sum() <= _FEW_MARKS * self.size)

    def has_words_of(self, other: "TagDictionary") -> bool:
        """Whether both have the same words, in the same order and as often."""
        own, its = ((each.words.starts, each.words.ends, each.total) for each in (self, other))
        return self.words.data == other.words.data and all(map(np.array_equal, own, its))

    def find(self, words: list[str]) -> Ids:
        """The id of each word, or -1."""
        return self._vocabulary.find(Spans.of(words))

    def knows(self, ids: Ids) -> Mask:
        """Which of these words were seen with a tag."""
        return np.append(np.diff(self.counts.offsets) > 0, False)[ids]

    def rare_word_tags(self) -> Floats:
        """The count of each tag among rare words, or among all words if none is rare."""
        rare = (self.counts.row_sums() <= RARE)[self.counts.rows()]
        weights = self.counts.values * rare if rare.any() else self.counts.values
        return sums(self.counts.columns, weights, len(self.tagset))

    def most_frequent_tags(self) -> Ids:
        """[word], and a last item for unknown words, which get the commonest tag of rare words."""
        fallback = int(self.rare_word_tags().argmax())
        return np.append(self.counts.largest(fallback), np.int32(fallback))

    def by_tag(self, values: Mapping[int, float]) -> dict[str, float]:
        """The values under their tags' names, the largest first."""
        named = ((self.tagset[tag], value) for tag, value in values.items())
        return dict(sorted(named, key=lambda item: (-item[1], item[0])))

    def word_counts(self) -> WordCounts:
        seen = self.total > 0
        counts = (array[seen].astype(np.int64) for array in (self.total, self.initial, self.final))
        return WordCounts(self.words.take(seen).strings(), *counts)

    def saved(self) -> dict[str, Any]:
        return {
            "words": self.words,
            "counts": self.counts,
            "total": self.total,
            "initial": self.initial,
            "final": self.final,
        }

    @classmethod
    def load(cls, archive: Archive, tagset: tuple[str, ...]) -> "TagDictionary":
        words = archive.strings("dictionary/words")
        size = len(words)
        counts = archive.sparse("dictionary/counts", (size, len(tagset)), np.float64, (1, MOST))
        totals = (
            archive.array(f"dictionary/{name}", np.float64, size, (0, MOST))
            for name in ("total", "initial", "final")
        )
        dictionary = cls(tagset, words, counts, *totals)
        require(len(dictionary._vocabulary) == size > 0, "its words are missing or repeated")
        return dictionary
