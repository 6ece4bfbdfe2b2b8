"""The attributes that templates are made of. Each is a string, and an empty one is absent.

Saved models refer to attributes by name, so one that exists must never change its values.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Protocol

import numpy as np

from tagger.characters.radicals import radical
from tagger.core.arrays import Array, Ids, Positions, lengths_of
from tagger.core.strings import Coded, Spans
from tagger.core.strings.rows import only, repeated
from tagger.features import _sentences
from tagger.features._spelling import prefix_ends, signs_in, suffix_starts
from tagger.features.classes import Classes, subwords
from tagger.features.shapes import shapes, short_shapes
from tagger.features.stems import Stems, stems_of
from tagger.features.traits import (
    ENDS_COMPANY,
    HAS_CAPITAL,
    HAS_DIGIT,
    HAS_HYPHEN,
    HAS_SMALL,
    IS_CAPITALISED,
    IS_VERB,
    MAY_HAVE_SUBWORDS,
    SHAPE_SIGNS,
    TRAITS,
)
from tagger.features.word_classes import MOST_LISTS, WordList, keys_of
from tagger.words import english
from tagger.words.forms import WordForms

_FLAG = Spans.of(("", "yes"))
_CASINGS = Spans.of(_sentences.CASINGS)
_IS_SIGN = np.zeros((256, TRAITS), np.uint8)  # [byte of a shape, trait]
for _trait, _signs in SHAPE_SIGNS.items():
    _IS_SIGN[list(_signs), _trait] = 1


class Guesses(Protocol):
    """What a model's counts say of each word."""

    def likeliest(self) -> Spans:
        """Its tag."""

    def likely(self) -> Spans:
        """A set of tags."""

    def is_verb(self) -> Array:
        """By its likeliest tag."""


@lru_cache(maxsize=1)  # for the same reason as `forms_of`
def _written_and_shapes(forms: WordForms) -> tuple[Spans, Spans, Spans]:
    shape = shapes(forms.words)
    return Spans.of(forms.words), shape, short_shapes(shape)


class Words:
    """Some word types, as one model sees them."""

    def __init__(
        self,
        forms: WordForms,
        classes: Classes,
        guessed: Guesses,
        lists: tuple[WordList, ...] = (),
    ) -> None:
        self.words, self.lower_words, self.lower = forms.words, forms.lower_words, forms.lower
        self.written, self.shape, self.short_shape = _written_and_shapes(forms)
        self.classes, self.guessed, self._lists = classes, guessed, lists

    @cached_property
    def traits(self) -> Array:
        """[word, trait]"""
        shape = self.short_shape
        traits = signs_in(shape, _IS_SIGN)
        first = np.frombuffer(shape.data + b" ", np.uint8)[shape.starts]
        traits[:, IS_CAPITALISED] = traits[:, HAS_CAPITAL] & (first == ord("X"))
        traits[:, ENDS_COMPANY] = [w in english.COMPANY_ENDINGS for w in self.lower_words]
        traits[:, IS_VERB] = self.guessed.is_verb()
        return traits

    def prefix(self, length: int) -> Spans:
        return Spans(self.lower.data, self.lower.starts, prefix_ends(self.lower, length))

    def suffix(self, length: int) -> Spans:
        return Spans(self.lower.data, suffix_starts(self.lower, length), self.lower.ends)

    def has(self, trait: int) -> Array:
        return self.traits[:, trait]

    @cached_property
    def stems(self) -> Stems:
        return stems_of(self.lower, self.classes)

    @cached_property
    def _subwords(self) -> dict[str, Spans]:
        """By their place in `_SUBWORDS`."""
        which = self.has(MAY_HAVE_SUBWORDS).nonzero()[0]
        if not len(which):
            return dict.fromkeys(_SUBWORDS, repeated(b"", len(self.words)))
        split = [subwords(self.lower_words[i]) for i in which.tolist()]
        index = np.zeros(len(self.words), np.int64)
        index[which] = np.arange(1, len(which) + 1)
        return {
            name: Spans.of(["", *("".join(parts[place][:1]) for parts in split)]).take(index)
            for name, place in _SUBWORDS.items()
        }

    def subword(self, place: str) -> Spans:
        return self._subwords[place]

    def subword_class(self, place: str) -> Spans:
        return self.classes.of("pieces", self._subwords[place])

    @cached_property
    def _listed(self) -> list[tuple[Ids, Ids]]:
        """For each list: the class of each word, and that of its lower-case form.

        A word is searched for as it is, then in lower case, then with a capital.
        """
        spellings = [*self.words, *self.lower_words, *map(str.title, self.lower_words)]
        keys, found = keys_of(Spans.of(spellings)).reshape(3, -1), []
        for word_list in self._lists:
            written, lower, title = word_list.classes_of(keys)
            found.append((np.where(written, written, np.where(lower, lower, title)), lower))
        return found

    def listed(self, index: int, broad: bool = False) -> Spans:
        """Each word's class in one of the word lists."""
        if index >= len(self._lists) or (broad and not len(self._lists[index].broad_names)):
            return repeated(b"", len(self.words))
        word_list = self._lists[index]
        return (word_list.broad_names if broad else word_list.names).take(self._listed[index][0])

    def listed_in_lower_case(self, index: int) -> Spans:
        """The class of a capitalised word's lower-case form; it is absent for other words."""
        if index >= len(self._lists):
            return repeated(b"", len(self.words))
        return only(self._lists[index].names.take(self._listed[index][1]), self.has(HAS_CAPITAL))


