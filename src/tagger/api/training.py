"""`train`, as Python programs see it."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from tagger.algorithms.options import TrainOptions
from tagger.api.lexicon import LexiconLike, as_lexicon
from tagger.api.model import Model, load, pipeline_of
from tagger.api.sentences import Sentences, batches_of
from tagger.api.word_lists import WordListLike, read_word_lists
from tagger.core.columns import ALL, FEATS, LEMMA, MORPH, NUMBERS, TAG_COLUMNS
from tagger.core.errors import OptionError, TaggerError, warn
from tagger.core.files import FilePath
from tagger.core.progress import Progress, silent
from tagger.corpus.options import ModelHints, ReadOptions
from tagger.corpus.reader import Corpus
from tagger.pipeline.column_tagger import ONLY_COLUMN
from tagger.pipeline.pipeline import Pipeline
from tagger.pipeline.tagger import Provenance
from tagger.pipeline.training.inputs import OtherInputs
from tagger.pipeline.training.whole import read_corpus, train_pipeline
from tagger.tokeniser.sample import Sampler
from tagger.words.dataset import Dataset


def train(
    sentences: Sentences | None = None,
    algorithm: str | None = None,
    *,
    dev: Sentences | None = None,
    unlabeled: Sentences | None = None,
    lexicon: LexiconLike | None = None,
    word_classes: WordListLike | Iterable[WordListLike] | None = None,
    init: Model | FilePath | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Model:
    """Learn a model from sentences of (word, tag), or of (word, feature, ..., tag).

    `algorithm` is "hmm", "memm", "crf" or "baseline"; by default that of `init`, or else "hmm".
    A tag of "_" or None is missing. `unlabeled` holds sentences of plain words.
    `word_classes` is a file, a mapping from words to classes, or a list of those. `progress` is
    called after each epoch or step. The other keywords are the options of `tagger train`.
    """
    start = None if init is None else pipeline_of(init if isinstance(init, Model) else load(init))
    if (
        sentences is None
        and start is None
        and algorithm in (None, TrainOptions.algorithm)
        and options.setdefault("order", 1) != 1
    ):
        raise OptionError("a model learnt from a lexicon alone has order 1. Drop --order.")
    settings = settle_options(algorithm, options, start)
    others = OtherInputs(
        dev=None if dev is None else lambda hints: batches_of(dev, tagged=True, model=hints),
        unlabeled=None
        if unlabeled is None
        else lambda hints: batches_of(unlabeled, tagged=False, model=hints),
        lexicon=as_lexicon(lexicon),
        start=start,
        progress=progress or silent,
        lists=read_word_lists(word_classes),
    )
    others.check(settings, has_corpus=sentences is not None)

    if isinstance(sentences, Corpus):
        _warn_of_test_files(sentences)
    sampler = Sampler()
    data, provenance = read_training_data(sentences, settings, start, sampler)
    is_asked = isinstance(sentences, Corpus) and sentences.options.lemma_column
    lemma_column = _lemma_column(sentences) if is_asked else None
    return Model(train_pipeline(data, provenance, others, sampler.sample(), lemma_column))


def _warn_of_test_files(corpus: Corpus) -> None:
    """A treebank's folder has its test file beside its train file."""
    named = {os.fspath(each) for each in corpus.sources if isinstance(each, str | os.PathLike)}
    in_folders = [file for file in corpus.files() if file not in named]

    def with_name(part: str) -> list[str]:
        pattern = re.compile(rf"(?i)(?<![a-z]){part}(?![a-z])")
        return [file for file in in_folders if pattern.search(os.path.basename(file))]

    if with_name("train") and (tests := with_name("test")):
        warn(
            "this is learnt too, so a score on it means nothing. Name only the train file.",
            tests[0],
        )


