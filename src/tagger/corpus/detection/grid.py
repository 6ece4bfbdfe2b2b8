"""Detecting a column file: whether a sample is one, and what splits its columns."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from tagger.characters.punctuation import FULL_STOPS, ends_sentence
from tagger.characters.scripts import unspaced_script
from tagger.corpus.detection.sample import Sample, are_sentences, is_sentence
from tagger.corpus.tables.cells import NUMBER_DIGITS, WIDE
from tagger.corpus.tables.lines import holds_tokens, is_markup, is_remark
from tagger.corpus.tables.names import is_name
from tagger.corpus.tables.rows import Row
from tagger.corpus.tables.sample import TableSample, commonest_width
from tagger.corpus.tagsets import are_codes, look_like_tags, prove_tagging, repeat_like_tags

# Shares of the rows.
_NEARLY_ALL = 0.9  # leaves room for a few malformed lines, which are then reported
_EVEN_WITH_TABS = 0.5  # that have one width; prose seldom has tabs at all
_EVEN_WITHOUT_TABS = 0.6  # more, since prose has commas and spaces
_COMMON_WIDTH = 0.1  # a rarer width is a fault, not a second kind of sentence
_SENTENCES_IN_PROSE = 0.02  # a list of tokens has hardly any line that reads as a sentence
_SINGLE_WORDS = 0.25  # where tokens hold spaces, as in Vietnamese, at least these have none

_JUDGED_ROWS = 200  # about ten sentences: enough for tags to repeat
_FEW_ROWS = 3  # with fewer, a word such as CD may fill a column by chance
_COLUMNS_AFTER_WORD = 3  # so few rows are prose if they are wider than a word, lemma, tag and label
_COLUMNS_TO_WORD = 8  # no known format has more numbers and names before the word
_COLUMNS_TO_TAG = 32  # bounds the time spent on a very wide table
_TOKEN_CHARACTERS = 20  # on average; longer lines are not one token each
_ROWS_TO_REPEAT = 10  # with fewer, a number that stays the same is no sign of a sentence's number


def find_grid(sample: Sample) -> "Grid | None":
    """The sample as columns, if it is that or was said to be."""
    reading, spaced = sample.reading, Grid.of(sample, " ")
    is_declared = reading.options.format == "conll"
    has_several_rows = len(spaced.rows) > 1 or "" in sample.lines
    is_implied = reading.expects_columns and has_several_rows and not spaced.is_prose()
    for grid, may_be_meant in _splits(sample, spaced):
        if (may_be_meant and (is_declared or is_implied)) or grid.holds_tokens():
            return grid
    rows = [Row(n, [line], line) for n, line in enumerate(sample.lines, 1) if holds_tokens(line)]
    if is_declared or _are_tokens([row.text.strip() for row in rows], sample):
        return Grid("\t", rows, width=1, quoted=False, sample=sample)
    return None


def _splits(sample: Sample, spaced: "Grid") -> Iterator[tuple["Grid", bool]]:
    """Those that give a table, the surest first, and whether each may be what an option means."""
    is_plainly_spaced = spaced.is_regular(_NEARLY_ALL) and spaced.has_tags(2)
    if any("\t" in line for line in sample.lines):
        grid = Grid.of(sample, "\t")
        # Tagging a file of spaced columns appends a tab and a tag to each line.
        is_appended = is_plainly_spaced and spaced.width > grid.width
        # Rows of many widths are still no prose, if tags stand in a column of those that agree.
        if not is_appended and (grid.is_regular(_EVEN_WITH_TABS) or grid.has_tag_column()):
            yield grid, True
    if spaced.rows and not is_plainly_spaced:
        own = sample.reading.options.separator
        marks = [mark for mark in ([own] if own else ",;|") if len(mark) == 1]
        grids = (Grid.of(sample, m) for m in marks if 2 * sample.text.count(m) >= len(spaced.rows))
        # A header settles it: between semicolons, each row may also have a decimal comma.
        for grid in sorted(grids, key=lambda grid: not grid.header):
            if grid.is_regular(_EVEN_WITHOUT_TABS):
                yield grid, bool(own) or grid.width > spaced.width
    if spaced.is_regular(_EVEN_WITHOUT_TABS):
        yield spaced, spaced.is_even(1)


def _are_tokens(rows: list[str], sample: Sample) -> bool:
    """Whether each row is one token, though some tokens may hold spaces."""
    if len(rows) < 2 or sum(map(len, rows)) > _TOKEN_CHARACTERS * len(rows):
        return False
    sentences = sum(is_sentence(row, True) or (" " in row and row[-1] == ",") for row in rows)
    stopped = sum((ends_sentence(row) or row[-1] == ",") and row[0].isalpha() for row in rows)
    if sentences >= _SENTENCES_IN_PROSE * len(rows) or 2 * stopped >= len(rows):
        return False
    single = sum(len(row.split()) == 1 for row in rows)
    has_neighbours = any(a.strip() and b.strip() for a, b in pairwise(sample.lines))
    is_in_xml = any(map(is_markup, sample.lines)) and not _has_stop(rows)
    if single < len(rows) and (is_in_xml or not has_neighbours):
        return False  # paragraphs of a word or two
    if sample.reading.model.spaced_words or _has_stop(rows):
        return single >= _SINGLE_WORDS * len(rows)
    return 2 * single + ("" in sample.lines) > len(rows)


def _has_stop(tokens: list[str]) -> bool:
    return not set(FULL_STOPS).isdisjoint(tokens)


def _count_up(cells: list[str]) -> bool:
    """Whether these number the tokens of sentences or, if there are many, the sentences."""
    numbers = [int(cell[:NUMBER_DIGITS]) for cell in cells if cell]
    steps = (0, 1) if len(numbers) > _ROWS_TO_REPEAT else (1,)
    return len(numbers) > 2 and all(b - a in steps or b == numbers[0] for a, b in pairwise(numbers))


def _least_width(rows: list[Row]) -> int | None:
    """If the rows of each sentence agree on their width, but the sentences do not."""
    runs = groupby(enumerate(rows), lambda pair: pair[1].line - pair[0])
    sentences = [[len(row.cells) for _, row in run] for _, run in runs]
    counts = Counter(width for widths in sentences if len(set(widths)) == 1 for width in widths)
    if counts.total() < _NEARLY_ALL * len(rows) or len(rows) < 2 * len(sentences):
        return None
    least = max(_FEW_ROWS, _COMMON_WIDTH * len(rows))
    common = [width for width, count in counts.items() if count >= least or min(counts) >= WIDE]
    return min(common) if len(common) > 1 and min(common) > 1 else None


def _is_range(cell: str) -> bool:
    """An ID such as 2-3 or 2.1, which is not that of a word."""
    return bool(re.fullmatch(r"\d+[-.]\d+", cell))


def _without_ranges(rows: list[Row]) -> list[Row]:
    """If the first column numbers the words, only the rows that are words."""
    words = [row for row in rows if not _is_range(row.cells[0])]
    ranges, numbers = len(rows) - len(words), sum(row.cells[0].isdecimal() for row in words)
    return words if ranges < numbers and ranges + numbers >= _NEARLY_ALL * len(rows) else rows


@dataclass(frozen=True, kw_only=True)
class Grid(TableSample):
    """A sample with one token on each row."""

    sample: Sample
    varies: bool = False  # the width, between sentences; the rows are cut to the least
    has_ranges: bool = False  # such rows are left out
    gaps: int = 0  # how often blank lines part the rows

    @classmethod
    def of(cls, sample: Sample, separator: str) -> "Grid":
        whole = TableSample.of_lines(sample.lines, separator, holds_tokens)
        table = whole.under_header()
        width = commonest_width([row for row in table.rows if not row.text.startswith("#")])
        kept = [r for r in table.rows if not is_remark(r.text, fits=width in (0, len(r.cells)))]
        least = _least_width(kept)
        rows = _without_ranges(kept)
        if least:
            rows = [row._replace(cells=row.cells[:least]) for row in rows]
        return cls(
            separator,
            rows,
            commonest_width(rows) or table.width,
            table.quoted,
            table.header,
            sample=sample,
            varies=least is not None,
            has_ranges=len(rows) < len(kept),
            gaps=sum(b.line - a.line > 1 for a, b in pairwise(whole.rows)),
        )

    def column(self, number: int, rows: int | None = _JUDGED_ROWS) -> list[str]:
        return super().column(number, rows)

    def is_regular(self, share: float) -> bool:
        """Whether this share of the rows have the same number of columns, and several."""
        return self.width > 1 and self.is_even(share)

    def is_prose(self) -> bool:
        """Whether most rows end as sentences do."""
        return 2 * sum(ends_sentence(row.cells[-1]) for row in self.rows) > len(self.rows)

    def fits(self, number: int) -> bool:
        """Whether most of a column's cells are the model's tags, punctuation aside."""
        cells = [cell for cell in self.column(number) if any(map(str.isalnum, cell))]
        return 2 * sum(cell in self.sample.tagset for cell in cells) > len(cells)

    def has_tags(self, number: int) -> bool:
        """Whether a column other than the first looks like tags."""
        words = self.column(min(self.first_text_column, number - 1))
        return look_like_tags(self.column(number), words)

    def has_tag_column(self) -> bool:
        """Whether any column looks like tags, by more than the chance of a word such as CD."""
        last, word = min(self.width, _COLUMNS_TO_TAG), self.first_text_column
        if self.separator != "\t":
            few = len(self.full_rows) < _FEW_ROWS
            if self.is_prose() or (few and self.width > word + _COLUMNS_AFTER_WORD):
                return False
            last = min(last, word + 1) if few else last
        return any(self.has_tags(number) or self.fits(number) for number in range(2, last + 1))

    def has_repeating_column(self) -> bool:
        """Whether the rows form sentences, with tags of an unfamiliar kind beside the words."""
        word = min(self.first_text_column, self.width - 1)
        words, tags = self.column(word), self.column(word + 1)
        repeats = repeat_like_tags(tags, words)
        if self.sample.reading.expects_tags and self.separator == " ":
            if _has_stop(words):  # no line of prose starts so
                return True
            # A corpus of two or three sentences has hardly more words than tags.
            repeats = len(set(tags)) < len(set(words))
        return 0 < 2 * self.gaps < len(self.rows) and repeats and not self.is_prose()

    def holds_tokens(self) -> bool:
        """Whether these are rows of tokens, rather than prose that has tabs, commas or spaces."""
        if self.header:
            return True
        reading, has_tabs = self.sample.reading, self.separator == "\t"
        words, last = self.column(self.first_text_column), self.column(self.width)
        if sum(word.count(" ") for word in words) > 2 * len(words):
            # Each row may be a line of some document, then a tab and that line's label.
            is_known = reading.model.spaced_words and self.fits(self.width)
            is_plain = not any(" " in label or ends_sentence(label) for label in last)
            is_table = has_tabs and self.is_even(_NEARLY_ALL) and len(self.rows) > 1
            return is_table and (is_known or (reading.expects_tags and is_plain))
        if self.has_tag_column():
            return True
        if self.has_repeating_column():
            return self.separator != " " or self.is_even(1)
        are_short = 2 * sum(" " in cell for cell in last) < len(last) and not self.is_prose()
        return has_tabs and are_short and (reading.expects_tags or len(last) > 1)

    def is_proven(self) -> bool:
        """By a header, by known tags, or by the syntax of a column file."""
        others = (row.text for row in self.rows if len(row.cells) != self.width)
        if sum(is_sentence(line, False) for line in others) > _SENTENCES_IN_PROSE * len(self.rows):
            return False  # it is only a table in a text
        # "Word and sentence" and "Word, sentence, text" are titles.
        if self.header and (
            all(map(is_name, self.names))
            if self.separator == " "
            else self.separator == "\t" or f"{self.separator} " not in self.header.text
        ):
            return True
        tags = map(self.column, range(2, min(self.width, _COLUMNS_TO_TAG) + 1))
        return any(prove_tagging(each, self.sample.tagset) for each in tags) or self._are_grouped()

    def _are_grouped(self) -> bool:
        """Whether even rows of tokens form sentences, with a stop or a blank line after them."""
        words = self.column(self.first_text_column)
        is_closed = not holds_tokens(self.sample.lines[-1])
        if not (self.is_even(1) and any(map(str.isalpha, "".join(words)))):
            return False
        if _has_stop(words):
            return True
        # Few words in Han have more than three characters, but a line of verse has.
        verses = sum(len(word) > 3 and unspaced_script(word[0]) == "han" for word in words)
        if not (is_closed or self.gaps) or are_sentences(words) or 2 * verses > len(words):
            return False
        if " " in "".join(words) and not (self.sample.reading.model.spaced_words or is_closed):
            return False
        has_no_span = set(self.column(self.width)) == {"O"}  # as in a sentence with no name
        # Lines of verse may be even too, and repeat their words.
        has_codes = are_codes(self.column(min(self.first_text_column + 1, self.width)))
        return self.separator == "\t" or has_no_span or (has_codes and self.has_repeating_column())

    def _places_tokens(self, number: int) -> bool:
        """Whether a column has ids such as 3-12, or names the document beside token numbers."""
        cells = self.column(number)
        if len(cells) > 1 and all(map(_is_range, cells)):
            return True
        changes = sum(a != b for a, b in pairwise(cells))
        later = (self.column(n) for n in range(number + 1, min(number + 3, self.width - 1)))
        counters = (c for c in later if all(map(str.isdecimal, c)) and len(set(c)) > 2)
        # A document's name stays the same for many rows, where a word changes on nearly each.
        return 3 * changes < len(cells) and any(map(_count_up, counters))

    @cached_property
    def first_text_column(self) -> int:
        """The first column that does not merely number the rows or the sentences."""
        for number in range(1, min(self.width, _COLUMNS_TO_WORD)):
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
        return min(self.width, _COLUMNS_TO_WORD)
