"""Reading a table that is a list of entries: a lexicon, a list of word classes or a tag map."""

import os
import re
from collections.abc import Callable, Iterator

from tagger.core.batch import UNTAGGED
from tagger.core.errors import TaggerError, quote, warn
from tagger.core.files import FilePath
from tagger.corpus.bytes.source import read_lines
from tagger.corpus.tables.names import (
    CLASS,
    LEMMA,
    NOTES,
    WORD,
    column_named,
    columns_of_tags,
    listing,
)
from tagger.corpus.tables.rows import Row, RowParser, split_row
from tagger.corpus.tables.sample import SAMPLE_LINES, TableSample
from tagger.corpus.tagsets import PENN, UPOS, is_known_tag
from tagger.words.lexicon import Entry


class ListFile:
    """A list's lines, and its first rows as a table.

    A header settles the separator. Without one, tabs part the cells; in a file that has none,
    the one of `separators` does under which the most rows pass `is_entry`.
    """

    def __init__(
        self,
        path: FilePath,
        encoding: str | None,
        separators: str,
        is_header: Callable[[list[str], str], bool],
        is_entry: Callable[[list[str], str], bool],
    ) -> None:
        self._lines = [line for _, line in read_lines(path, encoding)]
        if declared := re.fullmatch(r"sep=(.)\1*", "".join(self._lines[:1])):  # as Excel reads it
            self._lines[0], separators = "", declared[1]
        start = self._lines[:SAMPLE_LINES]
        has_tabs = not declared and any("\t" in line.strip() for line in start)
        tables = [TableSample.of_lines(start, mark) for mark in "\t" * has_tabs + separators]

        def entries(table: TableSample) -> int:
            return sum(is_entry(row.cells, table.separator) for row in table.rows)

        headed = next(filter(None, (_under_header(table, is_header) for table in tables)), None)
        self.table = headed or (tables[0] if has_tabs else max(tables, key=entries))

    def rows(self, *, with_notes: bool = False) -> Iterator[Row]:
        """Those below the header. Only a table `with_notes` may have cells that span lines."""
        table = self.table
        top = table.header.line if table.header else 0
        if with_notes and table.quoted:
            text = "".join(line + "\n" for line in self._lines[top:])
            found, _ = RowParser(table.separator).split(text, top + 1, is_last=True)
            rows = (row._replace(cells=list(map(str.strip, row.cells))) for row in found)
        else:
            numbered = enumerate(self._lines[top:], top + 1)
            rows = (
                Row(n, cells_of(line, table.separator, table.quoted), line) for n, line in numbered
            )
        header = table.header and table.header.text  # it comes again where files were joined
        return (row for row in rows if any(row.cells) and row.text != header)


def cells_of(line: str, separator: str, quoted: bool = True) -> list[str]:
    """In a list, a quotation mark that is not closed is a word or a tag."""
    try:
        return split_row(line, separator, quoted)
    except ValueError:
        return split_row(line, separator, quoted=False)


def _under_header(
    whole: TableSample, is_header: Callable[[list[str], str], bool]
) -> TableSample | None:
    """A list may hold any word. So a row that directly follows an entry is no header."""
    table = whole.under_header(is_header)
    if table.header is None:
        return None
    above = next((row.filled for row in whole.rows if row.line == table.header.line - 1), [])
    is_entry = len(above) > 1 and not above[0].startswith("#") and " " not in above[0]
    return None if is_entry else table


def read_entries(path: FilePath, encoding: str | None = None) -> Iterator[Entry]:
    """The entries of a lexicon. A word may have no tag: then any lemma is under the tag ""."""
    for row, (word, *cells) in _word_rows(path, encoding, any_class=False):
        if len(row.cells) == 1 and row.text == word and _ends_with_tag(word):
            raise TaggerError(
                f"{quote(word)} has no tags. Put a tab before each of a word's tags, "
                "or after a word that has none.",
                os.fspath(path),
                row.line,
            )
        pairs = [cell.split(maxsplit=1) for cell in cells]
        pairs = [["" if tag == UNTAGGED else tag, *lemma] for tag, *lemma in pairs]
        lemmas = {pair[0]: pair[1] for pair in pairs if pair[1:] not in ([], ["-"])}
        yield Entry(word, [pair[0] for pair in pairs if pair[0]], row.line, lemmas)


