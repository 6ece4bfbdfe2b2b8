"""Capital and small letters."""

from collections.abc import Iterable


def lower(text: str) -> str:
    """Lower case that keeps the length, which `str.lower` does not for İ."""
    return text.replace("İ", "i").lower()


def casings(words: Iterable[str]) -> frozenset[str]:
    """Each word as it is, in lower case, capitalised and in capitals."""
    return frozenset(
        form for word in words for form in (word, word.lower(), word.capitalize(), word.upper())
    )
