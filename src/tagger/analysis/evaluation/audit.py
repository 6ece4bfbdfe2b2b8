"""`audit`: the tokens whose tags a model that has not seen them most firmly rejects."""

from typing import Any, NamedTuple

import numpy as np

from tagger.algorithms.options import TrainOptions
from tagger.analysis.evaluation.annotated import read_tagged
from tagger.analysis.evaluation.defaults import AUDIT_ALGORITHM, AUDIT_FOLDS, AUDIT_TOP
from tagger.analysis.evaluation.folds import Fold, each_fold, split
from tagger.api.sentences import Sentences
from tagger.core.arrays import Floats, Ids, offsets_of
from tagger.core.batch import Batch
from tagger.core.options import SearchOptions, check_count
from tagger.core.progress import Progress
from tagger.lattice import search
from tagger.lattice.constraints import Constraints
from tagger.pipeline.tagger import Given, Tagger

_CONTEXT = 5  # words on each side
_LONGEST_ODDS = 1e14  # about the most that a probability near 1 can tell apart


class Suspect(NamedTuple):
    """A token that may be mislabelled."""

    file: str | None
    line: int | None
    word: str
    tag: str
    suggested: str
    probability: float  # of the suggested tag, in a choice between the two
    sentence: int  # counted from 0, as is the word's position in it
    position: int
    before: list[str]
    after: list[str]


def audit(
    sentences: Sentences,
    algorithm: str = AUDIT_ALGORITHM,
    *,
    top: int | None = AUDIT_TOP,
    folds: int = AUDIT_FOLDS,
    jobs: int = 1,
    progress: Progress | None = None,
    **options: Any,
) -> list[Suspect]:
    """The `top` likeliest labelling errors in a corpus, or all for None, the most suspect first."""
    settings = TrainOptions(algorithm, **options)
    check_count("top", 1 if top is None else top, 1)
    corpus = read_tagged(sentences)
    data = corpus.data

    def judge(fold: Fold) -> tuple[Ids, Floats]:
        tagger, held = fold.train(settings, data.tagset).tagger(), fold.held_out()
        verdicts, done = [], 0
        for batch in held.batches():
            given = held.data.tags[done : (done := done + len(batch.words))]
            verdicts.append(_challenge(tagger, batch, given))
        return _joined(verdicts)

    suggested, probability = _joined(each_fold(judge, split(corpus, folds), jobs, progress))
    rejected = np.flatnonzero((suggested != data.tags) & (data.tags >= 0))
    ranked = rejected[np.argsort(-probability[rejected], kind="stable")][:top]

    def suspect(token: int) -> Suspect:
        sentence = corpus.sentence_of(token)
        return Suspect(
            *corpus.place(token),
            corpus.words[token],
            data.tagset[data.tags[token]],
            data.tagset[suggested[token]],
            float(probability[token]),
            sentence,
            token - int(data.offsets[sentence]),
            *corpus.context(token, _CONTEXT),
        )

    return [suspect(token) for token in ranked.tolist()]


def _challenge(tagger: Tagger, batch: Batch, given: Ids) -> tuple[Ids, Floats]:
    """Let each token choose between its given tag and the model's: the winner, and its chance.

    The model's confidence in its own tag would say less. It may be unsure between two tags, and
    still be sure that the given one is wrong. Pruning would also leave the given tag with no score.
    """
    own = tagger.decode(batch, SearchOptions()).tags
    disputed = (given != own) & (given >= 0)
    choices = np.column_stack([own, given])[np.column_stack([np.ones_like(disputed), disputed])]
    rules = Constraints(np.arange(len(own), dtype=np.int32), offsets_of(1 + disputed), choices)
    lattice = tagger.encode(batch, Given(rules)).lattice()
    decoded = search.with_posteriors(lattice, search.Beam.of(_LONGEST_ODDS))
    return decoded.tags, decoded.confidence


def _joined(verdicts: list[tuple[Ids, Floats]]) -> tuple[Ids, Floats]:
    tags, probabilities = zip(*verdicts, strict=True)
    return np.concatenate(tags), np.concatenate(probabilities)
