"""Saving a pipeline, and opening one from a model file or from an HMM's tables."""

import io
import json
import mmap
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from typing import IO, Any

from tagger.algorithms.options import TrainOptions
from tagger.core.columns import TAG_COLUMNS
from tagger.core.errors import TaggerError, printable
from tagger.modelfile import schema
from tagger.modelfile.archive import MANIFEST, Archive, open_archive, require, write_archive
from tagger.modelfile.directory import BrokenZip
from tagger.modelfile.migrations import NewerModel, upgraded_component, upgraded_file
from tagger.pipeline.components import LazyComponents, Pipeline
from tagger.pipeline.saved_tagger import check_tags, load_tagger, saved_tagger
from tagger.pipeline.tagger import Provenance, Tagger
from tagger.tokeniser.conventions import Conventions

# The class of each other kind of component. It is imported only when a model needs it.
_CLASSES = {
    "combinations": "pipeline.combinations.Combinations",
    "word_classes": "features.word_classes.WordClasses",
    "lemmatiser": "lemmas.lemmatiser.Lemmatiser",
    "cuts": "tokeniser.learnt.cuts.DoubtfulCuts",
    "segmenter": "tokeniser.learnt.segmenter.Segmenter",
    "sentence_ends": "tokeniser.learnt.sentence_ends.SentenceEnds",
    "multiwords": "tokeniser.learnt.multiwords.Multiwords",
}
_DAMAGE = (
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


def write_model(pipeline: Pipeline, file: IO[bytes]) -> None:
    records, arrays = {}, {}
    for name, component in pipeline.components.items():
        kind = "tagger" if isinstance(component, Tagger) else name
        keys, arrays[name] = saved_tagger(component) if kind == "tagger" else component.saved()
        version, known = schema.KINDS[kind]
        records[name] = {"kind": kind, "version": version, **schema.checked(keys, known)}
    manifest = {
        "format": schema.FORMAT,
        "version": schema.VERSION,
        "credit": pipeline.credit,
        "licence": pipeline.licence,
        "main": pipeline.main,
        "main_only": pipeline.main_only,
        "components": records,
    }
    write_archive(file, schema.checked(manifest, schema.MANIFEST), arrays)


def to_bytes(pipeline: Pipeline) -> bytes:
    write_model(pipeline, buffer := io.BytesIO())
    return buffer.getvalue()


def is_model_file(path: str) -> bool:
    """Whether the file starts as every saved model does, whole or not."""
    try:
        with open(path, "rb") as file:
            start = file.read(100)
    except OSError:
        return False
    return start[:2] == b"PK" and MANIFEST.encode() in start and schema.FORMAT.encode() in start


def open_model(path: str, trusted: bool = False) -> Pipeline:
    try:
        with open(path, "rb") as file:
            start = file.read(64)
            _refuse_other_files(start, path)
            if trusted:  # it will not change while in use, so only the parts needed are read
                return _read_archive(
                    mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), path, True
                )
            if file.seekable():  # saves joining the two parts
                start = b""
                file.seek(0)
            data = start + file.read()
    except OSError as error:
        reason = (error.strerror or "unreadable").lower()
        raise TaggerError(f"cannot open the model: {reason}. Check the path.", path) from None
    return read_model(data, path)


def read_model(data: bytes, name: str) -> Pipeline:
    _refuse_other_files(data[:64], name)
    return _read_archive(data, name, False) if data.startswith(b"PK") else _read_tables(data, name)


