"""`tagger train`"""

from dataclasses import replace
from typing import Any

import click

from tagger.cli import options, terminal
from tagger.errors import OptionError
from tagger.options import EM_METHODS, TrainOptions


@click.command("train", short_help="Learn a model from tagged text.")
@click.argument("corpus", nargs=-1, type=options.PATH)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    default=terminal.DEFAULT_MODEL,
    show_default=True,
    help="The model file.",
)
@options.learning
@click.option(
    "--dev",
    type=options.PATH,
    metavar="FILE",
    help="Tagged text that chooses the best epoch or step.",
)
@click.option("--init", type=options.PATH, metavar="MODEL", help="Continue from this model.")
@click.option(
    "--unlabeled", type=options.PATH, metavar="FILE", help="HMM: untagged text to learn from too."
)
@click.option(
    "--em",
    type=click.Choice(EM_METHODS),
    default=TrainOptions.em,
    show_default=True,
    help="HMM: count all paths through untagged words, or the best.",
)
@click.option(
    "--iterations", type=click.IntRange(1), metavar="N", help="HMM: steps over --unlabeled."
)
@options.lexicon
@options.reading
def command(
    corpus: tuple[str, ...], output: str, dev: str | None, unlabeled: str | None, **given: Any
) -> None:
    """Learn a model from CORPUS: files, folders, or - for standard input.

    \b
    Examples:
      tagger train corpus.txt
      tagger train -a crf --column xpos --dev dev.conllu -o news.model train.conllu
      tagger train small.txt --unlabeled large.txt --dev dev.txt
    """
    from tagger.corpus.reader import Corpus
    from tagger.model import check_replaceable
    from tagger.training import train

    reading = options.take_reading(given)
    if output == "-":
        raise OptionError("a model is written to a file. Give -o a name.")
    check_replaceable(output)
    # --format text or tokens can only mean the untagged text, and any other means the corpus.
    tagged = untagged = reading
    if unlabeled is not None and reading.format in ("text", "tokens"):
        tagged = replace(reading, format="auto")
    elif corpus:
        untagged = replace(reading, format="auto", separator=None)

    with terminal.progress() as progress:
        model = train(
            Corpus(corpus, tagged) if corpus else None,
            dev=None if dev is None else Corpus(dev, tagged),
            unlabeled=None if unlabeled is None else Corpus(unlabeled, untagged),
            progress=progress,
            **options.typed(given),
        )
    terminal.tidy_up_when_terminated()
    model.save(output)
    terminal.say(f"Wrote {output}: {model}")
