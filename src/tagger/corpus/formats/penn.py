"""The Penn Treebank's .pos files: slash-tagged, with markup, and sentences that span lines."""

from collections.abc import Iterable, Iterator

from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.formats.slashed import (
    DEFAULT_SEPARATOR,
    is_penn_markup_line,
    split_tokens,
    unescaped,
    untagged,
)
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tagsets import first_alternative

_CLOSING_TAGS = ("''", ")", "-RRB-")


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    parser = _PennParser(layout, reading)
    for block in blocks:
        for number, line in block.numbered():
            parser.add_line(number, line)
        yield parser.take()
    parser.end_sentence()
    yield parser.take()


class _PennParser:
    """A sentence ends at a rule, at a blank line, or after a full stop and all that it closes."""

    def __init__(self, layout: Layout, reading: Reading) -> None:
        self._layout = layout
        self._separator = layout.separator or DEFAULT_SEPARATOR
        self._stop = reading.options.sentence_end or "."
        self._sentences = Sentences(reading, 2)
        self._stopped = False
        self._after_chunk = False
        self._after_gap = False

    def add_line(self, number: int, line: str) -> None:
        tokens = line.split()
        if not tokens and self._after_chunk and not self._stopped:
            self._after_gap = True
        elif not tokens or is_penn_markup_line(line):
            if not self._stopped:  # if it has, a closing quotation mark may yet follow
                self.end_sentence()
        else:
            # The treebank also leaves a blank line between two chunks of one sentence.
            if self._after_gap and tokens[0] != "[":
                self.end_sentence()
            self._after_gap, self._after_chunk = False, tokens[-1] == "]"
            pairs = split_tokens(tokens, self._separator)
            for token, pair in zip(tokens, pairs, strict=True):
                if token not in ("[", "]"):
                    self._add_token(number, token, *(pair or ("", "")))
            self._stopped |= pairs[-1] is not None and pairs[-1][0] in (".", "?", "!")

    def _add_token(self, line: int, token: str, word: str, tag: str) -> None:
        if self._stopped and tag not in (*_CLOSING_TAGS, self._stop):
            self._sentences.end()
            self._stopped = False
        if word and tag:
            self._sentences.add(line, unescaped(word), first_alternative(tag))
            self._stopped |= tag == self._stop
        else:
            self._sentences.reject(untagged(token, self._separator), line)

    def end_sentence(self) -> None:
        self._sentences.end()
        self._stopped = self._after_chunk = self._after_gap = False

    def take(self) -> ReadBatch:
        return self._sentences.batch(self._layout)
