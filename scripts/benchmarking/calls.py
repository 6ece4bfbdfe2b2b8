"""Time calls in Python on many short texts, without loading the model. It prints the seconds.

Usage: python calls.py tagger|spacy pipe|each MODEL TEXTS
"""

import sys
import time
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path

Calls = tuple[Callable[[str], object], Callable[[list[str]], Iterable[object]]]


def tagger_calls(name: str) -> Calls:
    """Release 1.1 has no `pipe`. Its quickest way is to join the texts."""
    model = import_module("tagger").load(name)
    return model.annotate, getattr(model, "pipe", lambda texts: model.annotate("\n".join(texts)))


def spacy_calls(name: str) -> Calls:
    nlp = import_module("spacy").load(name, exclude=["parser", "ner"])
    return nlp, lambda texts: nlp.pipe(texts, batch_size=256)


def main(system: str, way: str, model: str, path: str) -> None:
    one, many = {"tagger": tagger_calls, "spacy": spacy_calls}[system](model)
    texts = Path(path).read_text("utf-8").splitlines()
    one("The first call loads the model's parts, whatever they're for.")
    start = time.perf_counter()
    for _ in many(texts) if way == "pipe" else map(one, texts):
        pass
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
