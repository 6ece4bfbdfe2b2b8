"""Reading a corpus's conventions from the counts of its tokens.

Each decision compares two counts: how often a piece stands alone as a token, and how often it is
found inside one.
"""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from tagger.tokeniser.conventions import MAX_ENTRIES, Conventions, Pairs, Words
from tagger.tokeniser.learnt.marks import learn_spellings
from tagger.words import english
from tagger.words.counts import WordCounts

LETTER = r"[^\W\d_]"
MAX_AFFIXES = 40
MAX_STARTERS = 100


class TokenCounts:
    """A corpus's counts, with the few tokens that hold more than letters set apart."""

    def __init__(self, counts: WordCounts) -> None:
        self._totals: dict[str, int] = dict(zip(counts.words, counts.total.tolist(), strict=True))
        self._mixed = [word for word in counts.words if not word.isalpha() and self._totals[word]]

    def count(self, word: str) -> int:
        return self._totals.get(word, 0)

    def in_any_case(self, word: str) -> int:
        return sum(map(self.count, {word.lower(), word.capitalize(), word.upper()}))

    def matches(self, mark: str, pattern: str, *, fold: bool = True) -> Counter[str]:
        """Count what the pattern's last group captures in the tokens that hold `mark`."""
        found: Counter[str] = Counter()
        whole = re.compile(pattern).fullmatch
        for match in map(whole, [word for word in self._mixed if mark in word]):
            if match:
                piece = match[match.lastindex or 0]
                found[piece.lower() if fold else piece] += self._totals[match.string]
        return found


def learn_conventions(counts: WordCounts) -> Conventions:
    tokens = TokenCounts(counts)
    suffixes = _suffix_clitics(tokens)
    split_hyphens = _is_split("-", tokens)
    abbreviations, doubtful = _abbreviations(tokens)
    spellings, directional_quotes = learn_spellings(tokens.count)
    initial = {counts.words[i]: int(counts.initial[i]) for i in np.flatnonzero(counts.initial)}
    return Conventions(
        suffix_clitics=suffixes,
        prefix_clitics=_prefix_clitics(tokens),
        fused_words=_fused_words(tokens) if "n't" in suffixes else (),
        final_apostrophes="'s" not in suffixes and bool(tokens.matches("'", r"\w{2,}s'")),
        split_hyphens=split_hyphens,
        bound_prefixes=_bound_prefixes(tokens) if split_hyphens else (),
        split_slashes=_is_split("/", tokens),
        number_signs=_number_signs(tokens),
        units=_units(tokens) if split_hyphens else (),
        abbreviations=abbreviations,
        doubtful_abbreviations=doubtful,
        ordinal_stops=_has_ordinal_stops(counts, tokens),
        sentence_starters=_sentence_starters(initial, tokens),
        lower_case_starts=_has_lower_case_starts(initial, counts),
        spellings=spellings,
        directional_quotes=directional_quotes,
        underscores=_joins_syllables(counts, tokens),
    )


def _commonest(counts: Mapping[str, int], limit: int) -> Words:
    """Ties go by spelling, so that the order of the corpus does not matter."""
    return tuple(sorted(sorted(counts, key=lambda word: (-counts[word], word))[:limit]))


def _suffix_clitics(tokens: TokenCounts) -> Words:
    clitic = rf"((?i:n't)|'{LETTER}{{1,4}})"
    alone = tokens.matches("'", clitic)
    attached = tokens.matches("'", r"\w+?" + clitic)
    if alone.total() < attached.total():  # the odd stray ending in a corpus that splits none
        alone = Counter({word: n for word, n in alone.items() if n >= 10})
    if any(alone[word] > attached[word] for word in ("n't", "'ll", "'re", "'ve")):
        alone.update(english.CLITICS)

    hyphenated = tokens.matches("-", rf"(?:-t)?-{LETTER}{{1,5}}")
    alone.update({word: n for word, n in hyphenated.items() if n > 2})
    if hyphenated:
        attached += tokens.matches("-", rf"\w+(-{LETTER}{{1,5}})")
    return _commonest(alone - attached, MAX_AFFIXES)


