"""Which way to type each quote, bracket, dash and ellipsis a corpus prefers."""

from collections.abc import Callable, Sequence

from tagger.characters.punctuation import (
    CLOSING_BRACKETS,
    CLOSING_QUOTES,
    DASHES,
    ELLIPSES,
    OPENING_BRACKETS,
    OPENING_QUOTES,
    OPENING_SINGLE_QUOTES,
)
from tagger.tokeniser.conventions import Pairs


def learn_spellings(count: Callable[[str], int]) -> tuple[Pairs, bool]:
    """Each mark that the corpus spells otherwise, and whether its quotes have a direction."""
    spellings: dict[str, str] = {}

    def unify(marks: Sequence[str], candidates: Sequence[str], otherwise: Sequence[str]) -> None:
        best = max(candidates if any(map(count, candidates)) else otherwise, key=count, default="")
        if best and count(best):
            spellings.update({mark: best for mark in marks if mark != best})

    opening: Sequence[str] = OPENING_QUOTES
    closing: Sequence[str] = CLOSING_QUOTES
    if count("„") > 2 * count("”"):  # „German“ closes with the mark that opens “English”
        opening, closing = [mark for mark in opening if mark != "“"], [*closing, "“"]
    # The quotes have a direction if more of them are in pairs than are straight.
    directional = 2 * min(sum(map(count, opening)), sum(map(count, closing))) > count('"')
    if directional:
        unify(opening, opening, ())
        unify(closing, closing, ())
        unify(OPENING_SINGLE_QUOTES, OPENING_SINGLE_QUOTES, ("'",))
    else:
        spellings.update(dict.fromkeys([*opening, *closing], '"'))
        spellings.update(dict.fromkeys(OPENING_SINGLE_QUOTES, "'"))

    for brackets in list(OPENING_BRACKETS.items()), list(CLOSING_BRACKETS.items()):
        for bracket in brackets:
            unify(bracket, bracket, brackets[0])
    unify(DASHES, DASHES, ("-",))
    unify(ELLIPSES, ELLIPSES, ())
    return tuple(sorted(spellings.items())), directional
