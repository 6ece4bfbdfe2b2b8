"""A sentence on each row, as programs and spreadsheets write them.

[('Owls', 'NNS'), ('hunt', 'VBP')]          pairs, in Python or JSON
"['Owls', 'hunt']","['NNS', 'VBP']"         a cell of words and a cell of tags
Owls hunt,NNS VBP                           the same, parted by spaces
Owls|NNS,hunt|VBP                           a cell for each token
"""

import re
from collections.abc import Iterable, Iterator

from tagger.core.batch import UNTAGGED
from tagger.core.errors import quote
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.conll import cannot_be_cell
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.rows import rows_of_cells

Pairs = list[tuple[str, str]]
_ITEM = r"""u?'(?:[^'\\]|\\.)*+'|u?"(?:[^"\\]|\\.)*+"|-?\d+|None|null"""


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    sentences = Sentences(reading, 2)
    groups: Iterable[list[tuple[int, list[str]]]]
    if layout.separator is None:
        groups = ([(n, [line]) for n, line in block.numbered()] for block in blocks)
    else:
        rows = rows_of_cells(blocks, layout.separator, reading)
        groups = ([(row.line, row.cells) for row in group] for group in rows)
    for group in groups:
        for number, cells in group:
            if number > layout.header_line and any(map(str.strip, cells)):
                try:
                    for word, tag in pairs_in(cells, layout):
                        sentences.add(number, word, tag)
                except ValueError as error:
                    sentences.reject(str(error), number)
                sentences.end()
        yield sentences.batch(layout)


def pairs_in(cells: list[str], layout: Layout) -> Pairs:
    """Raises ValueError to say what is wrong with the row."""
    if layout.separator is None:
        pairs = _in_brackets(cells[0])
    elif layout.joiner:
        parts = (cell.strip().rpartition(layout.joiner) for cell in cells if cell.strip())
        pairs = [(word, tag) for word, _, tag in parts]
    else:
        pairs = _in_two_cells(cells, layout)
    for word, tag in pairs:
        if cannot_be_cell(word) or cannot_be_cell(tag):
            raise ValueError(f"expected a word and its tag, found {quote(f'{word} {tag}'.strip())}")
    return pairs


def _in_two_cells(cells: list[str], layout: Layout) -> Pairs:
    if len(cells) != layout.width:
        raise ValueError(f"expected {layout.width} cells, found {len(cells)}")
    cell = cells[layout.word_column - 1]
    if is_list(cell) and re.match(r"\s*\[\s*[(\[]", cell):
        return _in_brackets(cell)
    words = items_of(cell)
    tags = [UNTAGGED] * len(words)
    if isinstance(layout.column, int):
        tags = items_of(cells[layout.column - 1])
    if len(words) != len(tags):
        raise ValueError(
            f"expected {len(words):,} tags, one for each word, but found {len(tags):,}"
        )
    return list(zip(words, tags, strict=True))


def is_list(text: str) -> bool:
    """Whether it holds nothing but brackets, commas, and strings or numbers."""
    text = text.strip()
    return text[:1] == "[" and bool(re.fullmatch(rf"(?:[\[\](),\s]|{_ITEM})*+", text))


def items_of(cell: str) -> list[str]:
    return list(map(_value, re.findall(_ITEM, cell))) if is_list(cell) else cell.split()


def _in_brackets(text: str) -> Pairs:
    if not is_list(text):
        raise ValueError(f"expected a list of (word, tag), found {quote(text)}")
    items = items_of(text)
    shape = re.sub(r"[\s,]", "", re.sub(_ITEM, "x", text)).replace("(", "[").replace(")", "]")
    if re.fullmatch(r"\[x*\]", shape):
        return [(word, UNTAGGED) for word in items]
    if not re.fullmatch(r"\[(\[xx\])*\]", shape):
        raise ValueError(f"expected one list of (word, tag), found {quote(text)}")
    return list(zip(items[::2], items[1::2], strict=True))


def _value(item: str) -> str:
    if item in ("None", "null"):
        return UNTAGGED
    if "\\" not in item:
        return item.removeprefix("u")[1:-1] if item[-1] in "'\"" else item
    from ast import literal_eval

    try:
        # JSON escapes a slash, and spells some characters as two surrogates.
        text = literal_eval(
            re.sub(r"\\(.)", lambda m: m[0] if m[1] in "\\'\"ntrxuU" else m[1], item)
        )
        return str(text.encode("utf-16", "surrogatepass").decode("utf-16"))
    except (SyntaxError, ValueError):
        raise ValueError(f"cannot read the string {quote(item)}") from None
