"""The maximum-entropy Markov model (Ratnaparkhi 1996; McCallum, Freitag and Pereira 2000).

    P(tags | words) = Π_t P(tag_t | tag_{t-2}, tag_{t-1}, words)

What is particular to it: each factor is a classifier with its own normaliser, so it can afford
features of two earlier tags. The price is label bias: a later word cannot lower the probability
of an earlier step. A second pass, which sees the tags to the right, is one remedy.
`_memm.py` has its probabilities and its gradient.
"""

import numpy as np

from tagger.algorithms._memm import LocalNormaliser, MemmLearner
from tagger.algorithms.linear.calibration import predict
from tagger.algorithms.linear.scorer import Linear, Pass
from tagger.algorithms.linear.trainer import Trainer
from tagger.algorithms.task import Task
from tagger.core.arrays import Ids, take_rows
from tagger.core.errors import OptionError
from tagger.core.progress import Step
from tagger.features.templates import TRANSITIONS, Templates, observation_templates

# The templates of earlier tags, for each order.
HISTORY = {
    0: (),
    1: (*TRANSITIONS, "tag[-1] lower[0]"),
    2: (*TRANSITIONS, "tag[-1] lower[0]", "tag[-2] tag[-1]"),
}
# The templates that a second pass adds. `guess` is the tag that the first pass chose.
LOOK_AHEAD = ("guess[1]", "guess[2]", "guess[1] guess[2]", "lower[0] guess[1]", "class[0] guess[1]")
GUESS_FOLDS = 3


class Memm(Linear):
    normaliser = LocalNormaliser()
    has_fixed_order = True


def train(task: Task) -> Memm:
    columns, options = len(task.data.features), task.options
    templates = (*observation_templates(columns, task.earlier_columns), *HISTORY[options.order])
    trainer = Trainer(task, templates, Memm.normaliser, MemmLearner)
    start = trainer.starting_pass(trainer.feature_set)
    passes = [trainer.fit(start, "first pass" if options.bidirectional else "training")]
    if options.bidirectional:
        tagset = task.data.tagset
        trainer.examples = trainer.examples.with_guesses(tagset, _guesses(task, trainer, start))
        if trainer.dev is not None:
            trainer.dev = trainer.dev.with_guesses(tagset, predict(passes[0], trainer.dev))
        second = trainer.feature_set._replace(templates=_second_templates(trainer))
        passes.append(trainer.fit(trainer.starting_pass(second, 1), "second pass"))
    return Memm(task.dictionary, trainer.lexical, tuple(passes), columns)


def _guesses(task: Task, trainer: Trainer, start: Pass) -> Ids:
    """First-pass tags with realistic errors: each fold is tagged by a model of the others."""
    examples = trainer.examples
    guesses = np.zeros(len(examples.gold), np.int32)
    folds = examples.origin * GUESS_FOLDS // examples.original_count
    for fold in range(GUESS_FOLDS):
        optimiser = trainer.optimiser(start)
        for _ in range(max(1, min(trainer.epochs // 3, 5))):
            optimiser.epoch(trainer.random.permutation(np.flatnonzero(folds != fold)))
        own = np.flatnonzero(folds == fold)
        tokens, _ = take_rows(examples.offsets, own)
        guesses[tokens] = predict(optimiser.averaged(), examples.select(own))
        task.progress(Step("tagging folds", fold + 1, GUESS_FOLDS))
    return guesses


def _second_templates(trainer: Trainer) -> Templates:
    more: tuple[str, ...] = LOOK_AHEAD
    if trainer.start is not None and len(trainer.start.passes) > 1:
        more = trainer.start.passes[1].feature_set.templates.given
    first = trainer.feature_set.templates
    second = Templates(tuple(dict.fromkeys((*first.given, *more))))
    if second.word_attributes != first.word_attributes:
        raise OptionError("the --init model cannot take a second pass. Drop --bidirectional.")
    return second
