"""Tagging shards, each to a file of its own."""

import hashlib
import os
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Unpack, cast

from tagger import __version__
from tagger.api.folders import check_outside, overlap_error
from tagger.api.lexicon import Lexicon
from tagger.api.model import Model, Search, pipeline_of, search_options, wanted_by_name
from tagger.api.streams import tag_files
from tagger.cluster.connection import Scheduler, connected
from tagger.cluster.folder import OutputFolder
from tagger.cluster.shards import shards_of
from tagger.core.files import FilePath
from tagger.core.progress import Progress, silent
from tagger.corpus.formats.text import read_abbreviations
from tagger.corpus.options import ReadOptions
from tagger.corpus.reader import Corpus
from tagger.corpus.tagmap import TagMap
from tagger.pipeline import running, storage

AHEAD = 64  # results are tiny, and a long queue keeps one slow shard from idling the workers


class Summary(NamedTuple):
    tagged: int  # shards, in this run
    kept: int  # from an earlier one


def tag_shards(
    model: Model,
    corpus: Corpus,
    folder: FilePath,
    *,
    scheduler: Scheduler,
    workers: int = 0,
    to: str | None = None,
    confidence: bool = False,
    nbest: int | None = None,
    tag_map: FilePath | None = None,
    progress: Progress | None = None,
    lemmas: bool = False,
    **search: Unpack[Search],
) -> Summary:
    """Tag each file that `read` opened into `folder`, but for those that are there already.

    `scheduler` is an address, a Dask client, or "local" for `workers` processes on this machine
    (0 is one a core). The other keywords are those of `tag_files`.
    """
    shards = list(dict.fromkeys(shards_of(corpus)))
    _check_apart(folder, corpus)
    searching, lexicon = search_options(search, confidence=confidence, nbest=nbest)
    options = {"to": to, "lemmas": lemmas, **asdict(searching)}
    pipeline = pipeline_of(model)
    wanted = wanted_by_name(pipeline, corpus)._replace(with_lemmas=lemmas)
    running.check(pipeline, wanted, searching, lexicon)
    tagset = pipeline.column_tagger(pipeline.wanted(corpus.options.column)).tagset
    renaming = "" if tag_map is None else _map_text(tag_map, tagset)
    # The workers may not see the file of abbreviations, so they get its contents.
    reading = replace(
        corpus.options, abbreviations=read_abbreviations(corpus.options.abbreviations)
    )
    job = {
        "version of tagger": __version__,
        "model": hashlib.sha256(storage.to_bytes(pipeline)).hexdigest(),
        "set of options": _digest([options, reading]),
        "lexicon": _digest(lexicon and _entries(lexicon)),
        "map": _digest(renaming),
    }

    with ExitStack() as stack, connected(scheduler, workers) as client:
        from tagger.cluster.dispatch import results

        output = OutputFolder.claim(Path(os.path.abspath(folder)), shards, job)
        # A copy, because the workers may not see the original, and it may change in mid-run.
        options["tag_map"] = output.keep("map.tsv", renaming) if renaming else None
        work = _Tagger(model, reading, {**options, "lexicon": lexicon}, output)
        stack.callback(output.sweep)  # after a local cluster has stopped, and also after a fault
        tagged = 0
        with results(client, work, shards, AHEAD, progress or silent) as done:
            for shard, was_needed in zip(shards, done, strict=True):
                output.check_arrived(shard)
                tagged += was_needed
    return Summary(tagged, len(shards) - tagged)


@dataclass(frozen=True)
class _Tagger:
    """What a worker does with a shard."""

    model: Model
    reading: ReadOptions
    options: dict[str, Any]
    folder: OutputFolder

    def __call__(self, shard: str) -> bool:
        if needed := self.folder.make_way(shard):
            corpus = Corpus(shard, self.reading)
            tag_files(self.model, corpus, self.folder.output(shard), **self.options)
        return needed


def _check_apart(folder: FilePath, corpus: Corpus) -> None:
    """The folder holds nothing but outputs, so no input may be inside it either."""
    sources = cast(tuple[FilePath, ...], corpus.sources)
    check_outside(folder, sources)
    if any(Path(each).resolve().is_relative_to(Path(folder).resolve()) for each in sources):
        raise overlap_error(folder)


def _map_text(source: FilePath, tagset: tuple[str, ...]) -> str:
    pairs = zip(tagset, TagMap.load(source).apply(tagset), strict=True)
    return "".join(f"{old}\t{new}\n" for old, new in pairs)


def _entries(lexicon: Lexicon) -> object:
    return {word: sorted(tags) for word, tags in lexicon.tags.items()}, lexicon.lemmas


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()
