"""Training the MEMM and the CRF."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from tagger.arrays import Ids, Mask, take_rows
from tagger.errors import OptionError
from tagger.features.templates import LOOK_AHEAD, Templates, default_templates
from tagger.models.dataset import Dataset
from tagger.models.dictionary import TagDictionary
from tagger.models.extras import Extras
from tagger.models.linear.calibration import LEAST_TOKENS, accuracy, fit_scale, predict
from tagger.models.linear.descent import Descent, Recipe, blank_stage, stage_of
from tagger.models.linear.examples import Examples, held_out_examples, training_examples
from tagger.models.linear.knowledge import KnowledgeLearner
from tagger.models.linear.outputs import Outputs, shared_parts
from tagger.models.linear.scorer import Design, Linear, Stage
from tagger.options import TrainOptions
from tagger.progress import Progress, Step

PATIENCE = 3  # epochs without a gain on the dev corpus
HELD_OUT_SHARE = 0.2  # at most
HELD_OUT_TOKENS = (3000, 8000)  # within these, a twelfth of the corpus
GUESS_FOLDS = 3


def default_epochs(tokens: int) -> int:
    """A small corpus needs more passes, and can afford them."""
    return int(np.clip(round(8 * (200_000 / tokens) ** 0.25), 5, 16))


def train_linear(
    data: Dataset,
    dictionary: TagDictionary,
    options: TrainOptions,
    extras: Extras,
    dev: Dataset | None = None,
    templates: tuple[str, ...] | None = None,
) -> Linear:
    """`dictionary` counts `data`, and whatever the model being continued was trained on."""
    start = cast(Linear, extras.start.scorer) if extras.start else None
    if start is not None:
        templates = start.stages[0].design.templates.given
    is_crf = options.algorithm == "crf"
    texts = templates or default_templates(options.order, len(data.features), is_crf)
    outputs = Outputs(data.tagset, shared_parts(data.tagset))
    design = Design(Templates(texts), outputs, is_crf)

    recipe = Recipe.for_corpus(dictionary.total.sum())
    random = np.random.default_rng(options.seed)
    learner = KnowledgeLearner(dictionary, start.knowledge if start else None)
    knowledge = learner.learn(dictionary.counts)
    examples = training_examples(
        data, dictionary, learner, design.templates, recipe.recased, random
    )
    held_out = (
        None if dev is None else held_out_examples(dev, dictionary, knowledge, design.templates)
    )

    if options.order == 0:
        recipe = recipe._replace(token_weight=0)
    epochs = options.epochs or default_epochs(len(data.tags)) * (1 if dev is None else 2)
    trainer = Trainer(options, recipe, epochs, random, extras.progress)

    blank = _starting_stage(design, start, 0)
    stages = [
        trainer.fit(
            "first pass" if options.bidirectional else "training", blank, examples, held_out
        )
    ]
    if options.bidirectional:
        examples = examples.with_guesses(data.tagset, trainer.guess(blank, examples))
        if held_out is not None:
            held_out = held_out.with_guesses(data.tagset, predict(stages[0], held_out))
        design = design._replace(templates=_second_templates(design.templates, start))
        stages.append(
            trainer.fit("second pass", _starting_stage(design, start, 1), examples, held_out)
        )
    return Linear(dictionary, knowledge, tuple(stages), len(data.features))


def _second_templates(first: Templates, start: Linear | None) -> Templates:
    if start is not None and len(start.stages) > 1:
        return start.stages[1].design.templates
    second = Templates((*first.given, *LOOK_AHEAD))
    if second.word_attributes != first.word_attributes:
        raise OptionError("the --init model cannot take a second pass. Drop --bidirectional.")
    return second


def _starting_stage(design: Design, start: Linear | None, index: int) -> Stage:
    """The weights of the model being continued, moved to where their outputs now are."""
    if start is None:
        return blank_stage(design)
    old = start.stages[min(index, len(start.stages) - 1)]
    place = {name: output for output, name in enumerate(design.outputs.names)}
    moved = np.array([place.get(name, -1) for name in old.design.outputs.names])[old.table.columns]
    kept = moved >= 0
    stage = stage_of(design, old.keys[old.table.rows()[kept]], moved[kept], old.table.values[kept])
    return replace(stage, scale=old.scale)


@dataclass(frozen=True)
class Trainer:
    options: TrainOptions
    recipe: Recipe
    epochs: int
    random: np.random.Generator
    progress: Progress

    def fit(self, name: str, start: Stage, examples: Examples, dev: Examples | None) -> Stage:
        descent = Descent(start, examples, self.options, self.recipe)
        if dev is None:
            return self._fit_alone(name, descent, examples, start.scale)
        best, best_accuracy, best_epoch = start, -1.0, 0
        for epoch in range(1, self.epochs + 1):
            loss = descent.epoch(self.random.permutation(len(examples.origin)))
            stage = descent.stage()
            score = accuracy(stage, dev)
            self.progress(Step(name, epoch, self.epochs, loss=loss, accuracy=score))
            if score > best_accuracy:
                best, best_accuracy, best_epoch = stage, score, epoch
            elif epoch - best_epoch >= PATIENCE:
                break
        return replace(best, scale=fit_scale(best, dev) or start.scale)

    def _fit_alone(self, name: str, descent: Descent, examples: Examples, scale: float) -> Stage:
        """Hold some sentences back for most epochs, calibrate on them, then catch up."""
        held = _held_out(examples) & (self.epochs > 1)
        late, early = np.flatnonzero(held[examples.origin]), np.flatnonzero(~held[examples.origin])
        sentences = early
        for epoch in range(1, self.epochs + 1):
            loss = descent.epoch(self.random.permutation(sentences))
            self.progress(Step(name, epoch, self.epochs, loss=loss))
            if len(late) and epoch == round(0.6 * self.epochs):
                scale = fit_scale(descent.stage(), examples.select(np.flatnonzero(held))) or scale
                sentences = np.concatenate([early, late, late])
        return replace(descent.stage(), scale=scale)

    def guess(self, start: Stage, examples: Examples) -> Ids:
        """First-pass tags with the first pass's real errors: each fold's come from the others."""
        guesses = np.zeros(len(examples.gold), np.int32)
        folds = examples.origin * GUESS_FOLDS // examples.original_count
        for fold in range(GUESS_FOLDS):
            descent = Descent(start, examples, self.options, self.recipe)
            for _ in range(max(1, min(self.epochs // 3, 5))):
                descent.epoch(self.random.permutation(np.flatnonzero(folds != fold)))
            own = np.flatnonzero(folds == fold)
            guesses[take_rows(examples.offsets, own)[0]] = predict(
                descent.stage(), examples.select(own)
            )
            self.progress(Step("tagging folds", fold + 1, GUESS_FOLDS))
        return guesses


def _held_out(examples: Examples) -> Mask:
    """Ten runs of original sentences, evenly spread; none if the corpus cannot spare them."""
    count = examples.original_count
    tokens = int(examples.offsets[count])
    share = min(HELD_OUT_SHARE, np.clip(tokens / 12, *HELD_OUT_TOKENS) / tokens)
    held: Mask = (np.arange(count) * 10 / count % 1 >= 1 - share) & (share * tokens >= LEAST_TOKENS)
    return held
