"""Detecting subtitles, NEGRA's export format and bracketed trees, each by its own syntax."""

import re
from itertools import dropwhile

from tagger.corpus.detection.sample import Sample
from tagger.corpus.formats.negra import cells_of, is_word
from tagger.corpus.formats.trees import is_remark
from tagger.corpus.reading import Layout
from tagger.corpus.tables.lines import is_timing
from tagger.corpus.tagsets import conllu_column_for, prove_tagging

_TREE_SUFFIXES = (".mrg", ".ptb", ".psd", ".tbf", ".tree", ".trees")
_LEAST_LEAVES = 3  # with fewer it may be a remark, such as (See (the note))
_WORDS_PER_LEAF = 1.1  # a tree has one; the rest allows for faults, which are then reported


def subtitles(sample: Sample) -> Layout | None:
    """They begin with WebVTT's signature, or with a cue: perhaps a number, and then its times."""
    first, second, *_ = *sample.filled, "", ""
    has_cue = is_timing(first) or (first.isdecimal() and is_timing(second))
    is_named = first.split()[:1] == ["WEBVTT"] or sample.reading.suffix in (".srt", ".vtt")
    return Layout("subtitles") if has_cue or is_named else None


def negra(sample: Sample) -> Layout | None:
    """Version 3 has a word, tag, morphology, edge and parent. In 4, a lemma follows the word.

    Secondary edges add columns in pairs, so only version 4 has an even number.
    """
    rows, reading = list(filter(None, map(cells_of, sample.filled))), sample.reading
    if not (rows and re.match(r"#BOS \d|#FORMAT [34]\b|#BOT [A-Z]", " ".join(rows[0]))):
        return None
    words = filter(is_word, dropwhile(lambda row: row[0] != "#BOS", rows))
    even = [len(row) % 2 == 0 for row in words]  # they vote, since any one may be at fault
    has_lemmas = 2 * sum(even) + (["#FORMAT", "4"] in rows) > len(even)
    width, asked = 5 + has_lemmas, reading.options.column
    column = reading.column_in(asked, (), width, "--column") if isinstance(asked, int) else None
    lemmas = reading.lemma_column(width) if reading.options.lemma_column else 2 * has_lemmas
    return Layout("negra", width=width, column=column or width - 3, lemma_column=lemmas or None)


def trees(sample: Sample) -> Layout | None:
    """In a tree, nearly everything is a bracket with a label, or a leaf such as (NN owl)."""
    text = " ".join(line for line in sample.lines if not is_remark(line))
    if not re.match(r"\s*\([^\s()]*\s*\(", text):
        return None
    leaves = re.findall(r"\(([^\s()]+)\s+[^\s()]+(\s+[^\s()]+)?\s*\)", text)
    tags, lemmas = [tag for tag, _ in leaves], sum(bool(lemma) for _, lemma in leaves)
    has_lemmas = 2 * lemmas > len(leaves)  # as in (NNS Owls owl)
    bare = len(re.findall(r"(?<![^\s)])[^\s()]+", text)) - lemmas * has_lemmas
    if not leaves or bare > _WORDS_PER_LEAF * len(leaves) + 1:
        return None
    is_proven = len(leaves) >= _LEAST_LEAVES or prove_tagging(tags, sample.tagset)
    if not sample.accepts(is_proven or sample.reading.suffix in _TREE_SUFFIXES, ""):
        return None
    layout = Layout("trees", own_column=conllu_column_for(tags))
    return layout._replace(width=3, lemma_column=3) if has_lemmas else layout
