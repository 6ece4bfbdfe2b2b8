"""Whole processes, measured in interleaved rounds."""

import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import NamedTuple

SLOW = 10.0  # a job that takes more seconds than this is run only once


class Run(NamedTuple):
    seconds: float
    megabytes: float


@dataclass(eq=False)
class Job:
    name: str
    command: Sequence[str | Path]
    output: Path
    needs: Sequence["Job"] = ()
    cores: int = 1
    repeated: bool = True
    times_itself: bool = False  # its output is the seconds that count
    obstacle: str | None = None  # why it has no figures
    failed: bool = False
    runs: list[Run] = field(default_factory=list)

    def seconds(self) -> float:
        return median(run.seconds for run in self.runs)

    def megabytes(self) -> float:
        return median(run.megabytes for run in self.runs)

    def is_due(self) -> bool:
        self.obstacle = self.obstacle or obstacle(self.needs)
        again = self.repeated and all(run.seconds <= SLOW for run in self.runs[:1])
        return not self.obstacle and (again or not self.runs)

    def run(self) -> None:
        stopwatch = [sys.executable, "-I", "-S", Path(__file__).with_name("stopwatch.py")]
        done = subprocess.run(
            list(map(str, [*stopwatch, self.cores, self.output, *self.command])),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
        )
        seconds, peak, status = done.stdout.split() or ("", "", "unknown")
        if status == "0":
            seconds = self.output.read_text() if self.times_itself else seconds
            self.runs.append(Run(float(seconds), int(peak) / 1e6))
        else:
            last_words = (done.stderr.strip() or f"status {status}").splitlines()[-1]
            self.obstacle, self.failed = f"{self.name} failed: {last_words}", True


def obstacle(jobs: Iterable[Job]) -> str | None:
    return next((job.obstacle for job in jobs if job.obstacle), None)


def side_by_side(pairs: Iterable[tuple[Job, Job]]) -> list[Job]:
    """Each job next to one that it is compared with, since a machine's speed keeps changing."""
    order: list[Job] = []
    for pair in pairs:
        placed = [job for job in pair if job in order]
        at = order.index(placed[0]) + 1 if placed else len(order)
        order[at:at] = (job for job in pair if job not in placed)
    return order


def measure(wanted: Sequence[Job], repeats: int) -> list[Job]:
    """Run the jobs, after those they need, in rounds: a slow spell then falls on all alike."""
    jobs = list(dict.fromkeys([*_needs_of(wanted), *wanted]))
    for number in range(1, repeats + 1):
        for job in filter(Job.is_due, jobs):
            print(f"[{number}/{repeats}] {job.name}: ", end="", file=sys.stderr, flush=True)
            job.run()
            result = job.obstacle or "{:.2f} s, {:.0f} MB".format(*job.runs[-1])
            print(result, file=sys.stderr)
    return jobs


def _needs_of(jobs: Iterable[Job]) -> Iterator[Job]:
    for job in jobs:
        yield from _needs_of(job.needs)
        yield from job.needs


def ratio(top: Job, bottom: Job, of: Callable[[Run], float] = lambda run: run.seconds) -> float:
    """The median over the rounds. A job that ran once has that figure in each."""
    rounds = range(max(len(top.runs), len(bottom.runs)))
    return median(
        of(top.runs[n % len(top.runs)]) / of(bottom.runs[n % len(bottom.runs)]) for n in rounds
    )
