"""Feature templates. `lower[-1] class[0]` pairs the word before with the word's class.

A feature is a template with its values filled in. Models know it by a 64-bit hash, its key.
"""

import re
from collections.abc import Sequence, Set
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tagger.characters.radicals import radical
from tagger.core.arrays import Array, offsets_of
from tagger.core.strings import Spans
from tagger.features._spelling import hashes
from tagger.features.attributes import (
    DISTANT_ATTRIBUTES,
    SENTENCE_ATTRIBUTES,
    WORD_ATTRIBUTES,
    is_verb_tag,
)
from tagger.features.stems import SHORTEST_STEM
from tagger.features.word_classes import WordList

SPELLING = (
    "bias",
    "word[0]",
    "lower[0]",
    *(f"prefix{length}[0]" for length in range(1, 6)),
    *(f"suffix{length}[0]" for length in range(1, 6)),
    "shape[0]",
    "short_shape[0]",
    "has_digit[0]",
    "has_capital[0]",
    "has_hyphen[0]",
    "all_capitals[0]",
    "capital_digit_hyphen[0]",
    "class[0]",
    "likely[0]",
    "class[0] suffix2[0]",
    "class[0] shape[0]",
    "class[0] short_shape[0]",
)
# In Chinese and its like the subwords of a word are its characters; elsewhere, a compound's parts.
SUBWORDS = (
    *("tail[-1]", "head[0]", "tail[0]", "head[1]"),
    *("head_class[0]", "middle_class[0]", "tail_class[0]", "head_class[0] tail_class[0]"),
)
RADICALS = ("first_radical[0]", "last_radical[0]")
STEMS = (
    *("stem_class[0]", "ending[0]", "stem_class[0] ending[0]", "stem_class[0] class[0]"),
    *("suffix6[0]", "suffix7[0]"),
)
CONTEXT = (
    *(f"lower[{offset}]" for offset in (-2, -1, 1, 2)),
    *(f"class[{offset}]" for offset in (-2, -1, 1, 2)),
    *(f"{name}[-1]" for name in ("word", "short_shape", "suffix2", "suffix3")),
    *(f"{name}[1]" for name in ("word", "short_shape", "suffix2", "suffix3")),
    "lower[-1] lower[0]",
    "lower[0] lower[1]",
    "class[-1] class[0]",
    "class[0] class[1]",
    "likeliest[-2] likeliest[-1] class[0]",
    "likeliest[-1] likeliest[0] likeliest[1]",
    "class[0] likeliest[1] likeliest[2]",
    "likeliest[1] likeliest[2]",
    "class[-1] lower[0]",
    "lower[0] class[1]",
    "casing[0] short_shape[0]",
    "casing[0] short_shape[0] class[0]",
    "short_shape[-1] short_shape[0]",
    "short_shape[0] short_shape[1]",
    "short_shape[-1] short_shape[0] short_shape[1]",
    "company[0]",
)
# `part[-1]` is one feature for the previous tag, and one for each of its subtags.
TRANSITIONS = ("part[-1]",)
_COLUMN = (
    *(f"@[{offset}]" for offset in range(-2, 3)),
    *(f"@[{offset}] @[{offset + 1}]" for offset in range(-2, 2)),
    *(f"@[{offset}] @[{offset + 1}] @[{offset + 2}]" for offset in range(-2, 1)),
    "@[0] lower[0]",
    "@[-1] lower[0]",
    "lower[-1] @[0]",
    "lower[0] @[1]",
)

