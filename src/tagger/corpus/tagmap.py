"""Mapping one tagset to another."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import dropwhile

from tagger.core.batch import UNTAGGED
from tagger.core.errors import TaggerError, printable, quote
from tagger.core.files import FilePath
from tagger.corpus.tables.lists import ListFile, cells_of
from tagger.corpus.tables.names import SOURCE, TAGSET, TARGET, column_named
from tagger.corpus.tables.rows import Row
from tagger.corpus.tagsets import PENN, is_known_tag

_SEPARATORS = " ,;"  # besides tabs, in order of preference

# A tag alone cannot tell AUX from VERB, or SCONJ from ADP: each goes to its commoner side.
_PENN_BY_UPOS = {
    "ADJ": "JJ JJR JJS AFX",
    "ADP": "IN RP",
    "ADV": "RB RBR RBS WRB",
    "AUX": "MD",
    "CCONJ": "CC",
    "DET": "DT PDT WDT",
    "INTJ": "UH",
    "NOUN": "NN NNS",
    "NUM": "CD",
    "PART": "POS TO",
    "PRON": "EX PRP PRP$ WP WP$",
    "PROPN": "NNP NNPS",
    "PUNCT": ". , : `` '' \" ( ) -LRB- -RRB- -LSB- -RSB- -LCB- -RCB- HYPH NFP",
    "SYM": "SYM $ #",
    "VERB": "VB VBD VBG VBN VBP VBZ",
    "X": "FW LS ADD GW XX -NONE-",
}
BUILT_IN = {
    "penn-to-upos": {tag: upos for upos, tags in _PENN_BY_UPOS.items() for tag in tags.split()}
}


@dataclass(frozen=True)
class TagMap:
    name: str
    table: Mapping[str, str]

    @classmethod
    def load(cls, source: FilePath) -> "TagMap":
        """A built-in map by its name, or a file with a tag and its replacement on each line."""
        name = os.fspath(source)
        if isinstance(source, str) and name in BUILT_IN:
            return cls(name, BUILT_IN[name])
        if not os.path.exists(name):
            raise TaggerError(f"no such map. Give {', '.join(BUILT_IN)} or a file.", name)

        table: dict[str, str] = {}
        for line, tag, replacement in _entries(name):
            if table.setdefault(tag, replacement) != replacement:
                message = f"{quote(tag)} is already mapped to another tag. Keep one line."
                raise TaggerError(message, name, line)
        if not table:
            raise TaggerError("the map is empty. Give a tag and its replacement a line.", name)
        return cls(name, table)

    @property
    def targets(self) -> frozenset[str]:
        return frozenset(self.table.values())

    def apply(self, tags: Sequence[str]) -> list[str]:
        """The replacements. A tag that the map lacks is an error, so tagsets never mix."""
        missing = [tag for tag in dict.fromkeys(tags) if tag != UNTAGGED and tag not in self.table]
        if missing:
            more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
            raise TaggerError(
                f"the map {printable(self.name)} lacks {', '.join(map(quote, missing[:5]))}{more}. "
                "Check --column, or give --map a file that covers every tag."
            )
        return [tag if tag == UNTAGGED else self.table[tag] for tag in tags]


def _entries(file: str) -> Iterator[tuple[int, str, str]]:
    """Each line's number, tag and replacement. Further columns are notes."""
    listed = ListFile(file, None, _SEPARATORS, _is_header, _is_entry)
    table = listed.table
    source, target = _columns(table.names) or (1, 2)
    # Spaces part a third column only if every line has one: they may also be inside a tag.
    has_notes = table.width > 2 and (table.separator != " " or table.is_even(1))
    rows = listed.rows(with_notes=bool(table.header and has_notes))
    if table.width > 1 and table.separator != " " and not table.header:
        rows = dropwhile(_is_title, rows)
    for row in rows:
        cells = row.cells if table.header and len(row.cells) > 1 else _cells(row)
        is_whole = len(cells) == 2 or (len(cells) > 2 and (has_notes or table.separator != " "))
        # A line that starts with # is a comment, unless it is the entry of that Penn tag.
        could_be_entry = is_whole and len(cells) in (2, table.width) and " " not in cells[0]
        if row.text.startswith("#") and not could_be_entry:
            continue
        pair = [*cells[source - 1 : source], *cells[target - 1 : target]]
        if not (is_whole and len(pair) == 2 and all(pair)):
            message = f"expected a tag and its replacement, found {quote(row.text)}. Fix the line."
            raise TaggerError(message, file, row.line)
        yield row.line, pair[0], pair[1]


def _is_title(row: Row) -> bool:
    """One cell, unless that is a pair with another separator."""
    return row.filled == row.cells[:1] and (len(row.cells) > 1 or len(_cells(row)) != 2)


def _cells(row: Row) -> list[str]:
    """In a map that was typed, a line may have a separator of its own."""
    others = (list(filter(None, cells_of(row.text, mark))) for mark in _SEPARATORS)
    cells = (
        row.filled if len(row.filled) > 1 else next((c for c in others if len(c) == 2), row.cells)
    )
    return [c[1:-1].replace('""', '"') if len(c) > 2 and c[0] == c[-1] == '"' else c for c in cells]


def _is_entry(cells: list[str], separator: str) -> bool:
    if separator == " ":  # "NN, NOUN" is parted by its comma
        return len(cells) == 2 and not cells[0][1:].endswith((",", ";"))
    return len(cells) > 1 and all(cell and " " not in cell for cell in cells[:2])


def _columns(names: Sequence[str]) -> tuple[int, int] | None:
    """Those of the tag and its replacement, if a header says which is which."""
    source, target = column_named(names, SOURCE), column_named(names, TARGET)
    return (source, target) if source and target else None


def _is_header(cells: list[str], separator: str) -> bool:
    """Such as ``from,to`` or ``stts,upos``. POS is a name, but it is a Penn tag too."""
    are_words = all(re.fullmatch(r"[\w -]*", cell) for cell in cells[:2])
    if not are_words or (separator == " " and len(cells) != 2):
        return False
    named = [cell for cell in cells[:2] if column_named([cell], SOURCE + TARGET + TAGSET)]
    has_tags = any(map(is_known_tag, set(cells[:2]) - set(named)))
    is_named = len(cells) > 1 and any(cell.upper() not in PENN for cell in named)
    return bool(_columns(cells)) or (is_named and not has_tags)
