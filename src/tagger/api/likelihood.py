"""How probable an HMM finds a text."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tagger.api.model import Model, pipeline_of, wanted_by_name
from tagger.api.sentences import Sentences, batches_of, by_sentence
from tagger.core.options import SearchOptions


class Likelihood(NamedTuple):
    tokens: list[str]
    logprob: float  # natural log; -inf for an impossible sentence
    events: int  # the tokens, and the sentence's end if the model predicts that too

    @property
    def perplexity(self) -> float:
        cost = -self.logprob / max(self.events, 1)
        return math.exp(cost) if cost < 700 else math.inf


def score(model: Model, sentences: Sentences, *, beam: float | None = None) -> Iterator[Likelihood]:
    """Each sentence's probability under an HMM, summed over its taggings."""
    pipeline, beam = pipeline_of(model), SearchOptions(beam=beam).beam
    wanted = wanted_by_name(pipeline, sentences)
    ends = int(pipeline.tagger(wanted).generative("score").has_end)

    def scored() -> Iterator[Likelihood]:
        for batch in batches_of(sentences, tagged=False, model=pipeline.hints(wanted)):
            words = by_sentence(batch, batch.words.strings())
            logprobs = pipeline.tagger(wanted).log_probabilities(batch, beam).tolist()
            for tokens, logprob in zip(words, logprobs, strict=True):
                yield Likelihood(tokens, logprob, len(tokens) + ends if tokens else 0)

    return scored()