# Where earlier columns have settled most of the matter. @ is the tag in such a column.
_FEW = (
    *("bias", "word[0]", "lower[0]", "suffix2[0]", "suffix3[0]", "short_shape[0]", "class[0]"),
    *(f"lower[{offset}]" for offset in (-2, -1, 1, 2)),
    *("lower[-1] lower[0]", "lower[0] lower[1]"),
)
_EARLIER_TAGS = (
    *("@[0] lower[0]", "@[-1] lower[0]", "lower[0] @[1]", "lower[0] @[1] @[2]"),
    *("@[-1] @[0]", "@[0] @[1]", "@[-2] @[-1] @[0]", "@[0] @[1] @[2]", "lower[-1] @[0]"),
    *("@[0] lower[-2]", "@[0] @[-3]", "lower[0] @[3]"),
)
# For each word list, @ is a word's class in it.
_LIST = (
    *(f"@[{offset}]" for offset in range(-2, 3)),
    "@[0] class[0]",
    "@[0] short_shape[0]",
    "@[0] suffix2[0]",
)
_TAG_LIST = ("@[-1] @[0]", "@[0] @[1]", "likeliest[-1] @[0] likeliest[1]")
_CLUSTER_LIST = (
    *(f"@_broad[{offset}]" for offset in range(-1, 2)),
    "@_lower[0]",
    "@_broad[-1] class[0]",
    "class[0] @_broad[1]",
)
# Whether a word is a verb depends on whether the sentence has another. @ is the word's tags.
_SENTENCE = (
    "@[0] previous_verb[0]",
    "@[0] previous_verb_tag[0] next_verb_tag[0]",
    "@[0] previous_verb_tag[0] last_shape[0]",
    "@[0] next_verb_tag[0] likeliest[-1]",
)

_SAMPLE_WORDS = 1000  # enough to see whether a tenth of a corpus is in a script
# Stems take time, so they are for a small corpus in which many long words are seen only once.
_STEMS_MOST_TOKENS = 100_000
_STEMS_LEAST_SHARE = 0.1  # of the tokens. It is about 0.25 in Turkish, and 0.05 in English
_WORTH_CACHING = 16  # templates; fewer, as a later column has, are quicker to add up each time
MOST_SLOTS = 3
PREVIOUS, BEFORE = -1, -2  # as columns: the tags one and two back


def observation_templates(columns: int, earlier: int = 0) -> tuple[str, ...]:
    """Those that look at no tag of this column. Feature columns are called column1, column2...

    The last `earlier` of them hold the tags of earlier columns, and then few templates are needed.
    """

    def of_columns(texts: tuple[str, ...], numbers: range) -> list[str]:
        return [text.replace("@", f"column{n + 1}") for n in numbers for text in texts]

    own = of_columns(_COLUMN, range(columns - earlier))
    if earlier:
        return (*_FEW, *own, *of_columns(_EARLIER_TAGS, range(columns - earlier, columns)))
    return (*SPELLING, *SUBWORDS, *CONTEXT, *own)


def corpus_templates(words: Spans, counts: Array) -> tuple[str, ...]:
    """Those that only a corpus with these words, seen so many times each, has a use for."""
    sample = words.spread(_SAMPLE_WORDS).strings()
    found = RADICALS if 10 * sum(bool(radical(word[:1])) for word in sample) > len(sample) else ()
    if counts.sum() >= _STEMS_MOST_TOKENS:
        return found
    seen_once = words.take(np.flatnonzero(counts == 1)).strings()
    long = sum(len(word) > SHORTEST_STEM for word in seen_once)
    return (*found, *STEMS) if long >= _STEMS_LEAST_SHARE * counts.sum() else found


def list_templates(lists: Sequence[WordList], tagset: Sequence[str]) -> tuple[str, ...]:
    """Those of the word lists, which are called list1, list2 and so on."""
    texts: list[str] = []
    for number, each in enumerate(lists, 1):
        own = _LIST + (_CLUSTER_LIST if len(each.broad_names) else _TAG_LIST)
        if not len(each.broad_names) and any(map(is_verb_tag, tagset)):
            own += _SENTENCE
        texts += (text.replace("@", f"list{number}") for text in own)
    return tuple(texts)


class Slot(NamedTuple):
    attribute: str
    offset: int


@lru_cache(maxsize=1024)
def parse(template: str) -> tuple[Slot, ...]:
    if template == "bias":
        return ()
    slots = [re.fullmatch(r"(\w+)\[(-?\d)\]", text) for text in template.split(" ")]
    if len(slots) > MOST_SLOTS or not all(slots):
        raise ValueError(f"{template!a:.40} is not a template")
    return tuple(Slot(slot[1], int(slot[2])) for slot in slots if slot)


