"""The linear-chain conditional random field (Lafferty, McCallum and Pereira 2001).

    P(tags | words) = exp(Σ_t Σ_k w_k * f_k(tag_{t-1}, tag_t, words, t)) / Z(words)

What is particular to it: one normaliser Z for the whole sentence, so it has no label bias; and
transitions that see only the previous tag. `_crf.py` has its probabilities and its gradient.
"""

from typing import TYPE_CHECKING

from tagger.algorithms._crf import CrfLearner, GlobalNormaliser
from tagger.algorithms.linear.scorer import Linear
from tagger.features.templates import TRANSITIONS, observation_templates

if TYPE_CHECKING:
    from tagger.algorithms.task import Task


class Crf(Linear):
    normaliser = GlobalNormaliser()


def train(task: "Task") -> Crf:
    from tagger.algorithms.linear.trainer import Trainer

    columns = len(task.data.features)
    templates = (*observation_templates(columns, task.earlier_columns), *TRANSITIONS)
    trainer = Trainer(task, templates, Crf.normaliser, CrfLearner)
    weights = trainer.fit(trainer.starting_pass(trainer.feature_set))
    return Crf(task.dictionary, trainer.lexical, (weights,), columns)
