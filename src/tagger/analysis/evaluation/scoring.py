"""`evaluate`, as Python programs see it."""

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

from tagger.analysis.evaluation import tagsets
from tagger.analysis.evaluation.columns import column_figures
from tagger.analysis.evaluation.figures import Comparison, Figures, Standing
from tagger.analysis.evaluation.outcomes import Outcomes, vocabulary_masks
from tagger.analysis.evaluation.predictions import read_predictions
from tagger.analysis.evaluation.results import Evaluation
from tagger.analysis.evaluation.trial import Trial
from tagger.api.lexicon import Lexicon
from tagger.api.model import Model, Search, pipeline_of, search_options
from tagger.api.sentences import Sentences
from tagger.core.batch import UNTAGGED, Tagging
from tagger.core.errors import OptionError, printable
from tagger.core.files import FilePath
from tagger.core.options import SearchOptions, check_count
from tagger.core.strings.rows import choose
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus
from tagger.corpus.tagmap import TagMap
from tagger.pipeline.pipeline import Pipeline
from tagger.tokeniser.sample import Sample, Sampler


def evaluate(
    model: Model | None,
    gold: Sentences,
    *,
    predicted: Sentences | None = None,
    against: Model | Iterable[Model] | None = None,
    tag_map: FilePath | None = None,
    confidence: bool = False,
    seed: int = 0,
    jobs: int = 1,
    raw: bool | FilePath | Corpus = False,
    **search: Unpack[Search],
) -> Evaluation:
    """Score a model on tagged sentences. Tokens whose gold tag is "_" or None are not scored.

    With `predicted`, those tags are scored instead, and the model, which may be None, only says
    which words are known. `against` adds a paired test, which `seed` makes repeatable; a list of
    models gives a table of them all. `confidence` adds calibration. `tag_map` renames the tags of
    each side that needs it.
    `raw` adds scores from raw text: that of a file, or with True the gold corpus's own.
    """
    options, lexicon = search_options(search, confidence=confidence)
    check_count("seed", seed, 0)
    if options.keep_tags:
        raise OptionError("keep_tags would give the model the answers. Drop it.")
    if model is None and predicted is None:
        raise TypeError("evaluate() needs a model, or the `predicted` tags")
    if raw is not False and (model is None or predicted is not None or tag_map is not None):
        raise OptionError("--raw scores a model's own tags. Drop --pred and --map.")

    mapping = None if tag_map is None else TagMap.load(tag_map)
    own, rivals = None if model is None else pipeline_of(model), _listed(against)
    tagging = [*([own] if own and predicted is None else []), *map(pipeline_of, rivals)]
    sampler = None if raw is False else Sampler(math.inf)
    trial = Trial.read(gold, own or next(iter(tagging), None), tagging, mapping, sampler)
    corpus, more = trial.corpus, dict[str, Any]()

    if predicted is not None:
        ours = read_predictions(predicted, corpus, trial.column, mapping)
    else:
        assert own is not None
        ours = trial.predict(own, options, lexicon, jobs, every_column=mapping is None)
        more = column_figures(corpus, ours.columns)
        if sampler and (sample := sampler.sample()):
            more["raw"] = _from_raw_text(own, trial, raw, sample, options, lexicon)
    theirs = [trial.predict(pipeline_of(each), options, lexicon, jobs) for each in rivals]
    tagsets.check_map_applies(mapping, *(side.tagset for side in (corpus.tagging, ours, *theirs)))

    result = replace(
        Evaluation.of(_outcomes(trial, ours, own, "the model's" if predicted is None else None)),
        model=None if model is None else model.name,
        predictions=_name_of(predicted),
        gold=_name_of(gold),
        column=trial.column,
        **more,
    )
    if not rivals:
        return result
    first = Standing.of(result, result.predictions or result.model, None)
    rows = [_standing(trial, result, *each, seed) for each in zip(rivals, theirs, strict=True)]
    table = None if isinstance(against, Model) else [first, *rows]
    return replace(result, against=rows[-1].against, models=table)


def _listed(against: Model | Iterable[Model] | None) -> list[Model]:
    if against is None:
        return []
    return list(against) if isinstance(against, Iterable) else [against]


def _standing(trial: Trial, ours: Figures, rival: Model, tags: Tagging, seed: int) -> Standing:
    whose = "the rival's" if rival.name is None else f"the rival {printable(rival.name)}'s"
    theirs = _outcomes(trial, tags, pipeline_of(rival), whose)
    comparison = Comparison.of(ours._outcomes, theirs, rival.name, seed)
    return Standing.of(Figures.of(theirs), rival.name, comparison)


def _outcomes(trial: Trial, tags: Tagging, model: Pipeline | None, whose: str | None) -> Outcomes:
    """The tags beside the gold, in one tagset. `whose` is None if they are not the model's own."""
    corpus, mapping = trial.corpus, trial.mapping
    answers = tagsets.mapped(corpus.tagging, mapping)

    def comparable(tagging: Tagging, whose: str) -> Tagging:
        tagging = tagsets.mapped(tagging, mapping)
        tagsets.check_same_tagset(answers, tagging, whose, corpus.files[0])
        return tagging

    tags = comparable(tags, whose or "the tagger's")
    words = vocabulary_masks(model.tagger(trial.wanted(model)), corpus) if model else None
    if words and words.baseline:
        if whose is None:  # nothing else has yet shown that the model fits the gold
            comparable(words.baseline, "the model's")
        words = words._replace(baseline=tagsets.mapped(words.baseline, mapping))
    return Outcomes.of(corpus, answers, tags, words)


def _from_raw_text(
    pipeline: Pipeline,
    trial: Trial,
    raw: bool | FilePath | Corpus,
    sample: Sample,
    options: SearchOptions,
    lexicon: Lexicon | None,
) -> dict[str, float | None]:
    from tagger.analysis.evaluation.raw import own_text, raw_scores

    reading = trial.gold.options if isinstance(trial.gold, Corpus) else ReadOptions()
    if isinstance(raw, bool):
        raw = own_text(sample, pipeline, reading)
    elif not isinstance(raw, Corpus):
        kept = {
            name: getattr(reading, name)
            for name in ("encoding", "wrapped", "one_per_line", "abbreviations")
        }
        raw = Corpus(raw, ReadOptions("text", **kept))
    data, wanted = trial.corpus.data, trial.wanted(pipeline)
    answers = {name: values.strings() for name, values in data.columns.items()}
    if not answers:  # the gold is not CoNLL-U
        tags = choose([*data.tagset, UNTAGGED], data.tags).strings()
        answers = {pipeline.conllu_column(wanted): tags}
    options = replace(options, confidence=False)
    return raw_scores(pipeline, wanted, raw, sample, answers, options, lexicon)


def _name_of(sentences: Sentences | None) -> str | None:
    if not isinstance(sentences, Corpus):
        return None
    sources = sentences.sources
    if len(sources) == 1 and isinstance(sources[0], str | os.PathLike) and sources[0] != "-":
        return os.fspath(sources[0])
    first, *others = (found.file for found in sentences.detected)
    return f"{first} and {len(others):,} more" if others else first
