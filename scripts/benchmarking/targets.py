"""The project's goals for speed and memory, each as one job measured against another."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from benchmarking.jobs import Job, ratio
from benchmarking.plan import LONGER_EWT, LONGER_TEXT, OURS, Input, Plan


class Row(NamedTuple):
    what: str
    figure: Callable[[Job, Job], str]
    job: Job
    against: Job
    target: str = ""


def speed(job: Job, against: Job) -> str:
    return f"{ratio(against, job):.2f} × the speed"


def time(job: Job, against: Job) -> str:
    return f"{ratio(job, against):.2f} × the time"


def memory(job: Job, against: Job) -> str:
    return f"{ratio(job, against, lambda run: run.megabytes):.2f} × the memory"


def _ours(plan: Plan, *among: str) -> Iterator[tuple[str, str]]:
    return ((system, OURS[system]) for system in among or OURS if system in plan.systems)


def tagging(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan):
        plain = plan.tag(system)
        if "rustling" in plan.systems:
            peer, goal = plan.tag("rustling"), {"hmm": "8", "memm": "3", "crf": "4"}[system]
            yield Row(f"{name} tagging, against rustling", speed, plain, peer, f"≥ {goal} ×")
        if system == "memm":
            greedy = plan.tag(system, "--decoder", "greedy")
            yield Row("MEMM tagging, greedy against Viterbi", speed, greedy, plain, "> 1 ×")
        raw, confident = plan.tag(system, "--format", "text"), plan.tag(system, "--confidence")
        yield Row(f"{name} tagging, raw text against tokens", time, raw, plain, "≤ 2 ×")
        yield Row(f"{name} tagging, `--confidence` against plain", time, confident, plain, "≤ 3 ×")


def startup(plan: Plan) -> Iterator[Row]:
    what = 'One sentence with `en-penn`, against `python -c "import click, numpy"`'
    yield Row(what, time, plan.one_sentence(), plan.bare_imports(), "≤ 1.75 ×")


def large_text(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan):
        plain, longer = plan.tag(system), plan.tag(system, text=LONGER_TEXT)
        what = f"{name} tagging, ten times the text"
        yield Row(what, time, longer, plain)
        yield Row(what, memory, longer, plain, "≤ 1.5 ×, from under 300 MB")
        both = plan.tag_on_two_cores(system)
        yield Row(f"{what}, `-j 2` against one core", speed, both, longer, "≥ 1.6 ×")


def training(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan):
        peer, label, goal = "crfsuite", "python-crfsuite", "≥ 8 ×, in 1 GB"
        if system == "hmm":
            peer, label, goal = "tnt", "NLTK's TnT", "≥ 3 ×"
        if peer in plan.systems:
            what = f"{name} training, against {label}"
            yield Row(what, speed, plan.train(system), plan.train(peer), goal)


def large_tagsets(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan, "crf"):
        for label, file, column, goal in (
            ("tr-imst morph", "tr-imst-train.conllu", "morph", 3),
            ("Brown", "brown-train.txt", None, 12),
        ):
            job = plan.train(system, Input(file), column)
            what = f"{name} training, {label} against en-ewt xpos"
            yield Row(what, time, job, plan.train(system), f"≤ {goal} ×, in 4 GB")


def large_corpus(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan, "hmm", "crf"):
        jobs = plan.train(system, LONGER_EWT), plan.train(system)
        yield Row(f"{name} training, ten times the tokens", time, *jobs, "≤ 12 ×")
        yield Row(f"{name} training, ten times the tokens", memory, *jobs, "≤ 10 ×")


SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in (tagging, startup, large_text, training, large_tagsets, large_corpus)
}
