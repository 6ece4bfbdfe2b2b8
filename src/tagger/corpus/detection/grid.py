"""Detecting a column file: whether a sample is one, and what splits its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from tagger.corpus.detection.sample import ends_sentence, holds_tokens, is_sentence
from tagger.corpus.reading import Reading
from tagger.corpus.tables.names import is_header
from tagger.corpus.tagsets import look_like_tags, repeat_like_tags

_TITLE_LINES = 8  # how far down a header may be
_JUDGED_ROWS = 200
WIDE = 6  # a file with so many columns may have more in some sentences, as for semantic roles


def find_grid(lines: list[str], reading: Reading) -> "Grid | None":
    """The sample as columns, if it is that or was said to be."""
    options, model = reading.options, reading.model
    text = "\n".join(lines)
    spaced = Grid.of(lines, " ")
    plainly_spaced = spaced.is_regular(0.9) and spaced.has_tags(2)
    declared = options.format == "conll"
    several = len(spaced.rows) > 1 or "" in lines
    told = declared or (reading.expects_columns and several and not spaced.is_prose())

    if "\t" in text:
        tabbed = Grid.of(lines, "\t")
        # Rows of many widths are still no prose, if tags stand in a column of those that agree.
        is_ragged = 5 * sum(len(row) > 1 for row in tabbed.rows) > 4 * len(tabbed.rows)
        is_table = tabbed.is_regular(0.5) or (is_ragged and tabbed.has_tag_column(model.tagset))
        if is_table and (told or tabbed.holds_tokens(reading)):
            # Tagging a file of spaced columns appends a tab and a tag to each line.
            return spaced if plainly_spaced and spaced.width > tabbed.width else tabbed
    # Alone on a line to be tagged, "Plan X" or "word tag" is a phrase rather than a row.
    phrase = len(lines) == 1 and " " in text.strip()
    if phrase and not (told or reading.expects_tags or reading.expects_columns):
        return None
    for mark in [options.separator] if options.separator else ",;|":
        if len(mark) == 1 and 2 * text.count(mark) >= len(spaced.rows) > 0 and not plainly_spaced:
            sheet = Grid.of(lines, mark)
            wanted = told and (mark == options.separator or sheet.width > spaced.width)
            if sheet.is_regular(0.6) and (wanted or sheet.holds_tokens(reading)):
                return sheet
    if spaced.is_regular(0.6) and (spaced.header or spaced.has_tag_column(model.tagset)):
        return spaced
    if spaced.is_regular(1) and (told or spaced.has_repeating_column(reading.expects_tags)):
        return spaced
    if declared or _is_vertical(lines, model.spaced_words):
        return Grid("\t", False, [[line] for line in lines if holds_tokens(line)], 1)
    return None


def _is_vertical(lines: list[str], spaced_words: bool) -> bool:
    """Whether the sample is one token a line, though some tokens may hold spaces."""
    rows = [line.strip() for line in lines if holds_tokens(line)]
    if len(rows) < 2 or sum(map(len, rows)) > 20 * len(rows):
        return False
    sentences = sum(is_sentence(row, True) or (" " in row and row[-1] == ",") for row in rows)
    stopped = sum((ends_sentence(row) or row[-1] == ",") and row[0].isalpha() for row in rows)
    single = sum(len(row.split()) == 1 for row in rows)
    if 50 * sentences >= len(rows) or 2 * stopped >= len(rows):
        return False
    if single < len(rows) and not any(a.strip() and b.strip() for a, b in pairwise(lines)):
        return False  # paragraphs of a word or two
    if spaced_words or "." in rows:
        return 4 * single >= len(rows)
    return 2 * single + ("" in lines) > len(rows)


def _count_up(cells: list[str]) -> bool:
    """Whether these number the tokens of sentences or, if there are many, the sentences."""
    numbers = [int(cell[:18]) for cell in cells if cell]
    steps = (0, 1) if len(numbers) > 10 else (1,)
    return len(numbers) > 2 and all(b - a in steps or b == numbers[0] for a, b in pairwise(numbers))


def split_row(line: str, separator: str, quoted: bool) -> list[str]:
    """A line's cells, trimmed. Raises ValueError for unbalanced quotation marks."""
    if separator == " ":
        return line.split()
    if not (quoted and '"' in line):
        return [cell.strip() for cell in line.split(separator)]
    import csv

    try:
        rows = csv.reader(
            [line.strip(" ")], delimiter=separator, skipinitialspace=True, strict=True
        )
        return [cell.strip() for cell in next(rows)]
    except csv.Error as error:
        raise ValueError(line) from error


