"""The model, as Python programs see it."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from tagger.api.annotation import Word, words_of
from tagger.api.lexicon import Lexicon, LexiconLike, as_lexicon
from tagger.api.sentences import (
    Sentences,
    Tagged,
    Token,
    asked_column,
    batches_of,
    by_sentence,
    described,
    tag_names,
)
from tagger.catalogue import models as catalogue
from tagger.characters.punctuation import ends_sentence
from tagger.core.batch import Batch, Tagging
from tagger.core.errors import TaggerError, warn
from tagger.core.files import FilePath, replacing
from tagger.core.options import SearchOptions, check_count
from tagger.corpus.options import ReadOptions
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
            warn("these tokens look like whole sentences. Use tag_text() for raw text.")
        return tagged

    def tag_sents(self, sentences: Sentences, **search: Unpack[Search]) -> list[Tagged]:
        """Tag many sentences, much faster than one by one."""
        tagged = []
        for batch, _, tagging in self._decode(sentences, search):
            pairs = zip(batch.words.strings(), tag_names(tagging), strict=True)
            tagged += by_sentence(batch, list(pairs))
        return tagged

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
        return self.tag_sents(
            raw_text(text, wrapped=wrapped, one_per_line=one_per_line, abbreviations=abbreviations),
            **search,
        )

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

        `pandas.DataFrame(sentence)` makes a table of one sentence.
        """
        if isinstance(text, str) or not isinstance(text, Iterable):
            text = raw_text(
                text, wrapped=wrapped, one_per_line=one_per_line, abbreviations=abbreviations
            )
        sentences = []
        for batch, wanted, tagging in self._decode(text, search, every_column=True):
            column = self._pipeline.conllu_column(wanted)
            sentences += by_sentence(batch, words_of(batch, tagging, column))
        return sentences

    def confidence(
        self, sentences: Sentences, **search: Unpack[Search]
    ) -> list[list[tuple[str, str, float]]]:
        """Like `tag_sents`, with each tag's posterior probability: (word, tag, probability)."""
        tagged = []
        for batch, _, tagging in self._decode(sentences, search, confidence=True):
            assert tagging.confidence is not None
            columns = batch.words.strings(), tag_names(tagging), tagging.confidence.tolist()
            tagged += by_sentence(batch, list(zip(*columns, strict=True)))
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

    def _decode(
        self, sentences: Sentences, search: Search, every_column: bool = False, **more: Any
    ) -> Iterator[tuple[Batch, Wanted, Tagging]]:
        pipeline, (options, lexicon) = self._pipeline, search_options(search, **more)
        with_tags = options.keep_tags and not isinstance(sentences, Corpus)
        for batch in batches_of(sentences, tagged=with_tags, model=pipeline.hints()):
            wanted = pipeline.wanted(asked_column(sentences, batch))
            if every_column:
                filled = tuple(dict.fromkeys((*pipeline.default.filled, *wanted.filled)))
                wanted = Wanted(wanted.shown, filled, running.has_lemmas(pipeline, lexicon))
            else:
                wanted = Wanted(wanted.shown)
            yield batch, wanted, running.annotate(pipeline, batch, wanted, options, lexicon)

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


def raw_text(text: str, **options: Any) -> Corpus:
    if not isinstance(text, str):
        remedy = (
            "Use tag() for a list of tokens" if isinstance(text, list | tuple) else "Give a str"
        )
        raise TypeError(f"raw text is a str, but this is {described(text)}. {remedy}")
    try:
        data = text.encode("utf-8-sig")
    except UnicodeEncodeError as error:
        raise TaggerError(
            f"the text holds a lone surrogate, {text[error.start]!a}: half of a character. "
            "Remove it, as with text.encode(errors='ignore').decode()."
        ) from None
    reading = ReadOptions("text", encoding="utf-8", **options)
    # The mark keeps text that starts like a PDF or an archive from being taken for one.
    return Corpus(io.BytesIO(data), reading)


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
