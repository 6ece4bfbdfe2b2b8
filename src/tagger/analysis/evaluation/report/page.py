"""The page: its frame, its headline figures and its tables."""

from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

from tagger.analysis.evaluation.display import counted, escape, percent, tag_markup
from tagger.analysis.evaluation.figures import STANDING_HEADER, Figures
from tagger.analysis.evaluation.metrics import Scores
from tagger.analysis.evaluation.outcomes import Outcomes
from tagger.analysis.evaluation.report.calibration import calibration_plot
from tagger.analysis.evaluation.report.confusions import confusion_browser
from tagger.analysis.glosses import glosses

_OPEN_ROWS = 20
_MOST_ROWS = 300


def page(result: Figures, outcomes: Outcomes) -> str:
    style = files(__package__).joinpath("style.css").read_text("utf-8")
    title = escape(f"{result.name} on {result.gold}" if result.gold else result.name)
    facts = [counted(result.sentences, "sentence"), counted(result.tokens, "token")]
    if result.column is not None:
        facts.append(f"column {result.column}")
    if result.untagged_tokens:
        facts.append(f"{result.untagged_tokens:,} untagged and not scored")
    return f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
<main>
<header><h1>{title}</h1><p>{" · ".join(facts)}</p></header>
<div class="figures">{_headlines(result)}</div>
{_comparison(result)}
{_section("Confusions", confusion_browser(result.confusions, outcomes))}
<div class="pair">
{_section("Tags", _scores_table("Tag", result.per_tag))}
<div>{"".join(_side_sections(result))}</div>
</div>
</main>
</html>
"""


def _section(title: str, body: str) -> str:
    return f"<section><h2>{title}</h2>\n{body}\n</section>"


def _comparison(result: Figures) -> str:
    if result.models:
        rows = [list(map(escape, row)) for row in result.standings()]
        note = "<p>Each difference is from the first row, in points.</p>"
        table = _table(STANDING_HEADER, rows, ' style="table-layout:auto;white-space:nowrap"')
        return _section("Models", note + table)
    if result.against:
        return f'<p class="verdict">{escape(result.against.verdict(result.name), 600)}</p>'
    return ""


def _headlines(result: Figures) -> str:
    interval, baseline = result.interval, result.baseline_accuracy
    spread = f"95% CI {100 * interval.low:.1f}–{100 * interval.high:.1f}" if interval else ""
    cards: list[tuple[str, float | None, str]] = [
        ("Accuracy", result.accuracy, spread),
        ("Baseline", baseline, "most frequent tag"),
    ]
    if result.against and not result.models:
        cards.append(("Against", result.against.accuracy, result.against.model or ""))
    if result.spans:
        cards.append(("Span F1", result.spans.f1, counted(result.spans.support, "span")))
    cards += [
        (f"{kind} words", share, counted(size, "token")) for kind, share, size in result.by_word()
    ]
    cards.append(("Sentences", result.sentence_accuracy, "with every tag right"))
    return "".join(
        f"<div><h3>{name}</h3><b>{percent(share)}</b>{_bar(share)}<p>{escape(note, 40)}</p></div>"
        for name, share, note in cards
        if share is not None
    )


def _side_sections(result: Figures) -> Iterable[str]:
    for title, unit, figures in (
        ("Columns", "Accuracy", result.columns),
        ("From raw text", "F1", result.raw),
    ):
        if shares := [
            (name, percent(x), _bar(x)) for name, x in (figures or {}).items() if x is not None
        ]:
            yield _section(title, _table(("", unit, ""), shares))
    yield _section("Calibration", calibration_plot(result.calibration))
    if result.spans:
        yield _section("Spans", _scores_table("Type", result.spans.per_type))
    if result.per_feature:
        rows = [
            (escape(name), f"{each.tokens:,}", percent(each.accuracy, 1), _bar(each.accuracy))
            for name, each in result.per_feature.items()
        ]
        yield _section("Features", _table(("Feature", "Tokens", "Accuracy", ""), rows))
    if result.lemma_errors:
        errors = [
            (*(escape(text, 40) for text in each[:3]), f"{each.count:,}")
            for each in result.lemma_errors
        ]
        yield _section("Lemma errors", _table(("Word", "Gold", "Given", "Count"), errors))


def _scores_table(kind: str, scores: Mapping[str, Scores]) -> str:
    meanings = {tag: f" <small>{text}</small>" for tag, text in glosses(scores).items()}
    rows = [
        (
            tag_markup(name or "(any)") + meanings.get(name, ""),
            f"{each.support:,}",
            *(percent(share, 1) for share in (each.precision, each.recall, each.f1)),
            _bar(each.f1 or 0),
        )
        for name, each in scores.items()
    ]
    return _table((kind, "Gold", "Precision", "Recall", "F1", ""), rows)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], style: str = "") -> str:
    """The cells are markup. A long table folds its tail away."""

    def lines(some: Sequence[Sequence[str]]) -> str:
        return "".join(f"<tr><td>{'<td>'.join(row)}\n" for row in some)

    start = f'<table class="scores"{style}>'
    table = f"{start}<tr><th>{'<th>'.join(header)}\n{lines(rows[:_OPEN_ROWS])}</table>"
    if folded := rows[_OPEN_ROWS:_MOST_ROWS]:
        beyond = len(rows) - _MOST_ROWS
        rest = f"<p>The other {beyond:,} are in <code>--json</code>.</p>" if beyond > 0 else ""
        table += (
            f"<details><summary>{len(folded):,} more</summary>"
            f"{start}{lines(folded)}</table>{rest}</details>"
        )
    return table


def _bar(share: float) -> str:
    return f'<span class="bar"><i style="width:{share:.1%}"></i></span>'
