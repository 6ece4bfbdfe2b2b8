"""Detecting a CSV or TSV file with a column of prose."""

from functools import partial
from itertools import pairwise

from tagger.characters.punctuation import ends_sentence
from tagger.core.errors import quote
from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.detection.sheets import are_sentences, is_regular, sheets_of
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import (
    LEMMA,
    MOST_NAMES,
    NAME_WORDS,
    PROSE,
    RECORD_ID,
    SENTENCE,
    TAG,
    USUAL_TAG,
    WORD,
    column_called,
    column_named,
)
from tagger.corpus.tables.rows import RowParser
from tagger.corpus.tables.sample import TableSample
from tagger.corpus.tagsets import prove_tagging

_OF_TOKENS = USUAL_TAG + SENTENCE + LEMMA  # these names are not those of a text's columns
_MOST_COLUMNS = 500  # a line with more separators is a long paragraph


def fit(lines: list[str], reading: Reading) -> Fit | None:
    asked = reading.options.text_column
    sheets = [sheet for sheet in sheets_of(lines, reading) if sheet.width > 1]
    sheets.sort(key=lambda sheet: not is_regular(sheet))
    if lines and (asked or _is_in_csv_file(reading)):
        rows, _ = RowParser(",").split("\n".join(lines) + "\n", 1, is_last=True)
        sheets.append(TableSample(",", rows, width=1))
    for sheet in sheets:
        if isinstance(asked, int) and asked <= sheet.width:
            return Fit(
                Grade.CERTAIN, partial(_layout, sheet, asked, _has_header(sheet, asked), reading)
            )
        column = column_called(sheet.top, str(asked or PROSE))
        if column and (asked or _holds_prose(sheet, column, reading)):
            found = Fit(Grade.CERTAIN, partial(_layout, sheet, column, True, reading))
            is_proven = asked or _is_marked(sheet, reading) or not _has_spaces_of_prose(sheet)
            return found.unless(is_proven, f"a table, pass --text-column {PROSE}")
    if asked and sheets:
        names = sheets[0].top
        reading.number_of(asked, names, "--text-column")
        raise reading.error(f"there is no column {asked}, only {len(names)}. Check --text-column.")
    return next(filter(None, (_unnamed(sheet, reading) for sheet in sheets)), None)


def _is_in_csv_file(reading: Reading) -> bool:
    return reading.suffix in (".csv", ".tsv")


def _is_marked(sheet: TableSample, reading: Reading) -> bool:
    """Whether the file's name, or a column of ids, says that this is a table."""
    return _is_in_csv_file(reading) or _has_ids(sheet)


def _has_ids(sheet: TableSample) -> bool:
    ids = column_named(sheet.top, RECORD_ID)
    return ids is not None and not any(" " in cell.strip() for cell in sheet.column(ids))


def _has_spaces_of_prose(sheet: TableSample) -> bool:
    """Prose has a space after its commas."""
    spaced = sum(cell[:1] == " " for row in sheet.rows for cell in row.cells[1:])
    return 2 * spaced >= len(sheet.rows)


def _may_list_tokens(sheet: TableSample, reading: Reading) -> bool:
    """Whether rows of a word or two may be tokens: they have tags, or they form sentences."""
    body = sheet.part(slice(1, None))
    if column_named(sheet.top, TAG + SENTENCE + LEMMA if reading.expects_tags else _OF_TOKENS):
        return True
    has_gaps = any(b.line - a.line > a.text.count("\n") + 1 for a, b in pairwise(body.rows))
    columns = map(body.column, range(1, min(body.width, MOST_NAMES) + 1))
    tagset = set(reading.model.tagset)
    return (
        has_gaps
        or reading.needs_tags
        or any(prove_tagging(cells, tagset) and not "".join(cells).isdecimal() for cells in columns)
    )


