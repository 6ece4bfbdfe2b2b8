"""Reading a corpus's conventions from the counts of its tokens.

Each decision compares two counts: how often a piece stands alone as a token, and how often it is
found inside one.
"""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from tagger.characters.graphemes import is_letters
from tagger.characters.scripts import may_be_initial
from tagger.tokeniser.conventions import MAX_ENTRIES, Conventions, Pairs, Strings
from tagger.tokeniser.learnt.marks import learn_spellings
from tagger.words import english
from tagger.words.counts import WordCounts

LETTER = r"[^\W\d_]"
# These are all steady.
MAX_AFFIXES = 40
MAX_STARTERS = 100
LEAST_CLITICS = 10  # in a corpus that splits few, a rarer ending that stands alone is a stray
LEAST_HYPHENATED = 3  # the same for an ending such as -il
MANY_HYPHENATED = 3  # with so many such endings, the rarer ones are no strays
FUSED_RATIO = 4  # each part of a fused word is over this many times as common as the whole
SPLIT_RATIO = 2  # a mark or a unit stands alone over this many times as often as not
BOUND_RATIO = 8  # a prefix is a word of its own less than this many times as often
# The uses of a word without a stop, for each use with one, are fewer than this.
ABBREVIATION_RATIO, DOUBTFUL_RATIO = 2, 50
ORDINAL_ONE_IN = 3000  # tokens; any corpus has a few such as "19.", from lists and mistakes
UNDERSCORE_ONE_IN = 50  # tokens; names from computer programs are far rarer
NAME_RATIO = 10  # a name begins sentences this many times as often as it is in lower case
LONGEST_STARTER = 16  # letters

# Of a capitalised word's uses, those that begin a sentence. 1 costs Portuguese sentences 0.9.
STARTER_ONE_IN = 3
LOWER_CASE_ONE_IN = 25  # sentences; 12 leaves out English web text, and costs its sentences 1.6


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
    possessives = tokens.matches("'", english.PLURAL_POSSESSIVE)
    split_hyphens = _is_split("-", tokens)
    abbreviations, doubtful = _abbreviations(tokens)
    spellings, directional_quotes = learn_spellings(tokens.count)
    initial = {counts.words[i]: int(counts.initial[i]) for i in np.flatnonzero(counts.initial)}
    return Conventions(
        suffix_clitics=suffixes,
        prefix_clitics=_prefix_clitics(tokens),
        fused_words=_fused_words(tokens) if english.NEGATION in suffixes else (),
        final_apostrophes=english.POSSESSIVE not in suffixes and bool(possessives),
        split_hyphens=split_hyphens,
        bound_prefixes=_bound_prefixes(tokens, suffixes, split_hyphens),
        split_slashes=_is_split("/", tokens),
        number_signs=_number_signs(tokens),
        units=_units(tokens) if split_hyphens else (),
        abbreviations=abbreviations,
        doubtful_abbreviations=doubtful,
        ordinal_stops=_has_ordinal_stops(counts, tokens),
        dotted_exclamations=_has_dotted_exclamations(tokens),
        sentence_starters=_sentence_starters(initial, tokens),
        lower_case_starts=_has_lower_case_starts(initial, counts),
        spellings=spellings,
        directional_quotes=directional_quotes,
        underscores=_joins_syllables(counts, tokens),
    )


def _commonest(counts: Mapping[str, int], limit: int) -> Strings:
    """Ties go by spelling, so that the order of the corpus does not matter."""
    return tuple(sorted(sorted(counts, key=lambda word: (-counts[word], word))[:limit]))


def _suffix_clitics(tokens: TokenCounts) -> Strings:
    clitic = rf"((?i:{english.NEGATION})|'{LETTER}{{1,4}})"
    alone = tokens.matches("'", clitic)
    attached = tokens.matches("'", r"\w+?" + clitic)
    if alone.total() < attached.total():
        alone = Counter({word: n for word, n in alone.items() if n >= LEAST_CLITICS})
    if any(alone[word] > attached[word] for word in english.SURE_CLITICS):
        alone.update(english.CLITICS)

    hyphenated = tokens.matches("-", rf"(?:-{LETTER})?-{LETTER}{{1,5}}")  # -il, -t-il
    common = {word: n for word, n in hyphenated.items() if n >= LEAST_HYPHENATED}
    alone.update(hyphenated if len(common) >= MANY_HYPHENATED else common)
    if hyphenated:  # one common word, such as rendez-vous, says little of its ending
        compounds = tokens.matches("-", rf"\w+-{LETTER}{{1,5}}")
        attached.update(word[word.index("-") :] for word in compounds)
    clitics = alone - attached
    # A letter that links one ending to its word, as in -t-il, may link any other.
    links = {word[:2] for word in clitics if word.count("-") == 2}
    endings = [word for word in clitics if word.count("-") == 1]
    clitics.update(link + ending for link in links for ending in endings)
    return _commonest(clitics, MAX_AFFIXES)


