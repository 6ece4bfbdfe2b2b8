"""Declaring options, and the options of a search.

An option is a field of a frozen dataclass, made with `option`. The command line's flags and help,
the API's keywords and the model file all draw on that one declaration.
"""

import math
from dataclasses import Field, dataclass, field, fields
from functools import cache
from typing import Any, NamedTuple, TypeVar

from tagger.core import limits
from tagger.core.errors import OptionError

DECODERS = ("viterbi", "greedy", "posterior")
BEAM = 250.0
CONFIDENCE_BEAM = 5000.0  # docs/accuracy.md says how near this comes to exact probabilities
WIDE_BEAM = 1e6  # for n-best lists and sentence scores, where unlikely paths matter

Value = TypeVar("Value")


class Declaration(NamedTuple):
    """What is known of an option besides its name and default."""

    help: str
    kind: type = str
    choices: tuple[str, ...] = ()
    least: int | None = None  # for a number
    below: float = math.inf
    unset: str | None = None  # what happens when no value is given, if the default does not say
    metavar: str | None = None
    short: str | None = None  # a one-letter flag


def option(default: Value, help: str, **details: Any) -> Value:
    """Declare a field as an option. `details` are the other fields of `Declaration`."""
    details.setdefault("kind", str if default is None else type(default))
    return field(default=default, metadata={"option": Declaration(help, **details)})


def declared(options: Any) -> list[tuple[Field[Any], Declaration]]:
    """The options of a dataclass, or of one of its instances."""
    return _declared_in(options if isinstance(options, type) else type(options))


@cache
def _declared_in(options: Any) -> list[tuple[Field[Any], Declaration]]:
    return [(each, each.metadata["option"]) for each in fields(options) if each.metadata]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def check_declared(options: Any) -> None:
    """Check each choice and number against its declaration, and give it its plain Python type."""
    for each, declaration in declared(options):
        value = getattr(options, each.name)
        if value is each.default:
            continue
        if declaration.choices:
            check_choice(each.name, value, declaration.choices)
        elif declaration.kind is bool:
            value = bool(value)
        elif declaration.least is not None and declaration.kind is int:
            least = value if value == each.default else declaration.least
            value = check_count(each.name, value, least)
        elif declaration.least is not None:
            if not declaration.least <= value < declaration.below:
                below = f" and below {declaration.below}" if declaration.below < math.inf else ""
                raise OptionError(
                    f"{flag(each.name)} must be a number, at least {declaration.least}{below}."
                )
            value = float(value)
        object.__setattr__(options, each.name, value)


def check_count(name: str, value: object, least: int) -> int:
    if not hasattr(value, "__index__") or value.__index__() < least:
        raise OptionError(f"{flag(name)} must be a whole number, at least {least}.")
    return int(value.__index__())


def check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise OptionError(f"{flag(name)} must be one of {', '.join(choices)}, not {value!r}.")


@dataclass(frozen=True)
class SearchOptions:
    """How the tags are searched for, and what is reported of them."""

    decoder: str = option(
        "viterbi",
        "The best path, the best next tag, or each token's likeliest tag.",
        choices=DECODERS,
    )
    beam: float | None = option(
        None,
        "Drop what is this many times less probable than the best; 0 is exact.",
        kind=float,
        metavar="RATIO",
        unset=f"{BEAM:g}",
    )
    confidence: bool = option(False, "Give each tag's probability.")
    nbest: int | None = option(
        None, "Give the N best taggings of each sentence.", kind=int, least=1, metavar="N"
    )
    keep_tags: bool = option(False, "Keep the input's tags, and fill in those that are _.")

    def __post_init__(self) -> None:
        check_declared(self)
        if self.beam is not None and not (self.beam == 0 or self.beam >= 1):
            raise OptionError("--beam is a ratio of probabilities: give 1 or more, or 0 for none.")
        if self.nbest is not None:
            if self.nbest > limits.NBEST:
                raise OptionError(f"--nbest is limited to {limits.NBEST:,}. Ask for fewer.")
            if self.decoder != "viterbi":
                raise OptionError(f"--nbest ranks whole paths. Drop --decoder {self.decoder}.")
