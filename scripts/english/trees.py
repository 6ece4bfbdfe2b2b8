"""Sentences with their dependency trees, which the package's own readers leave out."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

FOLDS = 10  # as in training


class Word(NamedTuple):
    text: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    feats: str = "_"
    head: int = -1  # its place in the sentence
    relation: str = "_"


Sentence = list[Word]


def is_verb(penn_tag: str) -> bool:
    return penn_tag.startswith(("VB", "MD"))


def read_trees(path: Path) -> Iterator[Sentence]:
    for block in path.read_text(encoding="utf-8").split("\n\n"):
        rows = [line.split("\t") for line in block.splitlines()]
        words = [
            Word(*row[1:6], int(row[6]) - 1 if row[6].isdigit() else -1, row[7])
            for row in rows
            if row[0].isdigit()
        ]
        if words:
            yield words


def write_conllu(sentences: Iterable[Sentence], path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        for sentence in sentences:
            for number, word in enumerate(sentence, 1):
                print(number, *word[:5], *"____", sep="\t", file=file)
            print(file=file)


def interleaved(*sources: list[Sentence]) -> list[Sentence]:
    """Training takes a word's features from the other folds. So each gets a part of each source."""
    return [
        sentence
        for fold in range(FOLDS)
        for source in sources
        for sentence in source[len(source) * fold // FOLDS : len(source) * (fold + 1) // FOLDS]
    ]


def without_held_out(noun_verb: Iterable[Sentence]) -> list[Sentence]:
    """The noun-verb set has no train file. Every third sentence is held out to try settings on."""
    return [sentence for number, sentence in enumerate(noun_verb) if number % 3]
