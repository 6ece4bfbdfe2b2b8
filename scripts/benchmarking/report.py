"""The measurements, as Markdown."""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from benchmarking import inputs
from benchmarking.jobs import SLOW, Job, obstacle, ratio
from benchmarking.plan import OURS, PEERS, TEST, TEXT, Plan
from benchmarking.targets import Row
from tagger.core.parallel import cores

_PEER_PACKAGES = "rustling", "python-crfsuite", "nltk", "spacy", "ufal.udpipe"
_VERSIONS = """
import importlib.metadata, sys
for name in sys.argv[1:]:
    for found in importlib.metadata.distributions(name=name):
        print(name, found.version)
        break
"""


def comparison(plan: Plan) -> Iterator[str]:
    """Speeds are relative to rustling's, or without it to the first system's."""
    names = {system: f"**tagger {name}**" for system, name in OURS.items()} | PEERS
    yardstick = "rustling" if "rustling" in plan.systems else plan.taggers[0]
    text = plan.corpora / TEXT
    size = len(text.read_bytes().split()) if text.exists() else 0
    yield f"Trained on en-ewt xpos and scored on its test file. {TEXT} has {size:,} tokens.\n"

    def cells(system: str) -> Iterator[str]:
        test, train, tag = plan.tag_test(system), plan.train(system), plan.tag(system)
        yield names[system]
        yield _skipped(test) or f"{inputs.accuracy(test.output, plan.corpora / TEST):.2%}"
        for job, other in (train, plan.train(yardstick)), (tag, plan.tag(yardstick)):
            yield _skipped(job) or _seconds(job)
            yield "" if obstacle([job, other]) else f"{ratio(other, job):.2f} ×"
            yield "" if job.obstacle else f"{job.megabytes():,.0f} MB"
        yield "" if tag.obstacle else f"{size / tag.seconds():,.0f}"

    relative = [f"speed against {yardstick}", "peak memory"]
    header = ["system", "accuracy", "training", *relative, "tagging", *relative, "tokens a second"]
    yield from _table(header, map(cells, plan.taggers))


def targets(rows: Iterable[Row]) -> Iterator[str]:
    def cells(row: Row) -> list[str]:
        jobs = row.job, row.against
        if skipped := _skipped(*jobs):
            return [row.what, skipped, row.target, "", ""]
        figures = (f"{_seconds(job)}, {job.megabytes():,.0f} MB" for job in jobs)
        return [row.what, row.figure(*jobs), row.target, *figures]

    yield from _table(["what", "measured", "target", "this run", "against"], map(cells, rows))


def method(plan: Plan, repeats: int) -> Iterator[str]:
    pinned = "pinned to one core" if hasattr(os, "sched_setaffinity") else "not pinned to a core"
    yield (
        f"Whole processes, {pinned} unless `-j` is given, with output written to a file. Figures "
        f"are medians of {repeats} interleaved round(s), and ratios are medians of each round's "
        f"ratio. † marks a single run: a job that takes over {SLOW:g} s is not repeated. We train "
        "from CoNLL-U; the peers are handed its words and tags. Ten times a file is ten copies, "
        f"in each of which the words seen at most {inputs.RARE} times are spelt anew. "
        "Calls in Python are timed inside the process, once the model is loaded. "
        "spaCy runs without its parser and entities, and UDPipe without its parser. UDPipe is "
        "trained for one iteration, which is enough to time it but says nothing of its accuracy.\n"
    )
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    yield f"Hardware: {_processor()}, {cores()} cores, {memory:.0f} GiB, {platform.system()}.\n"
    versions = [
        f"Python {platform.python_version()}",
        *_lines(sys.executable, "-m", "tagger", "--version"),
        *_lines(sys.executable, "-c", _VERSIONS, "numpy", "click"),
        *_lines(plan.peers_python, "-c", _VERSIONS, *_PEER_PACKAGES),
    ]
    yield f"Versions: {', '.join(versions)}."


def _table(header: Sequence[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
    for cells in header, ["---"] * len(header), *rows:
        yield f"| {' | '.join(cells)} |"
    yield ""


def _skipped(*jobs: Job) -> str | None:
    reason = obstacle(jobs)
    return reason and f"skipped: {reason}"


def _seconds(job: Job) -> str:
    return f"{job.seconds():.{3 if job.seconds() < 1 else 2}f} s{'†' * (len(job.runs) == 1)}"


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()


def _lines(*command: str) -> list[str]:
    return subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
