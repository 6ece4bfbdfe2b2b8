"""The attributes that templates are made of. Each is a string, and an empty one is absent.

Saved models refer to attributes by name, so one that exists must never change its values.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from tagger.characters.radicals import radical
from tagger.core.arrays import Array, Ids, Mask, Positions, offsets_of, rows_of
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import repeated
from tagger.features._spelling import prefix_ends, suffix_starts
from tagger.features.classes import Classes, subwords
from tagger.features.shapes import shapes, short_shapes
from tagger.features.word_classes import MOST_LISTS, WordList
from tagger.words import english

# The traits of a word: the flags from which the attributes of its sentence are worked out.
TRAITS = 5
HAS_CAPITAL, HAS_SMALL, IS_CAPITALISED, ENDS_COMPANY, IS_VERB = range(TRAITS)

# A sentence is in title case if it has more than this many words with a capital for each word with
# a small letter. Saved models depend on it.
_TITLE_RATIO = 0.7
_FLAG = ("", "yes")
_CASINGS = ("plain", "lower", "upper", "title")


class Words:
    """Some word types, with the forms of them that several attributes need."""

    def __init__(
        self,
        words: list[str],
        classes: Classes,
        guessed: dict[str, Spans],
        lists: tuple[WordList, ...] = (),
    ) -> None:
        """`guessed` has the attributes `likeliest` and `likely`, which a model supplies."""
        self.guessed = guessed
        self.words = words
        self._lists = lists
        self._listed: dict[int, Ids] = {}
        self.classes = classes
        self.lower_words = [word.lower() for word in words]
        self.lower = Spans.of(self.lower_words)
        self.shape = shapes(words)
        self.short_shape = short_shapes(self.shape)
        self._short_shapes, self._short_shape_id = distinct(self.short_shape)

    def prefix(self, length: int) -> Spans:
        return Spans(self.lower.data, self.lower.starts, prefix_ends(self.lower, length))

    def suffix(self, length: int) -> Spans:
        return Spans(self.lower.data, suffix_starts(self.lower, length), self.lower.ends)

    def where(self, test: Callable[[str], bool]) -> Mask:
        """Which words have a short shape that passes the test."""
        return np.array([test(shape) for shape in self._short_shapes], np.bool_)[
            self._short_shape_id
        ]

    def flag(self, test: Callable[[str], bool]) -> Spans:
        return Spans.of(_FLAG).take(self.where(test).astype(np.int32))

    @cached_property
    def _split(self) -> tuple[Positions, list[list[str]]]:
        """The words that have subwords, and those subwords."""
        maybe = np.flatnonzero(self.where(lambda shape: not set(shape).isdisjoint("- o")))
        return maybe, [subwords(self.lower_words[i]) for i in maybe.tolist()]

    def subword(self, place: slice) -> Spans:
        which, split = self._split
        index = np.zeros(len(self.words), np.int64)
        index[which] = np.arange(1, len(which) + 1)
        return Spans.of(["", *("".join(parts[place][:1]) for parts in split)]).take(index)

    def subword_class(self, place: slice) -> Spans:
        return self.classes.of("pieces", self.subword(place))

    @cached_property
    def _spellings(self) -> tuple[Spans, ...]:
        """A list is searched for the word as it is, then in lower case, then with a capital."""
        return Spans.of(self.words), self.lower, Spans.of(list(map(str.title, self.lower_words)))

    def listed(self, index: int, broad: bool = False) -> Spans:
        """Each word's class in one of the word lists."""
        if index >= len(self._lists) or (broad and not len(self._lists[index].broad_names)):
            return repeated(b"", len(self.words))
        word_list = self._lists[index]
        if index not in self._listed:
            self._listed[index] = word_list.find(*self._spellings)
        return (word_list.broad_names if broad else word_list.names).take(self._listed[index])

    def listed_in_lower_case(self, index: int) -> Spans:
        """The class of a capitalised word's lower-case form; it is absent for other words."""
        if index >= len(self._lists):
            return repeated(b"", len(self.words))
        names = self._lists[index].names.take(self._lists[index].find(self.lower))
        has_capital = self.where(lambda shape: "X" in shape)
        return Spans(names.data, names.starts, np.where(has_capital, names.ends, names.starts))

    def traits(self) -> Array:
        """[word, trait], from `HAS_CAPITAL` to `IS_VERB`."""
        tests = (lambda s: "X" in s, lambda s: "x" in s, lambda s: s[:1] == "X")
        company = np.array([word in english.COMPANY_ENDINGS for word in self.lower_words], np.bool_)
        tags, ids = distinct(self.guessed["likeliest"])
        verb = np.array([is_verb_tag(tag) for tag in tags], np.bool_)[ids]
        return np.column_stack([*map(self.where, tests), company, verb])