def is_quoted_by_spreadsheet(lines: list[str]) -> bool:
    """In most tabbed files a quotation mark is a word, and quotes nothing."""
    cells = {cell.strip() for line in lines if '"' in line for cell in line.split("\t")}
    return '"' not in cells and any(len(c) > 2 and c[0] == c[-1] == '"' for c in cells)


def _least_width(rows: dict[int, list[str]]) -> int | None:
    """If the rows of each sentence agree on their width, but the sentences do not."""
    runs = groupby(enumerate(rows), lambda pair: pair[1] - pair[0])
    sentences = [[len(rows[line]) for _, line in run] for _, run in runs]
    even = [widths for widths in sentences if len(set(widths)) == 1]
    counts = Counter(width for widths in even for width in widths)
    if len(counts) < 2 or counts.total() < 0.9 * len(rows) or len(rows) < 2 * len(sentences):
        return None
    common = [width for width, count in counts.items() if count > 2 and 10 * count >= len(rows)]
    least = min(counts) if min(counts) >= WIDE else min(common) if len(common) > 1 else 0
    return least if least > 1 else None


def is_range(cell: str) -> bool:
    """An ID such as 2-3 or 2.1, which is not that of a word."""
    return bool(re.fullmatch(r"\d+[-.]\d+", cell))


