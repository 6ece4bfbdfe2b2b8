"""Graphemes: the characters that a reader sees, such as a letter with its accents, or an emoji."""

import unicodedata
from collections import Counter
from collections.abc import Collection

from tagger.characters.folding import LOOK_ALIKES, fold, is_full_width

ZERO_WIDTH_SPACE = "\u200b"
INVISIBLE_SPACES = ZERO_WIDTH_SPACE + "\ufeff"  # they part words, though `str.isspace` denies it
TATWEEL = "\u0640"  # it only stretches an Arabic word
_JOINER = "\u200d"
_FULL_WIDTH_PAUSES = "\uff0c\uff1a"  # between ASCII digits, they part two numbers
_GREEK_QUESTION_MARK = "\u037e"  # NFC would make it a semicolon
_VOWEL_CLASSES = range(10, 37)  # Unicode's combining classes for Hebrew, Arabic and Syriac points
_POINTED = 0.05  # of the words; a text without points still has a few, where a word is unclear


def plain(character: str) -> str:
    """The ASCII character that this one is a form of, if there is one; else itself."""
    return fold(character) if is_full_width(character) else LOOK_ALIKES.get(character, character)


def base_characters(text: str) -> tuple[str, list[int]]:
    """One plain character for each that a reader sees, and the byte at which each of them ends.

    Rules that cut this string can never part an accent from its letter, or break up an emoji.
    """
    if text.isascii():
        return text, list(range(1, len(text) + 1))
    bases, ends, end = [], [], 0
    has_wide_digits = any("\uff10" <= character <= "\uff19" for character in text)
    for cluster in _clusters(text):
        composed = unicodedata.normalize("NFC", cluster.replace(_GREEK_QUESTION_MARK, "?"))
        base = next((character for character in composed if not extends(character)), cluster[0])
        bases.append(base if base in _FULL_WIDTH_PAUSES and not has_wide_digits else plain(base))
        end += len(cluster.encode())
        ends.append(end)
    return "".join(bases), ends


def is_letters(word: str) -> bool:
    """With any accents and vowel signs, which `str.isalpha` does not count."""
    return all(unicodedata.category(character)[0] in "LM" for character in word)


def is_vowel_point(character: str) -> bool:
    return unicodedata.combining(character) in _VOWEL_CLASSES


def has_vowel_points(words: Collection[str]) -> bool:
    """Whether they are a part of these words' spelling. The rarer points go with the others."""
    points = set(filter(is_vowel_point, set("".join(words))))
    return bool(points) and sum(not points.isdisjoint(w) for w in words) > _POINTED * len(words)


def without_stray_points(counts: Counter[str], words: Collection[str]) -> Counter[str]:
    """Counts of characters, less the vowel points if those are no part of the words' spelling."""
    if has_vowel_points(words):
        return counts
    return Counter({each: count for each, count in counts.items() if not is_vowel_point(each)})


def is_emoji(character: str) -> bool:
    return "\U0001f300" <= character <= "\U0001faff"


def _clusters(text: str) -> list[str]:
    clusters = [text[0]]
    baseless = extends(text[0])
    for character in text[1:]:
        last = clusters[-1]
        if extends(character):
            clusters[-1] += character
        elif baseless or _continues_emoji(last, character):
            clusters[-1] += character
            baseless = False
        else:
            clusters.append(character)
    return clusters


def extends(character: str) -> bool:
    """Whether a character belongs to the one before it: an accent, a skin tone, or invisible."""
    if character in "\u0e33\u0eb3\uff9e\uff9f":  # letters that Unicode counts as such
        return True
    category = unicodedata.category(character)
    return category[0] == "M" or category == "Cf" or "\U0001f3fb" <= character <= "\U0001f3ff"


def _continues_emoji(cluster: str, character: str) -> bool:
    if cluster[-1] == _JOINER:
        return not character.isalnum() and not character.isascii()
    return len(cluster) == 1 and _is_flag_half(cluster) and _is_flag_half(character)


def _is_flag_half(character: str) -> bool:
    return "\U0001f1e6" <= character <= "\U0001f1ff"
