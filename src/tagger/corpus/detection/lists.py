"""Detecting rows that each hold a tokenised sentence. `formats/listed.py` shows the kinds."""

from contextlib import suppress
from operator import eq

from tagger.corpus.detection.sample import Sample, is_regular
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
_LIST_OPENINGS = ("[('", '[("', "[(u'", "[['", '[["', "['", '["', "[[(")


def layout(sample: Sample) -> Layout | None:
    lines, reading = sample.filled[:_JUDGED_ROWS], sample.reading
    if lines and lines[0].replace(" ", "").startswith(_LIST_OPENINGS):
        if (tags := _tags([[line] for line in lines], Layout("lists"))) is not None:
            return Layout("lists", "listed", own_column=conllu_column_for(tags))
        if is_list(lines[0].rpartition(",")[0]):
            remedy = "Write a list of (word, tag) on each line"
            raise reading.unreadable(f"this looks like nested lists. {remedy}.")
    for sheet in (each.part(slice(_JUDGED_ROWS)) for each in sample.sheets):
        if found := _two_cells(sheet, reading) or _cell_for_each_token(sheet):
            rows = [row.cells for row in sheet.rows if row.line > found.header_line]
            tags = _tags(rows, found) or []
            has_lists = any(is_list(cell) for cells in rows for cell in cells)
            is_named = column_named(found.names, WORD + TAG) or sample.is_csv_file
            is_proven = has_lists or is_named or prove_tagging(tags, sample.tagset)
            if sample.accepts(is_proven, "a table of words and tags, end its name with .csv"):
                return found._replace(own_column=conllu_column_for(tags))
    return None


def _tags(rows: list[list[str]], layout: Layout) -> list[str] | None:
    """None unless most rows can be read."""
    tags, read = [], 0
    for cells in rows:
        with suppress(ValueError):
            tags += [tag for _, tag in pairs_in(cells, layout)]
            read += 1
    return tags if 2 * read >= len(rows) > 0 else None


def _items_by_column(body: TableSample) -> dict[int, list[list[str]]]:
    """Each row's items, in the columns that have several: a list, or words between spaces."""
    found = {}
    for number, cells in enumerate(zip(*body.full_rows, strict=True), 1):
        with suppress(ValueError):
            if sum(map(len, items := list(map(items_of, cells)))) >= 2 * len(cells):
                found[number] = items
    return found


def _two_cells(sheet: TableSample, reading: Reading) -> Layout | None:
    """A cell of words in each row, and perhaps a cell of their tags."""
    if not is_regular(sheet) or sheet.width > MOST_NAMES:
        return None
    has_header = not any(is_list(cell) or cell.count(" ") > 1 for cell in sheet.top)
    names, body = sheet.top if has_header else [], sheet.part(slice(has_header, None))
    items, options = _items_by_column(body), reading.options
    lists = [n for n in items if 2 * sum(map(is_list, body.column(n))) > len(items[n])]
    word = next((n for n in (column_named(names, WORD), *lists, *items) if n in items), None)
    if lists or len(items) > 1:
        word = reading.number_of(options.word_column, names, "--word-column") or word
    if word not in items:
        return None

    # The tags have an item for each word. Their column is the named one, or the most like tags.
    alike = {n: sum(map(eq, map(len, items[n]), map(len, items[word]))) for n in items}
    parallel = [n for n in items if n != word and alike[n] >= _PARALLEL_SHARE * alike[word]]
    flat = {n: [item for row in items[n] for item in row] for n in (word, *parallel)}
    tagged = [n for n in parallel if n == column_named(names, [*reading.preferred_names, *TAG])]
    tagged += [n for n in parallel if look_like_tags(flat[n], flat[word])]
    tagged += [n for n in parallel if n in lists or repeat_like_tags(flat[n], flat[word])]
    # With no tags, spaced words are prose, and a list beside a column of prose is only a note.
    if not tagged and (word not in lists or column_called(names, PROSE)):
        return None
    asked = options.column if isinstance(options.column, int) else options.key
    column = reading.column_in(asked, names, sheet.width, "--column") or next(iter(tagged), None)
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
