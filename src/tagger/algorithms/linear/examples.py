"""A corpus made ready for learning from."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tagger.algorithms.linear.lexical import LexicalExtractor, LexicalFeatures, LexicalLearner
from tagger.core.arrays import Array, Ids, Positions, rows_of, take_rows
from tagger.core.sparse import GrowingSparse, Sparse, tally
from tagger.core.strings import Coded, Spans, distinct
from tagger.features.observations import (
    Observations,
    column_attributes,
    distant_attributes,
    hash_tokens,
    hash_words,
    sentence_attributes,
)
from tagger.features.templates import Templates
from tagger.lattice.constraints import Constraints
from tagger.words.dataset import Dataset
from tagger.words.dictionary import TagDictionary

FOLDS = 10
LONGEST = 400  # tokens; weights change between sentences, so a longer one is cut up


class Examples(NamedTuple):
    offsets: Positions
    types: Ids
    of_type: Array
    prior: Sparse
    attributes: Mapping[str, Coded | Array]
    gold: Ids  # -1 where it is not given
    origin: Positions  # [sentence]: itself, or the one that it is a recased copy of
    choices: Constraints | None = None

    def observations(self, templates: Templates) -> Observations:
        of_token = hash_tokens(self.attributes, templates, len(self.types))
        return Observations(self.offsets, self.types, self.of_type, of_token, self.prior)

    def select(self, sentences: Positions) -> "Examples":
        tokens, offsets = take_rows(self.offsets, sentences)
        attributes = {
            name: Coded(each.values, each.codes[tokens])
            if isinstance(each, Coded)
            else each[tokens]
            for name, each in self.attributes.items()
        }
        types, gold = self.types[tokens], self.gold[tokens]
        origin, choices = np.arange(len(sentences)), self.choices and self.choices.take(tokens)
        return Examples(offsets, types, self.of_type, self.prior, attributes, gold, origin, choices)

    def with_guesses(self, tagset: tuple[str, ...], guesses: Ids) -> "Examples":
        return self._replace(
            attributes={**self.attributes, "guess": Coded(Spans.of(tagset), guesses)}
        )

    @property
    def original_count(self) -> int:
        return int(self.origin.max()) + 1


def training_examples(
    data: Dataset,
    dictionary: TagDictionary,
    learner: LexicalLearner,
    templates: Templates,
    recased: float,
    random: "np.random.Generator",
) -> Examples:
    """Jackknifing: each fold gets its lexical features from the counts of the other folds.

    So its rare words look unknown, as they will in new text.
    """
    data = _shortened(data)
    folds = data.folds(FOLDS)
    counts = dictionary.counts
    tagged = data.tags >= 0
    cell_keys = counts.rows() * len(data.tagset) + counts.columns
    cell = np.searchsorted(cell_keys, data.word_ids.astype(np.int64) * len(data.tagset) + data.tags)
    fold_of_token = folds[rows_of(data.offsets)]

    data, origin = _with_recased_copies(data, recased, random)
    shape = FOLDS, len(data.words)
    ones = np.ones(len(data.word_ids))
    present, types = tally(folds[origin][rows_of(data.offsets)], data.word_ids, ones, shape)
    ids = dictionary.find(data.words)
    of_type = np.empty((len(present.columns), len(templates.word_attributes)), np.uint64)
    traits, priors = [], GrowingSparse(np.float32)
    for fold in range(FOLDS):
        own = np.bincount(cell[tagged & (fold_of_token == fold)], minlength=len(cell_keys))
        rest = counts._replace(values=counts.values - own).where(counts.values > own)
        describe = LexicalExtractor(
            learner.learn(rest if len(rest.values) else counts), data.tagset
        )
        rows = slice(*present.offsets[fold : fold + 2])
        used = present.columns[rows]
        words, prior = describe([data.words[word] for word in used.tolist()], ids[used])
        of_type[rows] = hash_words(words, templates)
        traits.append(words.traits)
        priors.extend(prior)
    types32 = types.astype(np.int32)
    attributes = _attributes(data, np.concatenate(traits), types32, of_type, templates)
    return Examples(
        data.offsets, types32, of_type, priors.matrix, attributes, data.tags, origin, data.choices
    )


def held_out_examples(
    data: Dataset, dictionary: TagDictionary, lexical: LexicalFeatures, templates: Templates
) -> Examples:
    words, prior = LexicalExtractor(lexical, dictionary.tagset)(
        data.words, dictionary.find(data.words)
    )
    of_type, origin = hash_words(words, templates), np.arange(data.sentence_count)
    attributes = _attributes(data, words.traits, data.word_ids, of_type, templates)
    return Examples(
        data.offsets, data.word_ids, of_type, prior, attributes, data.tags, origin, data.choices
    )


def _attributes(
    data: Dataset, traits: Array, types: Ids, of_type: Array, templates: Templates
) -> dict[str, Coded | Array]:
    return {
        **sentence_attributes(traits, types, data.offsets),
        **column_attributes(map(Coded.of, data.features)),
        **distant_attributes(traits, types, data.offsets, of_type, templates),
    }


def _shortened(data: Dataset) -> Dataset:
    """The sentences that have any tags, cut to a length that can be learnt from."""
    place = np.arange(len(data.tags)) - data.offsets[rows_of(data.offsets)]
    data = data._replace(offsets=np.append(np.flatnonzero(place % LONGEST == 0), len(place)))
    return data.select(np.flatnonzero(np.maximum.reduceat(data.tags, data.offsets[:-1]) >= 0))


def _with_recased_copies(
    data: Dataset, share: float, random: "np.random.Generator"
) -> tuple[Dataset, Positions]:
    forms = [*data.words, *map(str.lower, data.words), *map(str.upper, data.words)]
    words, form_id = distinct(Spans.of(forms))
    form_id = form_id.reshape(3, -1)
    sentences = np.arange(data.sentence_count)
    origins, cases = [sentences], [np.zeros_like(sentences)]
    for case in 1, 2:
        changed = (form_id[case] != form_id[0])[data.word_ids]
        chosen = np.logical_or.reduceat(changed, data.offsets[:-1])
        origins.append(np.flatnonzero(chosen & (random.random(len(chosen)) < share)))
        cases.append(np.full(len(origins[-1]), case))
    origin = np.concatenate(origins)
    data = data.select(origin)
    case_of_token = np.concatenate(cases)[rows_of(data.offsets)]
    return data._replace(words=words, word_ids=form_id[case_of_token, data.word_ids]), origin
