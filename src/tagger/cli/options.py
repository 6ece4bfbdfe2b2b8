"""Options that several commands share."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from tagger.corpus.options import FORMATS, OUTPUT_FORMATS, ReadOptions
from tagger.errors import TaggerError
from tagger.options import ALGORITHMS, BEAM, DECODERS, SearchOptions, TrainOptions

if TYPE_CHECKING:
    from tagger.corpus.reader import Corpus

Decorator = Callable[[Any], Any]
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


model = click.option(
    "-m",
    "--model",
    type=PATH,
    metavar="MODEL",
    help="A model file, HMM tables in JSON, en-penn or en-upos.  "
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
    "--to", type=click.Choice(OUTPUT_FORMATS), help="Output format.  [default: as the input]"
)
output = click.option("-o", "--output", type=PATH, help="Write here, whole or not at all.")
tag_map = click.option(
    "--map",
    "tag_map",
    type=PATH,
    metavar="MAP",
    help="Rename tags: penn-to-upos, or a two-column file.",
)
beam = click.option(
    "--beam",
    type=float,
    metavar="RATIO",
    help="Drop what is this many times less probable than the best; 0 is exact.  "
    f"[default: {BEAM:g}]",
)
lexicon = click.option(
    "--lexicon", type=PATH, metavar="FILE", help="Limit listed words to listed tags."
)
searching = _together(
    click.option(
        "--decoder",
        type=click.Choice(DECODERS),
        default=SearchOptions.decoder,
        show_default=True,
        help="The best path, the best next tag, or each token's likeliest tag.",
    ),
    beam,
    lexicon,
)

reading = _together(
    click.option(
        "--format", type=click.Choice(FORMATS), default=ReadOptions.format, help="Input format."
    ),
    click.option(
        "--column",
        metavar="upos|xpos|morph|N",
        help="The tag column.  [default: the model's, upos or 2]",
    ),
    click.option("--word-column", type=int, metavar="N", help="The word column, from 1."),
    click.option(
        "--feature-columns",
        callback=_numbers,
        metavar="N,N",
        help="Further columns for an MEMM or CRF to use.",
    ),
    click.option(
        "--separator", metavar="TEXT", help="What joins word and tag.  [default: detected]"
    ),
    click.option("--encoding", metavar="NAME", help="The input's encoding.  [default: detected]"),
    click.option("--sentence-end", metavar="TAG", help="End a sentence after this tag."),
    click.option("--skip-invalid", is_flag=True, help="Skip malformed sentences, and count them."),
    click.option("--wrapped", is_flag=True, help="Raw text: join lines up to a blank one."),
    click.option("--one-per-line", is_flag=True, help="Raw text: never split a line."),
)


def _learning(name: str, text: str) -> Decorator:
    default = getattr(TrainOptions, name)
    if isinstance(default, bool):
        return click.option(f"--{name}", is_flag=True, help=text)
    return click.option(f"--{name}", default=default, show_default=True, help=text)


learning = _together(
    click.option(
        "-a",
        "--algorithm",
        type=click.Choice(ALGORITHMS),
        default=TrainOptions.algorithm,
        show_default=True,
        help="hmm is the fastest, and crf the most accurate.",
    ),
    click.option(
        "--order",
        type=click.IntRange(0),
        metavar="N",
        help="Earlier tags that count.  [default: 2; crf 1]",
    ),
    _learning("classic", "HMM: the textbook model, with no refinements."),
    _learning("bidirectional", "MEMM: add a pass that sees the tags to the right."),
    click.option(
        "--epochs",
        type=click.IntRange(1),
        metavar="N",
        help="MEMM, CRF: passes.  [default: by corpus size]",
    ),
    _learning("l1", "MEMM, CRF: the penalty on |weight|; it makes models small."),
    _learning("l2", "MEMM, CRF: the penalty on half the squared weight."),
    _learning("cutoff", "MEMM, CRF: ignore features seen fewer times."),
    _learning("dropout", "MEMM, CRF: the share of features hidden at each step."),
    _learning("seed", "Seeds every random choice."),
)


def take_reading(given: dict[str, Any]) -> ReadOptions:
    """Remove the `reading` options from a command's keywords."""
    return ReadOptions(**{name: given.pop(name) for name in ReadOptions.__dataclass_fields__})


def corpus_of(paths: Iterable[str], options: ReadOptions) -> "Corpus":
    """With no paths, standard input."""
    from tagger.corpus.reader import Corpus

    return Corpus(list(paths) or ["-"], options)


def open_lexicon(given: dict[str, Any], options: ReadOptions) -> None:
    """Let --encoding apply to the --lexicon among a command's keywords, unless that is UTF-8."""
    path = given.get("lexicon")
    if path is None or options.encoding is None or not os.path.isfile(path):
        return
    from tagger.corpus.source import read_lines
    from tagger.models.lexicon import Lexicon

    try:
        deque(read_lines(path, "utf-8"), maxlen=0)
    except TaggerError:
        given["lexicon"] = Lexicon(path, options.encoding)


def typed(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords that the user typed, so that the API's own defaults apply to the rest."""
    source = click.get_current_context().get_parameter_source
    return {name: value for name, value in given.items() if source(name) != ParameterSource.DEFAULT}
