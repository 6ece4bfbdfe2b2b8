"""Mapping one tagset to another."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from tagger.core.batch import UNTAGGED
from tagger.core.errors import TaggerError, printable, quote
from tagger.core.files import FilePath
from tagger.corpus.bytes.source import read_lines
from tagger.corpus.tables.rows import split_row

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
        for number, line in read_lines(name):
            cells = _cells(line)
            # A line of two cells is an entry even so, since # is a Penn tag.
            if not cells or (line.startswith("#") and len(cells) != 2):
                continue
            if len(cells) != 2:
                message = f"expected a tag and its replacement, found {quote(line)}. Fix the line."
                raise TaggerError(message, name, number)
            if table.setdefault(cells[0], cells[1]) != cells[1]:
                message = f"{quote(cells[0])} is already mapped to another tag. Keep one line."
                raise TaggerError(message, name, number)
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


def _cells(line: str) -> list[str]:
    if "\t" in line:
        cells = [cell.strip() for cell in line.split("\t") if cell.strip()]
    else:
        cells = line.split()
    if len(cells) == 1:  # a spreadsheet's export, perhaps
        for mark in ",;":
            with suppress(ValueError):
                if len(pair := split_row(line, mark, quoted=True)) == 2 and all(pair):
                    return pair
    return [c[1:-1].replace('""', '"') if len(c) > 2 and c[0] == c[-1] == '"' else c for c in cells]
