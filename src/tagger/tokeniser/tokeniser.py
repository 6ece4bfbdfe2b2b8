"""Raw text to tokens, words and sentences.

The rules in `rules/` split the text first. Each part in `learnt/` that the corpus has taught then
corrects or completes their result.
"""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from tagger.characters.case import CasePairs
from tagger.core.arrays import Mask, Positions
from tagger.core.batch import Tokens
from tagger.core.strings import Spans
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.cut import LINE, SENTENCE, Cut
from tagger.tokeniser.rules.stops import without_false_ends
from tagger.tokeniser.rules.text import TextRules
from tagger.words.dictionary import TagDictionary
from tagger.words.variants import Speller

if TYPE_CHECKING:
    from tagger.tokeniser.learnt.cuts import DoubtfulCuts
    from tagger.tokeniser.learnt.multiwords import Multiwords
    from tagger.tokeniser.learnt.segmenter import Segmenter
    from tagger.tokeniser.learnt.sentence_ends import SentenceEnds


class Learnt(NamedTuple):
    """The parts that a corpus has taught, in the order in which they run. Threads may share them.

    Each field is the part's name in a model file.
    """

    cuts: "DoubtfulCuts | None" = None
    segmenter: "Segmenter | None" = None
    sentence_ends: "SentenceEnds | None" = None
    multiwords: "Multiwords | None" = None


class Split(NamedTuple):
    words: Spans
    offsets: Positions  # [sentence + 1], among the words; no sentence is empty
    tokens: Tokens
    paragraphs: Mask  # [sentence]: it begins a line; with `wrapped`, a paragraph
    unsegmented: list[int]  # the lines, from 0, in an unspaced script that the model cannot cut


class Tokeniser:
    """Splits text as a corpus does. For one thread at a time."""

    def __init__(
        self,
        conventions: Conventions = Conventions(),  # noqa: B008
        dictionary: TagDictionary | None = None,
        learnt: Learnt = Learnt(),  # noqa: B008
        abbreviations: Iterable[str] = (),
        whole_words: Collection[str] = (),
    ) -> None:
        """`abbreviations` are the user's own, without their last stop. So are `whole_words`,
        each of which stays one word.
        """
        self.conventions, self.dictionary, self.learnt = conventions, dictionary, learnt
        self._scripts = learnt.segmenter.scripts if learnt.segmenter else ()
        self._rules = TextRules(conventions, dictionary, self._scripts, abbreviations, whole_words)
        self._has_whole_words = bool(whole_words)

    def split(self, data: bytes, *, wrapped: bool = False, one_per_line: bool = False) -> Split:
        """Split some whole lines of UTF-8.

        A line break ends a sentence, or with `wrapped` only a blank line does. With
        `one_per_line`, nothing else does.
        """
        cut, has_uncut_script = self._rules.split(data, wrapped)
        unsegmented: list[int] = []
        if has_uncut_script:
            from tagger.tokeniser.scripts import left_uncut, unsegmented_lines

            unsegmented = unsegmented_lines(data.decode().split("\n"), self._scripts)
            cut = left_uncut(cut, unsegmented)
        if len(cut.flags):
            cut = self._corrected(cut, one_per_line)
        offsets = cut.offsets(LINE if one_per_line else SENTENCE)
        paragraphs = cut.has(LINE)[offsets[:-1]]
        words, tokens = cut.tokens, Tokens(cut.tokens)
        if self.learnt.multiwords:
            words, tokens = self.learnt.multiwords.expand(cut, self._case_pairs)
        if wrapped or self._has_whole_words:
            words, tokens = self._rules.broken_words.spelt_out(words, tokens)
        if tokens.offsets is not None:
            offsets = tokens.offsets[offsets]
        return Split(words, offsets, tokens, paragraphs, unsegmented)

    @cached_property
    def _case_pairs(self) -> CasePairs:
        if self.dictionary is None:
            return ()
        return Speller(self.dictionary, self.conventions.spelling).case_pairs

    def _corrected(self, cut: Cut, one_per_line: bool) -> Cut:
        cuts, segmenter, sentence_ends, _ = self.learnt
        cut = cuts.apply(cut, self._rules) if cuts else cut
        cut = segmenter.apply(cut, self._rules) if segmenter else cut
        if one_per_line:
            return cut
        cut = sentence_ends.apply(cut, self._rules) if sentence_ends else cut
        return without_false_ends(cut, self.conventions)
