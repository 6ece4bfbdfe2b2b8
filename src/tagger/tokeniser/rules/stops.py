"""Judging a stop by the words round it, with the help of the corpus's word counts.

`ChunkRules` see only the shape of a word. This step sees the word itself. It holds general
knowledge that corpora are too small to teach, such as that "tbsp." is an abbreviation.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import islice, takewhile

import numpy as np

from tagger.characters.folding import normalise
from tagger.characters.punctuation import CLOSING_QUOTES
from tagger.characters.scripts import LATIN_VOWELS, may_be_initial
from tagger.core.arrays import Array, Mask
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.features._spelling import prefix_ends
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.cut import LINE, SENTENCE, Cut
from tagger.tokeniser.rules import roles
from tagger.words import english
from tagger.words.dictionary import TagDictionary

_LONGEST = 8  # bytes; no longer word is looked up. It is steady
_LONGEST_ABBREVIATION = 6  # letters, in lower case and in no list
# An unfamiliar word as short as "tbsp" may be an abbreviation. 8 costs Lithuanian sentences 1.3.
_SHORT = 4
_LARGE = 5000  # words of corpus; in a smaller one, many ordinary words are unfamiliar
_FAMILIAR = 2  # a word seen this often without a stop is an ordinary word. It is steady
# A capital letter is a word, and not an initial, if it is this common inside sentences. The share
# is steady.
_WORD_COUNT, _WORD_ONE_IN = 3, 1000
_LONGEST_NAME = 3  # words, as in Mrs. Ann Ash
_CASELESS = 0xD7, 0xE1  # the first bytes in UTF-8 of the alphabets from Hebrew to Mongolian
_BEGINS_DOT = np.zeros(256, np.bool_)  # [byte]: the stop, or the start of its full-width form
_BEGINS_DOT[[ord("."), "\uff0e".encode()[0]]] = True
_LEAST_INITIALS = 5  # of two letters; a corpus with so many shows that its language has them
_ROMAN = re.compile("(?=[CLXVI])C{0,3}(XC|XL|L?X{0,3})(IX|IV|V?I{0,3})")
_NEVER_LAST = Vocabulary(Spans.of(english.NEVER_LAST))
_CLOSING_QUOTES = Vocabulary(Spans.of(['"', "'", "’", *CLOSING_QUOTES]))
_RULE_MARKS = Vocabulary(Spans.of(list("*=~•·")))  # a row of them, as in * * *, parts two scenes
_VOWEL = re.compile(f"[{LATIN_VOWELS}]|[^a-z]", re.IGNORECASE)
# Two Greek letters in UTF-8, since one may be a symbol. Then any accents and closing marks.
_GREEK_ENDING = (
    rb"(?:[\xce\xcf].(?:\xcc.)*+|\xe1[\xbc-\xbf].){2}"
    rb"(?:[)\"' ]|\xc2\xbb|\xe2\x80[\x99\x9d]){0,2}\Z"
)
_GREEK_BYTES = 20  # that hold such an ending

_REMEMBERED = 1 << 14  # verdicts; the same few words end most sentences
# A verdict is a role, or one of these. All but the first depend on the tokens nearby.
_KEEP, _AT_NUMBER, _BEFORE_LOWER, _LETTER_WORD, _LETTER = 0, 101, 102, 103, 104


def review_stops(
    tokens: Spans, role: Array, conventions: Conventions, dictionary: TagDictionary | None
) -> None:
    """Change the roles of stops in `role` [token], in place."""
    stops = (role[1:] >= roles.STOP).nonzero()[0] + 1
    if not len(stops):
        return
    words = tokens.take(stops - 1)
    is_long = prefix_ends(words, _LONGEST_ABBREVIATION + 1) > words.starts
    is_plain = is_long & (role[stops - 1] == roles.LOWER_WORD) & (role[stops] == roles.STOP)
    role[stops[is_plain]] = roles.PLAIN_STOP
    touching = (words.ends == tokens.starts[stops]) & (role[stops - 1] != roles.CHARACTER)
    data = np.frombuffer(tokens.data, np.uint8)
    touching &= _BEGINS_DOT[data[tokens.starts[stops]]]  # a danda ends no abbreviation
    first_bytes = data[words.starts]
    caseless = stops[touching & (first_bytes >= _CASELESS[0]) & (first_bytes <= _CASELESS[1])]
    if len(caseless):
        # The last letter of an acronym such as Hebrew צה"ל is no initial.
        in_word = tokens.ends[caseless - 2] == tokens.starts[caseless - 1]
        caseless = caseless[~(in_word & (role[caseless - 2] == roles.QUOTE))]
        is_initial = _are_initials(tokens.take(caseless - 1), conventions, dictionary)
        role[caseless[is_initial]] = roles.INITIAL_STOP
    stops = stops[touching & (words.lengths() <= _LONGEST)]
    if not len(stops):
        return
    names, ids = distinct(tokens.take(stops - 1))
    names = [unicodedata.normalize("NFKC", name) for name in names]  # ﬁg. is fig.
    counts, common = _counts(names, dictionary)
    words_and_counts = zip(names, counts, common, strict=True)
    verdicts = [_verdict(*each, conventions.ordinal_stops) for each in words_and_counts]
    verdict = np.array(verdicts, np.uint8)[ids]

    before, after = role.take(stops - 2, mode="clip"), role.take(stops + 1, mode="clip")
    after_symbol = (before == roles.SYMBOL) & (tokens.ends[stops - 2] == tokens.starts[stops - 1])
    for code, applies, new_role in (
        (_AT_NUMBER, (after == roles.NUMBER) | (before == roles.NUMBER), roles.DOUBTFUL_STOP),
        (_BEFORE_LOWER, after == roles.LOWER_WORD, roles.DOUBTFUL_STOP),
        (_LETTER_WORD, before == roles.LOWER_WORD, roles.STOP),
        (_LETTER, after_symbol, roles.STOP),
    ):
        verdict[verdict == code] = np.where(applies[verdict == code], new_role, _KEEP)
    stronger = (verdict > role[stops]) | (verdict == roles.STOP)
    role[stops[stronger]] = verdict[stronger]


def _are_initials(words: Spans, conventions: Conventions, dictionary: TagDictionary | None) -> Mask:
    """[word]: it is an initial or an abbreviation, in a script with no capitals to show that."""
    names, ids = distinct(words)
    known = frozenset(conventions.abbreviations)
    long = sum(may_be_initial(word) and _count_letters(word) > 1 for word in known)
    most_letters = 2 if long >= _LEAST_INITIALS else 1

    def is_initial(word: str) -> bool:
        rest, _, last = word.rpartition(".")
        if word in known or not may_be_initial(last):
            return word in known
        # A bare letter that is a word, such as a preposition, seldom ends a sentence.
        is_familiar = len(word) > 1 and dictionary is not None and dictionary.find([word])[0] >= 0
        return bool(rest) or (_count_letters(word) <= most_letters and not is_familiar)

    found: Mask = np.array([is_initial(name) for name in normalise(names)], np.bool_)[ids]
    return found


def _count_letters(word: str) -> int:
    return sum(map(str.isalpha, word))


def review_semicolons(tokens: Spans, role: Array) -> None:
    """After a word in the Greek script, a semicolon is a question mark."""
    if tokens.data.isascii():
        return
    pauses = np.flatnonzero(role == roles.PAUSE)
    starts = tokens.starts[pauses]
    for mark in pauses[np.frombuffer(tokens.data, np.uint8)[starts] == ord(";")].tolist():
        before = tokens.data[max(tokens.starts[mark] - _GREEK_BYTES, 0) : tokens.starts[mark]]
        if not before.isascii() and re.search(_GREEK_ENDING, before):
            role[mark] = roles.EXCLAMATION


def _counts(words: list[str], dictionary: TagDictionary | None) -> tuple[list[float], list[bool]]:
    """Each word's count, as it is or in lower case; and if it is common inside sentences."""
    if dictionary is None:
        return [_FAMILIAR] * len(words), [word == english.PRONOUN for word in words]
    ids = dictionary.find([*words, *map(str.lower, words)]).reshape(2, -1)
    as_typed, in_lower_case = np.where(ids >= 0, dictionary.total[ids], 0)
    initial, _ = np.where(ids >= 0, dictionary.initial[ids], 0)
    counts = np.maximum(as_typed, in_lower_case)
    if dictionary.size < _LARGE:
        counts += _FAMILIAR * np.array([bool(_VOWEL.search(word)) for word in words])
    is_common = as_typed - initial > max(dictionary.size / _WORD_ONE_IN, _WORD_COUNT)
    return counts.tolist(), is_common.tolist()


