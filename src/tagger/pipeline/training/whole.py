"""Training a pipeline: the tokeniser, a tagger for each column, and the lemmatiser."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from tagger.core.batch import Batch
from tagger.core.columns import ALL, LEMMA, NUMBERS, TAG_COLUMNS
from tagger.core.errors import OptionError, TaggerError, warn
from tagger.core.lazy import Lazy, ready
from tagger.core.strings import Spans
from tagger.corpus.options import ModelHints
from tagger.features.word_classes import MOST_LISTS, WordList
from tagger.pipeline.column_tagger import ONLY_COLUMN, ColumnTagger, only_column
from tagger.pipeline.pipeline import Pipeline
from tagger.pipeline.placing import column_for
from tagger.pipeline.saved_tagger import check_tags
from tagger.pipeline.tagger import Provenance
from tagger.pipeline.training.columns import TrainedColumns, train_columns
from tagger.pipeline.training.continuing import (
    column_to_continue,
    in_column,
    placed_columns,
    with_columns_moved,
)
from tagger.pipeline.training.inputs import Opener, OtherInputs
from tagger.pipeline.training.one_column import TrainingData, check_corpus, counted, train_tagger
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.learnt.conventions import learn_conventions
from tagger.tokeniser.learnt.training import learn_tokeniser
from tagger.tokeniser.sample import Sample
from tagger.tokeniser.tokeniser import Learnt, Tokeniser
from tagger.words.dataset import Dataset, collect
from tagger.words.spelling import Spelling
from tagger.words.types import respelt

if TYPE_CHECKING:
    from tagger.lemmas.lemmatiser import Lemmatiser

Lists = tuple[WordList, ...]


def read_corpus(
    batches: Iterable[Batch], start: Pipeline | None, columns: tuple[str, ...]
) -> Dataset:
    """If a model of one column is being continued, words and tags keep its numbers."""
    if start is None or start.main != ONLY_COLUMN:
        return collect(batches, columns=columns)
    old = start.tagger()
    return collect(batches, old.dictionary.words.strings(), old.tagset, columns)


def train_pipeline(
    data: Dataset,
    provenance: Provenance,
    others: OtherInputs,
    sample: Sample | None = None,
    lemma_column: int | None = None,
) -> Pipeline:
    """`provenance` gives the options and the columns; the counts are filled in here.

    The tokeniser learns from `sample`, if there is one. Lemmas are learnt if `data` has them.
    Whatever a continued model has, and does not learn again, stays.
    """
    old = others.start
    check_corpus(data, provenance.options, old.tagger() if old else None)
    placed = _placed_column(data, provenance, old)
    tokeniser = _train_tokeniser(data, sample, old)
    given, provenance = _read_other_inputs(data, provenance, others, tokeniser)
    if placed is not None:
        corpus, dev = in_column(given.corpus, placed), given.dev and in_column(given.dev, placed)
        given = given._replace(corpus=corpus, dev=dev)
    elif old is not None:
        moved = partial(with_columns_moved, placed=placed_columns(data, old))
        given = given._replace(corpus=moved(given.corpus), dev=given.dev and moved(given.dev))

    main = placed or (old.main if old else None)
    trained = _train_taggers(given, provenance, old, placed if data.sentence_count else main)
    pipeline = Pipeline(
        tokeniser.conventions,
        ready(tokeniser.learnt),
        {name: _respelling(each, given.spelling) for name, each in trained.taggers.items()},
        main or next(iter(trained.taggers)),
        combinations=ready(trained.combinations) if trained.combinations else None,
        lemmatiser=_train_lemmatiser(data, trained, old, lemma_column),
        lists=given.lists,
    )
    if old is None:
        return pipeline
    main_only = old.main_only and provenance.column != ALL
    return replace(pipeline, main_only=main_only, credit=old.credit, licence=old.licence)


def _placed_column(data: Dataset, provenance: Provenance, old: Pipeline | None) -> str | None:
    """The column of a continued model that the corpus's only tags go to, if that is in question."""
    if old is None or not data.sentence_count:
        return None
    if old.main == ONLY_COLUMN:
        if provenance.column == ALL:
            raise OptionError("the --init model has only one column. Drop --column all.")
        if column_for(data, old) is None:
            warn("most of the corpus's tags are new to the --init model. Check --column.")
        return None
    if data.columns.keys() & TAG_COLUMNS:
        return None
    return column_to_continue(data, old, provenance.column)


def _train_tokeniser(data: Dataset, sample: Sample | None, old: Pipeline | None) -> Tokeniser:
    start = old.tagger() if old else None
    dictionary = counted(data, start)
    if start.scorer.has_counts if start else data.sentence_count:
        conventions = learn_conventions(dictionary.word_counts())
    else:  # there is only untagged text, and either tables or a lexicon
        conventions = old.conventions if old else Conventions()
    learnt = old.learnt() if old else Learnt()
    if sample is not None and not data.features and not any(learnt):
        learnt = learn_tokeniser(sample, conventions, dictionary)
    return Tokeniser(conventions, dictionary, learnt)


