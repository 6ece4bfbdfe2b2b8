"""A whole model at work on batches: words are looked up, scored and searched."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tagger.arrays import Floats, Ids
from tagger.batch import UNTAGGED, Batch, Tagging
from tagger.corpus.options import ModelHints
from tagger.errors import TaggerError, quote
from tagger.lattice import search
from tagger.lattice._lattice import Lattice
from tagger.lattice.constraints import Constraints
from tagger.models.dictionary import TagDictionary
from tagger.models.lookup import Workspace, respelt
from tagger.models.scorer import Scorer, Tokens
from tagger.options import WIDE_BEAM, SearchOptions, TrainOptions
from tagger.strings import Spans, distinct
from tagger.text.conventions import Conventions

if TYPE_CHECKING:
    from tagger.models.lexicon import Lexicon
    from tagger.text.tokeniser import Tokeniser


class Provenance(NamedTuple):
    """What a model was trained on, and how."""

    options: TrainOptions
    column: str | int | None = None
    feature_columns: tuple[int, ...] = ()
    sentences: int = 0
    tokens: int = 0
    untagged_tokens: int = 0  # among those
    unlabeled_tokens: int = 0  # in the untagged text besides
    credit: str = ""  # owed to the training data


@dataclass(frozen=True, eq=False)
class Engine:
    scorer: Scorer
    conventions: Conventions
    provenance: Provenance
    _local: threading.local = field(default_factory=threading.local, init=False, repr=False)

    @property
    def dictionary(self) -> TagDictionary:
        return self.scorer.dictionary

    @property
    def tagset(self) -> tuple[str, ...]:
        return self.dictionary.tagset

    def hints(self) -> ModelHints:
        spaced = b" " in self.dictionary.words.data
        source = self.provenance
        return ModelHints(
            source.column, source.feature_columns, self.tokeniser, spaced, self.tagset
        )

    def tokeniser(self) -> "Tokeniser":
        """This thread's."""
        from tagger.text.tokeniser import Tokeniser

        if not hasattr(self._local, "tokeniser"):
            self._local.tokeniser = Tokeniser(self.conventions)
        tokeniser: Tokeniser = self._local.tokeniser
        return tokeniser

    @contextmanager
    def _workspace(self) -> Iterator[Workspace]:
        """This thread's. It is put back only on success, so an interrupt leaves none half made."""
        workspace = vars(self._local).pop("workspace", None)
        if workspace is None or workspace.is_full():
            del workspace
            workspace = Workspace(self.scorer, self.conventions)
        yield workspace
        self._local.workspace = workspace

    def look_up(
        self, batch: Batch, lexicon: "Lexicon | None" = None, keep_tags: bool = False
    ) -> tuple[Workspace, Tokens]:
        columns = self.provenance.feature_columns
        if batch.features and not columns and batch.file is None:
            raise batch.error(0, "give this model plain words, or (word, tag) with keep_tags=True.")
        if len(batch.features) != len(columns) and len(batch.words):
            raise batch.error(
                0,
                f"the model reads {len(columns)} feature column(s) beside each word, but the input "
                f"has {len(batch.features)}. Give the same columns as in training.",
            )
        with self._workspace() as workspace:
            types = workspace.in_true_case(workspace.types(batch), batch.offsets)

        constraints = None
        if lexicon is not None:
            as_typed = lexicon.constraints(batch.words, self.tagset)
            as_learnt = lexicon.constraints(respelt(batch, self.conventions).words, self.tagset)
            rule_of = np.where(as_typed.rule_of >= 0, as_typed.rule_of, as_learnt.rule_of)
            constraints = as_typed._replace(rule_of=rule_of)
        if keep_tags and batch.tags is not None:
            kept = Constraints.fixing(self._given_tags(batch, batch.tags), len(self.tagset))
            constraints = kept if constraints is None else kept.over(constraints)
        features = batch.features or (batch.words,) * len(columns)
        return workspace, Tokens(types, batch.offsets, features, constraints)

    def _given_tags(self, batch: Batch, tags: Spans) -> Ids:
        names, ids = distinct(tags)
        number = {UNTAGGED: -1} | {tag: i for i, tag in enumerate(self.tagset)}
        for i, name in enumerate(names):
            if name not in number:
                message = f"the model has no tag {quote(name)}. Make it _, or drop --keep-tags."
                raise batch.error(int((ids == i).argmax()), message)
        return np.array([number[name] for name in names], np.int32)[ids]

    def lattice(
        self, batch: Batch, lexicon: "Lexicon | None" = None, keep_tags: bool = False
    ) -> Lattice:
        """It may be used only by this thread."""
        workspace, tokens = self.look_up(batch, lexicon, keep_tags)
        return workspace.session.lattice(tokens)

    def word_ids(self, batch: Batch) -> Ids:
        """Each token's word in the dictionary, or -1."""
        with self._workspace() as workspace:
            types = workspace.types(batch)
        return workspace.word_ids.array[types]

    def beam(self, ratio: float | None = None) -> search.Beam:
        return search.Beam.of(self.scorer.default_beam if ratio is None else ratio)

    def decode(
        self, batch: Batch, options: SearchOptions, lexicon: "Lexicon | None" = None
    ) -> Tagging:
        lattice = self.lattice(batch, lexicon, options.keep_tags)
        beam = self.beam(self._wide(options.beam) if options.nbest else options.beam)
        confidence = None
        if options.confidence or options.decoder == "posterior":
            tags, confidence, _ = search.with_posteriors(
                lattice, beam, options.decoder, self.scorer.temperature
            )
        else:
            tags = search.best_tags(lattice, beam, options.decoder)
        if tags.min(initial=0) < 0:
            raise self._no_path(batch, int(tags.argmin()))
        nbest = search.best_sequences(lattice, beam, options.nbest) if options.nbest else None
        return Tagging(self.tagset, tags, confidence if options.confidence else None, nbest)

    def generative(self, job: str) -> Any:
        """The scorer, if it is an HMM's."""
        algorithm = self.provenance.options.algorithm
        if algorithm != "hmm":
            raise TaggerError(
                f"`{job}` needs an HMM. A {algorithm} model gives the probability of tags given "
                "words, and defines none for the words. Train one with -a hmm."
            )
        return self.scorer

    def score(self, batch: Batch, ratio: float | None = None) -> Floats:
        """log P(words) for each sentence; 0 for an empty one."""
        self.generative("score")
        beam = self.beam(self._wide(SearchOptions(beam=ratio).beam))
        totals = search.with_posteriors(self.lattice(batch), beam).totals
        return np.where(np.diff(batch.offsets) > 0, totals, 0.0)

    def _wide(self, ratio: float | None) -> float | None:
        return WIDE_BEAM if ratio is None and self.scorer.default_beam else ratio

    def _no_path(self, batch: Batch, first: int) -> TaggerError:
        end = batch.offsets[batch.sentence_of(first) + 1]
        known = self.dictionary.knows(self.word_ids(batch)[first:end])
        if not known.all():
            token = first + int(known.argmin())
            message = f"no tag of the model emits {quote(batch.words[token])}."
            return batch.error(token, f'{message} Add it to the tables, or add an "unknown" row.')
        return batch.error(
            first,
            "the search found no possible tags for this sentence. "
            "Check the zeros in the model's tables, and use --decoder viterbi --beam 0.",
        )
