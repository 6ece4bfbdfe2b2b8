"""Detecting a column file, and choosing its columns: the word, the tag, the sentence number."""

from dataclasses import replace
from itertools import pairwise

from tagger.characters.punctuation import ends_sentence
from tagger.core.batch import UNTAGGED
from tagger.core.columns import ALL, FEATS, MORPH, UPOS, XPOS
from tagger.corpus.detection.grid import Grid, find_grid
from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.options import ReadOptions
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.cells import WIDE
from tagger.corpus.tables.lines import element_of, holds_tokens, sentence_element
from tagger.corpus.tables.names import DOCUMENT, SENTENCE, TAG, WORD, column_named, is_word_table
from tagger.corpus.tagsets import conllu_column_for, is_known_tag, look_like_lemmas, look_like_tags

_SUFFIXES = (".conll", ".conllx", ".iob", ".bio", ".vrt", ".vert", ".tt")
_TAG_CANDIDATES = 8  # columns after the word; later ones hold syntax and semantic roles


def fit(lines: list[str], reading: Reading) -> Fit | None:
    if reading.needs_proof and _are_sentences(lines):
        return None
    grid = find_grid(lines, reading)
    if grid is None:
        return None
    found = Fit(Grade.LIKELY, lambda: _layout(grid, lines, reading))
    is_proven = not reading.needs_proof or _is_proven(grid, lines, reading)
    return found.unless(is_proven, "one token a line, pass --format conll")


def _are_sentences(lines: list[str]) -> bool:
    """A quick test for plain prose, which saves most of the time that a small file takes."""
    filled = list(filter(None, lines))
    ended = (line for line in filled if line.count(" ") > 2 and "\t" not in line)
    return 2 * sum(map(ends_sentence, ended)) > len(filled)


def _is_proven(grid: Grid, lines: list[str], reading: Reading) -> bool:
    options = reading.options
    is_told = reading.expects_columns or options.sentence_end or options.separator
    is_table = grid.width > 1 and reading.suffix in (".tsv", ".csv")
    if is_told or is_table or reading.suffix in _SUFFIXES:
        return True
    if grid.is_among_prose():
        return False
    if grid.has_plain_header() or grid.has_known_tags(reading.model.tagset):
        return True
    return grid.has_sentences(not holds_tokens(lines[-1]), reading.model.spaced_words)


def _elements(lines: list[str]) -> frozenset[str]:
    """Those that are plainly markup. A line such as <unk> may be a token."""
    plain = (
        line for line in lines if line.lstrip().startswith("</") or "=" in line or "/>" in line
    )
    return frozenset(filter(None, map(element_of, plain)))


def _with_numbers(reading: Reading, names: tuple[str, ...]) -> Reading:
    """The same reading, with a number for each column that the options give by its name."""
    given = reading.options
    options = replace(
        given,
        column=reading.number_of(given.key, names, "--column") or given.column,
        word_column=reading.number_of(given.word_column, names, "--word-column"),
    )
    return reading._replace(options=options)


def _word_column(grid: Grid, options: ReadOptions, width: int) -> int:
    assert not isinstance(options.word_column, str)
    word = options.word_column or column_named(grid.names, WORD) or grid.first_text_column
    if word == options.column and width > 1:
        return 2 if word == 1 else 1
    return word


def _layout(grid: Grid, lines: list[str], reading: Reading) -> Layout:
    reading = _with_numbers(reading, grid.names)
    options, named_width = reading.options, max(grid.width, len(grid.names))
    word = _word_column(grid, options, named_width)
    sentence = column_named(grid.names, SENTENCE) or _sentence_column(grid, word)
    if sentence in (word, options.column):
        sentence = None
    column = _tag_column(grid, reading, word, sentence, named_width)
    if column and not (options.word_column or grid.header):
        _refuse_swapped(grid, reading, word, column)

    # Under a header, a row may leave its last cells empty.
    needed = max(word, column or 0)
    ragged = any(needed <= len(row.cells) < len(grid.names) for row in grid.rows)
    name = _column_name(grid, column, reading)
    sheet = grid.quoted or sentence or name == MORPH or (ragged and grid.separator == "\t")
    width = named_width if sheet else grid.width
    if word > width and grid.rows:
        raise reading.error(f"there is no column {word}, only {width}. Check --word-column.")
    lemmas, markup = reading.lemma_column(width, grid.names), _elements(lines)
    return Layout(
        "conll",
        dialect="spreadsheet" if sheet else None,
        separator=grid.separator,
        quoted=grid.quoted,
        width=max(width, word),
        word_column=word,
        column=column if column and column <= width and column != word else None,
        feature_columns=tuple(number for number in reading.feature_columns if number <= width),
        sentence_column=sentence,
        id_column=reading.id_column(grid.names, width, DOCUMENT) if sheet else None,
        lemma_column=lemmas if options.lemma_column or lemmas not in (word, column) else None,
        column_name=name,
        sentence_element=sentence_element(lines) if markup else None,
        names=grid.names,
        markup=markup,
        is_numbered=word > 1 and bool(grid.rows) and all(map(str.isdecimal, grid.column(1))),
        has_ranges=grid.has_ranges and column is not None and word != column <= width,
        varies=grid.varies or width >= WIDE,
        header=grid.header.text.strip() if grid.header else None,
        header_line=grid.header.line if grid.header else 0,
        own_column=name or conllu_column_for(grid.column(column) if column else []),
    )


