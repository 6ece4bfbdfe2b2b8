"""Raw text to tokens, words and sentences.

1. The text is cut at white space into chunks. A plain word is a token as it stands. Any other
   chunk is cut by the rules, which see each shape of chunk once.
2. Rules find the sentences among the tokens.
3. Each part that was learnt from the corpus then corrects or completes that result.
"""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tagger.core.arrays import Growing, Ids, Mask, Positions
from tagger.core.batch import Tokens
from tagger.core.strings import Spans, Vocabulary
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.cut import LINE, SENTENCE, Cut
from tagger.tokeniser.rules import _chunks, _cuts, _sentences
from tagger.tokeniser.rules.chunks import Rules
from tagger.tokeniser.rules.stops import review_stops
from tagger.words.dictionary import TagDictionary

if TYPE_CHECKING:
    from tagger.tokeniser.learnt.cuts import DoubtfulCuts
    from tagger.tokeniser.learnt.multiwords import Multiwords
    from tagger.tokeniser.learnt.segmenter import Segmenter
    from tagger.tokeniser.learnt.sentence_ends import SentenceEnds

CACHE_BYTES = 1 << 20  # of shapes; each byte of them brings at most a few dozen more

# In wrapped text, a list item begins a paragraph. So do a heading, a row of a table and a rule,
# and they also end one.
_BULLET = rb"(?:[-*+]|\xe2\x80\xa2|\d{1,2}[.)])[ \t]"
_LINE_APART = rb"(#{1,6} .*|\|.*|[-=*_`~]{3,}+\w*+[ \r]*+$)"
_ITEM = rb"(?m)^[ \t>]*+(?:%b|%b)" % (_BULLET, _LINE_APART)


class Learnt(NamedTuple):
    """The parts that a corpus has taught. Each field is the name of a model's component."""

    cuts: "DoubtfulCuts | None" = None
    segmenter: "Segmenter | None" = None
    sentence_ends: "SentenceEnds | None" = None
    multiwords: "Multiwords | None" = None


class Split(NamedTuple):
    words: Spans
    offsets: Positions  # of the sentences among the words; no sentence is empty
    tokens: Tokens
    paragraphs: Mask  # [sentence]: it begins a line; with `wrapped`, a paragraph
    unsegmented: list[
        int
    ]  # the lines, from 0, in a script without spaces that the model cannot cut


class Tokeniser:
    """Splits text as a corpus does. For one thread at a time."""

    def __init__(
        self,
        conventions: Conventions = Conventions(),  # noqa: B008
        dictionary: TagDictionary | None = None,
        learnt: Learnt = Learnt(),  # noqa: B008
        abbreviations: Iterable[str] = (),
        scripts: tuple[str, ...] = (),
    ) -> None:
        """Each letter of `scripts` becomes a token. By default they are the segmenter's."""
        self.conventions, self.dictionary, self.learnt = conventions, dictionary, learnt
        self.scripts = learnt.segmenter.scripts if learnt.segmenter else scripts
        self._rules = Rules(conventions, abbreviations)
        self.scanner = _chunks.Scanner(self._rules.names().encode(), self.scripts)
        self._cuts = _Cuts(self._rules)

    def split(self, data: bytes, *, wrapped: bool = False, one_per_line: bool = False) -> Split:
        """Split some whole lines of UTF-8.

        A line break ends a sentence, or with `wrapped` only a blank line does. With
        `one_per_line`, nothing else does.
        """
        cut, has_uncut_script = self.by_rules(data, wrapped)
        unsegmented: list[int] = []
        if has_uncut_script:
            from tagger.tokeniser.scripts import left_uncut, unsegmented_lines

            unsegmented = unsegmented_lines(data.decode().split("\n"), self.scripts)
            cut = left_uncut(cut, unsegmented)
        cuts, segmenter, sentence_ends, multiwords = self.learnt
        if len(cut.flags):
            cut = cuts.apply(cut, self.scanner) if cuts else cut
            cut = segmenter.apply(cut) if segmenter else cut
            if sentence_ends and not one_per_line:
                cut = sentence_ends.apply(cut, self.scanner, self.dictionary)
        offsets = cut.offsets(LINE if one_per_line else SENTENCE)
        paragraphs = cut.has(LINE)[offsets[:-1]]
        words, tokens = multiwords.expand(cut) if multiwords else (cut.tokens, Tokens(cut.tokens))
        if tokens.offsets is not None:
            offsets = tokens.offsets[offsets]
        return Split(words, offsets, tokens, paragraphs, unsegmented)

    def by_rules(self, data: bytes, wrapped: bool = False) -> tuple[Cut, bool]:
        """The rules' own result, and whether it has any letter of a script that it cannot cut."""
        chunks, lines, shapes, has_uncut_script = self.scanner.scan(data, wrapped)
        if wrapped:
            lines = np.union1d(lines, np.searchsorted(chunks[0], _item_bounds(data)))

        # Taken out while it changes, so that an interrupt cannot leave it half updated.
        cuts, self._cuts = self._cuts, _Cuts(self._rules)
        ids = cuts.add(Spans.packed(*shapes))
        pieces = cuts.offsets.array, cuts.ends.array, cuts.roles.array
        starts, ends, roles = _cuts.cut(chunks, lines, ids, pieces)
        if cuts.size <= CACHE_BYTES:
            self._cuts = cuts

        review_stops(Spans(data, starts, ends), roles, self.conventions, self.dictionary)
        lower_case_starts = self.conventions.lower_case_starts
        splitter = _sentences.SentenceFinder(data, (starts, ends, roles), lower_case_starts)
        starts, ends, flags = splitter.split(lines)
        return Cut(Spans(data, starts, ends), flags), has_uncut_script


def _item_bounds(data: bytes) -> list[int]:
    matches = list(re.finditer(_ITEM, data))
    return [found.start() for found in matches] + [found.end() for found in matches if found[1]]


class _Cuts:
    """The pieces of every shape met so far, as a ragged array with room to grow."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._shapes = Vocabulary()
        self.size = 0
        self.offsets = Growing(np.zeros(1, np.int64))
        self.ends = Growing(np.zeros(0, np.int64))
        self.roles = Growing(np.zeros(0, np.uint8))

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
