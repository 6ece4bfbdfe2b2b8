"""What every algorithm provides: a `Scorer`, and a `LatticeBuilder` for each thread."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from tagger.core.arrays import Ids, Positions
from tagger.core.options import BEAM
from tagger.core.strings import Coded
from tagger.lattice._lattice import Lattice
from tagger.lattice.constraints import Constraints
from tagger.modelfile.archive import Archive
from tagger.words.dictionary import TagDictionary

if TYPE_CHECKING:
    from tagger.features.word_classes import WordList


class EncodedBatch(NamedTuple):
    """A batch whose words have been replaced by numbers."""

    types: Ids  # each token's word type, numbered in the order that `add_words` got them
    offsets: Positions
    features: tuple[Coded, ...] = ()
    constraints: Constraints | None = None
    choices: Constraints | None = None  # see `Lattice.restrict`

    def limit(self, lattice: Lattice) -> Lattice:
        """Give the lattice this batch's constraints and choices."""
        if self.constraints is not None:
            lattice.constrain(*self.constraints)
        if self.choices is not None:
            lattice.restrict(*self.choices)
        return lattice


class LatticeBuilder(ABC):
    """Makes lattices for one thread. It caches the work that depends on a word type alone."""

    @abstractmethod
    def add_words(self, words: list[str], ids: Ids) -> None:
        """Prepare for more word types. Their numbers follow those of the types added before.

        `ids` are their rows in the dictionary, or -1.
        """

    @abstractmethod
    def unconstrained(self, tokens: EncodedBatch) -> Lattice: ...

    def lattice(self, tokens: EncodedBatch) -> Lattice:
        return tokens.limit(self.unconstrained(tokens))

    def take_back(self, lattice: Lattice) -> None:  # noqa: B027
        """The caller has finished with this lattice, so the builder may use it again."""


class Scorer(ABC):
    """An algorithm's learnt parameters. They never change, so threads can share them."""

    kind: ClassVar[str]  # its name in a model file
    default_beam: ClassVar[float] = BEAM
    has_counts: ClassVar[bool] = True  # so a tagged corpus can be added to it
    has_fixed_order: ClassVar[bool] = False  # so a model continued from it has the same order

    dictionary: TagDictionary
    needs_truecasing: bool = False  # it has not learnt from text in capitals
    temperature: float = 1.0  # path scores are divided by this before they become confidences
    columns: int = 0  # how many feature columns it reads

    @abstractmethod
    def builder(self) -> LatticeBuilder: ...

    @abstractmethod
    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Its settings for the manifest, and its arrays."""

    @classmethod
    @abstractmethod
    def load(cls, archive: Archive, settings: dict[str, Any], dictionary: TagDictionary) -> Self:
        """The reverse of `saved`. It must check every index that a kernel will use."""

    def with_lists(self, lists: "tuple[WordList, ...]") -> Self:
        """Give a scorer that has just been loaded the model's word lists, if it reads them."""
        return self

    def summary(self) -> dict[str, Any]:
        """What `tagger info` shows of it."""
        return {}

    def describe_word(self, word: str, word_id: int) -> dict[str, Any]:
        """What `tagger info --word` shows, besides the word's counts."""
        return {}
