"""`tagger install`"""

from typing import TYPE_CHECKING

import click

from tagger.analysis.evaluation.display import counted, percent
from tagger.cli import options, tables, terminal

if TYPE_CHECKING:
    from tagger.installing import Installed


@click.command("install", short_help="Fetch a language's treebank, and train a model on it.")
@click.argument("name", type=options.PATH)
@click.option("--if-missing", is_flag=True, help="Leave the model alone if it is installed.")
def command(name: str, if_missing: bool) -> None:
    """Fetch a Universal Dependencies treebank, train a model of all its columns, and keep it.

    NAME is a language's code or name, a treebank's name, or the path of its archive or folder.
    `tagger models --all` lists the names. Models are kept in $TAGGER_HOME.

    \b
    Examples:
      tagger install pt
      tagger install Portuguese-Bosque --if-missing
      tagger install ./UD_Greek-GDT
    """
    from tagger.installing import install

    terminal.tidy_up_when_terminated()
    with terminal.progress() as progress:
        done = install(name, if_missing=if_missing, progress=progress, say=terminal.say)

    place = f"{done.name}, as {done.path}"
    licence = done.licence + ", which forbids commercial use" * ("-NC" in done.licence)
    if not done.is_new:
        tables.table([("Already installed", place), ("Licence", licence)], "<<")
        return
    example = (
        f'echo "{done.example}" | tagger tag -m {_shortest_name(done.name, done.path)} --to conllu'
    )
    rows = [
        ("Installed", place),
        ("Trained on", done.size),
        *_accuracy(done),
        *(("Note", note) for note in done.notes),
        *_other_treebanks(done.name),
        ("Licence", licence),
        ("Try", example),
    ]
    tables.table(rows, "<<")


def _accuracy(done: "Installed") -> list[tuple[str, str]]:
    """From raw text first, since that is what a user will get."""
    if not (result := done.evaluation):
        return [("Accuracy", "not measured: the treebank has no test or dev file")]

    def listed(figures: dict[str, float | None]) -> str:
        return ", ".join(f"{name} {percent(x)}" for name, x in figures.items() if x is not None)

    rows = [("Scored on", f"{counted(result.tokens, 'word')} of its {done.scored_on} file")]
    if result.raw:
        rows.append(("From raw text", f"{listed(result.raw)} (F1)"))
    return [*rows, ("Given the words", listed(result.columns or {"tags": result.accuracy}))]


def _other_treebanks(name: str) -> list[tuple[str, str]]:
    from tagger.catalogue.treebanks import of_same_language

    others = [each for each in of_same_language(name) if each.name != name]
    names = ", ".join(each.name + " (the default)" * each.is_default for each in others)
    return [("Other treebanks", names)] if others else []


def _shortest_name(name: str, path: str) -> str:
    """The language's code, if that leads to this model."""
    from tagger.catalogue.models import find_model
    from tagger.catalogue.treebanks import named

    for treebank in named(name)[:1]:
        if (found := find_model(treebank.code)) and found.path == path:
            return treebank.code
    return name
