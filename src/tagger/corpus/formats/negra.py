"""NEGRA's export format, which TIGER and other treebanks use. Only its words are read."""

import re
from collections.abc import Iterable, Iterator

from tagger.core.batch import UNTAGGED
from tagger.core.errors import quote
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Layout, ReadBatch, Reading

_NOTHING = "--"


def cells_of(line: str) -> list[str]:
    """Without a comment at the end. Tabs may be repeated, to line the columns up."""
    return re.split(r"(?:^|\s)%%", line, maxsplit=1)[0].split()


def is_word(cells: list[str]) -> bool:
    """Whether a line of a sentence is neither blank nor a node of the tree."""
    return bool(cells) and not re.fullmatch(r"#[5-9]\d\d|#[BE]OS", cells[0])


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    assert isinstance(layout.column, int)
    numbers = [layout.word_column, layout.column, *filter(None, [layout.lemma_column])]
    sentences, opened = Sentences(reading, len(numbers)), 0  # the line of the open #BOS
    is_in_table = False  # such as the list of tags, between #BOT and #EOT
    for block in blocks:
        for number, line in block.numbered():
            cells = cells_of(line)
            if cells[:1] in (["#BOS"], ["#EOS"]):
                sentences.end()
                opened = number if cells[0] == "#BOS" else 0
            elif cells[:1] in (["#BOT"], ["#EOT"], ["#FORMAT"]) and not opened:
                is_in_table = cells[0] == "#BOT"
            elif not is_word(cells) or (is_in_table and not opened):
                continue
            elif not opened:
                sentences.reject(f"{quote(line)} has no #BOS before it", number)
            elif len(cells) < layout.width or (len(cells) - layout.width) % 2:
                found = f"found {len(cells)} in {quote(line)}"
                sentences.reject(f"expected {layout.width} columns, {found}", number)
            else:
                word, *others = (cells[n - 1] for n in numbers)
                sentences.add(number, word, *(UNTAGGED if c == _NOTHING else c for c in others))
        yield sentences.batch(layout)
    if opened:
        sentences.reject("this sentence has no #EOS", opened)
        yield sentences.batch(layout)
