"""Detecting word/TAG text, and its dialects."""

import re
from itertools import pairwise

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.formats.slashed import (
    CONFIDENCE,
    is_label,
    is_penn_markup_line,
    split_fields,
    split_tokens,
)
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tables.lines import (
    BLOCK_ELEMENTS,
    SENTENCE_ELEMENTS,
    is_markup,
    sentence_element,
)
from tagger.corpus.tagsets import (
    conllu_column_for,
    could_be_tag,
    first_alternative,
    is_known_tag,
    look_like_lemmas,
    look_like_tags,
    prove_tagging,
    repeat_like_tags,
)

SEPARATORS = ("/", "_", "|", "#", "\\", "^")
_OF_SEVERAL_SENTENCES = BLOCK_ELEMENTS.difference(SENTENCE_ELEMENTS)  # there, each line is one
_SAMPLE_TOKENS = 300  # about fifteen sentences: enough for tags to repeat
_CORPUS_TOKENS = 20  # no prose has so many tokens in a row that all end in a few tags
_LEAST_TAGS = 3  # one or two pairs such as and/or are common in prose
_TRIPLE_SHARE = 0.9  # of tokens with three fields; the rest are reported as faults
_SURE_SHARE = 1 / 3  # of tokens with a well-known tag; prose has next to none


def fit(lines: list[str], reading: Reading) -> Fit | None:
    sample = SlashedSample(lines, reading)
    if reading.options.format == "slash" or sample.is_mostly_tagged() or sample.field:
        grade, is_proven = Grade.CERTAIN, sample.is_proven()
    elif sure := sample.sure_tags():
        grade, is_proven = Grade.POSSIBLE, len(sure) > 1
    else:
        return None
    if reading.needs_proof and not is_proven and len(sample.tags) < _LEAST_TAGS:
        return None
    hint = f"word{sample.separator}TAG, pass --format slash"
    return Fit(grade, sample.layout).unless(is_proven, hint)


