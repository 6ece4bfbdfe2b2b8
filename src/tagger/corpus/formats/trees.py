"""Bracketed trees, as in the Penn Treebank. Each tree is a sentence, and its leaves are read."""

import re
from collections.abc import Iterable, Iterator

from tagger.core.batch import UNTAGGED
from tagger.core.errors import quote
from tagger.corpus.bytes.source import Block
from tagger.corpus.formats.sentences import Sentences
from tagger.corpus.formats.slashed import unescaped
from tagger.corpus.reading import Layout, ReadBatch, Reading
from tagger.corpus.tagsets import first_alternative

_NOT_WORDS = ("-NONE-", "ID", "CODE")  # empty elements, and the historical corpora's notes


def is_remark(line: str) -> bool:
    """A line between trees: a comment, a copyright notice or SGML."""
    return line.startswith(("*", "#", ";", "%%", "<", "//"))


def read(blocks: Iterable[Block], layout: Layout, reading: Reading) -> Iterator[ReadBatch]:
    parser = _TreeParser(reading, has_lemmas=bool(layout.lemma_column))
    for block in blocks:
        for number, line in block.numbered():
            parser.add_line(number, line)
        yield parser.sentences.batch(layout)
    parser.end_tree()
    yield parser.sentences.batch(layout)


class _TreeParser:
    def __init__(self, reading: Reading, has_lemmas: bool) -> None:
        self._items = 2 + has_lemmas  # in a leaf
        self.sentences = Sentences(reading, self._items)
        self._depth = self._first_line = 0
        self._is_indented = False  # the tree's later lines are, so one that is not begins a tree
        self._leaf: list[str] | None = None  # what follows the latest bracket, if that opened

    def add_line(self, number: int, line: str) -> None:
        if not self._depth and is_remark(line):
            return
        if line.startswith("(") and (self._is_indented or re.match(r"\( *(\(|ROOT|TOP)", line)):
            self.end_tree()
        self._is_indented |= bool(self._depth) and line[:1].isspace()
        for item in re.findall(r"[()]|[^\s()]+", line):
            if item == "(":
                self._first_line = self._first_line if self._depth else number
                self._depth += 1
                if self._leaf and len(self._leaf) > 1:
                    self.sentences.reject(f"{quote(self._leaf[1])} has no tag", number)
                self._leaf = []
            elif not self._depth:
                self.sentences.reject(f"{quote(item)} is outside any tree", number)
                self.sentences.end()
            elif item == ")":
                self._close(number)
            elif self._leaf is None or len(self._leaf) == self._items:
                self.sentences.reject(f"expected (TAG word), found {quote(item)}", number)
            else:
                self._leaf.append(item)

    def _close(self, line: int) -> None:
        if self._leaf and len(self._leaf) == 1:
            self.sentences.reject(f"{quote(self._leaf[0])} has no word", line)
        elif self._leaf and self._leaf[0] not in _NOT_WORDS:
            tag, word, *lemma = [*self._leaf, UNTAGGED][: self._items]
            self.sentences.add(line, unescaped(word), first_alternative(tag), *lemma)
        self._leaf = None
        self._depth -= 1
        if not self._depth:
            self.end_tree()

    def end_tree(self) -> None:
        if self._depth:
            self.sentences.reject("this tree lacks a closing bracket", self._first_line)
        self.sentences.end()
        self._depth, self._is_indented, self._leaf = 0, False, None
