"""`tagger eval`"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from tagger.analysis.evaluation.display import clip, counted, percent
from tagger.cli import options, tables, terminal
from tagger.cli.help import Command
from tagger.core.errors import OptionError
from tagger.corpus.options import FORMATS

if TYPE_CHECKING:
    from tagger.analysis.evaluation.metrics import Scores
    from tagger.analysis.evaluation.results import Evaluation

_TAG_WIDTH = 60


@click.command("eval", cls=Command, short_help="Score a model, or any tagger's output.")
@click.option(
    "--gold",
    type=options.PATH,
    metavar="FILE",
    required=True,
    multiple=True,
    help="The right tags: a file, a folder or -.",
)
@options.model
@click.option("--pred", type=options.PATH, metavar="FILE", help="Score these tags, not a model's.")
@click.option(
    "--pred-column", metavar="COLUMN", help="As --column, for --pred.  [default: as the gold]"
)
@click.option("--pred-format", type=click.Choice(FORMATS), help="As --format, for --pred.")
@click.option(
    "--raw",
    type=options.PATH,
    is_flag=False,
    flag_value="",
    metavar="[FILE]",
    help="Also score from raw text.  [default FILE: the gold file's own text]",
)
@click.option(
    "--against",
    type=options.PATH,
    metavar="MODEL",
    multiple=True,
    help="Test the difference from this model. Repeat it for a table of several.",
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Seeds that test.")
@click.option("--confidence", is_flag=True, help="Check the tags' probabilities too.")
@tables.top_option(10, "Rows to show of each table.")
@options.as_json
@click.option("--html", type=options.PATH, metavar="FILE", help="Also write a report as one page.")
@options.searching
@options.tag_map
@options.jobs
@options.reading
def command(
    gold: tuple[str, ...],
    model: str | None,
    pred: str | None,
    against: tuple[str, ...],
    top: int,
    as_json: bool,
    html: str | None,
    **given: Any,
) -> None:
    """Score a model, or any tagger's output, against the right tags.

    \b
    Examples:
      tagger eval --gold test.txt
      tagger eval --gold test.conllu -m new.model --against old.model --html report.html
      tagger eval --gold test.txt -m crf.model --against hmm.model --against memm.model
      tagger eval --gold test.conllu --raw
      tagger eval --gold test.conllu --pred tagged.conllu --json
    """
    from tagger.analysis.evaluation.scoring import evaluate
    from tagger.api.model import load

    reading = options.take_reading(given)
    column, format = given.pop("pred_column"), given.pop("pred_format")
    if pred is None and (column or format):
        raise OptionError("--pred-column and --pred-format describe --pred. Give that too.")
    if pred == "-" and "-" in gold:
        raise OptionError("--gold and --pred cannot both be standard input. Name a file.")
    own = replace(
        reading,
        format=format or "auto",
        column=column,
        key=None,
        feature_columns=(),
        separator=None,
    )
    corpus = options.corpus_of(gold, reading)
    predicted = None if pred is None else options.corpus_of([pred], own)
    found = terminal.find_model(model) if pred is None or model is not None else None
    rivals = [load(name) for name in against]

    if html == "-":
        raise OptionError("the report is written to a file. Give --html a name.")
    if html is not None:
        read = [*gold, *corpus.files(), pred, found.name if found else None, *against]
        terminal.destination(html, *read, given["lexicon"], given["tag_map"], given["raw"])
        given["confidence"] = True

    given["raw"] = False if given["raw"] is None else given["raw"] or True
    options.open_lexicon(given, reading)
    given["against"] = rivals[0] if len(rivals) == 1 else rivals
    result = evaluate(found, corpus, predicted=predicted, **given)
    if html is not None:
        result.save_html(html)
    if as_json:
        tables.write_json(result.to_json())
    else:
        _show(result, top)


def _show(result: "Evaluation", top: int) -> None:
    from tagger.analysis.evaluation.figures import STANDING_HEADER

    column = "" if result.column is None else f", column {result.column}"
    size = f"{counted(result.sentences, 'sentence')}, {counted(result.tokens, 'token')}"
    if result.untagged_tokens:
        size += f", and {result.untagged_tokens:,} untagged and not scored"
    sources = [
        ("Model", result.model),
        ("Predictions", result.predictions),
        ("Gold", f"{result.gold}{column}: {size}"),
    ]
    tables.table([(label, text) for label, text in sources if text], "<<")
    tables.line()
    tables.table(_headlines(result), "<><")

    for figures, header in (
        (result.columns, ("Column", "Accuracy")),
        (result.raw, ("From raw text", "F1")),
    ):
        known = [
            (name, percent(share)) for name, share in (figures or {}).items() if share is not None
        ]
        tables.section(known, "<>", header, len(known))
    if result.spans:
        _show_scores("Span", list(result.spans.per_type.items()), top)
    if result.per_feature:
        rows = [
            (name, percent(s.accuracy), f"{s.tokens:,}") for name, s in result.per_feature.items()
        ]
        tables.section(rows, "<>>", ("Feature", "Accuracy", "Tokens"), len(rows))
    costliest = sorted(result.per_tag.items(), key=lambda row: row[1].correct - row[1].support)
    _show_scores("Tag", costliest, top)
    confusions = [
        (
            clip(each.gold, _TAG_WIDTH),
            clip(each.predicted, _TAG_WIDTH),
            f"{each.count:,}",
            ", ".join(clip(w, 20) + f" ×{n}" * (n > 1) for w, n in each.words.items()),
        )
        for each in result.confusions
    ]
    tables.section(confusions, "<<><", ("Gold", "Tagged as", "Count", "Words"), top)
    errors = [
        (*(clip(text, 30) for text in each[:3]), f"{each.count:,}")
        for each in result.lemma_errors or ()
    ]
    tables.section(errors, "<<<>", ("Word", "Gold lemma", "Given", "Count"), top)
    if standings := result.standings():
        tables.section(standings, "<>>>>>>><", STANDING_HEADER, len(standings))
    elif result.against:
        tables.line()
        tables.line(result.against.verdict(result.name), bold=True)


def _headlines(result: "Evaluation") -> list[tuple[str, str, str]]:
    interval = result.interval
    spread = f"95% interval {percent(interval.low)} to {percent(interval.high)}" if interval else ""
    rows = [("Accuracy", percent(result.accuracy), spread)]
    if result.baseline_accuracy is not None:
        rows.append(
            ("Baseline", percent(result.baseline_accuracy), "each word's most frequent tag")
        )
    if (rival := result.against) and not result.models:
        wins = f"ahead in {counted(rival.sentences_worse, 'sentence')}"
        wins += f" and behind in {rival.sentences_better:,}"
        rows.append(("Against", percent(rival.accuracy), f"{rival.model}, {wins}"))
    for kind, share, size in result.by_word():
        rows.append((f"{kind} words", percent(share), counted(size, "token")))
    rows.append(("Whole sentences", percent(result.sentence_accuracy), ""))
    if spans := result.spans:
        parts = f"precision {percent(spans.precision)}, recall {percent(spans.recall)}"
        rows.append(("Span F1", percent(spans.f1), parts))
    if result.calibration:
        note = "the mean gap between confidence and accuracy"
        rows.append(("Calibration error", percent(result.calibration.error), note))
    return rows


def _show_scores(kind: str, scores: list[tuple[str, "Scores"]], top: int) -> None:
    rows = [
        (
            clip(name, _TAG_WIDTH),
            *map(percent, (each.precision, each.recall, each.f1)),
            f"{each.support:,}",
            f"{each.support - each.correct:,}",
        )
        for name, each in scores
    ]
    tables.section(rows, "<>>>>>", (kind, "Precision", "Recall", "F1", "Gold", "Missed"), top)
