"""Training a pipeline: the tokeniser, a tagger for each column, and the lemmatiser."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from tagger.core.batch import Batch
from tagger.core.columns import ALL, LEMMA, NUMBERS
from tagger.core.errors import TaggerError
from tagger.core.strings import Spans
from tagger.corpus.options import ModelHints
from tagger.pipeline.components import Pipeline
from tagger.pipeline.extras import Extras, Opener
from tagger.pipeline.saved_tagger import check_tags
from tagger.pipeline.tagger import Provenance, Tagger
from tagger.pipeline.tagger_learning import Materials, check_corpus, counted, train_tagger
from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.learnt.conventions import learn_conventions
from tagger.tokeniser.learnt.training import learn_tokeniser
from tagger.tokeniser.sample import Sample
from tagger.tokeniser.tokeniser import Learnt, Tokeniser
from tagger.words.dataset import Dataset, collect
from tagger.words.types import respelt

if TYPE_CHECKING:
    from tagger.features.word_classes import WordList

    Lists = tuple[WordList, ...]


def read_corpus(
    batches: Iterable[Batch], start: Tagger | None = None, columns: Sequence[str] = ()
) -> Dataset:
    """Words and tags keep the numbers that they have in the model being continued."""
    if start is None:
        return collect(batches, columns=columns)
    return collect(batches, start.dictionary.words.strings(), start.tagset, columns)


def train_pipeline(
    data: Dataset,
    provenance: Provenance,
    extras: Extras,
    sample: Sample | None = None,
    lemma_column: int | None = None,
) -> Pipeline:
    """`provenance` gives the options and the columns; the counts are filled in here.

    The tokeniser learns from `sample`, if there is one. Lemmas are learnt if `data` has them.
    """
    old = extras.start
    start = old.tagger if old else None
    check_corpus(data, provenance.options, start)
    dictionary, tagset = counted(data, start), data.tagset
    if start.scorer.has_counts if start else data.sentence_count:
        conventions = learn_conventions(dictionary.word_counts())
    else:  # there is only untagged text, and either tables or a lexicon
        conventions = old.conventions if old else Conventions()
        tagset = tagset or (extras.lexicon.tagset if extras.lexicon else ())
        check_tags(tagset)
    learnt = old.learnt() if old else Learnt()
    if sample is not None and not data.features and not any(learnt):
        learnt = learn_tokeniser(sample, conventions, dictionary)

    text = dev = None
    lists = (*(old.lists if old else ()), *extras.lists)
    if extras.unlabeled is not None:
        untagged = _read_text(extras.unlabeled, data, Tokeniser(conventions, dictionary, learnt))
        if provenance.options.takes("word_classes"):
            lists, provenance = _with_clusters(lists, data, untagged, provenance)
        else:
            text = collect(untagged, data.words, data.tagset)  # new words follow the corpus's
            data = data._replace(words=text.words)
    extras = replace(extras, lists=lists)
    if extras.dev is not None and extras.uses_dev(provenance.options):
        dev = _read_dev(extras.dev, tagset, provenance, conventions)
    materials = Materials(conventions.spelling, extras, text)

    components: dict[str, Any] = {"tokeniser": conventions}
    components |= {name: part for name, part in learnt._asdict().items() if part}
    if lists:
        components["word_classes"] = _word_classes(lists)
    if provenance.column == ALL:
        from tagger.pipeline.column_learning import train_columns

        taggers, tags = train_columns(data, dev, provenance, materials)
    else:
        main = old.main if old and old.fills else "tagger"
        taggers = {main: train_tagger(data, dev, provenance, start, materials)}
        tags = [(data.tagset, data.tags)]
    if old and old.fills:  # the columns that this corpus lacks stay as they were
        taggers |= {
            name: old.components[name]
            for name in old.components
            if name not in {*taggers, *components}
        }
    components |= taggers
    if LEMMA in data.columns:
        components |= _lemmatiser(data, tags, old, lemma_column)
    credit = (old.credit, old.licence) if old else ()
    return Pipeline(components, next(iter(taggers)), *credit)


def _lemmatiser(
    data: Dataset, tags: Any, old: Pipeline | None, column: int | None
) -> dict[str, Any]:
    from tagger.lemmas.lemmatiser import Entries, Lemmatiser

    before = old.lemmatiser if old and old.fills else None
    words = Spans.of(data.words).take(data.word_ids)
    entries = Entries.of(words, tags, data.columns[LEMMA], before.entries if before else None)
    return {"lemmatiser": Lemmatiser.learn(entries, column)} if len(entries.counts) else {}


def _word_classes(lists: "Lists") -> Any:
    from tagger.features.word_classes import MOST_LISTS, WordClasses

    if len(lists) > MOST_LISTS:
        raise TaggerError(f"a model holds at most {MOST_LISTS} word lists. Join some of them.")
    return WordClasses(lists)


def _with_clusters(
    lists: "Lists", data: Dataset, untagged: Iterable[Batch], provenance: Provenance
) -> tuple["Lists", Provenance]:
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
    opener: Opener, tagset: tuple[str, ...], source: Provenance, conventions: Conventions
) -> Dataset:
    """Its tags are numbered as the model's are."""
    batches = opener(
        ModelHints(source.column, source.feature_columns, tagset=tagset, key=source.key)
    )
    columns = tuple(NUMBERS) if source.column == ALL else ()
    dev = collect(
        (respelt(batch, conventions.spelling) for batch in batches), tagset=tagset, columns=columns
    )
    if not ((dev.tags >= 0) & (dev.tags < len(tagset))).any():
        raise TaggerError("the --dev corpus has none of the training tags. Check its --column.")
    if len(dev.features) != len(source.feature_columns):
        raise TaggerError("the --dev corpus must have the same feature columns as the corpus.")
    return dev