def settle_options(
    algorithm: str | None, given: Mapping[str, Any], start: Pipeline | None
) -> TrainOptions:
    """A model that is continued keeps its algorithm, and by default its structure."""
    if start is None:
        return TrainOptions(algorithm or TrainOptions.algorithm, **given)
    old = start.tagger().provenance.options
    kept = {"order": old.order, "classic": old.classic, "bidirectional": old.bidirectional}
    if algorithm not in (None, old.algorithm):
        raise OptionError(f"the --init model's algorithm is {old.algorithm}. Drop -a {algorithm}.")
    if start.tagger().scorer.has_fixed_order and given.get("order", old.order) != old.order:
        raise OptionError(f"the --init model has order {old.order}. Drop --order.")
    return TrainOptions(old.algorithm, **{**kept, **given})


def read_training_data(
    sentences: Sentences | None,
    options: TrainOptions,
    start: Pipeline | None = None,
    sampler: Sampler | None = None,
) -> tuple[Dataset, Provenance]:
    """The whole corpus, and the columns that it was read from."""
    asked = sentences.options if isinstance(sentences, Corpus) else ReadOptions()
    hints = start.hints() if start else ModelHints()
    named = _columns_to_read(asked, start)
    if start is not None and len(named) > 1:
        hints = replace(hints, column=ALL)

    batches = iter(() if sentences is None else batches_of(sentences, tagged=True, model=hints))
    batches = chain(list(islice(batches, 1)), batches)  # the first shows how the file is laid out
    if not (named or start) and _lemma_column(sentences):
        named = (LEMMA,)
    data = read_corpus(sampler.noting(batches) if sampler else batches, start, named)
    if sentences is not None and not data.sentence_count:
        raise TaggerError("the corpus is empty. Give some tagged sentences.")
    if asked.lemma_column and LEMMA not in data.columns:
        raise TaggerError(f"column {asked.lemma_column} holds no lemmas. Check --lemma-column.")

    provenance = _source_of(sentences, data, Provenance(options), hints)
    if asked.column == ALL or data.columns.keys() & TAG_COLUMNS:
        return data, provenance._replace(column=ALL)
    if start is not None and start.main != ONLY_COLUMN:  # the tags may belong to any column
        return data, provenance._replace(column=_named_column(sentences))
    return data, provenance


def _columns_to_read(asked: ReadOptions, start: Pipeline | None) -> tuple[str, ...]:
    """Those besides the tags. By default a continued model learns all that it fills."""
    filled = start.default.filled if start else ()
    if asked.column == ALL or (not (asked.column or asked.key) and set(filled) - {LEMMA}):
        return tuple(NUMBERS)
    is_one_of_several = asked.column in (*TAG_COLUMNS, MORPH) and len(filled) > 1
    return (LEMMA,) if asked.lemma_column or (LEMMA in filled and not is_one_of_several) else ()


def _lemma_column(sentences: Sentences | None) -> int | None:
    """That of the first file, by an option, a header or the file's format."""
    found = sentences.detected if isinstance(sentences, Corpus) else []
    return found[0].lemma_column if found else None


def _source_of(
    sentences: Sentences | None, data: Dataset, provenance: Provenance, hints: ModelHints
) -> Provenance:
    """Where the tags and the features were. What the corpus does not say is as in `hints`."""
    column, features, key = hints.column, hints.feature_columns, hints.key
    if isinstance(sentences, Corpus):
        key = next((found.key for found in sentences.detected if found.key), key)
        columns = (found.column for found in sentences.detected if found.column is not None)
        column, features = next(columns, column), sentences.options.feature_columns or features
    elif len(data.features) != len(features):
        column, features = len(data.features) + 2, tuple(range(2, len(data.features) + 2))
    return provenance._replace(column=column, feature_columns=features, key=key)


def _named_column(sentences: Sentences | None) -> str | int | None:
    """The column of the tags, if the user or a CoNLL-U file says which it is."""
    if not isinstance(sentences, Corpus):
        return None
    asked = sentences.options.column
    in_conllu = (found.column for found in sentences.detected if found.format == "conllu")
    return asked if asked in (FEATS, LEMMA) else next(in_conllu, asked)
