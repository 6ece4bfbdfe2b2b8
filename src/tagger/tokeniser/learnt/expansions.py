"""Rules that turn a multi-word token into its words, by changing its ending or its beginning."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tagger.characters.case import lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids, take_rows
from tagger.core.strings import Spans, Vocabulary, distinct
from tagger.modelfile.archive import Archive, require
from tagger.tokeniser.sample import Gold
from tagger.words.spelling import shared_length

LONGEST = 100  # characters; a longer unseen token is no word, and is not expanded


class Expansion(NamedTuple):
    """Replace the affix `old` by `new`, in which a tab stands between two words.

    "fazê-lo" has the ending rule ("ê-lo", "er\\to"), which gives "fazer" and "o".
    """

    at_end: bool
    old: str  # in lower case, as is `new`
    new: str

    @classmethod
    def of(cls, token: str, words: Sequence[str]) -> "Expansion":
        """The rule with the shortest affix that gives these words."""
        token, joined = lower(token), lower("\t".join(words))
        start = shared_length(token, joined)
        end = shared_length(token[::-1], joined[::-1])
        if start >= end:
            return cls(True, token[start:], joined[start:])
        return cls(False, token[: len(token) - end], joined[: len(joined) - end])

    def stem(self, token: str) -> str:
        size = len(self.old)
        return token[: len(token) - size] if self.at_end else token[size:]

    def words(self, token: str) -> list[str]:
        """The words, in the token's case."""
        stem, size = self.stem(token), len(self.old)
        affix = token[len(stem) :] if self.at_end else token[:size]
        if self.new.replace("\t", "") == self.old:  # only cut, so every letter stays as it is
            letters = iter(affix)
            new = "".join(mark if mark == "\t" else next(letters) for mark in self.new)
        elif token.isupper() and len(token) > 1:
            new = self.new.upper()
        elif token[0].isupper() and not (self.at_end and stem):
            new = self.new[0].upper() + self.new[1:]
        else:
            new = self.new
        return (stem + new if self.at_end else new + stem).split("\t")


class TokenForms(NamedTuple):
    """The corpus's tokens and words, in lower case. Each field is by [form]."""

    names: Spans
    plain: Array  # how often it is a token of one word
    expanded: Array  # how often it is a multi-word token
    inside: Array  # how often it is a word of a multi-word token
    rules: Ids  # its commonest expansion, or -1


@dataclass(frozen=True, eq=False, repr=False)
class ExpansionTable:
    """Which expansion each token would get."""

    forms: TokenForms
    rules: list[Expansion]
    general: Ids  # the rules that apply to unseen tokens; only a model of version 1 has any

    @staticmethod
    def count(gold: Gold) -> tuple["ExpansionTable", Ids, Ids]:
        """The table, and for each gold token its row in `forms` and its rule or -1."""
        several = np.flatnonzero(np.diff(gold.word_offsets) > 1)
        cells, offsets = take_rows(gold.word_offsets, several)
        words = [lower(word) for word in normalise(gold.words.take(cells).strings())]
        spellings, spelling_ids = distinct(gold.tokens)
        tokens = [lower(token) for token in normalise(spellings)]
        vocabulary = Vocabulary()
        form_ids = vocabulary.add(Spans.of(tokens))[spelling_ids]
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
        commonest[list(uses)] = [max(counts, key=counts.__getitem__) for counts in uses.values()]

        plain, expanded, inside = (
            np.bincount(ids, minlength=len(names))
            for ids in (form_ids[rule_of < 0], form_ids[several], word_ids)
        )
        forms = TokenForms(vocabulary.spans(), plain, expanded, inside, commonest)
        return ExpansionTable(forms, list(numbers), np.zeros(0, np.int32)), form_ids, rule_of

    def only_expanded(self) -> "ExpansionTable":
        kept = self.forms.expanded > 0
        names, *counts = self.forms
        return replace(self, forms=TokenForms(names.take(kept), *(each[kept] for each in counts)))

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self.forms.names)

    @cached_property
    def _general_by_affix(self) -> list[tuple[int, bool, dict[str, int]]]:
        """For each length of affix, the longest first, and for each end: its general rules."""
        groups: dict[tuple[int, bool], dict[str, int]] = defaultdict(dict)
        for number in self.general.tolist():
            at_end, old, _ = self.rules[number]
            groups[len(old), at_end].setdefault(old, number)
        return [(*key, groups[key]) for key in sorted(groups, reverse=True)]

    def find(self, tokens: list[str]) -> Ids:
        """The row in `forms` of each token in lower case, or -1."""
        return self._vocabulary.find(Spans.of(tokens))

    def by_affix(self, tokens: list[str]) -> Array:
        """For each token, the general rule with the longest affix that fits, or -1."""
        found = [-1] * len(tokens)
        for size, at_end, numbers in self._general_by_affix:
            side = slice(-size, None) if at_end else slice(size)
            found = [
                numbers.get(token[side], -1)
                if rule < 0 and size + 1 < len(token) <= LONGEST
                else rule
                for token, rule in zip(tokens, found, strict=True)
            ]
        return np.array(found, np.int32)

    def arrays(self) -> dict[str, Any]:
        return {
            "forms": self.forms._replace(rules=self.forms.rules + 1)._asdict(),
            "rules": {
                "at_end": np.array([rule.at_end for rule in self.rules], np.uint8),
                "old": Spans.of([rule.old for rule in self.rules]),
                "new": Spans.of([rule.new for rule in self.rules]),
                "general": self.general,
            },
        }

    @staticmethod
    def read(archive: Archive) -> "ExpansionTable":
        """Read what `arrays` gave."""
        old, new = (archive.strings(f"rules/{name}").strings() for name in ("old", "new"))
        at_end = archive.array("rules/at_end", np.int32, len(old), (0, 1)).astype(bool).tolist()
        rules = [Expansion(*each) for each in zip(at_end, old, new, strict=True)]
        require(all(text and "\n" not in text for text in new), "an expansion is not text")
        names = archive.strings("forms/names")
        require(len(Vocabulary(names)) == len(names) > 0, "its tokens are missing or repeated")
        plain, expanded, inside = (
            archive.array(f"forms/{name}", np.int64, len(names), (0, 2**31))
            for name in ("plain", "expanded", "inside")
        )
        commonest = archive.array("forms/rules", np.int32, len(names), (0, len(rules))) - 1
        general = archive.array("rules/general", np.int32, None, (0, len(rules) - 1))
        return ExpansionTable(TokenForms(names, plain, expanded, inside, commonest), rules, general)