def is_verb_tag(tag: str) -> bool:
    """Nearly every tagset starts its verb tags with V, or calls them AUX or MD."""
    return tag.upper().startswith(("V", "AUX", "MD"))


_SUBWORDS = {"head": slice(1), "middle": slice(1, -1), "tail": slice(-1, None)}

WORD_ATTRIBUTES: dict[str, Callable[[Words], Spans]] = {
    "word": lambda w: Spans.of(w.words),
    "lower": lambda w: w.lower,
    **{f"prefix{n}": partial(Words.prefix, length=n) for n in range(1, 9)},
    **{f"suffix{n}": partial(Words.suffix, length=n) for n in range(1, 9)},
    "first_radical": lambda w: Spans.of([radical(word[:1]) for word in w.words]),
    "last_radical": lambda w: Spans.of([radical(word[-1:]) for word in w.words]),
    "shape": lambda w: w.shape,
    "short_shape": lambda w: w.short_shape,
    "has_digit": lambda w: w.flag(lambda s: "d" in s),
    "has_capital": lambda w: w.flag(lambda s: "X" in s),
    "has_hyphen": lambda w: w.flag(lambda s: "-" in s),
    "all_capitals": lambda w: w.flag(lambda s: "X" in s and "x" not in s),
    "capital_digit_hyphen": lambda w: w.flag(lambda s: set(s) >= set("Xd-")),
    "likeliest": lambda w: w.guessed["likeliest"],
    "likely": lambda w: w.guessed["likely"],
    "class": lambda w: w.classes.of("words", w.lower),
    **{name: partial(Words.subword, place=place) for name, place in _SUBWORDS.items()},
    **{
        f"{name}_class": partial(Words.subword_class, place=place)
        for name, place in _SUBWORDS.items()
    },
    **{
        f"list{index + 1}{ending}": partial(read, index=index)
        for index in range(MOST_LISTS)
        for ending, read in (
            ("", Words.listed),
            ("_broad", partial(Words.listed, broad=True)),
            ("_lower", Words.listed_in_lower_case),
        )
    },
}


class Coded(NamedTuple):
    """A string for each token: values[codes[token]]."""

    values: Spans
    codes: Array


def casing(traits: Array, types: Ids, offsets: Positions) -> Coded:
    """Whether the token's sentence is in lower, upper or title case. Capitals then say little."""

    def in_sentence(trait: int) -> Array:
        running = offsets_of(traits[:, trait].take(types))
        return np.diff(running[offsets])

    capitals, smalls = in_sentence(HAS_CAPITAL), in_sentence(HAS_SMALL)
    tests = {
        "lower": capitals == 0,
        "upper": smalls == 0,
        "title": capitals > _TITLE_RATIO * smalls,
    }
    kinds = np.select(list(tests.values()), list(map(_CASINGS.index, tests)), 0)
    return Coded(Spans.of(_CASINGS), np.repeat(kinds, np.diff(offsets)))


def company(traits: Array, types: Ids, offsets: Positions) -> Coded:
    """A capitalised word with a company ending, such as Inc., in the next three."""
    codes = np.zeros(len(types), np.int64)
    endings = np.flatnonzero(traits[:, ENDS_COMPANY].take(types))
    if len(endings):
        sentence = rows_of(offsets)
        for distance in 1, 2, 3:
            tokens = endings[endings - distance >= offsets[sentence[endings]]] - distance
            codes[tokens] = traits[types[tokens], IS_CAPITALISED]
    return Coded(Spans.of(_FLAG), codes)


SENTENCE_ATTRIBUTES = {"casing": casing, "company": company}


def previous_verb(traits: Array, types: Ids, offsets: Positions) -> Positions:
    """The nearest likely verb to the left of each token in its sentence, or -1."""
    verbs = np.where(traits[:, IS_VERB].take(types), np.arange(len(types)), -1)
    nearest = np.append(-1, np.maximum.accumulate(verbs))[:-1]
    return np.where(nearest >= np.repeat(offsets[:-1], np.diff(offsets)), nearest, -1)


def next_verb(traits: Array, types: Ids, offsets: Positions) -> Positions:
    mirrored = previous_verb(traits, types[::-1], len(types) - offsets[::-1])[::-1]
    return np.where(mirrored < 0, -1, len(types) - 1 - mirrored)


def last_word(traits: Array, types: Ids, offsets: Positions) -> Positions:
    return np.repeat(offsets[1:] - 1, np.diff(offsets))


# Attributes of another token of the sentence: how to find it, and which of its attributes to read.
DISTANT_ATTRIBUTES = {
    "previous_verb": (previous_verb, "lower"),
    "previous_verb_tag": (previous_verb, "likeliest"),
    "next_verb_tag": (next_verb, "likeliest"),
    "last_shape": (last_word, "short_shape"),
}
