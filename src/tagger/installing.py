"""`install`: fetch a treebank, train a model of all its columns, and keep it."""

import os
import re
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from tagger.algorithms.linear.trainer import default_epochs
from tagger.analysis.evaluation.display import counted
from tagger.analysis.evaluation.results import Evaluation
from tagger.analysis.evaluation.scoring import evaluate
from tagger.analysis.survey import Survey, example_of
from tagger.api.model import Model, load, pipeline_of
from tagger.api.reading import read
from tagger.api.training import train
from tagger.catalogue import models, treebanks
from tagger.catalogue.contents import Contents, is_wanted
from tagger.catalogue.download import Incomplete, fetch
from tagger.catalogue.members import take_members
from tagger.catalogue.treebanks import Treebank
from tagger.core.columns import ALL, TAG_COLUMNS
from tagger.core.errors import TaggerError, printable
from tagger.core.files import FilePath, write_error
from tagger.core.progress import Progress, Step, silent
from tagger.corpus.bytes.stream import unreadable

# Measured on one core of a server. A word costs more where there are more tags to choose from.
_SECONDS_A_WORD = 8e-6  # in each epoch
_FEW_TAGS = 300


class _Installed(NamedTuple):
    name: str  # the treebank's, which `load` takes
    path: str
    licence: str
    evaluation: Evaluation | None  # on the test file, or on the dev file if there is none
    scored_on: str | None  # "test" or "dev"
    example: str  # a short sentence of the treebank


class Installed(_Installed):
    """Programs may unpack the tuple, so it keeps its six fields, and these stand beside them."""

    is_new: bool = False  # if not, the model was there already, and nothing was measured
    size: str = ""  # of the training data, with its script
    notes: tuple[str, ...] = ()  # what a user might not expect of the treebank


def install(
    name: FilePath,
    *,
    if_missing: bool = False,
    progress: Progress | None = None,
    say: Callable[[str], None] | None = None,
) -> Installed:
    """Train a CRF on a Universal Dependencies treebank, and keep it under $TAGGER_HOME.

    `name` is a language's code or name, a treebank's name, or the path of its archive or folder.
    With `if_missing`, a model of that treebank that is already installed is left alone.
    `say` is told in words what is being done. If anything fails, nothing is left behind.
    """
    progress, say = progress or silent, say or (lambda message: None)
    treebank = _to_download(name)
    if if_missing and treebank and (kept := _already_installed(treebank.name, say)):
        return kept
    with ExitStack() as stack:
        if treebank:
            _check_home()
            contents = _downloaded(treebank, os.fspath(name), stack, progress, say)
        else:
            contents = _local(os.fspath(name), stack)
            if if_missing and (kept := _already_installed(contents.name, say)):
                return kept
            _check_home()
        return _trained(contents, progress, say)


def _trained(contents: Contents, progress: Progress, say: Callable[[str], None]) -> Installed:
    def corpus(part: str) -> Any:
        members: list[Any] = [member.opened() for member in contents.parts[part]]
        return read(members, format="conllu", column=ALL) if members else None

    part = next((part for part in ("test", "dev") if contents.parts[part]), None)
    with _checking():
        survey = Survey.of(corpus("train").batches())
        example = example_of(next(corpus(part or "train").batches()))
        for held_out in filter(None, map(corpus, ("dev", "test"))):
            deque(held_out.batches(), 0)
    usual_scripts = [each.scripts for each in treebanks.of_same_language(contents.name)]
    notes = [*contents.left_out, *survey.notes(usual_scripts[0] if usual_scripts else ())]

    size = counted(survey.words, "word")
    if len(files := [member.name.rpartition("/")[2] for member in contents.parts["train"]]) > 1:
        say(f"The training data is in {len(files)} files: {printable(', '.join(files))}")
    say(f"Training on {contents.name}: {size}. Expect {expected_time(survey)}.")
    model = train(corpus("train"), "crf", dev=corpus("dev"), progress=progress)
    authors = f", by {contents.authors}" if contents.authors else ""
    credit = f"Trained on the treebank {contents.name}{authors}. Licence: {contents.licence}."
    model = Model(replace(pipeline_of(model), credit=credit, licence=contents.licence))
    try:
        evaluation = None if part is None else evaluate(model, corpus(part), raw=True)
    except TaggerError as error:  # if only the text is at fault, the long work is not thrown away
        evaluation = evaluate(model, corpus(part or ""))
        notes.append(f"It could not be scored from raw text: {error.message}")

    try:
        os.makedirs(models.home(), exist_ok=True)
    except OSError as error:
        raise write_error(models.home(), error) from None
    if os.path.exists(path := _path_of(contents.name)):
        notes.append("It replaces the model that had this name.")
    model.save(path)
    done = Installed(contents.name, path, contents.licence, evaluation, part, example)
    done.is_new, done.notes = True, tuple(notes)
    done.size = f"{size}, in {' and '.join(survey.scripts()) or 'no'} script"
    return done


