"""Figures and a corpus's words as text, for the terminal, HTML and SVG alike."""

import html
import re
import unicodedata

from tagger.core.errors import printable

# What XML forbids, and the marks that would end a line or turn the rest of it round.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def percent(share: float | None, places: int = 2) -> str:
    return "-" if share is None else f"{share:.{places}%}"


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'s' * (number != 1)}"


def is_unicode(text: str) -> bool:
    """A command's argument is not, if it was typed in another encoding than the locale's."""
    return not re.search("[\ud800-\udfff]", text)


def clip(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def width(text: str) -> int:
    """How many cells the text takes in a fixed-width font."""
    if text.isascii():
        return len(text)
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)


def harmless(text: str) -> str:
    """Unlike `printable`, it keeps the joiners and spaces that words are written with."""
    return _UNSAFE.sub(lambda found: printable(found[0]), text)


def escape(text: str, most: int = 200) -> str:
    """Safe in HTML or SVG, as content and as an attribute's value, and cut to `most` characters."""
    return html.escape(harmless(clip(text, most)))


def tag_markup(tag: str) -> str:
    """HTML for a tag, with the features of one such as NOUN|Case=Nom in small print."""
    head, _, features = tag.partition("|")
    if "=" not in features:
        return escape(tag)
    return f"{escape(head)} <small>{escape(features.replace('|', ' '))}</small>"
