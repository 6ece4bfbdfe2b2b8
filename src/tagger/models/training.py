"""Training any kind of model: from batches of sentences to an engine."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from tagger import limits
from tagger.batch import Batch
from tagger.corpus.options import ModelHints
from tagger.errors import OptionError, TaggerError
from tagger.models.dataset import Dataset, collect
from tagger.models.dictionary import TagDictionary
from tagger.models.engine import Engine, Provenance
from tagger.models.extras import Extras, Opener
from tagger.models.lookup import respelt
from tagger.models.scorer import Scorer
from tagger.models.storage import check_tags
from tagger.options import TrainOptions
from tagger.text.conventions import Conventions

_Trained: TypeAlias = tuple[Scorer, Conventions, Dataset | None]  # the last is the untagged text


def read_corpus(batches: Iterable[Batch], start: Engine | None = None) -> Dataset:
    """Words and tags keep the numbers that they have in the model being continued."""
    if start is None:
        return collect(batches)
    return collect(batches, start.dictionary.words.strings(), start.tagset)


def train_engine(data: Dataset, provenance: Provenance, extras: Extras) -> Engine:
    """`provenance` gives the options and the columns; the counts are filled in here."""
    start = extras.start
    _check_corpus(data, provenance.options, start)
    from_tables = start.scorer.kind == "table" if start else not data.sentence_count
    train = _train_from_text if from_tables else _train_from_corpus
    scorer, conventions, text = train(data, provenance, extras)

    before = start.provenance if start else Provenance(provenance.options)
    provenance = provenance._replace(
        sentences=before.sentences + data.sentence_count,
        tokens=before.tokens + len(data.tags),
        untagged_tokens=before.untagged_tokens + int(np.count_nonzero(data.tags < 0)),
        unlabeled_tokens=before.unlabeled_tokens + (0 if text is None else len(text.tags)),
        credit=before.credit,
    )
    return Engine(scorer, conventions, provenance)


def assemble(scorer: Scorer, provenance: Provenance) -> Engine:
    return Engine(scorer, Conventions.learn(scorer.dictionary.word_counts()), provenance)


def _train_from_corpus(data: Dataset, provenance: Provenance, extras: Extras) -> _Trained:
    def counted(data: Dataset) -> TagDictionary:
        dictionary = TagDictionary.count(data)
        return extras.start.dictionary.plus(dictionary)[0] if extras.start else dictionary

    options, dictionary = provenance.options, counted(data)
    conventions = Conventions.learn(dictionary.word_counts())
    text = None
    if extras.unlabeled is not None:
        text = _read_text(extras.unlabeled, data, conventions)
        data = data._replace(words=text.words)
        dictionary = counted(data)

    if options.algorithm == "baseline":
        from tagger.models.baseline import Baseline

        return Baseline(dictionary), conventions, text
    dev = None
    if extras.dev is not None and (options.algorithm != "hmm" or text is not None):
        dev = _read_dev(extras.dev, data.tagset, provenance, conventions)
    if options.algorithm == "hmm":
        from tagger.models.hmm.training import train_hmm

        return train_hmm(data, dictionary, options, extras, dev, text), conventions, text

    from tagger.models.linear.training import train_linear

    return train_linear(data, dictionary, options, extras, dev), conventions, text


def _train_from_text(data: Dataset, provenance: Provenance, extras: Extras) -> _Trained:
    from tagger.models.hmm.training import train_tables

    source = extras.start or extras.lexicon
    assert source is not None and extras.unlabeled is not None  # `Extras.check` saw to both
    check_tags(source.tagset)
    conventions = extras.start.conventions if extras.start else Conventions()
    text = _read_text(extras.unlabeled, data, conventions)
    dev = _read_dev(extras.dev, source.tagset, provenance, conventions) if extras.dev else None
    return train_tables(text, provenance.options, extras, dev), conventions, text


def _read_text(opener: Opener, data: Dataset, conventions: Conventions) -> Dataset:
    """Its words are numbered on from the corpus's."""
    from tagger.text.tokeniser import Tokeniser

    spaced = any(" " in word for word in data.words)
    batches = opener(ModelHints(tokeniser=lambda: Tokeniser(conventions), spaced_words=spaced))
    untagged = (replace(respelt(b, conventions), tags=None, features=()) for b in batches)
    text = collect(untagged, data.words, data.tagset)
    if not text.sentence_count:
        raise TaggerError("the --unlabeled text is empty. Give some sentences.")
    return text


def _read_dev(
    opener: Opener, tagset: tuple[str, ...], source: Provenance, conventions: Conventions
) -> Dataset:
    """Its tags are numbered as the model's are."""
    batches = opener(ModelHints(source.column, source.feature_columns, tagset=tagset))
    dev = collect((respelt(batch, conventions) for batch in batches), tagset=tagset)
    if not ((dev.tags >= 0) & (dev.tags < len(tagset))).any():
        raise TaggerError("the --dev corpus has none of the training tags. Check its --column.")
    if len(dev.features) != len(source.feature_columns):
        raise TaggerError("the --dev corpus must have the same feature columns as the corpus.")
    return dev


def _check_corpus(data: Dataset, options: TrainOptions, start: Engine | None) -> None:
    check_tags(data.tagset)
    if data.sentence_count and data.tags.max() < 0:
        raise TaggerError("no token of the corpus has a tag. Give tagged sentences.")
    if len(data.features) > limits.FEATURE_COLUMNS:
        raise TaggerError(f"over the limit of {limits.FEATURE_COLUMNS} feature columns. Use fewer.")
    if data.features and options.algorithm not in ("memm", "crf"):
        raise OptionError(f"--feature-columns needs -a memm or crf, not {options.algorithm}.")
    if start is not None and len(data.features) != start.scorer.columns:
        raise OptionError(
            f"the --init model has {start.scorer.columns} feature column(s). Give as many."
        )
