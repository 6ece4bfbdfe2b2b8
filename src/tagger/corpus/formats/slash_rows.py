"""Slash-tagged text with one token a line, with lines of markup, or with a label on each line."""

from collections.abc import Iterable, Iterator

from tagger.core.errors import quote, warn
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.formats.slashed import (
    DEFAULT_SEPARATOR,
    is_label,
    split_tokens,
    unescaped,
    untagged,
)
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tables.lines import BLOCK_ELEMENTS, element_of
from tagger.corpus.tagsets import first_alternative


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    """Where sentences span lines, one ends at a blank line or at the tag of a block."""
    sentences, separator = Sentences(reading, 2), layout.separator or DEFAULT_SEPARATOR
    breaks, has_warned = BLOCK_ELEMENTS | {layout.sentence_element}, False
    for block in blocks:
        rows = [(n, line.split(), element_of(line)) for n, line in block.numbered()]
        tokens = [token for _, row, element in rows if element is None for token in row]
        pairs = iter(split_tokens(tokens, separator))
        for number, row, element in rows:
            for place, token in enumerate(row if element is None else ()):
                if (pair := next(pairs)) is not None:
                    sentences.add(number, unescaped(pair[0]), first_alternative(pair[1]))
                    if pair[1] == reading.options.sentence_end:
                        sentences.end()
                elif place or not (layout.has_labels and is_label(token)):
                    sentences.reject(untagged(token, separator), number)
                elif not has_warned:
                    has_warned = True
                    message = f"a label that begins a line, such as {quote(token)}, is left out."
                    warn(message, reading.file, number)
            if not (row and layout.spans_lines) or (element and element in breaks):
                sentences.end()
        yield sentences.batch(layout)
    sentences.end()
    yield sentences.batch(layout)
