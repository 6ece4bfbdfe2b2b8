"""The model, as Python programs see it."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from tagger.api.annotation import AnnotatedText, Word, by_document, words_of
from tagger.api.documents import ManyTexts, Texts, described, documents_of, raw_text
from tagger.api.lexicon import Lexicon, LexiconLike, as_lexicon
from tagger.api.sentences import (
    Sentences,
    Tagged,
    Token,
    asked_column,
    batches_of,
    by_sentence,
    tag_names,
)
from tagger.catalogue import models as catalogue
from tagger.characters.punctuation import ends_sentence
from tagger.core.batch import Batch, Tagging
from tagger.core.errors import TaggerError, warn
from tagger.core.files import FilePath, replacing
from tagger.core.options import SearchOptions, check_count
from tagger.core.parallel import in_order
from tagger.corpus.reader import Corpus
from tagger.pipeline import running, storage
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.pipeline.tagger import Tagger


class Search(TypedDict, total=False):
    """The keywords that every tagging method takes."""

    decoder: str  # "viterbi", "greedy" or "posterior"
    beam: float | None  # drop what is this many times less probable than the best; 0 is exact
    lexicon: LexiconLike | None  # the tags that listed words may take
    keep_tags: bool  # tokens are (word, tag), and only the tags "_" and None are filled in


class Model:
    """A trained tagger, from `train` or `load`. Threads can share it, and it can be pickled.

    A token is a word, or (word, feature, ...) for a model trained with feature columns.
    """

    def __init__(self, pipeline: Pipeline, name: str | None = None) -> None:
        self._pipeline = pipeline
        self._name = name

    @property
    def algorithm(self) -> str:
        return self._pipeline.tagger().provenance.options.algorithm

    @property
    def tags(self) -> tuple[str, ...]:
        """In alphabetical order."""
        return tuple(sorted(self._pipeline.tagger().tagset))

    @property
    def name(self) -> str | None:
        """The path or built-in name that it was loaded from."""
        return self._name

    def tag(self, words: Iterable[Token], **search: Unpack[Search]) -> Tagged:
        """Tag one sentence: ["Owls", "hunt"] gives [("Owls", "NNS"), ("hunt", "VBP")]."""
        if not isinstance(words, Iterable):
            raise TypeError(f"expected a list of tokens, but this is {described(words)}")
        tagged = self.tag_sents([words], **search)[0]
        sentences = sum(word.count(" ") > 1 and ends_sentence(word) for word, _ in tagged)
        if 2 * sentences > len(tagged) and not self._pipeline.hints().spaced_words:
            warn(
                "these tokens look like whole sentences. Use tag_text() for raw text, "
                "and pipe() or table() for a list of texts."
            )
        return tagged

    def tag_sents(self, sentences: Sentences, **search: Unpack[Search]) -> list[Tagged]:
        """Tag many sentences, much faster than one by one."""
        return self._tag(sentences, search)

    def tag_text(
        self,
        text: str,
        *,
        wrapped: bool = False,
        one_per_line: bool = False,
        abbreviations: FilePath | Iterable[str] | None = None,
        **search: Unpack[Search],
    ) -> list[Tagged]:
        """Split raw text into sentences and tokens, as the training corpus is split, and tag it."""
        raw = raw_text(
            text, wrapped=wrapped, one_per_line=one_per_line, abbreviations=abbreviations
        )
        return self._tag(raw, search)

    def annotate(
        self,
        text: str | Sentences,
        *,
        wrapped: bool = False,
        one_per_line: bool = False,
        abbreviations: FilePath | Iterable[str] | None = None,
        **search: Unpack[Search],
    ) -> list[list[Word]]:
        """Every column that the model has, for raw text or for sentences of tokens.

        For many texts, `pipe` and `table` are much faster.
        """
        source: Sentences | Texts = text
        if isinstance(text, str) or not isinstance(text, Iterable):
            source = raw_text(
                text, wrapped=wrapped, one_per_line=one_per_line, abbreviations=abbreviations
            )
        annotated = AnnotatedText()
        for _, sentences in self._annotate(source, search):
            annotated += sentences
        return annotated

    def pipe(
        self,
        texts: ManyTexts,
        *,
        jobs: int = 1,
        wrapped: bool = False,
        one_per_line: bool = False,
        abbreviations: FilePath | Iterable[str] | None = None,
        **search: Unpack[Search],
    ) -> Iterator[list[list[Word]]]:
        """What `annotate` gives for each text, lazily and in order. A missing text gives [].

        It reads the texts a batch at a time. Given what `read` returns, it gives each document.
        """
        if isinstance(texts, str):
            raise TypeError("expected many texts, but this is one str. Use annotate(), or a list")
        documents = documents_of(
            texts, wrapped=wrapped, one_per_line=one_per_line, abbreviations=abbreviations
        )
        return by_document(self._annotate(documents, search, jobs))

    def table(
        self,
        texts: str | ManyTexts,
        *,
        confidence: bool = False,
        jobs: int = 1,
        wrapped: bool = False,
        one_per_line: bool = False,
        abbreviations: FilePath | Iterable[str] | None = None,
        **search: Unpack[Search],
    ) -> dict[str, list[Any]]:
        """Columns with a row for each word, to give to `pandas.DataFrame` or polars.

        `texts` is a str, an iterable, a mapping, a Series, or what `read` returns. The column
        `doc` has each text's key or index.
        """
        from tagger.api.table import table_of

        def table(documents: Corpus | Texts) -> dict[str, list[Any]]:
            tagged = self._decode(documents, search, True, jobs, confidence=confidence)
            return table_of((batch, tagging) for batch, _, tagging in tagged)

        documents = documents_of(
            texts, wrapped=wrapped, one_per_line=one_per_line, abbreviations=abbreviations
        )
        return table(documents) or table(raw_text(""))  # no texts: empty columns

    def confidence(
        self, sentences: Sentences, **search: Unpack[Search]
    ) -> list[list[tuple[str, str, float]]]:
        """Like `tag_sents`, with each tag's posterior probability: (word, tag, probability)."""
        tagged: list[list[tuple[str, str, float]]] = []
        for batch, _, tagging in self._decode(sentences, search, confidence=True):
            assert tagging.confidence is not None
            columns = batch.words.strings(), tag_names(tagging), tagging.confidence.tolist()
            tagged += by_sentence(batch, zip(*columns, strict=True))
        return tagged

    def nbest(
        self, words: Iterable[Token], n: int, **search: Unpack[Search]
    ) -> list[tuple[list[str], float]]:
        """A sentence's n best tag sequences, best first, as (tags, natural log of probability).

        An HMM gives P(words, tags); the other models give P(tags | words).
        """
        ((_, _, tagging),) = self._decode([words], search, nbest=check_count("nbest", n, 1))
        assert tagging.nbest is not None
        return [([tagging.tagset[t] for t in tags], logprob) for tags, logprob in tagging.nbest[0]]

    def sample(
        self, n: int = 1, *, seed: int | None = None, length: int | None = None
    ) -> list[Tagged]:
        """Generate n tagged sentences from an HMM, of at most `length` tokens each."""
        import numpy as np

        from tagger.algorithms.hmm.sampling import sample

        for name, value, least in ("n", n, 0), ("seed", seed, 0), ("length", length, 1):
            check_count(name, least if value is None else value, least)
        hmm = self._pipeline.tagger().generative("sample")
        random = np.random.default_rng(seed)
        return [sample(hmm, random, length) for _ in range(n)]

    def save(self, path: FilePath) -> None:
        """Write the model whole or not at all. A file that is not a model is never replaced."""
        check_replaceable(path)
        with replacing(path) as file:
            storage.write_model(self._pipeline, file)

    def _tag(self, source: Sentences | Texts, search: Search) -> list[Tagged]:
        tagged: list[Tagged] = []
        for batch, _, tagging in self._decode(source, search):
            pairs = zip(batch.words.strings(), tag_names(tagging), strict=True)
            tagged += by_sentence(batch, pairs)
        return tagged

    def _annotate(
        self, source: Sentences | Texts, search: Search, jobs: int = 1
    ) -> Iterator[tuple[Batch, Iterator[list[Word]]]]:
        column = self._pipeline.conllu_column
        return (
            (batch, by_sentence(batch, words_of(batch, tagging, column(wanted))))
            for batch, wanted, tagging in self._decode(source, search, True, jobs)
        )

    def _decode(
        self,
        source: Sentences | Texts,
        search: Search,
        every_column: bool = False,
        jobs: int = 1,
        **more: Any,
    ) -> Iterator[tuple[Batch, Wanted, Tagging]]:
        pipeline, (options, lexicon) = self._pipeline, search_options(search, **more)
        if options.keep_tags and isinstance(source, Texts):
            warn("raw text has no tags to keep. Give tokens as (word, tag).")

        def decoded(batch: Batch) -> tuple[Batch, Wanted, Tagging]:
            wanted = pipeline.wanted(asked_column(source, batch))
            if every_column:
                filled = tuple(dict.fromkeys((*pipeline.default.filled, *wanted.filled)))
                # `Word.tag` is of the default column, unless the tags asked for are put to use.
                shown = wanted if options.keep_tags or options.confidence else pipeline.default
                wanted = Wanted(shown.shown, filled, running.has_lemmas(pipeline, lexicon))
            else:
                wanted = Wanted(wanted.shown)
            return batch, wanted, running.annotate(pipeline, batch, wanted, options, lexicon)

        with_tags = options.keep_tags and not isinstance(source, Corpus)
        hints = pipeline.hints(lexicon=lexicon)
        return in_order(decoded, batches_of(source, tagged=with_tags, model=hints), jobs)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (storage.to_bytes(self._pipeline), self._name)

    def __str__(self) -> str:
        source = self._pipeline.tagger().provenance
        tags = f"{len(self.tags):,} tag{'s' * (len(self.tags) > 1)}"
        untagged = source.untagged_tokens + source.unlabeled_tokens
        learnt = f"{source.tokens - source.untagged_tokens:,} tagged tokens"
        more = f" and {untagged:,} untagged" if untagged else ""
        columns = (
            f" and columns {', '.join(fills)}" if (fills := self._pipeline.default.filled) else ""
        )
        return f"{self.algorithm} with {tags}{columns}, from {learnt}{more}"

    def __repr__(self) -> str:
        return f"<tagger.Model: {self}>"


