"""Learning where a corpus cuts between letters, digits and marks that touch.

Tokens are taken apart into atoms: runs of letters, runs of digits and single marks. A CRF decides
the doubtful gaps between atoms.
"""

from typing import Any, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.core.arrays import Positions, rows_of
from tagger.core.strings import Spans
from tagger.features.templates import TRANSITIONS
from tagger.modelfile.archive import Archive
from tagger.tokeniser.cut import LINE, LISTED, SENTENCE, TOKENISED, UNIT, WHOLE, Cut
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
        "kind class_next length_left1",
    ),
)
LEAST_ERROR_RATE = 0.02  # at one kind of gap; twice this costs Tamil words 0.35
# With fewer errors in all, the rules are good enough, and tagging saves a step. Both are steady.
LEAST_ERRORS, LEAST_ERRORS_PER_TOKEN = 30, 0.003
EPOCHS = 8  # steady


class DoubtfulCuts(Corrector):
    @classmethod
    def learn(cls, cut: Cut, gold: Gold, rules: TextRules) -> Self | None:
        """None if the rules are good enough, or the corpus does not show which tokens touch."""
        if not gold.knows_spacing:
            return None
        every_gap = _gaps(cut, rules)
        begins = gold.begins_token(every_gap.pieces.tokens.starts)
        least = max(LEAST_ERRORS, LEAST_ERRORS_PER_TOKEN * len(gold.tokens))
        if (gaps := every_gap.doubtful(begins, LEAST_ERROR_RATE, least)) is None:
            return None
        labels = begins[gaps.places].astype(np.int32)
        labeller = Labeller.train(TEMPLATES, LABELS, _attributes(gaps), labels, _runs(gaps), EPOCHS)
        return cls(np.unique(gaps.kinds), labeller)

    def apply(self, cut: Cut, rules: TextRules) -> Cut:
        gaps = _gaps(cut, rules).only(self.kinds)
        if not len(gaps.places):
            return cut
        return gaps.pieces.joined(self.decide(gaps, _attributes(gaps), _runs(gaps)))

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        labeller = Labeller.load(keys, archive, LABELS, TEMPLATES)
        return cls(archive.array("kinds", np.uint64), labeller)


def _gaps(cut: Cut, rules: TextRules) -> Gaps:
    """The atoms of the text, and the gaps between them that may be cut or joined."""
    starts, classes, offsets = rules.atoms(cut.tokens)
    ends = np.roll(starts, -1)
    ends[offsets[1:] - 1] = cut.tokens.ends
    is_cut = np.zeros(len(starts), np.bool_)
    is_cut[offsets[:-1]] = True
    flags = cut.flags[rows_of(offsets)]
    flags[~is_cut] &= ~np.uint8(SENTENCE | LINE)
    atoms = Cut(Spans(cut.tokens.data, starts, ends), flags)

    touches = atoms.spaces() == 0
    places = np.flatnonzero(touches)
    is_fixed = (flags[places] | flags[places - 1]) & (WHOLE | UNIT | TOKENISED) != 0
    is_fixed |= (flags[places] & LISTED != 0) & ~is_cut[places]
    # The rules know more abbreviations than any corpus shows, so a stop that they kept stays.
    is_stop = (classes[places] == ord(".")) & (classes[places - 1] != ord("."))
    ends_token = np.append(is_cut[1:], True)[places]
    places = places[~(is_fixed | (is_stop & ends_token & ~is_cut[places]))]
    kinds = kinds_of(classes[places - 1], classes[places], is_cut[places])
    return Gaps(atoms, touches, classes, is_cut, places, kinds)


def _runs(gaps: Gaps) -> Positions:
    """The offsets of the runs of gaps that follow one another. Each is labelled together."""
    return np.append(np.flatnonzero(np.diff(gaps.places, prepend=-2) > 1), len(gaps.places))


def _attributes(gaps: Gaps) -> Attributes:
    atoms, spaced = gaps.pieces, ~gaps.touches
    window = Window(atoms.tokens, gaps.places, np.cumsum(spaced), range(-3, 3))
    chunk_starts = np.append(np.flatnonzero(spaced), len(spaced))
    following = chunk_starts[np.searchsorted(chunk_starts, gaps.places)]
    on_line = np.append(np.where(atoms.has(LINE), 0, gaps.classes), 0)
    return {
        **gaps.attributes(),
        "class_next": codes(on_line[following]),  # of the first atom after the next space
        **window.named("class", codes(gaps.classes[window.indices])),
        **window.named("lower", window.forms.lower()),
        **window.named("suffix", window.forms.suffix(2)),
        **window.named("length", codes(window.forms.length(most=5))),
    }
