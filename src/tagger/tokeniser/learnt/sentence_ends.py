"""Learning where a corpus ends its sentences.

A classifier decides the doubtful gaps between tokens. Those include plain spaces, if the corpus
has sentences with no final stop.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.characters.punctuation import EXCLAMATIONS, FULL_STOPS
from tagger.characters.scripts import SPACE_AFTER_SENTENCE
from tagger.core.arrays import Array, Mask, Positions
from tagger.core.strings.rows import matching
from tagger.modelfile.archive import Archive, require
from tagger.tokeniser.cut import INNER_STOP, LINE, SENTENCE, TOKENISED, Cut
from tagger.tokeniser.learnt.attributes import LONGEST_ENDING, Forms, Window, at_item, look_up
from tagger.tokeniser.learnt.gaps import Corrector, Gaps, kinds_of
from tagger.tokeniser.learnt.usual_tags import UsualTags
from tagger.tokeniser.rules.text import TextRules
from tagger.tokeniser.sample import Gold
from tagger.words.dictionary import TagDictionary

LABELS = ("go on", "end")
TEMPLATES = at_item(
    *("kind", "rule", "kind lower_left1", "kind lower_right1", "rule lower_left1"),
    *("rule lower_right1 shape_right1", "rule lower_left2 lower_left1"),
    "rule lower_left1 lower_right1",
    *("rule lower_right1 lower_right2", "kind lower_right2", "kind lower_left2"),
    *("kind suffix1_left1", "kind suffix2_left1", "kind suffix3_left1", "kind suffix1_right1"),
    *("kind suffix2_left2", "kind suffix1_left2", "rule shape_left1 shape_right1"),
    *("kind shape_left2", "kind shape_right2", "kind shape_left1 shape_left2"),
    *("kind spacing", "kind quoted", "kind bracketed", "kind behind", "kind ahead"),
    *("kind first_class last_class", "kind starts_right1", "rule starts_right1 ends_left1"),
    *("kind ends_left1", "kind starts_right2", "kind quoted starts_right2"),
    *("kind closes2", "kind closes3", "kind closes5", "kind closes8"),
    *("kind closes3 closes5", "kind closes3 starts_right1"),
    *("kind tag_left1", "kind tag_right1", "kind tag_left2", "kind tag_right2"),
    *("kind tag_left1 tag_right1", "kind tag_left1 tag_left2", "kind tag_right1 tag_right2"),
    *("tag_left2 tag_left1 tag_right1", "tag_left1 tag_right1 tag_right2"),
    *("rule lower_left1 tag_right1", "rule tag_left1 lower_right1", "kind length_left1"),
    *("kind length_left2", "rule lower_left1 suffix3_left2"),
    *("kind prefix2_right1", "kind prefix4_right1", "rule prefix2_left1", "rule prefix2_right2"),
)
LEAST_ERROR_RATE = 0.01  # at one kind of gap; half or twice this costs English 0.9 or 0.6
# With fewer errors in all, the rules are good enough, and tagging saves a step. Both are steady.
LEAST_ERRORS, LEAST_ERRORS_PER_SENTENCE = 10, 0.005
LEAST_SENTENCES = 50  # half this changes nothing
# A smaller corpus with no stops is likely a toy, whose users give one sentence on each line.
LEAST_SENTENCES_FOR_SPACES = 500
RARE_END_SHARE = 0.1  # of the gaps of one kind
LEAST_COUNT = 2  # for a usual tag; a word seen once must look as an unseen one will
EPOCHS = 6

# An attribute has few values, so numbers are graded by these bounds. Saved models depend on them.
_ENDINGS = (2, 3, 5, LONGEST_ENDING)  # lengths; accents and the letters of a syllable count apart
_DISTANCES = (1, 2, 3, 4, 6, 9, 14, 24)  # tokens
_SHARES_OF_ENDING, _RARE_ENDING = (0.01, 0.1, 0.3, 0.6, 0.85), 2
_SHARES_OF_WORD, _RARE_WORD = (0.01, 0.1, 0.3, 0.7), 3
_LOWER_CASE_COUNTS = (0.5, 5)
_STOP_MARKS = (*FULL_STOPS, *EXCLAMATIONS)
_LONGEST_INITIAL = 6  # characters
_WORD_CLASSES = np.array([ord(letter) for letter in "aA0U"])  # see `TextRules.atoms`


class EndingCounts(NamedTuple):
    """How often a word with each ending is the last of its sentence, apart from marks.

    Sentences that have a final stop so teach where those that lack one end.
    """

    endings: Array  # [ending]: their hashes, in order
    last: Array  # [ending]
    total: Array  # [ending]

    @classmethod
    def of(cls, cut: Cut, is_last: Mask) -> "EndingCounts":
        forms = Forms(cut.tokens)
        keys = np.concatenate([forms.endings_of_types(length) for length in _ENDINGS])
        endings, ids = np.unique(keys, return_inverse=True)
        last, total = (
            np.bincount(ids, np.tile(np.bincount(forms.ids, each), len(_ENDINGS))).astype(np.int64)
            for each in (is_last, None)
        )
        return cls(endings, last, total)

    def grades(self, endings: Array, own: Mask | None) -> Array:
        """In training, `own` says if the word itself is last, and that word is left out."""
        rows = np.searchsorted(self.endings, endings).clip(0, len(self.endings) - 1)
        found = self.endings[rows] == endings
        last, total = self.last[rows] * found, self.total[rows] * found
        if own is not None:
            last, total = last - own, total - 1
        return codes(_grades(last, total, _SHARES_OF_ENDING, _RARE_ENDING))


@dataclass(frozen=True, eq=False, repr=False)
class SentenceEnds(Corrector):
    """A corrector that decides at which gaps a sentence ends."""

    counts: EndingCounts
    tags: UsualTags
    knows_spacing: bool  # as in `Gold`
    folds_marks: bool = True  # as in `TextRules.atoms`; version 1 did not

    @classmethod
    def learn(cls, cut: Cut, gold: Gold, rules: TextRules) -> Self | None:
        """None if the rules are good enough, or the corpus is too small."""
        sentences = len(gold.sentences) - 1
        if sentences < LEAST_SENTENCES:
            return None
        begins = gold.begins_sentence(cut.tokens.starts)
        least = max(LEAST_ERRORS, LEAST_ERRORS_PER_SENTENCE * sentences)
        every_gap = _gaps(cut, rules, gold.knows_spacing)
        if sentences < LEAST_SENTENCES_FOR_SPACES and SPACE_AFTER_SENTENCE.isdisjoint(gold.scripts):
            every_gap = every_gap.where(_follows_mark(every_gap, rules))
        if (gaps := every_gap.doubtful(begins, LEAST_ERROR_RATE, least)) is None:
            return None
        counts = EndingCounts.of(cut, _last_words(gaps, begins))
        tags = UsualTags.of(rules.dictionary, LEAST_COUNT) if rules.dictionary else UsualTags()
        attributes = _attributes(gaps, rules.dictionary, counts, tags, begins)
        labels = begins[gaps.places].astype(np.int32)
        examples = _examples(gaps.kinds, labels)
        attributes = {name: row[examples] for name, row in attributes.items()}
        labeller = Labeller.train(TEMPLATES, LABELS, attributes, labels[examples], epochs=EPOCHS)
        return cls(np.unique(gaps.kinds), labeller, counts, tags, gold.knows_spacing)

    def apply(self, cut: Cut, rules: TextRules) -> Cut:
        gaps = _gaps(cut, rules, self.knows_spacing, self.folds_marks).only(self.kinds)
        if not any(map(rules.knows, _STOP_MARKS)):  # the user's marks are better than guesses
            gaps = gaps.where(~_on_line_with_stop(gaps)[gaps.places])
        after_stop = cut.has(INNER_STOP)[gaps.places - 1] & ~gaps.by_rules[gaps.places]
        gaps = gaps.where(~(after_stop & (gaps.classes[gaps.places] == ord("a"))))  # tbsp . butter
        if not len(gaps.places):
            return cut
        begins = self.decide(gaps, _attributes(gaps, rules.dictionary, self.counts, self.tags))
        return Cut(cut.tokens, cut.flags & ~np.uint8(SENTENCE) | begins * np.uint8(SENTENCE))

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = super().saved()
        keys["knows_spacing"], arrays["closers"] = self.knows_spacing, self.counts._asdict()
        keys["has_tags"], keys["folds_marks"] = bool(self.tags.arrays()), self.folds_marks
        return keys, arrays | self.tags.arrays()

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        labeller = Labeller.load(keys, archive, LABELS, TEMPLATES)
        endings = archive.array("closers/endings", np.uint64)
        require(len(endings), "it has no endings")
        last, total = (
            archive.array(f"closers/{name}", np.int64, len(endings), (0, 2**31))
            for name in ("last", "total")
        )
        kinds = archive.array("kinds", np.uint64)
        counts, tags = EndingCounts(endings, last, total), UsualTags.read(keys, archive)
        return cls(kinds, labeller, counts, tags, keys["knows_spacing"], keys["folds_marks"])


def _gaps(cut: Cut, rules: TextRules, knows_spacing: bool, folds_marks: bool = True) -> Gaps:
    """The gaps between tokens at which a sentence may end or go on."""
    _, atom_classes, offsets = rules.atoms(cut.tokens, folds_marks)
    first, last = atom_classes[offsets[:-1]], atom_classes[offsets[1:] - 1]
    touches, begins = cut.touches(), cut.has(SENTENCE)
    if knows_spacing:  # such a corpus says nothing of text that is tokenised already
        places = (~cut.has(LINE | TOKENISED)).nonzero()[0]
    else:  # such a corpus says nothing of marks that touch their words
        near = touches | np.roll(touches, 1) | np.roll(touches, -1)
        is_word = np.isin(first, _WORD_CLASSES)
        places = np.flatnonzero(~cut.has(LINE) & (~near | (is_word & np.roll(is_word, 1))))
    # The rules know more abbreviations than any corpus shows, so "2 tbsp. butter" goes on.
    keeps_stop, before = (last == ord(".")) & (first != ord(".")), places - 1
    places = places[~keeps_stop[before] | begins[places] | (first[places] == ord("A"))]
    places = places[begins[places] | ~_between_initial_and_name(cut, first, touches, places)]
    sides = first[places - 1], last[places - 1], first[places]
    kinds = kinds_of(*sides, touches[places], begins[places])
    return Gaps(cut, touches, first, begins, places, kinds)


def _between_initial_and_name(cut: Cut, classes: Array, touches: Mask, places: Positions) -> Mask:
    """[place]: as in "J . Ash", where `cuts` has taken the stop from the initial."""
    found: Mask = (classes[places - 1] == ord(".")) & touches[places - 1]
    if np.count_nonzero(found):
        found &= (classes[places - 2] == ord("A")) & (classes[places] == ord("A"))
        words = cut.tokens.take(places[found] - 2)
        found[found] = matching(words, lambda word: len(word) == 1 and word.isupper())
    return found


def _follows_mark(gaps: Gaps, rules: TextRules) -> Mask:
    """[gap]: the token before it ends with a mark, and not with a letter or a digit."""
    _, classes, offsets = rules.atoms(gaps.pieces.tokens)
    return ~np.isin(classes[offsets[gaps.places] - 1], _WORD_CLASSES)


def _examples(kinds: Array, labels: Array) -> Positions:
    """The gaps to learn from, in a random order. An end of a rare kind is taken twice.

    Otherwise the classifier would hardly ever risk one.
    """
    ids = np.unique(kinds, return_inverse=True)[1]
    is_rare = np.bincount(ids, labels) < RARE_END_SHARE * np.bincount(ids)
    examples = np.repeat(np.arange(len(labels)), 1 + labels * is_rare[ids])
    return np.random.default_rng(0).permutation(examples)


def _on_line_with_stop(gaps: Gaps) -> Mask:
    """[token]: its line has a mark that may end a sentence."""
    lines = gaps.pieces.offsets(LINE)
    is_stop = np.isin(gaps.classes, [ord(mark) for mark in _STOP_MARKS])
    return np.repeat(np.logical_or.reduceat(is_stop, lines[:-1]), np.diff(lines))


def _last_words(gaps: Gaps, gold: Mask) -> Mask:
    """[token]: it is the last word of its sentence. `gold` [token] says which begin one."""
    words = np.flatnonzero(np.isin(gaps.classes, _WORD_CLASSES))
    is_last = np.zeros(len(gold), np.bool_)
    is_last[words] = np.diff(np.cumsum(gold)[words], append=-1) != 0
    return is_last


def _attributes(
    gaps: Gaps,
    dictionary: TagDictionary | None,
    counts: EndingCounts,
    tags: UsualTags,
    gold: Mask | None = None,
) -> Attributes:
    """In training, `gold` [token] says which tokens begin a sentence.

    Each token is then left out of its own counts, so that it looks as it would in a new text.
    """
    cut, places = gaps.pieces, gaps.places
    window = Window(cut.tokens, places, np.cumsum(cut.has(LINE)), range(-2, 2))
    touches = np.append(gaps.touches, False)
    starts, ends = _word_grades(window, dictionary, gold)
    own = None if gold is None else _last_words(gaps, gold)[places - 1]
    endings = np.stack([window.forms.endings_of_types(n)[window.ids_at(-1)] for n in _ENDINGS])
    closes = zip(_ENDINGS, counts.grades(endings, own), strict=True)
    return {
        **gaps.attributes(),
        **_stretch_attributes(gaps),
        **window.spellings(),
        **window.named("tag", codes(tags.find(window.forms.names)[window.forms.ids])),
        **window.named("length", codes(window.forms.length(_LONGEST_INITIAL))),
        **window.named("prefix2", window.forms.prefix(2)),
        **window.named("prefix4", window.forms.prefix(4)),
        **window.named("starts", starts),
        **window.named("ends", ends),
        **{f"closes{n}": grades for n, grades in closes},
        "spacing": codes(touches[places - 1] + 2 * touches[places + 1]),
    }


def _stretch_attributes(gaps: Gaps) -> Attributes:
    """Those of the stretch round each gap, between the nearest ends that the rules found."""
    places, classes = gaps.places, gaps.classes
    sentences = gaps.pieces.offsets(SENTENCE)
    begin = sentences[np.searchsorted(sentences, places) - 1]
    end = sentences[np.searchsorted(sentences, places, "right")]
    lines = gaps.pieces.offsets(LINE)
    line = lines[np.searchsorted(lines, places) - 1]

    marks_at = np.flatnonzero((classes != ord("a")) & (classes != ord("A")))
    mark_classes = classes[marks_at, None]

    def count_since(start: Positions, marks: str) -> Array:
        found = marks_at[(mark_classes == [ord(mark) for mark in marks]).any(axis=1)]
        return np.searchsorted(found, places) - np.searchsorted(found, start)

    # Saved models depend on these exact marks.
    is_in_quotes = count_since(begin, '"“”«»「」') % 2
    has_straight_quote = count_since(np.maximum(line, begin), '"') > 0
    return {
        "quoted": codes(is_in_quotes + 2 * has_straight_quote),
        "bracketed": codes(count_since(begin, "([（") > count_since(begin, ")]）")),
        "behind": codes(np.searchsorted(_DISTANCES, places - begin)),
        "ahead": codes(np.searchsorted(_DISTANCES, end - places)),
        "first_class": codes(classes[begin]),
        "last_class": codes(classes[end - 1]),
    }


def _word_grades(
    window: Window, dictionary: TagDictionary | None, gold: Mask | None
) -> tuple[Array, Array]:
    """[offset, place]: how often that word begins a sentence in the corpus, and ends one."""
    shape = window.indices.shape
    if dictionary is None:
        return np.zeros(shape, np.uint64), np.zeros(shape, np.uint64)
    forms = window.forms
    ids = dictionary.find(forms.names)[forms.ids].reshape(shape)
    lower_ids = dictionary.find([name.lower() for name in forms.names])[forms.ids].reshape(shape)
    total, initial, final = (
        look_up(counts, ids) for counts in (dictionary.total, dictionary.initial, dictionary.final)
    )
    if gold is not None:
        total, initial = total - 1, initial - gold[window.indices]
        final = final - np.append(gold[1:], True)[window.indices]
    starts, ends = (_grades(n, total, _SHARES_OF_WORD, _RARE_WORD) for n in (initial, final))
    in_lower_case = look_up(dictionary.total, lower_ids) * (lower_ids != ids)
    lower_grades = np.searchsorted(_LOWER_CASE_COUNTS, in_lower_case)
    return codes((len(_LOWER_CASE_COUNTS) + 1) * starts + lower_grades), codes(ends)


def _grades(count: Array, total: Array, shares: tuple[float, ...], rare: int) -> Array:
    """Number count / total by the shares that it passes, and by whether the total passes `rare`.

    The grade is 0 where the total is.
    """
    passed = np.searchsorted(shares, count / np.maximum(total, 1))
    return np.where(total > 0, 1 + passed + (len(shares) + 1) * (total > rare), 0)
