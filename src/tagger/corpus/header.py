"""What the names in a header row mean."""

from collections.abc import Sequence

# Each is in order of preference, for a header that has several.
WORD = ("word", "words", "token", "tokens", "form", "wordform")
TAG = (
    *("upos", "upostag", "pos", "postag", "postags", "partofspeech", "xpos", "xpostag"),
    *("tag", "tags", "label", "labels", "gold", "goldtag", "morph", "chunk", "chunktag", "ner"),
)
SENTENCE = tuple(
    stem + ending
    for stem in ("sentence", "sent", "s")
    for ending in ("id", "idx", "index", "no", "nr", "num", "number", "")
)
_OTHER = ("id", "index", "lemma", "feats")


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row names the word column and at least one other."""
    if len(cells) > 64 or not column_named(cells, WORD):
        return False
    return bool(column_named(cells, TAG + SENTENCE[:-1] + _OTHER))


def column_named(cells: Sequence[str], names: Sequence[str]) -> int | None:
    """The column with the first of these names, ignoring case, spaces and punctuation."""
    plain = ["".join(filter(str.isalnum, cell[:40].lower())) for cell in cells]
    return next((plain.index(name) + 1 for name in names if name in plain), None)
