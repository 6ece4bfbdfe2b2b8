"""The one list of column names: what the cells of a header and the keys of JSON mean."""

from collections.abc import Sequence

from tagger.core.errors import quote

# Each is in order of preference, for a header that has several.
WORD = ("word", "words", "token", "tokens", "form", "forms", "wordform", "text", "orth")
_PART_OF_SPEECH = (
    *("upos", "upostag", "upostags", "pos", "postag", "postags", "partofspeech"),
    *("xpos", "xpostag", "xpostags", "tag", "tags"),
)
TAG = (
    *_PART_OF_SPEECH,
    *("label", "labels", "gold", "goldtag", "morph"),
    *("chunk", "chunktag", "ner", "nertags", "chunktags"),
)
LEMMA = ("lemma", "lemmas")
SENTENCE = tuple(
    stem + ending
    for stem in ("sentence", "sent")
    for ending in ("id", "idx", "index", "no", "nr", "num", "number", "")
)
_OTHER = ("id", "index", "feats", *LEMMA)
RECORD_ID = ("id", "docid")
DOCUMENT = ("doc", "docid", "document", "documentid")  # beside a column of words
CLASS = ("class", "classes", "category", "cluster", *TAG)  # in a word list
NOTES = ("note", "notes", "comment", "comments", "source", "count", "freq", "frequency", "id")
# In a tag map.
SOURCE = ("from", "source", "old", "original", "fine")
TARGET = ("to", "target", "new", "replacement", "coarse")
TAGSET = ("penn", "ptb", "brown", "universal", "ud", *TAG)

USUAL_TAG = ("pos", "upos", "xpos", "tag")  # unlike "label", these are not said of a whole text
PROSE = "text"
# A key of JSON holds a list, so a plural comes first.
WORD_KEYS = ("tokens", "words", "token", *WORD, "sentence")
TAG_KEYS = ("postags", *TAG)
COLUMN_KEYS = {"upos": "upos", "xpos": "xpos", "feats": "feats", "lemma": "lemmas"}  # as written
CONLLU_NAMES = ("id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc")

MOST_NAMES = 64  # in a header; a wider row is a paragraph that its commas have split
NAME_WORDS = 4  # in one name; a longer cell is a sentence
_NAME_CHARACTERS = 40  # more than any known name has, so the rest of a long cell is not read
_SHOWN_NAMES = 20  # in a message


def is_header(cells: Sequence[str], separator: str) -> bool:
    """Whether a row names the word column and at least one other."""
    if len(cells) > MOST_NAMES or not column_named(cells, WORD):
        return False
    if any(cell.strip().count(" ") >= NAME_WORDS for cell in cells):
        return False
    # A sentence may well mention a word and a label, but it says other things too.
    if separator == " " and 2 * sum(map(is_name, cells)) <= len(cells):
        return False
    return bool(column_named(cells, TAG + SENTENCE + _OTHER))


def is_name(cell: str) -> bool:
    """Whether this is a usual name for a column of a corpus."""
    return _plain(cell) in WORD + TAG + SENTENCE + _OTHER


def is_word_table(cells: Sequence[str]) -> bool:
    """Whether a header is that of `--to csv`, perhaps with columns moved, added or removed."""
    names = set(map(_plain, cells[:MOST_NAMES]))
    return {"sentence", "word"} <= names and not names.isdisjoint(("doc", "start", "confidence"))


def column_named(cells: Sequence[str], names: Sequence[str]) -> int | None:
    """The column with the first of these names, ignoring case, spaces and punctuation."""
    plain = list(map(_plain, cells))
    return next((plain.index(name) + 1 for name in names if name in plain), None)


def columns_of_tags(cells: Sequence[str]) -> list[int]:
    """Every column that is named for parts of speech or features, as in ``tag1,tag2``."""
    names = (*_PART_OF_SPEECH, "feats", "morph")
    return [n for n, cell in enumerate(cells, 1) if _plain(cell).rstrip("0123456789") in names]


def column_called(cells: Sequence[str], name: str) -> int | None:
    """The column with exactly this name, or else with this name in another case."""
    for names, wanted in (list(cells), name), ([cell.lower() for cell in cells], name.lower()):
        if wanted in names:
            return names.index(wanted) + 1
    return None


def listing(names: Sequence[str]) -> str:
    """For a message."""
    return ", ".join(map(quote, names[:_SHOWN_NAMES]))


def _plain(cell: str) -> str:
    return "".join(filter(str.isalnum, cell[:_NAME_CHARACTERS].lower()))
