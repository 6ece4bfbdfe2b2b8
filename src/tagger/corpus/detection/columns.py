"""Detecting a column file, and choosing its columns: the word, the tag, the sentence number."""

from itertools import pairwise

from tagger.characters.punctuation import ends_sentence
from tagger.core.batch import UNTAGGED
from tagger.core.columns import ALL, FEATS, MORPH, UPOS, XPOS
from tagger.corpus.detection.grid import Grid, find_grid
from tagger.corpus.detection.sample import Sample
from tagger.corpus.reading import Layout
from tagger.corpus.tables.cells import WIDE
from tagger.corpus.tables.lines import element_of, sentence_element
from tagger.corpus.tables.names import DOCUMENT, SENTENCE, TAG, WORD, column_named, is_word_table
from tagger.corpus.tagsets import conllu_column_for, is_known_tag, look_like_lemmas, look_like_tags

_SUFFIXES = (".conll", ".conllx", ".iob", ".bio", ".vrt", ".vert", ".tt")
_HINT = "one token a line, pass --format conll"
_TAG_CANDIDATES = 8  # columns after the word; later ones hold syntax and semantic roles


def layout(sample: Sample) -> Layout | None:
    reading, options = sample.reading, sample.reading.options
    if reading.needs_proof and _is_plainly_prose(sample):
        return None
    if (grid := find_grid(sample)) is None:
        return None
    is_told = reading.expects_columns or options.sentence_end or options.separator
    is_named = reading.suffix in _SUFFIXES or (sample.is_csv_file and grid.width > 1)
    is_proven = not reading.needs_proof or is_told or is_named or grid.is_proven()
    return _layout(grid) if sample.accepts(is_proven, _HINT) else None


def _is_plainly_prose(sample: Sample) -> bool:
    """A quick test, which saves most of the time that a small file takes."""
    spaced = [line for line in sample.filled if " " in line and "\t" not in line]
    if len(sample.lines) == 1 and not sample.reading.expects_columns:
        return bool(spaced)  # alone, "Plan X" or "word tag" is a phrase rather than a row
    ended = [line for line in spaced if line.count(" ") > 2 and ends_sentence(line)]
    return 2 * len(ended) > len(sample.filled)


def _elements(lines: list[str]) -> frozenset[str]:
    """Those that are plainly markup. A line such as <unk> may be a token."""
    plain = (
        line for line in lines if line.lstrip().startswith("</") or "=" in line or "/>" in line
    )
    return frozenset(filter(None, map(element_of, plain)))


def _layout(grid: Grid) -> Layout:
    reading, options, lines = grid.sample.reading, grid.sample.reading.options, grid.sample.lines
    named_width = max(grid.width, len(grid.names))
    asked = reading.number_of(options.key, grid.names, "--column") or options.column
    word = reading.number_of(options.word_column, grid.names, "--word-column")
    word = word or column_named(grid.names, WORD) or grid.first_text_column
    if word == asked and named_width > 1:
        word = 2 if word == 1 else 1
    sentence = column_named(grid.names, SENTENCE) or _sentence_column(grid, word)
    if sentence in (word, asked):
        sentence = None
    column = asked if isinstance(asked, int) else _tag_column(grid, word, sentence, named_width)
    if column and not (options.word_column or grid.header):
        _refuse_swapped(grid, word, column)

    # Under a header, a row may leave its last cells empty.
    needed = max(word, column or 0)
    ragged = any(needed <= len(row.cells) < len(grid.names) for row in grid.rows)
    name = _column_name(grid, column, asked or reading.model.column)
    sheet = grid.quoted or sentence or name == MORPH or (ragged and grid.separator == "\t")
    width = named_width if sheet else grid.width
    reading.column_in(word if grid.rows else None, (), width, "--word-column")
    tags = column if column and column <= width and column != word else None
    lemmas, markup = reading.lemma_column(width, grid.names), _elements(lines)
    return Layout(
        "conll",
        dialect="spreadsheet" if sheet else None,
        separator=grid.separator,
        quoted=grid.quoted,
        width=max(width, word),
        word_column=word,
        column=tags,
        feature_columns=tuple(number for number in reading.feature_columns if number <= width),
        sentence_column=sentence,
        id_column=reading.id_column(grid.names, width, DOCUMENT) if sheet else None,
        lemma_column=lemmas if options.lemma_column or lemmas not in (word, column) else None,
        column_name=name,
        sentence_element=sentence_element(lines) if markup else None,
        names=grid.names,
        markup=markup,
        is_numbered=word > 1 and bool(grid.rows) and all(map(str.isdecimal, grid.column(1))),
        has_ranges=grid.has_ranges and tags is not None,
        varies=grid.varies or width >= WIDE,
        header=grid.header.text.strip() if grid.header else None,
        header_line=grid.header.line if grid.header else 0,
        own_column=name or conllu_column_for(grid.column(column) if column else []),
    )


