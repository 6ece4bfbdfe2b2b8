"""Bringing an older model file up to the current schema, one version at a time."""

from collections.abc import Callable
from typing import Any, TypeAlias

from tagger.modelfile.archive import Archive, number, require
from tagger.modelfile.schema import FORMAT, KINDS, MANIFEST, VERSION, checked

Record: TypeAlias = dict[str, Any]
Upgrade: TypeAlias = Callable[[Record, Archive], tuple[Record, Archive]]


class NewerModel(Exception):
    """The file was saved by a later release."""


def _file_from_1(manifest: Record, archive: Archive) -> tuple[Record, Archive]:
    """Format 1 had one tagger and its tokeniser, at the top of the manifest and of the zip."""
    keys = "options", "tags", "column", "feature_columns", "corpus", "scorer", "settings"
    components = {
        "tokeniser": {**manifest["conventions"], "kind": "tokeniser", "version": 1},
        "tagger": {**{key: manifest[key] for key in keys}, "kind": "tagger", "version": 1},
    }
    upgraded = {"format": FORMAT, "version": 2, "credit": manifest["credit"], "main": "tagger"}
    return upgraded | {"components": components}, archive.renamed(lambda path: f"tagger/{path}")


def _tagger_from_1(record: Record, archive: Archive) -> tuple[Record, Archive]:
    """A linear model's passes were called stages, and its subtags were called parts."""
    if record["scorer"] != "linear":
        return record, archive
    settings = dict(record["settings"])
    del settings["globally_normalised"]  # the algorithm says that
    settings["subtags"], settings["passes"] = settings.pop("parts"), settings.pop("stages")
    archive = archive.renamed(lambda path: path.replace("stage", "pass", 1))
    return record | {"settings": settings}, archive


def _lemmatiser_from_1(record: Record, archive: Archive) -> tuple[Record, Archive]:
    """It had no settings, and goes on choosing lemmas as a lemmatiser with none does."""
    return record | {"settings": {}}, archive


def _with_keys(**keys: object) -> Upgrade:
    """For a version that only added abilities: these values say that a component lacks them."""
    return lambda record, archive: (record | keys, archive)


# Each function is listed under the version that it upgrades from.
_FILE_UPGRADES: dict[int, Upgrade] = {1: _file_from_1}
_COMPONENT_UPGRADES: dict[str, dict[int, Upgrade]] = {
    "tagger": {1: _tagger_from_1},
    "lemmatiser": {1: _lemmatiser_from_1},
    "tokeniser": {1: _with_keys(dotted_exclamations=False)},
    "cuts": {1: _with_keys(joins_symbols=False)},
    "segmenter": {1: _with_keys(joins_stops=False)},
    "sentence_ends": {1: _with_keys(has_tags=False, folds_marks=False)},
    "multiwords": {1: _with_keys(splitter_templates=(), has_tags=False)},
}


def upgraded_file(manifest: Any, archive: Archive) -> tuple[Record, Archive]:
    """The manifest in the current format. Its components still have their own versions."""
    require(isinstance(manifest, dict), "its manifest is not an object")
    require(manifest.get("format") == FORMAT, "its manifest is not a tagger model's")
    manifest, archive = _upgraded(manifest, archive, _FILE_UPGRADES, VERSION, "format")
    return checked(manifest, MANIFEST), archive


def upgraded_component(record: Any, archive: Archive) -> tuple[str, Record, Archive]:
    """A component's kind, and its keys and arrays in that kind's current version."""
    kind = record["kind"]
    require(kind in KINDS, "it has a component of an unknown kind")
    upgrades, current = _COMPONENT_UPGRADES.get(kind, {}), KINDS[kind]
    record, archive = _upgraded(record, archive, upgrades, current.version, f"{kind} version")
    keys = {key: value for key, value in record.items() if key not in ("kind", "version")}
    return kind, checked(keys, current.keys), archive


def _upgraded(
    record: Record, archive: Archive, upgrades: dict[int, Upgrade], current: int, what: str
) -> tuple[Record, Archive]:
    version = int(number(record, "version", 1, 1e9))
    if version > current:
        raise NewerModel(f"the model has {what} {version}, newer than this tagger's {current}")
    for older in range(version, current):
        record, archive = upgrades[older](record, archive)
    return record, archive
