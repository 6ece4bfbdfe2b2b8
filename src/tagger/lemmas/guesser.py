"""Lemmas for unseen words: a ranker chooses among candidates (Müller and others 2015)."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from tagger.characters.case import lower
from tagger.core.strings import Spans, distinct
from tagger.features._spelling import hashes
from tagger.lemmas._candidates import Proposer, aligned, attribute_names
from tagger.lemmas.edits import UNCHANGED, Edit
from tagger.lemmas.entries import Entries
from tagger.lemmas.orthography import Orthography
from tagger.lemmas.ranker import Candidates, Ranker
from tagger.lemmas.text import coarse_tag, tag_hashes

ATTRIBUTES = attribute_names()
TEMPLATES = (
    # Is the change a usual one?
    *("rule", "rule coarse", "rule full", "rule stem1", "rule stem2", "rule stem3"),
    *("uses", "uses_coarse", "uses_full", "kind coarse", "kind full"),
    *("prefixes coarse", "prefixes full", "prefixes stem_start"),
    *("cut", "cut kind", "cut_length coarse", "stem_length coarse"),
    # Does the result look like a lemma?
    *("new_suffix coarse", "new_suffix stem1 coarse", "new_suffix stem2", "lemma_length coarse"),
    *(f"lemma{length} coarse" for length in range(1, 6)),
    # Is it the lemma of other words?
    *("known known_coarse", "known_coarse coarse", "known_coarse stem_length"),
    *("known_coarse kind", "known_coarse uses", "known_full kind"),
    *("nearest known_coarse", "nearest cut_length", "homograph"),
)

MOST_EXAMPLES = 40_000  # entries that the ranker learns from; this bounds its time and memory
_MISTAGGED = 0.6  # the share of them that are learnt again with a wrong tag; chosen on dev files
_EPOCHS = 3  # more gain nothing on dev files
_WORDS_AT_ONCE = 2000  # their candidates' attributes take 3 MB


class _Example(NamedTuple):
    word: str
    tag: str
    lemma: str
    hidden: list[int]  # the entries through which the word would be found, and not guessed


@dataclass(frozen=True, eq=False, repr=False)
class LemmaGuesser:
    entries: Entries
    orthography: Orthography
    ranker: Ranker

    @classmethod
    def learn(cls, entries: Entries, orthography: Orthography) -> Self:
        """Each entry is guessed as if it were unseen."""
        entries, proposer = _sorted_with_proposer(entries, orthography)
        examples = _examples(entries, orthography)
        words, tags, right, hidden = map(list, zip(*examples, *_mistagged(examples), strict=True))
        lemmas, candidates = _propose(proposer, words, tags, hidden)
        right_hashes = hashes(Spans.of(right)).repeat(np.diff(candidates.offsets))
        is_right = hashes(Spans.of(lemmas)) == right_hashes
        ranker = Ranker.blank(ATTRIBUTES, TEMPLATES).trained(candidates, is_right, _EPOCHS)
        return cls(entries, orthography, ranker)

    @cached_property
    def _proposer(self) -> Proposer:
        return _sorted_with_proposer(self.entries, self.orthography)[1]

    @property
    def rule_count(self) -> int:
        return self._proposer.rule_count

    def rules(self, words: list[str], tags: list[str]) -> list[Edit]:
        """The rule that gives each word its lemma. The words are plain, and the tags are full."""
        lemmas: list[str] = []
        for start in range(0, len(words), _WORDS_AT_ONCE):
            some = slice(start, start + _WORDS_AT_ONCE)
            found, candidates = _propose(self._proposer, words[some], tags[some])
            lemmas += [found[i] for i in self.ranker.choose(candidates).tolist()]
        return list(map(edit_of, words, lemmas))


def edit_of(word: str, lemma: str) -> Edit:
    return UNCHANGED if word == lemma else Edit(*aligned(word, lemma).parts())


def _propose(
    proposer: Proposer, words: list[str], tags: list[str], hidden: list[list[int]] | None = None
) -> tuple[list[str], Candidates]:
    """A candidate is favoured if it is a known lemma. A tiny corpus cannot teach that."""
    tagset, tag_ids = distinct(Spans.of(tags))
    lemmas, offsets, attributes = proposer.propose(words, tag_hashes(tagset)[tag_ids], hidden)
    is_known = attributes[:, ATTRIBUTES.index("known_coarse")] > 1
    return lemmas, Candidates(offsets, attributes, is_known)


def _sorted_with_proposer(entries: Entries, orthography: Orthography) -> tuple[Entries, Proposer]:
    """The corpus's own entries. Listed forms are exceptions, and would mislead."""
    entries = entries.take(np.flatnonzero(entries.counts))
    words = orthography.plain(entries.words.strings())
    order = sorted(range(len(words)), key=words.__getitem__)
    entries = entries.take(np.array(order, np.intp))
    lemmas = orthography.plain(entries.lemmas.strings())
    tagset, tags = distinct(entries.tags)
    return entries, Proposer([words[i] for i in order], lemmas, tag_hashes(tagset)[tags])


def _examples(entries: Entries, orthography: Orthography) -> list[_Example]:
    """Of a large corpus, a random sample."""
    words, tags, lemmas = (column.strings() for column in entries[:3])
    small = (lower(word, orthography.case_pairs) for word in words)
    keys = list(zip(small, map(coarse_tag, tags), strict=True))
    alike = defaultdict(list)
    for entry, key in enumerate(keys):
        alike[key].append(entry)
    sample = np.random.default_rng(0).permutation(len(words))[:MOST_EXAMPLES].tolist()
    words, lemmas = (orthography.plain([column[i] for i in sample]) for column in (words, lemmas))
    return [
        _Example(word, tags[entry], lemma, alike[keys[entry]])
        for entry, word, lemma in zip(sample, words, lemmas, strict=True)
    ]


def _mistagged(examples: list[_Example]) -> list[_Example]:
    """Some of the examples, each with the tag of the word that ends most like it.

    A tagger often gives an unseen word such a tag, so the ranker must not trust the tag blindly.
    """
    by_ending = sorted(examples, key=lambda example: example.word[::-1])
    is_drawn = np.random.default_rng(0).random(len(examples)) < _MISTAGGED
    return [
        example._replace(tag=other.tag)
        for example, other, drawn in zip(by_ending, by_ending[1:], is_drawn, strict=False)
        if drawn and other.tag != example.tag
    ]
