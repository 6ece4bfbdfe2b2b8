"""Detecting a column file: whether a sample is one, and what splits its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from tagger.characters.punctuation import FULL_STOPS, ends_sentence
from tagger.characters.scripts import unspaced_script
from tagger.corpus.detection.sample import is_sentence
from tagger.corpus.detection.sheets import are_sentences
from tagger.corpus.reading import Reading
from tagger.corpus.tables.cells import NUMBER_DIGITS, WIDE
from tagger.corpus.tables.lines import holds_tokens, is_markup, is_remark
from tagger.corpus.tables.names import is_name
from tagger.corpus.tables.rows import Row
from tagger.corpus.tables.sample import TableSample, commonest_width
from tagger.corpus.tagsets import look_like_tags, prove_tagging, repeat_like_tags

# Shares of the rows.
_NEARLY_ALL = 0.9  # leaves room for a few malformed lines, which are then reported
_EVEN_WITH_TABS = 0.5  # that have one width; prose seldom has tabs at all
_EVEN_WITHOUT_TABS = 0.6  # more, since prose has commas and spaces
_SPLIT_BY_TABS = 0.8  # that have a tab, where the widths do not agree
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


def find_grid(lines: list[str], reading: Reading) -> "Grid | None":
    """The sample as columns, if it is that or was said to be. The surest separator comes first."""
    finder = _GridFinder(lines, reading)
    if grid := finder.at_tabs():
        return grid
    if finder.is_phrase():
        return None
    return finder.at_marks() or finder.at_spaces() or finder.one_column()


class _GridFinder:
    """The ways to split one sample. Each gives None unless the result is a table of tokens."""

    def __init__(self, lines: list[str], reading: Reading) -> None:
        self._lines, self._text, self._reading = lines, "\n".join(lines), reading
        self._spaced = spaced = Grid.of(lines, " ")
        self._is_plainly_spaced = spaced.is_regular(_NEARLY_ALL) and spaced.has_tags(2)
        self._is_declared = reading.options.format == "conll"
        has_several_rows = len(spaced.rows) > 1 or "" in lines
        is_implied = reading.expects_columns and has_several_rows and not spaced.is_prose()
        self._is_told = self._is_declared or is_implied  # by the options or the model

    def at_tabs(self) -> "Grid | None":
        if "\t" not in self._text:
            return None
        grid = Grid.of(self._lines, "\t")
        # Rows of many widths are still no prose, if tags stand in a column of those that agree.
        is_table = grid.is_regular(_EVEN_WITH_TABS) or (
            sum(len(row.cells) > 1 for row in grid.rows) > _SPLIT_BY_TABS * len(grid.rows)
            and grid.has_tag_column(self._reading.model.tagset)
        )
        if not (is_table and (self._is_told or grid.holds_tokens(self._reading))):
            return None
        # Tagging a file of spaced columns appends a tab and a tag to each line.
        return self._spaced if self._is_plainly_spaced and self._spaced.width > grid.width else grid

    def is_phrase(self) -> bool:
        """Alone on a line to be tagged, "Plan X" or "word tag" is a phrase rather than a row."""
        may_be_row = self._is_told or self._reading.expects_tags or self._reading.expects_columns
        return len(self._lines) == 1 and " " in self._text.strip() and not may_be_row

    def at_marks(self) -> "Grid | None":
        """Commas, semicolons, bars, or the user's own separator."""
        if self._is_plainly_spaced or not self._spaced.rows:
            return None
        own = self._reading.options.separator
        marks = [mark for mark in ([own] if own else ",;|") if len(mark) == 1]
        common = (mark for mark in marks if 2 * self._text.count(mark) >= len(self._spaced.rows))
        # A header settles it: between semicolons, each row may also have a decimal comma.
        for grid in sorted((Grid.of(self._lines, m) for m in common), key=lambda g: not g.header):
            is_wanted = self._is_told and (own or grid.width > self._spaced.width)
            is_regular = grid.is_regular(_EVEN_WITHOUT_TABS)
            if is_regular and (is_wanted or grid.holds_tokens(self._reading)):
                return grid
        return None

    def at_spaces(self) -> "Grid | None":
        """Without a header or familiar tags, every row must have the same width."""
        grid, reading = self._spaced, self._reading
        if not grid.is_regular(_EVEN_WITHOUT_TABS):
            return None
        if grid.header or grid.has_tag_column(reading.model.tagset):
            return grid
        is_likely = self._is_told or grid.has_repeating_column(reading.expects_tags)
        return grid if is_likely and grid.is_regular(1) else None

    def one_column(self) -> "Grid | None":
        rows = [Row(n, [line], line) for n, line in enumerate(self._lines, 1) if holds_tokens(line)]
        is_one = self._is_declared or self._are_tokens([row.text.strip() for row in rows])
        return Grid("\t", rows, width=1, quoted=False) if is_one else None

    def _are_tokens(self, rows: list[str]) -> bool:
        """Whether each row is one token, though some tokens may hold spaces."""
        if len(rows) < 2 or sum(map(len, rows)) > _TOKEN_CHARACTERS * len(rows) or _are_prose(rows):
            return False
        single = sum(len(row.split()) == 1 for row in rows)
        has_neighbours = any(a.strip() and b.strip() for a, b in pairwise(self._lines))
        if single < len(rows) and not has_neighbours:
            return False  # paragraphs of a word or two
        if single < len(rows) and any(map(is_markup, self._lines)) and not _has_stop(rows):
            return False  # short lines of prose in XML
        if self._reading.model.spaced_words or _has_stop(rows):
            return single >= _SINGLE_WORDS * len(rows)
        return 2 * single + ("" in self._lines) > len(rows)


