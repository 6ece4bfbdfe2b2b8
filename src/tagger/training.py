"""`train`, as Python programs see it."""

from collections.abc import Mapping
from typing import Any, TypedDict, Unpack

from tagger.corpus.options import ModelHints
from tagger.corpus.reader import Corpus
from tagger.errors import OptionError, TaggerError
from tagger.files import FilePath
from tagger.model import Model, engine_of, load
from tagger.models.dataset import Dataset
from tagger.models.engine import Engine, Provenance
from tagger.models.extras import Extras
from tagger.models.lexicon import LexiconLike, as_lexicon
from tagger.models.training import read_corpus, train_engine
from tagger.options import TrainOptions
from tagger.progress import Progress, silent
from tagger.sentences import Sentences, batches_of


class Training(TypedDict, total=False):
    """The keywords of `train`. Each is the option of `tagger train` with the same name."""

    order: int
    seed: int
    classic: bool
    em: str
    iterations: int
    bidirectional: bool
    epochs: int
    l1: float
    l2: float
    cutoff: int
    dropout: float


def train(
    sentences: Sentences | None = None,
    algorithm: str | None = None,
    *,
    dev: Sentences | None = None,
    unlabeled: Sentences | None = None,
    lexicon: LexiconLike | None = None,
    init: Model | FilePath | None = None,
    progress: Progress | None = None,
    **options: Unpack[Training],
) -> Model:
    """Learn a model from sentences of (word, tag), or of (word, feature, ..., tag).

    `algorithm` is "hmm", "memm", "crf" or "baseline"; by default that of `init`, or else "hmm".
    A tag of "_" or None is missing. `unlabeled` holds sentences of plain words, and `progress`
    is called after each epoch or step.
    """
    start = None if init is None else engine_of(init if isinstance(init, Model) else load(init))
    if sentences is None and start is None and options.setdefault("order", 1) != 1:
        raise OptionError("a model learnt from a lexicon alone has order 1. Drop --order.")
    settings = settle_options(algorithm, options, start)
    extras = Extras(
        dev=None if dev is None else lambda hints: batches_of(dev, tagged=True, model=hints),
        unlabeled=None
        if unlabeled is None
        else lambda hints: batches_of(unlabeled, tagged=False, model=hints),
        lexicon=as_lexicon(lexicon),
        start=start,
        progress=progress or silent,
    )
    extras.check(settings, has_corpus=sentences is not None)

    data, provenance = read_training_data(sentences, settings, start)
    return Model(train_engine(data, provenance, extras))


def settle_options(
    algorithm: str | None, given: Mapping[str, Any], start: Engine | None
) -> TrainOptions:
    """A model that is continued keeps its algorithm, and by default its structure."""
    if start is None:
        return TrainOptions(algorithm or TrainOptions.algorithm, **given)
    old = start.provenance.options
    kept = {"order": old.order, "classic": old.classic, "bidirectional": old.bidirectional}
    if algorithm not in (None, old.algorithm):
        raise OptionError(f"the --init model's algorithm is {old.algorithm}. Drop -a {algorithm}.")
    fixed_order = old.algorithm == "memm" or start.scorer.kind == "table"
    if fixed_order and given.get("order", old.order) != old.order:
        raise OptionError(f"the --init model has order {old.order}. Drop --order.")
    return TrainOptions(old.algorithm, **{**kept, **given})


def read_training_data(
    sentences: Sentences | None, options: TrainOptions, start: Engine | None = None
) -> tuple[Dataset, Provenance]:
    """The whole corpus, and the columns that it was read from."""
    hints = start.hints() if start else ModelHints()
    data = read_corpus(
        () if sentences is None else batches_of(sentences, tagged=True, model=hints), start
    )
    if sentences is not None and not data.sentence_count:
        raise TaggerError("the corpus is empty. Give some tagged sentences.")

    column, features = hints.column, hints.feature_columns
    if isinstance(sentences, Corpus):
        columns = (found.column for found in sentences.detected if found.column is not None)
        column, features = next(columns, column), sentences.options.feature_columns or features
    elif len(data.features) != len(features):
        column, features = len(data.features) + 2, tuple(range(2, len(data.features) + 2))
    return data, Provenance(options, column, features)
