"""What a corpus or a model knows of one word."""

from typing import Any

from tagger.api.model import Model, tagger_of
from tagger.characters.folding import normalise
from tagger.words.dictionary import TagDictionary


def corpus_word(dictionary: TagDictionary, word: str) -> dict[str, Any]:
    (index,) = dictionary.find(normalise([word])).tolist()
    counts = (
        {tag: round(n) for tag, n in dictionary.counts.row(index).items()} if index >= 0 else {}
    )
    return {
        "text": word,
        "known": bool(counts),
        "count": round(dictionary.total[index]) if index >= 0 else 0,
        "tags": dictionary.by_tag(counts),
    }


def model_word(model: Model, word: str) -> dict[str, Any]:
    tagger = tagger_of(model)
    (spelt,), (word_id,), _ = tagger.speller.look_up([word])
    found = corpus_word(tagger.dictionary, spelt) | {"text": word}
    return found | tagger.scorer.describe_word(spelt, int(word_id))
