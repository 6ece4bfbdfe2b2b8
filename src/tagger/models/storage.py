"""Saving a whole model, and opening one from a model file or from an HMM's tables."""

import io
import json
import zipfile
import zlib
from importlib import import_module
from typing import IO, Any

from tagger import limits
from tagger.batch import UNTAGGED
from tagger.corpus.options import ReadOptions
from tagger.errors import TaggerError, printable, quote
from tagger.models.archive import FORMAT, MANIFEST, VERSION, Archive, number, require, write_archive
from tagger.models.dictionary import TagDictionary
from tagger.models.engine import Engine, Provenance
from tagger.models.scorer import Scorer
from tagger.options import TrainOptions
from tagger.text.conventions import Conventions

# Each kind of scorer is imported only when a model needs it, to keep start-up short.
SCORERS = {
    "baseline": ("baseline", "Baseline", ("baseline",)),
    "hmm": ("hmm.trigram", "Hmm", ("hmm",)),
    "table": ("hmm.table", "TableHmm", ("hmm",)),
    "linear": ("linear.scorer", "Linear", ("memm", "crf")),
}
_COUNTS = ("sentences", "tokens", "untagged_tokens", "unlabeled_tokens")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)
_RETRAIN = "Copy it again, or make a new one with `tagger train`."


def write_model(engine: Engine, file: IO[bytes]) -> None:
    settings, arrays = engine.scorer.saved()
    source = engine.provenance
    manifest = {
        "algorithm": source.options.algorithm,
        "options": source.options.to_json(),
        "tags": engine.tagset,
        "column": source.column,
        "feature_columns": source.feature_columns,
        "corpus": {name: getattr(source, name) for name in _COUNTS},
        "credit": source.credit,
        "conventions": engine.conventions.to_json(),
        "scorer": engine.scorer.kind,
        "settings": settings,
    }
    write_archive(file, manifest, {"dictionary": engine.dictionary.saved(), **arrays})


def to_bytes(engine: Engine) -> bytes:
    write_model(engine, buffer := io.BytesIO())
    return buffer.getvalue()


def is_model_file(path: str) -> bool:
    """Whether the file starts as every saved model does, whole or not."""
    try:
        with open(path, "rb") as file:
            start = file.read(100)
    except OSError:
        return False
    return start[:2] == b"PK" and MANIFEST.encode() in start and FORMAT.encode() in start


def open_model(path: str) -> Engine:
    try:
        with open(path, "rb") as file:
            return read_model(file if file.seekable() else io.BytesIO(file.read()), path)
    except OSError as error:
        reason = (error.strerror or "unreadable").lower()
        raise TaggerError(f"cannot open the model: {reason}. Check the path.", path) from None


def read_model(file: IO[bytes], name: str) -> Engine:
    start = file.read(64)
    file.seek(0)
    if not start.startswith(b"PK"):
        if start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
            return _read_tables(file, name)
        kind = "empty" if not start else "a pickle" if start[0] == 0x80 else "another kind of file"
        raise TaggerError(f"this is {kind}, not a model. Make one with `tagger train`.", name)
    try:
        archive = Archive(file)
        version = number(archive.manifest, "version", 1, 1e9)
        if version <= VERSION:
            return _read_archive(archive)
    except _DAMAGE as error:
        cut = isinstance(error, zipfile.BadZipFile | EOFError)
        fault = (
            "it is cut short or altered"
            if cut
            else printable(str(error))[:100].split(". ")[0].rstrip(".")
        )
        raise TaggerError(f"the model is damaged: {fault}. {_RETRAIN}", name) from None
    message = f"the model has format {version}, newer than this tagger's {VERSION}. Upgrade tagger."
    raise TaggerError(message, name)


def _read_archive(archive: Archive) -> Engine:
    manifest = archive.manifest
    require(isinstance(manifest["tags"], list), "its tags are not a list")
    tagset = tuple(manifest["tags"])
    require(0 < len(set(tagset)) == len(tagset) <= limits.TAGS, "its tags are missing or repeated")
    check_tags(tagset)
    reading = ReadOptions(column=manifest["column"], feature_columns=manifest["feature_columns"])
    counts = {name: int(number(manifest["corpus"], name, 0, 1e18)) for name in _COUNTS}
    options = TrainOptions(**manifest["options"])
    credit = manifest["credit"]
    require(isinstance(credit, str) and credit.isprintable(), "its credit is not text")
    provenance = Provenance(
        options, reading.column, reading.feature_columns, credit=credit, **counts
    )

    require(manifest["scorer"] in SCORERS, "its kind is unknown")
    module, name, algorithms = SCORERS[manifest["scorer"]]
    require(options.algorithm in algorithms, "its algorithm does not fit its arrays")
    kind: type[Scorer] = getattr(import_module(f"tagger.models.{module}"), name)
    scorer = kind.load(archive, manifest["settings"], TagDictionary.load(archive, tagset))
    require(scorer.columns == len(reading.feature_columns), "its feature columns disagree")
    return Engine(scorer, Conventions.from_json(manifest["conventions"]), provenance)


def _read_tables(file: IO[bytes], name: str) -> Engine:
    from tagger.models.hmm.table import TableHmm

    try:
        tables: Any = json.loads(file.read())
        scorer = TableHmm.from_tables(tables)
        check_tags(scorer.dictionary.tagset)
    except json.JSONDecodeError as error:
        message = f"the tables are not valid JSON: {error.msg.lower()}. Fix this line."
        raise TaggerError(message, name, error.lineno) from None
    except TaggerError as error:
        raise TaggerError(error.message, name) from None
    except (ValueError, RecursionError):
        raise TaggerError("the tables are not valid JSON. Save them as UTF-8.", name) from None
    return Engine(scorer, Conventions(), Provenance(TrainOptions(order=1)))


def check_tags(tagset: tuple[str, ...]) -> None:
    """Refuse a tag that no output could hold."""
    for tag in tagset:
        if tag in ("", UNTAGGED) or any(mark in tag for mark in "\t\r\n") or not tag.encode():
            raise TaggerError(f"{quote(tag)} cannot be a tag. Use text with no tab or line break.")
