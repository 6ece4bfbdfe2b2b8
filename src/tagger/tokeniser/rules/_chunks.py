"""Kernel: cut text at white space, and reduce every chunk that is not a plain word to its shape.

A shape is the chunk with each ordinary word in it replaced by Yyyy and each digit by 0, byte for
byte: `(Harbour's` and `(Village's` are both `(Yyyyyyy's`. A text has few shapes, and the cuts that
the rules find in one hold for every chunk that has it. A word is ordinary unless the rules may
treat it specially: it has one letter, or no vowel, or it is in one of their word lists.
"""

import cython
import numpy as np
from cython import Py_ssize_t, bint, longlong, uchar, uint, ushort

from tagger.tokeniser.rules import kinds as bits
from tagger.tokeniser.rules import roles

SPACE = cython.declare(uchar, bits.SPACE)
LETTER = cython.declare(uchar, bits.LETTER)
MARK = cython.declare(uchar, bits.MARK)
LOWER = cython.declare(uchar, bits.LOWER)
SOUNDED = cython.declare(uchar, bits.SOUNDED)
UNSPACED = cython.declare(uchar, bits.UNSPACED)
UNIT = cython.declare(uchar, bits.UNIT)
DIGIT = cython.declare(ushort, bits.DIGIT)
UNSEEN = cython.declare(ushort, bits.UNSEEN)

PENDING = cython.declare(uchar, roles.PENDING)
ADDRESS = cython.declare(uchar, roles.ADDRESS)
LOWER_WORD = cython.declare(uchar, roles.LOWER_WORD)
CAPITAL_WORD = cython.declare(uchar, roles.CAPITAL_WORD)
CHARACTER = cython.declare(uchar, roles.CHARACTER)

LAST_CODE = cython.declare(uint, 0x10FFFF)
LONGEST_CHUNK = cython.declare(Py_ssize_t, 2048)  # bytes; a longer one is not language: one token

Character = cython.struct(kind=ushort, code=uint, end=Py_ssize_t)
Letters = cython.struct(end=Py_ssize_t, letters=Py_ssize_t, kinds=ushort, slot=uint)


