"""The keys of the manifest in the current format. docs/model-file.md says what each means.

Every manifest is checked against this schema, when it is saved and when it is loaded. So a
Python name can change without changing a file. The paths of the arrays are spelt out in each
class's `saved` method.

A new key with a default needs no new version. Any other change to a component raises that
component's version, and needs an upgrade function in `migrations.py`.
"""

from collections.abc import Mapping
from types import NoneType
from typing import Any, NamedTuple

from tagger.modelfile.archive import DamagedModel, require

FORMAT = "tagger-model"
VERSION = 2

_REQUIRED: Any = object()


class Key(NamedTuple):
    types: type | tuple[type, ...]
    default: Any = _REQUIRED


class Kind(NamedTuple):
    """A kind of component."""

    version: int
    keys: Mapping[str, Key]


_LIST = list, tuple
_NUMBER = Key((int, float))
_WORDS, _FLAG = Key(_LIST, ()), Key(bool, False)

MANIFEST = {
    "format": Key(str),
    "version": Key(int),
    "credit": Key(str, ""),
    "licence": Key(str, ""),
    "main": Key(str),
    "main_only": Key(bool, False),
    "components": Key(dict),
}
KINDS = {
    "tokeniser": Kind(
        version=2,
        keys={
            "suffix_clitics": _WORDS,
            "prefix_clitics": _WORDS,
            "fused_words": _WORDS,
            "final_apostrophes": _FLAG,
            "split_hyphens": _FLAG,
            "bound_prefixes": _WORDS,
            "split_slashes": _FLAG,
            "number_signs": _WORDS,
            "units": _WORDS,
            "abbreviations": _WORDS,
            "doubtful_abbreviations": _WORDS,
            "ordinal_stops": _FLAG,
            "dotted_exclamations": _FLAG,
            "sentence_starters": _WORDS,
            "lower_case_starts": _FLAG,
            "spellings": _WORDS,
            "directional_quotes": _FLAG,
            "underscores": _FLAG,
        },
    ),
    "cuts": Kind(version=2, keys={"templates": Key(_LIST), "joins_symbols": Key(bool)}),
    "segmenter": Kind(
        version=2,
        keys={
            "templates": Key(_LIST),
            "scripts": Key(_LIST),
            "joins_syllables": Key(bool),
            "joins_stops": Key(bool),
            "boundary_rate": _NUMBER,
        },
    ),
    "sentence_ends": Kind(
        version=2,
        keys={
            "templates": Key(_LIST),
            "knows_spacing": Key(bool),
            "has_tags": Key(bool),
            "folds_marks": Key(bool, True),
        },
    ),
    "multiwords": Kind(
        version=2,
        keys={"templates": Key(_LIST), "splitter_templates": Key(_LIST), "has_tags": Key(bool)},
    ),
    "combinations": Kind(version=1, keys={"columns": Key(_LIST)}),
    "word_classes": Kind(version=1, keys={"lists": Key(int)}),
    "lemmatiser": Kind(version=2, keys={"column": Key((int, NoneType)), "settings": Key(dict, {})}),
    "tagger": Kind(
        version=2,
        keys={
            "options": Key(dict),
            "tags": Key(_LIST),
            "column": Key((str, int, NoneType)),
            "feature_columns": Key(_LIST),
            "key": Key((str, NoneType), None),
            "given": Key(_LIST, ()),
            "looks_up": _FLAG,
            "breaks_ties": _FLAG,
            "corpus": Key(dict),
            "scorer": Key(str),
            "settings": Key(dict),
        },
    ),
}
# The `settings` of a tagger, for each kind of scorer.
SETTINGS = {
    "baseline": {},
    "table": {"has_end": Key(bool)},
    "hmm": {
        "interpolation_weights": Key(dict),
        "temperature": _NUMBER,
        "common": _NUMBER,
        "guess_count": _NUMBER,
        "prefix_power": _NUMBER,
        "other_cases": _NUMBER,
        "least_share": _NUMBER,
    },
    "linear": {
        "guessing": Key(dict),
        "prior": Key(dict),
        "columns": Key(int),
        "subtags": Key(_LIST),
        "passes": Key(_LIST),
    },
}


def checked(record: object, keys: Mapping[str, Key]) -> dict[str, Any]:
    """A record's values in the schema's order, with defaults for the keys that it lacks."""
    if not isinstance(record, dict):
        raise DamagedModel("a part of its manifest is not an object")
    for name in record.keys() - keys.keys():
        raise DamagedModel(f"it has the key {name!a:.40}, which may be from a newer tagger")
    values = {name: record.get(name, key.default) for name, key in keys.items()}
    for name, key in keys.items():
        require(isinstance(values[name], key.types), f"its {name} is missing or of the wrong type")
    return values
