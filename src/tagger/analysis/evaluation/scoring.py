"""`evaluate`, as Python programs see it."""

import math
import os
from dataclasses import replace
from typing import Any, Unpack

from tagger.analysis.evaluation import tagsets
from tagger.analysis.evaluation.columns import column_figures
from tagger.analysis.evaluation.figures import Comparison
from tagger.analysis.evaluation.outcomes import Outcomes, vocabulary_masks
from tagger.analysis.evaluation.predictions import read_predictions
from tagger.analysis.evaluation.results import Evaluation
from tagger.analysis.evaluation.trial import Trial
from tagger.api.lexicon import Lexicon
from tagger.api.model import Model, Search, pipeline_of, search_options
from tagger.api.sentences import Sentences
from tagger.core.batch import UNTAGGED, Tagging
from tagger.core.errors import OptionError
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
    against: Model | None = None,
    tag_map: FilePath | None = None,
    confidence: bool = False,
    seed: int = 0,
    jobs: int = 1,
    raw: bool | FilePath | Corpus = False,
    **search: Unpack[Search],
) -> Evaluation:
    """Score a model on tagged sentences. Tokens whose gold tag is "_" or None are not scored.

    With `predicted`, those tags are scored instead, and the model, which may be None, only says
    which words are known. `against` adds a paired test, which `seed` makes repeatable, and
    `confidence` adds calibration. `tag_map` renames the tags of each side that needs it.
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
    own, rival = (None if each is None else pipeline_of(each) for each in (model, against))
    tagging = [each for each in (own if predicted is None else None, rival) if each]
    sampler = None if raw is False else Sampler(math.inf)
    trial = Trial.read(gold, own or rival, tagging, mapping, sampler)
    corpus, more = trial.corpus, dict[str, Any]()

    if predicted is not None:
        ours = read_predictions(predicted, corpus, trial.column, mapping)
    else:
        assert own is not None
        ours = trial.predict(own, options, lexicon, jobs, every_column=mapping is None)
        more = column_figures(corpus, ours.columns)
        if sampler and (sample := sampler.sample()):
            more["raw"] = _from_raw_text(own, trial, raw, sample, options, lexicon)
    theirs = trial.predict(rival, options, lexicon, jobs) if rival else None

    outcomes, rival_outcomes = _outcomes(trial, ours, theirs, own, predicted is None)
    if against and rival_outcomes:
        more["against"] = Comparison.of(outcomes, rival_outcomes, against.name, seed)
    return replace(
        Evaluation.of(outcomes),
        model=None if model is None else model.name,
        predictions=_name_of(predicted),
        gold=_name_of(gold),
        column=trial.column,
        **more,
    )


def _outcomes(
    trial: Trial, ours: Tagging, theirs: Tagging | None, model: Pipeline | None, is_models: bool
) -> tuple[Outcomes, Outcomes | None]:
    """Our tags and the rival's beside the gold, once they are all in one tagset."""
    corpus, mapping = trial.corpus, trial.mapping
    sides = (corpus.tagging, ours, theirs)
    tagsets.check_map_applies(mapping, *(side.tagset for side in sides if side))
    answers = tagsets.mapped(corpus.tagging, mapping)

    def comparable(tagging: Tagging, whose: str) -> Tagging:
        tagging = tagsets.mapped(tagging, mapping)
        tagsets.check_same_tagset(answers, tagging, whose, corpus.files[0])
        return tagging

    ours = comparable(ours, "the model's" if is_models else "the tagger's")
    words = vocabulary_masks(model.tagger(trial.wanted(model)), corpus) if model else None
    if words and words.baseline:
        if not is_models:  # nothing else has yet shown that the model fits the gold
            comparable(words.baseline, "the model's")
        words = words._replace(baseline=tagsets.mapped(words.baseline, mapping))
    rival = None
    if theirs is not None:
        rival = Outcomes.of(corpus, answers, comparable(theirs, "the rival's"), None)
    return Outcomes.of(corpus, answers, ours, words), rival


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
