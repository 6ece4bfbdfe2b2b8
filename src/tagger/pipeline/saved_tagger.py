"""A tagger as a component of a model file."""

from typing import TYPE_CHECKING, Any

from tagger.algorithms.options import TrainOptions
from tagger.algorithms.registry import imported
from tagger.core import limits
from tagger.core.batch import UNTAGGED
from tagger.core.errors import TaggerError, quote
from tagger.corpus.options import ReadOptions
from tagger.modelfile import schema
from tagger.modelfile.archive import Archive, number, require
from tagger.pipeline.tagger import Provenance, Tagger
from tagger.words.dictionary import TagDictionary
from tagger.words.spelling import Spelling

if TYPE_CHECKING:
    from tagger.features.word_classes import WordList

_COUNTS = ("sentences", "tokens", "untagged_tokens", "unlabeled_tokens")


def saved_tagger(tagger: Tagger) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its keys for the manifest, and its arrays."""
    scorer, source = tagger.scorer, tagger.provenance
    settings, arrays = scorer.saved()
    counts = source.sentences, source.tokens, source.untagged_tokens, source.unlabeled_tokens
    keys = {
        "options": source.options.to_json(),
        "tags": tagger.tagset,
        "column": source.column,
        "feature_columns": source.feature_columns,
        "key": source.key,
        "corpus": dict(zip(_COUNTS, counts, strict=True)),
        "scorer": scorer.kind,
        "settings": schema.checked(settings, schema.SETTINGS[scorer.kind]),
    }
    return keys, {"dictionary": tagger.dictionary.saved(), **arrays}


def tagset_in(keys: dict[str, Any]) -> tuple[str, ...]:
    tagset = tuple(keys["tags"])
    require(0 < len(set(tagset)) == len(tagset) <= limits.TAGS, "its tags are missing or repeated")
    check_tags(tagset)
    return tagset


def load_tagger(
    keys: dict[str, Any], archive: Archive, spelling: Spelling, lists: "tuple[WordList, ...]"
) -> Tagger:
    tagset = tagset_in(keys)
    reading = ReadOptions(column=keys["column"], feature_columns=keys["feature_columns"])
    counts: list[Any] = [int(number(keys["corpus"], name, 0, 1e18)) for name in _COUNTS]
    options = TrainOptions(**keys["options"])

    loaders, kind = options.entry.loaders, keys["scorer"]
    require(kind in loaders, "its algorithm does not fit its arrays")
    settings = schema.checked(keys["settings"], schema.SETTINGS[kind])
    scorer = imported(loaders[kind]).load(archive, settings, TagDictionary.load(archive, tagset))
    scorer = scorer.with_lists(lists)
    earlier_columns = scorer.columns - len(reading.feature_columns)
    require(earlier_columns in (0, len(keys["given"])), "its feature columns disagree")
    provenance = Provenance(options, reading.column, reading.feature_columns, *counts)
    return Tagger(scorer, spelling, provenance._replace(key=keys["key"]))


def check_tags(tagset: tuple[str, ...]) -> None:
    """Refuse a tag that no output could hold."""
    for tag in tagset:
        if tag in ("", UNTAGGED) or any(mark in tag for mark in "\t\r\n") or not tag.encode():
            raise TaggerError(f"{quote(tag)} cannot be a tag. Use text with no tab or line break.")
