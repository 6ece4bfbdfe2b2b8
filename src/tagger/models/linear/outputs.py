"""What weights are attached to: each tag, the boundary, and the parts that tags share."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from tagger.arrays import offsets_of
from tagger.features._spelling import hashes
from tagger.strings import Spans

BOUNDARY = "\tboundary"  # no tag holds a tab
MOST_PARTS = 24  # of one tag
MOST_SHARED = 2000  # in all
_LARGE = 100  # tags


class Outputs:
    """Output t is tag t, the boundary comes next, and then the shared parts."""

    def __init__(self, tagset: Sequence[str], parts: Sequence[Sequence[str]]) -> None:
        self.tag_count = len(tagset)
        self.parts = [list(own) for own in parts]
        shared = dict.fromkeys(f"\t{part}\t" for own in parts for part in own)
        self.names = [*tagset, BOUNDARY, *shared]
        number = {name: output for output, name in enumerate(self.names)}
        rows = [[tag, *(number[f"\t{part}\t"] for part in own)] for tag, own in enumerate(parts)]
        rows.append([self.tag_count])
        self.offsets = offsets_of([len(row) for row in rows])
        self.of_tag = np.array([output for row in rows for output in row], np.int32)
        self.most_parts = max(map(len, rows))
        self.hashes = hashes(Spans.of(self.names))


def shared_parts(tagset: Sequence[str]) -> list[list[str]]:
    """The parts of each tag that some other tag has too."""
    split = _by_position if _is_positional(tagset) else _by_separator
    parts = [list(dict.fromkeys(split(tag)))[:MOST_PARTS] for tag in tagset]
    uses = Counter(part for own in parts for part in own)
    shared = {part for part, count in uses.most_common(MOST_SHARED) if count > 1}
    return [[part for part in own if part in shared] for own in parts]


def _by_separator(tag: str) -> list[str]:
    """NOUN|Case=Nom, nn-tl, B-NP, subst:sg:nom, N.Reg.Nom"""
    if "=" in tag:
        return tag.split("|")
    return [part for part in re.split(r"[-|+:.;_]", tag) if part]


def _by_position(tag: str) -> list[str]:
    """NNFS1-----A----, Ncmsn"""
    return [tag[:1], tag[:2], *(f"{i}{value}" for i, value in enumerate(tag) if i and value != "-")]


def _is_positional(tagset: Sequence[str]) -> bool:
    if len(tagset) < _LARGE:
        return False
    padded = sum("--" in tag for tag in tagset)
    plain = sum(len(_by_separator(tag)) == 1 and len(tag) > 3 for tag in tagset)
    return max(padded, plain) > len(tagset) / 2