def _prefix_clitics(tokens: TokenCounts) -> Strings:
    clitic = rf"({LETTER}{{1,7}}')"
    alone, attached = tokens.matches("'", clitic), tokens.matches("'", clitic + r"\w+")
    if alone.total() < attached.total():  # possessives and dropped letters, not elision
        return ()
    return _commonest(alone - attached, MAX_AFFIXES)


def _fused_words(tokens: TokenCounts) -> Pairs:
    count = tokens.in_any_case
    return tuple(
        (head, tail)
        for head, tail in english.FUSED_WORDS
        if min(count(head), count(tail)) > FUSED_RATIO * count(head + tail)
    )


def _is_split(mark: str, tokens: TokenCounts) -> bool:
    """A mark that stands alone may be a dash, so it must do so far more often than not."""
    inside = tokens.matches(mark, rf"{LETTER}+(?:{mark}{LETTER}+)+")
    return tokens.count(mark) > SPLIT_RATIO * inside.total()


def _bound_prefixes(tokens: TokenCounts, clitics: Strings, split_hyphens: bool) -> Strings:
    """Those that keep a hyphen at which the rules would cut: e-mail, rendez-vous."""
    endings = [f"-{LETTER}+"] if split_hyphens else [each for each in clitics if each[0] == "-"]
    if not endings:
        return ()
    prefixes = tokens.matches("-", rf"({LETTER}{{1,8}})(?:{'|'.join(endings)})")
    bound = {word: n for word, n in prefixes.items() if BOUND_RATIO * n > tokens.count(word)}
    return _commonest(bound, MAX_AFFIXES)


def _number_signs(tokens: TokenCounts) -> Strings:
    return tuple(
        sign
        for sign in "#$%£¥°€"
        if tokens.matches(sign, r"\W\d[\d.,]*|\d[\d.,]*\W").total() > tokens.count(sign)
    )


def _units(tokens: TokenCounts) -> Strings:
    attached = tokens.matches("", rf"\d[\d.,:]*({LETTER}+)")
    count = tokens.in_any_case
    return tuple(unit for unit in english.UNITS if count(unit) > SPLIT_RATIO * attached[unit])


def _abbreviations(tokens: TokenCounts) -> tuple[Strings, Strings]:
    """Those that mostly have a stop, and those that have one now and then."""
    stopped = tokens.matches(".", rf"({LETTER}[^.]{{0,9}})\.", fold=False)
    stopped = Counter({word: n for word, n in stopped.items() if is_letters(word)})
    for word, n in tokens.matches(".", r"[^.]+\.[^.].*", fold=False).items():
        # With no capital to show an initial, it is learnt from the names that it begins.
        stopped.update({part: n for part in word.split(".")[:-1] if may_be_initial(part)})
    sure = {word: n for word, n in stopped.items() if ABBREVIATION_RATIO * n > tokens.count(word)}
    doubtful = {
        word: n
        for word, n in stopped.items()
        if word not in sure and DOUBTFUL_RATIO * n > tokens.count(word)
    }
    return _commonest(sure, MAX_ENTRIES), _commonest(doubtful, MAX_ENTRIES)


def _has_ordinal_stops(counts: WordCounts, tokens: TokenCounts) -> bool:
    return bool(ORDINAL_ONE_IN * tokens.matches(".", r"\d+\.").total() > counts.total.sum())


def _has_dotted_exclamations(tokens: TokenCounts) -> bool:
    """They are whole, unless the corpus has only what is left of them when they are cut."""
    return tokens.count("?..") + tokens.count("!..") > 0 or tokens.count("..") == 0


def _joins_syllables(counts: WordCounts, tokens: TokenCounts) -> bool:
    """Whether words such as chủ_tịch are common."""
    joined = tokens.matches("_", rf"{LETTER}+(?:_{LETTER}+)+")
    return bool(UNDERSCORE_ONE_IN * joined.total() > counts.total.sum())


def _sentence_starters(initial: Mapping[str, int], tokens: TokenCounts) -> Strings:
    """Words that often begin a sentence, and are not names: they also occur in lower case."""
    starters = {
        word: n
        for word, n in initial.items()
        if STARTER_ONE_IN * n > tokens.count(word)
        and len(word) <= LONGEST_STARTER
        and word.isalpha()
        and word.istitle()
        and NAME_RATIO * tokens.count(word.lower()) > n
    }
    return _commonest(starters, MAX_STARTERS)


def _has_lower_case_starts(initial: Mapping[str, int], counts: WordCounts) -> bool:
    """Sentences that follow a semicolon are not counted, since a corpus may cut there."""
    lower = sum(n for word, n in initial.items() if word[:1].islower())
    clauses = sum(counts.final[i] for i in np.flatnonzero(counts.final) if counts.words[i] == ";")
    return bool(LOWER_CASE_ONE_IN * (lower - clauses) > sum(initial.values()))
