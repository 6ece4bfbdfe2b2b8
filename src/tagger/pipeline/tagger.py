"""A tagger: it looks words up, builds a lattice and searches it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from tagger.algorithms.options import TrainOptions
from tagger.algorithms.scorer import EncodedBatch, LatticeBuilder, Scorer
from tagger.core.arrays import Floats, Ids, Mask
from tagger.core.batch import Batch, Tagging
from tagger.core.errors import TaggerError, quote
from tagger.core.options import CONFIDENCE_BEAM, WIDE_BEAM, SearchOptions
from tagger.core.sparse import Sparse
from tagger.core.strings import Coded, Spans
from tagger.lattice import search
from tagger.lattice._lattice import Lattice
from tagger.lattice.constraints import Constraints
from tagger.pipeline.look_up import looked_up
from tagger.words.dictionary import TagDictionary
from tagger.words.lexicon import TagLexicon
from tagger.words.spelling import Spelling
from tagger.words.types import Numbered, WordTypes
from tagger.words.variants import Speller


class Provenance(NamedTuple):
    """What a tagger was trained on, and how."""

    options: TrainOptions
    column: str | int | None = None
    feature_columns: tuple[int, ...] = ()
    sentences: int = 0
    tokens: int = 0
    untagged_tokens: int = 0  # among those
    unlabeled_tokens: int = 0  # in the separate untagged text
    key: str | None = None  # of the tags, if the corpus was JSON


class Given(NamedTuple):
    """What the user and the earlier columns tell a tagger about a batch."""

    constraints: Constraints | None = None  # the user's; see `Lattice.constrain`
    choices: Constraints | None = None  # those that the other columns leave; see `Lattice.restrict`
    features: tuple[Coded, ...] = ()  # the earlier tags, for a scorer that reads them
    first_shares: Floats | None = None  # with these, counts may settle a choice; see `look_up.py`
    words: Numbered | None = None  # from `Tagger.numbered`, if that has been called

    @property
    def is_limited(self) -> Mask:
        """[token]. There must be constraints or choices."""
        limits = (each for each in (self.constraints, self.choices) if each is not None)
        return reduce(np.logical_or, (each.is_bound for each in limits))


NOTHING = Given()


class Encoded(NamedTuple):
    """A batch as numbers, with the builder that knows those numbers. For one thread only."""

    builder: LatticeBuilder
    batch: EncodedBatch
    word_ids: Ids  # [type]: its row in the dictionary, or -1

    def lattice(self) -> Lattice:
        return self.builder.lattice(self.batch)


@dataclass(frozen=True, eq=False, repr=False)
class Tagger:
    """Threads can share it: each has its own cache of word types."""

    scorer: Scorer
    spelling: Spelling
    provenance: Provenance
    _local: threading.local = field(default_factory=threading.local, init=False, repr=False)

    @property
    def dictionary(self) -> TagDictionary:
        return self.scorer.dictionary

    @property
    def tagset(self) -> tuple[str, ...]:
        return self.dictionary.tagset

    @cached_property
    def speller(self) -> Speller:
        return Speller(self.dictionary, self.spelling)

    @property
    def reads_earlier_tags(self) -> bool:
        """They are then feature columns, after the user's own."""
        return self.scorer.columns > len(self.provenance.feature_columns)

    def decode(self, batch: Batch, options: SearchOptions, given: Given = NOTHING) -> Tagging:
        encoded = self.encode(batch, given)
        lattice = encoded.lattice()
        beam = self.beam(options.beam, wide=bool(options.nbest))
        confidence = nbest = None
        if options.nbest:
            nbest = search.best_sequences(lattice, beam, options.nbest)
            tags = search.first_of_each(nbest, batch.offsets)
        elif options.decoder == "posterior":
            tags = search.with_posteriors(lattice, beam, self.scorer.temperature).tags
        else:
            tags = search.best_tags(lattice, beam, options.decoder)
        if np.count_nonzero(tags < 0):
            raise self._no_path(batch, int(tags.argmin()))
        if options.confidence:
            confidence = self.confidence(lattice, tags, options.beam)
        encoded.builder.take_back(lattice)
        return Tagging(self.tagset, tags, confidence, nbest)

    def confidence(self, lattice: Lattice, tags: Ids, ratio: float | None) -> Floats:
        wide = self.confidence_beam(ratio)
        return search.with_posteriors(lattice, wide, self.scorer.temperature, tags).confidence

    def marginals(self, batch: Batch, given: Given, beam: search.Beam, least: float) -> Sparse:
        """[token, tag]: the posteriors that are at least `least`."""
        lattice = self.encode(batch, given).lattice()
        decoded = search.with_posteriors(lattice, beam, self.scorer.temperature, least=least)
        if decoded.tags.min(initial=0) < 0:
            raise self._no_path(batch, int(decoded.tags.argmin()))
        return decoded.marginals

    def log_probabilities(self, batch: Batch, ratio: float | None = None) -> Floats:
        """An HMM's log P(words) for each sentence as it is written; 0 for an empty one."""
        lattice = self.encode(batch, Given(words=self.numbered(batch, truecase=False))).lattice()
        totals = search.with_posteriors(lattice, self.beam(ratio, wide=True)).totals
        return np.where(np.diff(batch.offsets) > 0, totals, 0.0)

    def numbered(
        self, batch: Batch, earlier: Numbered | None = None, truecase: bool = True
    ) -> Numbered:
        """`earlier` is what another tagger made of the batch. It is used if it suits this one."""
        own = self.dictionary, self.spelling, self.scorer.needs_truecasing
        if earlier is not None and earlier.word_types.suits(*own):
            return earlier
        with self._word_types() as word_types:
            types, _ = word_types.number(batch)
            if truecase:
                types = word_types.truecased(types, batch.offsets)
        return Numbered(word_types, types)

    def encode(self, batch: Batch, given: Given = NOTHING) -> Encoded:
        features = (*map(Coded.of, self._checked_columns(batch)), *given.features)
        word_types, types = given.words or self.numbered(batch)
        word_ids, choices = word_types.word_ids.array, given.choices
        if choices is not None and given.first_shares is not None:
            choices = looked_up(choices, given.first_shares, word_ids.take(types), self.dictionary)
        encoded = EncodedBatch(types, batch.offsets, features, given.constraints, choices)
        return Encoded(self._builder(word_types), encoded, word_ids)

    def word_ids(self, batch: Batch) -> Ids:
        """Each word's row in the dictionary, or -1."""
        word_types, types = self.numbered(batch, truecase=False)
        return word_types.word_ids.array[types]

    def folded(self, batch: Batch) -> Spans:
        """The words, without what only shows how they were typed. See `words/variants.py`."""
        with self._word_types() as word_types:
            return word_types.folded(batch)

    def lexicon_rows(self, batch: Batch, lexicon: TagLexicon) -> Ids:
        """Each word's row in a lexicon, or -1."""
        with self._word_types() as word_types:
            _, rows = word_types.number(batch, lexicon)
        assert rows is not None
        return rows

    def beam(self, ratio: float | None = None, wide: bool = False) -> search.Beam:
        """The beam that was asked for, or else the model's own, which `wide` widens."""
        default = self.scorer.default_beam
        if wide and default:
            default = WIDE_BEAM
        return search.Beam.of(default if ratio is None else ratio)

    def confidence_beam(self, ratio: float | None) -> search.Beam:
        """Confidence needs a wider search, since pruned rivals make a tag look certain."""
        return max(self.beam(ratio), search.Beam.of(CONFIDENCE_BEAM))

    def generative(self, job: str) -> Any:
        """The scorer, if it gives probabilities to words."""
        options = self.provenance.options
        if not options.entry.generative:
            raise TaggerError(
                f"`{job}` needs an HMM. A {options.algorithm} model gives the probability of tags "
                "given words, and defines none for the words. Train one with -a hmm."
            )
        return self.scorer

    @contextmanager
    def _word_types(self) -> Iterator[WordTypes]:
        """This thread's. An exception discards them, since they may then be half updated."""
        word_types = vars(self._local).pop("word_types", None)
        if word_types is None or word_types.is_full():
            word_types = WordTypes(self.dictionary, self.speller, self.scorer.needs_truecasing)
        yield word_types
        self._local.word_types = word_types

    def _builder(self, word_types: WordTypes) -> LatticeBuilder:
        """This thread's, told of all the types so far. An exception discards it too."""
        builder: LatticeBuilder
        made_for, builder, known = vars(self._local).pop("builder", (None, None, 0))
        if made_for is not word_types:
            del made_for, builder  # to free their memory first
            builder, known = self.scorer.builder(), 0
        if known < len(word_types.word_ids):
            builder.add_words(*word_types.since(known))
        self._local.builder = word_types, builder, len(word_types.word_ids)
        return builder

    def _checked_columns(self, batch: Batch) -> tuple[Spans, ...]:
        count = len(self.provenance.feature_columns)
        if batch.features and not count and batch.file is None:
            raise batch.error(
                0,
                "this model takes plain words. For several sentences, use tag_sents(). "
                "For (word, tag), pass keep_tags=True.",
            )
        if len(batch.features) != count and len(batch.words):
            raise batch.error(
                0,
                f"the model reads {count} feature column(s) beside each word, but the input "
                f"has {len(batch.features)}. Give the same columns as in training.",
            )
        return batch.features or (batch.words,) * count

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
