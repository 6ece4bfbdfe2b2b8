"""Detecting a CSV or TSV file with a column of prose."""

from functools import partial

from tagger.characters.punctuation import ends_sentence
from tagger.core.errors import quote
from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.detection.sheets import are_sentences, is_regular, sheets_of
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.names import NAME_WORDS, PROSE, RECORD_ID, USUAL_TAG, column_called
from tagger.corpus.tables.rows import RowParser
from tagger.corpus.tables.sample import TableSample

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
        if column and (asked or _holds_prose(sheet, column)):
            return Fit(Grade.CERTAIN, partial(_layout, sheet, column, True, reading))
    if asked and sheets:
        names = sheets[0].top
        reading.number_of(asked, names, "--text-column")
        raise reading.error(f"there is no column {asked}, only {len(names)}. Check --text-column.")
    return next(filter(None, (_unnamed(sheet, reading) for sheet in sheets)), None)


def _is_in_csv_file(reading: Reading) -> bool:
    ending = reading.file.lower()[-len(".csv.bz2") :]
    return ".csv" in ending or ".tsv" in ending


def _holds_prose(sheet: TableSample, column: int) -> bool:
    """Rather than one token on each row."""
    if len(sheet.top) < sheet.width or any(map(_is_not_a_name, sheet.top)):
        return False
    rows = (row.cells for row in sheet.rows[1:] if len(row.cells) >= column)
    cells = [cell for row in rows if (cell := row[column - 1].strip())]
    has_tags = any(name.lower() in USUAL_TAG for name in sheet.top)
    are_phrases = not has_tags and 3 * sum(" " in cell for cell in cells) > len(cells)
    return not cells or are_phrases or are_sentences(cells)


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
    prose = [number for number, cells in columns.items() if _are_prose(cells)]
    # Prose has a space after its commas.
    spaced = sum(cell[:1] == " " for row in sheet.rows for cell in row.cells[1:])
    if not prose or 2 * spaced >= len(sheet.rows):
        return None
    column = max(prose, key=lambda number: sum(map(len, columns[number])))
    has_header = _has_header(sheet, column)
    if any(cells and " " not in "".join(cells) for cells in columns.values()):
        is_table = has_header or len(sheet.rows) > 2
    else:
        is_table = has_header and _is_in_csv_file(reading)
    return (
        _refusal(sheet.top[column - 1] if has_header else "", column, reading) if is_table else None
    )


def _refusal(name: str, column: int, reading: Reading) -> Fit:
    name = name if name.isidentifier() else quote(name) if name and "'" not in name else str(column)
    # For training, a line and its label may be a token and its tag.
    grade = Grade.POSSIBLE if reading.expects_tags or reading.model.spaced_words else Grade.LIKELY
    message = (
        f"this looks like a table with prose in one column. Pass --text-column {name} to tag it."
    )
    return Fit.refusal(grade, reading, message)
