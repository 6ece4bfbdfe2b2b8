"""One search: from batches to matches, with hints on what cannot match."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from threading import Lock
from typing import NamedTuple, TypeVar

from tagger.analysis.finding.attributes import Attributes, columns_for, filled_from, fitting
from tagger.analysis.finding.sources import ModelColumns, has_tags, lacking, own_columns
from tagger.analysis.patterns.conditions import ANY_TAG, WORD, Comparison
from tagger.analysis.patterns.pattern import Pattern
from tagger.api.documents import Texts
from tagger.api.model import Model, Search, pipeline_of, search_options
from tagger.core.arrays import Positions
from tagger.core.batch import UNTAGGED, Batch
from tagger.core.columns import ALL, LEMMA
from tagger.core.errors import OptionError, printable, quote, warn
from tagger.core.parallel import in_order
from tagger.core.strings import Spans
from tagger.corpus.reader import Corpus
from tagger.corpus.tagsets import UPOS as UNIVERSAL_TAGS

Result = TypeVar("Result")

_TAGS_IN_HINT = 20
_TAGS_KEPT = 5_000  # of a corpus, for the hint; a column with more holds no tagset
_MAY_BE_PHRASE = re.compile(r"\w+([ '’-]\w+)+")  # as a value, it has no sign with a special meaning


class Matches(NamedTuple):
    """Match i is the words starts[i]:ends[i] of the batch."""

    batch: Batch
    starts: Positions
    ends: Positions
    lemmas: Spans  # [word]; the word itself where it has none, or none was asked for


class Finder:
    """With `is_asked_for`, the user chose the model or its options, and is told if it is unused."""

    def __init__(
        self,
        pattern: Pattern,
        documents: Corpus | Texts,
        model: Model,
        search: Search,
        *,
        with_lemmas: bool,
        is_asked_for: bool,
    ) -> None:
        options, lexicon = search_options(search)
        if options.keep_tags:
            raise OptionError("a tagged corpus is always searched by its tags. Drop --keep-tags.")
        self._pattern, self._documents, self._is_asked_for = pattern, documents, is_asked_for
        self._attributes = {each.attribute for each in pattern.comparisons}
        self._names = {name for each in self._attributes for name in columns_for(each)}
        self._with_lemmas = with_lemmas
        reading = documents.options
        self._chosen = reading.key or (None if reading.column == ALL else reading.column)
        self._model = ModelColumns(
            pipeline_of(model),
            options,
            lexicon,
            pattern.comparisons,
            self._chosen,
            with_lemmas or LEMMA in self._attributes,
        )
        self._of_tags = [it for it in pattern.comparisons if it.attribute not in (WORD, LEMMA)]
        self._corpus_tags: dict[str, set[str]] = {}  # by column, as far as it has been read
        self._has_tagged = False  # the model has
        self._warned: set[str] = set()
        self._lock = Lock()  # over the three above
        self._tag_text, self._has_matched = partial(model.tag_text, lexicon=lexicon), False

    def run(self, use: Callable[[Matches], Result], jobs: int) -> Iterator[Result]:
        """What `use` makes of each batch's matches, in order. It runs on `jobs` threads."""
        batches = self._documents.batches(tagged=False, model=self._model.hints())
        filled = (batch for batch in batches if len(batch.words))
        yield from in_order(lambda batch: use(self._matches(batch)), filled, jobs)
        self._hint_at_corpus_tags()
        if self._has_tagged and not self._has_matched:
            self._hint_at_phrases()

    def _matches(self, batch: Batch) -> Matches:
        is_tagged = has_tags(batch)
        columns = self._of_corpus(batch) if is_tagged else self._of_model(batch)
        for attribute in sorted(self._attributes - {*columns, WORD, ANY_TAG}):
            raise lacking(attribute, batch.file, is_tagged)
        if LEMMA in columns:
            columns[LEMMA] = filled_from(columns[LEMMA], batch.words)
        elif self._with_lemmas:
            whose = "corpus" if is_tagged else "model"
            remedy = " If a column has them, pass --lemma-column." * is_tagged
            self._warn_once(f"the {whose} has no lemmas, so the words stand for them.{remedy}")

        attributes = Attributes({**columns, WORD: batch.words}, len(batch.words))
        starts, ends = self._pattern.matches(batch.offsets, attributes.compare)
        if len(starts):
            self._has_matched = True
        if is_tagged:
            for name in self._names.intersection(columns) - {WORD, LEMMA}:
                self._note_tags(name, attributes.distinct(name)[0])
        return Matches(batch, starts, ends, columns.get(LEMMA, batch.words))

    def _of_corpus(self, batch: Batch) -> dict[str, Spans]:
        if self._is_asked_for:
            message = "a tagged corpus is searched by its own tags, so the model is not used on it."
            self._warn_once(message, batch.file)
        return own_columns(batch, self._names, self._chosen is not None)

    def _of_model(self, batch: Batch) -> dict[str, Spans]:
        with self._lock:
            is_first, self._has_tagged = not self._has_tagged, True
        for each in self._of_tags if is_first else ():
            tagsets = self._model.tagset(each.attribute)
            if tagsets and not self._model.columns_that_fit(each):
                self._warn_once(_hint("the model", each, tagsets.values()))
        return self._model.columns(batch, self._names)

    def _note_tags(self, column: str, tags: list[str]) -> None:
        with self._lock:
            if len(known := self._corpus_tags.setdefault(column, set())) < _TAGS_KEPT:
                known.update(tags)

    def _hint_at_corpus_tags(self) -> None:
        for each in self._of_tags:
            names = [name for name in columns_for(each.attribute) if name in self._corpus_tags]
            tagsets = {name: sorted(self._corpus_tags[name]) for name in names}
            may_fit = (
                len(tags) >= _TAGS_KEPT or any(fitting(each.value, name, tags))
                for name, tags in tagsets.items()
            )
            if tagsets and not any(may_fit):
                self._warn_once(_hint("the corpus", each, tagsets.values()))

    def _hint_at_phrases(self) -> None:
        """For a value that the tokeniser cuts into several words."""
        for each in self._pattern.comparisons:
            if each.attribute == WORD and _MAY_BE_PHRASE.fullmatch(text := each.value.text):
                words = [f'"{word}"' for sentence in self._tag_text(text) for word, _ in sentence]
                if len(words) > 1:
                    self._warn_once(f"{quote(text)} is several words. Write {' '.join(words)}.")

    def _warn_once(self, message: str, file: str | None = None) -> None:
        with self._lock:
            if message not in self._warned:
                self._warned.add(message)
                warn(message, file)