@cython.final
@cython.cclass
class Scanner:
    segmented: tuple
    kinds: ushort[::1]  # by code point; past ASCII, 0 until first met
    named: uchar[::1]  # by hash. A collision only sends an ordinary word the slow way
    data: cython.const[uchar][::1]

    def __init__(self, names: bytes, segmented: tuple) -> None:
        self.segmented = segmented
        self.kinds = np.zeros(LAST_CODE + 1, np.uint16)
        for code in range(0x80):
            self.kinds[code] = bits.kind_of(code)
        self.named = np.zeros(1 << 16, np.uint8)
        self.data = names
        at: Py_ssize_t = 0
        while at < len(names):
            word = self.word(at)
            self.named[word.slot] = True
            at = word.end if word.letters else self.character(at).end

    def scan(self, data: bytes, wrapped: bint) -> tuple:
        """The chunks' starts, ends and roles, the offsets of the lines among them, the text and
        offsets of the shapes of the PENDING chunks, and whether any letter was UNSPACED."""
        self.data = data
        size: Py_ssize_t = len(data)
        most: Py_ssize_t = 2 * size // 3 + 2  # chunks: at worst, "a" and a space or a UNIT
        starts: longlong[::1] = np.empty(most, np.int64)
        ends: longlong[::1] = np.empty(most, np.int64)
        role: uchar[::1] = np.empty(most, np.uint8)
        lines: longlong[::1] = np.empty(most + 1, np.int64)
        shapes: uchar[::1] = np.empty(size + 1, np.uint8)
        shape_offsets: longlong[::1] = np.empty(most + 1, np.int64)
        at: Py_ssize_t = 0
        chunk: Py_ssize_t = 0
        line: Py_ssize_t = 0
        shape: Py_ssize_t = 0
        breaks: Py_ssize_t = 2
        seen: ushort = 0
        with cython.nogil:
            shape_offsets[0] = 0
            while at < size:
                first = self.character(at)
                if first.kind & SPACE:
                    breaks += self.data[at] == ord("\n")
                    at = first.end
                    continue
                if first.kind & UNSEEN:
                    end = self.run_end(at, UNSEEN)
                    if end == size or self.character(end).kind & (SPACE | UNIT):
                        at = end
                        continue
                if breaks > wrapped:
                    lines[line] = chunk
                    line += 1
                breaks = 0

                start = at
                if first.kind & UNIT:
                    at = self.run_end(first.end, MARK)
                    starts[chunk], ends[chunk], role[chunk] = start, at, CHARACTER
                    chunk += 1
                    continue
                # After a UNIT, the marks . - + are punctuation, and do not begin a number.
                after_unit: bint = chunk and role[chunk - 1] == CHARACTER and ends[chunk - 1] == at
                lone_marks: bint = after_unit and not first.kind & (LETTER | DIGIT)
                word = self.word(at)
                at = word.end
                seen |= word.kinds
                while at < size:
                    following = self.character(at)
                    if following.kind & (SPACE | UNIT):
                        break
                    if lone_marks and following.kind & (LETTER | DIGIT):
                        if self.data[at - 1] in b".-+":
                            break
                        lone_marks = False
                    seen |= following.kind
                    at = following.end

                starts[chunk], ends[chunk] = start, at
                if at == word.end and not self.named[word.slot]:
                    role[chunk] = LOWER_WORD if first.kind & LOWER else CAPITAL_WORD
                elif at - start > LONGEST_CHUNK:
                    role[chunk] = ADDRESS
                else:
                    role[chunk] = PENDING
                    self.write_shape(start, at, shapes, shape_offsets[shape])
                    shape_offsets[shape + 1] = shape_offsets[shape] + at - start
                    shape += 1
                chunk += 1
            lines[line] = chunk
        self.data = b""
        return (
            (np.asarray(starts)[:chunk], np.asarray(ends)[:chunk], np.asarray(role)[:chunk]),
            np.asarray(lines)[: line + 1],
            (
                np.asarray(shapes)[: shape_offsets[shape]].tobytes(),
                np.asarray(shape_offsets)[: shape + 1],
            ),
            bool(seen & UNSPACED),
        )

    def atoms(self, tokens: object) -> tuple:
        """See `TextRules.atoms`."""
        self.data = tokens.data
        token_starts: longlong[::1] = tokens.starts
        token_ends: longlong[::1] = tokens.ends
        starts: longlong[::1] = np.empty(len(tokens.data), np.int64)
        classes: uint[::1] = np.empty(len(tokens.data), np.uint32)
        offsets: longlong[::1] = np.zeros(token_starts.shape[0] + 1, np.int64)
        count: Py_ssize_t = 0
        with cython.nogil:
            for token in range(token_starts.shape[0]):
                at: Py_ssize_t = token_starts[token]
                run: ushort = 0
                while at < token_ends[token]:
                    character = self.character(at)
                    if not character.kind & (run | MARK) or at == token_starts[token]:
                        run = character.kind & (LETTER | DIGIT)
                        starts[count], classes[count] = at, class_of(character)
                        count += 1
                    at = character.end
                offsets[token + 1] = count
        self.data = b""
        return np.asarray(starts)[:count], np.asarray(classes)[:count], np.asarray(offsets)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def run_end(self, at: Py_ssize_t, kind: ushort) -> Py_ssize_t:
        """The end of the characters of this kind that begin here."""
        while at < self.data.shape[0] and self.character(at).kind & kind:
            at = self.character(at).end
        return at

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def write_shape(
        self, at: Py_ssize_t, end: Py_ssize_t, shapes: uchar[::1], to: Py_ssize_t
    ) -> cython.void:
        shift = to - at
        for i in range(at, end):
            byte = self.data[i]
            heart: bint = i > at and self.data[i - 1] == ord("<")  # <3
            shapes[i + shift] = ord("0") if ord("0") < byte <= ord("9") and not heart else byte
        while at < end:
            word = self.word(at)
            if word.letters > 1 and word.kinds & SOUNDED and not self.named[word.slot]:
                for i in range(at, word.end - self.last_letter_matters(word.end)):
                    shapes[i + shift] = ord("y")
                if not self.character(at).kind & LOWER:
                    shapes[at + shift] = ord("Y")
            at = word.end if word.letters else self.character(at).end

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def last_letter_matters(self, end: Py_ssize_t) -> bint:
        """Whether a word ends like don(') or boys('). A false alarm costs only another shape.

        The letters are those of `english.BEFORE_APOSTROPHE`.
        """
        if end == self.data.shape[0] or self.data[end - 1] not in b"nNsS":
            return False
        return self.data[end] in (0x27, 0x60, 0xC2, 0xCA, 0xE2)  # the first bytes of ' ` ´ ʼ ’

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def word(self, at: Py_ssize_t) -> Letters:
        """The letters, with their marks, that begin here. There may be none."""
        word: Letters = Letters(at, 0, 0, 0)
        mixed: uint = 0
        while word.end < self.data.shape[0]:
            character = self.character(word.end)
            if character.kind & LETTER:
                word.letters += 1
            elif not (character.kind & MARK and word.letters):
                break
            mixed = mixed * 33 + self.data[character.end - 1]
            word.kinds |= character.kind
            word.end = character.end
        mixed *= cython.cast(uint, 0x2C1B3C6D)
        word.slot = mixed >> 16
        return word

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def character(self, at: Py_ssize_t) -> Character:
        byte = self.data[at]
        return Character(self.kinds[byte], byte, at + 1) if byte < 0x80 else self.wide_character(at)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def wide_character(self, at: Py_ssize_t) -> Character:
        code: uint = self.data[at]
        width: Py_ssize_t = 2 + (code >= 0xE0) + (code >= 0xF0)
        end = min(at + width, self.data.shape[0])
        code &= 0x7F >> width
        for i in range(at + 1, end):
            code = code << 6 | self.data[i] & 0x3F
        code = min(code, LAST_CODE)
        if not self.kinds[code]:
            with cython.gil:
                self.kinds[code] = bits.kind_of(code, self.segmented)
        return Character(self.kinds[code], code, end)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def class_of(character: Character) -> uint:
    if character.kind & LETTER:
        return ord("a") if character.kind & LOWER else ord("A")
    if character.kind & (DIGIT | UNIT):
        return ord("0") if character.kind & DIGIT else ord("U")
    return character.code
