"""`find`, for Python programs and for the command line."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, Unpack

from tagger.analysis.finding import writing
from tagger.analysis.finding.defaults import CONTEXT
from tagger.analysis.finding.search import Finder, Matches
from tagger.analysis.finding.tables import (
    CONCORDANCE,
    COUNTS,
    Table,
    concordance,
    counts,
    lemmas_of,
)
from tagger.analysis.patterns.pattern import Pattern
from tagger.api.documents import ManyTexts, documents_of
from tagger.api.model import Model, Search, load
from tagger.api.notebook import Columns
from tagger.catalogue.models import DEFAULT
from tagger.core.files import FilePath
from tagger.core.options import check_count
from tagger.core.strings import Spans


def find(
    pattern: str,
    texts: str | ManyTexts,
    model: Model | None = None,
    *,
    count: bool = False,
    context: int = CONTEXT,
    jobs: int = 1,
    wrapped: bool = False,
    one_per_line: bool = False,
    abbreviations: FilePath | Iterable[str] | None = None,
    **search: Unpack[Search],
) -> dict[str, list[Any]]:
    """The matches of a pattern such as "ADJ+ NOUN", as columns for `pandas.DataFrame` or polars.

    `texts` is a str, an iterable, a mapping, a Series, or what `read` returns. Raw text is tagged
    by the model, or else as English. A tagged corpus is searched by its own tags.
    With `count`, the columns are `lemma` and `count`, the commonest first.
    """
    if isinstance(pattern, Model):
        raise TypeError("the model comes last: find(pattern, texts, model)")
    check_count("context", context, 0)
    finder = Finder(
        Pattern(pattern),
        documents_of(
            _raw(texts), wrapped=wrapped, one_per_line=one_per_line, abbreviations=abbreviations
        ),
        load(DEFAULT) if model is None else model,
        search,
        with_lemmas=True,
        is_asked_for=model is not None or bool(search),
    )
    columns = Columns({name: [] for name in (COUNTS if count else CONCORDANCE)})
    if count:
        for table in counts(finder.run(lemmas_of, jobs)):
            _extend(columns, table)
        return columns

    def tables(matches: Matches) -> tuple[Matches, list[Table]]:
        return matches, list(concordance(matches, matches.batch.words, context))

    for matches, found in finder.run(tables, jobs):
        names = matches.batch.documents.names
        for table in found:
            _extend(columns, table | {"doc": [names[each] for each in table["doc"].tolist()]})
    return columns


def _raw(texts: str | ManyTexts) -> str | ManyTexts:
    """Refuse what `table`, `annotate` and `pipe` give: lists, where there should be texts."""
    first: list[object] = []
    if isinstance(texts, Iterator):
        texts = chain(taken := list(islice(texts, 1)), texts)
        first += taken
    elif isinstance(texts, dict | list | tuple):
        first += islice(texts.values() if isinstance(texts, dict) else texts, 1)
    if any(isinstance(each, list | tuple) for each in first):
        raise TypeError(
            "find() does the tagging itself, so give it the raw texts, not lists of words or a "
            "table. To search words that have tags, give it tagger.read() of a tagged file"
        )
    return texts


def _extend(columns: Columns, table: Table) -> None:
    size = len(table["lemma"])
    for name, cells in columns.items():
        column = [None] * size if table[name] is None else table[name]
        if isinstance(column, Spans):
            column = column.strings()
        cells += column if isinstance(column, list) else column.tolist()


def found_lines(
    finder: Finder, *, count: bool, context: int, to: str | None, jobs: int
) -> Iterator[bytes]:
    """What the command writes. Matches come as soon as their batch is searched."""
    blocks: Iterator[bytes]
    if count:
        blocks = (writing.count_lines(each, to) for each in counts(finder.run(lemmas_of, jobs)))
    else:
        blocks = finder.run(lambda each: writing.concordance_lines(each, context, to), jobs)
    # The header waits for the first block, so that an input that is refused gets no output.
    yield writing.header(COUNTS if count else CONCORDANCE, to) + next(blocks, b"")
    yield from blocks
