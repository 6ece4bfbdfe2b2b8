"""A whole model: a tokeniser, and components that fill columns. It never changes."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from tagger.core.columns import ALL, FEATS, LEMMA, MORPH, TAG_COLUMNS, UPOS, XPOS, name_of
from tagger.core.lazy import Lazy
from tagger.corpus.options import ModelHints
from tagger.corpus.tagsets import conllu_column_for
from tagger.pipeline.column_tagger import ONLY_COLUMN, ColumnTagger
from tagger.pipeline.component import Component, Saveable
from tagger.pipeline.lemmas import Lemmas
from tagger.pipeline.tagger import Tagger
from tagger.tokeniser.conventions import Conventions
from tagger.words.lexicon import TagLexicon

if TYPE_CHECKING:
    from tagger.features.word_classes import WordList
    from tagger.lemmas.lemmatiser import Lemmatiser
    from tagger.pipeline.combinations import Combinations
    from tagger.tokeniser.tokeniser import Learnt, Tokeniser

_TEXT_BYTES = 1 << 18  # in a batch, for a model that needs much memory for each word


class Wanted(NamedTuple):
    """The columns that a caller asks a pipeline for."""

    shown: str  # the one whose values are "the tags": a tagger's column, MORPH or LEMMA
    filled: tuple[str, ...] = ()  # those to give by name, as CoNLL-U has them
    with_lemmas: bool = False  # to show beside the tags


@dataclass(frozen=True, eq=False, repr=False)
class Pipeline:
    """All that a model holds. It never changes."""

    conventions: Conventions
    learnt: "Lazy[Learnt]"  # the rest of the tokeniser
    taggers: Mapping[str, ColumnTagger]  # by column, the coarsest first
    main: str = ONLY_COLUMN  # the column whose tags are shown by default
    main_only: bool = False  # by default no other column is filled
    combinations: "Lazy[Combinations] | None" = None
    lemmatiser: "Lazy[Lemmatiser] | None" = None
    lists: "tuple[WordList, ...]" = ()  # of word classes, which all the taggers share
    credit: str = ""  # owed to the training data
    licence: str = ""  # of the training data
    _local: threading.local = field(default_factory=threading.local, init=False)
    _plans: dict[Wanted, Sequence[Component]] = field(default_factory=dict, init=False)

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """In the order in which they run."""
        taggers: list[Component] = sorted(self.taggers.values(), key=lambda it: len(it.needs))
        first = min(self.taggers.values(), key=lambda it: len(it.needs))
        if FEATS in self.taggers and self.taggers[FEATS].breaks_ties:
            from tagger.pipeline.morphology import Morphology

            taggers[:2] = [Morphology(self.taggers[UPOS], self.taggers[FEATS])]
        return *taggers, Lemmas(tuple(self.taggers), self.lemmatiser, first.tagger)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The CoNLL-U columns that this model can fill by name."""
        named = tuple(column for column in TAG_COLUMNS if column in self.taggers)
        return named if self.lemmatiser is None else (*named, LEMMA)

    @cached_property
    def default(self) -> Wanted:
        shown = MORPH if self.main == FEATS else self.main
        return Wanted(shown, () if self.main_only else self.columns)

    @cached_property
    def adds_punctuation(self) -> bool:
        """Whether its corpus has universal tags and no punctuation. See `punctuation.py`."""
        coarsest = next(iter(self.taggers.values()))
        is_universal = conllu_column_for(coarsest.tagset) != XPOS
        return is_universal and self.tagger().dictionary.lacks_punctuation

    def wanted(self, asked: str | int | None) -> Wanted:
        """What the user means by --column.

        For a model of one column, such as en-penn, upos or xpos says only where its tags go.
        """
        name = name_of(asked)
        if name == ALL:
            return self.default._replace(filled=self.columns)
        if name == MORPH and FEATS in self.columns:
            return Wanted(MORPH)
        if name in (FEATS, LEMMA) and name in self.columns:
            return Wanted(name, (name,))
        return Wanted(name) if name in self.columns and not self.main_only else self.default

    def column_tagger(self, wanted: Wanted | None = None) -> ColumnTagger:
        """The one that gives the tags that are shown. For lemmas it is the main one."""
        shown = (wanted or self.default).shown
        return self.taggers[FEATS if shown == MORPH else self.main if shown == LEMMA else shown]

    def tagger(self, wanted: Wanted | None = None) -> Tagger:
        return self.column_tagger(wanted).tagger()

    def conllu_column(self, wanted: Wanted) -> str:
        """Where in CoNLL-U the shown tags belong. They may be MORPH, which is two columns."""
        if wanted.shown != ONLY_COLUMN:
            return wanted.shown
        column = self.tagger().provenance.column
        return column if isinstance(column, str) else conllu_column_for(self.tagger().tagset)

    def plan(self, wanted: Wanted) -> Sequence[Component]:
        """The components that the wanted columns need, in order."""
        if wanted not in self._plans:
            self._plans[wanted] = self._planned(wanted)
        return self._plans[wanted]

    def _planned(self, wanted: Wanted) -> Sequence[Component]:
        shown = self.column_tagger(wanted).column
        needed = {shown, wanted.shown, *wanted.filled, *[LEMMA] * wanted.with_lemmas}
        steps: list[Component] = []
        for component in reversed(self.components):
            if needed.intersection(component.gives):
                needed.update(component.needs)
                steps.insert(0, component)
        # A model from release 1.1 may have two columns that need no other. The shown one leads.
        return sorted(steps, key=lambda step: bool(step.needs) or shown not in step.gives)

    def contents(self) -> Mapping[str, Saveable]:
        """All that the model file holds, by name."""
        from tagger.features.word_classes import WordClasses

        parts: dict[str, Saveable | None] = {"tokeniser": self.conventions}
        parts |= self.learnt()._asdict()
        parts["word_classes"] = WordClasses(self.lists) if self.lists else None
        for component in self.components:
            parts |= component.contents()
        parts["combinations"] = self.combinations() if self.combinations else None
        return {name: part for name, part in parts.items() if part is not None}

    def hints(self, wanted: Wanted | None = None, lexicon: TagLexicon | None = None) -> ModelHints:
        """What a reader should know of the model."""
        wanted = wanted or self.default
        tagger = self.tagger(wanted)
        source = tagger.provenance
        spaced = tagger.dictionary.has_spaces
        tokeniser = partial(self.tokeniser, lexicon=lexicon)
        hints = source.column, source.feature_columns, tokeniser, spaced, tagger.tagset
        is_large = len(self.plan(wanted)) > 1 or self.lists
        return ModelHints(*hints, text_bytes=_TEXT_BYTES if is_large else None, key=source.key)

    def tokeniser(
        self, abbreviations: tuple[str, ...] = (), lexicon: TagLexicon | None = None
    ) -> "Tokeniser":
        """This thread's tokeniser, which obeys the user's abbreviations and listed words."""
        from tagger.tokeniser.tokeniser import Tokeniser

        if getattr(self._local, "made_for", None) != (abbreviations, lexicon):
            parts = self.conventions, self.tagger().dictionary, self.learnt()
            listed = lexicon.words if lexicon else ()
            self._local.tokeniser = Tokeniser(*parts, abbreviations, listed)
            self._local.made_for = abbreviations, lexicon
        return self._local.tokeniser
