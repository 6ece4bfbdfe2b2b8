"""Scoring a model from raw text, with the figures of the official Universal Dependencies scorer."""

import io
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tagger.analysis.evaluation.alignment import Place, aligned
from tagger.api.annotation import words_of
from tagger.characters.folding import without_ignored
from tagger.core.arrays import offsets_of, rows_of
from tagger.core.batch import UNTAGGED
from tagger.core.columns import FEATS, LEMMA, NUMBERS
from tagger.core.errors import TaggerError, quote
from tagger.core.options import SearchOptions
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.pipeline.running import annotate
from tagger.tokeniser.sample import Gold, Sample, Sampler
from tagger.words.lexicon import TagLexicon
from tagger.words.spelling import shared_length

# The official scorer compares only these features.
UNIVERSAL_FEATURES = {
    *("Abbr", "Animacy", "Aspect", "Case", "Definite", "Degree", "Evident", "Foreign", "Gender"),
    *("Mood", "Number", "NumType", "Person", "Polarity", "Polite", "Poss", "PronType", "Reflex"),
    *("Tense", "VerbForm", "Voice"),
}


class _Side(NamedTuple):
    characters: str  # without white space and invisible marks
    words: list[Place]
    sentences: set[tuple[int, int]]

    @classmethod
    def of(cls, sample: Sample, underscores: bool = False) -> "_Side":
        def bare(text: str) -> str:
            spaced = text.replace("_", " ") if underscores and text.strip("_") else text
            return "".join(without_ignored(spaced).split())

        tokens = list(map(bare, sample.tokens.strings()))
        bounds = offsets_of([len(token) for token in tokens])
        token_of = rows_of(offsets_of(sample.word_counts))
        starts, ends = bounds[token_of].tolist(), bounds[token_of + 1].tolist()
        parts = (sample.word_counts > 1)[token_of].tolist()
        forms = (bare(word).lower() for word in sample.words.strings())
        sentences = set(pairwise(bounds[offsets_of(sample.lengths)].tolist()))
        return cls("".join(tokens), list(map(Place, starts, ends, parts, forms)), sentences)


def own_text(gold: Sample, pipeline: Pipeline, options: ReadOptions) -> Corpus:
    """The text of a gold corpus, joined as it is for training."""
    text = Gold.of(gold, pipeline.conventions.underscores, options.one_per_line).tokens.data
    plain = ReadOptions(
        "text", one_per_line=options.one_per_line, abbreviations=options.abbreviations
    )
    return Corpus(io.BytesIO(text), plain)


def raw_scores(
    pipeline: Pipeline,
    wanted: Wanted,
    text: Corpus,
    gold: Sample,
    answers: Mapping[str, list[str]],
    options: SearchOptions,
    lexicon: TagLexicon | None,
) -> dict[str, float | None]:
    """F1 for words, sentences and each column. `answers` has the gold values of the columns."""
    sampler = Sampler(np.inf)
    predicted: dict[str, list[str | None]] = {name: [] for name in NUMBERS}
    for batch in sampler.noting(text.batches(tagged=False, model=pipeline.hints(wanted, lexicon))):
        tagging = annotate(pipeline, batch, wanted, options, lexicon)
        words = list(words_of(batch, tagging, pipeline.conllu_column(wanted)))
        for name, values in predicted.items():
            values += (getattr(word, name) for word in words)
    if (found := sampler.sample()) is None:
        raise TaggerError(
            "the raw text is empty. Give the text of the gold file.", text.detected[0].file
        )

    ours, theirs = (_Side.of(each, pipeline.conventions.underscores) for each in (gold, found))
    if ours.characters != theirs.characters:
        at = shared_length(ours.characters, theirs.characters)
        one, other = (quote(side.characters[max(at - 10, 0) : at + 20]) for side in (theirs, ours))
        raise TaggerError(
            f"the raw text has {one} where the gold file has {other}, apart from spaces. "
            "Give --raw no file, to use the gold file's own text.",
            text.detected[0].file,
        )
    pairs, size = list(aligned(ours.words, theirs.words)), len(ours.words) + len(theirs.words)
    same_sentences = len(ours.sentences & theirs.sentences)
    scores: dict[str, float | None] = {
        "words": 2 * len(pairs) / size,
        "sentences": 2 * same_sentences / (len(ours.sentences) + len(theirs.sentences)),
    }
    for name, values in predicted.items():
        scores[name] = None
        if name in answers and values[0] is not None:
            right = sum(_agrees(name, answers[name][g], values[s] or "") for g, s in pairs)
            scores[name] = 2 * right / size
    return scores


def _agrees(column: str, gold: str, predicted: str) -> bool:
    if gold == predicted or (column == LEMMA and gold == UNTAGGED):
        return True
    return column == FEATS and _universal(gold) == _universal(predicted)


def _universal(features: str) -> set[str]:
    return {each for each in features.split("|") if each.partition("=")[0] in UNIVERSAL_FEATURES}