def _read_archive(data: bytes | mmap.mmap, name: str, trusted: bool) -> Pipeline:
    """Each component is read when it is first used.

    Unless the file is `trusted`, damage to any of its bytes is found at once.
    """
    with _reporting(name):
        manifest, archive = upgraded_file(*open_archive(data))
        require((manifest["credit"] + manifest["licence"]).isprintable(), "its credit is not text")
        found = {
            part: upgraded_component(record, archive.folder(part))
            for part, record in manifest["components"].items()
        }
        _check_components(found, manifest["main"])
        conventions = Conventions.load(found["tokeniser"][1])
        lists = ()
        if "word_classes" in found:
            lists = _load(name, conventions, (), *found["word_classes"]).lists
        load = partial(_load, name, conventions, lists)
        loaders = {part: partial(load, *each) for part, each in found.items()}
        details = (manifest[key] for key in ("main", "credit", "licence", "main_only"))
        pipeline = Pipeline(LazyComponents(loaders), *details)
        if not trusted and len(found) > 2:
            archive.verify()
    if not trusted:
        for part in "tokeniser", pipeline.main:
            pipeline.components.get(part)
    return pipeline


def _check_components(found: dict[str, tuple[str, dict[str, Any], Archive]], main: str) -> None:
    """Check that they fit together, and tell the combinations how many tags each column has."""
    taggers = {name: keys for name, (kind, keys, _) in found.items() if kind == "tagger"}
    require(main in taggers and not taggers[main]["given"], "its main component is not a tagger")
    for name, (kind, _, _) in found.items():
        require(kind in ("tagger", name), "a component has the wrong name")
    require((len(taggers) > 1) == ("combinations" in found), "its columns disagree")
    for name, keys in taggers.items():
        require(name in ("tagger", *TAG_COLUMNS), "a component has the wrong name")
        earlier = TAG_COLUMNS[: TAG_COLUMNS.index(name)] if name in TAG_COLUMNS else ()
        require(set(keys["given"]) <= taggers.keys() & earlier, "its columns are out of order")
    if "combinations" in found:
        found["combinations"][1]["sizes"] = {n: len(keys["tags"]) for n, keys in taggers.items()}


def _load(
    name: str,
    conventions: Conventions,
    lists: Any,
    kind: str,
    keys: dict[str, Any],
    archive: Archive,
) -> Any:
    with _reporting(name), ExitStack() as stack:
        stack.callback(archive.release)
        if kind == "tagger":
            return load_tagger(keys, archive, conventions.spelling, lists)
        if kind == "tokeniser":
            return conventions
        module, _, name = _CLASSES[kind].rpartition(".")
        return getattr(import_module(f"tagger.{module}"), name).load(keys, archive)


def _refuse_other_files(start: bytes, name: str) -> None:
    is_json = start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    if not (is_json or start.startswith(b"PK")):
        kind = "empty" if not start else "a pickle" if start[0] == 0x80 else "another kind of file"
        raise TaggerError(f"this is {kind}, not a model. Make one with `tagger train`.", name)


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    """Turn whatever a damaged file causes into a one-line error."""
    try:
        yield
    except NewerModel as error:
        raise TaggerError(f"{error}. Upgrade tagger.", name) from None
    except _DAMAGE as error:
        fault = printable(str(error))[:100].split(". ")[0].rstrip(".")
        if isinstance(error, BrokenZip | EOFError):
            fault = "it is cut short or altered"
        raise TaggerError(f"the model is damaged: {fault}. {_RETRAIN}", name) from None


def _read_tables(data: bytes, name: str) -> Pipeline:
    from tagger.algorithms.hmm.tables import TableHmm

    try:
        tables: Any = json.loads(data)
        scorer = TableHmm.from_tables(tables)
        check_tags(scorer.dictionary.tagset)
    except json.JSONDecodeError as error:
        message = f"the tables are not valid JSON: {error.msg.lower()}. Fix this line."
        raise TaggerError(message, name, error.lineno) from None
    except TaggerError as error:
        raise TaggerError(error.message, name) from None
    except (ValueError, RecursionError):
        raise TaggerError("the tables are not valid JSON. Save them as UTF-8.", name) from None
    conventions = Conventions()
    tagger = Tagger(scorer, conventions.spelling, Provenance(TrainOptions(order=1)))
    return Pipeline.of(tagger, conventions)
