"""Capital and small letters."""

import unicodedata
from collections.abc import Iterable

# Each is a capital and its small letter, such as "Iı", where a corpus departs from Unicode's pairs.
CasePairs = tuple[str, ...]
_DIAERESIS = "\u0308"


def lower(text: str, pairs: CasePairs = ()) -> str:
    """Lower case that keeps the length, which `str.lower` does not for İ."""
    for pair in pairs:
        text = text.replace(pair[0], pair[1])
    return text.replace("İ", "i").lower()


def upper(text: str, pairs: CasePairs = ()) -> str:
    for pair in pairs:
        text = text.replace(pair[1], pair[0])
    return text.upper()


def capitalise(word: str, pairs: CasePairs = ()) -> str:
    """The word with a capital first letter, and the others small."""
    for pair in pairs:
        if word.startswith(tuple(pair)):
            return pair[0] + lower(word[1:], pairs)
    return lower(word, pairs).capitalize()


def greek_capitals(word: str) -> str:
    """Greek is written in capitals without its accents: "είναι" is "ΕΙΝΑΙ". A diaeresis stays."""
    parts = unicodedata.normalize("NFD", word.upper())
    kept = (each for each in parts if each == _DIAERESIS or not unicodedata.combining(each))
    return unicodedata.normalize("NFC", "".join(kept))


def learn_case_pairs(words: Iterable[str]) -> CasePairs:
    """The unusual pairs that a corpus's word types show.

    Unicode relates some letters in one direction only: the capital of ı is I, but the small letter
    of I is i. Such a pair is learnt if more words begin both ways with it (Işık, ışık) than with
    the usual pair that it would replace (Işık, işık).
    """
    types = set(words)
    letters = set("".join(types))
    one_way = {each.upper() + each for each in letters if lower(each.upper()) != lower(each)}
    one_way |= {each + lower(each) for each in letters if lower(each).upper() != each.upper()}

    def support(pair: str) -> int:
        return sum(pair[1] + word[1:] in types for word in types if word.startswith(pair[0]))

    # Pairs that would replace the same usual pair stand or fall together, as Iı and İi do.
    rivals: dict[str, list[str]] = {}
    for pair in sorted(one_way):
        if len(pair) == 2 and len(usual := lower(pair[0]).upper() + lower(pair[0])) == 2:
            rivals.setdefault(usual, []).append(pair)
    return tuple(
        pair
        for usual, pairs in sorted(rivals.items())
        if sum(map(support, pairs)) > support(usual)
        for pair in pairs
    )


def are_case_pairs(pairs: object) -> bool:
    """Whether a value from a model file is a list of them."""
    return isinstance(pairs, list | tuple) and all(
        isinstance(pair, str) and len(pair) == 2 and pair[0].isupper() and pair[1].islower()
        for pair in pairs
    )


def casings(words: Iterable[str]) -> frozenset[str]:
    """Each word as it is, in lower case, capitalised and in capitals."""
    return frozenset(
        form for word in words for form in (word, word.lower(), word.capitalize(), word.upper())
    )
