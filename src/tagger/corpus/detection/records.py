"""Detecting a CSV or TSV file with a column of prose."""

from itertools import pairwise

from tagger.characters.punctuation import ends_sentence
from tagger.core.errors import quote
from tagger.corpus.detection import columns
from tagger.corpus.detection.sample import Sample, are_sentences, is_regular
from tagger.corpus.reading import Layout
from tagger.corpus.tables import names
from tagger.corpus.tables.names import PROSE, RECORD_ID, column_called, column_named
from tagger.corpus.tables.rows import RowParser
from tagger.corpus.tables.sample import TableSample
from tagger.corpus.tagsets import prove_tagging

_OF_TOKENS = names.SENTENCE + names.LEMMA  # a table of texts has no such columns
_MOST_COLUMNS = 500  # a line with more separators is a long paragraph


def layout(sample: Sample) -> Layout | None:
    """The header or the options name the column."""
    reading, asked = sample.reading, sample.reading.options.text_column
    sheets = [sheet for sheet in sample.sheets if sheet.width > 1]
    if sample.lines and (asked or sample.is_csv_file):
        separator = ";" if reading.options.separator == ";" else ","
        rows, _ = RowParser(separator).split("\n".join(sample.lines) + "\n", 1, is_last=True)
        sheets.append(TableSample(separator, rows, width=1))
    for sheet in sheets:
        is_number = isinstance(asked, int) and asked <= sheet.width
        column = int(asked or 0) if is_number else column_called(sheet.top, str(asked or PROSE))
        if column and (asked or _holds_prose(sheet, column, sample)):
            is_proven = asked or _is_marked(sheet, sample) or not _has_spaces_of_prose(sheet)
            if not sample.accepts(is_proven, f"a table, pass --text-column {PROSE}"):
                return None
            header = tuple(sheet.top) if not is_number or _has_header(sheet, column) else ()
            return Layout(
                "records",
                "csv_records",
                sheet.separator,
                width=len(header) or sheet.width,
                names=header,
                id_column=reading.id_column(header, sheet.width, RECORD_ID),
                word_column=column,
                header_line=sheet.rows[0].line if header else 0,
            )
    if asked and sheets:
        reading.column_in(asked, sheets[0].top, sheets[0].width, "--text-column")
    return None


def refuse_unnamed(sample: Sample) -> None:
    """A table that has prose in one column and short cells in another is not itself prose."""
    reading = sample.reading
    for sheet in sample.sheets:
        if not (column := _prose_column(sheet, sample)):
            continue
        # For training, a line and its label may be a token and its tag.
        if (reading.expects_tags or reading.model.spaced_words) and columns.layout(sample):
            return
        name = sheet.top[column - 1] if _has_header(sheet, column) else ""
        # The first row of a list, such as "1)<TAB>Mix well", is no header.
        is_proven = name and all(
            cell[0].isalpha() and "," not in cell for cell in sheet.top if cell
        )
        if not name.isidentifier():
            name = quote(name) if name and "'" not in name else str(column)
        remedy = f"--text-column {name}"
        if sample.accepts(is_proven or _is_marked(sheet, sample), f"a table, pass {remedy}"):
            message = f"this looks like a table with prose in one column. Pass {remedy} to tag it."
            raise reading.unreadable(message)


def _prose_column(sheet: TableSample, sample: Sample) -> int | None:
    if not is_regular(sheet) or not 1 < sheet.width < _MOST_COLUMNS or len(sheet.rows) < 2:
        return None
    ids, is_marked = _id_column(sheet), _is_marked(sheet, sample)
    if _has_spaces_of_prose(sheet) and not ids:
        return None
    cells = {number: _below_top(sheet, number) for number in range(1, sheet.width + 1)}
    texts = {number: "".join(own) for number, own in cells.items() if own}
    prose = [number for number in texts if _are_prose(cells[number])]
    if not prose and is_marked and not _may_list_tokens(sheet, sample, names.WORD):
        short = (n for n, text in texts.items() if n != ids and (ids or " " in text))
        prose = [number for number in short if any(map(str.isalpha, texts[number]))]
    if not prose:
        return None
    column = max(prose, key=lambda number: len(texts[number]))
    has_header = _has_header(sheet, column)
    if any(" " not in text for text in texts.values()):
        return column if has_header or len(sheet.rows) > 2 else None
    return column if has_header and is_marked else None


def _holds_prose(sheet: TableSample, column: int, sample: Sample) -> bool:
    """Rather than one token on each row."""
    if len(sheet.top) < sheet.width or not _has_header(sheet, column):
        return False
    cells = _below_top(sheet, column)
    has_tags = any(name.lower() in names.USUAL_TAG for name in sheet.top)
    are_texts = not cells or are_sentences(cells, or_phrases=not has_tags)
    return are_texts or not _may_list_tokens(sheet, sample)


def _may_list_tokens(sheet: TableSample, sample: Sample, words: tuple[str, ...] = ()) -> bool:
    """Whether rows of a word or two may be tokens: they have tags, or they form sentences."""
    tags = names.TAG if sample.reading.expects_tags else names.USUAL_TAG
    if sample.reading.needs_tags or column_named(sheet.top, (*tags, *_OF_TOKENS, *words)):
        return True
    has_gaps = any(b.line - a.line > a.text.count("\n") + 1 for a, b in pairwise(sheet.rows[1:]))
    cells = (_below_top(sheet, n + 1) for n in range(min(sheet.width, names.MOST_NAMES)))
    return has_gaps or any(
        prove_tagging(own, sample.tagset) and not "".join(own).isdecimal() for own in cells
    )


def _below_top(sheet: TableSample, column: int) -> list[str]:
    """The cells that are filled."""
    rows = (row.cells for row in sheet.rows[1:] if len(row.cells) >= column)
    return [cell for row in rows if (cell := row[column - 1].strip())]


def _is_marked(sheet: TableSample, sample: Sample) -> bool:
    """Whether the file's name, or a column of ids, says that this is a table."""
    return sample.is_csv_file or bool(_id_column(sheet))


def _id_column(sheet: TableSample) -> int | None:
    ids = column_named(sheet.top, RECORD_ID)
    return None if not ids or " " in "".join(map(str.strip, sheet.column(ids))) else ids


def _has_spaces_of_prose(sheet: TableSample) -> bool:
    """Prose has a space after its commas."""
    spaced = sum(cell[:1] == " " for row in sheet.rows for cell in row.cells[1:])
    return 2 * spaced >= len(sheet.rows)


def _has_header(sheet: TableSample, column: int) -> bool:
    top = sheet.top
    if any(len(c.split()) > names.NAME_WORDS or ends_sentence(c) or c.isdecimal() for c in top):
        return False
    return len(top) >= column and top[column - 1].count(" ") < 2


def _are_prose(cells: list[str]) -> bool:
    """Cells that all have as many parts are more likely to be columns that spaces part."""
    is_even = len({cell.count(" ") for cell in cells}) == 1 and not all(map(ends_sentence, cells))
    return are_sentences(cells) and not (is_even and " " in cells[0])