@dataclass(frozen=True)
class Grid:
    """A sample split into cells in one way."""

    separator: str
    quoted: bool
    rows: list[list[str]]
    width: int
    header: tuple[str, ...] = ()
    header_text: str | None = None
    header_line: int = 0
    varies: bool = False  # the width, between sentences; the rows are cut to the least
    has_ranges: bool = False  # such rows are left out
    gaps: int = 0  # how often blank lines part the rows

    @classmethod
    def of(cls, lines: list[str], separator: str) -> "Grid":
        quoted = is_quoted_by_spreadsheet(lines) if separator == "\t" else separator != " "
        rows: dict[int, list[str]] = {}
        for number, line in enumerate(lines, 1):
            try:
                cells = split_row(line, separator, quoted) if holds_tokens(line) else []
            except ValueError:
                cells = [line]
            while separator == "\t" and cells and not cells[-1]:
                cells.pop()
            if any(cells):
                rows[number] = cells

        top = next((n for n in list(rows)[:_TITLE_LINES] if is_header(rows[n], separator)), 0)
        if any(look_like_tags(rows[n][1:], rows[n][:1]) for n in rows if n < top):
            top = 0  # tokens come first, so this is one too
        gaps = sum(b - a > 1 for a, b in pairwise(rows))
        least = _least_width({n: cells for n, cells in rows.items() if n > top})
        body = [cells[:least] for number, cells in rows.items() if number > top]
        ranges = [cells for cells in body if is_range(cells[0])]
        numbers = sum(cells[0].isdecimal() for cells in body)
        if has_ranges := 0 < len(ranges) < numbers and len(ranges) + numbers >= 0.9 * len(body):
            body = [cells for cells in body if not is_range(cells[0])]
        widths = Counter(map(len, body or [rows.get(top, [])]))
        return cls(
            separator,
            quoted,
            body,
            width=max(widths, key=lambda width: (widths[width], width > 1)),
            header=tuple(rows.get(top, ())),
            header_text=lines[top - 1].strip() if top else None,
            header_line=top,
            varies=least is not None,
            has_ranges=has_ranges,
            gaps=gaps,
        )

    @cached_property
    def _full_rows(self) -> list[list[str]]:
        return [row for row in self.rows if len(row) == self.width]

    def column(self, number: int) -> list[str]:
        """The first cells of a column, from rows of the usual width."""
        return [row[number - 1] for row in self._full_rows[:_JUDGED_ROWS] if number <= self.width]

    def is_regular(self, share: float) -> bool:
        """Whether this share of the rows have the same number of columns, and several."""
        return self.width > 1 and len(self._full_rows) >= share * len(self.rows)

    def is_prose(self) -> bool:
        """Whether most rows end as sentences do."""
        return 2 * sum(ends_sentence(row[-1]) for row in self.rows) > len(self.rows)

    def fits(self, number: int, tagset: Sequence[str]) -> bool:
        """Whether most of a column's cells are in a tagset, punctuation aside."""
        cells = [cell for cell in self.column(number) if any(map(str.isalnum, cell))]
        return 2 * sum(map(set(tagset).__contains__, cells)) > len(cells)

    def has_tags(self, number: int, tagset: Sequence[str] = ()) -> bool:
        """Whether a column other than the first looks like tags."""
        words = self.column(min(self.first_text_column, number - 1))
        return look_like_tags(self.column(number), words) or self.fits(number, tagset)

    def has_tag_column(self, tagset: Sequence[str]) -> bool:
        """Whether any column looks like tags, by more than the chance of a word such as CD."""
        last = min(self.width, 32)
        if self.separator != "\t":
            few = len(self._full_rows) < 3
            if self.is_prose() or (few and self.width > self.first_text_column + 3):
                return False
            last = min(last, self.first_text_column + 1) if few else last
        return any(self.has_tags(number, tagset) for number in range(2, last + 1))

    def has_repeating_column(self, expects_tags: bool = False) -> bool:
        """Whether the rows form sentences, with tags of an unfamiliar kind beside the words."""
        words = min(self.first_text_column, self.width - 1)
        tokens, tags = self.column(words), self.column(words + 1)
        repeats = repeat_like_tags(tags, tokens)
        if expects_tags and self.separator == " ":
            if "." in tokens:  # no line of prose starts so
                return True
            # A corpus of two or three sentences has hardly more words than tags.
            repeats = repeats or len(set(tags)) < len(set(tokens))
        return 0 < 2 * self.gaps < len(self.rows) and repeats and not self.is_prose()

    def labels_lines(self, reading: Reading) -> bool:
        """Whether each row is a line of some document, then a tab and that line's label."""
        if self.separator != "\t" or not self.is_regular(0.9) or len(self.rows) < 2:
            return False
        if reading.model.spaced_words and self.fits(self.width, reading.model.tagset):
            return True
        labels = self.column(self.width)
        plain = not any(" " in label or ends_sentence(label) for label in labels)
        return reading.expects_tags and plain

    def holds_tokens(self, reading: Reading) -> bool:
        """Whether these are rows of tokens, rather than prose that has tabs or commas."""
        if self.header:
            return True
        words = self.column(self.first_text_column)
        if sum(word.count(" ") for word in words) > 2 * len(words):
            return self.labels_lines(reading)
        if self.has_tag_column(reading.model.tagset) or self.has_repeating_column():
            return True
        last = self.column(self.width)
        if self.separator != "\t" or 2 * sum(" " in cell for cell in last) >= len(last):
            return False
        return not self.is_prose() and (reading.expects_tags or len(last) > 1)

    def _places_tokens(self, number: int) -> bool:
        """Whether a column has ids such as 3-12, or names the document beside token numbers."""
        cells = self.column(number)
        if len(cells) > 1 and all(map(is_range, cells)):
            return True
        changes = sum(a != b for a, b in pairwise(cells))
        later = (self.column(n) for n in range(number + 1, min(number + 3, self.width - 1)))
        counters = (c for c in later if all(map(str.isdecimal, c)) and len(set(c)) > 2)
        return 3 * changes < len(cells) and any(map(_count_up, counters))

    @cached_property
    def first_text_column(self) -> int:
        """The first column that does not merely number the rows or the sentences."""
        for number in range(1, min(self.width, 8)):
            cells, following = self.column(number), self.column(number + 1)
            if number + 1 < self.width and self._places_tokens(number):
                continue
            if not all(cell.isdecimal() or not cell for cell in cells):
                return number
            if number + 1 < self.width and _count_up(cells):
                continue  # though words in capitals may follow, and look like tags
            # The words themselves may be numbers.
            counts = cells[:2] in (["0", "1"], ["1", "2"]) or number + 1 < self.width
            if any(cells) and (not counts or look_like_tags(following, cells)):
                return number
        return min(self.width, 8)
