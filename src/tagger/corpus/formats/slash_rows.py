"""Slash-tagged text with one token a line. As in a column file, a blank line ends a sentence."""

from collections.abc import Iterable, Iterator

from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.formats.slashed import DEFAULT_SEPARATOR, split_tokens, unescaped, untagged
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tagsets import first_alternative


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    sentences, separator = Sentences(reading, 2), layout.separator or DEFAULT_SEPARATOR
    for block in blocks:
        rows = [(number, line.split()) for number, line in block.numbered()]
        pairs = iter(split_tokens([token for _, row in rows for token in row], separator))
        for number, row in rows:
            for token, pair in zip(row, pairs, strict=False):
                if pair is None:
                    sentences.reject(untagged(token, separator), number)
                    continue
                sentences.add(number, unescaped(pair[0]), first_alternative(pair[1]))
                if pair[1] == reading.options.sentence_end:
                    sentences.end()
            if not row:
                sentences.end()
        yield sentences.batch(layout)
    sentences.end()
    yield sentences.batch(layout)
