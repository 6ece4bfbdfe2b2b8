"""Aligning two ways of splitting one text into words, as the CoNLL 2018 shared task did."""

from collections.abc import Iterator
from typing import NamedTuple


class Place(NamedTuple):
    """A word, with its token's place in the text. White space is not counted."""

    start: int
    end: int
    is_part: bool  # of a multi-word token
    form: str  # in lower case


def aligned(gold: list[Place], system: list[Place]) -> Iterator[tuple[int, int]]:
    """The pairs of words that match.

    Two plain words match if they have the same place. In a stretch of text that has multi-word
    tokens, words match by the longest common subsequence of their forms.
    """
    g = s = 0
    while g < len(gold) and s < len(system):
        ours, theirs = gold[g], system[s]
        if ours.start == ours.end or theirs.start == theirs.end:  # a token that nobody can see
            g, s = g + (ours.start == ours.end), s + (theirs.start == theirs.end)
        elif ours.is_part or theirs.is_part:
            # A plain word that began before the multi-word token is no part of the stretch.
            s += not theirs.is_part and theirs.start < ours.start
            g += not ours.is_part and ours.start < theirs.start
            end = (ours if ours.is_part else theirs).end
            gold_end, system_end = _stretch_ends(gold, g, system, s, end)
            forms = (
                [word.form for word in gold[g:gold_end]],
                [word.form for word in system[s:system_end]],
            )
            yield from ((g + i, s + j) for i, j in _common_subsequence(*forms))
            g, s = gold_end, system_end
        elif ours[:2] == theirs[:2]:
            yield g, s
            g, s = g + 1, s + 1
        elif ours.start <= theirs.start:
            g += 1
        else:
            s += 1


def _stretch_ends(
    gold: list[Place], g: int, system: list[Place], s: int, end: int
) -> tuple[int, int]:
    """Take words in text order until both sides pass `end`, which multi-word tokens extend."""

    def inside(words: list[Place], at: int) -> bool:
        return at < len(words) and (
            words[at].start < end if words[at].is_part else words[at].end <= end
        )

    while inside(gold, g) or inside(system, s):
        if g < len(gold) and (s == len(system) or gold[g].start <= system[s].start):
            word, g = gold[g], g + 1
        else:
            word, s = system[s], s + 1
        if word.is_part:
            end = max(end, word.end)
    return g, s


def _common_subsequence(one: list[str], other: list[str]) -> Iterator[tuple[int, int]]:
    # longest[i][j] is the length of that of one[i:] and other[j:].
    longest = [[0] * (len(other) + 1) for _ in range(len(one) + 1)]
    for i in range(len(one) - 1, -1, -1):
        for j in range(len(other) - 1, -1, -1):
            matched = longest[i + 1][j + 1] + 1 if one[i] == other[j] else 0
            longest[i][j] = max(matched, longest[i + 1][j], longest[i][j + 1])
    i = j = 0
    while i < len(one) and j < len(other):
        if one[i] == other[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif longest[i][j] == longest[i + 1][j]:
            i += 1
        else:
            j += 1
