"""Writing what is made of each batch: to a stream, a file, or a file for each input."""

import io
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import BinaryIO, NamedTuple, TypeAlias, TypeGuard

from tagger.api.sentences import Sentences
from tagger.core.batch import Batch
from tagger.core.errors import OptionError, TaggerError
from tagger.core.files import FilePath, refuse_overwriting, replacing
from tagger.core.parallel import in_order
from tagger.core.progress import Progress, Step
from tagger.corpus.reader import Corpus, FileEnd, Input
from tagger.corpus.reading import Piece, ReadBatch
from tagger.corpus.small_files import FilesBatch, joined
from tagger.corpus.writer import Output

Destination: TypeAlias = FilePath | BinaryIO
_Result: TypeAlias = Piece | TaggerError | FileEnd


class Work(NamedTuple):
    """How an input becomes an output."""

    read: Callable[[list[Input]], Iterable[ReadBatch | FileEnd]]  # as `Corpus.file_by_file`
    piece: Callable[[Batch], Piece]  # threads may call it at once
    output: Output
    jobs: int = 1


def is_folder(destination: Destination) -> TypeGuard[FilePath]:
    """Whether it names a folder that exists, or ends in a slash."""
    if not isinstance(destination, str | os.PathLike):
        return False
    return os.path.isdir(destination) or os.fspath(destination).endswith(("/", os.sep))


def write(blocks: Iterable[bytes], source: Sentences, destination: Destination) -> None:
    """A path is written whole or not at all. A stream is flushed after each block."""
    if isinstance(destination, str | os.PathLike):
        if isinstance(source, Corpus):
            refuse_overwriting([destination], source.files() + ["-"] * ("-" in source.sources))
        with replacing(destination) as file:
            file.writelines(blocks)
    elif isinstance(destination, io.TextIOBase):
        raise TypeError("the output is UTF-8 bytes: give a path, or a stream such as stdout.buffer")
    else:
        for block in blocks:
            while isinstance(destination, io.RawIOBase) and block:  # it may take only a part
                block = block[destination.write(block) :]
            destination.write(block)
            destination.flush()


def write_folder(
    work: Work, corpus: Corpus, folder: FilePath, other_inputs: list[FilePath], progress: Progress
) -> None:
    """Write a file for each input. `other_inputs`, such as the model, are never replaced either.

    The threads share out batches, not files, so one long file keeps them all busy. Only the
    calling thread writes, so an interrupt leaves no unfinished file.
    """
    from tagger.api import folders

    paths = [each for each in corpus.sources if isinstance(each, str | os.PathLike) and each != "-"]
    if not paths or len(paths) < len(corpus.sources):
        raise OptionError(
            "a stream has no name, so it gets no file in a folder. Give --output a file's name."
        )
    folders.check_outside(folder, paths)
    inputs = {os.path.abspath(str(each.origin)): each for each in corpus.inputs()}
    outputs = folders.outputs_in(folder, list(inputs), folders.common_root(list(inputs)))
    refuse_overwriting(outputs, [*inputs, *other_inputs])

    items = work.read(list(inputs.values()))
    results = chain.from_iterable(in_order(partial(_pieces, work), items, work.jobs))
    folders.make_folder(folder)
    progress(Step("files", 0, len(outputs)))
    for number, output in enumerate(outputs, 1):
        folders.make_folder(os.path.dirname(output))
        own = _up_to_end(results)
        try:
            # Waiting takes as long as tagging a small file, so it only protects an old output.
            with replacing(output, wait_for_disk=os.path.exists(output)) as file:
                file.writelines(work.output.joined(_raising(own)))
        except TaggerError as error:
            corpus.pass_over(error)
            deque(own, maxlen=0)
        progress(Step("files", number, len(outputs)))


def _pieces(work: Work, item: ReadBatch | FileEnd) -> list[_Result]:
    """Those of a batch. Where it holds several files, an end stands between each two."""
    if isinstance(item, FileEnd):
        return [item]
    files = item.files if isinstance(item, FilesBatch) else ()
    parts: Sequence[_Result]
    try:
        piece = work.piece(item)
        parts = piece.cut(item.document_offsets) if files else [piece]
    except TaggerError as error:
        if len(files) < 2:
            return [error]
        alone = (joined([file]) for file in files)  # so that only the bad ones fail
        parts = [_pieces(work, batch)[0] if batch else Piece(b"") for batch in alone]
    return [result for part in parts for result in (FileEnd(), part)][1:]


def _up_to_end(results: Iterator[_Result]) -> Iterator[Piece | TaggerError]:
    """What is left of one file's results."""
    while not isinstance(result := next(results), FileEnd):
        yield result
    if result.error:
        yield result.error


def _raising(results: Iterable[Piece | TaggerError]) -> Iterator[Piece]:
    for result in results:
        if isinstance(result, TaggerError):
            raise result
        yield result
