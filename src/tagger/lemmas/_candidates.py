"""Kernel: the candidate lemmas of a word that the corpus lacks, and their attributes.

A candidate is the word itself, the result of an edit rule, the word cut at a mark, a known lemma
that begins the word, or the lemma of a known word that is near it in alphabetical order.
Saved weights rest on the candidates and on every attribute's value, so neither may change.
"""

from bisect import bisect_left

import cython
import numpy as np
from cython import Py_ssize_t, Py_UCS4, bint, double, uint, ulonglong

from tagger.core.arrays import grown

MULTIPLIER = cython.declare(ulonglong, 0x9E3779B97F4A7C15)
LONGEST_PREFIX = cython.declare(Py_ssize_t, 4)  # that a rule removes
LONGEST_NEW_PREFIX = cython.declare(Py_ssize_t, 2)
LONGEST_SUFFIX = cython.declare(Py_ssize_t, 20)  # that a rule removes
CLEAR_STEM = cython.declare(Py_ssize_t, 3)  # fewer letters in common may be chance
# A stem of one letter is allowed only if this share of the entries have one. In Korean, where a
# letter is a syllable, many do. Elsewhere only a few irregular words do, and mislead.
SHORT_STEMS = cython.declare(double, 0.02)

# These limit the work for one word. Higher limits gain almost nothing on dev files.
MOST_RULES = cython.declare(Py_ssize_t, 30)  # that are tried for one old prefix and suffix
MOST_EDITED = cython.declare(Py_ssize_t, 8)  # candidates that rules give
LEAST_SUPPORT = cython.declare(double, 0.002)  # as a share of that of the word's best rule
NEIGHBOURS = cython.declare(Py_ssize_t, 3)  # on each side

# Each is a code other than 0. A count is rounded by `level`.
Attributes = cython.struct(
    full=ulonglong,  # the word's tag
    coarse=ulonglong,
    rule=ulonglong,  # that turns the word into the candidate
    kind=ulonglong,  # which of the four parts of the rule are empty
    prefixes=ulonglong,  # the old one and the new one
    new_suffix=ulonglong,
    cut_length=ulonglong,  # of the old suffix
    cut=ulonglong,  # the classes of the characters on each side of the stem's end
    stem_length=ulonglong,
    stem_start=ulonglong,  # the stem's first letter
    stem1=ulonglong,  # its last letter
    stem2=ulonglong,  # its last two
    stem3=ulonglong,
    lemma_length=ulonglong,
    lemma1=ulonglong,  # the candidate's last letter
    lemma2=ulonglong,
    lemma3=ulonglong,
    lemma4=ulonglong,
    lemma5=ulonglong,
    known=ulonglong,  # how many entries have the candidate as their lemma
    known_coarse=ulonglong,  # and have the word's coarse tag too
    known_full=ulonglong,
    uses=ulonglong,  # how many entries follow the rule
    uses_coarse=ulonglong,
    uses_full=ulonglong,
    nearest=ulonglong,  # how many of the word's letters the nearest form of the candidate lacks
    homograph=ulonglong,  # whether that form is the word itself, and how well its tag agrees
)
Tag = cython.struct(full=ulonglong, coarse=ulonglong)  # hashes
Slot = cython.struct(check=uint, count=cython.int)


def attribute_names() -> tuple:
    rows: Attributes[::1] = _blank_rows(1)
    return tuple(cython.cast(object, rows[0]))


def _blank_rows(count: Py_ssize_t) -> np.ndarray:
    return np.zeros(count, ROW)


