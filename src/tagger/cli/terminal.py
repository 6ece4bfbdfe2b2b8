"""What commands need of their surroundings: the model, the output, and progress."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from tagger.catalogue import models
from tagger.core.errors import printable
from tagger.core.files import refuse_overwriting
from tagger.core.progress import Progress, Step

if TYPE_CHECKING:
    from tagger.api.model import Model

DEFAULT_MODEL = "tagger.model"


def model_name(given: str | None) -> str:
    nearby = DEFAULT_MODEL if os.path.lexists(DEFAULT_MODEL) else models.DEFAULT
    return given if given is not None else os.environ.get("TAGGER_MODEL") or nearby


def find_model(given: str | None) -> "Model":
    from tagger.api.model import load

    _ask_for_huge_pages()
    return load(model_name(given))


def _ask_for_huge_pages() -> None:
    """On Linux this saves a tenth of a short run, which else has a page fault for every 4 KB.

    NumPy asks for huge pages for a large array. Once that is freed, glibc keeps its memory for
    the arrays that follow: see `run`. None of it is touched here, so it costs nothing until used.
    """
    import numpy as np

    blocks = [np.empty(30 << 20, np.uint8) for _ in range(2)]
    blocks.clear()


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def say(message: str) -> None:
    click.echo(printable(message), err=True)


def destination(output: str | None, *inputs: str | None) -> str | BinaryIO:
    """Where results go. `inputs` are the files besides the corpus that must not be replaced."""
    if output is None or output == "-":
        return sys.stdout.buffer
    refuse_overwriting([output], filter(None, inputs))
    tidy_up_when_terminated()
    return output


def tidy_up_when_terminated() -> None:
    """Let a half-written temporary file be removed on the way out."""
    import signal

    for name in "SIGTERM", "SIGHUP":
        # Under nohup, a hang-up is ignored and must stay so. Windows has no such signal.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, frame: sys.exit(128 + number))


@contextmanager
def progress() -> Iterator[Progress]:
    """Bars on a terminal. The steps of EM are always printed, with their likelihoods."""
    bars: dict[str, Any] = {}

    def show(step: Step) -> None:
        figures = [] if step.loss is None else [f"loss {step.loss:.4f}"]
        if step.accuracy is not None:
            figures.append(f"dev accuracy {step.accuracy:.2%}")
        if step.log_likelihood is not None:
            likelihood = f"log-likelihood {step.log_likelihood:.6f}"
            say(f"{step.stage} step {step.number}: {', '.join([likelihood, *figures])}")
        elif on_terminal():
            from tqdm import tqdm

            if step.stage not in bars:
                close()
                layout = "{desc} {bar} {n}/{total} [{elapsed}<{remaining}{postfix}]"
                layout = layout if step.total else "{desc}: {n} [{elapsed}]"
                bars[step.stage] = tqdm(desc=step.stage, total=step.total, bar_format=layout)
            bars[step.stage].n = step.number
            bars[step.stage].set_postfix_str(", ".join(figures))

    def close() -> None:
        while bars:
            bars.popitem()[1].close()

    try:
        yield show
    finally:
        close()
