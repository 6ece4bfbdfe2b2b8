"""Where to cut one chunk, which is text without white space, and the role of each piece."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from tagger.characters import punctuation
from tagger.characters.case import casings
from tagger.characters.graphemes import base_characters, is_emoji
from tagger.characters.scripts import LATIN_VOWELS
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.rules import patterns, roles
from tagger.tokeniser.rules.words import WordRules
from tagger.words import english
from tagger.words.spelling import ACCENT_AS_APOSTROPHE

Token = tuple[str, int]  # its text and its role

_LONGEST_WITHOUT_VOWEL = 4  # letters in an abbreviation such as Sgt. or Blvd.
_MARK_ROLES = {
    **dict.fromkeys(punctuation.FULL_STOPS, roles.STOP),
    **dict.fromkeys(punctuation.EXCLAMATIONS, roles.EXCLAMATION),
    **dict.fromkeys(punctuation.PAUSES, roles.PAUSE),
    **dict.fromkeys(["``", "`", "¿", "¡", *punctuation.OPENING_BRACKETS.values()], roles.OPENER),
    **dict.fromkeys(["-", *punctuation.DASHES], roles.OPENER),  # as they do in dialogue
    **dict.fromkeys(["''", "'", *punctuation.CLOSING_BRACKETS.values()], roles.CLOSER),
    '"': roles.QUOTE,
}
_CATEGORY_ROLES = {"Ps": roles.OPENER, "Pi": roles.OPENER, "Pe": roles.CLOSER, "Pf": roles.CLOSER}


class ChunkRules:
    """One corpus's conventions, applied to chunks."""

    def __init__(self, conventions: Conventions, abbreviations: Iterable[str] = ()) -> None:
        """`abbreviations` are the user's own, without their last stop."""
        self._conventions = conventions
        self._words = WordRules(conventions)
        self._clitics = casings([*conventions.suffix_clitics, *english.CLITICS])
        self._starters = frozenset(conventions.sentence_starters)
        doubtful = frozenset(conventions.doubtful_abbreviations)
        sure = {*conventions.abbreviations, *english.ABBREVIATIONS} - doubtful
        own = {form for word in abbreviations for form in (word, word[0].upper() + word[1:])}
        self.own_abbreviations = [f"{form}." for form in own.union(map(str.upper, own))]
        sure |= own
        self._abbreviations = sure.union(map(str.upper, sure))
        # Mass. is an abbreviation, but mass. is more likely the end of a sentence.
        self._doubtful = doubtful | casings(sure)

    def names(self) -> str:
        """Every word that these rules tell from others like it."""
        own = self._clitics | self._starters | self._doubtful | casings(patterns.NAMES)
        text = " ".join(own | self._words.names())
        return f"{text} {unicodedata.normalize('NFD', text)}"

    def cut(self, chunk: str) -> list[tuple[int, int]]:
        """The byte at which each token of the chunk ends, and its role."""
        text, ends = base_characters(chunk)
        text = ACCENT_AS_APOSTROPHE.sub("'", text)
        pieces, length = [], 0
        for token, role in self._tokens(text):
            length += len(token)
            pieces.append((ends[length - 1], role))
        return pieces

    def _tokens(self, text: str) -> Iterator[Token]:
        at = 0
        while at < len(text):
            kind, end = patterns.next_token(text, at)
            if kind == "word":
                tokens = self._word_at(text, at, end)
            elif kind == "smiley":
                tokens = [(text[at:end], roles.SMILEY)]
            elif kind == "whole":
                tokens = [(text[at:end], _MARK_ROLES.get(text[at:end], roles.ADDRESS))]
            else:
                tokens = self._marks_at(text, at, end)
            for token, role in tokens:
                at += len(token)
                yield token, role

    def _marks_at(self, text: str, start: int, end: int) -> list[Token]:
        """The marks text[start:end], unless they begin a clitic or an amount."""
        marks, rest = text[start:end], text[end:]
        if rest and marks in ("'", "-"):
            letters = re.match(r"\w++(?!['.-]\w|')", rest)
            if letters and marks + letters[0] in self._clitics:
                return [(marks + letters[0], roles.LOWER_WORD)]
        if rest and marks in self._conventions.number_signs:
            kind, number_end = patterns.next_token(text, end)
            if kind == "word" and rest.removeprefix(".")[0].isdigit():
                return self._word_at(text, start, number_end)
        has_two_dots = rest.startswith("..") and not rest.startswith("...")
        if has_two_dots and marks[0] in "?!" and self._conventions.dotted_exclamations:
            return [(marks + "..", roles.EXCLAMATION)]
        if marks[0] in "*_`~" and marks not in ("``", "`") and len(text) > len(marks):
            # Markdown's **emphasis** opens and closes as brackets do.
            opens = rest[:1].isalnum() and not text[:start][-1:].isalnum()
            return [(marks, roles.OPENER if opens else roles.CLOSER)]
        return [(marks, _mark_role(marks))]

    def _word_at(self, text: str, start: int, end: int) -> list[Token]:
        """The tokens of the word text[start:end], and of any mark that is part of it."""
        if not text.startswith("(", end):  # foo.Bar() is code
            end = start + self._before_missing_space(text[start:end])
        if self._words.keeps(text[:start], text[start:end], text[end:]):
            end += 1
        parts = self._words.parts(text[start:end])
        tokens = [(part, self._word_role(part)) for part in parts]
        if not text.startswith(".", end) or text.startswith(("...", ".…"), end):
            return tokens
        last, last_role = tokens[-1]
        role = self._stop_role(last)
        if role == roles.ABBREVIATION:
            return [*tokens[:-1], (last + ".", role)]
        if text.startswith("..", end):
            return tokens
        if role == roles.INITIAL_STOP and last_role == roles.STARTER:  # A. Smith
            tokens[-1] = last, roles.CAPITAL_WORD
        return [*tokens, (".", role)]

    def _before_missing_space(self, word: str) -> int:
        """The length of "tiny" in "tiny.The", where a space was left out; else of the word."""
        left, stop, right = word.partition(".")
        first = re.split("['-]", right)[0]
        if not (stop and left[-2:].isalpha() and left[-2:].islower() and first.isalpha()):
            return len(word)
        if "." in right or not first.istitle() or len(left) < 2 or word in self._abbreviations:
            return len(word)
        is_starter = first in self._starters or first == english.PRONOUN
        is_sentence = is_starter or (left.islower() and len(first) > 1)
        return len(left) if is_sentence or left in self._abbreviations else len(word)

    def _word_role(self, word: str) -> int:
        if word in self._starters:
            return roles.STARTER
        if not word.strip("¹²³⁰⁴⁵⁶⁷⁸⁹"):  # a reference to a footnote
            return roles.CLOSER
        if word[0].isalpha():
            return roles.LOWER_WORD if word[0].islower() else roles.CAPITAL_WORD
        return roles.NUMBER if word[0].isdigit() or word[-1].isdigit() else roles.LOWER_WORD

    def _stop_role(self, word: str) -> int:
        """What a full stop is, as far as the word before it can tell."""
        word = word.rpartition("-")[2]  # ex-Gov., 6-oz.
        if len(word) == 1 and word.isupper():
            return roles.INITIAL_STOP
        if word in self._abbreviations or _is_dotted(word):
            return roles.ABBREVIATION
        if word.istitle() and _lacks_vowels(word):
            return roles.INITIAL_STOP
        if word.isdigit() and self._conventions.ordinal_stops:
            is_day_or_rank = len(word) <= 2  # a longer number, such as a year, may end a sentence
            return roles.INITIAL_STOP if is_day_or_rank else roles.DOUBTFUL_STOP
        return roles.DOUBTFUL_STOP if word in self._doubtful else roles.STOP


def _mark_role(mark: str) -> int:
    if mark in _MARK_ROLES:
        return _MARK_ROLES[mark]
    if mark[0] in "?!":
        return roles.EXCLAMATION
    if mark[0] in ".…":
        return roles.ELLIPSIS
    if is_emoji(mark[0]):
        return roles.SMILEY
    return _CATEGORY_ROLES.get(unicodedata.category(mark[0]), roles.SYMBOL)


def _is_dotted(word: str) -> bool:
    """U.S, e.g, Ph.D"""
    if "." not in word:
        return False
    parts = word.split(".")
    return all(part.isalpha() and len(part) <= 2 for part in parts) and min(map(len, parts)) == 1


def _lacks_vowels(word: str) -> bool:
    short = len(word) <= _LONGEST_WITHOUT_VOWEL and word.isascii() and word.isalpha()
    return short and set(word.lower()).isdisjoint(LATIN_VOWELS)
