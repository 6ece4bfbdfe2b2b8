"""Multi-word tokens: Portuguese "do" is the words "de" and "o".

A token that the corpus always expands, or never, is treated in the same way. For one that goes
both ways, and for an unseen one with a known affix, a classifier decides.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller
from tagger.characters.case import lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids, Positions, offsets_of, take_rows
from tagger.core.batch import Tokens
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.features._spelling import hashes
from tagger.modelfile.archive import Archive, require
from tagger.tokeniser.cut import SENTENCE, WHOLE, Cut
from tagger.tokeniser.learnt.attributes import Window, at_item
from tagger.tokeniser.learnt.expansions import Expansion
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
_OF_TYPE = ("seen", "rule", "stem_seen", "stem_length", "beside1", "beside2", "beside3", "beside4")
LEAST_SHARE = 0.002  # of the tokens; with fewer multi-word ones, none is expanded
LEAST_RULE_RATE = 0.02  # of the distinct tokens that have a rule's affix, those that follow it
LONGEST = 100  # characters in a token that may be expanded


class TokenForms(NamedTuple):
    """The corpus's tokens and words, in lower case."""

    names: Spans
    plain: Array  # how often each is a token of one word
    expanded: Array  # how often it is a multi-word token
    inside: Array  # how often it is a word of a multi-word token
    rules: Ids  # its commonest expansion, or -1


