"""What every algorithm provides."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from tagger.arrays import Ids, Positions
from tagger.lattice._lattice import Lattice
from tagger.lattice.constraints import Constraints
from tagger.options import BEAM
from tagger.strings import Spans

if TYPE_CHECKING:
    from tagger.models.archive import Archive
    from tagger.models.dictionary import TagDictionary


class Tokens(NamedTuple):
    """A batch, once its words have been looked up."""

    types: Ids  # each token's word, numbered as the session was given them
    offsets: Positions
    features: tuple[Spans, ...] = ()
    constraints: Constraints | None = None


class Session(ABC):
    """One thread's use of a scorer. It keeps the work that depends on a word alone."""

    @abstractmethod
    def add_words(self, words: list[str], ids: Ids) -> None:
        """Get ready for more word types, numbered on from those before.

        `ids` are their places in the dictionary, or -1.
        """

    @abstractmethod
    def unconstrained(self, tokens: Tokens) -> Lattice: ...

    def lattice(self, tokens: Tokens) -> Lattice:
        lattice = self.unconstrained(tokens)
        if tokens.constraints is not None:
            lattice.constrain(*tokens.constraints)
        return lattice


class Scorer(ABC):
    """An algorithm's learnt numbers. They never change, so threads can share them."""

    kind: ClassVar[str]  # its name in a model file
    default_beam: ClassVar[float] = BEAM

    dictionary: "TagDictionary"
    needs_true_case: bool = False  # it has not learnt from text in capitals
    temperature: float = 1.0  # divides path scores on the way to confidences
    columns: int = 0  # how many feature columns it reads

    @abstractmethod
    def session(self) -> Session: ...

    @abstractmethod
    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Its settings for the manifest, and its arrays."""

    @classmethod
    @abstractmethod
    def load(
        cls, archive: "Archive", settings: dict[str, Any], dictionary: "TagDictionary"
    ) -> Self:
        """The reverse of `saved`. It must check every index that a kernel will use."""

    def summary(self) -> dict[str, Any]:
        """What `tagger info` shows of it."""
        return {}
