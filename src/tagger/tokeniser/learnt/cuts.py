"""Learning where a corpus cuts between letters, digits and marks that touch.

Tokens are taken apart into atoms: runs of letters, runs of digits and single marks. The rules have
cut or not cut at each gap between two atoms. At the kinds of gap where they are often wrong in
the corpus, a CRF decides again.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.core.arrays import Array, Mask, Positions, rows_of
from tagger.core.strings import Spans
from tagger.features.templates import TRANSITIONS
from tagger.modelfile.archive import Archive
from tagger.tokeniser.cut import LINE, SENTENCE, TOKENISED, UNIT, WHOLE, Cut
from tagger.tokeniser.learnt.attributes import Window, at_item, combined, doubtful_kinds, is_among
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
LEAST_ERROR_RATE = 0.02  # at one kind of gap
LEAST_ERRORS = 30, 0.003  # in all: a count, and a share of the tokens


class _Gaps(NamedTuple):
    """The atoms of some text, and the gaps before them that may be cut or joined."""

    atoms: Cut
    classes: Array  # [atom]
    is_cut: Mask  # [atom]: the rules begin a token with it
    places: Positions  # [gap]: the atom after it
    kinds: Array  # [gap]

    @classmethod
    def of(cls, cut: Cut, scanner: Any) -> "_Gaps":
        starts, classes, offsets = scanner.atoms(cut.tokens)
        ends = np.roll(starts, -1)
        ends[offsets[1:] - 1] = cut.tokens.ends
        is_cut = np.zeros(len(starts), np.bool_)
        is_cut[offsets[:-1]] = True
        flags = cut.flags[rows_of(offsets)]
        flags[~is_cut] &= ~np.uint8(SENTENCE | LINE)
        atoms = Cut(Spans(cut.tokens.data, starts, ends), flags)

        places = np.flatnonzero(atoms.gaps() == 0)
        fixed = (flags[places] | flags[places - 1]) & (WHOLE | UNIT | TOKENISED) != 0
        # The rules know more abbreviations than any corpus shows, so a stop that they kept stays.
        is_last = np.append(is_cut[1:], True)[places]
        fixed |= (
            (classes[places] == ord("."))
            & is_last
            & ~is_cut[places]
            & (classes[places - 1] != ord("."))
        )
        places = places[~fixed]
        kinds = combined(classes[places - 1], classes[places], is_cut[places])
        return cls(atoms, classes, is_cut, places, kinds)

    def only(self, kinds: Array) -> "_Gaps":
        kept = is_among(self.kinds, kinds)
        return self._replace(places=self.places[kept], kinds=self.kinds[kept])

    def runs(self) -> Positions:
        """The offsets of the runs of gaps that follow one another. Each is labelled together."""
        return np.append(np.flatnonzero(np.diff(self.places, prepend=-2) > 1), len(self.places))

    def attributes(self) -> Attributes:
        spaced = self.atoms.gaps() > 0
        window = Window(self.atoms.tokens, self.places, np.cumsum(spaced), range(-3, 3))
        chunk_starts = np.append(np.flatnonzero(spaced), len(spaced))
        following = chunk_starts[np.searchsorted(chunk_starts, self.places)]
        on_line = np.append(np.where(self.atoms.has(LINE), 0, self.classes), 0)
        return {
            "kind": self.kinds | np.uint64(1),
            "rule": codes(self.is_cut[self.places]),
            "class_next": codes(on_line[following]),  # of the first atom after the next space
            **window.named("class", codes(self.classes[window.indices])),
            **window.named("lower", window.forms.lower()),
            **window.named("suffix", window.forms.suffix(2)),
            **window.named("length", codes(window.forms.length(5))),
        }


@dataclass(frozen=True, eq=False)
class DoubtfulCuts:
    kinds: Array  # of the gaps that the labeller decides, in order
    labeller: Labeller

    @classmethod
    def learn(cls, cut: Cut, gold: Gold, scanner: Any) -> Self | None:
        """None if the rules are good enough."""
        gaps = _Gaps.of(cut, scanner)

        def right_cuts(gaps: _Gaps) -> Mask:
            return gold.begins_token(gaps.atoms.tokens.starts[gaps.places])

        wrong = right_cuts(gaps) != gaps.is_cut[gaps.places]
        kinds = doubtful_kinds(gaps.kinds, wrong, LEAST_ERROR_RATE)
        errors = np.count_nonzero(is_among(gaps.kinds[wrong], kinds))
        if errors < max(LEAST_ERRORS[0], LEAST_ERRORS[1] * len(gold.tokens)):
            return None
        gaps = gaps.only(kinds)
        right = right_cuts(gaps).astype(np.int32)
        return cls(
            kinds, Labeller.train(TEMPLATES, LABELS, gaps.attributes(), right, gaps.runs(), 8)
        )

    def apply(self, cut: Cut, scanner: Any) -> Cut:
        gaps = _Gaps.of(cut, scanner).only(self.kinds)
        if not len(gaps.places):
            return cut
        begins = gaps.is_cut.copy()
        begins[gaps.places] = self.labeller.label(gaps.attributes(), gaps.runs())
        return gaps.atoms.joined(begins)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.labeller.saved()
        return keys, {**arrays, "kinds": self.kinds}

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        labeller = Labeller.load(keys, archive, LABELS, TEMPLATES)
        return cls(archive.array("kinds", np.uint64), labeller)
