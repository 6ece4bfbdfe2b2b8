"""`tagger convert`"""

from typing import Any

import click

from tagger.cli import options, terminal
from tagger.cli.help import Command


@click.command("convert", cls=Command, short_help="Rewrite a corpus in another format.")
@click.argument("files", nargs=-1, type=options.PATH)
@options.to
@options.tag_map
@options.output
@options.reading
def command(files: tuple[str, ...], output: str | None, **given: Any) -> None:
    """Rewrite FILES, or standard input, in another format or tagset.

    \b
    Examples:
      tagger convert --column xpos --to slash train.conllu
      tagger convert --map penn-to-upos --to conllu corpus.txt
    """
    from tagger.api.streams import convert

    corpus = options.corpus_of(files, options.take_reading(given))
    convert(corpus, terminal.destination(output, given["tag_map"]), **given)
