"""The training loop that the MEMM and the CRF share."""

from dataclasses import replace
from typing import cast

import numpy as np

from tagger.algorithms.linear._gradient import Learner
from tagger.algorithms.linear._scoring import Normaliser
from tagger.algorithms.linear.calibration import LEAST_TOKENS, accuracy, fit_scale
from tagger.algorithms.linear.examples import Examples, held_out_examples, training_examples
from tagger.algorithms.linear.lexical import LexicalLearner
from tagger.algorithms.linear.optimiser import Hyperparameters, Optimiser, blank_pass, pass_of
from tagger.algorithms.linear.outputs import Outputs, shared_subtags
from tagger.algorithms.linear.scorer import FeatureSet, Linear, Pass
from tagger.algorithms.task import Task
from tagger.core.arrays import Mask
from tagger.core.progress import Step
from tagger.features.templates import Templates, corpus_templates, list_templates

PATIENCE = 3  # epochs without a gain on the dev corpus
HELD_OUT_SHARE = 0.2  # the largest share of the corpus that is held out for calibration
HELD_OUT_TOKENS = (3000, 8000)  # a twelfth of the corpus is held out, within these limits
# A dev corpus allows twice the epochs, as long as they visit no more tokens than this. Even on
# 200,000 tokens, those after the fifth gain under 0.1 points, which is not worth many minutes.
MOST_VISITS = 15_000_000
CALIBRATION_TOKENS = 100_000  # of a larger dev corpus; they are plenty to fit one number
MARGIN_LEAST_TOKENS = 5000  # well above the size at which a temperature can be fitted
MARGIN_MOST_TAGS = 100  # with hundreds, a margin adds half a point to the calibration error


def default_epochs(tokens: int, has_dev: bool) -> int:
    """A small corpus needs more epochs, and each of them is quick."""
    epochs = int(np.clip(round(8 * (200_000 / tokens) ** 0.25), 5, 16))
    return int(np.clip(MOST_VISITS // tokens, epochs, 2 * epochs)) if has_dev else epochs


class Trainer:
    """Prepares a task's examples, and fits passes to them.

    A model that is being continued keeps its own templates, and gains those of new word lists.
    """

    def __init__(
        self, task: Task, templates: tuple[str, ...], normaliser: Normaliser, learner: type[Learner]
    ) -> None:
        data, dictionary, options = task.data, task.dictionary, task.options
        self._task, self._learner = task, learner
        self.start = start = cast(Linear | None, task.start)
        if start is not None:
            templates = start.passes[0].feature_set.templates.given
        elif not task.earlier_columns:
            templates += corpus_templates(dictionary.words, dictionary.total)
        of_lists = () if task.earlier_columns else list_templates(task.lists, data.tagset)
        templates = tuple(dict.fromkeys((*templates, *of_lists)))
        outputs = Outputs(data.tagset, shared_subtags(data.tagset))
        self.feature_set = FeatureSet(Templates(templates), outputs, normaliser)

        self.settings = Hyperparameters.for_corpus(dictionary.total.sum(), _suits_margin(task))
        if options.order == 0:  # the features that prune are then the whole model
            self.settings = self.settings._replace(token_weight=0)
        self.epochs = options.epochs or default_epochs(len(data.tags), task.dev is not None)
        self.random = np.random.default_rng(options.seed)

        lexical, used = (
            LexicalLearner(dictionary, start.lexical if start else None, task.lists),
            self.feature_set.templates,
        )
        self.lexical = lexical.learn(dictionary.counts)
        self.examples = training_examples(
            data, dictionary, lexical, used, self.settings.recased, self.random
        )
        self.dev = task.dev and held_out_examples(task.dev, dictionary, self.lexical, used)

    def starting_pass(self, feature_set: FeatureSet, index: int = 0) -> Pass:
        """No weights, or those of the model being continued, with their outputs renumbered."""
        if self.start is None:
            return blank_pass(feature_set)
        old = self.start.passes[min(index, len(self.start.passes) - 1)]
        place = {name: output for output, name in enumerate(feature_set.outputs.names)}
        names = old.feature_set.outputs.names
        moved = np.array([place.get(name, -1) for name in names])[old.table.columns]
        kept = moved >= 0
        keys, weights = old.keys[old.table.rows()[kept]], old.table.values[kept]
        return replace(pass_of(feature_set, keys, moved[kept], weights), scale=old.scale)

    def optimiser(self, start: Pass) -> Optimiser:
        return Optimiser(self._learner, start, self.examples, self._task.options, self.settings)

    def fit(self, start: Pass, name: str = "training") -> Pass:
        """Learn the weights, and their temperature. `name` is shown in the progress."""
        if self.dev is None:
            return self._fit_without_dev(start, name)
        optimiser = self.optimiser(start)
        best, best_accuracy, best_epoch = start, -1.0, 0
        for epoch in range(1, self.epochs + 1):
            loss = optimiser.epoch(self.random.permutation(len(self.examples.origin)))
            current = optimiser.averaged()
            score = accuracy(current, self.dev)
            self._task.progress(Step(name, epoch, self.epochs, loss=loss, accuracy=score))
            if score > best_accuracy:
                best, best_accuracy, best_epoch = replace(current), score, epoch
            elif epoch - best_epoch >= PATIENCE:
                break
            del current  # with the hash table that it made for tagging, which the copy lacks
        step = 1 + len(self.dev.gold) // CALIBRATION_TOKENS
        sample = self.dev.select(np.arange(0, len(self.dev.origin), step))
        return replace(best, scale=fit_scale(best, sample) or start.scale)

    def _fit_without_dev(self, start: Pass, name: str) -> Pass:
        """Hold some sentences out of the first epochs, and fit the temperature on them.

        Each later epoch then visits those sentences twice.
        """
        examples, optimiser, scale = self.examples, self.optimiser(start), start.scale
        held = _held_out(examples) & (self.epochs > 1)
        late, early = np.flatnonzero(held[examples.origin]), np.flatnonzero(~held[examples.origin])
        sentences = early
        for epoch in range(1, self.epochs + 1):
            loss = optimiser.epoch(self.random.permutation(sentences))
            self._task.progress(Step(name, epoch, self.epochs, loss=loss))
            if len(late) and epoch == round(0.6 * self.epochs):
                unseen = examples.select(np.flatnonzero(held))
                scale = fit_scale(optimiser.averaged(), unseen) or scale
                sentences = np.concatenate([early, late, late])
        return replace(optimiser.averaged(), scale=scale)


def _suits_margin(task: Task) -> bool:
    """A margin makes all weights larger. So it needs a new model, whose temperature is fitted."""
    dev = task.dev
    is_calibrated = (dev.tags >= 0).sum() >= LEAST_TOKENS if dev else task.options.epochs != 1
    return bool(
        task.start is None
        and is_calibrated
        and (task.data.tags >= 0).sum() >= MARGIN_LEAST_TOKENS
        and len(task.data.tagset) <= MARGIN_MOST_TAGS
    )


def _held_out(examples: Examples) -> Mask:
    """Ten runs of original sentences, evenly spread; none if the corpus is too small."""
    count = examples.original_count
    tokens = int(examples.offsets[count])
    share = min(HELD_OUT_SHARE, np.clip(tokens / 12, *HELD_OUT_TOKENS) / tokens)
    held: Mask = (np.arange(count) * 10 / count % 1 >= 1 - share) & (share * tokens >= LEAST_TOKENS)
    return held
