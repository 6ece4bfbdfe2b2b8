"""Tables in which a row holds a sentence or more, as prose or as a list of tokens."""

from collections.abc import Iterator

from tagger.corpus.reading import Reading
from tagger.corpus.tables.sample import TITLE_ROWS, TableSample

_REGULAR_SHARE = 0.75  # of rows with one width; lines of prose seldom agree so well in their commas
_UNSPACED_WORD = 5  # characters; in a script without spaces, a longer cell is several words


def sheets_of(lines: list[str], reading: Reading) -> Iterator[TableSample]:
    """One for each separator that the first lines hold."""
    start = "".join(lines[: 2 * TITLE_ROWS])  # a blank line may follow each row of a title
    own = reading.options.separator
    for mark in "\t,;" + (own if own and own not in '"/_' and len(own) == 1 else ""):
        if mark in start and (sheet := TableSample.of_records(lines, mark)).rows:
            yield sheet


def is_regular(sheet: TableSample) -> bool:
    """The last row is not judged, since the sample may have cut it short."""
    return (sheet.part(slice(-1)) if len(sheet.rows) > 2 else sheet).is_even(_REGULAR_SHARE)


def are_sentences(cells: list[str]) -> bool:
    """Whether over a third have several words. Reviews and posts are often a word or two."""
    long = sum(c.count(" ") > 1 or (len(c) > _UNSPACED_WORD and max(c) >= "\u0e00") for c in cells)
    return 3 * long > len(cells)
