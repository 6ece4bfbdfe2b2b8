"""Tagged batches as one table, with a row for each word."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from tagger.api.notebook import Columns
from tagger.core.batch import Batch, Tagging
from tagger.core.strings import Spans, distinct
from tagger.corpus.formats.word_table import Column
from tagger.corpus.writer import word_table


def table_of(tagged: Iterable[tuple[Batch, Tagging]]) -> Columns:
    """It has the columns of `--to csv`. Without batches, it has none."""
    table = Columns()
    for batch, tagging in tagged:
        for name, column in word_table(batch, tagging).items():
            table.setdefault(name, []).extend(_cells(name, column, batch))
    return table


def _cells(name: str, column: Column, batch: Batch) -> list[Any]:
    if column is None:
        return [None] * len(batch.words)
    if isinstance(column, Spans):  # equal cells share one str, which saves most of the memory
        values, ids = distinct(column)
        return list(np.array(values, object)[ids])
    if name == "doc":
        return list(map(batch.documents.names.__getitem__, column.tolist()))
    return list(column.tolist())
