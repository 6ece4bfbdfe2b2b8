"""`tagger find`"""

import os
import re
from typing import Any, cast

import click

from tagger.analysis.finding.defaults import CONTEXT, FORMATS
from tagger.cli import options, terminal
from tagger.cli.help import Command
from tagger.core.errors import OptionError, quote


@click.command("find", cls=Command, short_help="Find or count words and phrases by their tags.")
@click.argument("pattern")
@click.argument("files", nargs=-1, type=options.PATH)
@options.model
@click.option("--count", is_flag=True, help="Count the matches by lemma, commonest first.")
@click.option(
    "--context",
    type=click.IntRange(0),
    default=CONTEXT,
    show_default=True,
    metavar="N",
    help="Characters on each side of a match.",
)
@click.option(
    "--to", type=click.Choice(FORMATS), help="Write a table.  [default: by the suffix of -o]"
)
@click.option("-o", "--output", type=options.PATH, help="Write here, whole or not at all.")
@options.searching
@options.jobs
@options.reading
def command(
    pattern: str,
    files: tuple[str, ...],
    model: str | None,
    count: bool,
    context: int,
    to: str | None,
    output: str | None,
    jobs: int,
    **given: Any,
) -> None:
    """Find PATTERN in FILES, or standard input. Raw text is tagged first.

    A pattern is a row of words in CQL. Each is a tag, a "word", [] for any word, or conditions on
    word, lemma, upos, xpos, feats or tag. ? * + {1,3} repeat, | chooses, and ( ) group.

    \b
    Examples:
      tagger find -m en "ADJ+ NOUN" speeches/ --count
      tagger find -m en '[lemma="be"] ADV? [xpos="VB[NG]"]' novel.txt
      tagger find '"as"%c ADJ "as"' treebank.conllu --to csv -o similes.csv
    """
    from tagger.analysis.finding.find import found_lines
    from tagger.analysis.finding.search import Finder
    from tagger.analysis.patterns.pattern import Pattern
    from tagger.api.destinations import is_folder, write
    from tagger.api.model import Search

    if files and re.fullmatch(r"[A-Z]+[$?*+]?|\[.*", files[0]) and not os.path.exists(files[0]):
        raise OptionError(f"there is no file {quote(files[0])}. Put the whole pattern in quotes.")
    parsed = Pattern(pattern)
    if to is None and (suffix := os.path.splitext(output or "")[1][1:].lower()) in FORMATS:
        to = suffix
    corpus = options.corpus_of(files, options.take_reading(given))
    if count and options.typed({"context": context}):
        raise OptionError("--count shows no context. Drop --context.")
    found = terminal.find_model(model)
    target = terminal.destination(output, found.name, given["lexicon"])
    if is_folder(target):
        raise OptionError("find makes one list. Give --output a file's name.")
    options.open_lexicon(given, corpus.options)
    search = options.typed(given)
    finder = Finder(
        parsed,
        corpus,
        found,
        cast(Search, search),
        with_lemmas=count or to is not None,
        is_asked_for=model is not None or bool(search),
    )
    write(found_lines(finder, count=count, context=context, to=to, jobs=jobs), corpus, target)
