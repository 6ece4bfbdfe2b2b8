"""Noticing that one file of a corpus has other tags than the files before it."""

import numpy as np

from tagger.core import limits
from tagger.core.batch import UNTAGGED
from tagger.core.errors import quote, warn
from tagger.core.strings import distinct
from tagger.corpus.reading import ReadBatch, Reading

_ENOUGH_TOKENS = 500  # after so many, the common tags have all been seen
_FOREIGN_SHARE = 0.5  # of the tokens; unrelated tagsets may still share their punctuation
_SHOWN_TAGS = 3


class NewTagsCheck:
    """Warns of a second tagset, and of new tags in a spreadsheet, where they are often typed."""

    def __init__(self) -> None:
        self._file: str | None = None
        self._tags = {UNTAGGED}
        self._tokens = 0
        self._earlier: frozenset[str] = frozenset()  # the tags before this file, if enough
        self._is_done = False

    def add(self, batch: ReadBatch, reading: Reading) -> None:
        if self._is_done or batch.tags is None:
            return
        if reading.file != self._file and self._tokens >= _ENOUGH_TOKENS:
            self._earlier = frozenset(self._tags)
        self._file = reading.file
        tags, ids = distinct(batch.tags)
        self._tags.update(tags)
        self._tokens += len(ids)
        self._is_done = len(self._tags) > limits.TAGS  # then the column holds no tagset
        if self._earlier and (new := [tag for tag in tags if tag not in self._earlier]):
            self._report(batch, new, np.isin(tags, new)[ids].nonzero()[0].tolist())

    def _report(self, batch: ReadBatch, new: list[str], places: list[int]) -> None:
        listed = ", ".join(map(quote, new[:_SHOWN_TAGS])) + " ..." * (len(new) > _SHOWN_TAGS)
        if len(places) > _FOREIGN_SHARE * len(batch.words):
            fault = f"most of these tags ({listed}) are not in the files before this one"
            warn(f"{fault}. If the tagsets differ, choose one with --column.", self._file)
        elif batch.layout.dialect == "spreadsheet":
            fault = f"the files before this one lack some of its tags ({listed})"
            warn(f"{fault}. Check their spelling.", self._file, batch.line(places[0]))
        else:
            return
        self._is_done = True
