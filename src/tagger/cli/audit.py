"""`tagger audit`"""

from typing import TYPE_CHECKING, Any

import click

from tagger.analysis.evaluation.defaults import AUDIT_ALGORITHM, AUDIT_FOLDS, AUDIT_TOP
from tagger.analysis.evaluation.display import clip
from tagger.cli import options, tables, terminal
from tagger.cli.help import Command

if TYPE_CHECKING:
    from tagger.analysis.evaluation.audit import Suspect

_WORD_WIDTH = 24


@click.command(
    "audit",
    cls=Command,
    short_help="List likely mislabelled tokens.",
    context_settings={"default_map": {"algorithm": AUDIT_ALGORITHM}},
)
@click.argument("corpus", nargs=-1, required=True, type=options.PATH)
@tables.top_option(AUDIT_TOP, "How many to list.")
@click.option(
    "--folds",
    type=click.IntRange(2),
    default=AUDIT_FOLDS,
    show_default=True,
    metavar="K",
    help="Each is judged by a model trained on the others.",
)
@options.learning
@options.as_json
@options.jobs
@options.reading
def command(corpus: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """List the tokens of CORPUS whose tags a model trained on the rest most firmly rejects.

    The probability is that of the suggested tag, in a choice between it and the given one.

    \b
    Examples:
      tagger audit corpus.txt
      tagger audit --column xpos --top 500 --json -j 0 treebank.conllu
    """
    from tagger.analysis.evaluation.audit import audit

    sentences = options.corpus_of(corpus, options.take_reading(given))
    with terminal.progress() as progress:
        suspects = audit(sentences, progress=progress, **options.typed(given))
    if as_json:
        tables.write_json([suspect._asdict() for suspect in suspects])
    elif suspects:
        header = "Place", "Word", "Tag", "Suggested", "Probability", "Context"
        tables.table(map(_row, suspects), "<<<<><", header)
    else:
        terminal.say("The model agrees with every tag.")


def _row(suspect: "Suspect") -> tuple[str, ...]:
    word = clip(suspect.word, _WORD_WIDTH)
    before, after = (
        [clip(w, _WORD_WIDTH) for w in side] for side in (suspect.before, suspect.after)
    )
    return (
        f"{suspect.file}:{suspect.line}",
        word,
        suspect.tag,
        suspect.suggested,
        f"{suspect.probability:.6f}",
        " ".join([*before, f"[{word}]", *after]),
    )
