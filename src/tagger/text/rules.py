"""Where to cut one chunk, which is text without white space, and the role of each piece."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from tagger.text import lexicon, patterns, roles
from tagger.text.characters import skeleton
from tagger.text.conventions import Conventions

Token = tuple[str, int]  # its text and its role

_MARK_ROLES = {
    **dict.fromkeys([".", "。", "।", "॥", "۔", "։", "።"], roles.STOP),
    **dict.fromkeys(["！", "？", "؟", "‼", "⁇", "⁈", "⁉"], roles.EXCLAMATION),
    **dict.fromkeys([",", ";", ":", "，", "、", "；", "：", "،", "؛"], roles.PAUSE),
    **dict.fromkeys(["``", "`", "¿", "¡", "-LRB-", "-LSB-", "-LCB-"], roles.OPENER),
    **dict.fromkeys(["''", "'", "-RRB-", "-RSB-", "-RCB-"], roles.CLOSER),
    '"': roles.QUOTE,
}
_CATEGORY_ROLES = {"Ps": roles.OPENER, "Pi": roles.OPENER, "Pe": roles.CLOSER, "Pf": roles.CLOSER}


def _casings(words: Iterable[str]) -> frozenset[str]:
    return frozenset(
        form for word in words for form in (word, word.lower(), word.capitalize(), word.upper())
    )


class Rules:
    """One corpus's conventions, applied to chunks."""

    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions
        self._suffixes = _casings(conventions.suffix_clitics)
        self._prefixes = _casings(conventions.prefix_clitics)
        self._free_clitics = self._suffixes | _casings(lexicon.ENGLISH_CLITICS)
        self._bound_prefixes = _casings(conventions.bound_prefixes)
        self._units = _casings(conventions.units)
        self._starters = frozenset(conventions.sentence_starters)
        self._fused = {
            form: len(head)
            for head, tail in conventions.fused_words
            for form in _casings([head + tail])
            if len(form) > len(head)
        }
        sure = [*conventions.abbreviations, *lexicon.ABBREVIATIONS]
        self._abbreviations = frozenset([*sure, *map(str.upper, sure)])
        # Mass. is an abbreviation, but mass. is more likely the end of a sentence.
        self._doubtful = _casings(sure) | frozenset(conventions.doubtful_abbreviations)

    def names(self) -> str:
        """Every word that these rules tell from others like it."""
        affixes = self._free_clitics | self._prefixes | self._bound_prefixes | self._units
        words = self._abbreviations | self._doubtful | self._starters | set(self._fused)
        text = " ".join(affixes | words | _casings(patterns.NAMES))
        return f"{text} {unicodedata.normalize('NFD', text)}"

    def cut(self, chunk: str) -> list[tuple[int, int]]:
        """The byte at which each token of the chunk ends, and its role."""
        text, ends = skeleton(chunk)
        pieces, length = [], 0
        for token, role in self._tokens(text):
            length += len(token)
            pieces.append((ends[length - 1], role))
        return pieces

    def _tokens(self, text: str) -> Iterator[Token]:
        if text in self._free_clitics:
            yield text, roles.LOWER_WORD
        elif len(text) == 1 and not text.isalnum():
            yield text, _mark_role(text)
        elif text.isalpha():
            yield from self._word_tokens(text)
        elif text[:-1].isalpha() and text[-1] in ".,?!":  # spares a plain sentence the patterns
            tokens, end = self._word_at(text, 0, len(text) - 1)
            yield from tokens
            if end < len(text):
                yield text[end:], _mark_role(text[end:])
        else:
            yield from self._matched_tokens(text)

    def _matched_tokens(self, text: str) -> Iterator[Token]:
        pattern = patterns.token_pattern(patterns.may_hold_address(text))
        at = 0
        while match := pattern.match(text, at):
            start, at = match.span()
            if match["word"]:
                tokens, at = self._word_at(text, start, at)
                yield from tokens
            elif match["smiley"]:
                yield match[0], roles.SMILEY
            elif match["whole"]:
                yield match[0], _MARK_ROLES.get(match[0], roles.OTHER)
            elif match[0] in self._conventions.number_signs and (
                number := re.match(r".\.?\d+(?:[.,]\d+)*", text[start:])
            ):
                tokens, at = self._word_at(text, start, start + number.end())
                yield from tokens
            else:
                yield match[0], _mark_role(match[0])

    def _word_at(self, text: str, start: int, end: int) -> tuple[list[Token], int]:
        """The tokens of the word text[start:end] and of a mark that clings to it, and their end."""
        if self._keeps(text[start:end], text[end : end + 1], text[end + 1 : end + 2], text[:start]):
            end += 1
        tokens = self._word_tokens(text[start:end])
        if text[end : end + 1] != "." or text[end + 1 : end + 2] == ".":
            return tokens, end
        last = tokens[-1][0]
        role = self._stop_role(last)
        if role == roles.ABBREVIATION:
            return [*tokens[:-1], (last + ".", role)], end + 1
        if text[end + 1 : end + 2] in ("?", "!"):
            return tokens, end
        return [*tokens, (".", role)], end + 1

    def _keeps(self, word: str, mark: str, after: str, before: str) -> bool:
        """Whether a mark at the end of a word is part of it."""
        if mark == "'" and after != "'":
            quoted = before.endswith(("'", "‘", "`"))
            possessive = self._conventions.final_apostrophes and word[-1] in "sSnN" and not quoted
            return possessive or word + mark in self._prefixes
        if mark == "-":  # pre- and post-war
            whole = not self._conventions.split_hyphens or word in self._bound_prefixes
            return whole and after in ("", ",")
        return mark in self._conventions.number_signs and word[-1].isdigit()

    def _stop_role(self, word: str) -> int:
        """What a full stop is, as far as the word before it can tell."""
        if len(word) == 1 and word.isupper():
            return roles.INITIAL_STOP
        if word in self._abbreviations or _is_dotted(word):
            return roles.ABBREVIATION
        if word.istitle() and _lacks_vowels(word):
            return roles.INITIAL_STOP
        if word.isdigit() and self._conventions.ordinal_stops:
            return roles.INITIAL_STOP if len(word) <= 2 else roles.DOUBTFUL_STOP
        if word in self._doubtful:
            return roles.DOUBTFUL_STOP
        return roles.STOP

    def _word_tokens(self, word: str) -> list[Token]:
        parts = [word] if word.isalnum() else self._compound_parts(word)
        return [
            (piece, self._word_role(piece)) for part in parts for piece in self._clitic_parts(part)
        ]

    def _compound_parts(self, word: str) -> list[str]:
        """Cut at hyphens and slashes, if the corpus does."""
        hyphens = self._conventions.split_hyphens and "-" in word
        slashes = self._conventions.split_slashes and "/" in word
        if not (hyphens or slashes) or _is_code(word):
            return [word]
        parts, start = [], 0
        for at in range(1, len(word) - 1):
            if word[at] == "-":
                cut = hyphens and word[start:at] not in self._bound_prefixes
            else:
                cut = slashes and word[at] == "/" and _parts_words(word[start:at], word[at + 1 :])
            if cut:
                parts += [word[start:at], word[at]]
                start = at + 1
        return [*parts, word[start:]]

    def _clitic_parts(self, word: str) -> list[str]:
        """Cut off clitics and units, and part fused words."""
        before: list[str] = []
        after: list[str] = []
        while (size := word.find("'") + 1) < len(word) and word[:size] in self._prefixes:
            before.append(word[:size])
            word = word[size:]
        while size := self._suffix_length(word):
            after.append(word[-size:])
            word = word[:-size]
        number = len(word) - len(word.lstrip("0123456789.,:"))
        size = number if number and word[number:] in self._units else self._fused.get(word, 0)
        return [*before, *([word[:size], word[size:]] if size else [word]), *reversed(after)]

    def _suffix_length(self, word: str) -> int:
        if word.isalnum() or word in self._suffixes:
            return 0
        sizes = range(min(len(word) - 1, 8), 1, -1)
        return next((size for size in sizes if word[-size:] in self._suffixes), 0)

    def _word_role(self, word: str) -> int:
        if word[0].isalpha():
            if word in self._starters:
                return roles.STARTER
            return roles.LOWER_WORD if word[0].islower() else roles.CAPITAL_WORD
        return roles.NUMBER if word[0].isdigit() or word[-1].isdigit() else roles.LOWER_WORD


