"""Detecting bracketed trees."""

import re

from tagger.corpus.detection.sample import Fit, Grade
from tagger.corpus.formats.trees import is_remark
from tagger.corpus.reading import Layout, Reading
from tagger.corpus.tagsets import conllu_column_for, prove_tagging

_SUFFIXES = (".mrg", ".ptb", ".psd", ".tbf", ".tree", ".trees")
_LEAST_LEAVES = 3  # with fewer it may be a remark, such as (See (the note))
_WORDS_PER_LEAF = 1.1  # a tree has one; the rest allows for faults, which are then reported


def fit(lines: list[str], reading: Reading) -> Fit | None:
    """In a tree, nearly everything is a bracket with a label, or a leaf such as (NN owl)."""
    first = next((line for line in lines if line.strip() and not is_remark(line)), "")
    if not first.lstrip().startswith("("):
        return None
    text = " ".join(line for line in lines if not is_remark(line))
    leaves = re.findall(r"\(([^\s()]+)\s+[^\s()]+(\s+[^\s()]+)?\s*\)", text)
    tags, lemmas = [tag for tag, _ in leaves], sum(bool(lemma) for _, lemma in leaves)
    has_lemmas = 2 * lemmas > len(leaves)  # as in (NNS Owls owl)
    bare = len(re.findall(r"(?<![^\s)])[^\s()]+", text)) - lemmas * has_lemmas
    if not leaves or bare > _WORDS_PER_LEAF * len(leaves) + 1:
        return None
    if not re.match(r"\s*\([^\s()]*\s*\(", text):
        return None
    is_proven = len(leaves) >= _LEAST_LEAVES or prove_tagging(tags, reading.model.tagset)
    if reading.needs_proof and not (is_proven or reading.suffix in _SUFFIXES):
        return None
    layout = Layout("trees", width=3 * has_lemmas, own_column=conllu_column_for(tags))
    return Fit(Grade.CERTAIN, lambda: layout._replace(lemma_column=3 if has_lemmas else None))
