"""`evaluate`, as Python programs see it."""

import os
from dataclasses import replace
from typing import Any, Unpack

from tagger.batch import Tagging
from tagger.corpus.options import ModelHints
from tagger.corpus.reader import Corpus
from tagger.corpus.tagmap import TagMap
from tagger.errors import OptionError, TaggerError
from tagger.evaluation import tagsets
from tagger.evaluation.annotated import Annotated
from tagger.evaluation.outcomes import Familiarity, Outcomes, familiarity, predict
from tagger.evaluation.predictions import read_predictions
from tagger.evaluation.results import Comparison, Evaluation
from tagger.files import FilePath
from tagger.model import Model, Search, engine_of
from tagger.models.engine import Engine
from tagger.models.lexicon import as_lexicon
from tagger.options import SearchOptions, check_count
from tagger.sentences import Sentences, batches_of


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
    **search: Unpack[Search],
) -> Evaluation:
    """Score a model on tagged sentences. Tokens whose gold tag is "_" or None are not scored.

    With `predicted`, those tags are scored instead, and the model, which may be None, only says
    which words are known. `against` adds a paired test, which `seed` makes repeatable, and
    `confidence` adds calibration. `tag_map` renames the tags of each side that needs it.
    """
    given: dict[str, Any] = dict(search)
    lexicon = as_lexicon(given.pop("lexicon", None))
    options = SearchOptions(confidence=confidence, **given)
    check_count("seed", seed, 0)
    if options.keep_tags:
        raise OptionError("keep_tags would give the model the answers. Drop it.")
    engine = None if model is None and predicted is not None else engine_of(model)  # type: ignore[arg-type]
    rival = None if against is None else engine_of(against)
    mapping = None if tag_map is None else TagMap.load(tag_map)

    taggers = [each for each in (engine if predicted is None else None, rival) if each]
    hints = _gold_hints(engine or rival, taggers, mapping)
    corpus = Annotated.read(batches_of(gold, tagged=True, model=hints))
    if corpus.data.tags.max(initial=-1) < 0:
        raise TaggerError("there are no gold tags to score. Give some tagged sentences.")
    answers = tagsets.mapped(corpus.tagging, mapping)
    column = gold.detected[0].column if isinstance(gold, Corpus) else None

    def run(tagger: Engine) -> Tagging:
        return predict(tagger, _features_for(tagger, corpus, hints), options, lexicon, jobs)

    def judged(tagging: Tagging, whose: str, words: Familiarity | None = None) -> Outcomes:
        tagging = tagsets.mapped(tagging, mapping)
        tagsets.check_same_tagset(answers, tagging, whose, corpus.files[0])
        return Outcomes.of(corpus, answers, tagging, words)

    words = None if engine is None else familiarity(engine, corpus)
    if words and words.baseline:
        words = words._replace(baseline=tagsets.mapped(words.baseline, mapping))
    if predicted is None:
        tagging = run(taggers[0])
    else:
        like_gold = ModelHints(column, tagset=corpus.data.tagset)
        likely = {*corpus.data.tagset, *answers.tagset, *(mapping.table if mapping else ())}
        tagging = read_predictions(predicted, corpus, like_gold, likely)
    tagsets.check_map_applies(
        mapping, corpus.data.tagset, tagging.tagset, *(t.tagset for t in taggers)
    )
    outcomes = judged(tagging, "the model's" if predicted is None else "the tagger's", words)

    comparison = None
    if against is not None and rival is not None:
        theirs = judged(run(rival), "the --against model's")
        comparison = Comparison.of(outcomes, theirs, against.name, seed)
    return replace(
        Evaluation.of(outcomes),
        model=None if model is None else model.name,
        predictions=_name_of(predicted),
        gold=_name_of(gold),
        column=column,
        against=comparison,
    )


def _gold_hints(engine: Engine | None, taggers: list[Engine], mapping: TagMap | None) -> ModelHints:
    """The gold corpus is read once, with the feature columns of every model that will tag it."""
    if engine is None:
        return ModelHints()
    columns = (number for each in taggers for number in each.provenance.feature_columns)
    hints = replace(engine.hints(), feature_columns=tuple(dict.fromkeys(columns)))
    tagset = tagsets.renamed(engine.tagset, mapping)
    if tagset == engine.tagset or isinstance(hints.column, int):
        return hints
    return replace(hints, column=None, tagset=tagset)  # mapped tags choose their CoNLL-U column


def _features_for(engine: Engine, corpus: Annotated, hints: ModelHints) -> Annotated:
    """The corpus with only this model's feature columns."""
    if len(corpus.data.features) != len(hints.feature_columns):
        return corpus  # which the model will refuse, saying what it needs
    by_number = dict(zip(hints.feature_columns, corpus.data.features, strict=True))
    features = tuple(by_number[number] for number in engine.provenance.feature_columns)
    return replace(corpus, data=corpus.data._replace(features=features))


def _name_of(sentences: Sentences | None) -> str | None:
    if not isinstance(sentences, Corpus):
        return None
    sources = sentences.sources
    if len(sources) == 1 and isinstance(sources[0], str | os.PathLike) and sources[0] != "-":
        return os.fspath(sources[0])
    first, *others = (found.file for found in sentences.detected)
    return f"{first} and {len(others):,} more" if others else first
