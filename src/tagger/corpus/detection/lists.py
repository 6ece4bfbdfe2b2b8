"""Detecting rows that each hold a tokenised sentence. `formats/listed.py` shows the kinds."""

from contextlib import suppress
from functools import partial

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.detection.sheets import is_regular, sheets_of
from tagger.corpus.formats.listed import is_list, items_of, pairs_in
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import MOST_NAMES, PROSE, TAG, WORD, column_called, column_named
from tagger.corpus.tables.sample import TableSample
from tagger.corpus.tagsets import (
    conllu_column_for,
    is_known_tag,
    look_like_tags,
    prove_tagging,
    repeat_like_tags,
)

_JUDGED_ROWS = 50  # each is a whole sentence, so these hold about a thousand tokens
_PARALLEL_SHARE = 0.6  # of rows with as many tags as words; the rest are reported as faults
_JOINED_SHARE = 0.9  # of cells that are word|TAG; a row may also have a number
_HINT = "a table of words and tags, end its name with .csv"
_LIST_OPENINGS = ("[('", '[("', "[(u'", "[['", '[["', "['", '["', "[[(")


def fit(lines: list[str], reading: Reading) -> Fit | None:
    filled = [line.strip() for line in lines if line.strip()][:_JUDGED_ROWS]
    if filled and filled[0].replace(" ", "").startswith(_LIST_OPENINGS):
        layout = Layout("lists", "listed")
        if (tags := _tags([[line] for line in filled], layout)) is not None:
            return Fit(Grade.CERTAIN, partial(layout._replace, own_column=conllu_column_for(tags)))
        if is_list(filled[0].rpartition(",")[0]):
            return Fit.refusal(
                Grade.CERTAIN,
                reading,
                "this looks like nested lists. Write a list of (word, tag) on each line.",
            )
    for sheet in sheets_of(lines[:_JUDGED_ROWS], reading):
        if found := _two_cells(sheet, reading) or _cell_for_each_token(sheet):
            rows = [row.cells for row in sheet.rows if row.line > found.header_line]
            tags = _tags(rows, found) or []
            chosen = partial(found._replace, own_column=conllu_column_for(tags))
            has_lists = any(is_list(cell) for cells in rows for cell in cells)
            is_named = column_named(found.names, WORD + TAG) or reading.suffix in (".csv", ".tsv")
            is_proven = has_lists or is_named or prove_tagging(tags, set(reading.model.tagset))
            return Fit(Grade.CERTAIN, chosen).unless(is_proven, _HINT)
    return None


def _tags(rows: list[list[str]], layout: Layout) -> list[str] | None:
    """None unless most rows can be read."""
    tags, read = [], 0
    for cells in rows:
        with suppress(ValueError):
            tags += [tag for _, tag in pairs_in(cells, layout)]
            read += 1
    return tags if 2 * read >= len(rows) > 0 else None


class _ItemColumns:
    """The columns of a table whose cells hold several items: a list, or words between spaces."""

    def __init__(self, body: TableSample) -> None:
        self.items: dict[int, list[list[str]]] = {}  # by column, then by row
        self.lists: list[int] = []  # the columns that are written in brackets
        for number, cells in enumerate(zip(*body.full_rows, strict=True), 1):
            with suppress(ValueError):
                items = list(map(items_of, cells))
                if sum(map(len, items)) >= 2 * len(cells):
                    self.items[number] = items
                    self.lists += [number] * (2 * sum(map(is_list, cells)) > len(cells))

    def word_column(self, names: list[str], reading: Reading) -> int | None:
        word = column_named(names, WORD)
        if word not in self.items:
            word = next(iter(self.lists or self.items), None)
        if word in self.lists or len(self.items) > 1:
            word = reading.number_of(reading.options.word_column, names, "--word-column") or word
        return word if word in self.items else None

    def tag_column(self, word: int, named: int | None) -> int | None:
        """One with an item for each word: the named one, or else the most like tags."""
        parallel = [n for n in self.items if n != word and self._are_parallel(n, word)]
        if named in parallel:
            return named
        flat = {n: [item for row in self.items[n] for item in row] for n in (word, *parallel)}
        tagged = [n for n in parallel if look_like_tags(flat[n], flat[word])]
        tagged += [n for n in parallel if n in self.lists or repeat_like_tags(flat[n], flat[word])]
        return next(iter(tagged), None)

    def _are_parallel(self, one: int, other: int) -> bool:
        pairs = list(zip(self.items[one], self.items[other], strict=True))
        return sum(len(a) == len(b) for a, b in pairs) >= _PARALLEL_SHARE * len(pairs)


def _two_cells(sheet: TableSample, reading: Reading) -> Layout | None:
    """A cell of words in each row, and perhaps a cell of their tags."""
    options = reading.options
    if not is_regular(sheet) or sheet.width > MOST_NAMES or options.text_column:
        return None
    has_header = not any(is_list(cell) or cell.count(" ") > 1 for cell in sheet.top)
    names = sheet.top if has_header else []
    columns = _ItemColumns(sheet.part(slice(has_header, None)))
    if (word := columns.word_column(names, reading)) is None:
        return None
    column = columns.tag_column(word, column_named(names, [*reading.preferred_names, *TAG]))
    # With no tags, spaced words are prose, and a list beside a column of prose is only a note.
    if column is None and (word not in columns.lists or column_called(names, PROSE)):
        return None
    asked = options.column if isinstance(options.column, int) else options.key
    column = reading.number_of(asked, names, "--column") or column
    if column and column > sheet.width:
        raise reading.error(f"there is no column {column}, only {sheet.width}. Check --column.")
    return Layout(
        "lists",
        "listed",
        sheet.separator,
        width=sheet.width,
        names=tuple(names),
        word_column=word,
        column=column,
        header_line=sheet.rows[0].line - (not has_header),
    )


def _cell_for_each_token(sheet: TableSample) -> Layout | None:
    cells = [cell.strip() for row in sheet.rows for cell in row.cells if cell.strip()]
    if sheet.separator == "\t" or len(cells) < 2 * len(sheet.rows):
        return None
    for joiner in "|/_":
        pairs = [cell.rpartition(joiner) for cell in cells if " " not in cell]
        words, tags = ([pair[i] for pair in pairs if pair[0] and pair[2]] for i in (0, 2))
        is_tagged = any(map(is_known_tag, tags)) or repeat_like_tags(tags, words)
        if len(tags) >= _JOINED_SHARE * len(cells) and is_tagged:
            return Layout("lists", "listed", sheet.separator, joiner=joiner)
    return None
