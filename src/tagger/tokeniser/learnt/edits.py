"""The edits that turn the letters of a multi-word token into its words, one for each letter.

An edit is the text that takes a letter's place. In it, SAME stands for the letter itself, and a tab
parts two words. So "\\t" + SAME begins a word, and "\\t" alone is a hyphen that neither word keeps.
"""

import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher

from tagger.characters.case import lower
from tagger.characters.graphemes import TATWEEL

SAME = "\0"
MOVED = "\1"  # the letter becomes a word after the others, as the mark inside Armenian Ինչո՞ւ does

_FIRST_POINT_CLASS = 10  # of Unicode's combining classes; the lower ones are parts of letters
_LAST_VOWEL_CLASS = 36  # the higher ones are accents, such as those for chanting Hebrew


def is_optional(character: str) -> bool:
    """Whether writers often leave a character out, as they do the vowels of Arabic and Hebrew."""
    is_point = unicodedata.combining(character) >= _FIRST_POINT_CLASS
    return is_point or character == TATWEEL or unicodedata.category(character) == "Cf"


def vowel_points(letter: str) -> str:
    """Those among the optional characters after a letter."""
    points = (each for each in letter[1:] if 0 < unicodedata.combining(each) <= _LAST_VOWEL_CLASS)
    return "".join(sorted(points))


def letters_of(text: str) -> list[str]:
    """Each character, with the optional ones that follow it."""
    letters: list[str] = []
    for character in text:
        if letters and not character.isascii() and is_optional(character):
            letters[-1] += character
        else:
            letters.append(character)
    return letters


def edits_between(token: str, words: Sequence[str]) -> list[str]:
    """For each letter of the token, its edit."""
    old = [lower(letter[0]) for letter in letters_of(token)]
    new = [lower(letter[0]) for letter in letters_of("\t".join(words))]
    if words[-1] in old[:-1] and not words[-1].isalnum() and old[-1] != words[-1]:
        at = old.index(words[-1])
        if rest := old[:at] + old[at + 1 :]:
            edits = _aligned(rest, new[:-2])
            return [*edits[:at], MOVED, *edits[at:]]
    return _aligned(old, new)


def _aligned(old: list[str], new: list[str]) -> list[str]:
    edits = [SAME] * len(old)
    if "".join(new).replace("\t", "") == "".join(old):  # the usual case, and a quick one
        tabs = (at for at, letter in enumerate(new) if letter == "\t")
        for before, at in enumerate(tabs):
            edits[min(at - before, len(old) - 1)] = "\t" + SAME
        return edits
    for change, start, end, first, last in SequenceMatcher(None, old, new, False).get_opcodes():
        text = "".join(new[first:last])
        if change == "insert" and start < len(old):
            edits[start] = text + SAME
        elif change == "insert":
            edits[-1] += text
        elif change != "equal":
            edits[start:end] = [text, *[""] * (end - start - 1)]
    return edits


def edited(letters: Sequence[str], edits: Sequence[str]) -> list[str]:
    """The words. Letters that an edit adds are in the case of the token."""
    token = "".join(letters)
    is_upper = token.isupper() and len(token) > 1
    text = moved = ""
    for letter, edit in zip(letters, edits, strict=True):
        if edit == MOVED:
            moved += "\t" + letter
        else:
            edit = edit.upper() if is_upper else edit.capitalize() if letter.isupper() else edit
            text += edit.replace(SAME, letter)
    return [word for word in map(str.strip, (text + moved).split("\t")) if word]
