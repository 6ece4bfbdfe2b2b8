"""`tagger explain`"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from tagger.algorithms.registry import ALGORITHMS
from tagger.analysis.evaluation.display import clip, percent
from tagger.analysis.glosses import glosses
from tagger.analysis.inspection.defaults import CANDIDATES
from tagger.cli import options, tables, terminal
from tagger.cli.help import Command
from tagger.core.errors import OptionError

if TYPE_CHECKING:
    from tagger.analysis.inspection.explain import Explanation
    from tagger.analysis.inspection.explanation import Candidate, ExplainedWord

_FEATURES = 3
_WIDTH = 40


@click.command("explain", cls=Command, short_help="Show why each word got its tag.")
@click.argument("sentence", nargs=-1, required=True)
@options.model
@click.option("--svg", type=options.PATH, metavar="FILE", help="Also draw the trellis.")
@tables.top_option(CANDIDATES, "Candidates to show for each word.")
@click.option(
    "--format",
    type=click.Choice(["text", "tokens"]),
    default="text",
    help="tokens splits at white space only.",
)
@click.option(
    "--features",
    multiple=True,
    metavar="VALUES",
    help="A feature column: a value for each token. Repeat it for each column.",
)
@options.beam
@options.lexicon
@options.as_json
def command(
    sentence: tuple[str, ...],
    model: str | None,
    svg: str | None,
    format: str,
    features: tuple[str, ...],
    as_json: bool,
    **given: Any,
) -> None:
    """Show each word's candidate tags and their scores, the best path, and greedy search's.

    Scores are natural logarithms. A step is the best move into a candidate, and the total is
    that of the path so far.

    \b
    Examples:
      tagger explain "The old man the boats."
      tagger explain -m data/janet.json --svg trellis.svg "Janet will back the bill"
      tagger explain -m chunker.model --features "NNS VBP NNS" "Owls hunt mice"
    """
    from tagger.analysis.inspection.explain import explain

    text = " ".join(sentence)
    columns = [column.split() for column in (text, *features)]
    if len(set(map(len, columns))) > 1:
        raise OptionError(f"--features needs a value for each of the {len(columns[0])} tokens.")
    if svg == "-":
        raise OptionError("the picture is written to a file. Give --svg a name.")
    found = terminal.find_model(model)
    terminal.destination(svg, found.name, given["lexicon"])

    is_split = features or format == "tokens"
    explanation = explain(found, zip(*columns, strict=True) if is_split else text, **given)
    if svg is not None:
        explanation.save_svg(svg)
    if as_json:
        tables.write_json(explanation.to_json())
    else:
        _show(explanation, glosses(found.tags))


def _show(explanation: "Explanation", meanings: dict[str, str]) -> None:
    words = explanation.words
    greedy = "the same"
    if explanation.greedy_score is None:
        greedy = "comes to a dead end"
    elif explanation.greedy_differs:
        path = " ".join(f"{word.text}/{word.greedy_tag}" for word in words)
        greedy = f"{path}  ({explanation.greedy_score:z.2f})"
    best = " ".join(f"{word.text}/{word.tag}" for word in words)
    summary = [
        ("Model", f"{explanation.model} ({explanation.algorithm})"),
        ("Best path", f"{best}  ({explanation.score:z.2f})"),
        ("Greedy", greedy),
    ]
    tables.table(summary, "<<")
    tables.line()

    terms = ALGORITHMS[explanation.algorithm].terms
    rows = [row for word in words for row in _rows(word, terms)]
    factors = ("Transition", "Emission") if terms == "factors" else ("", "")
    if explanation.end:
        scores = f"{explanation.end:z.2f}", f"{explanation.score:z.2f}"
        rows.append(("(end)", *[""] * 6, *scores, ""))
    after = "After" if any(row[4] for row in rows) else ""
    last = "Features that weighed most" if terms == "features" else ""
    header = "Word", "Tag", "", "Probability", after, *factors, "Step", "Total", last
    tables.table(rows, "<<<><>>>><", header)
    if notes := {clip(word.text, _WIDTH): word.note for word in words if word.note}:
        tables.line()
        tables.table(notes.items(), "<<")
    shown = dict.fromkeys(candidate.tag for word in words for candidate in word.candidates)
    legend = [(tag, meanings[tag]) for tag in shown if tag in meanings]
    tables.section(legend, "<<", ("Tag", "Meaning"), len(legend))


def _rows(word: "ExplainedWord", terms: str | None) -> Iterator[tuple[str, ...]]:
    marks = {word.greedy_tag: "greedy", word.tag: "best"}
    for number, candidate in enumerate(word.candidates):
        factors = [_factor(term.score) for term in candidate.terms] if terms == "factors" else []
        yield (
            "" if number else clip(word.text, _WIDTH),
            candidate.tag,
            marks.get(candidate.tag, ""),
            percent(candidate.probability),
            " ".join(clip(tag, _WIDTH // 2) for tag in candidate.after),
            *(factors or ("", "")),
            f"{candidate.score:z.2f}",
            f"{candidate.total:z.2f}",
            _heaviest(candidate) if terms == "features" else "",
        )


def _factor(score: float) -> str:
    return f"{math.exp(score):.4g}" if abs(score) < 700 else f"e^{score:.4g}"


def _heaviest(candidate: "Candidate") -> str:
    from tagger.algorithms.linear.explainer import NORMALISER

    features = [term for term in candidate.terms if term.name != NORMALISER][:_FEATURES]
    return "  ".join(f"{term.score:+z.2f} {clip(term.name, _WIDTH)}" for term in features)
