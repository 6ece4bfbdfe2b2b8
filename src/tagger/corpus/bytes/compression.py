"""Reading compressed files whole. Python's own `open` functions may drop later streams."""

from importlib import import_module
from typing import Any

_READ_BYTES = 1 << 16
_MARKS = {
    "gzip": (b"\x1f\x8b",),
    "bz2": tuple(b"BZh%d%b" % (n, mark) for n in range(1, 10) for mark in (b"1AY&SY", b"\x17rE8")),
    "lzma": (b"\xfd7zXZ\x00",),
}


def compression_of(head: bytes) -> str | None:
    """The name of the module that decompresses a file that starts so."""
    return next((module for module, marks in _MARKS.items() if head.startswith(marks)), None)


def decompressed(module: str, file: Any) -> Any:
    """Something to `read` from. Damage in any stream raises an exception."""
    library = import_module(module)
    if module == "gzip":  # its reader does go on past padding, and does report damage
        return library.open(file)
    return _Streams(file, library.BZ2Decompressor if module == "bz2" else library.LZMADecompressor)


class _Streams:
    """One stream after another, with any zero bytes between them."""

    def __init__(self, file: Any, new_decompressor: Any) -> None:
        self._file, self._new = file, new_decompressor
        self._current = new_decompressor()

    def read(self, size: int) -> bytes:
        while True:
            data = b""
            if self._current.eof:
                data = self._current.unused_data.lstrip(b"\0")
                while not data:
                    if not (data := self._file.read(_READ_BYTES)):
                        return b""
                    data = data.lstrip(b"\0")
                self._current = self._new()
            elif self._current.needs_input and not (data := self._file.read(_READ_BYTES)):
                raise EOFError
            if piece := self._current.decompress(data, size):
                return bytes(piece)
