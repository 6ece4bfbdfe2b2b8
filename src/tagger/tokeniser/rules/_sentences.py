"""Kernel: find where sentences end, and join each other stop to its word."""

import cython
import numpy as np
from cython import Py_ssize_t, bint, longlong, uchar

from tagger.tokeniser import cut
from tagger.tokeniser.rules import roles

ADDRESS = cython.declare(uchar, roles.ADDRESS)
SYMBOL = cython.declare(uchar, roles.SYMBOL)
LOWER_WORD = cython.declare(uchar, roles.LOWER_WORD)
CAPITAL_WORD = cython.declare(uchar, roles.CAPITAL_WORD)
CHARACTER = cython.declare(uchar, roles.CHARACTER)
STARTER = cython.declare(uchar, roles.STARTER)
NUMBER = cython.declare(uchar, roles.NUMBER)
PAUSE = cython.declare(uchar, roles.PAUSE)
OPENER = cython.declare(uchar, roles.OPENER)
CLOSER = cython.declare(uchar, roles.CLOSER)
QUOTE = cython.declare(uchar, roles.QUOTE)
ABBREVIATION = cython.declare(uchar, roles.ABBREVIATION)
SMILEY = cython.declare(uchar, roles.SMILEY)
ELLIPSIS = cython.declare(uchar, roles.ELLIPSIS)
EXCLAMATION = cython.declare(uchar, roles.EXCLAMATION)
PLAIN_STOP = cython.declare(uchar, roles.PLAIN_STOP)
STOP = cython.declare(uchar, roles.STOP)
DOUBTFUL_STOP = cython.declare(uchar, roles.DOUBTFUL_STOP)
INITIAL_STOP = cython.declare(uchar, roles.INITIAL_STOP)

SENTENCE = cython.declare(uchar, cut.SENTENCE)
TOKENISED = cython.declare(uchar, cut.TOKENISED)
WHOLE = cython.declare(uchar, cut.WHOLE)
UNIT = cython.declare(uchar, cut.UNIT)
IS_SYMBOL = cython.declare(uchar, cut.SYMBOL)

LONGEST_NOTE = cython.declare(Py_ssize_t, 8)  # tokens in a reference such as [12, 14]
# How many tokens to look back for an unspaced script, and ahead past opening marks. Without a
# limit, a long run of marks would take quadratic time.
NEAR = cython.declare(Py_ssize_t, 4)


