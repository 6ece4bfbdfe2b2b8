"""A gold corpus, read once for all the models that are to be tried on it."""

from dataclasses import replace
from typing import NamedTuple

from tagger.analysis.evaluation import tagsets
from tagger.analysis.evaluation.annotated import Annotated, read_tagged
from tagger.analysis.evaluation.outcomes import predict
from tagger.api.lexicon import Lexicon
from tagger.api.model import wanted_by_name
from tagger.api.sentences import Sentences
from tagger.core.batch import Tagging
from tagger.core.columns import FEATS, LEMMA, MORPH, NUMBERS
from tagger.core.errors import OptionError
from tagger.core.options import SearchOptions
from tagger.corpus.options import ModelHints
from tagger.corpus.reader import Corpus
from tagger.corpus.tagmap import TagMap
from tagger.pipeline.pipeline import Pipeline, Wanted
from tagger.pipeline.placing import column_for
from tagger.tokeniser.sample import Sampler


class Trial(NamedTuple):
    gold: Sentences
    corpus: Annotated
    feature_columns: tuple[int, ...]  # those that were read
    mapping: TagMap | None

    @classmethod
    def read(
        cls,
        gold: Sentences,
        model: Pipeline | None,
        tagging: list[Pipeline],
        mapping: TagMap | None,
        sampler: Sampler | None,
    ) -> "Trial":
        """`model` says how to read it. The feature columns are those of the `tagging` models."""
        hints, columns = ModelHints(), tuple(NUMBERS) if sampler else ()
        if model is not None:
            wanted = wanted_by_name(model, gold)
            numbers = (n for each in tagging for n in each.tagger().provenance.feature_columns)
            hints = _hints(model, wanted, mapping)
            hints = replace(hints, feature_columns=tuple(dict.fromkeys(numbers)))
            columns = columns or wanted.filled
        return cls(gold, read_tagged(gold, hints, columns, sampler), hints.feature_columns, mapping)

    @property
    def column(self) -> str | int | None:
        """Where the gold tags were."""
        return self.gold.detected[0].column if isinstance(self.gold, Corpus) else None

    def wanted(self, model: Pipeline) -> Wanted:
        """The model's column that the user named, or else the one that has the gold's tags."""
        asked = self.gold.options.column if isinstance(self.gold, Corpus) else None
        is_conllu = isinstance(self.gold, Corpus) and self.gold.detected[0].format == "conllu"
        if asked is not None and (is_conllu or isinstance(asked, str)):
            wanted = model.wanted(asked)
            if wanted.shown in (FEATS, LEMMA):
                message = f"this model is scored on {wanted.shown} with its other columns."
                raise OptionError(f"{message} Drop --column.")
            return wanted
        if model.main_only or self.mapping is not None or len(model.taggers) == 1:
            return model.default
        fitting = column_for(self.corpus.data, model, model.main) or model.main
        return model.default._replace(shown=MORPH if fitting == FEATS else fitting)

    def predict(
        self,
        model: Pipeline,
        options: SearchOptions,
        lexicon: Lexicon | None,
        jobs: int,
        every_column: bool = False,
    ) -> Tagging:
        """With `every_column`, also the other wanted columns that the gold has."""
        wanted, corpus = self.wanted(model), self.corpus
        filled = (name for name in wanted.filled if every_column and name in corpus.data.columns)
        if len(corpus.data.features) == len(self.feature_columns):  # or the model will say so
            by_number = dict(zip(self.feature_columns, corpus.data.features, strict=True))
            own = tuple(by_number[n] for n in model.tagger().provenance.feature_columns)
            corpus = replace(corpus, data=corpus.data._replace(features=own))
        return predict(model, Wanted(wanted.shown, tuple(filled)), corpus, options, lexicon, jobs)


def _hints(model: Pipeline, wanted: Wanted, mapping: TagMap | None) -> ModelHints:
    hints = model.hints(wanted)
    if LEMMA in wanted.filled and model.lemmatiser is not None:
        hints = replace(hints, lemma_column=model.lemmatiser().column)
    tagset = tagsets.renamed(hints.tagset, mapping)
    if tagset == hints.tagset or isinstance(hints.column, int):
        return hints
    return replace(hints, column=None, tagset=tagset)  # mapped tags choose their CoNLL-U column
