"""Training any kind of model: from batches of sentences to an engine."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tagger.batch import Batch
from tagger.errors import OptionError, TaggerError
from tagger.models.dataset import Dataset, collect
from tagger.models.dictionary import TagDictionary
from tagger.models.engine import Engine, Provenance
from tagger.models.extras import Extras
from tagger.models.scorer import Scorer
from tagger.models.storage import check_tags
from tagger.options import TrainOptions
from tagger.text.conventions import Conventions


def read_corpus(batches: Iterable[Batch], start: Engine | None = None) -> Dataset:
    """Words and tags keep the numbers that they have in the model being continued."""
    if start is None:
        return collect(batches)
    return collect(batches, start.dictionary.words.strings(), start.tagset)


def train_engine(data: Dataset, provenance: Provenance, extras: Extras) -> Engine:
    """`provenance` gives the options and the columns; the counts are filled in here."""
    options, start = provenance.options, extras.start
    _check_corpus(data, options, start)
    text = None
    if extras.unlabeled is not None:
        untagged = (replace(batch, tags=None, features=()) for batch in extras.unlabeled)
        text = collect(untagged, data.words, data.tagset)
        if not text.sentence_count:
            raise TaggerError("the --unlabeled text is empty. Give some sentences.")
        data = data._replace(words=text.words)

    if text is not None and (start.scorer.kind == "table" if start else not data.sentence_count):
        from tagger.models.hmm.training import train_tables

        scorer: Scorer = train_tables(text, options, extras)
        provenance = provenance._replace(options=replace(options, order=1))
    else:
        dictionary = TagDictionary.count(data)
        if start is not None:
            dictionary = start.dictionary.plus(dictionary)[0]
        scorer = _train_scorer(data, text, dictionary, options, extras)

    before = start.provenance if start else Provenance(options)
    provenance = provenance._replace(
        sentences=before.sentences + data.sentence_count,
        tokens=before.tokens + len(data.tags),
        untagged_tokens=before.untagged_tokens + int(np.count_nonzero(data.tags < 0)),
        unlabeled_tokens=before.unlabeled_tokens + (0 if text is None else len(text.tags)),
        credit=before.credit,
    )
    return assemble(scorer, provenance)


def assemble(scorer: Scorer, provenance: Provenance) -> Engine:
    return Engine(scorer, Conventions.learn(scorer.dictionary.word_counts()), provenance)


def _check_corpus(data: Dataset, options: TrainOptions, start: Engine | None) -> None:
    check_tags(data.tagset)
    if data.sentence_count and data.tags.max() < 0:
        raise TaggerError("no token of the corpus has a tag. Give tagged sentences.")
    if data.features and options.algorithm not in ("memm", "crf"):
        raise OptionError(f"--feature-columns needs -a memm or crf, not {options.algorithm}.")
    if start is not None and len(data.features) != start.scorer.columns:
        raise OptionError(
            f"the --init model has {start.scorer.columns} feature column(s). Give as many."
        )


def _train_scorer(
    data: Dataset,
    text: Dataset | None,
    dictionary: TagDictionary,
    options: TrainOptions,
    extras: Extras,
) -> Scorer:
    if options.algorithm == "baseline":
        from tagger.models.baseline import Baseline

        return Baseline(dictionary)
    if options.algorithm == "hmm":
        from tagger.models.hmm.training import train_hmm

        return train_hmm(data, text, dictionary, options, extras)

    from tagger.models.linear.scorer import Linear
    from tagger.models.linear.training import train_linear

    start = extras.start.scorer if extras.start else None
    start = start if isinstance(start, Linear) else None
    dev = extras.read_dev(data.tagset, len(data.features))
    return train_linear(data, dictionary, options, extras.progress, dev, start)
