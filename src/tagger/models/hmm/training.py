"""Training an HMM from whatever there is: tagged, partly tagged or untagged text."""

import numpy as np

from tagger.lattice.constraints import Constraints
from tagger.models.dataset import Dataset
from tagger.models.dictionary import TagDictionary
from tagger.models.extras import Extras
from tagger.models.hmm.counts import Counts
from tagger.models.hmm.trigram import Hmm
from tagger.models.scorer import Scorer
from tagger.options import TrainOptions


def train_hmm(
    data: Dataset,
    dictionary: TagDictionary,
    options: TrainOptions,
    extras: Extras,
    dev: Dataset | None,
    text: Dataset | None,
) -> Hmm:
    parts = []
    if extras.start is not None and isinstance(extras.start.scorer, Hmm):
        parts.append(extras.start.scorer.counts)
    if data.tags.min(initial=0) < 0:
        from tagger.models.hmm.em import fill_in

        complete = np.minimum.reduceat(data.tags, data.offsets[:-1]) >= 0
        if complete.any():
            parts.append(Counts.of(data.select(np.flatnonzero(complete))))
        parts.append(fill_in(data.select(np.flatnonzero(~complete)), parts, dictionary, options))
    elif data.sentence_count:
        parts.append(Counts.of(data))
    hmm = Hmm.estimate(Counts.sum(parts), dictionary, options.order, options.classic)
    if text is None:
        return hmm

    from tagger.models.hmm import em
    from tagger.models.hmm.expectation import best_step

    steps = em.refine(hmm, text, _constraints(text, data.tagset, extras), options)
    iterations = options.iterations or (em.ITERATIONS if dev is None else em.ITERATIONS_WITH_DEV)
    return best_step(steps, iterations, options.em, dev, extras.progress)


def train_tables(
    text: Dataset, options: TrainOptions, extras: Extras, dev: Dataset | None
) -> Scorer:
    """With no tagged text at all, start from given tables or from a lexicon."""
    from tagger.models.hmm.baum_welch import ITERATIONS, baum_welch, from_lexicon
    from tagger.models.hmm.expectation import best_step
    from tagger.models.hmm.table import TableHmm

    start = extras.start.scorer if extras.start else None
    if not isinstance(start, TableHmm):
        assert extras.lexicon is not None  # `Extras.check` saw to it
        start = from_lexicon(extras.lexicon, text)
    tagset = start.dictionary.tagset
    steps = baum_welch(start, text, _constraints(text, tagset, extras), options.em)
    iterations = options.iterations or ITERATIONS
    return best_step(steps, iterations, options.em, dev, extras.progress)


def _constraints(text: Dataset, tagset: tuple[str, ...], extras: Extras) -> Constraints | None:
    if extras.lexicon is None:
        return None
    return extras.lexicon.constraints(text.batch().words, tagset)
