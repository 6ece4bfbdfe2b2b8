"""`tagger score`"""

import json
import math
from typing import Any

import click

from tagger.cli import options, terminal
from tagger.cli.help import Command


@click.command("score", cls=Command, short_help="Give sentence probabilities under an HMM.")
@click.argument("files", nargs=-1, type=options.PATH)
@options.model
@options.as_json
@click.option(
    "--beam", type=float, metavar="RATIO", help="As for `tag`, but wider by default; 0 is exact."
)
@options.reading
def command(
    files: tuple[str, ...], model: str | None, as_json: bool, beam: float | None, **given: Any
) -> None:
    """Give each sentence's natural-log probability and perplexity under an HMM.

    The perplexity of the whole text follows on standard error.

    \b
    Example:
      echo "3 1 3" | tagger score -m data/ice-cream.json
    """
    from tagger.api.likelihood import Likelihood, score
    from tagger.core.errors import printable

    corpus = options.corpus_of(files, options.take_reading(given))
    total = Likelihood([], 0.0, 0)
    for sentence in score(terminal.find_model(model), corpus, beam=beam):
        total = Likelihood([], total.logprob + sentence.logprob, total.events + sentence.events)
        figures = {"logprob": sentence.logprob, "perplexity": sentence.perplexity}
        if as_json:
            finite = {name: x if math.isfinite(x) else None for name, x in figures.items()}
            click.echo(json.dumps({"tokens": sentence.tokens, **finite}, ensure_ascii=False))
        elif sentence.tokens:
            text = printable(" ".join(sentence.tokens))
            click.echo(f"{sentence.logprob:.6f}\t{sentence.perplexity:.2f}\t{text}")
        else:
            click.echo()
    if total.events:
        terminal.say(
            f"Total log probability {total.logprob:.6f}, perplexity {total.perplexity:.2f}"
        )