def load(model: FilePath) -> Model:
    """Open a saved model, a JSON file of HMM tables, or a built-in or installed model by name."""
    name = os.fspath(model)
    if isinstance(model, str) and (found := catalogue.find_model(name)):
        pipeline = storage.open_model(found.path, trusted=found.is_built_in)
        if found.column is not None:
            pipeline = replace(pipeline, main=found.column, main_only=True)
        return Model(pipeline, name)
    if not os.path.exists(name):
        raise catalogue.missing_model(name)
    return Model(storage.open_model(name), name)


def search_options(search: Search, **more: Any) -> tuple[SearchOptions, Lexicon | None]:
    given: dict[str, Any] = dict(search)
    for name in given.keys() - Search.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    lexicon = as_lexicon(given.pop("lexicon", None))
    return SearchOptions(**given, **more), lexicon


def pipeline_of(model: Model) -> Pipeline:
    """For the package's own use."""
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model, as tagger.load() gives, not {type(model).__name__}")
    return model._pipeline


def wanted_by_name(pipeline: Pipeline, sentences: Sentences) -> Wanted:
    """Before any input is read. A number names a column only if the file is CoNLL-U."""
    column = sentences.options.column if isinstance(sentences, Corpus) else None
    return pipeline.wanted(column if isinstance(column, str) else None)


def tagger_of(model: Model) -> Tagger:
    return pipeline_of(model).tagger()


def check_replaceable(path: FilePath) -> None:
    name = os.fspath(path)
    if os.path.isdir(name) or not os.path.isdir(os.path.dirname(name) or "."):
        raise TaggerError("cannot write a model here. Name a file in a folder that exists.", name)
    if os.path.isfile(name) and os.path.getsize(name) and not storage.is_model_file(name):
        raise TaggerError(
            "this file is not a model, so it was left alone. Choose another name.", name
        )


def _unpickle(data: bytes, name: str | None) -> Model:
    return Model(storage.read_model(data, name or "<model>"), name)
