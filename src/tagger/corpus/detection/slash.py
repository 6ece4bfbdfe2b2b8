"""Detecting word/TAG text, and its dialects."""

import re
from itertools import accumulate, pairwise

from tagger.corpus.detection import columns
from tagger.corpus.detection.sample import Sample
from tagger.corpus.formats import slashed
from tagger.corpus.reading import Layout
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


def layout(sample: Sample) -> Layout | None:
    reading = sample.reading
    rows, found = _rows(sample)
    tokens, openers = [token for row in rows for token in row], [row[0] for row in rows]
    separator, pairs = _best_split(tokens, sample)
    field = None if found.dialect else _tag_field(tokens, separator, sample)
    if field:
        triples = filter(None, (slashed.split_fields(token, separator) for token in tokens))
        pairs = [(triple[0], triple[field - 1]) for triple in triples]
    words, tags = [word for word, _ in pairs], [tag for _, tag in pairs]

    # In columns, the first token of a line has no tag, or is an id with only a path after it.
    has_openers = len(rows) == 1 or 2 * len(_split(openers, separator, sample)) >= len(rows)
    has_openers &= not (found.has_labels and len(tokens) == len(rows))
    if reading.options.format == "slash" or (2 * len(tags) > len(tokens) and has_openers):
        is_long = len(tags) == len(tokens) >= max(_CORPUS_TOKENS, 2 * len(rows))
        has_tagged_stop = len(tags) == len(tokens) > 1 and _is_stop(*pairs[-1])
        is_told = reading.options.separator or reading.suffix == ".pos" or found.confidences
        is_proven = is_told or has_tagged_stop or prove_tagging(tags, sample.tagset)
        is_proven = is_proven or (is_long and repeat_like_tags(tags, words))
    else:  # so many tags may be unmistakable that the other tokens must be faults
        sure = [tag for tag in tags if (is_known_tag(tag) or tag == ".") and tag != separator]
        if not sure or len(sure) < _SURE_SHARE * len(tokens) or columns.layout(sample):
            return None
        is_proven = len(set(sure)) > 1
    hint = f"word{separator}TAG, pass --format slash" if len(tags) >= _LEAST_TAGS else ""
    if not sample.accepts(is_proven, hint):
        return None
    return found._replace(
        width=3 if field else 0,
        column=field,
        lemma_column=reading.lemma_column(3) if field else None,
        separator=separator,
        own_column=conllu_column_for(map(first_alternative, set(tags))),
    )


def _is_stop(word: str, tag: str) -> bool:
    """Such as ./SENT, in any tagset. In ./configure, what follows the stop is no tag."""
    return word in (".", "?", "!") and tag == tag.upper()


def _rows(sample: Sample) -> tuple[list[list[str]], Layout]:
    """The tokens of the first lines, without what a dialect puts round them, and that dialect."""
    has_markup = any(map(is_markup, sample.filled))
    lines = ["" if is_markup(line) else line.strip() for line in sample.lines]
    is_penn = any(map(slashed.is_penn_markup_line, lines))
    rows = [line.split() for line in lines if line and not slashed.is_penn_markup_line(line)]
    if has_labels := bool(rows) and all(row[1:] and slashed.is_label(row[0]) for row in rows):
        rows = [row[1:] for row in rows]
    if any("[" in row and "]" in row for row in rows):
        is_penn, rows = True, [[token for token in row if token not in ("[", "]")] for row in rows]
    counts = accumulate(map(len, rows), initial=0)
    rows = [row[:_SAMPLE_TOKENS] for row in rows if next(counts) < _SAMPLE_TOKENS and row]

    own = sample.reading.options.separator
    marks = "|".join(map(re.escape, [own] if own else SEPARATORS))
    ending = re.compile(f"(.+({marks}).+)\\2{slashed.CONFIDENCE}")
    if confidences := bool(rows) and all(ending.fullmatch(token) for row in rows for token in row):
        rows = [[ending.sub(r"\1", token) for token in row] for row in rows]
    # One token a line, with blank lines between sentences or with no breaks at all.
    ends, count = sum(bool(a and not b) for a, b in pairwise(lines)), sum(map(bool, lines))
    is_vertical = sample.reading.options.format == "auto" and all(len(row) == 1 for row in rows)
    is_vertical &= 2 * ends <= count if ends else count > 2
    has_rows = (is_vertical or has_markup or has_labels) and not confidences
    element = sentence_element(sample.lines) if has_markup else None
    return rows, Layout(
        "slash",
        "penn" if is_penn else "slash_rows" if has_rows else None,
        confidences=confidences,
        spans_lines=is_vertical or element not in (None, *_OF_SEVERAL_SENTENCES),
        sentence_element=element,
        has_labels=has_labels,
    )


def _best_split(tokens: list[str], sample: Sample) -> tuple[str, list[tuple[str, str]]]:
    """The separator that fits the most tokens, and their words and tags."""
    own, text = sample.reading.options.separator, " ".join(tokens)
    marks = [own] if own else [mark for mark in SEPARATORS if mark in text] or SEPARATORS[:1]
    splits = ((mark, _split(tokens, mark, sample)) for mark in marks)
    return max(splits, key=lambda it: (len(it[1]), sum(is_known_tag(tag) for _, tag in it[1])))


def _split(tokens: list[str], separator: str, sample: Sample) -> list[tuple[str, str]]:
    """The word and the tag of each token that could have them."""
    pairs = []
    for token, pair in zip(tokens, slashed.split_tokens(tokens, separator), strict=True):
        if pair and token.strip(separator):
            word, tag = pair
            # Tags may be numbers, but 1/2, 3/4/2021 and owl/NN/0.9 do not end in one.
            whole = not word[-1].isdigit() and "." not in tag
            numeric = tag in sample.tagset or (sample.reading.expects_tags and whole)
            if could_be_tag(tag, numeric) and ("://" not in token or is_known_tag(tag)):
                pairs.append((word, tag))
    return pairs


def _tag_field(tokens: list[str], separator: str, sample: Sample) -> int | None:
    """Where the tag is, if tokens have three fields, as in word/TAG/lemma or word/lemma/TAG."""
    triples = list(filter(None, (slashed.split_fields(token, separator) for token in tokens)))
    if len(triples) < max(2, _TRIPLE_SHARE * len(tokens)):
        return None
    words, second, third = zip(*triples, strict=True)
    if not any(map(str.isalpha, words)):  # dates, perhaps
        return None
    if (asked := sample.reading.options.column) in (2, 3):
        return int(asked)
    for number, cells in (2, second), (3, third):
        if sample.tagset.issuperset(cells):
            return number
    for number, cells, others in (2, second, third), (3, third, second):
        repeats = sample.reading.expects_tags and repeat_like_tags(cells, words)
        if look_like_tags(cells, words) or look_like_lemmas(others, words) or repeats:
            return number
    return None
