"""Detecting bracketed trees."""

import re

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.formats.trees import is_remark
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tagsets import conllu_column_for

_WORDS_PER_LEAF = 1.1  # a tree has one; the rest allows for faults, which are then reported


def fit(lines: list[str], reading: Reading) -> Fit | None:
    """In a tree, nearly everything is a bracket with a label, or a leaf such as (NN owl)."""
    first = next((line for line in lines if line.strip() and not is_remark(line)), "")
    if not first.lstrip().startswith("("):
        return None
    text = " ".join(line for line in lines if not is_remark(line))
    leaves = re.findall(r"\(([^\s()]+)\s+[^\s()]+\s*\)", text)
    bare = re.findall(r"(?<![^\s)])[^\s()]+", text)
    has_loose_words = len(bare) > _WORDS_PER_LEAF * len(leaves) + 1
    if not leaves or has_loose_words or not re.match(r"\s*\([^\s()]*\s*\(", text):
        return None
    return Fit(Grade.CERTAIN, lambda: Layout("trees", own_column=conllu_column_for(leaves)))
