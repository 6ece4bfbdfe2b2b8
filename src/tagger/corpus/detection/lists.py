"""Detecting rows that each hold a tokenised sentence. `formats/listed.py` shows the kinds."""

from contextlib import suppress
from functools import partial

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.detection.sheets import Sheet, sheets_of
from tagger.corpus.formats.listed import is_list, items_of, pairs_in
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import TAG, WORD, column_named
from tagger.corpus.tagsets import conllu_column_for, is_known_tag, look_like_tags, repeat_like_tags

_JUDGED_ROWS = 50


def fit(lines: list[str], reading: Reading) -> Fit | None:
    filled = [line.strip() for line in lines if line.strip()][:_JUDGED_ROWS]
    if filled and filled[0].replace(" ", "").startswith(
        ("[('", '[("', "[(u'", "[['", '[["', "['", '["', "[[(")
    ):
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
            own_column = conllu_column_for(_tags(rows, found) or ())
            return Fit(Grade.CERTAIN, partial(found._replace, own_column=own_column))
    return None


def _tags(rows: list[list[str]], layout: Layout) -> list[str] | None:
    """None unless most rows can be read."""
    tags, read = [], 0
    for cells in rows:
        with suppress(ValueError):
            tags += [tag for _, tag in pairs_in(cells, layout)]
            read += 1
    return tags if 2 * read >= len(rows) > 0 else None


def _two_cells(sheet: Sheet, reading: Reading) -> Layout | None:
    """A column of words, and perhaps columns with as many items in each row."""
    options = reading.options
    if not sheet.is_regular or sheet.width > 64 or options.text_column:
        return None
    has_header = not any(is_list(cell) or cell.count(" ") > 1 for cell in sheet.top)
    names = sheet.top if has_header else []
    rows = [row.cells for row in sheet.rows[has_header:] if len(row.cells) == sheet.width]
    items, lists = {}, []
    for number, cells in enumerate(zip(*rows, strict=True), 1):
        with suppress(ValueError):
            columns = list(map(items_of, cells))
            if sum(map(len, columns)) >= 2 * len(rows):
                items[number] = columns
                lists += [number] * (2 * sum(map(is_list, cells)) > len(cells))
    if not items:
        return None
    word = column_named(names, WORD)
    word = word if word in items else next(iter(lists or items))
    if word in lists or len(items) > 1:
        word = reading.number_of(options.word_column, names, "--word-column") or word
    if word not in items:
        return None

    def is_parallel(number: int) -> bool:
        alike = sum(len(a) == len(b) for a, b in zip(items[word], items[number], strict=True))
        return number != word and alike >= 0.6 * len(rows)

    def flat(number: int) -> list[str]:
        return [item for row in items[number] for item in row]

    parallel = list(filter(is_parallel, items))
    named = column_named(names, [*reading.preferred_names, *TAG])
    tagged = [n for n in parallel if look_like_tags(flat(n), flat(word))]
    tagged += [n for n in parallel if n in lists or repeat_like_tags(flat(n), flat(word))]
    column = named if named in parallel else next(iter(tagged), None)
    is_by_the_way = word in lists and any(name.lower() == "text" for name in names) and not column
    if (column is None and word not in lists) or is_by_the_way:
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


def _cell_for_each_token(sheet: Sheet) -> Layout | None:
    cells = [cell.strip() for row in sheet.rows for cell in row.cells if cell.strip()]
    if sheet.separator == "\t" or len(cells) < 2 * len(sheet.rows):
        return None
    for joiner in "|/_":
        pairs = [cell.rpartition(joiner) for cell in cells if " " not in cell]
        words, tags = ([pair[i] for pair in pairs if pair[0] and pair[2]] for i in (0, 2))
        is_tagged = any(map(is_known_tag, tags)) or repeat_like_tags(tags, words)
        if len(tags) >= 0.9 * len(cells) and is_tagged:
            return Layout("lists", "listed", sheet.separator, joiner=joiner)
    return None