ROW = np.dtype([("", np.uint64)] * (cython.sizeof(Attributes) // 8))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def mixed(key: ulonglong, value: ulonglong) -> ulonglong:
    return ((key ^ (key >> 29)) + value + 1) * MULTIPLIER


@cython.cfunc
@cython.exceptval(check=False)
def hashed(text: str, start: Py_ssize_t, end: Py_ssize_t, key: ulonglong = 1) -> ulonglong:
    """The key, mixed with each character of text[start:end]. A start below 0 counts as 0."""
    for at in range(max(start, 0), end):
        character: Py_UCS4 = text[at]
        key = mixed(key, cython.cast(uint, character))
    return key


@cython.cfunc
@cython.exceptval(check=False)
def level(count: Py_ssize_t, highest: ulonglong) -> ulonglong:
    """1 for none, 2 for one, 3 for two or three, 4 for four to seven, and so on."""
    bits: ulonglong = 0
    while count >> bits:
        bits += 1
    return min(1 + bits, highest)


LETTER = cython.declare(ulonglong, 1)
DIGIT = cython.declare(ulonglong, 2)


@cython.cfunc
@cython.exceptval(check=False)
def character_class(text: str, at: Py_ssize_t) -> ulonglong:
    """0 outside the text. Any character but a letter or a digit is a class of its own."""
    if not 0 <= at < len(text):
        return 0
    character: Py_UCS4 = text[at]
    if character.isalpha():
        return LETTER
    return DIGIT if character.isdigit() else cython.cast(uint, character)


@cython.cfunc
@cython.exceptval(check=False)
def is_joiner(word: str, at: Py_ssize_t) -> bint:
    """Whether a hyphen or an apostrophe is here, between two parts: EU-ban, Ankara'da.

    Before a suffix, it is no part of the rule. It goes when the suffix does.
    """
    return 0 < at < len(word) - 1 and word[at] in "-'"


@cython.cfunc
@cython.exceptval(check=False)
def shared_length(one: str, start: Py_ssize_t, other: str, other_start: Py_ssize_t) -> Py_ssize_t:
    size: Py_ssize_t = 0
    most = min(len(one) - start, len(other) - other_start)
    while size < most and one[start + size] == other[other_start + size]:
        size += 1
    return size


@cython.final
@cython.cclass
class Alignment:
    """A word and a lemma, with their stem: word[start:end] == lemma[lemma_start:lemma_end]."""

    word: str
    lemma: str
    start: Py_ssize_t
    end: Py_ssize_t
    lemma_start: Py_ssize_t
    lemma_end: Py_ssize_t
    prefixes: ulonglong  # the hash of both
    rule: ulonglong  # the hash of both prefixes and both suffixes

    # For a candidate, what its known forms have in common with the word.
    shared: Py_ssize_t  # the most letters
    homograph: ulonglong

    @cython.ccall
    def parts(self) -> tuple:
        """The old and the new prefix, and the old and the new suffix."""
        prefixes = self.word[: self.start], self.lemma[: self.lemma_start]
        return (*prefixes, self.word[self.end :], self.lemma[self.lemma_end :])


@cython.ccall
def aligned(word: str, lemma: str) -> Alignment:
    """The stem is what both begin with. If that is short, it is the longest that begins soon."""
    pair: Alignment = Alignment.__new__(Alignment)
    pair.word, pair.lemma = word, lemma
    size = shared_length(word, 0, lemma, 0)
    if size < CLEAR_STEM:
        least = CLEAR_STEM if len(lemma) > CLEAR_STEM else CLEAR_STEM - 1
        for i in range(min(len(word), LONGEST_PREFIX + 1)):
            for j in range(min(len(lemma), LONGEST_NEW_PREFIX + 1)):
                stem = shared_length(word, i, lemma, j)
                if stem >= least and stem > size:
                    size, pair.start, pair.lemma_start = stem, i, j
    pair.end, pair.lemma_end = pair.start + size, pair.lemma_start + size
    pair.prefixes = hashed(lemma, 0, pair.lemma_start, mixed(hashed(word, 0, pair.start), 0))
    key = hashed(word, pair.end + is_joiner(word, pair.end), len(word), mixed(pair.prefixes, 0))
    pair.rule = hashed(lemma, pair.lemma_end, len(lemma), mixed(key, 0))
    return pair


@cython.final
@cython.cclass
class Counts:
    """Counts by 64-bit key, in a hash table that has room for `most` keys."""

    slots: Slot[::1]
    shift: cython.int

    def __init__(self, most: Py_ssize_t) -> None:
        bits = int(most + most // 8 + 1).bit_length()
        self.slots = np.zeros(1 << bits, [("check", np.uint32), ("count", np.int32)])
        self.shift = 64 - bits

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def slot(self, key: ulonglong) -> cython.pointer[Slot]:
        """The key's slot, or else the empty one where it would go."""
        at: Py_ssize_t = key >> self.shift
        while self.slots[at].check and self.slots[at].check != check_of(key):
            at = (at + 1) & (self.slots.shape[0] - 1)
        return cython.address(self.slots[at])

    @cython.cfunc
    @cython.exceptval(check=False)
    def add(self, key: ulonglong, change: cython.int) -> cython.void:
        slot = self.slot(key)
        slot.check = check_of(key)
        slot.count += change

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def of(self, key: ulonglong) -> Py_ssize_t:
        return self.slot(key).count


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def check_of(key: ulonglong) -> uint:
    """The part of a key that its slot holds. It is never 0."""
    return cython.cast(uint, key >> 8) | 1


@cython.final
@cython.cclass
class Rule:
    """What replaces an old prefix and suffix."""

    key: ulonglong
    new_prefix: str
    new_suffix: str


KEYS_OF_ENTRY = 8  # the calls of `add` in `Proposer.count`


@cython.final
@cython.cclass
class Proposer:
    """What the corpus's entries say about other words. The entries must be in order of word."""

    words: list
    lemmas: list
    tags: ulonglong[:, ::1]  # [entry, (full, coarse)]
    is_hidden: cython.uchar[::1]
    counts: Counts
    rules: dict  # old suffix: {old prefix: its rules, the commonest first}
    shortest_stem: Py_ssize_t
    rule_count = cython.declare(Py_ssize_t, visibility="readonly")

    def __init__(self, words: list, lemmas: list, tags: np.ndarray) -> None:
        self.words, self.lemmas, self.tags = words, lemmas, tags
        self.is_hidden = np.zeros(len(words), np.uint8)
        self.counts, self.rules = Counts(KEYS_OF_ENTRY * len(words)), {}
        pair: Alignment
        examples: list = []  # one of each rule
        short_stems: Py_ssize_t = 0
        for entry in range(len(words)):
            pair = self.count(entry, 1)
            short_stems += pair.end - pair.start == 1 < len(pair.word)
            if pair.start < pair.end and self.counts.of(pair.rule) == 1:
                examples.append(pair)
        self.shortest_stem = 1 if short_stems > SHORT_STEMS * len(words) else 2
        uses = np.array([self.counts.of(pair.rule) for pair in examples])
        for example in np.argsort(-uses, kind="stable").tolist():
            self.add_rule(examples[example])

    def __len__(self) -> Py_ssize_t:
        return len(self.words)

    @cython.cfunc
    def add_rule(self, example: Alignment) -> cython.int:
        rule = Rule()
        rule.key = example.rule
        old_prefix, rule.new_prefix, old_suffix, rule.new_suffix = example.parts()
        old_suffix = old_suffix[is_joiner(example.word, example.end) :]
        rivals: list = self.rules.setdefault(old_suffix, {}).setdefault(old_prefix, [])
        if len(rivals) < MOST_RULES:
            rivals.append(rule)
            self.rule_count += 1
        return 0

    @cython.cfunc
    def count(self, entry: Py_ssize_t, change: cython.int) -> Alignment:
        """Add an entry to the counts, or with -1 take it out."""
        pair = aligned(self.words[entry], self.lemmas[entry])
        tag = tag_in(self.tags, entry)
        lemma = hashed(pair.lemma, 0, len(pair.lemma))
        self.counts.add(lemma, change)
        self.counts.add(mixed(lemma, tag.coarse), change)
        self.counts.add(mixed(lemma, tag.full), change)
        if pair.start < pair.end:  # with no stem, it says nothing of other words
            self.counts.add(pair.rule, change)
            for key in (mixed(pair.rule, tag.coarse), mixed(pair.rule, tag.full)):
                self.counts.add(key, change)
                self.counts.add(hashed(pair.word, pair.end - 1, pair.end, key), change)
        return pair

    @cython.cfunc
    def hide(self, entries: list, is_hidden: bint) -> cython.int:
        entry: Py_ssize_t
        for entry in entries:
            self.count(entry, -1 if is_hidden else 1)
            self.is_hidden[entry] = is_hidden
        return 0

    def propose(self, words: list, tags: ulonglong[:, ::1], hidden: list | None = None) -> tuple:
        """The words' candidates as a ragged list, its offsets, and [candidate, attribute].

        `hidden[i]` lists the entries that words[i] must not see. That changes the counts for a
        while, so it is only for training, when no other thread has the proposer.
        """
        offsets: cython.longlong[::1] = np.zeros(len(words) + 1, np.int64)
        rows: Attributes[::1] = _blank_rows(MOST_EDITED * len(words))
        lemmas: list = []
        pair: Alignment
        for i in range(len(words)):
            if hidden is not None:
                self.hide(hidden[i], True)
            found = self.candidates(words[i], tag_in(tags, i))
            if len(lemmas) + len(found) > rows.shape[0]:
                rows = grown(rows.base, len(lemmas) + len(found))
            for pair in found.values():
                describe_spelling(pair, cython.address(rows[len(lemmas)]))
                self.describe_evidence(pair, tag_in(tags, i), cython.address(rows[len(lemmas)]))
                lemmas.append(pair.lemma)
            offsets[i + 1] = len(lemmas)
            if hidden is not None:
                self.hide(hidden[i], False)
        table = np.ndarray((rows.shape[0], len(ROW)), np.uint64, rows.base)
        return lemmas, offsets.base, table[: len(lemmas)]

    @cython.cfunc
    def candidates(self, word: str, tag: Tag) -> dict:
        """Each `Alignment` by its lemma. The word itself is the first."""
        found: dict = {}
        listed(found, word, word)
        self.add_edited(found, word, tag)
        self.add_beginnings(found, word)
        self.add_neighbours(found, word, tag)
        return found

    @cython.cfunc
    def add_edited(self, found: dict, word: str, tag: Tag) -> cython.int:
        """Add the results of the rules that fit and have the most support."""
        fitting: list = []
        most: double = 0
        rule: Rule
        for suffix in range(max(1, len(word) - LONGEST_SUFFIX), len(word) + 1):
            by_prefix: dict = self.rules.get(word[suffix:])
            if by_prefix is None:
                continue
            end: Py_ssize_t = suffix - is_joiner(word, suffix - 1)
            for start in range(min(end - self.shortest_stem, LONGEST_PREFIX) + 1):
                for rule in by_prefix.get(word[:start], ()):
                    support = self.support(rule, word, start, end, tag)
                    most = max(most, support)
                    if support > LEAST_SUPPORT * most:
                        fitting.append((-support, len(fitting), rule, start, end))
        fitting.sort()
        for negated, _, rule, start, end in fitting[:MOST_EDITED]:
            if -negated > LEAST_SUPPORT * most:
                listed(found, word, rule.new_prefix + word[start:end] + rule.new_suffix)
        return 0

    @cython.cfunc
    def support(
        self, rule: Rule, word: str, start: Py_ssize_t, end: Py_ssize_t, tag: Tag
    ) -> double:
        """A rough score, which only chooses the rules that are worth ranking.

        It counts the rule's uses. One counts ten times as much with the word's coarse tag, and
        again after the stem's last letter, and five times as much with the full tag. A rule that
        never had the coarse tag has no support, unless it gives a known lemma.
        """
        support: double = self.counts.of(rule.key)
        key = mixed(rule.key, tag.coarse)
        if uses := self.counts.of(key):
            support += 10 * uses + 100 * self.counts.of(hashed(word, end - 1, end, key))
            key = mixed(rule.key, tag.full)
            support += 50 * self.counts.of(key)
            support += 500 * self.counts.of(hashed(word, end - 1, end, key))
        # The more letters a rule removes, the fewer words it fits, and the more its uses say.
        for _ in range(min(start + len(word) - end, 4)):
            support *= 3
        key = hashed(word, start, end, hashed(rule.new_prefix, 0, len(rule.new_prefix)))
        is_known = self.counts.of(hashed(rule.new_suffix, 0, len(rule.new_suffix), key)) > 0
        if is_known:
            return 100 * support
        return support if uses else 0

    @cython.cfunc
    def add_beginnings(self, found: dict, word: str) -> cython.int:
        """Add those that are known lemmas, or that end before a character such as a full stop."""
        for end in range(max(1, len(word) - LONGEST_SUFFIX), len(word)):
            is_at_mark = character_class(word, end - 1) <= DIGIT < character_class(word, end)
            if is_at_mark or (end > 1 and self.counts.of(hashed(word, 0, end))):
                listed(found, word, word[:end])
        return 0

    @cython.cfunc
    def add_neighbours(self, found: dict, word: str, tag: Tag) -> cython.int:
        """Add the lemmas of the word's homographs, and of the words that begin most like it."""
        place: Py_ssize_t = bisect_left(self.words, word)
        least = min(len(word), max(CLEAR_STEM, len(word) // 2))
        for step in (1, -1):
            entry: Py_ssize_t = place if step == 1 else place - 1
            seen: Py_ssize_t = 0
            while 0 <= entry < len(self.words) and seen < NEIGHBOURS:
                other: str = self.words[entry]
                shared = shared_length(word, 0, other, 0)
                is_homograph: bint = shared == len(word) == len(other)
                if not is_homograph and (shared < least or shared <= self.shortest_stem):
                    break
                if not self.is_hidden[entry]:
                    pair = listed(found, word, self.lemmas[entry])
                    pair.shared = max(pair.shared, shared)
                    if is_homograph:
                        its = tag_in(self.tags, entry)
                        agreement = (its.coarse == tag.coarse) + (its.full == tag.full)
                        pair.homograph = max(pair.homograph, 1 + agreement)
                    else:
                        seen += 1
                entry += step
        return 0

    @cython.cfunc
    def describe_evidence(
        self, pair: Alignment, tag: Tag, row: cython.pointer[Attributes]
    ) -> cython.int:
        row.full, row.coarse = tag.full, tag.coarse
        lemma = hashed(pair.lemma, 0, len(pair.lemma))
        row.known = level(self.counts.of(lemma), 5)
        row.known_coarse = level(self.counts.of(mixed(lemma, tag.coarse)), 4)
        row.known_full = level(self.counts.of(mixed(lemma, tag.full)), 2)
        row.uses = level(self.counts.of(pair.rule), 11)
        row.uses_coarse = level(self.counts.of(mixed(pair.rule, tag.coarse)), 11)
        row.uses_full = level(self.counts.of(mixed(pair.rule, tag.full)), 11)
        row.nearest = 2 + min(len(pair.word) - pair.shared, 6) if pair.shared else 1
        row.homograph = 1 + pair.homograph
        return 0


@cython.cfunc
def describe_spelling(pair: Alignment, row: cython.pointer[Attributes]) -> cython.int:
    word, lemma, start, end = pair.word, pair.lemma, pair.start, pair.end
    row.rule, row.prefixes = pair.rule, pair.prefixes
    row.kind = 1 + (start > 0) + 2 * (pair.lemma_start > 0)
    row.kind += 4 * (end < len(word)) + 8 * (pair.lemma_end < len(lemma))
    row.new_suffix = hashed(lemma, pair.lemma_end, len(lemma))
    row.cut_length = 1 + min(len(word) - end, 8)
    row.cut = mixed(mixed(1, character_class(word, end - 1)), character_class(word, end))
    row.stem_length = 1 + min(end - start, 7)
    row.stem_start = hashed(word, start, min(start + 1, end))
    row.stem1 = hashed(word, end - 1, end)
    row.stem2 = hashed(word, end - 2, end)
    row.stem3 = hashed(word, end - 3, end)
    row.lemma_length = 1 + min(len(lemma), 12)
    row.lemma1 = hashed(lemma, len(lemma) - 1, len(lemma))
    row.lemma2 = hashed(lemma, len(lemma) - 2, len(lemma))
    row.lemma3 = hashed(lemma, len(lemma) - 3, len(lemma))
    row.lemma4 = hashed(lemma, len(lemma) - 4, len(lemma))
    row.lemma5 = hashed(lemma, len(lemma) - 5, len(lemma))
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def tag_in(tags: ulonglong[:, ::1], row: Py_ssize_t) -> Tag:
    """In a model of one column both are the same tag, and 1 is added to keep their counts apart."""
    return Tag(tags[row, 0] + 1, tags[row, 1])


@cython.cfunc
def listed(found: dict, word: str, lemma: str) -> Alignment:
    """The candidate with this lemma, which is added if it is new."""
    pair: Alignment = found.get(lemma)
    if pair is None:
        found[lemma] = pair = aligned(word, lemma)
    return pair
