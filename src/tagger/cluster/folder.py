"""The folder of tagged shards, and the records that let a run be resumed.

    .tagger/job.json        the model and options that all the shards share, and the inputs' root
    .tagger/receipts/NAME   what the output NAME was made from
    NAME                    the output for the input ROOT/NAME

A receipt is written while its output is absent, so an output never has another's receipt.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from tagger.api.folders import common_root, output_name, outputs_in
from tagger.core.errors import TaggerError, printable, warn
from tagger.core.files import replacing, write_error
from tagger.corpus.bytes.stream import unreadable

RECORDS = ".tagger"
_START_AFRESH = "Choose another folder, or remove this one."


@dataclass(frozen=True)
class OutputFolder:
    path: Path
    root: Path  # every input is below it
    job: Mapping[str, str]  # a digest of each thing besides the input that decides the output

    @classmethod
    def claim(cls, path: Path, shards: Sequence[str], job: Mapping[str, str]) -> "OutputFolder":
        """Open a folder that is new, empty, or left by the same job."""
        root = Path(common_root(shards))
        with _writing(path):
            present = set(_visible_files(path))
            folder = cls(path, _recorded_root(path, root, job) if present else root, job)
            outputs = set(map(Path, outputs_in(path, shards, folder.root)))
            folder.keep("job.json", json.dumps({"root": str(folder.root), **job}, indent=1))
        if others := present - outputs:
            more = f", like {len(others) - 1:,} more," if len(others) > 1 else ""
            warn(f"this file{more} is not from the shards named, and stays.", str(min(others)))
        return folder

    def output(self, shard: str) -> Path:
        return self.path / output_name(shard, self.root)

    def keep(self, name: str | Path, text: str) -> Path:
        """Write a record, where the workers can see it and a reader of the corpus does not."""
        record = self.path / RECORDS / name
        with _writing(record):
            record.parent.mkdir(parents=True, exist_ok=True)
        with replacing(record) as file:
            file.write(text.encode())
        return record

    def make_way(self, shard: str) -> bool:
        """Get ready for a shard's output, or say False if it is there and up to date."""
        receipt, output = Path("receipts", output_name(shard, self.root)), self.output(shard)
        made_from = json.dumps({"input": _digest(shard), **self.job})
        with suppress(OSError):
            if output.exists() and (self.path / RECORDS / receipt).read_text() == made_from:
                return False
        with _writing(output):
            output.unlink(missing_ok=True)
            output.parent.mkdir(parents=True, exist_ok=True)
        self.keep(receipt, made_from)
        return True

    def check_arrived(self, shard: str) -> None:
        """On the client, once a worker has finished the shard."""
        output = self.output(shard)
        if not output.exists():
            with suppress(OSError):
                os.listdir(output.parent)  # this refreshes what a network file system has cached
        if not output.exists():
            raise TaggerError(
                "a worker wrote this file, but it is not here. Give -o a folder that the workers "
                "share with this machine, under the same path.",
                str(output),
            )

    def sweep(self) -> None:
        """Remove the unfinished files of workers that were killed."""
        for leftover in self.path.rglob(".*.part"):
            with suppress(OSError):
                leftover.unlink()


def _recorded_root(path: Path, root: Path, job: Mapping[str, str]) -> Path:
    """The root of the earlier run, so that a shard keeps its name when fewer are given."""
    try:
        record = json.loads((path / RECORDS / "job.json").read_bytes())
        earlier = Path(record["root"])
    except (OSError, ValueError, LookupError, TypeError):
        message = "this folder holds files that --scheduler did not write. Name an empty one."
        raise TaggerError(message, str(path)) from None
    if changed := [name for name in job if record.get(name) != job[name]]:
        message = f"its shards were tagged with another {' and '.join(changed)}. {_START_AFRESH}"
        raise TaggerError(message, str(path))
    if not root.is_relative_to(earlier):
        message = f"it is for shards under {printable(str(earlier))} only. {_START_AFRESH}"
        raise TaggerError(message, str(path))
    return earlier


def _visible_files(path: Path) -> Iterator[Path]:
    for folder, folders, files in os.walk(path):
        folders[:] = (name for name in folders if not name.startswith("."))
        yield from (Path(folder, name) for name in files if not name.startswith("."))


def _digest(shard: str) -> str:
    """Of the bytes, since sizes and dates can stay the same when they change, and the reverse."""
    try:
        with open(shard, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise unreadable(error, shard) from None


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_error(str(path), error) from None
