"""The one way in for bytes: any file becomes blocks of whole, numbered UTF-8 lines."""

import os
import re
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, NamedTuple, TypeAlias

from tagger.core import limits
from tagger.core.errors import TaggerError
from tagger.core.files import FilePath
from tagger.corpus._scan import count_lines
from tagger.corpus.bytes.encoding import BOM, Decoder
from tagger.corpus.bytes.other_files import refuse_other_files
from tagger.corpus.bytes.stream import Stream, unreadable

Origin: TypeAlias = FilePath | IO[bytes]
_TOO_LONG = b"\0too long\0"  # takes the place of such a line. Text has no zero bytes
_HIDDEN = re.compile(r"(?i)\.|~\$|(desktop\.ini|thumbs\.db)$")  # by Unix, Office and Windows


class Block(NamedTuple):
    """Whole lines, each ending in a line feed."""

    data: bytes
    line: int  # the number of the first
    faults: tuple[TaggerError, ...] = ()  # of the lines that a lenient source could not read
    returns: tuple[int, ...] = ()  # the lines that ended in a lone carriage return

    def cleaned(self) -> "Block":
        """Without carriage returns and byte-order marks. Only raw text keeps them, for offsets."""
        data = self.data.replace(b"\r", b"")
        return Block(data.replace(BOM, b"") if BOM[:1] in data else data, self.line)

    def parts(self, size: int) -> Iterator["Block"]:
        """Each ends with the line that takes it to this size."""
        start, line = 0, self.line
        while start < len(self.data):
            end = self.data.index(b"\n", min(start + size, len(self.data) - 1)) + 1
            later = line + count_lines(part := self.data[start:end])
            returns = self.returns[
                bisect_left(self.returns, line) : bisect_left(self.returns, later)
            ]
            yield Block(part, line, returns=returns)
            start, line = end, later

    def numbered(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.cleaned().data.decode().split("\n")[:-1], self.line)


class Source:
    """An open input. Iterate once for its blocks.

    If it is `lenient`, a line that cannot be read is no error. Its block has its fault, and a
    question mark in its place.
    """

    def __init__(self, stream: Stream, encoding: str | None, lenient: bool = False) -> None:
        self.stream = stream
        self.name = stream.name
        self._is_lenient = lenient
        self.only_line_feeds = False  # may be set before iterating: a carriage return is a space
        head = stream.head
        if lenient and stream.prompt and not encoding and b"{\0" not in head:
            head = b""  # a bad first request must not decide how the others are decoded
        refuse_other_files(head, self.name)
        self.decoder = Decoder(head, encoding, self.name)

    def __iter__(self) -> Iterator[Block]:
        """A piece that completes no line gives an empty block."""
        line = 1
        held = bytearray()
        for piece in self.stream:
            piece = self.decoder.transcode(piece)
            piece = piece.replace(b"\r", b" ") if self.only_line_feeds else piece
            # A final carriage return is held, since a line feed may follow it.
            end = piece.rfind(b"\n") + 1
            end = max(end, piece[end:].rstrip(b"\r").rfind(b"\r") + 1 + end)
            if len(held) + len(piece) > limits.LINE_BYTES:
                self._check_length(held, piece, line)
            if not end:
                held += piece
                yield Block(b"", line)
                continue
            block = self._block(b"".join((held, memoryview(piece)[:end])), line)
            held = bytearray(piece[end:])
            line += count_lines(block.data)
            yield block

        # DOS programs end a file with Ctrl-Z.
        last = bytes(held + self.decoder.transcode(b"", final=True)).removesuffix(b"\x1a")
        if last.replace(BOM, b""):
            yield self._block(last if last.endswith(b"\r") else last + b"\n", line)

    def _block(self, data: bytes, line: int) -> Block:
        returns: tuple[int, ...] = ()
        if b"\r" in data and (changed := lone_returns_to_line_feeds(data)) is not data:
            ends = enumerate(re.finditer(b"\n", changed), line)
            returns = tuple(number for number, end in ends if data[end.start()] == ord("\r"))
            data = changed
        data = data.removeprefix(BOM) if line == 1 else data
        try:
            return Block(self.decoder.mend(data, line), line, returns=returns)
        except TaggerError:
            if not self._is_lenient:
                raise
        return self._line_by_line(data, line)

    def _line_by_line(self, data: bytes, first: int) -> Block:
        lines, faults = [], []
        for number, line in enumerate(data.split(b"\n")[:-1], first):
            try:
                if line.startswith(_TOO_LONG):
                    raise self._long_line(number)
                lines.append(self.decoder.mend(line + b"\n", number))
            except TaggerError as error:
                lines.append(b"?\n")
                faults.append(TaggerError(error.message, self.name, number))
        return Block(b"".join(lines), first, tuple(faults))

    def _check_length(self, held: bytearray, piece: bytes, line: int) -> None:
        if len(held) + len(re.split(b"[\r\n]", piece, maxsplit=1)[0]) > limits.LINE_BYTES:
            if not self._is_lenient:
                raise self._long_line(line)
            held[:] = _TOO_LONG

    def _long_line(self, line: int) -> TaggerError:
        return TaggerError(
            f"this line is longer than the limit of {limits.LINE_BYTES >> 20} MiB. "
            "Check that the file is text, and break it into lines.",
            self.name,
            line,
        )


