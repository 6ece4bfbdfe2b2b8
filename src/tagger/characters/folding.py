"""One spelling for text that differs only in how it was typed."""

import unicodedata

# U+02BC is a letter in some alphabets, but their writers type ' and U+2019 for it as well.
_APOSTROPHES = "\u2019\u02bc"
_HYPHENS = "\u2010\u2011"
# What the tokeniser's rules see in place of each. Look-up folds only the apostrophes.
LOOK_ALIKES = dict.fromkeys(_APOSTROPHES, "'") | dict.fromkeys(_HYPHENS, "-")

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
    word = unicodedata.normalize("NFC", word)
    for apostrophe in _APOSTROPHES:
        word = word.replace(apostrophe, "'")
    return word
