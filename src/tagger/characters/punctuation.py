"""The marks that end, part and enclose sentences, and the ways to type each."""

import unicodedata

FULL_STOPS = tuple(".。।॥۔։።．｡။។།")
EXCLAMATIONS = tuple("!?！？؟‼⁇⁈⁉")  # question marks too
ELLIPSES = ("...", "…")
SENTENCE_STOPS = (*FULL_STOPS, *EXCLAMATIONS, *ELLIPSES)  # any mark that may end a sentence
PAUSES = tuple(",;:，、；：،؛")  # no sentence begins with one
DASHES = ("--", "—", "–", "―")

OPENING_QUOTES = ("``", "“", "„", "«")
CLOSING_QUOTES = ("''", "”", "»")
OPENING_SINGLE_QUOTES = ("`", "‘", "‚")
# Each bracket, and its name in the Penn Treebank and the corpora that follow it.
OPENING_BRACKETS = {"(": "-LRB-", "[": "-LSB-", "{": "-LCB-"}
CLOSING_BRACKETS = {")": "-RRB-", "]": "-RSB-", "}": "-RCB-"}

_AFTER_STOP = "\"'’」』） " + "".join([*CLOSING_QUOTES, *CLOSING_BRACKETS])
# Unicode calls these punctuation, but they stand for words.
_SYMBOLS = "#%&@§‰"


def is_punctuation(token: str) -> bool:
    kinds = (unicodedata.category(each)[0] == "P" and each not in _SYMBOLS for each in token)
    return bool(token) and all(kinds)


def ends_sentence(text: str) -> bool:
    """Whether the text ends with a stop, perhaps inside closing quotes or brackets."""
    return text.rstrip().rstrip(_AFTER_STOP).endswith(SENTENCE_STOPS)
