"""Detecting a column file: what splits its columns, and which of them holds what."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from tagger.corpus import header
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.sample import ends_sentence, holds_tokens, is_sentence
from tagger.corpus.tagsets import conllu_column_for, look_like_tags, repeat_like_tags

_TITLE_LINES = 8  # how far down a header may be
_JUDGED_ROWS = 200


def find_grid(lines: list[str], reading: Reading) -> "Grid | None":
    """The sample as columns, if it is that or was said to be."""
    options = reading.options
    declared = options.format == "conll"
    numbered = isinstance(options.column, int) or options.word_column or reading.feature_columns
    told = bool(declared or numbered)
    text = "\n".join(lines)

    spaced = Grid.of(lines, " ")
    if "\t" in text:
        tabbed = Grid.of(lines, "\t")
        if tabbed.is_regular(0.5) and (told or tabbed.holds_tokens(reading.expects_tags)):
            # Tagging a file of spaced columns appends a tab and a tag to each line.
            hidden = spaced.width > tabbed.width and spaced.is_regular(0.9) and spaced.has_tags(2)
            return spaced if hidden and not tabbed.has_tags(3) else tabbed
    for mark in [options.separator] if options.separator else ",;|":
        if len(mark) == 1 and mark != '"' and 2 * text.count(mark) >= len(spaced.rows) > 0:
            sheet = Grid.of(lines, mark)
            wanted = told and (mark == options.separator or not spaced.is_regular(1))
            if sheet.is_regular(0.6) and (wanted or sheet.holds_tokens(False)):
                if not (spaced.is_regular(0.9) and spaced.has_tags(2)):
                    return sheet
    if spaced.is_regular(0.6) and (spaced.header or spaced.has_tags()):
        return spaced
    if spaced.is_regular(1) and (told or spaced.has_repeating_column()):
        return spaced
    if declared or _is_vertical(lines, reading.model.spaced_words):
        return Grid("\t", False, [[line] for line in lines if holds_tokens(line)], 1)
    return None


def _is_vertical(lines: list[str], spaced_words: bool) -> bool:
    """Whether the sample is one token a line, though some tokens may hold spaces."""
    rows = [line.strip() for line in lines if holds_tokens(line)]
    if len(rows) < 2 or sum(map(len, rows)) > 20 * len(rows):
        return False
    sentences = sum(is_sentence(row, spaced_words=True) for row in rows)
    stopped = sum(ends_sentence(row) and row[0].isalpha() for row in rows)
    single = sum(len(row.split()) == 1 for row in rows)
    least = 0.25 if spaced_words or "." in rows else 0.5
    return 50 * sentences < len(rows) and 2 * stopped < len(rows) and single >= least * len(rows)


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


def _is_quoted_by_spreadsheet(lines: list[str]) -> bool:
    """In most tabbed files a quotation mark is a word, and quotes nothing."""
    cells = {cell.strip() for line in lines if '"' in line for cell in line.split("\t")}
    return '"' not in cells and any(len(c) > 2 and c[0] == c[-1] == '"' for c in cells)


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
    paragraphs: bool = False  # blank lines part the rows into groups

    @classmethod
    def of(cls, lines: list[str], separator: str) -> "Grid":
        quoted = _is_quoted_by_spreadsheet(lines) if separator == "\t" else separator != " "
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

        top = next((n for n in list(rows)[:_TITLE_LINES] if header.is_header(rows[n])), 0)
        if any(look_like_tags(rows[n][1:], rows[n][:1]) for n in rows if n < top):
            top = 0  # tokens come first, so this is one too
        body = [cells for number, cells in rows.items() if number > top]
        widths = Counter(map(len, body or [rows.get(top, [])]))
        gaps = sum(b - a > 1 for a, b in pairwise(rows))
        return cls(
            separator,
            quoted,
            body,
            width=max(widths, key=lambda width: (widths[width], width > 1)),
            header=tuple(rows.get(top, ())),
            header_text=lines[top - 1].strip() if top else None,
            header_line=top,
            paragraphs=0 < 2 * gaps < len(rows),
        )

    @cached_property
    def _full_rows(self) -> list[list[str]]:
        return [row for row in self.rows if len(row) == self.width]

    def column(self, number: int) -> list[str]:
        return [row[number - 1] for row in self._full_rows[:_JUDGED_ROWS]]

    def is_regular(self, share: float) -> bool:
        """Whether this share of the rows have the same number of columns, and several."""
        return self.width > 1 and len(self._full_rows) >= share * len(self.rows)

    def has_tags(self, number: int | None = None) -> bool:
        """Whether a column, or any after the first, looks like tags."""
        numbers = [number] if number else range(2, min(self.width, 32) + 1)
        return any(
            look_like_tags(self.column(n), self.column(self._first_text_column if n > 2 else 1))
            for n in numbers
            if n <= self.width
        )

    def has_repeating_column(self) -> bool:
        """Whether the rows form sentences, with tags of an unfamiliar kind beside the words."""
        words = min(self._first_text_column, self.width - 1)
        stopped = sum(ends_sentence(row[-1]) for row in self.rows)
        repeats = repeat_like_tags(self.column(words + 1), self.column(words))
        return self.paragraphs and repeats and 2 * stopped < len(self.rows)

    def holds_tokens(self, expects_tags: bool) -> bool:
        """Whether these are rows of tokens, rather than prose that has tabs or commas."""
        if self.header:
            return True
        words = self.column(self._first_text_column)
        if sum(word.count(" ") for word in words) > 2 * len(words):
            return False
        if self.has_tags() or self.has_repeating_column():
            return True
        last = self.column(self.width)
        short = 2 * sum(" " in cell for cell in last) < len(last)
        return self.separator == "\t" and short and (expects_tags or self.paragraphs)

    @cached_property
    def _first_text_column(self) -> int:
        """The first column that does not merely number the rows or the sentences."""
        for number in range(1, min(self.width, 8)):
            cells, following = self.column(number), self.column(number + 1)
            if not all(cell.isdecimal() or not cell for cell in cells):
                return number
            # The words themselves may be numbers.
            counts = cells[:2] in (["0", "1"], ["1", "2"]) or number + 1 < self.width
            if any(cells) and (not counts or look_like_tags(following, cells)):
                return number
        return min(self.width, 8)

    def layout(self, reading: Reading) -> Layout:
        options = reading.options
        width = max(self.width, len(self.header))
        word = options.word_column or header.column_named(self.header, header.WORD)
        word = word or self._first_text_column
        if word == options.column:
            word = 2 if word == 1 else 1
        if word > width and self.rows:
            raise reading.error(f"there is no column {word}, only {width}. Check --word-column.")

        sentence = header.column_named(self.header, header.SENTENCE) or self._sentence_column(word)
        if sentence in (word, options.column):
            sentence = None
        column = self._tag_column(reading, word, sentence, width)
        ragged = bool(self.header) and (width > self.width or not self.is_regular(1))
        sheet = self.quoted or sentence or (ragged and self.separator == "\t")
        tags = self.column(column) if column and column <= self.width else []
        return Layout(
            "conll",
            dialect="spreadsheet" if sheet else None,
            separator=self.separator,
            quoted=self.quoted,
            width=width if sheet else self.width,
            word_column=word,
            column=column if sheet or (column or 0) <= self.width else None,
            feature_columns=tuple(n for n in reading.feature_columns if n <= self.width),
            sentence_column=sentence,
            header=self.header_text,
            header_line=self.header_line,
            own_column=conllu_column_for(tags),
        )

    def _sentence_column(self, word: int) -> int | None:
        """A column of numbers, before the words, that stay the same from row to row."""
        for number in range(min(word - 1, self.width), 0, -1):
            cells = self.column(number)
            if any(cells) and all(cell.isdecimal() or not cell for cell in cells):
                if 2 * sum(b in (a, "") for a, b in pairwise(cells)) >= max(len(cells) - 1, 1):
                    return None if self.paragraphs else number
        return None

    def _tag_column(
        self, reading: Reading, word: int, sentence: int | None, width: int
    ) -> int | None:
        asked, model = reading.options.column, reading.model
        if isinstance(asked, int):
            return asked if asked <= width else None
        taken = (word, sentence, *reading.feature_columns)
        free = [n for n in range(word + 1, width + 1) if n not in taken]
        free = free or [n for n in range(1, word) if n not in taken and self._has_letters(n)]

        name = asked or model.column
        if isinstance(name, str) and (named := header.column_named(self.header, [name])):
            return named
        if asked and len(free) > 1:
            raise reading.error(
                f"this is not CoNLL-U, so no column is named {asked}. Give --column a number."
            )
        default = header.column_named(self.header, header.TAG)
        if default is None or default in taken:
            # After an index and a word, a lemma often comes before the tag.
            tagged = [n for n in free[:8] if word > 1 and self.has_tags(n)]
            default = next(iter(tagged + free), None)
        if not isinstance(name, int) or name not in free:
            return default
        fits_only_default = default and self._fits(default, model.tagset) > self._fits(
            name, model.tagset
        )
        return default if fits_only_default else name

    def _has_letters(self, number: int) -> bool:
        return number <= self.width and any(c and not c.isdecimal() for c in self.column(number))

    def _fits(self, number: int, tagset: tuple[str, ...]) -> bool:
        """Whether most of a column's cells are in a tagset."""
        cells = self.column(number) if number <= self.width else []
        return 2 * sum(map(set(tagset).__contains__, cells)) > len(cells)
