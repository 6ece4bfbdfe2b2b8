"""`tagger tag`"""

from typing import Any

import click

from tagger.cli import options, terminal


@click.command("tag", short_help="Tag files or standard input.")
@click.argument("files", nargs=-1, type=options.PATH)
@options.model
@options.output
@options.to
@click.option("--confidence", is_flag=True, help="Give each tag's probability.")
@click.option("--nbest", type=int, metavar="N", help="Give the N best taggings of each sentence.")
@click.option(
    "--keep-tags", is_flag=True, help="Keep the input's tags, and fill in those that are _."
)
@options.searching
@options.tag_map
@options.jobs
@options.reading
def command(files: tuple[str, ...], model: str | None, output: str | None, **given: Any) -> None:
    """Tag FILES, or standard input: raw text, tokens, or any corpus format.

    \b
    Examples:
      echo "She will read the book." | tagger tag
      tagger tag -m news.model --to conllu -o tagged.conllu article.txt
      tagger tag --format tokens --confidence --to jsonl < sentences.txt
    """
    from tagger.pipeline import tag_files

    corpus = options.corpus_of(files, options.take_reading(given))
    found = terminal.find_model(model)
    if terminal.on_terminal():
        terminal.say(f"Model: {found.name}")
    target = terminal.destination(output, found.name, given["lexicon"], given["tag_map"])
    tag_files(found, corpus, target, **given)
