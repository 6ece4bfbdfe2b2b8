"""The options of training and tagging, and their defaults, which --help draws on."""

import math
from dataclasses import dataclass, fields
from typing import SupportsIndex

from tagger import limits
from tagger.errors import OptionError

ALGORITHMS = ("hmm", "memm", "crf", "baseline")
DECODERS = ("viterbi", "greedy", "posterior")
EM_METHODS = ("baum-welch", "viterbi")
ORDERS = {
    "hmm": (1, 2),
    "memm": (0, 1, 2),
    "crf": (1,),
    "baseline": (0,),
}  # the last is the default
BUILT_IN = ("en-penn", "en-upos")  # the first is the default model
BEAM = 250.0
WIDE_BEAM = 1e6  # for n-best lists and sentence scores, to which unlikely paths matter

_LINEAR = ("memm", "crf")
_USED_BY = {
    "classic": ("hmm",),
    "em": ("hmm",),
    "iterations": ("hmm",),
    "bidirectional": ("memm",),
    **dict.fromkeys(("epochs", "l1", "l2", "cutoff", "dropout"), _LINEAR),
}


@dataclass(frozen=True)
class TrainOptions:
    algorithm: str = "hmm"
    order: int = -1  # how many earlier tags a tag depends on; -1 is the algorithm's default
    seed: int = 0

    classic: bool = False
    em: str = "baum-welch"
    iterations: int = 0  # steps of EM; 0 chooses by how the model starts

    bidirectional: bool = False
    epochs: int = 0  # 0 chooses by the size of the corpus
    l1: float = 0.0
    l2: float = 0.0
    cutoff: int = 1
    dropout: float = 0.2

    def __post_init__(self) -> None:
        _check_choice("algorithm", self.algorithm, ALGORITHMS)
        _check_choice("em", self.em, EM_METHODS)
        orders = ORDERS[self.algorithm]
        if self.order == -1:
            object.__setattr__(self, "order", orders[-1])
        if type(self.order) is not int or self.order not in orders:
            allowed = " or ".join(map(str, orders))
            raise OptionError(f"--order must be {allowed} for -a {self.algorithm}.")
        for name, least in ("seed", 0), ("iterations", 0), ("epochs", 0), ("cutoff", 1):
            object.__setattr__(self, name, check_count(name, getattr(self, name), least))
        for name, bound in ("l1", math.inf), ("l2", math.inf), ("dropout", 1):
            if not 0 <= getattr(self, name) < bound:
                below = f" and below {bound}" if bound < math.inf else ""
                raise OptionError(f"--{name} must be a number, at least 0{below}.")
            object.__setattr__(self, name, float(getattr(self, name)))
        for name in "classic", "bidirectional":
            object.__setattr__(self, name, bool(getattr(self, name)))
        for field in fields(self):
            if not self.uses(field.name) and getattr(self, field.name) != field.default:
                users = " or ".join(_USED_BY[field.name])
                raise OptionError(f"--{field.name} needs -a {users}, not {self.algorithm}.")

    def uses(self, name: str) -> bool:
        return self.algorithm in _USED_BY.get(name, ALGORITHMS)

    def to_json(self) -> dict[str, object]:
        """The options that mean something to the algorithm."""
        return {name: value for name, value in vars(self).items() if self.uses(name)}


@dataclass(frozen=True)
class SearchOptions:
    decoder: str = "viterbi"
    beam: float | None = None  # None is the model's default
    confidence: bool = False
    nbest: int | None = None
    keep_tags: bool = False

    def __post_init__(self) -> None:
        _check_choice("decoder", self.decoder, DECODERS)
        if self.beam is not None and not (self.beam == 0 or self.beam >= 1):
            raise OptionError("--beam is a ratio of probabilities: give 1 or more, or 0 for none.")
        if self.nbest is not None:
            check_count("nbest", self.nbest, 1)
            if self.nbest > limits.NBEST:
                raise OptionError(f"--nbest is limited to {limits.NBEST:,}. Ask for fewer.")
            if self.decoder != "viterbi":
                raise OptionError(f"--nbest ranks whole paths. Drop --decoder {self.decoder}.")


def check_count(name: str, value: object, least: int) -> int:
    if not isinstance(value, SupportsIndex) or value.__index__() < least:
        raise OptionError(f"--{name} must be a whole number, at least {least}.")
    return value.__index__()


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise OptionError(f"--{name} must be one of {', '.join(choices)}, not {value!r}.")
