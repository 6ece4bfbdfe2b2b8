"""What a corpus or a model knows of one word."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tagger.model import Model, engine_of
from tagger.models.dictionary import TagDictionary
from tagger.models.guessing.guesser import Guesser
from tagger.models.guessing.suffixes import capitalised
from tagger.models.hmm.table import TableHmm
from tagger.models.hmm.trigram import Hmm
from tagger.models.linear.scorer import Linear
from tagger.strings import Spans
from tagger.text.spelling import normalise

_GUESSES = 8


def by_tag(tagset: Sequence[str], values: Mapping[int, float]) -> dict[str, float]:
    """Under the tags' names, the largest first."""
    named = ((tagset[tag], value) for tag, value in values.items())
    return dict(sorted(named, key=lambda item: (-item[1], item[0])))


def corpus_word(dictionary: TagDictionary, word: str) -> dict[str, Any]:
    (index,) = dictionary.find(normalise([word])).tolist()
    counts = (
        {tag: round(n) for tag, n in dictionary.counts.row(index).items()} if index >= 0 else {}
    )
    return {
        "text": word,
        "known": bool(counts),
        "count": round(dictionary.total[index]) if index >= 0 else 0,
        "tags": by_tag(dictionary.tagset, counts),
    }


def model_word(model: Model, word: str) -> dict[str, Any]:
    engine = engine_of(model)
    scorer, tagset = engine.scorer, engine.tagset
    (spelt,) = engine.conventions.respell(normalise([word]))
    ids = engine.dictionary.find([spelt])
    found = corpus_word(engine.dictionary, spelt)
    found["text"] = word
    if isinstance(scorer, TableHmm):
        row = scorer.emission.row(ids[0] if found["known"] else scorer.emission.height - 1)
        emissions = {tag: math.exp(min(score, 700)) for tag, score in row.items()}
        return found | {"count": None, "tags": {}, "emissions": by_tag(tagset, emissions)}
    if isinstance(scorer, Hmm | Linear):
        source = scorer if isinstance(scorer, Hmm) else scorer.knowledge
        guesser = Guesser(source.evidence, source.guessing, len(tagset))
        _, tags, _, counts = guesser.candidates([spelt], ids, capitalised([spelt]))
        shares = (counts / counts.sum(dtype=np.float64))[:_GUESSES].tolist()
        found["probabilities"] = by_tag(tagset, dict(zip(tags.tolist(), shares, strict=False)))
        if sum(found["tags"].values()) <= source.guessing.common:
            found["ending"] = guesser.longest_ending(spelt)
    if isinstance(scorer, Linear):
        found["class"] = scorer.knowledge.classes.of("words", Spans.of([spelt.lower()]))[0]
    return found
