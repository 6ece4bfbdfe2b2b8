"""What training may have besides a tagged corpus."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from tagger.batch import Batch
from tagger.corpus.options import ModelHints
from tagger.errors import OptionError, warn
from tagger.models.engine import Engine
from tagger.options import TrainOptions
from tagger.progress import Progress, silent

if TYPE_CHECKING:
    from tagger.models.lexicon import Lexicon


# Text is opened once the corpus is known, so that it can be read and split as that is.
Opener: TypeAlias = Callable[[ModelHints], Iterable[Batch]]


@dataclass(frozen=True)
class Extras:
    dev: Opener | None = None
    unlabeled: Opener | None = None
    lexicon: "Lexicon | None" = None
    start: Engine | None = None  # the model to continue
    progress: Progress = silent

    def check(self, options: TrainOptions, has_corpus: bool) -> None:
        has_text = self.unlabeled is not None
        if options.algorithm in ("hmm", "baseline") and not has_text:
            if options.iterations:
                raise OptionError("--iterations counts steps over --unlabeled text. Give both.")
            if self.dev is not None:
                warn(
                    f"--dev is not read: this {options.algorithm} has no epochs or steps to choose."
                )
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