def _has_stop(tokens: list[str]) -> bool:
    return not set(FULL_STOPS).isdisjoint(tokens)


def _is_han_phrase(text: str) -> bool:
    """Such as a line of verse. Few words have more than three characters."""
    return len(text) > 3 and unspaced_script(text[0]) == "han"


def _are_prose(rows: list[str]) -> bool:
    """Whether some short lines are sentences, or half of them end in punctuation."""
    sentences = sum(is_sentence(row, True) or (" " in row and row[-1] == ",") for row in rows)
    stopped = sum((ends_sentence(row) or row[-1] == ",") and row[0].isalpha() for row in rows)
    return sentences / len(rows) >= _SENTENCES_IN_PROSE or 2 * stopped >= len(rows)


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
    mostly_agree = counts.total() >= _NEARLY_ALL * len(rows) and len(rows) >= 2 * len(sentences)
    if len(counts) < 2 or not mostly_agree:
        return None
    if min(counts) >= WIDE:
        return min(counts)
    common = [w for w, n in counts.items() if n >= _FEW_ROWS and n / len(rows) >= _COMMON_WIDTH]
    return min(common) if len(common) > 1 and min(common) > 1 else None


def _is_range(cell: str) -> bool:
    """An ID such as 2-3 or 2.1, which is not that of a word."""
    return bool(re.fullmatch(r"\d+[-.]\d+", cell))


def _without_ranges(rows: list[Row]) -> list[Row]:
    """If the first column numbers the words, only the rows that are words."""
    words = [row for row in rows if not _is_range(row.cells[0])]
    ranges, numbers = len(rows) - len(words), sum(row.cells[0].isdecimal() for row in words)
    return words if ranges < numbers and ranges + numbers >= _NEARLY_ALL * len(rows) else rows


@dataclass(frozen=True)
class Grid(TableSample):
    """A sample with one token on each row."""

    varies: bool = False  # the width, between sentences; the rows are cut to the least
    has_ranges: bool = False  # such rows are left out
    gaps: int = 0  # how often blank lines part the rows

    @classmethod
    def of(cls, lines: list[str], separator: str) -> "Grid":
        whole = TableSample.of_lines(lines, separator, holds_tokens)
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
        last = min(self.width, _COLUMNS_TO_TAG)
        if self.separator != "\t":
            few = len(self.full_rows) < _FEW_ROWS
            if self.is_prose() or (
                few and self.width > self.first_text_column + _COLUMNS_AFTER_WORD
            ):
                return False
            last = min(last, self.first_text_column + 1) if few else last
        return any(self.has_tags(number, tagset) for number in range(2, last + 1))

    def has_repeating_column(self, expects_tags: bool = False) -> bool:
        """Whether the rows form sentences, with tags of an unfamiliar kind beside the words."""
        words = min(self.first_text_column, self.width - 1)
        tokens, tags = self.column(words), self.column(words + 1)
        repeats = repeat_like_tags(tags, tokens)
        if expects_tags and self.separator == " ":
            if _has_stop(tokens):  # no line of prose starts so
                return True
            # A corpus of two or three sentences has hardly more words than tags.
            repeats = repeats or len(set(tags)) < len(set(tokens))
        return 0 < 2 * self.gaps < len(self.rows) and repeats and not self.is_prose()

    def labels_lines(self, reading: Reading) -> bool:
        """Whether each row is a line of some document, then a tab and that line's label."""
        if self.separator != "\t" or not self.is_regular(_NEARLY_ALL) or len(self.rows) < 2:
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

    def is_among_prose(self) -> bool:
        """Whether the rows are only a table in a text: sentences stand between or around them."""
        others = (row.text for row in self.rows if len(row.cells) != self.width)
        sentences = sum(is_sentence(line, spaced_words=False) for line in others)
        return sentences > _SENTENCES_IN_PROSE * len(self.rows)

    def has_plain_header(self) -> bool:
        """Rather than a title such as "Word and sentence", or "Word, sentence, text"."""
        if self.header is None or self.separator == "\t":
            return self.header is not None
        if self.separator == " ":
            return all(map(is_name, self.names))
        return f"{self.separator} " not in self.header.text

    def has_known_tags(self, tagset: Sequence[str]) -> bool:
        numbers = range(2, min(self.width, _COLUMNS_TO_TAG) + 1)
        return any(prove_tagging(self.column(number), set(tagset)) for number in numbers)

    def has_sentences(self, is_closed: bool, spaced_words: bool) -> bool:
        """Whether it has the syntax of a column file: rows of tokens, in groups or up to a stop.

        If the sample `is_closed`, its last line ends a sentence, as a blank one does.
        """
        words = self.column(self.first_text_column)
        if not (self.is_even(1) and any(map(str.isalpha, "".join(words)))):
            return False
        if _has_stop(words):
            return True
        if not (is_closed or self.gaps) or are_sentences(words):
            return False
        if 2 * sum(map(_is_han_phrase, words)) > len(words):
            return False
        if " " in "".join(words) and not (spaced_words or is_closed):
            return False
        return self.separator == "\t" or self.has_repeating_column() or self._are_outside_spans()

    def _are_outside_spans(self) -> bool:
        """A sentence that holds no name has only the span tag O."""
        return set(self.column(self.width)) == {"O"}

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
