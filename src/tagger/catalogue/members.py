"""Taking the files that are needed from an archive or a folder.

No path in an archive is ever used to write. Members are copied to temporary files that have no
name, so nothing is left behind even if the program is killed.
"""

import gzip
import io
import lzma
import os
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

from tagger.catalogue.download import Incomplete
from tagger.core.errors import TaggerError

MOST_BYTES = 2 << 30  # of the members that are taken
MOST_UNPACKED = 8 << 30  # of all the members, since even passing over them takes time
MOST_MEMBERS = 5000  # that are taken
_ENCRYPTED = 1  # among the flags of a file in a zip archive


class StoredFile(io.RawIOBase):
    """A part of a temporary file. Its `name` is its path in the archive."""

    def __init__(self, name: str, store: IO[bytes], start: int, size: int) -> None:
        self.name, self._store, self._start, self.size, self._at = name, store, start, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._store.seek(self._start + self._at)
        data = self._store.read(min(len(buffer), self.size - self._at))
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)

    def opened(self) -> "StoredFile":
        """The same member, to be read from its start."""
        return StoredFile(self.name, self._store, self._start, self.size)


def take_members(
    source: IO[bytes] | str, wanted: Callable[[str], object], stack: ExitStack, name: str
) -> dict[str, StoredFile]:
    """The wanted files of a folder or of a tar or zip file, by path. They last as long as `stack`.

    Raises Incomplete for an archive that is cut short or damaged.
    """
    store = stack.enter_context(TemporaryFile())  # noqa: SIM115
    members: dict[str, StoredFile] = {}
    unpacked = 0
    try:
        for path, size, open_member in _entries(source, name):
            unpacked += size
            is_wanted = wanted(path)
            too_much = store.tell() + size > MOST_BYTES or len(members) == MOST_MEMBERS
            if unpacked > MOST_UNPACKED or (is_wanted and too_much):
                raise TaggerError(
                    "it unpacks to more than any treebank would. Check the source.", name
                )
            if is_wanted:
                start = store.tell()
                with open_member() as file:
                    shutil.copyfileobj(file, store)
                members[path] = StoredFile(path, store, start, store.tell() - start)
    except (
        tarfile.TarError,
        zipfile.BadZipFile,
        gzip.BadGzipFile,
        lzma.LZMAError,
        zlib.error,
        EOFError,
    ):
        raise Incomplete from None
    except (NotImplementedError, UnicodeDecodeError):  # from zipfile: Deflate64, PPMd and the like
        raise _unsupported("is packed in a way that cannot be read here", name) from None
    return members


def _unsupported(fault: str, name: str) -> TaggerError:
    message = f"this zip archive {fault}. Unpack it with another program, and give the folder."
    return TaggerError(message, name)


def _open_zipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> IO[bytes]:
    if info.flag_bits & _ENCRYPTED:
        raise _unsupported("is encrypted", name)
    return archive.open(info)


def _entries(source: IO[bytes] | str, name: str) -> Iterator[tuple[str, int, Callable[[], Any]]]:
    """Each regular file's path and size, and how to open it."""
    if isinstance(source, str):
        top = os.path.basename(os.path.abspath(source))
        for entry in sorted(os.scandir(source), key=lambda entry: entry.name):
            if entry.is_file():
                yield f"{top}/{entry.name}", entry.stat().st_size, partial(open, entry.path, "rb")
        return
    start = source.read(2)
    source.seek(0)
    if start == b"PK":
        with zipfile.ZipFile(source) as zipped:
            for info in zipped.infolist():
                yield info.filename, info.file_size, partial(_open_zipped, zipped, info, name)
        return
    stream: Any = gzip.GzipFile(fileobj=source, mode="rb") if start == b"\x1f\x8b" else source
    with tarfile.open(fileobj=stream, mode="r|*") as archive:
        for member in archive:
            if member.isfile():
                path = member.name.removeprefix("./")
                yield path, member.size, partial(archive.extractfile, member)
    stream.read(1 << 20)  # gzip checks the length and the checksum only at its end