@cython.final
@cython.cclass
class SentenceFinder:
    """Finds the sentences in one array of tokens, which it changes in place."""

    data: cython.const[uchar][::1]
    starts: longlong[::1]
    ends: longlong[::1]
    flags: uchar[::1]
    role: uchar[::1]
    lower_case_starts: bint

    line_end: Py_ssize_t
    tokenised: bint  # the line seems to have been split into tokens already
    quoted: bint  # an odd number of straight quotes so far on this line
    first_word: uchar  # the role of the sentence's first word, or 0 before it

    def __init__(self, text: object, role: uchar[::1], lower_case_starts: bint) -> None:
        self.data, self.starts, self.ends = text.tokens.data, text.tokens.starts, text.tokens.ends
        self.flags, self.role = text.flags, role
        self.lower_case_starts = lower_case_starts

    def split(self, lines: longlong[::1]) -> tuple:
        """The tokens' starts, ends and flags."""
        flags: uchar[::1] = self.flags
        kept: Py_ssize_t = 0
        with cython.nogil:
            for line in range(lines.shape[0] - 1):
                token: Py_ssize_t = lines[line]
                self.line_end, self.quoted = lines[line + 1], False
                self.tokenised = self.is_tokenised(token)
                while token < self.line_end:
                    end = self.sentence_end(token)
                    begins: uchar = SENTENCE
                    while token < end:
                        role = self.role[token]
                        if role:
                            self.starts[kept] = self.starts[token]
                            flags[kept] = flags[token] | begins | TOKENISED * self.tokenised
                            flags[kept] |= UNIT * (role == CHARACTER)
                            flags[kept] |= WHOLE * (role == ADDRESS)
                            flags[kept] |= IS_SYMBOL * (role in (SYMBOL, SMILEY))
                            begins = 0
                            kept += 1
                        self.ends[kept - 1] = self.ends[token]
                        token += 1
        return (
            np.asarray(self.starts)[:kept],
            np.asarray(self.ends)[:kept],
            np.asarray(flags)[:kept],
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_tokenised(self, first: Py_ssize_t) -> bint:
        """Whether the line's last stop stands apart, and so do its commas and question marks."""
        last = self.line_end - 1
        if last == first or self.role[last] not in (PLAIN_STOP, STOP) or self.touches(last):
            return False
        for token in range(first + 1, last):
            role = self.role[token]
            if role in (PAUSE, EXCLAMATION) and self.touches(token):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sentence_end(self, token: Py_ssize_t) -> Py_ssize_t:
        """Where the sentence that begins here ends. A stop that joins its word gets role 0."""
        first = token
        self.first_word = 0
        while token < self.line_end:
            role = self.role[token]
            if role < ABBREVIATION:
                if not self.first_word and LOWER_WORD <= role <= STARTER:
                    self.first_word = role
                self.quoted ^= role == QUOTE
                token += 1
                continue
            if token > first and role >= PLAIN_STOP and self.belongs_to_word(token):
                self.role[token] = 0
                role = ABBREVIATION
            if role == ABBREVIATION and not self.first_word:
                self.first_word = CAPITAL_WORD

            # Marks outside ASCII, such as 。, need no space after them. Nor do any in such text.
            needs_space: bint = role < EXCLAMATION or self.data[self.starts[token]] < 0x80
            for near in range(max(first, token - NEAR), token):
                needs_space &= self.role[near] != CHARACTER
            closed: bint = False
            token += 1
            while token < self.line_end:
                if self.note_end(token) > token:
                    token, closed = self.note_end(token), True
                    continue
                if not self.trails(token):
                    break
                closed |= self.role[token] in (CLOSER, QUOTE)
                self.quoted ^= self.role[token] == QUOTE
                role = max(role, self.role[token])
                token += 1
            if self.first_word and self.ends_sentence(role, closed, needs_space, token):
                break
        return token

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def belongs_to_word(self, stop: Py_ssize_t) -> bint:
        """Whether a stop is that of an abbreviation, as far as what follows it can tell."""
        if not self.touches(stop) or not LOWER_WORD <= self.role[stop - 1] <= NUMBER:
            return False
        if self.role[stop - 1] == CHARACTER:
            return False
        following = self.next_word(stop + 1)
        if following == CLOSER and self.role[stop] > STOP:  # (see p. 4 f.) for more
            return self.next_word(stop + 2) in (LOWER_WORD, PAUSE, PLAIN_STOP, STOP)
        if self.tokenised and following != STARTER:
            return True
        if self.role[stop] == PLAIN_STOP:
            return False
        if following == PAUSE:  # but not in "It was great.", she wrote
            return self.role[stop] > STOP or self.role[stop + 1] == PAUSE
        if self.role[stop] == INITIAL_STOP:
            return following not in (0, STARTER)
        if self.role[stop] == DOUBTFUL_STOP:
            return following in (LOWER_WORD, NUMBER)
        return following == LOWER_WORD and self.expects_capitals()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def note_end(self, token: Py_ssize_t) -> Py_ssize_t:
        """The end of a reference such as [12] that touches the token before; else `token`."""
        if self.data[self.starts[token]] == ord("[") and self.touches(token):
            for last in range(token + 2, min(token + LONGEST_NOTE, self.line_end)):
                if self.data[self.starts[last]] == ord("]"):
                    return last + 1
        return token

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def trails(self, token: Py_ssize_t) -> bint:
        """Whether a token that follows the end of a sentence is still part of it."""
        role = self.role[token]
        if role < OPENER or role == ABBREVIATION:
            return False
        if role > ABBREVIATION:
            return True
        touches_previous = self.touches(token)
        touches_next: bint = token + 1 < self.line_end and self.touches(token + 1)
        if touches_previous != touches_next and (
            touches_previous or self.role[token + 1] <= NUMBER
        ):
            return touches_previous
        return role == CLOSER or (role == QUOTE and (self.quoted or token + 1 == self.line_end))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def ends_sentence(
        self, role: uchar, closed: bint, needs_space: bint, token: Py_ssize_t
    ) -> bint:
        """Whether a mark ends the sentence before `token`, perhaps with a closer between them."""
        following = self.next_word(token)
        if following == PAUSE:
            return False
        if role == ABBREVIATION:
            return following == STARTER
        if role in (SMILEY, ELLIPSIS) or (following and needs_space and self.touches(token)):
            return following in (STARTER, CAPITAL_WORD, CHARACTER)
        if following == LOWER_WORD:
            return not needs_space or not (closed or self.expects_capitals())
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_word(self, token: Py_ssize_t) -> uchar:
        """The role of the token here, or after a few opening marks; 0 at the end of the line."""
        for i in range(token, min(token + NEAR, self.line_end)):
            if self.role[i] != OPENER and self.role[i] != QUOTE:
                return self.role[i]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expects_capitals(self) -> bint:
        return not self.lower_case_starts and self.first_word != LOWER_WORD

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def touches(self, token: Py_ssize_t) -> bint:
        """Whether there is no white space before a token."""
        return self.starts[token] == self.ends[token - 1]