def without_faults(blocks: Iterable[Block]) -> Iterator[Block]:
    """For the blocks of a lenient source, where the format has no way to go past a bad line."""
    for block in blocks:
        if block.faults:
            raise block.faults[0]
        yield block


def lone_returns_to_line_feeds(data: bytes) -> bytes:
    """CR CR LF is one line end: it comes of converting a file twice."""
    if b"\n" not in data:
        return data.replace(b"\r", b"\n")
    if data.count(b"\r") == data.count(b"\r\n"):
        return data
    return re.sub(b"\r+\n?", lambda end: end[0] if b"\n" in end[0] else b"\n" * len(end[0]), data)


@contextmanager
def open_source(
    origin: Origin, encoding: str | None, *, prompt: bool = False, lenient: bool = False
) -> Iterator[Source]:
    """Open a path, ``-`` or a file object. With `prompt`, a pipe is never read ahead."""
    with ExitStack() as stack:
        file: object
        if origin == "-":
            name, file = "<stdin>", sys.stdin
            if file is None:
                raise TaggerError("standard input is closed. Name a file to read.")
        elif isinstance(origin, str | os.PathLike):
            name = os.fspath(origin)
            try:
                file = stack.enter_context(open(name, "rb", buffering=0))
            except (OSError, ValueError) as error:
                raise unreadable(error, name) from error
        else:
            label, file = getattr(origin, "name", None), origin
            name = label if isinstance(label, str) and label else "<stream>"
        yield Source(Stream(getattr(file, "buffer", file), name, prompt=prompt), encoding, lenient)


def files_under(path: FilePath, _above: tuple[str, ...] = ()) -> list[str]:
    """The path itself, or for a folder every file below it that is not hidden, in name order."""
    path = os.fspath(path)
    if not os.path.isdir(path):
        return [path]
    real = os.path.realpath(path)
    if real in _above:  # a link back to a folder that is being listed
        return []
    try:
        names = sorted(name for name in os.listdir(path) if not _HIDDEN.match(name))
    except OSError as error:
        raise unreadable(error, path) from error
    files = [f for name in names for f in files_under(os.path.join(path, name), (*_above, real))]
    if not files and not _above:
        raise TaggerError("this folder holds no files. Check the path.", path)
    return files


def read_lines(path: Origin, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Each line with its number, without its line end or trailing spaces."""
    with open_source(path, encoding) as source:
        for block in source:
            for number, line in block.numbered():
                yield number, line.rstrip(" ")


def after_last_blank_line(data: bytes) -> int:
    found = re.match(rb"(?ms).*^[ \t\r]*+\n", data)
    return found.end() if found else 0


def regroup(
    blocks: Iterable[Block],
    too_long: Callable[[int], TaggerError],
    cut: Callable[[bytes], int] = after_last_blank_line,
) -> Iterator[Block]:
    """Blocks that end only where `cut` allows, or with the file.

    `too_long` makes the error for a stretch, from a given line, that is too long to hold.
    """
    held = bytearray()
    line = 1
    for block in blocks:
        if not held:
            line = block.line
        if end := cut(block.data):
            data = b"".join((held, memoryview(block.data)[:end]))
            yield Block(data, line)
            held = bytearray(block.data[end:])
            line += count_lines(data) if held else 0
        else:
            held += block.data
            # Twice the limits on a sentence and a line leaves room for comments and columns.
            if block.line - line > 2 * limits.SENTENCE_TOKENS or len(held) > 2 * limits.LINE_BYTES:
                raise too_long(line)
    if held:
        yield Block(bytes(held), line)