@contextmanager
def _checking() -> Iterator[None]:
    """For a first reading of the files, which finds their faults before the long work."""
    try:
        with warnings.catch_warnings(action="ignore"):  # the later readings give the same ones
            yield
    except TaggerError as error:  # `install` has none of the reader's options
        message = re.sub(r", or (?:pass|check) --.*", ".", error.message)
        raise TaggerError(message, error.file, error.line) from None


def expected_time(survey: Survey) -> str:
    """How long training takes, to within about a factor of two."""
    tags = max(survey.values.get(name, 1) for name in TAG_COLUMNS)
    visits = survey.words * default_epochs(survey.words, has_dev=True)
    seconds = visits * _SECONDS_A_WORD * max(1, tags / _FEW_TAGS) ** 0.5
    minutes = round(seconds / 60)
    return f"about {minutes} minutes" if minutes > 1 else "a minute or less"


def _path_of(treebank: str) -> str:
    return os.path.join(models.home(), treebank + models.SUFFIX)


def _already_installed(treebank: str, say: Callable[[str], None]) -> Installed | None:
    if not os.path.exists(path := _path_of(treebank)):
        return None
    try:
        return Installed(treebank, path, pipeline_of(load(path)).licence, None, None, "")
    except TaggerError as error:
        say(f"The installed model cannot be opened, so it is made again. {error}")
        return None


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


def _to_download(name: FilePath) -> Treebank | None:
    """None if the name is that of an archive or a folder."""
    source = os.fspath(name)
    known = treebanks.named(source) if isinstance(name, str) else []
    # A folder called "pt" is not meant by `install pt`. One called "UD_Portuguese-Bosque" is meant.
    if os.path.exists(source) and (not known or source.startswith("UD_")):
        return None
    if not known:
        near = treebanks.suggestion(source)
        message = (
            f"no such language, treebank or file. {near}`tagger models --all` lists the names."
        )
        raise TaggerError(message, source)
    return known[0]


def _local(source: str, stack: ExitStack) -> Contents:
    try:
        local = source if os.path.isdir(source) else stack.enter_context(open(source, "rb"))  # noqa: SIM115
        return Contents.of(take_members(local, is_wanted, stack, source), source)
    except Incomplete:
        message = "this is not a whole tar or zip archive. Give a treebank's archive or folder."
        raise TaggerError(message, source) from None
    except OSError as error:
        raise unreadable(error, source) from None


def _downloaded(
    treebank: Treebank,
    source: str,
    stack: ExitStack,
    progress: Progress,
    say: Callable[[str], None],
) -> Contents:
    def report(done: int, total: int) -> None:
        progress(Step("downloading, in MB", done >> 20, total >> 20))

    say(f"Downloading {treebank.name}")
    take = partial(take_members, wanted=is_wanted, stack=stack, name=source)
    with TemporaryFile() as file:
        return Contents.of(fetch(treebank.url, file, take, report, say), source, treebank.name)
