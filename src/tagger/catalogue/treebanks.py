"""The Universal Dependencies treebanks that have training data."""

import os
import re
from functools import cache
from typing import NamedTuple

RELEASE = "r2.17"
BASE_URL = "https://github.com/UniversalDependencies"


class Treebank(NamedTuple):
    code: str  # pt
    language: str  # Portuguese
    name: str  # Portuguese-Bosque
    is_default: bool  # for its language
    scripts: tuple[str, ...]  # that its language is written in, whatever the treebank has

    @property
    def url(self) -> str:
        base = os.environ.get("TAGGER_TREEBANKS_URL") or BASE_URL
        return f"{base.rstrip('/')}/UD_{self.name}/archive/refs/tags/{RELEASE}.tar.gz"


@cache
def treebanks() -> list[Treebank]:
    with open(os.path.join(os.path.dirname(__file__), "treebanks.tsv"), encoding="utf-8") as file:
        rows = [line.rstrip("\n").split("\t") for line in file][1:]
    return [
        Treebank(code, language, name[3:], default == "yes", tuple(scripts.split()))
        for code, language, name, default, scripts in rows
    ]


def plain(name: str) -> str:
    """A name without its case, its spaces and marks, or the UD_ before a repository's."""
    return re.sub(r"^ud_|[-_ ]", "", name.lower())


def named(name: str) -> list[Treebank]:
    """The treebanks that a code, a language or a treebank's name may mean, the default first."""
    found = [each for each in treebanks() if plain(name) in map(plain, each[:3])]
    return sorted(found, key=lambda each: not each.is_default)


def of_same_language(name: str) -> list[Treebank]:
    """For a treebank that need not be listed, such as Greek-Mine or el_mine."""
    return named(name.partition("-")[0]) or named(name.partition("_")[0])


def suggestion(name: str, *others: str) -> str:
    """A sentence that offers the names nearest to a misspelt one, or nothing if none is near."""
    from difflib import get_close_matches

    names = [
        each for treebank in treebanks() for each in (treebank.name, treebank.language.lower())
    ]
    if len(name) <= 3:
        names += [treebank.code for treebank in treebanks()]
    spellings = {plain(each): each for each in (*names, *others)}
    close = get_close_matches(plain(name), spellings, 3, 0.72)
    return f"Did you mean {' or '.join(spellings[each] for each in close)}? " if close else ""