def _column_name(grid: Grid, column: int | None, reading: Reading) -> str | None:
    """A header with CoNLL-U's names says which of its columns the tags belong to."""
    name = next(
        (n for n in (UPOS, XPOS) if column and column_named(grid.names, [n]) == column), None
    )
    wants_morph = (reading.options.column or reading.model.column) == MORPH
    return MORPH if name == UPOS and wants_morph and column_named(grid.names, [FEATS]) else name


def _sentence_column(grid: Grid, word: int) -> int | None:
    """A column of numbers, before the words, that marks sentences where blank lines do not."""
    for number in range(min(word - 1, grid.width), 0, -1):
        cells = grid.column(number)
        changes = sum(b not in (a, "") for a, b in pairwise(cells))
        if 2 * changes < len(cells) - 1 and any(cells) and _are_numbers(cells):
            return number if changes > grid.gaps or not grid.gaps else None
    return None


def _refuse_swapped(grid: Grid, reading: Reading, word: int, column: int) -> None:
    """Stop where the column taken for words is plainly the one with the tags."""
    tags, words = grid.column(word), grid.column(column)
    plainly = len(set(filter(is_known_tag, tags))) > 2 and look_like_tags(tags, words)
    if plainly and not look_like_tags(words, tags):
        raise reading.error(
            f"column {word} looks like tags, not words. Say where the words are with --word-column."
        )


def _past_lemmas(grid: Grid, reading: Reading, word: int, free: list[int]) -> int | None:
    """The first free column, unless it holds lemmas, which would be learnt as thousands of tags."""
    if len(free) < 2 or not look_like_lemmas(grid.column(free[0]), grid.column(word)):
        return next(iter(free), None)
    if fitting := [n for n in free[1:_TAG_CANDIDATES] if grid.fits(n, reading.model.tagset)]:
        return fitting[0]
    if word == 1 and reading.expects_tags:
        raise reading.error(
            f"column {free[0]} looks like lemmas, not tags. "
            f"Say where the tags are, as with --column {free[1]}."
        )
    return free[1]


def _are_numbers(cells: list[str]) -> bool:
    return all(cell.isdecimal() or not cell for cell in cells)


def _tag_column(
    grid: Grid, reading: Reading, word: int, sentence: int | None, width: int
) -> int | None:
    """The user's column, or else the model's, unless only the likeliest one has its tags."""
    asked, tagset = reading.options.column, reading.model.tagset
    if isinstance(asked, int):
        return asked
    wanted = asked or reading.model.column
    if isinstance(wanted, int) and is_word_table(grid.names):
        wanted = conllu_column_for(tagset)  # the number is that of some other layout
    if isinstance(wanted, str) and (named := column_named(grid.names, [wanted])):
        return named
    upos, feats = column_named(grid.names, [UPOS]), column_named(grid.names, [FEATS])
    if wanted == MORPH and upos and feats:
        return upos
    if is_word_table(grid.names) and (only := column_named(grid.names, ["tag"])) and not upos:
        return only  # the model that wrote it had one column, which may be any
    lemmas = reading.number_of(reading.options.lemma_column, grid.names, "--lemma-column")
    taken = (word, sentence, lemmas, *reading.feature_columns)
    free = _free_columns(grid, word, width, taken)
    if asked not in (None, ALL) and len(free) > 1:
        raise reading.error(
            f"this is not CoNLL-U, so no column is named {asked}. Give --column a number."
        )
    likeliest = column_named(grid.names, TAG)
    if likeliest is None or likeliest in taken:
        likeliest = _first_with_tags(grid, word, free)
    if likeliest is None:
        likeliest = free[0] if wanted in free[1:] else _past_lemmas(grid, reading, word, free)
    if not isinstance(wanted, int) or wanted not in free:
        return likeliest
    is_better = likeliest and grid.fits(likeliest, tagset) and not grid.fits(wanted, tagset)
    return likeliest if is_better else wanted


def _free_columns(grid: Grid, word: int, width: int, taken: tuple[int | None, ...]) -> list[int]:
    """Those that may hold tags: after the word or, if there are none, before it."""
    after = [n for n in range(word + 1, width + 1) if n not in taken]
    before = (n for n in range(1, min(word, width)) if n not in taken)
    return after or [n for n in before if not _are_numbers(grid.column(n))]


def _first_with_tags(grid: Grid, word: int, free: list[int]) -> int | None:
    """After an index and a word, a lemma often comes before the tag. A blank column comes last."""
    tagged = [n for n in free[:_TAG_CANDIDATES] if 1 < word < n and grid.has_tags(n)]
    return min(tagged, key=lambda n: set(grid.column(n)) == {UNTAGGED}, default=None)
