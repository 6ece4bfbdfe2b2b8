"""Files made from the corpora."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

COPIES = 10
SMALL_FILES = 10_000
RARE = 3  # a word seen at most this often is spelt anew in each copy


def treebank(path: Path) -> Iterator[list[list[str]]]:
    """The cells of each word of each sentence."""
    for block in path.read_text("utf-8").split("\n\n"):
        rows = (line.split("\t") for line in block.split("\n"))
        if words := [cells for cells in rows if cells[0].isdecimal()]:
            yield words


def tokens(source: Path) -> Iterator[str]:
    """A treebank's sentences, one a line."""
    for sentence in treebank(source):
        yield " ".join("_".join(cells[1].split()) for cells in sentence) + "\n"


def spaced(source: Path) -> Iterator[str]:
    """Ten copies, to make about a million words."""
    yield from list(tokens(source)) * COPIES


def unspaced(source: Path) -> Iterator[str]:
    return (line.replace(" ", "") for line in spaced(source))


def some_lines(source: Path, count: int) -> list[str]:
    """Evenly spaced."""
    lines = source.read_text("utf-8").splitlines(keepends=True)
    return lines[:: max(1, len(lines) // count)][:count]


def many_texts(source: Path) -> list[str]:
    return some_lines(source, 10_000)


def few_texts(source: Path) -> list[str]:
    return some_lines(source, 2_000)


def write_small_files(source: Path, folder: Path) -> None:
    """All of the text, in at most SMALL_FILES files."""
    lines = source.read_text("utf-8").splitlines(keepends=True)
    count = min(SMALL_FILES, len(lines))
    folder.mkdir()
    for number in range(count):
        own = lines[len(lines) * number // count : len(lines) * (number + 1) // count]
        (folder / f"{number:05}.txt").write_text("".join(own), "utf-8")


def words_and_tags(source: Path) -> Iterator[str]:
    """A line of words and a line of XPOS tags for each sentence: the least work for a peer."""
    for sentence in treebank(source):
        for column in 1, 4:
            yield "\t".join(cells[column] for cells in sentence) + "\n"


def longer_text(source: Path) -> Iterator[str]:
    text = source.read_text("utf-8")
    for respell in _spellings(text.split()):
        for line in text.splitlines():
            yield " ".join(map(respell, line.split())) + "\n"


def longer_treebank(source: Path) -> Iterator[str]:
    rows = [line.split("\t") for line in source.read_text("utf-8").split("\n")]
    for respell in _spellings(cells[1] for cells in rows if len(cells) > 1):
        for cells in rows:
            yield "\t".join([cells[0], *map(respell, cells[1:2]), *cells[2:]]) + "\n"


def _spellings(words: Iterable[str]) -> Iterator[Callable[[str], str]]:
    """One for each copy, so that the vocabulary grows as fast at the end as at the start.

    Letters go in after the first, which keeps a word's capital and its ending.
    """
    rare = [word for word, count in Counter(words).items() if count <= RARE]
    yield str
    for letter in "abcdefghijklmnopqrstuvwxyz"[1:COPIES]:
        new = {word: f"{word[0]}q{letter}{word[1:]}" for word in rare}
        yield lambda word, new=new: new.get(word, word)  # type: ignore[misc]


def accuracy(tagged: Path, gold: Path) -> float:
    """The share of a treebank's XPOS tags that slash-tagged output has right."""
    guesses = [token.rpartition("/")[2] for token in tagged.read_text("utf-8").split()]
    truths = [cells[4] for sentence in treebank(gold) for cells in sentence]
    return sum(guess == truth for guess, truth in zip(guesses, truths, strict=True)) / len(truths)
