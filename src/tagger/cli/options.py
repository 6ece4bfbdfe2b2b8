"""Options that several commands share."""

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from tagger.algorithms.options import TrainOptions
from tagger.algorithms.registry import ALGORITHMS, users_of
from tagger.core.errors import TaggerError
from tagger.core.options import SearchOptions, declared, flag
from tagger.corpus.options import OUTPUT_FORMATS, ReadOptions

if TYPE_CHECKING:
    from tagger.corpus.reader import Corpus

Decorator = Callable[[Any], Any]
_CORPORA = "tagger.corpora"  # the key of those that a command has opened, in its context
PATH = click.Path(allow_dash=True, readable=False)  # completes in the shell; the API reports faults


def _together(*options: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def _numbers(context: click.Context, option: click.Parameter, text: str | None) -> tuple[int, ...]:
    """2,4-6 is (2, 4, 5, 6)."""
    numbers: list[int] = []
    for part in text.split(",") if text else []:
        first, _, last = part.strip().partition("-")
        last = last or first
        if not (first.isdecimal() and last.isdecimal() and int(first) <= int(last) <= 500):
            raise click.BadParameter("give column numbers up to 500, such as 2 or 2,4-6.")
        numbers += range(int(first), int(last) + 1)
    return tuple(dict.fromkeys(numbers))


def flags(options: type, *names: str, leave_out: Iterable[str] = ()) -> Decorator:
    """The flags of a dataclass's declared options: those that are named, or else all."""
    made = []
    for field, declaration in declared(options):
        if (names and field.name not in names) or field.name in leave_out:
            continue
        help, details = declaration.help, dict[str, Any](metavar=declaration.metavar)
        if options is TrainOptions and (users := users_of(field.name)):
            labels = ", ".join(ALGORITHMS[user].label for user in users)
            help = f"{labels}: {help[0].lower()}{help[1:]}"
        if declaration.kind is bool:
            details = {"is_flag": True}
        elif declaration.kind is tuple:
            details["callback"] = _numbers
        elif declaration.unset is not None:
            help = f"{help}  [default: {declaration.unset}]"
            is_count = declaration.least is not None
            details["type"] = click.IntRange(declaration.least) if is_count else declaration.kind
        else:
            kind = click.Choice(declaration.choices) if declaration.choices else declaration.kind
            details |= {"type": kind, "default": field.default, "show_default": True}
        spellings = filter(None, (declaration.short, flag(field.name)))
        made.append(click.option(*spellings, help=help, **details))
    return _together(*made)


model = click.option(
    "-m",
    "--model",
    type=PATH,
    metavar="MODEL",
    help="A model file, HMM tables in JSON, or a name that `tagger models` lists.  "
    "[default: $TAGGER_MODEL, else ./tagger.model, else en-penn]",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(0, 256),
    default=1,
    metavar="N",
    help="Cores to use; 0 for all.",
)
to = click.option(
    "--to",
    type=click.Choice(OUTPUT_FORMATS),
    help="Output format.  [default: as the input; slash for prose]",
)
output = click.option(
    "-o",
    "--output",
    type=PATH,
    help="Write here, whole or not at all. A folder, such as out/, gets a file for each input.",
)
tag_map = click.option(
    "--map",
    "tag_map",
    type=PATH,
    metavar="MAP",
    help="Rename tags: penn-to-upos, or a two-column file.",
)
beam = flags(SearchOptions, "beam")
lexicon = click.option(
    "--lexicon",
    type=PATH,
    metavar="FILE",
    help="Give listed words only their listed tags and lemmas. In raw text they stay whole.",
)
searching = _together(flags(SearchOptions, "decoder", "beam"), lexicon)
reading = flags(ReadOptions)
_UNLABELED = ("em", "iterations")
learning = flags(TrainOptions, leave_out=_UNLABELED)
learning_from_text = flags(TrainOptions, *_UNLABELED)


def take_reading(given: dict[str, Any]) -> ReadOptions:
    """Remove the `reading` options from a command's keywords."""
    return ReadOptions(**{each.name: given.pop(each.name) for each, _ in declared(ReadOptions)})


def corpus_of(paths: Iterable[str], options: ReadOptions) -> "Corpus":
    """With no paths, standard input."""
    from tagger.corpus.reader import Corpus

    if os.name == "nt":  # its shells leave wildcards to the program
        from glob import glob

        paths = [found for path in paths for found in sorted(glob(path)) or [path]]
    corpus = Corpus(list(paths) or ["-"], options)
    click.get_current_context().meta.setdefault(_CORPORA, []).append(corpus)
    return corpus


def has_failures(context: click.Context) -> bool:
    """Whether --keep-going went past a bad record or file, in any input of the command."""
    return any(corpus.failures for corpus in context.meta.get(_CORPORA, ()))


def open_lexicon(given: dict[str, Any], options: ReadOptions) -> None:
    """Let --encoding apply to the --lexicon among a command's keywords, unless that is UTF-8."""
    path = given.get("lexicon")
    if path is None or options.encoding is None or not os.path.isfile(path):
        return
    from tagger.api.lexicon import Lexicon

    try:
        given["lexicon"] = Lexicon(path, "utf-8")
    except TaggerError:
        given["lexicon"] = Lexicon(path, options.encoding)


def typed(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords that the user typed, so that the API's own defaults apply to the rest."""
    source = click.get_current_context().get_parameter_source
    return {name: value for name, value in given.items() if source(name) != ParameterSource.DEFAULT}