def _column_name(grid: Grid, column: int | None, wanted: str | int | None) -> str | None:
    """A header with CoNLL-U's names says which of its columns the tags belong to."""
    if column and column == column_named(grid.names, [UPOS]):
        return MORPH if wanted == MORPH and column_named(grid.names, [FEATS]) else UPOS
    return XPOS if column and column == column_named(grid.names, [XPOS]) else None


def _sentence_column(grid: Grid, word: int) -> int | None:
    """A column of numbers, before the words, that marks sentences where blank lines do not."""
    for number in range(min(word - 1, grid.width), 0, -1):
        cells = grid.column(number)
        changes = sum(b not in (a, "") for a, b in pairwise(cells))
        if 2 * changes < len(cells) - 1 and any(cells) and _are_numbers(cells):
            return number if changes > grid.gaps or not grid.gaps else None
    return None


def _refuse_swapped(grid: Grid, word: int, column: int) -> None:
    """Stop where the column taken for words is plainly the one with the tags."""
    tags, words = grid.column(word), grid.column(column)
    plainly = len(set(filter(is_known_tag, tags))) > 2 and look_like_tags(tags, words)
    if plainly and not look_like_tags(words, tags):
        raise grid.sample.reading.error(
            f"column {word} looks like tags, not words. Say where the words are with --word-column."
        )


def _past_lemmas(grid: Grid, word: int, free: list[int]) -> int | None:
    """The first free column, unless it holds lemmas, which would be learnt as thousands of tags."""
    if len(free) < 2 or not look_like_lemmas(grid.column(free[0]), grid.column(word)):
        return next(iter(free), None)
    if fitting := [n for n in free[1:_TAG_CANDIDATES] if grid.fits(n)]:
        return fitting[0]
    if word == 1 and grid.sample.reading.expects_tags:
        raise grid.sample.reading.error(
            f"column {free[0]} looks like lemmas, not tags. "
            f"Say where the tags are, as with --column {free[1]}."
        )
    return free[1]


def _are_numbers(cells: list[str]) -> bool:
    return all(cell.isdecimal() or not cell for cell in cells)


def _tag_column(grid: Grid, word: int, sentence: int | None, width: int) -> int | None:
    """The user's column, or else the model's, unless only the likeliest one has its tags."""
    reading, names = grid.sample.reading, grid.names
    wanted = reading.options.column or reading.model.column
    if isinstance(wanted, int) and is_word_table(names):
        wanted = conllu_column_for(grid.sample.tagset)  # the number is that of some other layout
    choices = [wanted] if isinstance(wanted, str) else []
    if wanted == MORPH and column_named(names, [FEATS]):
        choices.append(UPOS)
    if is_word_table(names) and not column_named(names, [UPOS]):
        choices.append("tag")  # the model that wrote it had one column, which may be any
    if named := column_named(names, choices):
        return named

    lemmas = reading.number_of(reading.options.lemma_column, names, "--lemma-column")
    taken = (word, sentence, lemmas, *reading.feature_columns)
    # Tags stand after the word or, if no column is free there, before it.
    free = [n for n in range(word + 1, width + 1) if n not in taken]
    before = (n for n in range(1, min(word, width)) if n not in taken)
    free = free or [n for n in before if not _are_numbers(grid.column(n))]
    if reading.options.column not in (None, ALL) and len(free) > 1:
        message = f"this is not CoNLL-U, so no column is named {wanted}. Give --column a number."
        raise reading.error(message)
    likeliest = column_named(names, TAG)
    if likeliest is None or likeliest in taken:
        # After an index and a word, a lemma often comes before the tag. A blank column comes last.
        tagged = [n for n in free[:_TAG_CANDIDATES] if 1 < word < n and grid.has_tags(n)]
        likeliest = min(tagged, key=lambda n: set(grid.column(n)) == {UNTAGGED}, default=None)
    if not isinstance(wanted, int) or wanted not in free:
        return likeliest or _past_lemmas(grid, word, free)
    likeliest = likeliest or (_past_lemmas(grid, word, free) if wanted == free[0] else free[0])
    return likeliest if likeliest and grid.fits(likeliest) and not grid.fits(wanted) else wanted
