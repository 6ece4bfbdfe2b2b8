"""Training the tagger of one column, with any algorithm."""

from typing import NamedTuple

import numpy as np

from tagger.algorithms.options import TrainOptions
from tagger.algorithms.registry import imported
from tagger.algorithms.task import Task
from tagger.core import limits
from tagger.core.errors import OptionError, TaggerError
from tagger.core.progress import Progress
from tagger.features.word_classes import WordList
from tagger.pipeline.saved_tagger import check_tags
from tagger.pipeline.tagger import Provenance, Tagger
from tagger.words.dataset import Dataset
from tagger.words.dictionary import TagDictionary
from tagger.words.lexicon import TagLexicon
from tagger.words.spelling import Spelling


class TrainingData(NamedTuple):
    """What a tagger learns from, once it has all been read."""

    corpus: Dataset
    dev: Dataset | None
    text: Dataset | None  # untagged; it numbers its words as the corpus does
    lexicon: TagLexicon | None
    lists: tuple[WordList, ...]  # of word classes
    spelling: Spelling
    progress: Progress
    earlier_columns: int = 0  # how many of the last feature columns hold earlier tags


def counted(data: Dataset, start: Tagger | None) -> TagDictionary:
    dictionary = TagDictionary.count(data)
    return start.dictionary.plus(dictionary)[0] if start else dictionary


def train_tagger(given: TrainingData, provenance: Provenance, start: Tagger | None) -> Tagger:
    """The corpus numbers its words and tags as `start` does."""
    options, data, text = provenance.options, given.corpus, given.text
    task = Task(
        data,
        counted(data, start),
        options,
        given.dev,
        text,
        given.lexicon,
        start.scorer if start else None,
        given.progress,
        given.lists,
        given.earlier_columns,
    )
    scorer = imported(options.entry.trainer)(task)

    before = start.provenance if start else Provenance(options)
    provenance = provenance._replace(
        sentences=before.sentences + data.sentence_count,
        tokens=before.tokens + len(data.tags),
        untagged_tokens=before.untagged_tokens + int(np.count_nonzero(data.tags < 0)),
        unlabeled_tokens=before.unlabeled_tokens
        + (provenance.unlabeled_tokens if text is None else len(text.tags)),
    )
    return Tagger(scorer, given.spelling, provenance)


def check_corpus(data: Dataset, options: TrainOptions, start: Tagger | None) -> None:
    check_tags(data.tagset)
    if data.sentence_count and data.tags.max() < 0:
        raise TaggerError("no token of the corpus has a tag. Give tagged sentences.")
    if len(data.features) > limits.FEATURE_COLUMNS:
        raise TaggerError(f"over the limit of {limits.FEATURE_COLUMNS} feature columns. Use fewer.")
    if data.features:
        options.require("feature_columns")
    if start is not None and len(data.features) != (count := len(start.provenance.feature_columns)):
        raise OptionError(f"the --init model has {count} feature column(s). Give as many.")
