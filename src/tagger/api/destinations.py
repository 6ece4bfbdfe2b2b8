"""Writing what is made of each batch: to a stream, a file, or a file for each input."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import BinaryIO, NamedTuple, TypeAlias, TypeGuard

from tagger.api.sentences import Sentences
from tagger.core.batch import Batch
from tagger.core.errors import OptionError, TaggerError
from tagger.core.files import FilePath, refuse_overwriting, replacing
from tagger.core.parallel import in_order
from tagger.core.progress import Progress, Step
from tagger.corpus.reader import Corpus
from tagger.corpus.reading import Piece
from tagger.corpus.writer import Output

Destination: TypeAlias = FilePath | BinaryIO


class Work(NamedTuple):
    """How an input becomes an output."""

    batches: Callable[[Corpus], Iterable[Batch]]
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

    def piece(item: tuple[int, Batch | TaggerError | None]) -> tuple[int, Piece | TaggerError]:
        number, batch = item
        try:
            return number, work.piece(batch) if isinstance(batch, Batch) else batch or Piece(b"")
        except TaggerError as error:
            return number, error

    results = in_order(piece, _numbered(work, corpus, map(corpus.part, inputs.values())), work.jobs)
    folders.make_folder(folder)
    progress(Step("files", 0, len(outputs)))
    for number, own in groupby(results, itemgetter(0)):
        folders.make_folder(os.path.dirname(outputs[number]))
        try:
            with replacing(outputs[number]) as file:
                file.writelines(work.output.joined(_raising(result for _, result in own)))
        except TaggerError as error:
            corpus.pass_over(error)
        progress(Step("files", number + 1, len(outputs)))


def _numbered(
    work: Work, whole: Corpus, parts: Iterable[Corpus]
) -> Iterator[tuple[int, Batch | TaggerError | None]]:
    """The batches of each part, with its number. Then comes its error, or else None."""
    for number, part in enumerate(parts):
        try:
            yield from ((number, batch) for batch in work.batches(part))
        except TaggerError as error:
            yield number, error
        else:
            whole.add_failures(part)
            yield number, None


def _raising(results: Iterable[Piece | TaggerError]) -> Iterator[Piece]:
    for result in results:
        if isinstance(result, TaggerError):
            raise result
        yield result