def _prefix_clitics(tokens: TokenCounts) -> Words:
    clitic = rf"({LETTER}{{1,7}}')"
    alone, attached = tokens.matches("'", clitic), tokens.matches("'", clitic + r"\w+")
    if alone.total() < attached.total():  # possessives and dropped letters, not elision
        return ()
    return _commonest(alone - attached, MAX_AFFIXES)


def _fused_words(tokens: TokenCounts) -> Pairs:
    count = tokens.in_any_case
    candidates = (word.split("|") for word in english.FUSED_WORDS.split())
    return tuple(
        (head, tail)
        for head, tail in candidates
        if min(count(head), count(tail)) > 4 * count(head + tail)
    )


def _is_split(mark: str, tokens: TokenCounts) -> bool:
    """A mark that stands alone may be a dash, so it must do so far more often than not."""
    inside = tokens.matches(mark, rf"{LETTER}+(?:{mark}{LETTER}+)+")
    return tokens.count(mark) > 2 * inside.total()


def _bound_prefixes(tokens: TokenCounts) -> Words:
    prefixes = tokens.matches("-", rf"({LETTER}{{1,8}})-{LETTER}+")
    bound = {word: n for word, n in prefixes.items() if 8 * n > tokens.count(word)}
    return _commonest(bound, MAX_AFFIXES)


def _number_signs(tokens: TokenCounts) -> Words:
    return tuple(
        sign
        for sign in "#$%£¥°€"
        if tokens.matches(sign, r"\W\d[\d.,]*|\d[\d.,]*\W").total() > tokens.count(sign)
    )


def _units(tokens: TokenCounts) -> Words:
    attached = tokens.matches("", rf"\d[\d.,:]*({LETTER}+)")
    units = english.UNITS.split()
    return tuple(unit for unit in units if tokens.in_any_case(unit) > 2 * attached[unit])


def _abbreviations(tokens: TokenCounts) -> tuple[Words, Words]:
    """Those that mostly have a stop, and those that have one now and then."""
    stopped = tokens.matches(".", rf"({LETTER}{{2,10}}|{LETTER})\.", fold=False)
    sure = {word: n for word, n in stopped.items() if 2 * n > tokens.count(word)}
    doubtful = {word: n for word, n in stopped.items() if 2 * n <= tokens.count(word) < 50 * n}
    return _commonest(sure, MAX_ENTRIES), _commonest(doubtful, MAX_ENTRIES)


def _has_ordinal_stops(counts: WordCounts, tokens: TokenCounts) -> bool:
    """Any corpus has a few, from lists and mistakes. Real ordinals are over 1 token in 3,000."""
    return bool(3000 * tokens.matches(".", r"\d+\.").total() > counts.total.sum())


def _joins_syllables(counts: WordCounts, tokens: TokenCounts) -> bool:
    """Whether words such as chủ_tịch are far too common to be names from computer programs."""
    return bool(50 * tokens.matches("_", rf"{LETTER}+(?:_{LETTER}+)+").total() > counts.total.sum())


def _sentence_starters(initial: Mapping[str, int], tokens: TokenCounts) -> Words:
    """Words that often begin a sentence, and are not names: they also occur in lower case."""
    starters = {
        word: n
        for word, n in initial.items()
        if 3 * n > tokens.count(word)
        and len(word) <= 16
        and word.isalpha()
        and word.istitle()
        and 10 * tokens.count(word.lower()) > n
    }
    return _commonest(starters, MAX_STARTERS)


def _has_lower_case_starts(initial: Mapping[str, int], counts: WordCounts) -> bool:
    """Sentences that follow a semicolon are not counted, since a corpus may cut there."""
    lower = sum(n for word, n in initial.items() if word[:1].islower())
    clauses = sum(counts.final[i] for i in np.flatnonzero(counts.final) if counts.words[i] == ";")
    return bool(25 * (lower - clauses) > sum(initial.values()))
