"""`Word`, and making such words from a batch and its tags."""

from typing import Any, NamedTuple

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


def words_of(batch: Batch, tagging: Tagging, column: str) -> list[Word]:
    """`column` is where in CoNLL-U the shown tags belong."""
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
    return list(map(Word, batch.words.strings(), tags, *columns))