class Templates:
    """Templates sorted into groups by what their features depend on, and laid out for a kernel.

    1. Templates of one word alone, in one group for each offset in `offsets`. Their summed weights
       can be cached for each word type. If they are few, they join the next group.
    2. `observation`: the other templates that look at no tag.
    3. `part`: templates of the previous tag's subtags.
    4. `tag`: the other templates of earlier tags.
    """

    def __init__(self, texts: Sequence[str], of_words: Set[str] = WORD_ATTRIBUTES.keys()) -> None:
        """`of_words` names the attributes that depend on a word type alone."""
        self.given = tuple(texts)
        slots = {text: parse(text) for text in texts}
        used = {slot.attribute for template in slots.values() for slot in template}
        # Those that are read for every token come first, to share a cache line.
        busy = {
            s.attribute for t in slots.values() if _kind(t, of_words) == "observation" for s in t
        }
        used |= {DISTANT_ATTRIBUTES[name][1] for name in used & DISTANT_ATTRIBUTES.keys()}
        self.word_attributes = sorted(used & of_words, key=lambda a: (a not in busy, a))
        self.token_attributes = sorted(used - of_words - {"tag", "part"})
        kinds = {text: _kind(template, of_words) for text, template in slots.items()}
        self.offsets = sorted({kind for kind in kinds.values() if isinstance(kind, int)} | {0})
        of_one_word = [text for text, kind in kinds.items() if isinstance(kind, int)]
        if "column1" in used and len(of_one_word) < _WORTH_CACHING:
            self.offsets = []
            kinds |= dict.fromkeys(of_one_word, "observation")
        by_kind = {
            kind: [text for text in slots if kinds[text] == kind]
            for kind in (*self.offsets, "observation", "part", "tag")
        }
        groups = by_kind.values()
        self.texts = [text for group in groups for text in group]
        self.groups = offsets_of([len(group) for group in groups])
        # The templates that look at no tag come first, and are so many.
        self.observation_count = len(self.texts) - len(by_kind["part"]) - len(by_kind["tag"])
        self.seeds = hashes(Spans.of(self.texts))
        self.slots = self._laid_out([slots[text] for text in self.texts])
        joint = [slot for text in by_kind["observation"] for slot in slots[text]]
        names = self.word_attributes + self.token_attributes
        self.joint_columns = np.array(sorted({names.index(s.attribute) for s in joint}), np.int32)
        self.reach = max((abs(slot.offset) for slot in joint), default=0)
        self.has_plain_transitions = by_kind["part"] == list(TRANSITIONS)
        self.order = 2 if any(Slot("tag", -2) in template for template in slots.values()) else 1

    def _laid_out(self, templates: list[tuple[Slot, ...]]) -> Array:
        """[template, (slot count, then an offset and a column for each slot)]"""
        columns = {name: i for i, name in enumerate(self.word_attributes + self.token_attributes)}
        table = np.zeros((len(templates), 1 + 2 * MOST_SLOTS), np.int32)
        for row, template in zip(table, templates, strict=True):
            cells = [len(template)]
            for name, offset in template:
                cells += [offset, columns.get(name, BEFORE if offset == -2 else PREVIOUS)]
            row[: len(cells)] = cells
        return table

    def check(self, columns: int, second_pass: bool) -> None:
        """Raise ValueError for an attribute that nothing would supply."""
        known = {
            *SENTENCE_ATTRIBUTES,
            *DISTANT_ATTRIBUTES,
            *(f"column{n + 1}" for n in range(columns)),
        }
        for name in set(self.token_attributes) - known - ({"guess"} if second_pass else set()):
            raise ValueError(f"its features need the unknown attribute {name!a:.40}")

    def check_lists(self, lists: Sequence[WordList]) -> None:
        """Raise ValueError for an attribute of a word list that is not there."""
        for name in self.word_attributes:
            if name.startswith("list"):
                index = int(name[4]) - 1
                if index >= len(lists) or ("broad" in name and not len(lists[index].broad_names)):
                    raise ValueError("its features need a word list that it lacks")


def _kind(template: tuple[Slot, ...], of_words: Set[str]) -> int | str:
    names = {slot.attribute for slot in template}
    offsets = {slot.offset for slot in template} or {0}
    if names & {"part", "tag"}:
        return "part" if "part" in names else "tag"
    return offsets.pop() if len(offsets) == 1 and names <= of_words else "observation"
