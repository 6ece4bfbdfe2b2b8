"""The component that gives lemmas: the lexicon's, or else the lemmatiser's, or else the words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tagger.core.columns import LEMMA
from tagger.core.lazy import Lazy
from tagger.core.options import SearchOptions
from tagger.core.strings.rows import patched
from tagger.pipeline.component import Annotation, Saveable
from tagger.pipeline.tagger import Tagger
from tagger.words.lexicon import ANY_TAG

if TYPE_CHECKING:
    from tagger.lemmas.lemmatiser import Lemmatiser


@dataclass(frozen=True, eq=False, repr=False)
class Lemmas:
    """It gives each word a lemma, from the word and its tags."""

    needs: tuple[str, ...]  # every column of tags, the coarsest first
    lemmatiser: "Lazy[Lemmatiser] | None"
    tagger: Lazy[Tagger]  # one that has seen the words, and knows how the corpus spells them

    gives = (LEMMA,)

    def run(self, annotation: Annotation, options: SearchOptions) -> Annotation:
        taggings = (annotation.taggings[column] for column in self.needs)
        columns = [(tagging.tagset, tagging.tags) for tagging in taggings]
        lemmas = words = self.tagger().folded(annotation.batch)
        if self.lemmatiser is not None:
            from tagger.lemmas.text import Text

            lemmas = self.lemmatiser().lemmatise(Text.of(words, annotation.batch.offsets, columns))
        if (lexicon := annotation.lexicon) is not None and lexicon.lemmas:
            rows = self.tagger().lexicon_rows(annotation.batch, lexicon)
            untagged = (ANY_TAG,), np.zeros(len(words), np.int32)
            for tagset, tags in untagged, *columns:  # so the lemma of the finest tag stays
                lemmas = patched(lemmas, *lexicon.lemmas_of(rows, tagset, tags))
        return annotation._replace(lemmas=lemmas)

    def contents(self) -> Mapping[str, Saveable]:
        return {} if self.lemmatiser is None else {"lemmatiser": self.lemmatiser()}
