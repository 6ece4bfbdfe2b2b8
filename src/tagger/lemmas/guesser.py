"""Lemmas for unseen words: a ranker chooses among candidates (Müller and others 2015)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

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
from tagger.modelfile.archive import Archive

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
_LEAST_HYPHENATED = 10  # entries such as EU-ban; fewer may be slips of the corpus
_MADE_UP = 500  # more of them. A corpus has too few to outweigh its compounds, such as EU-tag
_EPOCHS = 3  # more gain nothing on dev files
_RARELY = 0.08  # this share costs less than 0.1 points on dev files, and saves much time
_WORDS_AT_ONCE = 2000  # their candidates' attributes take 3 MB

# The prior odds of a known lemma. They are higher for a corpus too tiny to teach that it is likely.
_KNOWN_ODDS, _TINY_ODDS, _TINY = 20.0, 500.0, 200  # entries


class Example(NamedTuple):
    """The word and the lemma are plain."""

    word: str
    tag: str
    lemma: str
    hidden: list[int]  # the entries through which the word would be found, and not guessed


@dataclass(frozen=True, eq=False, repr=False)
class LemmaGuesser:
    entries: Entries
    orthography: Orthography
    ranker: Ranker
    uninflected: frozenset[str]  # see `_uninflected_endings`

    @classmethod
    def learn(
        cls, entries: Entries, orthography: Orthography, more: Sequence[Example] = ()
    ) -> Self:
        """Each entry is guessed as if it were unseen. `more` are words that really are."""
        entries, proposer = _sorted_with_proposer(entries, orthography)
        examples = _examples(entries, orthography)
        examples += [*_mistagged(examples), *_hyphenated(examples), *more]
        words, tags, right, hidden = map(list, zip(*examples, strict=True))
        lemmas, candidates = _propose(proposer, words, tags, hidden)
        right_hashes = hashes(Spans.of(right)).repeat(np.diff(candidates.offsets))
        is_right = hashes(Spans.of(lemmas)) == right_hashes
        ranker = Ranker.blank(ATTRIBUTES, TEMPLATES).trained(candidates, is_right, _EPOCHS)
        return cls(entries, orthography, ranker, _uninflected_endings(examples))

    @cached_property
    def _proposer(self) -> Proposer:
        return _sorted_with_proposer(self.entries, self.orthography)[1]

    @property
    def rule_count(self) -> int:
        return self._proposer.rule_count

    def rules(self, words: list[str], tags: list[str]) -> list[Edit]:
        """The rule that gives each word its lemma. The words are plain, and the tags are full."""
        rules = [UNCHANGED] * len(words)
        endings = map(_ending, words, tags)
        doubtful = [i for i, ending in enumerate(endings) if ending not in self.uninflected]
        for start in range(0, len(doubtful), _WORDS_AT_ONCE):
            some = doubtful[start : start + _WORDS_AT_ONCE]
            lemmas, candidates = _propose(
                self._proposer, [words[i] for i in some], [tags[i] for i in some]
            )
            for i, best in zip(some, self.ranker.choose(candidates).tolist(), strict=True):
                rules[i] = edit_of(words[i], lemmas[best])
        return rules

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        templates, weights = self.ranker.saved()
        settings = {**asdict(self.orthography), "templates": templates}
        return settings, {"ranker": weights, "uninflected": Spans.of(sorted(self.uninflected))}

    @classmethod
    def load(cls, settings: dict[str, Any], archive: Archive, entries: Entries) -> Self:
        ranker = Ranker.load(ATTRIBUTES, settings["templates"], archive, "guesser/ranker")
        uninflected = frozenset(archive.strings("guesser/uninflected").strings())
        return cls(entries, Orthography.load(settings), ranker, uninflected)


def edit_of(word: str, lemma: str) -> Edit:
    return Edit(*aligned(word, lemma).parts())


def _ending(word: str, tag: str) -> str:
    return word[-1:] + tag


def _uninflected_endings(examples: list[Example]) -> frozenset[str]:
    """The pairs of a last letter and a full tag with which a word is nearly always its own lemma.

    Such words are not ranked at all. In English they are two thirds of the unseen ones.
    """
    seen = Counter(_ending(word, tag) for word, tag, _, _ in examples)
    changed = Counter(_ending(word, tag) for word, tag, lemma, _ in examples if word != lemma)
    return frozenset(ending for ending in seen if changed[ending] + 1 < _RARELY * seen[ending])


def _propose(
    proposer: Proposer, words: list[str], tags: list[str], hidden: list[list[int]] | None = None
) -> tuple[list[str], Candidates]:
    """A candidate is favoured if it is a known lemma."""
    tagset, tag_ids = distinct(Spans.of(tags))
    lemmas, offsets, attributes = proposer.propose(words, tag_hashes(tagset)[tag_ids], hidden)
    is_known = attributes[:, ATTRIBUTES.index("known_coarse")] > 1
    odds = _TINY_ODDS if len(proposer) < _TINY else _KNOWN_ODDS
    return lemmas, Candidates(offsets, attributes, is_known, odds)


def _sorted_with_proposer(entries: Entries, orthography: Orthography) -> tuple[Entries, Proposer]:
    """The corpus's own entries. Listed forms are exceptions, and would mislead."""
    entries = entries.take(np.flatnonzero(entries.counts))
    words = orthography.plain(entries.words.strings())
    order = sorted(range(len(words)), key=words.__getitem__)
    entries = entries.take(np.array(order, np.intp))
    lemmas = orthography.plain(entries.lemmas.strings())
    tagset, tags = distinct(entries.tags)
    return entries, Proposer([words[i] for i in order], lemmas, tag_hashes(tagset)[tags])


def _examples(entries: Entries, orthography: Orthography) -> list[Example]:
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
        Example(word, tags[entry], lemma, alike[keys[entry]])
        for entry, word, lemma in zip(sample, words, lemmas, strict=True)
    ]


def _hyphenated(examples: list[Example]) -> list[Example]:
    """Made-up names with the endings of ordinary words, if the corpus has such as "EU-ban"."""
    endings = [
        (each.word[len(each.lemma) :], each)
        for each in examples
        if each.word.startswith(each.lemma)
    ]
    if sum(ending[:1] == "-" and ending[1:].isalpha() for ending, _ in endings) < _LEAST_HYPHENATED:
        return []
    attached = [(ending, each) for ending, each in endings if ending.isalpha()][:_MADE_UP]
    # A tagger that misses such an ending gives the name the usual tag of a word with none.
    bare = Counter(each.tag for ending, each in endings if not ending)
    usual = {coarse_tag(tag): tag for tag, _ in reversed(bare.most_common())}
    # Spelt backwards, a lemma is as strange as an unseen name.
    return [
        Example(f"{each.lemma[::-1]}-{ending}", tag, each.lemma[::-1], [])
        for ending, each in attached
        for tag in dict.fromkeys([each.tag, usual.get(coarse_tag(each.tag), each.tag)])
    ]


def _mistagged(examples: list[Example]) -> list[Example]:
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
