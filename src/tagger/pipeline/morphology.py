"""The component that tags UPOS and FEATS together, for a language with rich morphology.

A tagger of UPOS alone gets UPOS right more often than a tagger of both. But where it is in doubt,
the features often settle the matter: a word that agrees with its article is a noun. So the UPOS
tagger proposes its best tag and a close second, and the FEATS tagger chooses between them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tagger.core.arrays import Ids
from tagger.core.batch import Tagging
from tagger.core.columns import FEATS, UPOS
from tagger.core.options import SearchOptions
from tagger.core.strings import Spans, Vocabulary
from tagger.pipeline.column_tagger import ColumnTagger
from tagger.pipeline.component import Annotation, Saveable
from tagger.pipeline.tagger import Given

# The second UPOS is close if it has this share of the best one's probability.
# On 18 dev files, a lower share costs UPOS and a higher one costs FEATS.
CLOSE = 0.4


@dataclass(frozen=True, eq=False, repr=False)
class Morphology:
    upos: ColumnTagger
    feats: ColumnTagger

    needs = ()
    gives = (UPOS, FEATS)

    def run(self, annotation: Annotation, options: SearchOptions) -> Annotation:
        best, second = self._proposals(annotation, options)
        given, rival = (self._given(annotation, upos) for upos in (best, second))
        assert given.choices is not None and rival.choices is not None
        rivals = rival.choices.only(second >= 0)
        given = given._replace(choices=given.choices.plus(rivals))

        feats = self.feats.decode(self._with_upos(annotation, best), options, given)
        upos = self._upos_of_feats[feats.tags]
        # Only a proposal may win. The user can have bound FEATS to a value of any other UPOS.
        chosen = np.where((upos == second) & (second >= 0), second, best)
        return self._with_upos(annotation, chosen).with_tagging(FEATS, feats)

    def contents(self) -> Mapping[str, Saveable]:
        return {UPOS: self.upos, FEATS: self.feats}

    def _proposals(self, annotation: Annotation, options: SearchOptions) -> tuple[Ids, Ids]:
        """Each token's likeliest UPOS; and its second likeliest if that is close, or else -1."""
        tagger, given = self.upos.tagger(), self.upos.given(annotation)
        least = CLOSE / len(tagger.tagset)  # the best has at least the mean probability
        table = tagger.marginals(annotation.batch, given, tagger.beam(options.beam), least)
        best = table.largest(0)
        is_close = table.values >= CLOSE * table.at(best)[table.rows()]
        return best, table.where(is_close & (table.columns != best[table.rows()])).largest(-1)

    def _given(self, annotation: Annotation, upos: Ids) -> Given:
        return self.feats.given(self._with_upos(annotation, upos))

    def _with_upos(self, annotation: Annotation, upos: Ids) -> Annotation:
        return annotation.with_tagging(UPOS, Tagging(self.upos.tagset, upos))

    @cached_property
    def _upos_of_feats(self) -> Ids:
        """[tag of FEATS], and -1 for no tag."""
        names = [tag.partition("|")[0] for tag in self.feats.tagset]
        return Vocabulary(Spans.of(self.upos.tagset)).find(Spans.of([*names, ""]))