def _hint(whose: str, comparison: Comparison, tagsets: Iterable[list[str]]) -> str:
    """For a value that fits none of the tags."""
    from difflib import get_close_matches

    text, attribute = comparison.value.text, comparison.attribute
    parts = (part for tagset in tagsets for tag in sorted(tagset) for part in tag.split("|"))
    tags = {part.upper(): part for part in parts if part != UNTAGGED}
    fault = f"{whose} has no {'tag' if attribute == ANY_TAG else attribute} {quote(text)}."
    has_universal_tags = not UNIVERSAL_TAGS.isdisjoint(tags.keys() - {"SYM", "X"})
    is_other_tagset = text in UNIVERSAL_TAGS and not has_universal_tags
    near = get_close_matches(text.upper(), tags, n=1, cutoff=0.75)
    if near and not is_other_tagset:
        fault += f" Did you mean {printable(tags[near[0]])}?"
    elif tags:
        listed = sorted(tags.values(), key=lambda tag: not tag[:1].isalpha())
        more = " ..." * (len(listed) > _TAGS_IN_HINT)
        fault += f" It has: {printable(' '.join(listed[:_TAGS_IN_HINT]))}{more}"
    if is_other_tagset:
        fault += " For universal tags, tag the raw text with a model such as -m en."
    if attribute == ANY_TAG and not text.isupper():
        fault += f' For a word, write "{printable(text)}", with the quotation marks.'
    return fault
