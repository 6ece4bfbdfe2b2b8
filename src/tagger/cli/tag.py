"""`tagger tag`"""

from typing import Any

import click

from tagger.cli import options, terminal
from tagger.cli.help import Command
from tagger.core.errors import OptionError
from tagger.core.options import SearchOptions


@click.command("tag", cls=Command, short_help="Tag files or standard input.")
@click.argument("files", nargs=-1, type=options.PATH)
@options.model
@options.output
@options.to
@options.flags(SearchOptions, "confidence", "nbest", "keep_tags")
@click.option(
    "--least-certain",
    type=click.IntRange(1),
    metavar="N",
    help="Write only the N sentences that are most worth correcting.",
)
@click.option("--lemmas", is_flag=True, help="Give each word's lemma too.")
@options.searching
@options.tag_map
@options.jobs
@click.option(
    "--scheduler",
    metavar="ADDRESS|local",
    help="Share FILES out over a Dask cluster. -o is then a folder, and a rerun resumes.",
)
@options.reading
def command(
    files: tuple[str, ...],
    model: str | None,
    output: str | None,
    scheduler: str | None,
    **given: Any,
) -> None:
    """Tag FILES, or standard input: raw text, tokens, or any corpus format.

    \b
    Examples:
      echo "She will read the book." | tagger tag
      tagger tag -m news.model --to conllu -o tagged.conllu article.txt
      tagger tag -m en speeches/ -o tagged/
      tagger tag -m en speeches/ --to csv -o words.csv
      tagger tag --format tokens --confidence --to jsonl < sentences.txt
      tagger tag --scheduler local shards/ -o results/
    """
    from tagger.api.streams import tag_files

    corpus = options.corpus_of(files, options.take_reading(given))
    found = terminal.find_model(model)
    if terminal.on_terminal():
        terminal.say(f"Model: {found.name}")
    if scheduler is None:
        target = terminal.destination(output, found.name, given["lexicon"], given["tag_map"])
        options.open_lexicon(given, corpus.options)
        with terminal.progress() as progress:
            tag_files(found, corpus, target, progress=progress, **given)
        return

    from tagger.cluster import tag_shards
    from tagger.cluster.connection import silence_dask

    if output is None or output == "-":
        raise OptionError("--scheduler writes a file for each shard. Give -o a folder.")
    if given["least_certain"] is not None:
        raise OptionError("--least-certain makes one list, not one for each shard. Use -j instead.")
    if corpus.options.keep_going:
        raise OptionError(
            "--scheduler stops at a bad shard, and a rerun goes on. Drop --keep-going."
        )
    options.open_lexicon(given, corpus.options)
    given = options.typed(given)
    given["workers"] = given.pop("jobs", 0)
    silence_dask()
    terminal.tidy_up_when_terminated()
    with terminal.progress() as progress:
        done = tag_shards(found, corpus, output, scheduler=scheduler, progress=progress, **given)
    terminal.say(f"Wrote {output}: {done.tagged:,} shard(s) tagged, {done.kept:,} already there")
