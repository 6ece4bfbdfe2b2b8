"""`info`: a model or a corpus, described in plain values that `json` can write."""

import os
import re
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from tagger.analysis.evaluation.display import is_unicode
from tagger.analysis.evaluation.metrics import ratio
from tagger.analysis.inspection.components import describe_components
from tagger.analysis.inspection.words import corpus_word, model_word
from tagger.api.model import Model, load, pipeline_of, tagger_of
from tagger.api.sentences import Sentences, batches_of
from tagger.catalogue.models import find_model
from tagger.core.arrays import Floats
from tagger.core.errors import OptionError
from tagger.core.files import FilePath
from tagger.core.options import check_count
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus
from tagger.pipeline import storage
from tagger.words.dataset import collect
from tagger.words.dictionary import TagDictionary

_TABLES = r'"(start|transitions|emissions|end|unknown)"\s*:\s*\{'


def info(
    source: Model | FilePath | Sentences,
    word: str | None = None,
    *,
    tables: bool = False,
    words: str | Iterable[str] | None = None,
    top: int | None = None,
) -> dict[str, Any]:
    """Describe a model or a corpus, and what it knows of a word. A path may name either.

    `tables` adds an HMM's transitions and emissions: for `top` states and `words`, or else for all.
    """
    if word is not None and not _is_word(word):
        raise OptionError("--word is empty, or is not valid text. Give a word, in UTF-8.")
    if isinstance(source, str | os.PathLike):
        source = open_either(source)
    if tables or words is not None:
        found = _tables(source, words, top)
        return info(source, word) | {"tables": found}
    if isinstance(source, Model):
        return _model(source, word)
    return _corpus(source, word)


def _is_word(word: str) -> bool:
    return bool(word.strip()) and is_unicode(word)


def _tables(
    model: Model | Sentences, words: str | Iterable[str] | None, top: int | None
) -> dict[str, Any]:
    from tagger.analysis.inspection.hmm_tables import hmm_tables

    if not isinstance(model, Model):
        raise OptionError("--tables describes an HMM, but this is a corpus. Train one on it first.")
    if top is not None:
        check_count("top", top, 1)
    if isinstance(words, str):  # a comma between two commas is itself a word
        words = [word.strip() for word in re.findall(r"(,|[^,]+)(?:,|$)", words)]
    listed = None if words is None else list(dict.fromkeys(words))
    if listed is not None and not (listed and all(map(_is_word, listed))):
        raise OptionError("--words has a word that is empty or not valid text. Write: will,back")
    return hmm_tables(tagger_of(model), listed, top)


def open_either(path: FilePath, options: ReadOptions | None = None) -> Model | Corpus:
    return load(path) if _is_model(path) else Corpus(path, options)


def _is_model(path: FilePath) -> bool:
    """Going by the name as well lets a damaged model be reported as one."""
    name = os.fspath(path)
    if (isinstance(path, str) and not os.path.isdir(name) and find_model(name)) or (
        name.endswith(".model") and not os.path.isdir(name)
    ):
        return True
    if not os.path.isfile(name) or not os.access(name, os.R_OK):  # a pipe can be read only once
        return False
    with open(name, "rb") as file:
        start = file.read(4096).decode("utf-8-sig", "ignore")
    has_tables = start.lstrip().startswith("{") and re.search(_TABLES, start)
    return bool(has_tables) or storage.is_model_file(name)


def _model(model: Model, word: str | None) -> dict[str, Any]:
    tagger = tagger_of(model)
    source, dictionary = tagger.provenance, tagger.dictionary
    counted = source.tokens > 0  # otherwise the dictionary merely lists what is possible
    return {
        "kind": "model",
        "name": model.name,
        "algorithm": model.algorithm,
        **source._asdict(),
        "options": source.options.to_json(),
        "feature_columns": list(source.feature_columns),
        "credit": pipeline_of(model).credit or None,
        "licence": pipeline_of(model).licence or None,
        "components": describe_components(pipeline_of(model)),
        "types": len(dictionary.words),
        "tags": _tag_counts(dictionary) if counted else dict.fromkeys(model.tags),
        **tagger.scorer.summary(),
        "word": None if word is None else model_word(model, word),
    }


def _corpus(sentences: Sentences, word: str | None) -> dict[str, Any]:
    if isinstance(sentences, Corpus):
        data, files = collect(sentences.as_found()), sentences.detected
    else:
        data, files = collect(batches_of(sentences, tagged=True)), []
    dictionary = TagDictionary.count(data)
    tagged: Floats = dictionary.counts.row_sums()
    ambiguous = np.diff(dictionary.counts.offsets) > 1
    return {
        "kind": "corpus",
        "files": [asdict(found) for found in files],
        "sentences": data.sentence_count,
        "tokens": len(data.tags),
        "untagged_tokens": int(np.count_nonzero(data.tags < 0)),
        "longest_sentence": int(np.diff(data.offsets).max(initial=0)),
        "types": len(data.words),
        "types_seen_once": int(np.count_nonzero(dictionary.total == 1)),
        "ambiguous_types": ratio(int(ambiguous.sum()), int(np.count_nonzero(tagged))),
        "ambiguous_tokens": ratio(int(tagged[ambiguous].sum()), int(tagged.sum())),
        "tags": _tag_counts(dictionary),
        "word": None if word is None else corpus_word(dictionary, word),
    }


def _tag_counts(dictionary: TagDictionary) -> dict[str, float]:
    counts = dictionary.counts.column_sums(len(dictionary.tagset))
    return dictionary.by_tag(dict(enumerate(map(round, counts.tolist()))))
