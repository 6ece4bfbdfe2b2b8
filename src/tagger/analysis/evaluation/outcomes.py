"""What happened at each token: the one table that every figure is worked out from."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tagger.analysis.evaluation.annotated import Annotated
from tagger.api.lexicon import Lexicon
from tagger.core.arrays import Floats, Ids, Mask, Positions
from tagger.core.batch import UNTAGGED, Batch, Tagging
from tagger.core.options import SearchOptions
from tagger.core.parallel import in_order
from tagger.core.strings import Spans, Vocabulary
from tagger.core.strings.rows import concatenate
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.pipeline.running import annotate
from tagger.pipeline.tagger import Tagger


class VocabularyMasks(NamedTuple):
    """For each token: whether a model knows its word, and how."""

    known: Mask
    ambiguous: Mask  # seen with more than one tag
    baseline: Tagging | None  # its most frequent tag, if the model has counts


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Each array has an item a token, and all tags are indices into `tagset`."""

    corpus: Annotated
    tagset: tuple[str, ...]
    gold: Ids  # -1 where the token is not scored
    predicted: Ids
    confidence: Floats | None = None
    known: Mask | None = None
    ambiguous: Mask | None = None
    baseline: Ids | None = None

    @classmethod
    def of(
        cls, corpus: Annotated, gold: Tagging, predicted: Tagging, words: VocabularyMasks | None
    ) -> "Outcomes":
        """Number the tags of all sides alike. A token that the tagger left out counts as wrong."""
        number: dict[str, int] = {}

        def renumbered(tagging: Tagging) -> Ids:
            names = (*tagging.tagset, UNTAGGED)
            ids = [number.setdefault(name, len(number)) for name in names]
            return np.array(ids, np.int32)[tagging.tags]

        gold_ids = np.where(gold.tags >= 0, renumbered(gold), np.int32(-1))
        predicted_ids = renumbered(predicted)
        known, ambiguous, usual = words or (None, None, None)
        baseline = None if usual is None else renumbered(usual)
        rest = predicted.confidence, known, ambiguous, baseline
        return cls(corpus, tuple(number), gold_ids, predicted_ids, *rest)

    @cached_property
    def scored(self) -> Mask:
        return np.greater_equal(self.gold, 0)

    @cached_property
    def right(self) -> Mask:
        return np.equal(self.gold, self.predicted)

    @cached_property
    def wrong(self) -> Mask:
        return self.scored & ~self.right

    def by_sentence(self, tokens: Mask) -> Positions:
        """How many of these tokens each sentence has, leaving out those with nothing to score."""
        starts = self.corpus.data.offsets[:-1]
        counts: Positions = np.add.reduceat(tokens.astype(np.int64), starts)
        return counts[np.logical_or.reduceat(self.scored, starts)]


def predict(
    pipeline: Pipeline,
    wanted: Wanted,
    corpus: Annotated,
    options: SearchOptions,
    lexicon: Lexicon | None = None,
    jobs: int = 1,
) -> Tagging:
    def decode(batch: Batch) -> Tagging:
        return annotate(pipeline, batch, wanted, options, lexicon)

    parts = list(in_order(decode, corpus.batches(), jobs))
    confidence = [part.confidence for part in parts if part.confidence is not None]
    tagset = Vocabulary()  # a batch may add tags to the model's, such as PUNCT
    tags = np.concatenate([tagset.add(Spans.of(part.tagset))[part.tags] for part in parts])
    columns = {
        name: concatenate([part.columns[name] for part in parts]) for name in parts[0].columns
    }
    return Tagging(
        tuple(tagset.spans().strings()),
        tags,
        np.concatenate(confidence) if confidence else None,
        columns=columns,
    )


def vocabulary_masks(tagger: Tagger, corpus: Annotated) -> VocabularyMasks:
    dictionary = tagger.dictionary
    ids = np.concatenate([tagger.word_ids(batch) for batch in corpus.batches()])
    tag_counts = np.append(np.diff(dictionary.counts.offsets), 0)[ids]
    baseline = None
    if tagger.provenance.tokens:
        baseline = Tagging(tagger.tagset, dictionary.most_frequent_tags()[ids])
    return VocabularyMasks(dictionary.knows(ids), tag_counts > 1, baseline)
