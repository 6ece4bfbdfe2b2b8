"""Text that has been cut into tokens: what each step of the tokeniser takes and gives."""

from typing import NamedTuple

import numpy as np

from tagger.characters.graphemes import ZERO_WIDTH_SPACE
from tagger.core.arrays import Array, Mask, Positions
from tagger.core.strings import Spans
from tagger.core.strings.rows import equal_to

# The bits of a token's flags.
SENTENCE = 1  # it begins a sentence
LINE = 2  # it begins a line; with --wrapped, a paragraph
TOKENISED = 4  # its line has spaces round its punctuation, so it seems to be tokenised already
WHOLE = 8  # such as an address: nothing that was learnt cuts it, or joins it to another
UNIT = 16  # a character of a script that is written without spaces
LISTED = 32  # a word of the user's own: it is never cut or expanded
SYMBOL = 64  # or a smiley. The segmenter does not join it to a word
INNER_STOP = 128  # the rules took it for an abbreviation's stop, but the corpus splits those off


class Cut(NamedTuple):
    tokens: Spans  # slices of the text, in order
    flags: Array  # [token]

    def has(self, bits: int) -> Mask:
        return (self.flags & bits) != 0

    def offsets(self, bit: int) -> Positions:
        """The offsets of the sentences or of the lines."""
        return np.concatenate([(self.flags & bit).nonzero()[0], [len(self.flags)]])

    def spaces(self) -> Positions:
        """[token]: the bytes of white space before it. The first token has 1."""
        spaces = np.empty(len(self.flags), np.int64)
        spaces[:1] = 1
        np.subtract(self.tokens.starts[1:], self.tokens.ends[:-1], out=spaces[1:])
        return spaces

    def touches(self) -> Mask:
        """[token]: no white space that a reader can see stands before it."""
        spaces = self.spaces()
        touches: Mask = spaces == 0
        places = (spaces == len(ZERO_WIDTH_SPACE.encode())).nonzero()[0]
        if len(places):
            gaps = Spans(self.tokens.data, self.tokens.ends[places - 1], self.tokens.starts[places])
            touches[places] = equal_to(gaps, [ZERO_WIDTH_SPACE])
        return touches

    def joined(self, begins: Mask) -> "Cut":
        """Join each token to the one before, unless it `begins` a new token."""
        first = np.flatnonzero(begins)
        last = np.append(first[1:], len(begins))[: len(first)] - 1
        tokens = Spans(self.tokens.data, self.tokens.starts[first], self.tokens.ends[last])
        return Cut(tokens, self.flags[first])