def _ends_with_tag(line: str) -> bool:
    """As "fish VB" does, and "New York" does not."""
    return any(is_known_tag(part) or part.isupper() for part in line.split()[1:])


def read_classes(path: FilePath) -> list[tuple[int, list[str]]]:
    """Each entry of a list of word classes: its line, and its word followed by its classes.

    A word with nothing beside it is passed over, if other words have something.
    """
    rows = list(_word_rows(path, None, any_class=True))
    has_pairs = any(len(cells) > 1 for _, cells in rows)
    return [
        (row.line, cells)
        for row, cells in rows
        if len(cells) > 1 or not has_pairs or (len(row.cells) == 1 and " " in cells[0])
    ]


def _word_rows(
    path: FilePath, encoding: str | None, *, any_class: bool
) -> Iterator[tuple[Row, list[str]]]:
    """Each row, with its word followed by its tags or classes.

    A lemma follows its tag after a space, even if the file has it in a column of its own. With
    `any_class`, a column that has an unknown name holds classes.
    """
    file = ListFile(path, encoding, "\t;,|", _names_words, _has_word_and_tag)
    columns = _WordColumns(file.table, any_class)
    if columns.unknown:
        known = "class" if any_class else "tag or lemma"
        warn(
            f"a column with an unknown name is not read: {listing(columns.unknown)}. "
            f"Name it {known} to have it read, or else notes.",
            os.fspath(path),
        )
    for row in file.rows(with_notes=columns.has_notes):
        cells = columns.entry(row.cells) if file.table.header else row.filled
        if cells and not (len(row.cells) == 1 and row.text.startswith("# ")):
            yield row, cells


def _names_words(cells: list[str], separator: str) -> bool:
    has_others = columns_of_tags(cells) or column_named(cells, CLASS + LEMMA + NOTES)
    return bool(has_others and column_named(cells, WORD))


def _has_word_and_tag(cells: list[str], separator: str) -> bool:
    """Bars also part the features in a tag, so only a header shows that they part cells."""
    is_number = all(map(str.isdecimal, cells))  # such as 1,000
    return separator != "|" and sum(map(bool, cells)) > 1 and not is_number


class _WordColumns:
    """What the header of a word list says of its columns. Others, such as notes, are not read."""

    def __init__(self, table: TableSample, any_class: bool) -> None:
        names = table.names
        self._word, self._lemma = column_named(names, WORD), column_named(names, LEMMA)
        tags = columns_of_tags(names) or list(filter(None, [column_named(names, CLASS)]))
        seen = UPOS | PENN | {cell for number in tags for cell in _filled(table, number)}

        def has_more(number: int, name: str) -> bool:
            """Further tags may follow under no name, or under any name if they plainly are tags."""
            if number <= min(tags, default=len(names)) or number in (self._word, self._lemma):
                return False
            if any_class:
                return not column_named([name], NOTES)
            cells = _filled(table, number)
            return not name or (bool(cells) and cells <= seen)

        self._tags = [n for n, name in enumerate(names, 1) if n in tags or has_more(n, name)]
        self._width = len(names)
        read = (self._word, self._lemma, *self._tags)
        unread = {number: name for number, name in enumerate(names, 1) if number not in read}
        self.has_notes = bool(unread)
        self.unknown = [
            name
            for number, name in unread.items()
            if name and not column_named([name], NOTES) and _filled(table, number)
        ]

    def entry(self, cells: list[str]) -> list[str]:
        """The word and its tags, or nothing for a row with no word."""
        tags = [_cell(cells, number) for number in self._tags]
        tags += [] if self.has_notes else cells[self._width :]
        lemma, word = _cell(cells, self._lemma), _cell(cells, self._word)
        tags = [tag for tag in tags if tag not in ("", UNTAGGED)]
        if lemma not in ("", UNTAGGED):
            tags = [f"{tag} {lemma}" for tag in tags or [UNTAGGED]]
        return [word, *tags] if word else []


def _cell(cells: list[str], number: int | None) -> str:
    return cells[number - 1] if number and number <= len(cells) else ""


def _filled(table: TableSample, number: int) -> set[str]:
    return {_cell(row.cells, number) for row in table.rows} - {""}
