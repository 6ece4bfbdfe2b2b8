"""Sentences as flat arrays: what readers give to models, and what models give to writers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tagger.arrays import Floats, Ids, Positions
from tagger.errors import TaggerError
from tagger.strings import Spans

UNTAGGED = "_"


@dataclass(frozen=True, eq=False)
class Batch:
    """Whole sentences. Sentence s is the tokens offsets[s]:offsets[s + 1], and may be empty.

    A reader may subclass this to carry what its writer needs to give the input back.
    """

    words: Spans
    offsets: Positions
    tags: Spans | None = None  # UNTAGGED where a token has none
    features: tuple[Spans, ...] = ()  # the user's own columns
    file: str | None = None
    lines: Positions | None = None  # the line of each token, from 1
    running_text: bool = False  # words.data is prose, so the gaps between tokens mean something

    @property
    def sentence_count(self) -> int:
        return len(self.offsets) - 1

    def error(self, token: int, message: str) -> TaggerError:
        """An error that points at a token."""
        return TaggerError(message, self.file, self.line(token))

    def line(self, token: int) -> int | None:
        return None if self.lines is None else int(self.lines[token])

    def sentence_of(self, token: int) -> int:
        return int(np.searchsorted(self.offsets, token, side="right")) - 1


class Path(NamedTuple):
    """One tag sequence for a sentence."""

    tags: Ids
    logprob: float


@dataclass(frozen=True, eq=False)
class Tagging:
    """The tags chosen for a batch."""

    tagset: Sequence[str]
    tags: Ids  # one index into tagset a token
    confidence: Floats | None = None  # one posterior a token
    nbest: list[list[Path]] | None = None  # for each sentence, best first
