"""Between the Python API's lists of tokens and batches."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from tagger.api.documents import Texts, described
from tagger.core import limits
from tagger.core.arrays import offsets_of
from tagger.core.batch import UNTAGGED, Batch, Tagging
from tagger.core.errors import TaggerError
from tagger.core.strings import Spans
from tagger.corpus.options import ModelHints
from tagger.corpus.reader import Corpus
from tagger.corpus.reading import ReadBatch
from tagger.corpus.tagsets import is_known_tag

Token: TypeAlias = str | Sequence[str | None]  # a word, or (word, feature..., [tag])
Sentences: TypeAlias = Corpus | Iterable[Iterable[Token]]
Tagged: TypeAlias = list[tuple[str, str]]
Item = TypeVar("Item")

_TOKENS = 50_000  # in a batch


def batches_of(
    sentences: Sentences | Texts, *, tagged: bool, model: ModelHints | None = None
) -> Iterator[Batch]:
    """With `tagged`, the last field of each token is its tag."""
    if isinstance(sentences, Corpus | Texts):
        yield from sentences.batches(tagged=tagged, model=model)
        return
    if isinstance(sentences, str | bytes | os.PathLike):
        raise TypeError("expected sentences: use tagger.read() for a file, tag_text() for raw text")
    if hasattr(sentences, "tagged_sents"):  # one of NLTK's corpus readers
        sentences = sentences.tagged_sents() if tagged else sentences.sents()  # type: ignore[attr-defined]
    fields, count = None, 0
    for group in _groups(cast(Iterable[Iterable[Token]], sentences)):
        batch = _batch(group, tagged)
        if len(batch.words):
            if fields not in (None, len(batch.features)):
                raise TypeError("every token must have the same number of fields")
            fields = len(batch.features)
        yield replace(batch, first_sentence=count)
        count += batch.filled_count


def _groups(sentences: Iterable[Iterable[Token]]) -> Iterator[list[list[Token]]]:
    group: list[list[Token]] = []
    size = 0
    for row, sentence in enumerate(sentences):
        if not isinstance(sentence, Iterable):
            raise TypeError(
                f"row {row} is {described(sentence)}, not a list of tokens. Drop or fill it, "
                "or use pipe() or table() for a list of texts"
            )
        if isinstance(sentence, np.ndarray):
            sentence = sentence.tolist()
        if isinstance(sentence, str | bytes):
            raise TypeError(
                "a sentence is a list of tokens, not a str: use tag_text() for raw text, "
                "and pipe() or table() for a list of texts"
            )
        group.append(sentence if isinstance(sentence, list) else list(sentence))
        if len(group[-1]) > limits.SENTENCE_TOKENS:
            raise TaggerError(
                f"a sentence is over the limit of {limits.SENTENCE_TOKENS:,} tokens. Split it."
            )
        size += len(group[-1]) + 1
        if size >= _TOKENS:
            yield group
            group, size = [], 0
    if group:
        yield group


def _batch(group: list[list[Token]], tagged: bool) -> Batch:
    tokens: list[Any] = list(chain.from_iterable(group))
    offsets = offsets_of(list(map(len, group)))
    if not tokens or (not tagged and isinstance(tokens[0], str)):
        return Batch(_column(tokens), offsets)
    shapes = {len(token) if isinstance(token, tuple | list | np.ndarray) else 0 for token in tokens}
    if tagged and _are_parallel_lists(group, shapes):
        raise TypeError(
            "a sentence is [(word, tag), (word, tag), ...], not (words, tags): "
            "use list(zip(words, tags))"
        )
    if len(shapes) > 1 or min(shapes) < 1 + tagged:
        hint = "" if tagged or 0 in shapes else "; for several sentences, use tag_sents()"
        raise TypeError(
            f"every token must be a tuple of the same length, such as (word, tag){hint}"
        )
    words, *rest = zip(*tokens, strict=True)
    tags = _column([UNTAGGED if tag is None else tag for tag in rest.pop()]) if tagged else None
    return Batch(_column(words), offsets, tags, tuple(map(_column, rest)))


def _are_parallel_lists(group: list[list[Token]], shapes: set[int]) -> bool:
    """Whether each sentence is a list of words and a list of tags, which look like two tokens."""
    if 0 in shapes or any(len(each) != 2 or len(each[0]) != len(each[1]) for each in group):
        return False
    if len(shapes) > 1:
        return True
    # Were these two tokens, the first of the supposed tags would be a word.
    words, tags = ([str(item) for each in group for item in each[side]] for side in (0, 1))
    return (
        all(map(is_known_tag, filter(str.isalpha, tags)))
        and not any(map(is_known_tag, words))
        and any(map(str.isalpha, tags))
    )


def _column(strings: Sequence[str]) -> Spans:
    try:
        return Spans.of(strings)
    except TypeError:
        odd = next(each for each in strings if not isinstance(each, str))
        raise TypeError(
            f"words, features and tags must be str, but one is {described(odd)}"
        ) from None
    except UnicodeEncodeError:
        raise TaggerError(
            "a token holds a lone surrogate. Decode the text properly first."
        ) from None


def asked_column(sentences: Sentences | Texts, batch: Batch) -> str | int | None:
    """The column of CoNLL-U that the user named for a batch's tags, if they named one."""
    column = sentences.options.column if isinstance(sentences, Corpus) else None
    is_conllu = isinstance(batch, ReadBatch) and batch.layout.format == "conllu"
    return None if isinstance(column, int) and not is_conllu else column


def by_sentence(batch: Batch, items: Iterable[Item]) -> Iterator[list[Item]]:
    """From an item for each token to a list for each sentence."""
    rest = iter(items)
    return (list(islice(rest, end - start)) for start, end in pairwise(batch.offsets.tolist()))


def tag_names(tagging: Tagging) -> list[str]:
    names: list[str] = np.array(tagging.tagset, object)[tagging.tags].tolist()
    return names
