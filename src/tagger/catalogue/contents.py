"""What a treebank's repository holds: its corpus files, its name, its authors and its licence."""

import re
from typing import NamedTuple

from tagger.catalogue.members import StoredFile
from tagger.catalogue.treebanks import named, plain, treebanks
from tagger.core.errors import TaggerError

# A file at the top of the repository, which may itself be in one folder. A large treebank has its
# training data in pieces, such as train-a-1. No piece is called train, dev or test.
_PIECE = r"(?!-.*-(?:train|dev|test))([_.]?\d+|-[\w-]+)?"
_CORPUS = re.compile(rf"(?:[^/]+/)?(?:([^/.][^/]*?)[-_])?(?:ud-)?(train|dev|test){_PIECE}\.conllu")
_WORD = re.compile(r"[^\W\d_]{3}")  # a piece is numbered by digits, or by a letter or two
_NOTES = re.compile(r"(?:[^/]+/)?(README|LICEN[SC]E)(?:\.\w+)?", re.IGNORECASE)
_NOTE_BYTES = 1 << 20
UNKNOWN_LICENCE = "not stated; ask the treebank's authors"
_CREATIVE_COMMONS = {
    "attribution": "BY",
    "noncommercial": "NC",
    "noderivatives": "ND",
    "sharealike": "SA",
}


def is_wanted(path: str) -> bool:
    is_beside = path.startswith("not-to-release/")
    return not is_beside and bool(_CORPUS.fullmatch(path) or _NOTES.fullmatch(path))


class Contents(NamedTuple):
    name: str
    parts: dict[str, list[StoredFile]]  # for train, dev and test
    authors: str
    licence: str
    left_out: list[str]  # for each corpus file that is not used, a note that says why

    @classmethod
    def of(cls, members: dict[str, StoredFile], source: str, name: str | None = None) -> "Contents":
        parts: dict[str, list[StoredFile]] = {"train": [], "dev": [], "test": []}
        notes, prefixes, left_out = {}, set(), []
        whole = {found[2] for found in map(_CORPUS.fullmatch, members) if found and not found[3]}
        for path, member in sorted(members.items(), key=lambda item: _in_order(item[0])):
            if corpus := _CORPUS.fullmatch(path):
                file, part = _printable(path.rpartition("/")[2]), corpus[2]
                if part in whole and _WORD.search(corpus[3] or ""):  # such as train-old
                    remedy = f"To use it, end its name with {part}-2.conllu."
                    left_out.append(
                        f"{file} is left out, since there is another {part} file. {remedy}"
                    )
                elif part != "train" and not member.size:
                    left_out.append(f"{file} is left out, since it is empty.")
                else:
                    parts[part].append(member)
                    prefixes.add((corpus[1] or "").removesuffix("-ud"))
            elif note := _NOTES.fullmatch(path):
                notes[note[1][0].upper()] = (member.opened().read(_NOTE_BYTES) or b"").decode(
                    errors="replace"
                )
        if not parts["train"]:
            message = "found no file such as x-ud-train.conllu. Give a treebank with training data."
            raise TaggerError(message, source)
        if len(prefixes) > 1:
            raise TaggerError(
                "this holds several treebanks. Give the folder of one of them.", source
            )
        readme = notes.get("R", "")
        licence = _field(readme, "Licen[sc]e") or _licence_in(notes.get("L", "")) or UNKNOWN_LICENCE
        name = name or _name(prefixes.pop(), parts["train"][0].name)
        return cls(name, parts, _field(readme, "Contributors"), licence, left_out)


def _in_order(path: str) -> list[str | tuple[int, str]]:
    """A key that puts piece 2 before piece 10, and a file before its further pieces."""
    runs = re.split(r"([0-9]+)", path.removesuffix(".conllu"))
    return [(len(run), run) if place % 2 else run for place, run in enumerate(runs)]


def _field(readme: str, name: str) -> str:
    """A value from the machine-readable lines that end every treebank's README."""
    found = re.findall(rf"(?m)^[ \t]*{name}:[ \t]*(\S.*)", readme)
    return _printable(found[-1]) if found else ""


def _licence_in(text: str) -> str:
    if found := re.search(r"creativecommons\.org/licenses/([a-z-]+)/([\d.]*\d)", text):
        return f"CC {found[1].upper()} {found[2]}"
    if found := re.search(r"(Attribution(?:-\s*\w+)*)\s+(\d\.\d)", text):
        terms = (_CREATIVE_COMMONS.get(term.lower(), term) for term in re.findall(r"\w+", found[1]))
        return f"CC {'-'.join(terms)} {found[2]}"
    return _printable(text.strip().partition("\n\n")[0])[:200]


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split())))[:2000]


def _name(prefix: str, path: str) -> str:
    """A treebank's name, from that of its files (pt_bosque) or else of its folder."""
    for treebank in treebanks():
        if plain(prefix) == plain(treebank.code + treebank.name.partition("-")[2]):
            return treebank.name
    folder = re.sub(r"^UD_|-(r?\d[\d.]*|master|main|dev)$", "", path.rpartition("/")[0])
    known = [each.name for each in named(folder) if plain(each.name) == plain(folder)]
    own = folder if "UD_" in path or not prefix else prefix
    return known[0] if known else re.sub(r"[^\w-]+", "_", own).strip("_") or "treebank"
