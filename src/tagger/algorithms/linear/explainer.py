"""The features behind a step of an MEMM or a CRF, by name and weight."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tagger.algorithms.explainer import Explainer, Move, Sentence, Term
from tagger.algorithms.linear.outputs import BOUNDARY
from tagger.algorithms.linear.scorer import Linear
from tagger.core.arrays import Floats
from tagger.core.strings import Spans
from tagger.features.attributes import DISTANT_ATTRIBUTES, WORD_ATTRIBUTES
from tagger.features.templates import Slot, parse

NORMALISER = "normaliser"
PRIOR = "prior"


class Feature(NamedTuple):
    name: str
    weights: Floats  # [tag or boundary]


class LinearExplainer(Explainer):
    """A model keeps only the hashes of its features, so their names are worked out again."""

    def __init__(self, sentence: Sentence) -> None:
        super().__init__(sentence)
        model: Linear = sentence.scorer
        self._pass = model.passes[-1]
        self._outputs = self._pass.feature_set.outputs
        templates = self._pass.feature_set.templates
        self._templates = [parse(text) for text in templates.texts]
        words, self._priors = sentence.builder.describe(sentence.words, sentence.word_ids)
        self._values = {name: WORD_ATTRIBUTES[name](words) for name in templates.word_attributes}
        for name, (values, codes) in sentence.builder.attributes(sentence.tokens).items():
            self._values[name] = values.take(codes)
        types = np.arange(len(sentence.words), dtype=np.int32)
        for name in DISTANT_ATTRIBUTES.keys() & templates.token_attributes:
            find, source = DISTANT_ATTRIBUTES[name]
            tokens = find(words.traits, types, sentence.tokens.offsets)
            self._values[name] = Spans.of([*self._values[source].strings(), "none"]).take(tokens)

    def terms(self, step: Move) -> list[Term]:
        tags = np.asarray(self.lattice.tags)
        features = list(self._features(step.position - 1, tags[step.before], tags[step.previous]))
        terms = [Term(name, float(weights[tags[step.candidate]])) for name, weights in features]
        terms = sorted((term for term in terms if term.score), key=lambda term: -abs(term.score))
        if not self.lattice.globally_normalised:
            totals = sum((weights for _, weights in features), np.zeros(self.lattice.tag_count + 1))
            rivals = tags[slice(*self.lattice.starts[step.position : step.position + 2])]
            terms.append(Term(NORMALISER, -float(np.logaddexp.reduce(totals[rivals]))))
        return terms

    def note(self, token: int) -> str | None:
        if not self._is_sure(token):
            return super().note(token)
        return super().note(token) or "no rival comes close"

    def _is_sure(self, token: int) -> bool:
        """Whether the lattice took one tag on trust, and left the token's features out."""
        first, end = self.lattice.starts[token + 1 : token + 3]
        return bool(end - first == 1 and self.lattice.scores[first] == 0)

    def _features(self, token: int, before: int, previous: int) -> Iterator[Feature]:
        outputs, extractor = self._outputs, self.lattice.features
        extractor.sentence_start, extractor.sentence_end = 0, len(self.sentence.words)
        extractor.tag_before = int(outputs.hashes[before])
        parts = outputs.of_tag[outputs.offsets[previous] : outputs.offsets[previous + 1]]
        sure = self._is_sure(token)
        if not sure:
            prior, row = np.zeros(outputs.tag_count + 1), self._priors.row(token)
            prior[list(row)] = list(row.values())
            yield Feature(PRIOR, prior * self._pass.scale)
        for index, slots in enumerate(self._templates):
            attributes = {slot.attribute for slot in slots}
            if sure and attributes.isdisjoint(("tag", "part")):
                continue
            for output in parts if "part" in attributes else [previous]:
                extractor.previous_tag = int(outputs.hashes[output])
                if key := extractor.key(index, token):
                    names = (self._named(slot, token, before, output) for slot in slots)
                    yield Feature(" & ".join(names) or "bias", self._by_tag(key))

    def _by_tag(self, key: int) -> Floats:
        """A tag's weight is the sum of its own and its subtags'."""
        outputs = self._outputs
        row = self._pass.weights.row(key).astype(np.float64) * self._pass.scale
        weights: Floats = np.add.reduceat(row[outputs.of_tag], outputs.offsets[:-1])
        return weights

    def _named(self, slot: Slot, token: int, before: int, previous: int) -> str:
        attribute, offset = slot
        if attribute in ("tag", "part"):
            name = self._outputs.names[before if offset == -2 else previous]
            value = "<s>" if name == BOUNDARY else name.strip("\t")
        elif 0 <= token + offset < len(self.sentence.words):
            value = self._values[attribute][token + offset]
        else:
            value = "<s>" if offset < 0 else "</s>"
        return f"{attribute}[{offset}]={value}"
