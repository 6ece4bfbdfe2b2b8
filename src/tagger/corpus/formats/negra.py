"""NEGRA's export format, which TIGER and other treebanks use. Only its words are read."""

import re
from collections.abc import Iterable, Iterator

from tagger.core.batch import UNTAGGED
from tagger.core.errors import quote
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.reading import Layout, ReadBatch, Reading

_PHRASE = re.compile(r"#[5-9]\d\d$")  # a node of the tree
_NOTHING = "--"


def cells_of(line: str) -> list[str]:
    """Without a comment at the end. Tabs may be repeated, to line the columns up."""
    return re.split(r"(?:^|\s)%%", line, maxsplit=1)[0].split()


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    assert isinstance(layout.column, int)
    numbers = [layout.word_column, layout.column, *filter(None, [layout.lemma_column])]
    sentences, opened = Sentences(reading, len(numbers)), 0  # the line of the open #BOS
    for block in blocks:
        for number, line in block.numbered():
            cells = cells_of(line) or ["#500"]
            if cells[0] in ("#BOS", "#EOS"):
                sentences.end()
                opened = number if cells[0] == "#BOS" else 0
            elif not opened or _PHRASE.match(cells[0]):
                continue
            elif len(cells) < layout.width:
                found = f"found {len(cells)} in {quote(line)}"
                sentences.reject(f"expected {layout.width} columns, {found}", number)
            else:
                word, *others = (cells[n - 1] for n in numbers)
                sentences.add(number, word, *(UNTAGGED if c == _NOTHING else c for c in others))
        yield sentences.batch(layout)
    if opened:
        sentences.reject("this sentence has no #EOS", opened)
        yield sentences.batch(layout)