class SlashedSample:
    """A sample read as word/TAG, with the separator that fits the most tokens."""

    def __init__(self, lines: list[str], reading: Reading) -> None:
        self._reading = reading
        separator = reading.options.separator
        self._has_markup = any(map(is_markup, lines))
        self._element = sentence_element(lines) if self._has_markup else None
        lines = ["" if is_markup(line) else line for line in lines]
        plain = [line for line in lines if not is_penn_markup_line(line)]
        rows = list(filter(None, (line.split(maxsplit=1) for line in plain)))
        self._has_labels = bool(rows) and all(len(row) > 1 and is_label(row[0]) for row in rows)
        if self._has_labels:
            plain = lines = [rest for _, rest in rows]
        bracketed = any({"[", "]"} <= set(line.split()) for line in plain if "[" in line)
        self.dialect = "penn" if bracketed or len(plain) < len(lines) else None
        self.tokens: list[str] = []
        self.openers: list[str] = []  # the first token of each line
        for line in plain:
            row = [t for t in line.split()[:_SAMPLE_TOKENS] if not bracketed or t not in ("[", "]")]
            self.tokens += row
            self.openers += row[:1]
            if len(self.tokens) >= _SAMPLE_TOKENS:
                break

        text = " ".join(self.tokens)
        marks = [separator] if separator else [mark for mark in SEPARATORS if mark in text]
        self.confidences = False
        for mark in map(re.escape, marks):
            if all(re.fullmatch(f".+{mark}.+{mark}{CONFIDENCE}", token) for token in self.tokens):
                self.confidences = True
                self.tokens, self.openers = (
                    [re.sub(f"{mark}{CONFIDENCE}$", "", token) for token in tokens]
                    for tokens in (self.tokens, self.openers)
                )
        fits = {mark: self._split(self.tokens, mark) for mark in marks or SEPARATORS[:1]}
        self.separator = max(
            fits, key=lambda mark: (len(fits[mark]), sum(is_known_tag(t) for _, t in fits[mark]))
        )
        is_usual = not (self.dialect or self.confidences)
        self._is_vertical = reading.options.format == "auto" and self._has_one_a_line(lines)
        if is_usual and (self._is_vertical or self._has_markup or self._has_labels):
            self.dialect = "slash_rows"
        self.field = None if self.dialect else self._tag_field()
        pairs = fits[self.separator]
        if self.field:
            triples = (split_fields(token, self.separator) for token in self.tokens)
            pairs = [(triple[0], triple[self.field - 1]) for triple in triples if triple]
        self.words, self.tags = [word for word, _ in pairs], [tag for _, tag in pairs]

    def _has_one_a_line(self, lines: list[str]) -> bool:
        """One token a line, with blank lines between sentences or with no breaks at all."""
        if len(self.tokens) != len(self.openers):
            return False
        filled = [bool(line.strip()) for line in lines]
        ends = sum(a and not b for a, b in pairwise(filled))
        return 2 * ends <= sum(filled) if ends else sum(filled) > 2

    def _tag_field(self) -> int | None:
        """Where the tag is, if tokens have three fields, as in word/TAG/lemma or word/lemma/TAG."""
        triples = list(filter(None, (split_fields(token, self.separator) for token in self.tokens)))
        if len(triples) < max(2, _TRIPLE_SHARE * len(self.tokens)):
            return None
        words, second, third = zip(*triples, strict=True)
        if not any(map(str.isalpha, words)):  # dates, perhaps
            return None
        if self._reading.options.column in (2, 3):
            return int(self._reading.options.column)
        tagset = set(self._reading.model.tagset)
        for number, cells in (2, second), (3, third):
            if tagset.issuperset(cells):
                return number
        for number, cells, others in (2, second, third), (3, third, second):
            is_beside_lemmas = look_like_lemmas(others, words)
            repeats = self._reading.expects_tags and repeat_like_tags(cells, words)
            if look_like_tags(cells, words) or is_beside_lemmas or repeats:
                return number
        return None

    def is_mostly_tagged(self) -> bool:
        """Most tokens are tagged, the first of each line included, which rules out columns."""
        openers = self._split(self.openers, self.separator)
        if self._has_labels and len(self.tokens) == len(self.openers):
            return False  # two columns, such as an id and a path
        has_openers = len(self.openers) == 1 or 2 * len(openers) >= len(self.openers)
        return 2 * len(self.tags) > len(self.tokens) and has_openers

    def is_proven(self) -> bool:
        """By its tags, by its name, or by line after line that holds nothing else."""
        reading, tags = self._reading, self.tags
        if reading.options.separator or reading.suffix == ".pos" or self.confidences:
            return True
        if prove_tagging(tags, set(reading.model.tagset)):
            return True
        is_long = len(tags) == len(self.tokens) >= max(_CORPUS_TOKENS, 2 * len(self.openers))
        return is_long and repeat_like_tags(tags, self.words)

    def sure_tags(self) -> set[str]:
        """The unmistakable tags, if so many tokens have one that the others must be faults."""
        sure = [tag for tag in self.tags if is_known_tag(tag) or tag == "."]
        sure = [tag for tag in sure if tag != self.separator]
        return set(sure) if len(sure) >= _SURE_SHARE * len(self.tokens) else set()

    def layout(self) -> Layout:
        return Layout(
            "slash",
            dialect=self.dialect,
            width=3 if self.field else 0,
            column=self.field,
            lemma_column=self._reading.lemma_column(3) if self.field else None,
            separator=self.separator,
            confidences=self.confidences,
            spans_lines=self._is_vertical or self._element not in (None, *_OF_SEVERAL_SENTENCES),
            sentence_element=self._element,
            has_labels=self._has_labels,
            own_column=conllu_column_for(map(first_alternative, set(self.tags))),
        )

    def _split(self, tokens: list[str], separator: str) -> list[tuple[str, str]]:
        """The word and the tag of each token that could have them."""
        expects_tags, tagset = self._reading.expects_tags, set(self._reading.model.tagset)
        pairs = []
        for token, pair in zip(tokens, split_tokens(tokens, separator), strict=True):
            if pair and token.strip(separator):
                word, tag = pair
                # Tags may be numbers, but 1/2, 3/4/2021 and owl/NN/0.9 do not end in one.
                whole = not word[-1].isdigit() and "." not in tag
                numeric = tag in tagset or (expects_tags and whole)
                if could_be_tag(tag, numeric) and ("://" not in token or is_known_tag(tag)):
                    pairs.append((word, tag))
        return pairs
