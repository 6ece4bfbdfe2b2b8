"""Saving a pipeline, and opening one from a model file or from an HMM's tables."""

import io
import json
import mmap
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeVar

from tagger.algorithms.options import TrainOptions
from tagger.core.columns import FEATS, TAG_COLUMNS, UPOS
from tagger.core.errors import TaggerError, printable
from tagger.core.lazy import Lazy
from tagger.modelfile import schema
from tagger.modelfile.archive import MANIFEST, Archive, open_archive, require, write_archive
from tagger.modelfile.directory import BrokenZip
from tagger.modelfile.migrations import NewerModel, upgraded_component, upgraded_file
from tagger.pipeline.column_tagger import ONLY_COLUMN, ColumnTagger, only_column
from tagger.pipeline.pipeline import Pipeline
from tagger.pipeline.saved_tagger import check_tags, load_tagger, tagset_in
from tagger.pipeline.tagger import Provenance, Tagger
from tagger.tokeniser.conventions import Conventions

if TYPE_CHECKING:
    from tagger.features.word_classes import WordList
    from tagger.tokeniser.tokeniser import Learnt

Loaded = TypeVar("Loaded")

# The class that loads each kind of part. It is imported only when a model needs it.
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
    for name, part in pipeline.contents().items():
        kind = "tagger" if name in pipeline.taggers else name
        keys, arrays[name] = part.saved()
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


class _Record(NamedTuple):
    kind: str
    keys: dict[str, Any]
    archive: Archive


class _Parts(NamedTuple):
    """The parts of a model file, by name, before they are loaded."""

    file: str
    records: dict[str, _Record]

    def lazy(self, name: str, load: Callable[[dict[str, Any], Archive], Loaded]) -> Lazy[Loaded]:
        file, (_, keys, archive) = self.file, self.records[name]

        def loaded() -> Loaded:
            with _reporting(file), ExitStack() as stack:
                stack.callback(archive.release)
                return load(keys, archive)

        return Lazy(loaded)

    def optional(self, name: str, **more: object) -> Lazy[Any] | None:
        """A part that its class in `_CLASSES` loads, if the model has it."""

        def load(keys: dict[str, Any], archive: Archive) -> Any:
            module, _, kind = _CLASSES[name].rpartition(".")
            return getattr(import_module(f"tagger.{module}"), kind).load(keys, archive, **more)

        return self.lazy(name, load) if name in self.records else None

    def learnt(self) -> "Learnt":
        from tagger.tokeniser.tokeniser import Learnt

        parts = map(self.optional, Learnt._fields)
        return Learnt(*(None if part is None else part() for part in parts))

    def taggers(
        self, conventions: Conventions, lists: "tuple[WordList, ...]"
    ) -> dict[str, ColumnTagger]:
        load = partial(load_tagger, spelling=conventions.spelling, lists=lists)
        taggers = {}
        for name in ONLY_COLUMN, *TAG_COLUMNS:
            if name in self.records:
                keys = self.records[name].keys
                details = tuple(keys["given"]), keys["looks_up"], keys["breaks_ties"]
                taggers[name] = ColumnTagger(name, tagset_in(keys), self.lazy(name, load), *details)
        return taggers


def _read_archive(data: bytes | mmap.mmap, name: str, trusted: bool) -> Pipeline:
    """Each part is read when it is first used.

    Unless the file is `trusted`, damage to any of its bytes is found at once.
    """
    with _reporting(name):
        manifest, archive = upgraded_file(*open_archive(data))
        require((manifest["credit"] + manifest["licence"]).isprintable(), "its credit is not text")
        records = {
            part: _Record(*upgraded_component(record, archive.folder(part)))
            for part, record in manifest["components"].items()
        }
        for part, record in records.items():
            kind = "tagger" if part in TAG_COLUMNS else part
            require(record.kind == kind, "a component has the wrong name")
        if not trusted and len(records) > 2:
            archive.verify()
        conventions = Conventions.load(records["tokeniser"].keys)

    parts = _Parts(name, records)
    classes = parts.optional("word_classes")
    lists = () if classes is None else classes().lists
    with _reporting(name):
        taggers = parts.taggers(conventions, lists)
        _check_columns(taggers, manifest["main"], "combinations" in records)
    sizes = {column: len(tagger.tagset) for column, tagger in taggers.items()}
    pipeline = Pipeline(
        conventions,
        Lazy(parts.learnt),
        taggers,
        combinations=parts.optional("combinations", sizes=sizes),
        lemmatiser=parts.optional("lemmatiser"),
        lists=lists,
        **{key: manifest[key] for key in ("main", "main_only", "credit", "licence")},
    )
    if not trusted:
        pipeline.tagger()
    return pipeline


def _check_columns(taggers: dict[str, ColumnTagger], main: str, has_combinations: bool) -> None:
    require(main in taggers, "its main component is not a tagger")
    is_several = len(taggers) > 1
    require(is_several == has_combinations, "its columns disagree")
    require(not (is_several and ONLY_COLUMN in taggers), "its columns disagree")
    order = sorted(taggers, key=lambda column: len(taggers[column].needs))
    for place, column in enumerate(order):
        tagger = taggers[column]
        require(set(tagger.needs) <= set(order[:place]), "its columns are out of order")
        fits = order[: place + 1] == [UPOS, FEATS] and tagger.needs == (UPOS,)
        require(fits or not tagger.breaks_ties, "its columns are out of order")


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
    return Pipeline(conventions, Lazy(_Parts(name, {}).learnt), only_column(tagger))
