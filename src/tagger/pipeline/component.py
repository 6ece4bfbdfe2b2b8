"""The interface of a component, and the annotation that components pass along."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from tagger.core.batch import Batch, Tagging
from tagger.core.lazy import Lazy
from tagger.core.options import SearchOptions
from tagger.core.strings import Spans
from tagger.lattice.constraints import Constraints
from tagger.words.lexicon import TagLexicon
from tagger.words.types import Numbered

if TYPE_CHECKING:
    from tagger.pipeline.combinations import Combinations


class Annotation(NamedTuple):
    """A batch, with what is known of it so far."""

    batch: Batch
    combinations: "Lazy[Combinations] | None"  # of tags, if the model has several columns
    lexicon: TagLexicon | None = None
    bindings: Mapping[str, Constraints] = MappingProxyType({})  # the user's, by column
    taggings: Mapping[str, Tagging] = MappingProxyType({})  # in the order of tagging
    lemmas: Spans | None = None
    words: Numbered | None = None  # as the last tagger numbered them

    def with_tagging(self, column: str, tagging: Tagging) -> "Annotation":
        return self._replace(taggings={**self.taggings, column: tagging})


class Saveable(Protocol):
    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Its keys for the model file's manifest, and its arrays."""


class Component(Protocol):
    """One step of a pipeline. It never changes, and it loads its data when it first runs."""

    @property
    def needs(self) -> tuple[str, ...]:
        """The columns that must be filled before it runs."""

    @property
    def gives(self) -> tuple[str, ...]:
        """The columns that it fills. No other component of the pipeline fills them."""

    def run(self, annotation: Annotation, options: SearchOptions) -> Annotation:
        """The annotation with those columns added."""

    def contents(self) -> Mapping[str, Saveable]:
        """What it puts in the model file, by name."""
