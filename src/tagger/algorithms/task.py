"""What an algorithm's trainer is given."""

from dataclasses import dataclass

from tagger.algorithms.options import TrainOptions
from tagger.algorithms.scorer import Scorer
from tagger.core.progress import Progress, silent
from tagger.features.word_classes import WordList
from tagger.words.dataset import Dataset
from tagger.words.dictionary import TagDictionary
from tagger.words.lexicon import TagLexicon


@dataclass(frozen=True)
class Task:
    data: Dataset  # the tagged corpus; it has no sentences if there is only untagged text
    dictionary: TagDictionary  # counts `data`, and the corpus of the model being continued
    options: TrainOptions
    dev: Dataset | None = None
    text: Dataset | None = None  # untagged; it numbers its words as `data` does
    lexicon: TagLexicon | None = None
    start: Scorer | None = None  # the model being continued
    progress: Progress = silent
    lists: tuple[WordList, ...] = ()  # of word classes
    earlier_columns: int = 0  # how many of the last feature columns hold the tags of other columns