@lru_cache(_REMEMBERED)
def _verdict(word: str, count: float, common_inside: bool, ordinal_stops: bool) -> int:
    """The role for a stop after this word, or the code of a condition."""
    if len(word) == 1 and word.isupper() and not (ordinal_stops and word in "IVX"):
        return _LETTER_WORD if common_inside else _LETTER  # "So did I." and "350 °F."
    if ordinal_stops and (_ROMAN.fullmatch(word) or re.fullmatch(r"\d+/\d+", word)):
        return roles.INITIAL_STOP
    if word.isdecimal():  # "1. a map, 2. a torch"
        return _BEFORE_LOWER if len(word) <= 2 else _KEEP
    if word.isalpha() and not word.isupper() and len(word) <= _SHORT and count < _FAMILIAR:
        return roles.DOUBTFUL_STOP if word.lower() != word.upper() else _KEEP
    if word.lower() in english.DOUBTFUL_ABBREVIATIONS or (len(word) == 1 and word.islower()):
        return _AT_NUMBER  # "5 min." and "p. 5"
    return _KEEP


def without_false_ends(cut: Cut, conventions: Conventions) -> Cut:
    """Go on where no sentence ends, whatever else says so: "Why?" Ann asked; 5 euros incl. VAT."""
    starts = np.flatnonzero(cut.flags & (SENTENCE | LINE) == SENTENCE)
    if not len(starts):
        return cut
    tokens, flags = cut.tokens, cut.flags.copy()
    before = tokens.take(starts - 1)
    flags[starts[_NEVER_LAST.find(before) >= 0]] &= ~np.uint8(SENTENCE)
    in_rule = starts[_RULE_MARKS.find(before) >= 0]
    flags[in_rule[_RULE_MARKS.find(tokens.take(in_rule)) >= 0]] &= ~np.uint8(SENTENCE)
    starts = starts[_CLOSING_QUOTES.find(before) >= 0]
    last_bytes = np.frombuffer(tokens.data, np.uint8)[tokens.ends[starts - 2] - 1]
    for start in starts[(last_bytes == ord("?")) | (last_bytes == ord("!"))].tolist():
        following = takewhile(lambda i: not flags[i] & SENTENCE, range(start + 1, len(flags)))
        words = [tokens[i] for i in (start, *islice(following, _LONGEST_NAME))]
        is_name = words[0] == english.PRONOUN or words[0] not in conventions.sentence_starters
        is_name &= words[0] not in english.NO_NAMES
        verb = next((word for word in words if not word[0].isupper()), "")
        if is_name and verb in english.SPEECH_VERBS:
            flags[start] &= ~np.uint8(SENTENCE)
    return Cut(tokens, flags)
