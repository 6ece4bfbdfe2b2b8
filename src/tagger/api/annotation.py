"""`Word`, and making sentences of such words from a batch and its tags."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, repeat
from typing import Any, NamedTuple

from tagger.api.notebook import html_table
from tagger.api.sentences import tag_names
from tagger.core.batch import UNTAGGED, Batch, Tagging
from tagger.core.columns import FEATS, LEMMA, MORPH, UPOS, XPOS
from tagger.corpus.formats.text import character_offsets


class Word(NamedTuple):
    """A word with all that a model says of it. What it does not know is None."""

    text: str
    tag: str
    upos: str | None
    xpos: str | None
    feats: str | None  # as in CoNLL-U: "Number=Plur|Person=3", or "_" for no features
    lemma: str | None
    start: int | None  # in characters. A word of a multi-word token may have its token's
    end: int | None


class AnnotatedText(list[list[Word]]):
    """The sentences of a text. It is a list that a notebook shows as a table."""

    def _repr_html_(self) -> str:
        rows = ((number, *word) for number, words in enumerate(self, 1) for word in words)
        return html_table(("sentence", *Word._fields), rows, sum(map(len, self)))


def by_document(annotated: Iterable[tuple[Batch, Iterator[list[Word]]]]) -> Iterator[AnnotatedText]:
    """From the sentences of each batch to those of each document, without the empty ones."""
    text = None
    for batch, sentences in annotated:
        for number, (start, end) in enumerate(pairwise(batch.document_offsets.tolist())):
            if text is not None and (number or not batch.documents.continues):
                yield text
                text = None
            text = AnnotatedText() if text is None else text
            text += filter(None, islice(sentences, end - start))
    if text is not None:
        yield text


def words_of(batch: Batch, tagging: Tagging, column: str) -> Iterator[Word]:
    """`column` is where in CoNLL-U the shown tags belong.

    Each word is made when it is asked for. A whole batch of them would slow the garbage collector.
    """
    tags = tag_names(tagging)
    found: dict[str, list[Any]] = {}
    if column == MORPH:
        parts = [tag.partition("|") for tag in tags]
        found = {UPOS: [part[0] for part in parts], FEATS: [part[2] or UNTAGGED for part in parts]}
    else:
        found[column] = tags
    found |= {name: values.strings() for name, values in tagging.columns.items()}
    if tagging.lemmas is not None:
        found[LEMMA] = tagging.lemmas.strings()
    if batch.running_text:
        found["start"], found["end"] = (each.tolist() for each in character_offsets(batch))
    unknown = [None] * len(tags)
    columns = (found.get(name, unknown) for name in (UPOS, XPOS, FEATS, LEMMA, "start", "end"))
    rows = zip(batch.words.strings(), tags, *columns, strict=True)
    return map(tuple.__new__, repeat(Word), rows)  # as `Word(*row)` does, with no call in Python
