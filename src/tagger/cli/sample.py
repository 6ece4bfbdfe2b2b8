"""`tagger sample`"""

import sys

import click

from tagger.cli import options, terminal
from tagger.cli.help import Command
from tagger.corpus.options import OUTPUT_FORMATS


@click.command("sample", cls=Command, short_help="Generate tagged sentences from an HMM.")
@options.model
@click.option(
    "-n", type=click.IntRange(0), default=5, show_default=True, help="How many sentences."
)
@click.option("--seed", type=click.IntRange(0), help="The same seed gives the same sentences.")
@click.option(
    "--length", type=click.IntRange(1), help="Cut each sentence off after this many tokens."
)
@click.option("--to", type=click.Choice(OUTPUT_FORMATS), default="slash", help="Output format.")
def command(model: str | None, n: int, seed: int | None, length: int | None, to: str) -> None:
    """Generate tagged sentences from an HMM.

    \b
    Example:
      tagger train corpus.txt -o hmm.model
      tagger sample -m hmm.model -n 3 --seed 1
    """
    from tagger.api.streams import convert

    sentences = terminal.find_model(model).sample(n, seed=seed, length=length)
    convert(sentences, sys.stdout.buffer, to=to)
