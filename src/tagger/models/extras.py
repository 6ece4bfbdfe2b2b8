"""What training may have besides a tagged corpus."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tagger.batch import Batch
from tagger.errors import OptionError, TaggerError
from tagger.models.dataset import Dataset, collect
from tagger.models.engine import Engine
from tagger.options import TrainOptions
from tagger.progress import Progress, silent

if TYPE_CHECKING:
    from tagger.models.lexicon import Lexicon


@dataclass(frozen=True)
class Extras:
    dev: Iterable[Batch] | None = None
    unlabeled: Iterable[Batch] | None = None
    lexicon: "Lexicon | None" = None
    start: Engine | None = None  # the model to continue
    progress: Progress = silent

    def check(self, options: TrainOptions, has_corpus: bool, has_text: bool) -> None:
        if has_text and options.algorithm != "hmm":
            raise OptionError(f"--unlabeled needs -a hmm, not {options.algorithm}.")
        if self.lexicon is not None and not has_text:
            raise OptionError("here --lexicon guides --unlabeled. Give both, or pass it to `tag`.")
        if not has_corpus and (not has_text or (self.start or self.lexicon) is None):
            raise OptionError("give a tagged corpus, or --unlabeled text with --init or --lexicon.")
        if has_corpus and self.start is not None and self.start.scorer.kind == "table":
            raise OptionError(
                "an HMM given by its tables has no counts to add a corpus to. "
                "Give only --unlabeled text."
            )

    def read_dev(self, tagset: tuple[str, ...], columns: int = 0) -> Dataset | None:
        """The dev corpus, with the model's tags numbered as the model numbers them."""
        if self.dev is None:
            return None
        dev = collect(self.dev, tagset=tagset)
        if not ((dev.tags >= 0) & (dev.tags < len(tagset))).any():
            raise TaggerError("the --dev corpus has none of the training tags. Check its --column.")
        if len(dev.features) != columns:
            raise TaggerError(
                f"the --dev corpus must have {columns} feature column(s), as in training."
            )
        return dev
