"""An output for each input file: the names of the outputs, and what keeps the inputs safe."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from tagger.core.errors import TaggerError, printable
from tagger.core.files import FilePath, write_error

_COMPRESSED = (".gz", ".bz2", ".xz")


def common_root(files: Sequence[str]) -> str:
    """The deepest folder that holds all of these absolute paths."""
    return os.path.commonpath(list({os.path.dirname(file) for file in files}))


def output_name(file: str, root: FilePath) -> str:
    """The path of a file below the root. Outputs are not compressed, and none may be hidden."""
    parts = file.removeprefix(os.path.join(root, "")).split(os.sep)
    name = os.sep.join(f"_{part}" if part.startswith(".") else part for part in parts)
    stem, suffix = os.path.splitext(name)
    return stem if suffix in _COMPRESSED else name


def outputs_in(folder: FilePath, files: Sequence[str], root: FilePath) -> list[str]:
    """The output of each file. No two are the same, and each is inside the folder."""
    inputs: dict[str, str] = {}
    outputs = [os.path.join(folder, output_name(file, root)) for file in files]
    for file, output in zip(files, outputs, strict=True):
        if (rival := inputs.setdefault(output, file)) != file:
            message = f"its output would have the name of {printable(rival)}'s. Rename one."
            raise TaggerError(message, file)
    inside = Path(folder).resolve()
    for path in {*map(os.path.dirname, outputs), *filter(os.path.islink, outputs)}:
        if not Path(path).resolve().is_relative_to(inside):
            message = "this is a link that leads out of the output folder. Remove the link."
            raise TaggerError(message, path)
    return outputs


def check_outside(folder: FilePath, sources: Iterable[FilePath]) -> None:
    """Otherwise the next run would take the outputs for inputs."""
    output = Path(folder).resolve()
    if any(os.path.isdir(each) and output.is_relative_to(Path(each).resolve()) for each in sources):
        raise overlap_error(folder)


def overlap_error(folder: FilePath) -> TaggerError:
    message = "the output folder overlaps the input. Choose one apart from it."
    return TaggerError(message, os.fspath(folder))


def make_folder(path: FilePath) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except FileExistsError:
        message = "this is a file, not a folder. Choose another name, or remove it."
        raise TaggerError(message, os.fspath(path)) from None
    except OSError as error:
        raise write_error(os.fspath(path), error) from None
