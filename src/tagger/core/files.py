"""Writing a file so that it appears whole or not at all."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias

from tagger.core.errors import TaggerError

FilePath: TypeAlias = str | os.PathLike[str]


@contextmanager
def replacing(path: FilePath, wait_for_disk: bool = True) -> Iterator[BinaryIO]:
    """Open a temporary file, which replaces `path` only if the block succeeds.

    With `wait_for_disk`, the file is whole even after a power cut.
    """
    name = os.fspath(path)
    try:
        if os.path.exists(name) and not os.path.isfile(name):  # a device or a named pipe
            with open(name, "wb") as file:
                yield file
        else:
            with _temporary(os.path.realpath(name), wait_for_disk) as temporary:
                yield temporary
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_error(name, error) from None


@contextmanager
def _temporary(target: str, wait_for_disk: bool) -> Iterator[BinaryIO]:
    folder, name = os.path.split(target)
    # A kill may leave this file behind. Its leading dot stops it from being read as a corpus.
    temporary = os.path.join(folder, f".{name[:50]}.{os.urandom(4).hex()}.part")
    try:
        with open(temporary, "xb") as file:
            with suppress(OSError):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            if wait_for_disk:
                file.flush()
                os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def write_error(name: str, error: OSError) -> TaggerError:
    reason = (error.strerror or str(error)).lower()
    return TaggerError(f"cannot write: {reason}. Check the folder and its free space.", name)


def refuse_overwriting(outputs: Iterable[FilePath], inputs: Iterable[FilePath]) -> None:
    """Stop before an output takes the place of one of the inputs."""
    existing = {_identity(each): each for each in outputs if os.path.isfile(each)}
    for identity in filter(None, map(_identity, inputs)) if existing else ():
        if identity in existing:
            message = "the output is also an input. Choose another name."
            raise TaggerError(message, os.fspath(existing[identity]))


def _identity(path: FilePath) -> tuple[int, int] | None:
    """It is the same for every name and link of one file."""
    try:
        status = os.fstat(0) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino
