"""The first-order HMM that is given by its tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tagger.algorithms.chain import ChainBuilder, emission_rows
from tagger.algorithms.scorer import LatticeBuilder, Scorer
from tagger.characters.folding import normalise
from tagger.core import limits
from tagger.core.arrays import Floats
from tagger.core.errors import TaggerError, quote
from tagger.core.sparse import Sparse, tally
from tagger.core.strings import Spans
from tagger.modelfile.archive import Archive
from tagger.words.dictionary import TagDictionary

_KEYS = ("start", "transitions", "emissions", "end", "unknown", "log", "description")
_LARGEST = 1e100  # log score


@dataclass(frozen=True, eq=False)
class TableHmm(Scorer):
    """Both tables hold log scores."""

    kind = "table"
    default_beam = 0.0  # with zeros in the tables, a beam could drop the only possible path
    has_counts = False
    has_fixed_order = True

    dictionary: TagDictionary
    emission: Sparse  # [word, tag], and a last row for every word not listed
    transition: Floats  # [tag or boundary, tag or boundary]
    has_end: bool  # if not, a sentence may end anywhere at no cost
    written_as_logs: bool = False  # in its JSON file, and so in `info --tables`

    @cached_property
    def needs_logs(self) -> bool:
        """Whether some score is too large to be the log of a probability."""
        return bool(max(self.transition.max(), self.emission.values.max(initial=0)) > 0)

    def builder(self) -> LatticeBuilder:
        return ChainBuilder(self.emission, self.transition)

    def summary(self) -> dict[str, Any]:
        return {"tables": self.to_tables()}

    def describe_word(self, word: str, word_id: int) -> dict[str, Any]:
        (row,) = emission_rows(self.emission, np.array([word_id], np.int32))
        emissions = {tag: math.exp(min(x, 700)) for tag, x in self.emission.row(row).items()}
        return {"count": None, "tags": {}, "emissions": self.dictionary.by_tag(emissions)}

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        arrays = {"emission": self.emission, "transition": self.transition.ravel()}
        return {"has_end": self.has_end}, arrays

    @classmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        size = len(dictionary.tagset) + 1
        shape = len(dictionary.words) + 1, size - 1
        emission = archive.sparse("emission", shape, np.float64, (-_LARGEST, _LARGEST))
        transition = archive.array("transition", np.float64, size * size, (-np.inf, _LARGEST))
        return cls(dictionary, emission, transition.reshape(size, size), bool(settings["has_end"]))

    def to_tables(self) -> dict[str, Any]:
        """What `from_tables` reads."""
        tags, words = self.dictionary.tagset, self.dictionary.words.strings()
        as_logs = self.needs_logs

        def named(scores: Mapping[int, float]) -> dict[str, float]:
            possible = {tags[tag]: score for tag, score in scores.items() if score > -np.inf}
            return {
                tag: float(score if as_logs else np.exp(score)) for tag, score in possible.items()
            }

        rows = [named(dict(enumerate(row[:-1]))) for row in self.transition]
        emissions: dict[str, dict[str, float]] = {tag: {} for tag in tags}
        for word_id, word in enumerate(words):
            for tag, value in named(self.emission.row(word_id)).items():
                emissions[tag][word] = value
        optional = {
            "end": named(dict(enumerate(self.transition[:-1, -1]))) if self.has_end else None,
            "unknown": named(self.emission.row(len(words))),
            "log": as_logs,
        }
        tables = {"start": rows[-1], "transitions": dict(zip(tags, rows, strict=False))}
        return {**tables, "emissions": emissions, **{k: v for k, v in optional.items() if v}}

    @classmethod
    def from_tables(cls, tables: object) -> Self:
        """Read the JSON form. Whatever it leaves out is impossible."""
        given = _object(tables, "the file")
        for key in [*(given.keys() - _KEYS), *(set(_KEYS[:3]) - given.keys())]:
            fault = "is unknown" if key in given else "is missing"
            raise TaggerError(
                f"the key {quote(key)} {fault}. An HMM's tables are {', '.join(_KEYS[:5])}."
            )
        emissions = _object(given["emissions"], "emissions")
        if not 0 < len(emissions) <= limits.TAGS:
            raise TaggerError(f"emissions must list 1 to {limits.TAGS:,} tags.")
        reader = _Reader({tag: i for i, tag in enumerate(emissions)}, given.get("log") is True)

        transition = np.full((len(emissions) + 1,) * 2, -np.inf)
        transition[-1, :-1] = reader.by_tag(given["start"], "start")
        transition[:-1, -1] = reader.by_tag(given["end"], "end") if "end" in given else 0
        for tag, row in _object(given["transitions"], "transitions").items():
            transition[reader.tag(tag, "transitions"), :-1] = reader.by_tag(
                row, f"transitions of {quote(tag)}"
            )

        words: dict[str, int] = {}
        cells = []
        for tag, row in emissions.items():
            place = f"emissions of {quote(tag)}"
            scores = reader.scores(row, place)
            for word, score in dict(
                zip(normalise(list(scores)), scores.values(), strict=True)
            ).items():
                cells.append((words.setdefault(word, len(words)), reader.tag(tag, place), score))
        if not words:
            raise TaggerError("no tag emits any word. Fill in the emissions.")
        unknown = reader.by_tag(given.get("unknown", {}), "unknown")
        cells += [
            (len(words), tag, unknown[tag]) for tag in np.flatnonzero(unknown > -np.inf).tolist()
        ]
        rows, columns, values = map(np.array, zip(*cells, strict=True))
        emission, _ = tally(rows, columns, values, (len(words) + 1, len(emissions)))
        dictionary = listing(list(words), tuple(emissions), emission)
        return cls(dictionary, emission, transition, "end" in given, reader.as_logs)


def listing(words: list[str], tagset: tuple[str, ...], emission: Sparse) -> TagDictionary:
    """The dictionary of a model with no corpus behind it: each possible pair counts once."""
    size = emission.offsets[len(words)]
    counts = Sparse(emission.offsets[: len(words) + 1], emission.columns[:size], np.ones(size))
    never = np.zeros(len(words))
    return TagDictionary(tagset, Spans.of(words), counts, never + 1, never, never)


def _object(value: object, place: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise TaggerError(f'{place} must be a JSON object, such as {{"NN": 0.5}}.')
    return value


@dataclass(frozen=True)
class _Reader:
    tags: dict[str, int]
    as_logs: bool

    def tag(self, tag: str, place: str) -> int:
        if tag not in self.tags:
            raise TaggerError(
                f"the tag {quote(tag)} in {place} has no emissions. Add or correct it."
            )
        return self.tags[tag]

    def scores(self, row: object, place: str) -> dict[str, float]:
        """The log score of each possible key."""
        least, most = (-_LARGEST, _LARGEST) if self.as_logs else (0, 1)
        values = _object(row, place)
        for key, value in values.items():
            if type(value) not in (int, float) or not least <= value <= most:
                raise TaggerError(
                    f"{quote(key)} in {place} is not a probability. "
                    'Give a number from 0 to 1, or set "log": true for log scores.'
                )
        if self.as_logs:
            return {key: float(value) for key, value in values.items()}
        return {key: float(np.log(value)) for key, value in values.items() if value}

    def by_tag(self, row: object, place: str) -> Floats:
        scores = np.full(len(self.tags), -np.inf)
        for tag, score in self.scores(row, place).items():
            scores[self.tag(tag, place)] = score
        return scores