def is_verb_tag(tag: str) -> bool:
    """Nearly every tagset starts its verb tags with V, or calls them AUX or MD."""
    return tag.upper().startswith(("V", "AUX", "MD"))


_SUBWORDS = {"head": slice(1), "middle": slice(1, -1), "tail": slice(-1, None)}

WORD_ATTRIBUTES: dict[str, Callable[[Words], Spans]] = {
    "word": lambda w: w.written,
    "lower": lambda w: w.lower,
    **{f"prefix{n}": partial(Words.prefix, length=n) for n in range(1, 9)},
    **{f"suffix{n}": partial(Words.suffix, length=n) for n in range(1, 9)},
    "first_radical": lambda w: Spans.of([radical(word[:1]) for word in w.words]),
    "last_radical": lambda w: Spans.of([radical(word[-1:]) for word in w.words]),
    "shape": lambda w: w.shape,
    "short_shape": lambda w: w.short_shape,
    "has_digit": lambda w: _FLAG.take(w.has(HAS_DIGIT)),
    "has_capital": lambda w: _FLAG.take(w.has(HAS_CAPITAL)),
    "has_hyphen": lambda w: _FLAG.take(w.has(HAS_HYPHEN)),
    "all_capitals": lambda w: _FLAG.take(w.has(HAS_CAPITAL) & ~w.has(HAS_SMALL)),
    "capital_digit_hyphen": lambda w: _FLAG.take(
        w.has(HAS_CAPITAL) & w.has(HAS_DIGIT) & w.has(HAS_HYPHEN)
    ),
    "likeliest": lambda w: w.guessed.likeliest(),
    "likely": lambda w: w.guessed.likely(),
    "class": lambda w: w.classes.of("words", w.lower),
    "stem_class": lambda w: w.stems.classes,
    "ending": lambda w: w.stems.endings,
    **{name: partial(Words.subword, place=name) for name in _SUBWORDS},
    **{f"{name}_class": partial(Words.subword_class, place=name) for name in _SUBWORDS},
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


def casing(traits: Array, types: Ids, offsets: Positions) -> Coded:
    """Whether the token's sentence is in lower, upper or title case. Capitals then say little."""
    return Coded(_CASINGS, _sentences.casings(traits, types, offsets))


def company(traits: Array, types: Ids, offsets: Positions) -> Coded:
    """A capitalised word with a company ending, such as Inc., in the next three."""
    return Coded(_FLAG, _sentences.in_company(traits, types, offsets))


SENTENCE_ATTRIBUTES = {"casing": casing, "company": company}


def previous_verb(traits: Array, types: Ids, offsets: Positions) -> Positions:
    """The nearest likely verb to the left of each token in its sentence, or -1."""
    return _sentences.nearest_verbs(traits, types, offsets, False)


def next_verb(traits: Array, types: Ids, offsets: Positions) -> Positions:
    return _sentences.nearest_verbs(traits, types, offsets, True)


def last_word(traits: Array, types: Ids, offsets: Positions) -> Positions:
    return (offsets[1:] - 1).repeat(lengths_of(offsets))


# Attributes of another token of the sentence: how to find it, and which of its attributes to read.
DISTANT_ATTRIBUTES = {
    "previous_verb": (previous_verb, "lower"),
    "previous_verb_tag": (previous_verb, "likeliest"),
    "next_verb_tag": (next_verb, "likeliest"),
    "last_shape": (last_word, "short_shape"),
}
