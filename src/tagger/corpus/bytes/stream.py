"""The bytes of a file, a pipe or a file object, decompressed, in large pieces."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from tagger.core.errors import TaggerError
from tagger.corpus.bytes.compression import compression_of, decompressed

PIECE_BYTES = 1 << 20  # large enough that Python's share of the work on a batch is small
HEAD_BYTES = 4096  # holds the mark of any kind of file, and enough text to tell UTF-16
_PIPE_BYTES = 4096  # the least that a full pipe holds

# A writer that has just filled the pipe needs this long to fill it again.
_REFILL_SECONDS = 0.002


class Stream:
    """Iterating gives the pieces. One ends early when a pipe pauses."""

    def __init__(self, file: Any, name: str, *, prompt: bool) -> None:
        self.name = name
        self._file = file
        self._ended = False
        self._compression: str | None = None
        with self._reporting():
            self.typed = bool(hasattr(file, "isatty") and file.isatty())
            self._live = self.typed or not (hasattr(file, "seekable") and file.seekable())
        # Whether the writer may be waiting for an answer, so that nothing can be read ahead.
        self.prompt = prompt and self._live

        self._unread = self._read_head()
        if module := compression_of(self._unread):
            self._compression = module
            with self._reporting():
                self._file = decompressed(module, _Rejoined(self._unread, file))
            self._live = self.prompt = self._ended = False
            self._unread = self._read_head()

    @property
    def head(self) -> bytes:
        """The start of the content, the same however it arrived. Valid before iterating."""
        head = self._unread[:HEAD_BYTES]
        return b"".join(head.partition(b"\n")[:2]) if self.prompt else head

    def __iter__(self) -> Iterator[bytes]:
        piece, self._unread = self._unread, b""
        while piece:
            yield piece
            piece = self._read()

    def stalls(self, seconds: float) -> bool:
        """Wait for more input, and say whether the time ran out first."""
        return not self._ended and self._ready(seconds) is False

    def _read_head(self) -> bytes:
        head = b""
        while not self._ended and len(head) < HEAD_BYTES and not (self.prompt and b"\n" in head):
            head += self._read()
        return head

    def _read(self) -> bytes:
        parts: list[bytes] = []
        size = 0
        with self._reporting():
            while not self._ended and size < PIECE_BYTES:
                part = self._read_some(PIECE_BYTES - size)
                parts.append(part)
                size += len(part)
                self._ended = not part
                if self._live and not self._ready(
                    _REFILL_SECONDS if len(part) >= _PIPE_BYTES else 0
                ):
                    break
        return b"".join(parts)

    def _read_some(self, size: int) -> bytes:
        if not self._live:
            return bytes(self._file.read(size))
        read = getattr(self._file, "read1", self._file.read)
        part = read(size)
        # A pipe left non-blocking by another program gives nothing when it has merely paused.
        if not part and self._is_non_blocking() and self._ready(None):
            part = read(size)
        return bytes(part or b"")

    def _is_non_blocking(self) -> bool:
        with suppress(OSError, ValueError, AttributeError):
            return not os.get_blocking(self._file.fileno())
        return False

    def _ready(self, seconds: float | None) -> bool | None:
        """Whether a read would return at once, or None where there is no way to ask."""
        import select

        with suppress(OSError, ValueError, AttributeError):
            if hasattr(select, "poll"):  # `select` cannot take a descriptor above 1023
                waiter = select.poll()
                waiter.register(self._file.fileno(), select.POLLIN)
                return bool(waiter.poll(None if seconds is None else 1000 * seconds))
            return bool(select.select([self._file.fileno()], [], [], seconds)[0])
        return None

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # Each decompressor has exceptions of its own, with no common base.
            if self._compression and not isinstance(error, MemoryError | ImportError):
                message = "the compressed data is damaged or cut short. Fetch the file again."
                raise TaggerError(message, self.name) from error
            if isinstance(error, OSError | EOFError | ImportError):
                raise unreadable(error, self.name) from error
            raise


class _Rejoined(io.RawIOBase):
    """A file with the bytes already taken from it put back."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head = io.BytesIO(head)
        self._rest = rest

    def read(self, size: int = -1) -> bytes:
        return self._head.read(size) or self._rest.read(size)


def unreadable(error: Exception, name: str) -> TaggerError:
    if isinstance(error, FileNotFoundError):
        return TaggerError("no such file or folder. Check the path.", name)
    return TaggerError(f"cannot be read: {getattr(error, 'strerror', None) or error}.", name)
