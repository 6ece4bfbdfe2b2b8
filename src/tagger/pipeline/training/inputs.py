"""What training may have besides a tagged corpus."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from tagger.algorithms.options import TrainOptions
from tagger.core.batch import Batch
from tagger.core.errors import OptionError, warn
from tagger.core.progress import Progress, silent
from tagger.corpus.options import ModelHints
from tagger.pipeline.pipeline import Pipeline
from tagger.words.lexicon import TagLexicon

if TYPE_CHECKING:
    from tagger.features.word_classes import WordList

# These inputs are opened after the corpus has been read, so that they can be split in its way.
Opener: TypeAlias = Callable[[ModelHints], Iterable[Batch]]


@dataclass(frozen=True)
class OtherInputs:
    dev: Opener | None = None
    unlabeled: Opener | None = None
    lexicon: TagLexicon | None = None
    start: Pipeline | None = None  # the model to continue
    progress: Progress = silent
    lists: "tuple[WordList, ...]" = ()  # of word classes

    def uses_dev(self, options: TrainOptions) -> bool:
        return options.takes("epochs") or self.unlabeled is not None

    def check(self, options: TrainOptions, has_corpus: bool) -> None:
        has_text = self.unlabeled is not None
        if options.iterations and not has_text:
            raise OptionError("--iterations counts steps over --unlabeled text. Give both.")
        if self.dev is not None and not self.uses_dev(options):
            warn(f"--dev is not read: this {options.algorithm} has no epochs or steps to choose.")
        if has_text:
            options.require("unlabeled")
        if self.lists:
            options.require("word_classes")
        if options.takes("word_classes") and self.lexicon is not None:
            raise OptionError(
                f"a {options.algorithm} learns from a word list through --word-classes. "
                "Give it that way, or pass --lexicon to `tag`."
            )
        if options.takes("word_classes") and not has_corpus:
            raise OptionError(f"a {options.algorithm} needs tagged text. Give a corpus.")
        if self.lexicon is not None and not has_text:
            raise OptionError("here --lexicon guides --unlabeled. Give both, or pass it to `tag`.")
        if not has_corpus and (not has_text or (self.start or self.lexicon) is None):
            raise OptionError("give a tagged corpus, or --unlabeled text with --init or --lexicon.")
        if has_corpus and self.start is not None and not self.start.tagger().scorer.has_counts:
            raise OptionError(
                "an HMM given by its tables has no counts to add a corpus to. "
                "Give only --unlabeled text."
            )
