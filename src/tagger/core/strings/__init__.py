"""Many strings at once, with no Python object for each."""

from tagger.core.strings.spans import Coded, Spans
from tagger.core.strings.vocabulary import Vocabulary, distinct

__all__ = ["Coded", "Spans", "Vocabulary", "distinct"]