def _read_other_inputs(
    data: Dataset, provenance: Provenance, others: OtherInputs, tokeniser: Tokeniser
) -> tuple[TrainingData, Provenance]:
    old, lexicon, spelling = others.start, others.lexicon, tokeniser.conventions.spelling
    text, lists = None, (*(old.lists if old else ()), *others.lists)
    if others.unlabeled is not None:
        untagged = _read_text(others.unlabeled, data, tokeniser)
        if provenance.options.takes("word_classes"):
            lists, provenance = _with_clusters(lists, data, untagged, provenance)
        else:
            text = collect(untagged, data.words, data.tagset)  # new words follow the corpus's
            data = data._replace(words=text.words)
    if len(lists) > MOST_LISTS:
        raise TaggerError(f"a model holds at most {MOST_LISTS} word lists. Join some of them.")

    tagset = data.tagset or (old.tagger().tagset if old else lexicon.tagset if lexicon else ())
    check_tags(tagset)
    dev = None
    if others.dev is not None and others.uses_dev(provenance.options):
        dev = _read_dev(others.dev, tagset, provenance, spelling)
    return TrainingData(data, dev, text, lexicon, lists, spelling, others.progress), provenance


def _train_taggers(
    given: TrainingData, provenance: Provenance, old: Pipeline | None, main: str | None
) -> TrainedColumns:
    if old.main != ONLY_COLUMN if old else provenance.column == ALL:
        return train_columns(given, provenance, old, main)
    tagger = train_tagger(given, provenance, old.tagger() if old else None)
    return TrainedColumns(only_column(tagger), None, {ONLY_COLUMN: given.corpus.tags})


def _respelling(column: ColumnTagger, spelling: Spelling) -> ColumnTagger:
    """A tagger that stays must spell as the new tokeniser does, as it will once it is saved."""
    return replace(column, tagger=Lazy(lambda: replace(column.tagger(), spelling=spelling)))


def _train_lemmatiser(
    data: Dataset, trained: TrainedColumns, old: Pipeline | None, column: int | None
) -> "Lazy[Lemmatiser] | None":
    before = old.lemmatiser if old else None
    if LEMMA not in data.columns:
        return before
    from tagger.lemmas.entries import Entries
    from tagger.lemmas.lemmatiser import Lemmatiser
    from tagger.lemmas.text import Text

    words, lemmas = Spans.of(data.words).take(data.word_ids), data.columns[LEMMA]
    tags = [(tagger.tagset, trained.tags[name]) for name, tagger in trained.taggers.items()]
    text = Text.of(words, data.offsets, tags)
    entries = Entries.of(text, lemmas, before().entries if before else None)
    if not len(entries.counts):
        return None
    context = before().context if before else None
    return ready(Lemmatiser.learn(entries, column).with_context(text, lemmas, context))


def _with_clusters(
    lists: Lists, data: Dataset, untagged: Iterable[Batch], provenance: Provenance
) -> tuple[Lists, Provenance]:
    """More lists, learnt from the words of the corpus and the untagged text."""
    from tagger.features.clustering import learn_clusters

    tokens = 0

    def batches() -> Iterator[Batch]:
        nonlocal tokens
        yield data.batch()
        for batch in untagged:
            tokens += len(batch.words)
            yield batch

    clusters = learn_clusters(batches(), provenance.options.seed)
    if not clusters:
        raise TaggerError("no word of the --unlabeled text occurs twice. Give more text.")
    return (*lists, *clusters), provenance._replace(unlabeled_tokens=tokens)


def _read_text(opener: Opener, data: Dataset, tokeniser: Tokeniser) -> Iterator[Batch]:
    conventions = tokeniser.conventions
    split_with = partial(Tokeniser, conventions, tokeniser.dictionary, tokeniser.learnt)
    spaced = any(" " in word for word in data.words)
    is_empty = True
    for batch in opener(ModelHints(tokeniser=split_with, spaced_words=spaced)):
        is_empty &= not len(batch.words)
        yield replace(respelt(batch, conventions.spelling), tags=None, features=())
    if is_empty:
        raise TaggerError("the --unlabeled text is empty. Give some sentences.")


def _read_dev(
    opener: Opener, tagset: tuple[str, ...], source: Provenance, spelling: Spelling
) -> Dataset:
    """Its tags are numbered as the model's are."""
    batches = opener(
        ModelHints(source.column, source.feature_columns, tagset=tagset, key=source.key)
    )
    columns = tuple(NUMBERS) if source.column == ALL else ()
    dev = collect((respelt(each, spelling) for each in batches), tagset=tagset, columns=columns)
    if not ((dev.tags >= 0) & (dev.tags < len(tagset))).any():
        raise TaggerError("the --dev corpus has none of the training tags. Check its --column.")
    if len(dev.features) != len(source.feature_columns):
        raise TaggerError("the --dev corpus must have the same feature columns as the corpus.")
    return dev
