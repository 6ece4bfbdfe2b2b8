"""The free text that the teacher tags, as sentences of words."""

import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import tagger
from english.stages import finished
from english.trees import Sentence, Word, read_trees, write_conllu

LONGEST = 80  # words; a longer "sentence" is a list or a table
OVERLAP = 8  # words in a row; so many are hardly ever the same by chance
SCORED, HELD_OUT = ("ewt", "gum", "other", "nounverb"), ("dev", "test")
WORDNET_PARTS = ("noun", "verb", "adj", "adv")
# MASC and WikiSplit come as tokens. These gaps are closed, so that our tokeniser can cut there.
_NEEDLESS_GAP = re.compile(
    r" (?=(n't|'(s|d|m|re|ve|ll))\b)| (?=’ (s|d|m|t|re|ve|ll)\b)|(?<=’) (?=(s|d|m|t|re|ve|ll)\b)"
    r"|(?<=\w-) (?=\w)|(?<=\b[A-Z])_(?=[A-Z]\b)",
    re.IGNORECASE,
)


class Texts:
    """Each method gives the sentences of one source."""

    def __init__(self, folder: Path, wordnet: Path, tokeniser: tagger.Model) -> None:
        self._folder, self._wordnet, self._tokeniser = folder, wordnet, tokeniser

    def wordnet(self) -> list[Sentence]:
        """The examples have no capital and no stop. Three in four are given them."""
        data = "".join((self._wordnet / f"data.{p}").read_text("utf-8") for p in WORDNET_PARTS)
        examples = re.findall(r'[;:|] "(\w[^"\n]{7,})"', data.replace("`", "'"))
        lines = (
            text[0].upper() + text[1:] + "." * (text[-1] not in ".?!") if number % 4 else text
            for number, text in enumerate(examples)
        )
        return self._cut(lines, one_per_line=True)

    def masc(self) -> list[Sentence]:
        """Its own tags are not used."""
        tagged = self._lines_of("masc_tagged.zip", r"(spoken|written)/.*\.txt")
        lines = (" ".join(token.rpartition("_")[0] for token in line.split()) for line in tagged)
        return self._cut((_NEEDLESS_GAP.sub("", line) for line in lines), one_per_line=True)

    def gap(self) -> list[Sentence]:
        """It has a star in place of each letter that is not in ASCII."""
        parts = "development", "validation", "test"
        passages = (text for part in parts for text in self._column(f"gap-{part}.tsv", 1)[1:])
        return [s for s in self._cut(passages) if not any("*" in word.text for word in s)]

    def wiki_split(self) -> list[Sentence]:
        parts = "tune", "validation", "test"
        lines = (text for part in parts for text in self._column(f"wiki-split-{part}.tsv", 0))
        return self._cut((_NEEDLESS_GAP.sub("", line) for line in lines), one_per_line=True)

    def speeches(self) -> list[Sentence]:
        archives = "state_union.zip", "inaugural.zip"
        return self._cut(line for name in archives for line in self._lines_of(name, r"\d{4}-"))

    def written(self) -> list[Sentence]:
        """A model wrote these for the project: stories, dialogue, instructions and chat."""
        return self._cut(Path(__file__).with_name("written.txt").read_text("utf-8").splitlines())

    def _column(self, name: str, column: int) -> list[str]:
        lines = (self._folder / name).read_text("utf-8").split("\n")
        return [line.split("\t")[column] for line in lines if line]

    def _lines_of(self, name: str, members: str) -> Iterator[str]:
        """Lines that are not in UTF-8 are left out."""
        with zipfile.ZipFile(self._folder / name) as archive:
            for member in sorted(filter(re.compile(f"[^/]+/{members}").match, archive.namelist())):
                lines = archive.read(member).decode(errors="replace").splitlines()
                yield from (line for line in lines if line.strip() and "\ufffd" not in line)

    def _cut(self, lines: Iterable[str], one_per_line: bool = False) -> list[Sentence]:
        text = re.sub("``|''", '"', "\n".join(lines))
        tagged = self._tokeniser.tag_text(text, one_per_line=one_per_line)
        return [[Word(word) for word, _ in sentence] for sentence in tagged]


_PUBLIC = Texts.wordnet, Texts.masc, Texts.gap, Texts.wiki_split, Texts.speeches
SOURCES = {source.__name__: source for source in (*_PUBLIC, Texts.written)}


def runs_of(sentence: Sentence) -> set[tuple[str, ...]]:
    """Its runs of `OVERLAP` words, or all of a shorter sentence. Case and marks do not count."""
    words = re.findall(r"\w+", " ".join(word.text for word in sentence).lower())
    return {tuple(words[i : i + OVERLAP]) for i in range(max(len(words) - OVERLAP, 0) + 1)}


def runs_in(files: Iterable[Path]) -> set[tuple[str, ...]]:
    return {run for file in files for sentence in read_trees(file) for run in runs_of(sentence)}


def usable(
    sentences: Iterable[Sentence], barred: set[tuple[str, ...]], is_contact: Callable[[str], bool]
) -> Iterator[Sentence]:
    """Each sentence once, unless it is too long, holds a contact, or has a run that is barred."""
    seen = set()
    for sentence in sentences:
        words = tuple(word.text for word in sentence)
        is_new = words not in seen and runs_of(sentence).isdisjoint(barred)
        if is_new and 0 < len(words) <= LONGEST and not any(map(is_contact, words)):
            seen.add(words)
            yield sentence


def write_texts(
    corpora: Path, texts: Path, wordnet: Path, work: Path, is_contact: Callable[[str], bool]
) -> None:
    """Each source goes to text/NAME.conllu in `work`, unless it is there already.

    It is cut into words as EWT is. Whatever is in a dev or a test file is left out.
    """
    missing = [name for name in SOURCES if not (work / f"text/{name}.conllu").exists()]
    if not missing:
        return
    tokeniser = tagger.train(tagger.read(corpora / "en-ewt-train.conllu"), algorithm="baseline")
    barred = runs_in(corpora / f"en-{name}-{part}.conllu" for name in SCORED for part in HELD_OUT)
    for name in missing:
        sentences = SOURCES[name](Texts(texts, wordnet, tokeniser))
        with finished(work / f"text/{name}.conllu") as path:
            write_conllu(usable(sentences, barred, is_contact), path)
