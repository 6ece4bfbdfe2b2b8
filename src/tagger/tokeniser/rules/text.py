"""The rules for a whole text.

1. The text is cut at white space into chunks. A plain word is a token as it stands.
2. Any other chunk is cut by `ChunkRules`, which see each shape of chunk once.
3. Each full stop is judged again by the word before it.
4. The pieces of a word are joined again, if a line break parts them or the user has listed it.
5. The roles of the tokens show where the sentences end.
"""

import re
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tagger.characters.folding import fold, widened
from tagger.characters.graphemes import plain
from tagger.core.arrays import Array, Growing, Ids, Positions
from tagger.core.strings import Spans, Vocabulary
from tagger.core.strings.rows import equal_to
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.cut import LINE, LISTED, Cut
from tagger.tokeniser.rules import _chunks, _cuts, _sentences
from tagger.tokeniser.rules.chunks import ChunkRules
from tagger.tokeniser.rules.stops import review_semicolons, review_stops
from tagger.words.dictionary import TagDictionary

if TYPE_CHECKING:
    from tagger.tokeniser.rules.line_breaks import BrokenWords

CACHE_BYTES = 1 << 20  # of shapes; each byte of them brings at most a few dozen more
_LAST_PLAIN = 0x7F  # of ASCII

# In wrapped text, a list item begins a paragraph. So do a heading, a row of a table and a rule,
# and they also end one.
_BULLET = rb"(?:[-*+]|\xe2\x80\xa2|\d{1,2}[.)])[ \t]"
_LINE_APART = rb"(#{1,6} .*|\|.*|[-=*_`~]{3,}+\w*+[ \r]*+$)"
_ITEM = rb"(?m)^[ \t>]*+(?:%b|%b)" % (_BULLET, _LINE_APART)


class TextRules:
    """For one thread at a time."""

    def __init__(
        self,
        conventions: Conventions,
        dictionary: TagDictionary | None,
        scripts: tuple[str, ...],
        abbreviations: Iterable[str] = (),
        whole_words: Collection[str] = (),
    ) -> None:
        """Each letter of the unspaced `scripts` becomes a token, for a segmenter to join."""
        self.conventions, self.dictionary = conventions, dictionary
        self._chunk_rules = ChunkRules(conventions, abbreviations)
        self._scanner = _chunks.Scanner(self._chunk_rules.names().encode(), scripts)
        self._cache: _ShapeCache | None = None
        self._known_marks: dict[str, bool] = {}
        self._listed = None
        if whole_words:
            from tagger.tokeniser.rules.listed import ListedWords

            known_words = dictionary.words.strings() if scripts and dictionary else ()
            self._listed = ListedWords(whole_words, known_words)

    @cached_property
    def broken_words(self) -> "BrokenWords":
        from tagger.tokeniser.rules.line_breaks import BrokenWords

        return BrokenWords(self.dictionary, self.conventions.split_hyphens)

    def knows(self, mark: str) -> bool:
        """Whether the corpus has this character anywhere."""
        if mark not in self._known_marks:
            data = self.dictionary.words.data if self.dictionary else b""
            self._known_marks[mark] = mark.encode() in data
        return self._known_marks[mark]

    @cached_property
    def corpus_widths(self) -> dict[int, int]:
        """For `str.translate`: each character that the corpus has only in its other width."""
        wide = widened("".join(map(chr, range(ord("!"), _LAST_PLAIN)))) + "。、"
        pairs = [pair for each in wide for pair in ((each, fold(each)), (fold(each), each))]
        return {ord(a): ord(b) for a, b in pairs if self.knows(b) and not self.knows(a)}

    def split(self, data: bytes, wrapped: bool = False) -> tuple[Cut, bool]:
        """The tokens, and whether any letter is of an unspaced script outside `scripts`."""
        chunks, lines, shapes, has_uncut_script = self._scanner.scan(data, wrapped)
        if wrapped:
            chunk_starts, _, _ = chunks
            lines = np.union1d(lines, np.searchsorted(chunk_starts, _item_bounds(data)))

        # Taken out while it changes, so that an interrupt cannot leave it half updated.
        cache, self._cache = self._cache or _ShapeCache(self._chunk_rules), None
        ids = cache.add(Spans.packed(*shapes))
        pieces = cache.offsets.array, cache.ends.array, cache.roles.array
        starts, ends, roles = _cuts.cut(chunks, lines, ids, pieces)
        if cache.size <= CACHE_BYTES:
            self._cache = cache

        cut = Cut(Spans(data, starts, ends), np.zeros(len(roles), np.uint8))
        cut.flags[lines[:-1]] = LINE
        review_stops(cut.tokens, roles, self.conventions, self.dictionary)
        review_semicolons(cut.tokens, roles)
        if wrapped:
            cut, roles = self.broken_words.join(cut, roles)
        if self._listed and len(roles):
            cut, roles = self._listed.join(cut, roles)
        if wrapped or self._listed:
            lines = cut.offsets(LINE)
        finder = _sentences.SentenceFinder(cut, roles, self.conventions.lower_case_starts)
        starts, ends, flags = finder.split(lines)
        tokens = Spans(data, starts, ends)
        if own := self._chunk_rules.own_abbreviations:  # nothing that was learnt may cut these
            flags[equal_to(tokens, own)] |= LISTED
        return Cut(tokens, flags), has_uncut_script

    def atoms(self, tokens: Spans, folds_marks: bool = True) -> tuple[Positions, Array, Positions]:
        """Cut tokens into atoms: runs of letters, runs of digits, and single other characters.

        The result is starts [atom], classes [atom] and offsets [token + 1]. A class is a code
        point: that of a mark, or "a" for lower case, "A" for other letters, "0" for digits and
        "U" for a letter of `scripts`. With `folds_marks`, a mark that the corpus lacks has the
        class of its plain form.
        """
        starts, classes, offsets = self._scanner.atoms(tokens)
        wide = (classes > _LAST_PLAIN).nonzero()[0]
        if folds_marks and len(wide):
            codes, ids = np.unique(classes[wide], return_inverse=True)
            marks = [mark if self.knows(mark) else plain(mark) for mark in map(chr, codes.tolist())]
            classes[wide] = np.array([ord(mark) for mark in marks])[ids]
        return starts, classes, offsets


def _item_bounds(data: bytes) -> list[int]:
    matches = list(re.finditer(_ITEM, data))
    return [found.start() for found in matches] + [found.end() for found in matches if found[1]]


class _ShapeCache:
    """The pieces of every shape met so far, as a ragged array with room to grow."""

    def __init__(self, rules: ChunkRules) -> None:
        self._rules = rules
        self._shapes = Vocabulary()
        self.size = 0  # bytes of shapes
        self.offsets = Growing(np.zeros(1, np.int64))  # [shape + 1]
        self.ends = Growing(np.zeros(0, np.int64))  # [piece]: in bytes from the start of its shape
        self.roles = Growing(np.zeros(0, np.uint8))  # [piece]

    def add(self, shapes: Spans) -> Ids:
        known = len(self._shapes)
        ids = self._shapes.add(shapes)
        if len(self._shapes) > known:
            new = self._shapes.spans(known)
            rows = [self._rules.cut(shape) for shape in new.strings()]
            ends, roles = zip(*(piece for row in rows for piece in row), strict=True)
            self.offsets.extend(len(self.ends) + np.cumsum([len(row) for row in rows]))
            self.ends.extend(np.array(ends))
            self.roles.extend(np.array(roles))
            self.size += len(new.data)
        return ids
