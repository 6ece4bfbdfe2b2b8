"""Reading another tagger's output, token for token beside the gold corpus."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from tagger.analysis.evaluation.annotated import Annotated
from tagger.api.sentences import Sentences, batches_of
from tagger.core.arrays import Ids
from tagger.core.batch import UNTAGGED, Batch, Tagging
from tagger.core.errors import TaggerError, locate, quote, warn
from tagger.core.strings import Spans, Vocabulary
from tagger.corpus.options import ModelHints
from tagger.corpus.reader import Corpus
from tagger.corpus.tables.cells import TableBatch
from tagger.corpus.tagmap import TagMap


def read_predictions(
    predicted: Sentences, gold: Annotated, column: str | int | None, tag_map: TagMap | None
) -> Tagging:
    """Read the tags from the gold's `column`, if there is one and no other was asked for.

    Taggers append their tags to a column file, so a column that repeats the gold is suspect.
    """
    guessing = isinstance(predicted, Corpus) and predicted.options.column is None
    later = _LaterColumns()
    batches = batches_of(predicted, tagged=True, model=ModelHints(column, tagset=gold.data.tagset))
    corpus = Annotated.read(later.noting(batches) if guessing else batches)
    _check_words(gold, corpus)
    if not (guessing and later.column and _same_tags(gold, corpus)):
        return corpus.tagging

    file = corpus.files[0]
    repeats = f"column {later.column} repeats the gold tags exactly"
    likely_tags = {*gold.data.tagset, *([*tag_map.table, *tag_map.targets] if tag_map else ())}
    if found := later.last_with(likely_tags, len(corpus)):
        warn(f"{repeats}, so column {found[0]} was scored. --pred-column settles which.", file)
        return found[1]
    if isinstance(later.column, str) and isinstance(column, str):
        other = "xpos" if column == "upos" else "upos"
        warn(f"{repeats}. If the tagger wrote another, name it, as with --column {other}.", file)
    elif later.has_others:
        warn(f"{repeats}. If the tagger wrote another, name it with --pred-column.", file)
    return corpus.tagging


class _LaterColumns:
    """The columns to the right of the tags, kept because a pipe cannot be read again."""

    def __init__(self) -> None:
        self.column: str | int | None = None
        self.has_others = False
        self._values = Vocabulary(Spans.of([UNTAGGED]))
        self._ids: dict[int, list[Ids]] = defaultdict(list)

    def noting(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        for batch in batches:
            if isinstance(batch, TableBatch):
                layout = batch.layout
                self.column, self.has_others = layout.column, layout.width > 2
                if layout.format == "conll" and isinstance(layout.column, int):
                    for number in range(layout.column + 1, layout.width + 1):
                        self._ids[number].append(self._values.add(batch.column(number)))
            yield batch

    def last_with(self, tags: Collection[str], size: int) -> tuple[int, Tagging] | None:
        """The last column that mostly holds these tags, and its number."""
        values = self._values.spans().strings()
        is_tag = np.array([value in tags for value in values])
        for number in sorted(self._ids, reverse=True):
            ids = np.concatenate(self._ids[number])
            if len(ids) == size and is_tag[ids].mean() > 0.5:
                # Value 0 is UNTAGGED, which thus comes first and becomes -1.
                used, places = np.unique(np.append(ids, 0), return_inverse=True)
                tagset = [values[i] for i in used[1:]]
                return number, Tagging(tagset, places[:-1].astype(np.int32) - 1)
        return None


def _same_tags(gold: Annotated, predicted: Annotated) -> bool:
    # Both number their tags in order of arrival.
    same_names = gold.data.tagset == predicted.data.tagset
    return same_names and np.array_equal(gold.data.tags, predicted.data.tags)


def _check_words(gold: Annotated, predicted: Annotated) -> None:
    size = min(len(gold), len(predicted))
    in_gold = Vocabulary(Spans.of(gold.data.words)).find(Spans.of(predicted.data.words))
    differ = in_gold[predicted.data.word_ids[:size]] != gold.data.word_ids[:size]
    remedy = "Tag the gold file itself, so that the words are the same."
    if differ.any():
        token = int(differ.argmax())
        found = f"the predicted word is {quote(predicted.words[token])}"
        message = f"{found}, but the {_gold(gold, token)}. {remedy}"
        raise TaggerError(message, *predicted.place(token))
    if len(predicted) > size:
        found = f"the predictions go on with {quote(predicted.words[size])} after the end"
        message = f"{found}: the last {_gold(gold, size - 1)}. {remedy}"
        raise TaggerError(message, *predicted.place(size))
    if not size:
        raise TaggerError(f"there are no predictions. {remedy}")
    if len(gold) > size:
        found = f"the predictions end at {quote(predicted.words[size - 1])}"
        message = f"{found}, but the next {_gold(gold, size)}. {remedy}"
        raise TaggerError(message, *predicted.place(size - 1))


def _gold(gold: Annotated, token: int) -> str:
    place = locate("", *gold.place(token)).removesuffix(": ") or f"token {token + 1}"
    return f"gold word is {quote(gold.words[token])} at {place}"
