"""Multi-word tokens: Portuguese "do" is the words "de" and "o".

A token that the corpus always expands, or never, is treated in the same way. For one that goes
both ways, and for an unseen one with a known affix, a classifier decides.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller
from tagger.characters.case import lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Mask, Positions, offsets_of, take_rows
from tagger.core.batch import Tokens
from tagger.core.strings import Spans, distinct
from tagger.features._spelling import hashes
from tagger.modelfile.archive import Archive
from tagger.tokeniser.cut import LISTED, SENTENCE, WHOLE, Cut
from tagger.tokeniser.learnt.attributes import Window, at_item, look_up
from tagger.tokeniser.learnt.expansions import ExpansionTable
from tagger.tokeniser.sample import Gold

LABELS = ("one word", "expand")
TEMPLATES = at_item(
    *("seen", "rule", "seen rule", "rule stem_seen", "seen stem_seen", "rule stem_length"),
    *("rule beside1", "rule beside2", "rule beside3", "rule beside4", "rule shape_right1"),
    *("lower_right1", "lower_right1 lower_left1", "lower_right1 lower_right2"),
    *("lower_right1 suffix1_right2", "lower_right1 suffix2_right2", "lower_right1 suffix3_right2"),
    *("lower_right1 suffix2_left1", "lower_right1 shape_right2", "lower_right1 shape_right1"),
    *("rule lower_right2", "rule lower_left1", "rule suffix2_left1", "seen shape_right2"),
    *("rule stem_seen shape_right2", "rule suffix2_right2"),
)
LEAST_SHARE = 0.002  # of the tokens; with fewer multi-word ones, none is expanded. It is steady
# A token that is seen this often, and never goes the other way, says nothing of unseen ones.
COMMON = 3  # 1 or 6 costs Turkish words 0.1
EPOCHS = 10  # 5 costs Tamil words 0.1, and 20 gains nothing

# An attribute has few values, so numbers are graded by these bounds. Saved models depend on them.
_SHARE_STEPS = 4
_HOST_COUNTS = (0.5, 1.5, 5)
_LONGEST_STEM = 6


class _Types(NamedTuple):
    """Some distinct tokens, and what the corpus says of them. Each field is by [type]."""

    names: list[str]  # in lower case
    plain: Array  # how often it is a token of one word
    expanded: Array  # how often it is a multi-word token
    rules: Array  # the expansion that it would get, or -1
    is_doubtful: Mask  # the labeller decides whether it gets it
    left_out: Array  # 1 if one expanded use of it is to be taken from the counts of its words


@dataclass(frozen=True, eq=False, repr=False)
class Multiwords(ExpansionTable):
    labeller: Labeller

    @staticmethod
    def is_needed(gold: Gold) -> bool:
        several = np.count_nonzero(np.diff(gold.word_offsets) > 1)
        return bool(several > LEAST_SHARE * len(gold.tokens))

    @classmethod
    def learn(cls, gold: Gold) -> Self:
        """Each token is described as if it alone had been left out of the corpus."""
        table, form_ids, gold_rules = ExpansionTable.count(gold)
        forms = table.forms
        # A form is one type where it is expanded, and another where it is not.
        cases = 2 * form_ids.astype(np.int64) + (gold_rules >= 0)
        cases, type_ids = np.unique(cases, return_inverse=True)
        ids, left_out = np.divmod(cases, 2)
        names = forms.names.take(ids).strings()
        plain, expanded = forms.plain[ids] - (1 - left_out), forms.expanded[ids] - left_out
        rules = table.by_affix(names, np.where(expanded > 0, forms.rules[ids], -1))
        goes_both_ways = (forms.plain * forms.expanded)[ids] > 0
        is_doubtful = (rules >= 0) & ((plain + expanded < COMMON) | goes_both_ways)
        types = _Types(names, plain, expanded, rules, is_doubtful, left_out)

        flags = np.zeros(len(form_ids), np.uint8)
        flags[gold.sentences[:-1]] = SENTENCE
        places = np.flatnonzero(is_doubtful[type_ids])
        attributes = _attributes(table, types, type_ids, Cut(gold.tokens, flags), places)
        labels = (gold_rules[places] == rules[type_ids[places]]).astype(np.int32)
        labeller = Labeller.train(TEMPLATES, LABELS, attributes, labels, epochs=EPOCHS)
        return cls(forms, table.rules, table.general, labeller)

    def expand(self, cut: Cut) -> tuple[Spans, Tokens]:
        """The words, and their tokens. A word that is no slice is spelt out after the text."""
        spellings, type_ids = distinct(cut.tokens)
        normal = normalise(spellings)
        types = self._types([lower(token) for token in normal])
        expands = (types.rules >= 0)[type_ids] & ~cut.has(WHOLE | LISTED)
        if len(places := np.flatnonzero(expands & types.is_doubtful[type_ids])):
            expands[places] = self.labeller.label(_attributes(self, types, type_ids, cut, places))
        if not expands.any():
            return cut.tokens, Tokens(cut.tokens)
        used, rows = np.unique(type_ids[expands], return_inverse=True)
        pairs = [
            (spellings[i], self._words(spellings[i], normal[i], types.rules[i]))
            for i in used.tolist()
        ]
        return _spelt_out(cut.tokens, np.flatnonzero(expands), rows, pairs)

    def _types(self, names: list[str]) -> _Types:
        ids = self.find(names)
        plain, expanded = look_up(self.forms.plain, ids), look_up(self.forms.expanded, ids)
        rules = np.where(expanded > 0, self.forms.rules[ids], -1)
        unseen = np.flatnonzero(plain + expanded == 0)
        rules[unseen] = self.by_affix([names[i] for i in unseen.tolist()], rules[unseen])
        is_doubtful = (rules >= 0) & ((plain > 0) | (expanded == 0))
        return _Types(names, plain, expanded, rules, is_doubtful, np.zeros_like(plain))

    def _words(self, spelling: str, normal: str, rule: int) -> list[str]:
        """The token keeps its own apostrophes, unless it is spelt with separate accents."""
        words = self.rules[rule].words(spelling if len(spelling) == len(normal) else normal)
        return [word for word in map(str.strip, words) if word] or [spelling]

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.labeller.saved()
        return keys, arrays | self.arrays()

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        table = ExpansionTable.read(archive)
        labeller = Labeller.load(keys, archive, LABELS, TEMPLATES)
        return cls(table.forms, table.rules, table.general, labeller)


def _attributes(
    table: ExpansionTable, types: _Types, type_ids: Array, cut: Cut, places: Positions
) -> Attributes:
    """Those of the tokens at `places`, which are all doubtful. `type_ids` is by [token]."""
    doubtful = np.flatnonzero(types.is_doubtful)
    rows = np.searchsorted(doubtful, type_ids[places])
    described = _describe(table, types, doubtful)
    window = Window(cut.tokens, places, np.cumsum(cut.has(SENTENCE)), range(-1, 2))
    return window.spellings() | {
        name: hashes(Spans.of(values))[rows] for name, values in described.items()
    }


def _describe(table: ExpansionTable, types: _Types, chosen: Positions) -> dict[str, list[str]]:
    """The attributes that depend on the type alone, for each chosen type."""
    pairs = [(types.names[i], table.rules[types.rules[i]]) for i in chosen.tolist()]
    # The host is the word that holds the stem. A stem is read from the affix outwards.
    hosts = table.find([rule.words(token)[0 if rule.at_end else -1] for token, rule in pairs])
    host_counts = look_up(table.forms.plain + table.forms.inside, hosts) - types.left_out[chosen]
    stems = [rule.stem(token)[:: -1 if rule.at_end else 1] for token, rule in pairs]
    totals = (types.plain + types.expanded)[chosen]
    shares = np.round(_SHARE_STEPS * types.expanded[chosen] / np.maximum(totals, 1))
    return {
        "seen": [f"{share:.0f}" if n else "never" for share, n in zip(shares, totals, strict=True)],
        "rule": [f"{rule.old}\n{rule.new}" for _, rule in pairs],
        "stem_seen": list(map(str, np.searchsorted(_HOST_COUNTS, host_counts).tolist())),
        "stem_length": [str(min(len(stem), _LONGEST_STEM)) for stem in stems],
        **{f"beside{size}": [f"{stem[:size]}." for stem in stems] for size in (1, 2, 3, 4)},
    }


def _spelt_out(
    tokens: Spans, places: Positions, rows: Array, pairs: list[tuple[str, list[str]]]
) -> tuple[Spans, Tokens]:
    """Expand the token at places[i] into the words of pairs[rows[i]], which is (token, words)."""
    pool = Spans.of([word for _, words in pairs for word in words])
    pool_offsets = offsets_of([len(words) for _, words in pairs])
    are_slices = np.array(["".join(words) == token for token, words in pairs])
    counts = np.ones(len(tokens), np.int64)
    counts[places] = np.diff(pool_offsets)[rows]
    offsets = offsets_of(counts)

    # Move each token's words from the pool to the token itself, or else to just after the text.
    to_token = tokens.starts[places] - pool.starts[pool_offsets[rows]]
    shifts = np.repeat(np.where(are_slices[rows], to_token, len(tokens.data)), counts[places])
    sources, targets = take_rows(pool_offsets, rows)[0], take_rows(offsets, places)[0]
    starts, ends = np.repeat(tokens.starts, counts), np.repeat(tokens.ends, counts)
    starts[targets], ends[targets] = pool.starts[sources] + shifts, pool.ends[sources] + shifts
    return Spans(tokens.data + pool.data, starts, ends), Tokens(tokens, offsets)
