"""`tagger crossval`"""

from typing import TYPE_CHECKING, Any

import click

from tagger.analysis.evaluation.defaults import CROSSVAL_FOLDS
from tagger.analysis.evaluation.display import percent
from tagger.cli import options, tables, terminal
from tagger.cli.help import Command

if TYPE_CHECKING:
    from tagger.analysis.evaluation.crossval import CrossValidation

_HEADINGS = {
    "accuracy": "Accuracy",
    "baseline_accuracy": "Baseline",
    "known_accuracy": "Known",
    "unknown_accuracy": "Unknown",
    "sentence_accuracy": "Sentences",
    "span_f1": "Span F1",
}


@click.command("crossval", cls=Command, short_help="Score an algorithm by k-fold cross-validation.")
@click.argument("corpus", nargs=-1, required=True, type=options.PATH)
@click.option(
    "--folds",
    type=click.IntRange(2),
    default=CROSSVAL_FOLDS,
    show_default=True,
    metavar="K",
    help="How many parts to cut the corpus into.",
)
@options.learning
@options.searching
@options.as_json
@options.jobs
@options.reading
def command(corpus: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Cut CORPUS into contiguous folds, and score each with a model trained on the others.

    \b
    Examples:
      tagger crossval corpus.txt
      tagger crossval --folds 5 -a crf --column xpos -j 0 treebank.conllu
    """
    from tagger.analysis.evaluation.crossval import crossval

    sentences = options.corpus_of(corpus, options.take_reading(given))
    options.open_lexicon(given, sentences.options)
    with terminal.progress() as progress:
        result = crossval(sentences, progress=progress, **options.typed(given))
    if as_json:
        tables.write_json(result.to_json())
    else:
        _show(result)


def _show(result: "CrossValidation") -> None:
    names = [name for name in _HEADINGS if result.spread(name).mean is not None]
    rows = [
        (str(number), f"{fold.tokens:,}", *map(percent, figures))
        for number, (fold, *figures) in enumerate(
            zip(result.folds, *map(result.figures, names), strict=True), 1
        )
    ]
    means, deviations = zip(*map(result.spread, names), strict=True)
    rows += [("Mean", "", *map(percent, means)), ("Deviation", "", *map(percent, deviations))]
    header = "Fold", "Tokens", *(_HEADINGS[name] for name in names)
    tables.table(rows, "<>" + ">" * len(names), header)
