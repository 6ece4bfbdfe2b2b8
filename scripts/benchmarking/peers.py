"""The other taggers, as commands. Each run imports one of them and nothing more.

Usage: python peers.py NAME train MODEL CORPUS
       python peers.py NAME tag MODEL TOKENS
"""

import gc
import sys
from collections.abc import Callable, Iterable
from functools import cache
from itertools import groupby
from typing import Any

Sentences = list[list[str]]
Tagger = Callable[[Sentences], Iterable[list[str]]]


class Rustling:
    def new(self) -> Any:
        from rustling.perceptron_pos_tagger import AveragedPerceptron

        return AveragedPerceptron(random_seed=0, **self.options())

    def options(self) -> dict[str, Any]:
        return {}

    def train(self, words: Sentences, tags: Sentences, path: str) -> None:
        model = self.new()
        model.fit(words, tags)
        model.save(path)

    def load(self, path: str) -> Tagger:
        model = self.new()
        model.load(path)
        return lambda sentences: model.predict(sentences)


class RustlingWithWords(Rustling):
    """Its default features see only the first and last letters of words."""

    def options(self) -> dict[str, Any]:
        from rustling.seq_feature import seq_label, seq_obs

        words = [seq_obs(offset) for offset in range(-2, 3)]
        ends = "first_char", "final_char"
        letters = [seq_obs(offset, transform=end) for offset in (-1, 0, 1) for end in ends]
        return {"features": [*words, *letters, seq_label(-1), seq_label(-2), seq_label(-2, -1)]}


class Crfsuite:
    def train(self, words: Sentences, tags: Sentences, path: str) -> None:
        from pycrfsuite import Trainer

        trainer = Trainer("lbfgs", {"c1": 0.05, "c2": 0.05, "max_iterations": 100}, verbose=False)
        for sentence, gold in zip(words, tags, strict=True):
            trainer.append(_features(sentence), gold)
        trainer.train(path)

    def load(self, path: str) -> Tagger:
        import pycrfsuite

        model = pycrfsuite.Tagger()
        model.open(path)
        return lambda sentences: (model.tag(_features(sentence)) for sentence in sentences)


def _features(sentence: list[str]) -> list[list[str]]:
    """Words at ±2, word pairs, affixes to 4, short shapes, and neighbours' shapes and endings."""
    padded = ["<s>", "<s>", *sentence, "</s>", "</s>"]
    lower, own, as_previous, as_next = zip(*map(_word_features, padded), strict=True)
    return [
        [
            *own[i],
            *as_previous[i - 1],
            *as_next[i + 1],
            f"-2={lower[i - 2]}",
            f"+2={lower[i + 2]}",
            f"-1,0={lower[i - 1]} {lower[i]}",
            f"0,+1={lower[i]} {lower[i + 1]}",
        ]
        for i in range(2, len(padded) - 2)
    ]


@cache
def _word_features(word: str) -> tuple[str, list[str], list[str], list[str]]:
    lower = word.lower()
    kinds = (
        "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word
    )
    shape = "".join(kind for kind, _ in groupby(kinds))
    own = ["bias", f"word={word}", f"lower={lower}", f"shape={shape}"]
    for size in range(1, min(len(lower), 4) + 1):
        own += f"prefix={lower[:size]}", f"suffix={lower[-size:]}"
    as_previous, as_next = (
        [f"{side}={lower}", f"{side}shape={shape}", f"{side}suffix={lower[-3:]}"]
        for side in ("-1", "+1")
    )
    return lower, own, as_previous, as_next


class Nltk:
    def fit(self, sentences: list[list[tuple[str, str]]]) -> Any:
        raise NotImplementedError

    def train(self, words: Sentences, tags: Sentences, path: str) -> None:
        import pickle

        model = self.fit([list(zip(*pair, strict=True)) for pair in zip(words, tags, strict=True)])
        with open(path, "wb") as file:
            pickle.dump(model, file)

    def load(self, path: str) -> Tagger:
        import pickle

        with open(path, "rb") as file:
            model = pickle.load(file)
        return lambda sentences: ([tag for _, tag in model.tag(words)] for words in sentences)


class Tnt(Nltk):
    def fit(self, sentences: list[list[tuple[str, str]]]) -> Any:
        from nltk.tag.tnt import TnT

        model = TnT(C=True)  # with no `unk` tagger, it guesses unknown words from their suffixes
        model.train(sentences)
        return model


class Perceptron(Nltk):
    def fit(self, sentences: list[list[tuple[str, str]]]) -> Any:
        import random

        from nltk.tag.perceptron import PerceptronTagger

        random.seed(0)
        model = PerceptronTagger(load=False)
        model.train(sentences)
        # What only training needs would slow the loading down.
        return PerceptronTagger.decode_json_obj(model.encode_json_obj())


PEERS: dict[str, Rustling | Crfsuite | Nltk] = {
    "rustling": Rustling(),
    "rustling-words": RustlingWithWords(),
    "crfsuite": Crfsuite(),
    "tnt": Tnt(),
    "perceptron": Perceptron(),
}


def main(name: str, action: str, model: str, source: str) -> None:
    gc.set_threshold(200_000)  # as the tagger command does
    with open(source, encoding="utf-8") as file:
        if action == "train":
            rows = [line[:-1].split("\t") for line in file]
            PEERS[name].train(rows[0::2], rows[1::2], model)
            return
        tag = PEERS[name].load(model)
        while lines := file.readlines(1 << 18):
            sentences = [line.split() for line in lines]
            pairs = map(zip, sentences, tag(sentences))
            text = "".join(" ".join(map("/".join, sentence)) + "\n" for sentence in pairs)
            sys.stdout.buffer.write(text.encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
