"""Training an HMM on shards: workers count, and the client adds the counts up."""

from collections.abc import Iterable, Iterator
from functools import partial, reduce
from typing import NamedTuple

from tagger.algorithms.hmm.counts import Counts
from tagger.algorithms.hmm.trigram import Hmm
from tagger.algorithms.options import TrainOptions
from tagger.api.model import Model
from tagger.cluster.connection import Scheduler, connected
from tagger.cluster.shards import shards_of
from tagger.core import limits
from tagger.core.batch import Batch
from tagger.core.columns import ALL
from tagger.core.errors import OptionError, TaggerError
from tagger.core.lazy import ready
from tagger.core.progress import Progress, silent
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus
from tagger.corpus.tables.cells import is_blank
from tagger.pipeline.column_tagger import only_column
from tagger.pipeline.pipeline import Pipeline
from tagger.pipeline.saved_tagger import check_tags
from tagger.pipeline.tagger import Provenance, Tagger
from tagger.tokeniser.learnt.conventions import learn_conventions
from tagger.tokeniser.learnt.training import learn_tokeniser
from tagger.tokeniser.sample import Sample, Sampler
from tagger.words.dataset import collect
from tagger.words.dictionary import TagDictionary

AHEAD = 2  # counts are large, and wait on the workers until their turn


def train_shards(
    corpus: Corpus,
    *,
    scheduler: Scheduler,
    workers: int = 0,
    order: int = TrainOptions.order,
    classic: bool = TrainOptions.classic,
    seed: int = TrainOptions.seed,
    progress: Progress | None = None,
) -> Model:
    """The HMM that `train` gives for the files that `read` opened. Every token needs a tag.

    `scheduler` and `workers` are as for `tag_shards`.
    """
    shards = shards_of(corpus)
    options = TrainOptions("hmm", order=order, classic=classic, seed=seed)
    if corpus.options.column == ALL or corpus.options.lemma_column:
        raise OptionError("--scheduler trains one column, with no lemmas. Train without it.")
    if corpus.options.feature_columns:
        raise OptionError("--scheduler trains an HMM, which has no --feature-columns. Drop one.")

    sampler = Sampler()
    with connected(scheduler, workers) as client:
        from tagger.cluster.dispatch import results

        work = partial(_count, corpus.options)
        with results(client, work, shards, AHEAD, progress or silent) as counted:
            total = _add_up(_sampled(filter(None, counted), sampler))

    hmm = Hmm.estimate(total.counts, total.dictionary, options.order, options.classic)
    provenance = Provenance(options, total.column, sentences=total.sentences, tokens=total.tokens)
    conventions = learn_conventions(total.dictionary.word_counts())
    sample = sampler.sample()
    assert sample is not None  # `_add_up` refuses an empty corpus
    learnt = learn_tokeniser(sample, conventions, total.dictionary)
    tagger = Tagger(hmm, conventions.spelling, provenance)
    return Model(Pipeline(conventions, ready(learnt), only_column(tagger)))


class ShardCounts(NamedTuple):
    """All that an HMM needs to know of a run of shards."""

    dictionary: TagDictionary
    counts: Counts
    column: str | int | None
    sentences: int
    tokens: int
    sample: Sample | None = None  # of one shard, for the tokeniser

    def plus(self, later: "ShardCounts") -> "ShardCounts":
        """Words and tags are numbered in order of arrival, so the order of the two matters."""
        dictionary, word_of, tag_of = self.dictionary.plus(later.dictionary)
        if len(dictionary.tagset) > limits.TAGS:
            raise TaggerError(
                f"the shards have more than {limits.TAGS:,} different tags, which is the limit. "
                "Choose the right column with --column."
            )
        return ShardCounts(
            dictionary,
            Counts.sum([self.counts, later.counts.renumbered(word_of, tag_of)]),
            self.column or later.column,
            self.sentences + later.sentences,
            self.tokens + later.tokens,
        )


def _sampled(counted: Iterable[ShardCounts], sampler: Sampler) -> Iterator[ShardCounts]:
    for shard in counted:
        sampler.add(shard.sample)
        yield shard._replace(sample=None)


def _add_up(counted: Iterable[ShardCounts]) -> ShardCounts:
    """Join neighbours of like size, so that the total is not sorted again for every shard.

    Each run held is under half the size of the one before: all are under twice the first.
    """
    runs: list[ShardCounts] = []
    for shard in counted:
        while runs and len(runs[-1].counts.word) <= 2 * len(shard.counts.word):
            shard = runs.pop().plus(shard)
        runs.append(shard)
    if not runs:
        raise TaggerError("the corpus is empty. Give some tagged sentences.")
    return reduce(lambda later, earlier: earlier.plus(later), reversed(runs))


def _count(reading: ReadOptions, shard: str) -> ShardCounts | None:
    """On a worker. An empty shard is no fault, as long as another has sentences."""
    corpus = Corpus(shard, reading)
    if not any(len(batch.words) for batch in corpus.as_found()):
        return None
    sampler = Sampler()
    data = collect(sampler.noting(_wholly_tagged(corpus.batches())))
    check_tags(data.tagset)
    counts, column = Counts.sum([Counts.of(data)]), corpus.detected[0].column
    sizes = data.sentence_count, len(data.tags)
    return ShardCounts(TagDictionary.count(data), counts, column, *sizes, sampler.sample())


def _wholly_tagged(batches: Iterable[Batch]) -> Iterator[Batch]:
    """A missing tag is inferred from the whole corpus, which no worker has."""
    for batch in batches:
        if batch.tags is not None and (missing := is_blank(batch.tags)).any():
            raise batch.error(
                int(missing.argmax()),
                "this token has no tag, and --scheduler needs them all. "
                "Check --column, or train without --scheduler.",
            )
        yield batch
