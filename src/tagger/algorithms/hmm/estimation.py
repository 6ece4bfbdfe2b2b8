"""Training an HMM from tagged, partly tagged or untagged text."""

import numpy as np

from tagger.algorithms.hmm.counts import Counts
from tagger.algorithms.hmm.trigram import Hmm
from tagger.algorithms.scorer import Scorer
from tagger.algorithms.task import Task
from tagger.lattice.constraints import Constraints
from tagger.words.dataset import Dataset


def train(task: Task) -> Scorer:
    has_counts = task.start.has_counts if task.start else task.data.sentence_count > 0
    if not has_counts:
        return _from_text_alone(task)
    hmm = _from_counts(task)
    if task.text is None:
        return hmm

    from tagger.algorithms.hmm import em
    from tagger.algorithms.hmm.expectation import best_step

    options = task.options
    steps = em.refine(hmm, task.text, _constraints(task, task.text, task.data.tagset), options)
    default = em.ITERATIONS if task.dev is None else em.ITERATIONS_WITH_DEV
    return best_step(steps, options.iterations or default, options.em, task.dev, task.progress)


def _from_counts(task: Task) -> Hmm:
    data, dictionary, options = task.data, task.dictionary, task.options
    parts = [task.start.counts] if isinstance(task.start, Hmm) else []
    if data.tags.min(initial=0) < 0:
        from tagger.algorithms.hmm.em import fill_in

        complete = np.minimum.reduceat(data.tags, data.offsets[:-1]) >= 0
        if complete.any():
            parts.append(Counts.of(data.select(np.flatnonzero(complete))))
        parts.append(fill_in(data.select(np.flatnonzero(~complete)), parts, dictionary, options))
    elif data.sentence_count:
        parts.append(Counts.of(data))
    return Hmm.estimate(Counts.sum(parts), dictionary, options.order, options.classic)


def _from_text_alone(task: Task) -> Scorer:
    """Run Baum-Welch, starting from given tables or from a lexicon."""
    from tagger.algorithms.hmm.baum_welch import ITERATIONS, baum_welch, from_lexicon
    from tagger.algorithms.hmm.expectation import best_step
    from tagger.algorithms.hmm.tables import TableHmm

    start, text, options = task.start, task.text, task.options
    assert text is not None
    if not isinstance(start, TableHmm):
        assert task.lexicon is not None
        start = from_lexicon(task.lexicon, text)
    steps = baum_welch(start, text, _constraints(task, text, start.dictionary.tagset), options.em)
    return best_step(steps, options.iterations or ITERATIONS, options.em, task.dev, task.progress)


def _constraints(task: Task, text: Dataset, tagset: tuple[str, ...]) -> Constraints | None:
    if task.lexicon is None:
        return None
    return task.lexicon.constraints(task.lexicon.find(text.words)[text.word_ids], tagset)[0]
