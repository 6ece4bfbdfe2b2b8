"""What the names in a header row mean."""

from collections.abc import Sequence

# Each is in order of preference, for a header that has several.
WORD = ("word", "words", "token", "tokens", "form", "wordform", "text", "orth")
TAG = (
    *("upos", "upostag", "pos", "postag", "postags", "partofspeech", "xpos", "xpostag"),
    *("tag", "tags", "label", "labels", "gold", "goldtag", "morph", "chunk", "chunktag", "ner"),
)
SENTENCE = tuple(
    stem + ending
    for stem in ("sentence", "sent")
    for ending in ("id", "idx", "index", "no", "nr", "num", "number", "")
)
_OTHER = ("id", "index", "lemma", "feats")


def is_header(cells: Sequence[str], separator: str) -> bool:
    """Whether a row names the word column and at least one other."""
    if len(cells) > 64 or not column_named(cells, WORD):
        return False
    if any(cell.strip().count(" ") > 3 for cell in cells):
        return False
    names = WORD + TAG + SENTENCE + _OTHER
    # A sentence may well mention a word and a label, but it says other things too.
    if separator == " " and 2 * sum(_plain(cell) in names for cell in cells) <= len(cells):
        return False
    return bool(column_named(cells, names[len(WORD) :]))


def column_named(cells: Sequence[str], names: Sequence[str]) -> int | None:
    """The column with the first of these names, ignoring case, spaces and punctuation."""
    plain = list(map(_plain, cells))
    return next((plain.index(name) + 1 for name in names if name in plain), None)


def _plain(cell: str) -> str:
    return "".join(filter(str.isalnum, cell[:40].lower()))
