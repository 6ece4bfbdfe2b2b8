"""Learning where a corpus cuts between letters, digits and marks that touch.

Tokens are taken apart into atoms: runs of letters, runs of digits and single marks. A CRF decides
the doubtful gaps between atoms.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.core.arrays import Array, Mask, Positions, rows_of, take_rows
from tagger.core.strings import Spans
from tagger.core.strings.rows import equal_to
from tagger.features.templates import TRANSITIONS
from tagger.modelfile.archive import Archive
from tagger.tokeniser.cut import (
    INNER_STOP,
    LINE,
    LISTED,
    SENTENCE,
    SYMBOL,
    TOKENISED,
    UNIT,
    WHOLE,
    Cut,
)
from tagger.tokeniser.learnt.attributes import Window, at_item
from tagger.tokeniser.learnt.gaps import Corrector, Gaps, kinds_of
from tagger.tokeniser.rules.text import TextRules
from tagger.tokeniser.sample import Gold

LABELS = ("join", "cut")
TEMPLATES = (
    *TRANSITIONS,
    *at_item(
        *("kind", "rule", "kind lower_left1", "kind lower_right1", "lower_left1 lower_right1"),
        *("kind lower_left2", "kind lower_right2", "kind class_left2", "kind class_right2"),
        *("lower_left2 lower_left1 lower_right1", "lower_left1 lower_right1 lower_right2"),
        *("lower_left2 lower_left1", "lower_right1 lower_right2", "kind class_left2 class_right2"),
        *("kind class_left2 class_left3", "kind class_right2 class_right3", "kind class_next"),
        *("kind length_left1 length_right1", "kind length_left2", "kind length_right2"),
        *("kind suffix_left1", "kind suffix_right1", "kind suffix_left2", "kind suffix_right2"),
        *("kind class_next length_left1", "kind shape_left1", "kind shape_left2"),
        *("kind shape_right1", "kind shape_right2"),
    ),
)
LEAST_ERROR_RATE = 0.02  # at one kind of gap; twice this costs Tamil words 0.35
# To cut a word at a stop or a digit. A corpus shows few of the words such as Node.js and mp3.
LEAST_ERROR_RATE_IN_WORDS = 0.4
LEAST_ERRORS = 15  # with fewer in all, the rules are good enough, and tagging saves a step
EPOCHS = 8  # steady

# What the rules did at a gap. Saved models depend on the numbers.
_JOINED, _CUT, _KEPT_STOP, _SPACE_IN_NUMBER = range(4)
_LAST_MARKS = list(b".,:;!?")
_GROUP = 3  # digits after the space in 50 000
_THIN_SPACES = (" ", "\u00a0", "\u2009", "\u202f")  # the ways to type that space


@dataclass(frozen=True, eq=False, repr=False)
class DoubtfulCuts(Corrector):
    joins_symbols: bool = (
        True  # version 1 left symbols and tokenised lines alone, and folded no mark
    )

    @classmethod
    def learn(cls, cut: Cut, gold: Gold, rules: TextRules, is_guessed: bool) -> Self | None:
        """None if the rules are good enough.

        If the spacing of the text `is_guessed`, it can only show that the rules cut too much.
        """
        every_gap, actions = _gaps(cut, rules)
        if is_guessed:
            every_gap = every_gap.where(actions == _CUT)
            actions = actions[actions == _CUT]
        begins = gold.begins_token(every_gap.pieces.tokens.starts)
        sides = every_gap.classes[np.stack([every_gap.places - 1, every_gap.places])]
        at_stop = (sides == ord(".")).any(axis=0)
        at_digit = np.isin(sides, list(b"aA0")).all(axis=0)
        in_word = (at_stop | at_digit) & np.isin(actions, (_JOINED, _KEPT_STOP))
        rates = np.where(in_word, LEAST_ERROR_RATE_IN_WORDS, LEAST_ERROR_RATE)
        if (gaps := every_gap.doubtful(begins, rates, LEAST_ERRORS)) is None:
            return None
        capitals = kinds_of(*np.where(sides == ord("a"), ord("A"), sides), actions)
        capitals = np.where(np.isin(capitals, every_gap.kinds), every_gap.kinds, capitals)
        capitals = capitals[np.searchsorted(every_gap.places, gaps.places)]
        kinds, attributes, rows, runs = _examples(gaps, capitals)
        labels = begins[gaps.places[rows]].astype(np.int32)
        return cls(kinds, Labeller.train(TEMPLATES, LABELS, attributes, labels, runs, EPOCHS))

    def apply(self, cut: Cut, rules: TextRules) -> Cut:
        gaps = _gaps(cut, rules, folds_marks=self.joins_symbols)[0].only(self.kinds)
        if not self.joins_symbols:
            is_fixed = gaps.pieces.has(SYMBOL | TOKENISED)
            gaps = gaps.where(~(is_fixed[gaps.places] | is_fixed[gaps.places - 1]))
        if not len(gaps.places):
            return cut
        begins = self.decide(gaps, _attributes(gaps), _runs(gaps))
        begins[_stray_last_marks(gaps, gaps.by_rules & ~begins, rules)] = True
        joins_next = np.flatnonzero(gaps.by_rules & ~begins) - 1
        gaps.pieces.flags[joins_next] &= ~np.uint8(SYMBOL)
        return gaps.pieces.joined(begins)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = super().saved()
        return keys | {"joins_symbols": self.joins_symbols}, arrays

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        labeller = Labeller.load(keys, archive, LABELS, TEMPLATES)
        return cls(archive.array("kinds", np.uint64), labeller, keys["joins_symbols"])


def _gaps(cut: Cut, rules: TextRules, folds_marks: bool = True) -> tuple[Gaps, Array]:
    """The gaps between atoms that may be cut or joined, and what the rules did at each."""
    starts, classes, offsets = rules.atoms(cut.tokens, folds_marks)
    ends = np.roll(starts, -1)
    ends[offsets[1:] - 1] = cut.tokens.ends
    is_cut = np.zeros(len(starts), np.bool_)
    is_cut[offsets[:-1]] = True
    flags = cut.flags[rows_of(offsets)]
    flags[~is_cut] &= ~np.uint8(SENTENCE | LINE)
    atoms = Cut(Spans(cut.tokens.data, starts, ends), flags)

    spaces, is_number = atoms.spaces(), classes == ord("0")
    touches = spaces == 0
    groups = np.flatnonzero(is_number[1:] & is_number[:-1]) + 1
    groups = groups[(ends[groups] - starts[groups] == _GROUP) & ~atoms.has(LINE)[groups]]
    groups = groups[
        equal_to(Spans(cut.tokens.data, ends[groups - 1], starts[groups]), _THIN_SPACES)
    ]
    is_gap = touches.copy()
    is_gap[groups] = True
    places = np.flatnonzero(is_gap)

    actions = np.where(touches[places], is_cut[places], _SPACE_IN_NUMBER)
    is_stop = (classes[places] == ord(".")) & (classes[places - 1] != ord("."))
    actions[is_stop & np.append(is_cut[1:], True)[places] & (actions == _JOINED)] = _KEPT_STOP
    flags[places[actions == _KEPT_STOP]] |= INNER_STOP
    is_free = (flags[places] | flags[places - 1]) & (WHOLE | UNIT) == 0
    # Where the user has shown what is a token, a cut of the rules may only be taken back.
    is_free &= (flags[places] & TOKENISED == 0) | (actions == _CUT)
    is_free &= (flags[places] & LISTED == 0) | is_cut[places]
    places, actions = places[is_free], actions[is_free]
    kinds = kinds_of(classes[places - 1], classes[places], actions)
    return Gaps(atoms, touches, classes, is_cut, places, kinds), actions


def _examples(gaps: Gaps, capitals: Array) -> tuple[Array, Attributes, Positions, Positions]:
    """The kinds that are learnt, and the examples: their attributes, gaps and runs.

    `capitals` [gap] is its kind beside capital letters, if the corpus has no gap of that kind. Its
    run is then learnt again as that kind, so that "ba:t" teaches "Ba:t".
    """
    runs = _runs(gaps)
    is_new = np.logical_or.reduceat(capitals != gaps.kinds, runs[:-1])
    again, offsets = take_rows(runs, np.flatnonzero(is_new))
    rows = np.append(np.arange(len(gaps.places)), again)
    both = gaps._replace(places=gaps.places[rows], kinds=np.append(gaps.kinds, capitals[again]))
    return np.unique(both.kinds), _attributes(both), rows, np.append(runs, runs[-1] + offsets[1:])


def _stray_last_marks(gaps: Gaps, is_joined: Mask, rules: TextRules) -> Positions:
    """The joined atoms that end a word with a stop or a pause, as no word of the corpus ends.

    A corpus that has the mark only inside words, as in "ba:t", cannot teach that "ul:" is two.
    """
    atoms = np.flatnonzero(is_joined & np.isin(gaps.classes, _LAST_MARKS))
    atoms = atoms[np.isin(gaps.classes[atoms - 1], list(b"aA"))]
    goes_on = np.append(gaps.touches & (gaps.classes != ord('"')), False)
    atoms = atoms[~goes_on[atoms + 1]]
    if not len(atoms) or rules.dictionary is None:
        return atoms[:0]
    words, marks = rules.dictionary.words, gaps.pieces.tokens.take(atoms)
    own = np.frombuffer(words.data, np.uint8)[words.ends[words.lengths() > 1] - 1]
    return atoms[~np.isin(np.frombuffer(marks.data, np.uint8)[marks.ends - 1], own)]


def _runs(gaps: Gaps) -> Positions:
    """The offsets of the runs of gaps that follow one another. Each is labelled together."""
    return np.append(np.flatnonzero(np.diff(gaps.places, prepend=-2) > 1), len(gaps.places))


def _attributes(gaps: Gaps) -> Attributes:
    atoms, spaced = gaps.pieces, ~gaps.touches
    window = Window(atoms.tokens, gaps.places, np.cumsum(spaced), range(-3, 3))
    chunk_starts = np.append(np.flatnonzero(spaced), len(spaced))
    following = chunk_starts[np.searchsorted(chunk_starts, gaps.places, "right")]
    on_line = np.append(np.where(atoms.has(LINE), 0, gaps.classes), 0)
    return {
        **gaps.attributes(),
        "class_next": codes(on_line[following]),  # of the first atom after the next space
        **window.named("class", codes(gaps.classes[window.indices])),
        **window.named("shape", window.forms.shape()),
        **window.named("lower", window.forms.lower()),
        **window.named("suffix", window.forms.suffix(2)),
        **window.named("length", codes(window.forms.length(most=5))),
    }
