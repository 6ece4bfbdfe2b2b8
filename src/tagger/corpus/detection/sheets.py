"""Tables in which a row holds a sentence or more, as prose or as a list of tokens."""

from collections.abc import Iterator

from tagger.characters.scripts import unspaced_script
from tagger.corpus.reading import Reading
from tagger.corpus.tables.sample import TITLE_ROWS, TableSample

_REGULAR_SHARE = 0.75  # of rows with one width; lines of prose seldom agree so well in their commas
# In a script without spaces, a longer cell is likely to be several words.
_HAN_WORD = 5  # characters, each a syllable or more
_SPELT_WORD = 10  # as in Thai and Khmer, where a syllable takes three or four characters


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
    return 3 * sum(map(_has_several_words, cells)) > len(cells)


def _has_several_words(cell: str) -> bool:
    if cell.count(" ") > 1:
        return True
    script = None if cell.isascii() else next(filter(None, map(unspaced_script, cell)), None)
    return script is not None and len(cell) > (_HAN_WORD if script == "han" else _SPELT_WORD)
