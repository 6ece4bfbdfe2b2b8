"""One spelling for text that differs only in how it was typed."""

import re
import unicodedata
from functools import cache

# What the tokeniser's rules see in place of each. `normalise` folds only the two apostrophes.
# U+02BC is a letter in some alphabets, but their writers type ' and U+2019 for it as well.
LOOK_ALIKES = {"\u2019": "'", "\u02bc": "'", "\u2010": "-", "\u2011": "-", "\u2024": "."}

# Blocks whose characters are other shapes of plain ones, which Unicode's NFKC gives.
_SHAPES = (
    "\u00a0\u202f"  # spaces that do not break
    "\u0132\u0133\u017f\u0587"  # the ligature ij, the long s of old books, and Armenian's ew
    "\u2f00-\u2fd5"  # radicals, which text from a PDF file has in place of Chinese characters
    "\ufb00-\ufdff\ufe70-\ufefc"  # ligatures, and the joined forms of Arabic letters
    "\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uffee"  # vertical, small, full-width and half-width forms
    "\U0001d400-\U0001d7ff"  # the bold and italic letters of mathematics and social media
)
# These only guide the layout. U+200C and U+200D are not among them: they are part of a spelling.
_INVISIBLE = (
    "\u00ad\u200b\u2060-\u2064\ufeff"  # soft hyphens, and where a line may or may not break
    "\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"  # the direction of writing
    "\u0640"  # tatweel, which stretches an Arabic word
)
# Marks for which people and corpora often type the ASCII ones, or the double quotes.
_PLAIN = str.maketrans(LOOK_ALIKES | dict(zip("。、،؛؟٪״׳־‹›", ".,,;?%\"'-«»", strict=True)))
# Thai and Lao "am", typed as a ring and "aa", perhaps round a tone mark.
_AM_IN_TWO = "[\u0e4d\u0ecd]([\u0e48-\u0e4b\u0ec8-\u0ecb]?)([\u0e32\u0eb2])"
_WIDTH_GAP = ord("\uff01") - ord("!")  # from an ASCII character to its full-width form

_LONGEST = 1000  # characters; composing a longer run of accents takes quadratic time


def normalise(words: list[str]) -> list[str]:
    """The form under which words are learnt and looked up: NFC, with straight apostrophes.

    Saved models depend on the result, so it must never change.
    """
    if "".join(words).isascii():
        return list(words)
    return [word if word.isascii() else _normalised(word) for word in words]


def _normalised(word: str) -> str:
    if len(word) > _LONGEST:
        return word
    return unicodedata.normalize("NFC", word).replace("\u2019", "'").replace("\u02bc", "'")


def fold(word: str) -> str:
    """The word in plain characters: "ﬁrm" is "firm", and "３．５" is "3.5". It is never empty."""
    if word.isascii() or len(word) > _LONGEST:
        return word
    shapes, invisible, am = _patterns()
    plain = shapes.sub(lambda found: unicodedata.normalize("NFKC", found[0]), word)
    plain = invisible.sub("", plain).translate(_PLAIN)
    plain = am.sub(lambda found: found[1] + chr(ord(found[2]) + 1), plain)
    return word if plain == word or not plain.strip() else _normalised(plain.strip())


@cache
def _patterns() -> tuple[re.Pattern[str], ...]:
    return re.compile(f"[{_SHAPES}]+"), re.compile(f"[{_INVISIBLE}]"), re.compile(_AM_IN_TWO)


def is_ignored(character: str) -> bool:
    """Whether `fold` drops it: it changes only how a word looks."""
    return bool(_patterns()[1].match(character))


def without_ignored(text: str) -> str:
    return text if text.isascii() else _patterns()[1].sub("", text)


def is_full_width(character: str) -> bool:
    return "!" <= chr(max(ord(character) - _WIDTH_GAP, 0)) <= "~"


def widened(word: str) -> str:
    """With the full-width form of each ASCII character."""
    return "".join(chr(ord(each) + _WIDTH_GAP) if "!" <= each <= "~" else each for each in word)