def _mark_role(mark: str) -> int:
    if mark in _MARK_ROLES:
        return _MARK_ROLES[mark]
    if "?" in mark or "!" in mark:
        return roles.EXCLAMATION
    if mark[0] in ".…":
        return roles.ELLIPSIS
    if "\U0001f300" <= mark[0] <= "\U0001faff":
        return roles.SMILEY
    return _CATEGORY_ROLES.get(unicodedata.category(mark[0]), roles.OTHER)


def _is_dotted(word: str) -> bool:
    """U.S, e.g, Ph.D"""
    parts = word.split(".")
    short = all(part.isalpha() and len(part) <= 2 for part in parts)
    return short and len(parts) > 1 and min(map(len, parts)) == 1


def _lacks_vowels(word: str) -> bool:
    return (
        word.isascii() and word.isalpha() and len(word) <= 4 and not {*word.lower()} & {*"aeiouy"}
    )


def _is_code(word: str) -> bool:
    """A telephone number, a date or a file name, whose hyphens and slashes join nothing."""
    return bool(re.search(r"\d-\d+-\d|(?<!\d)\d{3}-\d{4}|^\d{5}-\d{4}$|_|\w\.[^\W\d]{2,4}$", word))


def _parts_words(before: str, after: str) -> bool:
    """Whether a slash is that of and/or, rather than of 1/2 or c/o."""
    if before.endswith("\\") or (before[-1:].isdigit() and after[0].isdigit()):
        return False
    return len(before) > 1 or len(after) > 1