def _holds_prose(sheet: TableSample, column: int, reading: Reading) -> bool:
    """Rather than one token on each row."""
    if len(sheet.top) < sheet.width or any(map(_is_not_a_name, sheet.top)):
        return False
    rows = (row.cells for row in sheet.rows[1:] if len(row.cells) >= column)
    cells = [cell for row in rows if (cell := row[column - 1].strip())]
    has_tags = any(name.lower() in USUAL_TAG for name in sheet.top)
    are_phrases = not has_tags and 3 * sum(" " in cell for cell in cells) > len(cells)
    return not cells or are_phrases or are_sentences(cells) or not _may_list_tokens(sheet, reading)


def _is_not_a_name(cell: str) -> bool:
    return len(cell.split()) > NAME_WORDS or ends_sentence(cell) or cell.isdecimal()


def _has_header(sheet: TableSample, column: int) -> bool:
    top = sheet.top
    return (
        len(top) >= column and not any(map(_is_not_a_name, top)) and top[column - 1].count(" ") < 2
    )


def _layout(sheet: TableSample, column: int, has_header: bool, reading: Reading) -> Layout:
    names = tuple(sheet.top) if has_header else ()
    return Layout(
        "records",
        "csv_records",
        sheet.separator,
        width=len(sheet.top) if has_header else sheet.width,
        names=names,
        id_column=reading.id_column(names, sheet.width, RECORD_ID),
        word_column=column,
        header_line=sheet.rows[0].line if has_header else 0,
    )


def _are_prose(cells: list[str]) -> bool:
    """Cells that all have as many parts are more likely to be columns that spaces part."""
    is_even = len({cell.count(" ") for cell in cells}) == 1 and not all(map(ends_sentence, cells))
    return are_sentences(cells) and not (is_even and " " in cells[0])


def _unnamed(sheet: TableSample, reading: Reading) -> Fit | None:
    """A table that has prose in one column and short cells in another is not itself prose."""
    if not is_regular(sheet) or not 1 < sheet.width < _MOST_COLUMNS or len(sheet.rows) < 2:
        return None
    body = sheet.part(slice(1, None))
    columns = {
        number: list(filter(None, map(str.strip, body.column(number))))
        for number in range(1, sheet.width + 1)
    }
    is_marked = _is_marked(sheet, reading)
    prose = [number for number, cells in columns.items() if _are_prose(cells)]
    if not prose and is_marked and not column_named(sheet.top, WORD):
        prose = _with_short_texts(sheet, columns, reading)
    if not prose or (_has_spaces_of_prose(sheet) and not _has_ids(sheet)):
        return None
    column = max(prose, key=lambda number: sum(map(len, columns[number])))
    has_header = _has_header(sheet, column)
    if any(cells and " " not in "".join(cells) for cells in columns.values()):
        is_table = has_header or len(sheet.rows) > 2
    else:
        is_table = has_header and is_marked
    if not is_table:
        return None
    name = sheet.top[column - 1] if has_header else ""
    return _refusal(name, column, is_marked or _has_plain_names(sheet), reading)


def _with_short_texts(
    sheet: TableSample, columns: dict[int, list[str]], reading: Reading
) -> list[int]:
    """The columns whose cells have a word or two, if the rows are records and not tokens."""
    if _may_list_tokens(sheet, reading):
        return []
    ids = column_named(sheet.top, RECORD_ID)
    texts = {number: "".join(cells) for number, cells in columns.items() if number != ids}
    return [n for n, text in texts.items() if (ids or " " in text) and any(map(str.isalpha, text))]


def _has_plain_names(sheet: TableSample) -> bool:
    """The first row of a list, such as "1.<TAB>Mix well", is no header."""
    names = filter(None, sheet.top)
    return all(name[0].isalpha() and "," not in name and not _is_not_a_name(name) for name in names)


def _refusal(name: str, column: int, is_proven: bool, reading: Reading) -> Fit:
    name = name if name.isidentifier() else quote(name) if name and "'" not in name else str(column)
    # For training, a line and its label may be a token and its tag.
    grade = Grade.POSSIBLE if reading.expects_tags or reading.model.spaced_words else Grade.LIKELY
    message = (
        f"this looks like a table with prose in one column. Pass --text-column {name} to tag it."
    )
    hint = f"a table, pass --text-column {name}"
    return Fit.refusal(grade, reading, message).unless(is_proven, hint)
