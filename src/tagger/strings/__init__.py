"""Many strings at once, with no Python object for each."""

from tagger.strings.spans import Spans
from tagger.strings.vocabulary import Vocabulary, distinct

__all__ = ["Spans", "Vocabulary", "distinct"]
