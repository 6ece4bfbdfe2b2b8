"""`install`: fetch a treebank, train a model of all its columns, and keep it."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from tagger.analysis.evaluation.results import Evaluation
from tagger.analysis.evaluation.scoring import evaluate
from tagger.api.model import Model, pipeline_of
from tagger.api.reading import read
from tagger.api.training import train
from tagger.catalogue import models, treebanks
from tagger.catalogue.contents import Contents, is_wanted
from tagger.catalogue.download import Incomplete, fetch
from tagger.catalogue.members import take_members
from tagger.core.columns import ALL
from tagger.core.errors import TaggerError
from tagger.core.files import FilePath, write_error
from tagger.core.progress import Progress, Step, silent
from tagger.corpus.bytes.stream import unreadable


class Installed(NamedTuple):
    name: str  # the treebank's, which `load` takes
    path: str
    licence: str
    evaluation: Evaluation | None  # on the test file, or on the dev file if there is none
    scored_on: str | None  # "test" or "dev"
    example: str  # a short sentence of the treebank


def install(
    name: FilePath, *, progress: Progress | None = None, say: Callable[[str], None] | None = None
) -> Installed:
    """Train a CRF on a Universal Dependencies treebank, and keep it under $TAGGER_HOME.

    `name` is a language's code or name, a treebank's name, or the path of its archive or folder.
    `say` is told in words what is being done. If anything fails, nothing is left behind.
    """
    progress, say = progress or silent, say or (lambda message: None)
    _check_home()
    with ExitStack() as stack:
        contents = _contents(name, stack, progress, say)

        def corpus(part: str) -> Any:
            members: list[Any] = [member.opened() for member in contents.parts[part]]
            return read(members, format="conllu", column=ALL) if members else None

        say(f"Training on {contents.name}")
        model = train(corpus("train"), "crf", dev=corpus("dev"), progress=progress)
        authors = f", by {contents.authors}" if contents.authors else ""
        credit = f"Trained on the treebank {contents.name}{authors}. Licence: {contents.licence}."
        model = Model(replace(pipeline_of(model), credit=credit, licence=contents.licence))
        part = next((part for part in ("test", "dev") if contents.parts[part]), None)
        evaluation = None if part is None else evaluate(model, corpus(part))
        example = _example(corpus(part or "train"))

    path = os.path.join(models.home(), contents.name + models.SUFFIX)
    try:
        os.makedirs(models.home(), exist_ok=True)
    except OSError as error:
        raise write_error(models.home(), error) from None
    model.save(path)
    return Installed(contents.name, path, contents.licence, evaluation, part, example)


def _check_home() -> None:
    """Fail before the long work, if the model could not be saved after it."""
    folder = os.path.abspath(models.home())
    while not os.path.exists(folder):
        folder = os.path.dirname(folder)
    if not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        raise TaggerError(
            "cannot keep models here. Set TAGGER_HOME to a folder that you can write.",
            models.home(),
        )


def _contents(
    name: FilePath, stack: ExitStack, progress: Progress, say: Callable[[str], None]
) -> Contents:
    source = os.fspath(name)
    take = partial(take_members, wanted=is_wanted, stack=stack, name=source)
    known = treebanks.named(source) if isinstance(name, str) else []
    # A folder called "pt" is not meant by `install pt`. One called "UD_Portuguese-Bosque" is meant.
    is_local = os.path.exists(source) and (not known or source.startswith("UD_"))
    if is_local:
        try:
            local = source if os.path.isdir(source) else stack.enter_context(open(source, "rb"))  # noqa: SIM115
            return Contents.of(take(local), source)
        except Incomplete:
            message = "this is not a whole tar or zip archive. Give a treebank's archive or folder."
            raise TaggerError(message, source) from None
        except OSError as error:
            raise unreadable(error, source) from None
    if not known:
        near = treebanks.suggestion(source)
        message = (
            f"no such language, treebank or file. {near}`tagger models --all` lists the names."
        )
        raise TaggerError(message, source)

    def report(done: int, total: int) -> None:
        progress(Step("downloading, in MB", done >> 20, total >> 20))

    treebank = known[0]
    say(f"Downloading {treebank.name}")
    with TemporaryFile() as file:
        return Contents.of(fetch(treebank.url, file, take, report, say), source, treebank.name)


def _example(corpus: Any) -> str:
    """A short sentence with no mark that a shell would treat specially."""
    from tagger.tokeniser.sample import Gold, Sample

    batch = next(corpus.batches())
    lines = Gold.of(Sample.of(batch), one_per_line=True).tokens.data.decode().split("\n")
    safe = (line for line in lines if line.isprintable() and set(line).isdisjoint('"$`\\!%'))
    return min(safe, key=lambda line: abs(len(line.encode()) - 36), default="")
