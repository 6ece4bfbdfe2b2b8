"""Every job that a table can ask for. Asking twice gives the same job, so it is measured once."""

import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from benchmarking import inputs
from benchmarking.jobs import Job
from tagger.core.parallel import cores

OURS = {"hmm": "HMM", "memm": "MEMM", "crf": "CRF"}
PEERS = {
    "rustling": "rustling, defaults",
    "rustling-words": "rustling, word features",
    "crfsuite": "python-crfsuite",
    "tnt": "NLTK TnT",
    "perceptron": "NLTK perceptron",
}
PIPELINES = {"spacy": "spaCy", "udpipe": "UDPipe 1"}
TRAIN, TEST, TEXT = "en-ewt-train.conllu", "en-ewt-test.conllu", "brown-words.txt"


@dataclass(frozen=True)
class Input:
    """A file of the corpora folder, or one made from it."""

    source: str
    make: Callable[[Path], Iterable[str]] | None = None

    @property
    def name(self) -> str:
        return self.source if self.make is None else f"{self.make.__name__}.{self.source}"


EWT, BROWN_WORDS = Input(TRAIN), Input(TEXT)
LONGER_EWT, LONGER_TEXT = Input(TRAIN, inputs.longer_treebank), Input(TEXT, inputs.longer_text)


@dataclass
class Plan:
    corpora: Path
    scratch: Path
    peers_python: str
    systems: Sequence[str]
    spacy_model: str
    earlier_python: str | None = None  # it has an earlier release of tagger
    python: str = sys.executable
    _jobs: dict[str, Job] = field(default_factory=dict, init=False)

    @cached_property
    def earlier(self) -> "Plan | None":
        """The same jobs, run by the earlier release with models that it trains itself."""
        if self.earlier_python is None:
            return None
        (scratch := self.scratch / "earlier").mkdir()
        return replace(self, scratch=scratch, python=self.earlier_python, earlier_python=None)

    @property
    def taggers(self) -> list[str]:
        """The systems that are trained for Penn tags alone, and are given tokens."""
        return [system for system in self.systems if system not in PIPELINES]

    def train(self, system: str, corpus: Input = EWT, column: str | None = "xpos") -> Job:
        model = self._model(system, corpus, column)
        if system in OURS:
            options = ["--column", column] if column else []
            command = self._tagger("train", "-a", system, "-o", model, *options)
        else:
            command = self._peer(system, "train", model)
            corpus = Input(corpus.source, inputs.words_and_tags)
        return self._job(f"{system} train{' all' * (column == 'all')}", command, corpus)

    def tag(self, system: str, *options: str, text: Input = BROWN_WORDS, **more: Any) -> Job:
        """A later --format overrides the first."""
        model = self._model(system, EWT, "xpos")
        command = self._peer(system, "tag", model)
        if system in OURS:
            command = self._tagger("tag", "-m", model, "--format", "tokens", *options)
        name = " ".join([system, "tag", *options])
        return self._job(name, command, text, needs=[self.train(system)], **more)

    def tag_test(self, system: str) -> Job:
        return self.tag(system, text=Input(TEST, inputs.tokens), repeated=False)

    def tag_on_two_cores(self, system: str) -> Job:
        obstacle = "there is only one core" if cores() < 2 else None
        return self.tag(system, "-j", "2", text=LONGER_TEXT, cores=2, obstacle=obstacle)

    def built_in(self, model: str, *options: str, text: Input = BROWN_WORDS) -> Job:
        command = self._tagger("tag", "-m", model, *options)
        return self._job(" ".join([model, *options]), command, text)

    def annotate(self, system: str) -> Job:
        """spaCy or UDPipe, from raw text to tags and lemmas."""
        program = [self.peers_python, Path(__file__).with_name("pipelines.py"), system]
        model = self.spacy_model if system == "spacy" else self._model(system, EWT, "all")
        asked = subprocess.run([*program, "check", model], capture_output=True, encoding="utf-8")
        obstacle, needs = asked.stdout.strip() or None, []
        if system == "udpipe":
            command = [*program, "train", model]
            needs = [self._job("udpipe train", command, EWT, obstacle=obstacle, repeated=False)]
        command = [*program, "annotate", model]
        return self._job(f"{system} annotate", command, BROWN_WORDS, needs=needs, obstacle=obstacle)

    def calls(self, system: str, way: str) -> Job:
        """tagger or spaCy in Python, with a `pipe` of short texts or a call for `each`."""
        python, model, obstacle = self.python, "en", None
        if system == "spacy":
            python, model = self.peers_python, self.spacy_model
            obstacle = self.annotate(system).obstacle
        command = [python, Path(__file__).with_name("calls.py"), system, way, model]
        text = Input(TEXT, inputs.many_texts if way == "pipe" else inputs.few_texts)
        return self._job(f"{system} {way}", command, text, obstacle=obstacle, times_itself=True)

    def find(self, pattern: str) -> Job:
        return self._job("find", self._tagger("find", "-m", "en", pattern), BROWN_WORDS)

    def small_files(self, *options: str) -> Job:
        folder, text = self.scratch / "small-files", self.corpora / TEXT
        if text.exists() and not folder.exists():
            inputs.write_small_files(text, folder)
        command = self._tagger("tag", "-m", "en", "--to", "conllu", *options, folder)
        obstacle = None if text.exists() else f"{TEXT} is missing"
        return self._job(" ".join(["small files", *options[:1]]), command, obstacle=obstacle)

    def chinese(self, system: str, format: str) -> Job:
        """The same words as raw text, or already segmented."""
        corpus = Input("zh-gsd-train.conllu")
        text = Input(corpus.source, inputs.unspaced if format == "text" else inputs.spaced)
        command = self._tagger("tag", "-m", self._model(system, corpus, "upos"), "--format", format)
        return self._job(f"{system} tag", command, text, needs=[self.train(system, corpus, "upos")])

    def one_sentence(self, model: str, *options: str) -> Job:
        text = self.scratch / "sentence.txt"
        text.write_text("She will read the book.\n")
        command = self._tagger("tag", "-m", model, *options, text)
        return self._job(" ".join(["one sentence", model, *options]), command)

    def bare_imports(self) -> Job:
        return self._job("bare imports", [self.python, "-c", "import click, numpy"])

    def _job(
        self, name: str, command: list[str | Path], source: Input | None = None, **more: Any
    ) -> Job:
        if source is not None:
            name, command = f"{name} {source.name}", [*command, self._path(source)]
            if not (self.corpora / source.source).exists():
                more["obstacle"] = f"{source.source} is missing"
        name += "" if self.python == sys.executable else ", earlier release"
        output = self.scratch / f"{len(self._jobs)}.out"
        return self._jobs.setdefault(name, Job(name, command, output, **more))

    def _path(self, source: Input) -> Path:
        original, made = self.corpora / source.source, self.scratch / source.name
        if source.make is None:
            return original
        if original.exists() and not made.exists():
            with open(made, "w", encoding="utf-8") as file:
                file.writelines(source.make(original))
        return made

    def _model(self, system: str, corpus: Input, column: str | None) -> Path:
        return self.scratch / f"{system}.{corpus.name}.{column}.model"

    def _tagger(self, *arguments: str | Path) -> list[str | Path]:
        script = Path(self.python).with_name("tagger")
        program = [str(script)] if script.exists() else [self.python, "-m", "tagger"]
        return [*program, *arguments]

    def _peer(self, *arguments: str | Path) -> list[str | Path]:
        return [self.peers_python, Path(__file__).with_name("peers.py"), *arguments]
