"""`tagger train`"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from tagger.algorithms.options import TrainOptions
from tagger.cli import options, terminal
from tagger.cli.help import Command
from tagger.core.errors import OptionError
from tagger.core.options import flag
from tagger.core.progress import Progress
from tagger.corpus.options import ReadOptions

if TYPE_CHECKING:
    from tagger.api.model import Model
    from tagger.core.batch import Batch
    from tagger.corpus.reader import Detected

_SHOWN_WORDS = 5


@click.command("train", cls=Command, short_help="Learn a model from tagged text.")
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
    "--unlabeled", type=options.PATH, metavar="FILE", help="Untagged text to learn from too."
)
@click.option(
    "--word-classes",
    type=options.PATH,
    multiple=True,
    metavar="FILE",
    help="MEMM, CRF: a word list whose classes become features. May be repeated.",
)
@options.learning_from_text
@options.lexicon
@click.option(
    "--scheduler", metavar="ADDRESS|local", help="HMM: count the files of CORPUS on a Dask cluster."
)
@options.reading
def command(corpus: tuple[str, ...], output: str, scheduler: str | None, **given: Any) -> None:
    """Learn a model from CORPUS: files, folders, or - for standard input.

    \b
    Examples:
      tagger train corpus.txt
      tagger train -a crf --column xpos --dev dev.conllu -o news.model train.conllu
      tagger train small.txt --unlabeled large.txt --dev dev.txt
      tagger train --scheduler local shards/
    """
    from tagger.api.model import check_replaceable

    reading = options.take_reading(given)
    if output == "-":
        raise OptionError("a model is written to a file. Give -o a name.")
    if not corpus and given["unlabeled"] is None:
        raise OptionError("give a tagged corpus: files, folders, or - for standard input.")
    check_replaceable(output)
    options.open_lexicon(given, reading)
    lines: list[str] = []
    with terminal.progress() as progress:
        if scheduler is None:
            model, lines = _train_here(corpus, reading, progress, **options.typed(given))
        else:
            model = _train_on_cluster(corpus, reading, progress, scheduler, **options.typed(given))
    terminal.tidy_up_when_terminated()
    model.save(output)
    for line in *lines, f"Wrote {output}: {model}":
        terminal.say(line)


def _train_here(
    corpus: tuple[str, ...],
    reading: ReadOptions,
    progress: Progress,
    dev: str | None = None,
    unlabeled: str | None = None,
    **given: Any,
) -> tuple["Model", list[str]]:
    """The model, and what is still to be said of the corpus."""
    from tagger.api.training import train
    from tagger.corpus.reader import Corpus

    # --format text or tokens can only mean the untagged text, and any other means the corpus.
    tagged = untagged = reading
    if unlabeled is not None and reading.format in ("text", "tokens"):
        tagged = replace(reading, format="auto")
    elif corpus:
        untagged = replace(reading, format="auto", separator=None)
    sentences = options.corpus_of(corpus, tagged)
    # On a terminal it is said at once. Elsewhere it waits, so that a failure is just one line.
    lines: list[str] = []
    report = terminal.say if terminal.on_terminal() else lines.append
    sentences.on_first_batch(lambda found, batch: report(_what_was_read(found, batch)))
    model = train(
        sentences if corpus else None,
        dev=None if dev is None else Corpus(dev, tagged),
        unlabeled=None if unlabeled is None else Corpus(unlabeled, untagged),
        progress=progress,
        **given,
    )
    return model, lines


def _what_was_read(found: "Detected", batch: "Batch") -> str:
    assert batch.tags is not None
    where = ""
    if found.key is not None:
        where = f", words in {found.word_column} and tags in {found.key}"
    elif found.column is not None:
        where = f", words in column {found.word_column} and tags in column {found.column}"
    count = min(_SHOWN_WORDS, len(batch.words))
    tokens = (f"{batch.words[i][:30]}/{batch.tags[i][:30]}" for i in range(count))
    return f"Read {found.file} as {found.format}{where}: {' '.join(tokens)} ..."


def _train_on_cluster(
    corpus: tuple[str, ...],
    reading: ReadOptions,
    progress: Progress,
    scheduler: str,
    algorithm: str = TrainOptions.algorithm,
    **given: Any,
) -> "Model":
    from tagger.cluster import train_shards
    from tagger.cluster.connection import silence_dask

    if not TrainOptions(algorithm).takes("scheduler"):
        raise OptionError(f"--scheduler adds up an HMM's counts. Drop it for -a {algorithm}.")
    if others := sorted(given.keys() - {"order", "classic", "seed"}):
        raise OptionError(f"{flag(others[0])} does not go with --scheduler. Drop one of them.")
    silence_dask()
    terminal.tidy_up_when_terminated()
    shards = options.corpus_of(corpus, reading)
    return train_shards(shards, scheduler=scheduler, progress=progress, **given)
