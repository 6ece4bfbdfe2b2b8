"""A few words on each component of a model."""

from collections.abc import Callable
from typing import Any

from tagger.analysis.evaluation.display import counted
from tagger.pipeline.column_tagger import ColumnTagger
from tagger.pipeline.pipeline import Pipeline


def _tagger(column: ColumnTagger) -> str:
    algorithm = column.tagger().provenance.options.algorithm
    given = f", given {' and '.join(column.needs)}" if column.needs else ""
    ties = ", whose ties it breaks" * column.breaks_ties
    return f"{algorithm} with {counted(len(column.tagset), 'tag')}{given}{ties}"


def _segmenter(segmenter: Any) -> str:
    jobs = [f"cuts the {script} script into words" for script in segmenter.scripts]
    return ", and ".join(jobs + ["joins syllables into words"] * segmenter.joins_syllables)


def _multiwords(multiwords: Any) -> str:
    table, splitter = multiwords.table, multiwords.splitter
    known = f"expands {counted(int((table.forms.expanded > 0).sum()), 'known token')}"
    if splitter:
        return f"{known}, and others by {counted(len(splitter.edits) - 1, 'kind')} of edit"
    if len(table.general):
        return f"{known}, and others by {counted(len(table.general), 'rule')}"
    return known


_DESCRIPTIONS: dict[str, Callable[[Any], str]] = {
    "tokeniser": lambda it: f"rules, with {counted(len(it.abbreviations), 'abbreviation')}",
    "cuts": lambda it: (
        f"corrects the rules at {counted(len(it.kinds), 'kind')} of gap inside tokens"
    ),
    "segmenter": _segmenter,
    "sentence_ends": lambda it: f"corrects the rules at {counted(len(it.kinds), 'kind')} of gap",
    "multiwords": _multiwords,
    "word_classes": lambda it: "; ".join(
        f"list{n} has {counted(len(each.keys), 'word')} in {len(each.names) - 1:,} classes"
        for n, each in enumerate(it.lists, 1)
    ),
    "combinations": lambda it: f"{counted(len(it.counts), 'set')} of tags that go together",
    "lemmatiser": lambda it: (
        f"{counted(len(it.entries.counts), 'known lemma')} by word and tag, and "
        f"{counted(it.guesser.rule_count, 'edit rule')}"
    ),
}


def describe_components(pipeline: Pipeline) -> dict[str, str]:
    return {name: _DESCRIPTIONS.get(name, _tagger)(it) for name, it in pipeline.contents().items()}
