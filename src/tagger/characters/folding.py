"""One spelling for text that differs only in how it was typed."""

import unicodedata

# What the tokeniser's rules see in place of each. `normalise` folds only the two apostrophes.
# U+02BC is a letter in some alphabets, but their writers type ' and U+2019 for it as well.
LOOK_ALIKES = {"\u2019": "'", "\u02bc": "'", "\u2010": "-", "\u2011": "-"}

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