@dataclass(frozen=True, eq=False)
class Multiwords:
    forms: TokenForms
    rules: list[Expansion]
    general: Ids  # the rules that apply to unseen tokens
    labeller: Labeller | None = None

    @staticmethod
    def is_needed(gold: Gold) -> bool:
        several = np.count_nonzero(np.diff(gold.word_offsets) > 1)
        return bool(several > LEAST_SHARE * len(gold.tokens))

    @classmethod
    def learn(cls, gold: Gold) -> Self:
        several = np.flatnonzero(np.diff(gold.word_offsets) > 1)
        cells, offsets = take_rows(gold.word_offsets, several)
        words = [lower(word) for word in normalise(gold.words.take(cells).strings())]
        spellings, spelling_ids = distinct(gold.tokens)
        vocabulary = Vocabulary()
        form_ids = vocabulary.add(Spans.of([lower(each) for each in normalise(spellings)]))[
            spelling_ids
        ]
        word_ids = vocabulary.add(Spans.of(words))
        names = vocabulary.spans().strings()

        numbers: dict[Expansion, int] = {}
        rule_of = np.full(len(form_ids), -1, np.int32)
        uses: dict[int, Counter[int]] = defaultdict(Counter)
        for token, (first, end) in zip(several.tolist(), pairwise(offsets.tolist()), strict=True):
            rule = Expansion.of(names[form_ids[token]], words[first:end])
            rule_of[token] = numbers.setdefault(rule, len(numbers))
            uses[int(form_ids[token])][numbers[rule]] += 1
        commonest = np.full(len(names), -1, np.int32)
        commonest[list(uses)] = [counts.most_common(1)[0][0] for counts in uses.values()]
        counts = (
            np.bincount(ids, minlength=len(names))
            for ids in (form_ids[rule_of < 0], form_ids[several], word_ids)
        )
        plain, expanded, inside = counts
        forms, rules = (
            TokenForms(vocabulary.spans(), plain, expanded, inside, commonest),
            list(numbers),
        )
        model = cls(forms, rules, _general_rules(rules, names, commonest))
        return cls(forms, rules, model.general, model._train(gold, form_ids, rule_of))

    def _train(self, gold: Gold, form_ids: Ids, rule_of: Ids) -> Labeller:
        """Each token is described as if it alone had been left out of the corpus."""
        names, forms = self.forms.names.strings(), self.forms
        is_expanded = rule_of >= 0
        cases, case_ids = np.unique(
            2 * form_ids.astype(np.int64) + is_expanded, return_inverse=True
        )
        ids, own = np.divmod(cases, 2)
        plain, expanded = forms.plain[ids] - (1 - own), forms.expanded[ids] - own
        tokens = [names[i] for i in ids.tolist()]
        rules = self._candidates(tokens, np.where(expanded > 0, forms.rules[ids], -1))
        # A token that is common and never goes the other way teaches nothing.
        doubtful = (rules >= 0) & (
            (plain + expanded < 3) | ((forms.plain * forms.expanded)[ids] > 0)
        )
        places = np.flatnonzero(doubtful[case_ids])
        flags = np.zeros(len(form_ids), np.uint8)
        flags[gold.sentences[:-1]] = SENTENCE
        described = self._describe(tokens, rules, doubtful, plain, expanded, own)
        attributes = _attributes(Cut(gold.tokens, flags), places, described, case_ids[places])
        right = rule_of[places] == rules[case_ids[places]]
        return Labeller.train(TEMPLATES, LABELS, attributes, right.astype(np.int32), epochs=10)

    def expand(self, cut: Cut) -> tuple[Spans, Tokens]:
        """The words, and their tokens. A word that is no slice is spelt out after the text."""
        assert self.labeller is not None
        spellings, types = distinct(cut.tokens)
        normal = normalise(spellings)
        tokens = [lower(token) for token in normal]
        ids = self._vocabulary.find(Spans.of(tokens))
        plain, expanded = (np.where(ids >= 0, n[ids], 0) for n in self.forms[1:3])
        rules = np.where(expanded > 0, self.forms.rules[ids], -1)
        unseen = np.flatnonzero(plain + expanded == 0)
        rules[unseen] = self._candidates([tokens[i] for i in unseen.tolist()], rules[unseen])

        expands = (rules >= 0)[types] & ~cut.has(WHOLE)
        doubtful = (rules >= 0) & ((plain > 0) | (expanded == 0))
        if len(places := np.flatnonzero(expands & doubtful[types])):
            described = self._describe(tokens, rules, doubtful, plain, expanded, 0 * plain)
            expands[places] = self.labeller.label(
                _attributes(cut, places, described, types[places])
            )
        if not expands.any():
            return cut.tokens, Tokens(cut.tokens)
        used, rows = np.unique(types[expands], return_inverse=True)
        pairs = [
            (spellings[i], self._words(spellings[i], normal[i], rules[i])) for i in used.tolist()
        ]
        return _spelt_out(cut.tokens, np.flatnonzero(expands), rows, pairs)

    def _words(self, spelling: str, normal: str, rule: int) -> list[str]:
        """The token keeps its own apostrophes, unless it is spelt with separate accents."""
        words = self.rules[rule].words(spelling if len(spelling) == len(normal) else normal)
        return [word for word in map(str.strip, words) if word] or [spelling]

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self.forms.names)

    @cached_property
    def _by_affix(self) -> list[tuple[int, bool, dict[str, int]]]:
        """For each length of affix, the longest first, and for each end: its general rules."""
        groups: dict[tuple[int, bool], dict[str, int]] = defaultdict(dict)
        for number in self.general.tolist():
            at_end, old, _ = self.rules[number]
            groups[len(old), at_end].setdefault(old, number)
        return [(*key, groups[key]) for key in sorted(groups, reverse=True)]

    def _candidates(self, tokens: list[str], rules: Array) -> Array:
        """Give each token that has no rule the general one with the longest affix that fits."""
        found = rules.tolist()
        for size, at_end, numbers in self._by_affix:
            side = slice(-size, None) if at_end else slice(size)
            found = [
                numbers.get(token[side], -1)
                if rule < 0 and size + 1 < len(token) <= LONGEST
                else rule
                for token, rule in zip(tokens, found, strict=True)
            ]
        return np.array(found, np.int32)

    def _describe(
        self,
        tokens: list[str],
        rules: Array,
        wanted: Array,
        plain: Array,
        expanded: Array,
        own: Array,
    ) -> Array:
        """[attribute, token]: those of `_OF_TYPE`. `own` counts the token's words in `inside`."""
        chosen = np.flatnonzero(wanted)
        pairs = [(tokens[i], self.rules[rules[i]]) for i in chosen.tolist()]
        hosts = [rule.words(token)[0 if rule.at_end else -1] for token, rule in pairs]
        ids = self._vocabulary.find(Spans.of(hosts))
        host_counts = (
            np.where(ids >= 0, (self.forms.plain + self.forms.inside)[ids], 0) - own[chosen]
        )
        stems = [rule.stem(token)[:: -1 if rule.at_end else 1] for token, rule in pairs]
        shares = np.round(4 * expanded[chosen] / np.maximum(plain + expanded, 1)[chosen])
        columns = [
            [
                f"{share:.0f}" if n else "never"
                for share, n in zip(shares, (plain + expanded)[chosen], strict=True)
            ],
            [f"{rule.old}\n{rule.new}" for _, rule in pairs],
            [str(grade) for grade in np.searchsorted([0.5, 1.5, 5], host_counts).tolist()],
            [str(min(len(stem), 6)) for stem in stems],
            *([f"{stem[:size]}." for stem in stems] for size in (1, 2, 3, 4)),
        ]
        table = np.zeros((len(_OF_TYPE), len(tokens)), np.uint64)
        table[:, chosen] = [hashes(Spans.of(column)) for column in columns]
        return table

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        assert self.labeller is not None
        keys, arrays = self.labeller.saved()
        forms = self.forms
        return keys, arrays | {
            "forms": {
                "names": forms.names,
                "plain": forms.plain,
                "expanded": forms.expanded,
                "inside": forms.inside,
                "rules": forms.rules + 1,
            },
            "rules": {
                "at_end": np.array([rule.at_end for rule in self.rules], np.uint8),
                "old": Spans.of([rule.old for rule in self.rules]),
                "new": Spans.of([rule.new for rule in self.rules]),
                "general": self.general,
            },
        }

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        old, new = (archive.strings(f"rules/{name}").strings() for name in ("old", "new"))
        at_end = archive.array("rules/at_end", np.int32, len(old), (0, 1)).astype(bool).tolist()
        rules = [Expansion(*each) for each in zip(at_end, old, new, strict=True)]
        require(
            all(rule.new and "\n" not in rule.new for rule in rules), "an expansion is not text"
        )
        names = archive.strings("forms/names")
        require(len(Vocabulary(names)) == len(names) > 0, "its tokens are missing or repeated")
        plain, expanded, inside = (
            archive.array(f"forms/{name}", np.int64, len(names), (0, 2**31))
            for name in ("plain", "expanded", "inside")
        )
        commonest = archive.array("forms/rules", np.int32, len(names), (0, len(rules))) - 1
        general = archive.array("rules/general", np.int32, None, (0, len(rules) - 1))
        labeller = Labeller.load(keys, archive, LABELS, TEMPLATES)
        return cls(TokenForms(names, plain, expanded, inside, commonest), rules, general, labeller)


def _general_rules(rules: list[Expansion], names: list[str], commonest: Ids) -> Ids:
    """The rules that several distinct tokens follow, the commonest first."""
    uses = np.bincount(commonest[commonest >= 0], minlength=len(rules))
    shared = [n for n in np.argsort(-uses, kind="stable").tolist() if uses[n] > 1 and rules[n].old]
    fits: Counter[tuple[bool, str]] = Counter()
    for at_end, size in {(rules[n].at_end, len(rules[n].old)) for n in shared}:
        fits.update((at_end, name[-size:] if at_end else name[:size]) for name in names)
    return np.array(
        [n for n in shared if uses[n] >= LEAST_RULE_RATE * fits[rules[n][:2]]], np.int32
    )


def _attributes(cut: Cut, places: Positions, described: Array, types: Array) -> Attributes:
    window = Window(cut.tokens, places, np.cumsum(cut.has(SENTENCE)), range(-1, 2))
    found = dict(zip(_OF_TYPE, described[:, types], strict=True))
    found |= window.named("lower", window.forms.lower()) | window.named(
        "shape", window.forms.shape()
    )
    for length in 1, 2, 3:
        found |= window.named(f"suffix{length}", window.forms.suffix(length))
    return found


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
