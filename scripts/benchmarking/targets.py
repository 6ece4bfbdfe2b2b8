"""The project's goals for speed and memory, each as one job measured against another."""

from collections.abc import Callable, Iterator
from operator import methodcaller
from typing import NamedTuple

from benchmarking.jobs import Job, ratio
from benchmarking.plan import LONGER_EWT, LONGER_TEXT, OURS, PIPELINES, Input, Plan

_CALLS = {"pipe": "`pipe` on 10,000 sentences", "each": "`annotate` on each of 2,000 sentences"}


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
            peer, goal = plan.tag("rustling"), {"hmm": "14", "memm": "5.5", "crf": "7.5"}[system]
            yield Row(f"{name} tagging, against rustling", speed, plain, peer, f"≥ {goal} ×")
        if system == "memm":
            greedy = plan.tag(system, "--decoder", "greedy")
            yield Row("MEMM tagging, greedy against Viterbi", speed, greedy, plain, "> 1 ×")
        raw, confident = plan.tag(system, "--format", "text"), plan.tag(system, "--confidence")
        yield Row(f"{name} tagging, raw text against tokens", time, raw, plain, "≤ 2 ×")
        yield Row(f"{name} tagging, `--confidence` against plain", time, confident, plain, "≤ 3 ×")


def english(plan: Plan) -> Iterator[Row]:
    every_column = plan.built_in("en", "--to", "conllu")
    if "rustling" in plan.systems:
        penn = plan.built_in("en-penn", "--format", "tokens")
        yield Row("`en-penn` tagging, against rustling", speed, penn, plan.tag("rustling"), "≥ 4 ×")
    what = "`en` from raw text to CoNLL-U"
    for system, goal in ("spacy", 32), ("udpipe", 35):
        if system in plan.systems:
            peer = plan.annotate(system)
            yield Row(
                f"{what}, against {PIPELINES[system]}", speed, every_column, peer, f"≥ {goal} ×"
            )
    if "crf" in plan.systems:
        longer = plan.built_in("en", "--to", "conllu", text=LONGER_TEXT)
        goal = "≤ 1.5 ×, from under 300 MB"
        yield Row(f"{what}, ten times the text", memory, longer, every_column, goal)


def python(plan: Plan) -> Iterator[Row]:
    for way, goal in ("pipe", 22), ("each", 3):
        if "spacy" in plan.systems:
            jobs = plan.calls("tagger", way), plan.calls("spacy", way)
            yield Row(f"{_CALLS[way]}, against spaCy", speed, *jobs, f"≥ {goal} ×")


def outputs(plan: Plan) -> Iterator[Row]:
    conllu = plan.built_in("en", "--to", "conllu")
    for to in "csv", "vertical":
        job = plan.built_in("en", "--to", to)
        yield Row(f"`--to {to}`, against `--to conllu`", time, job, conllu, "≤ 1.2 ×")
    yield Row("`find`, against `--to conllu`", time, plan.find("ADJ+ NOUN"), conllu, "≤ 1.2 ×")
    folder = "-o", f"{plan.scratch / 'tagged'}/"
    for what, options in ("one output", ()), ("a folder", folder):
        job = plan.small_files(*options)
        yield Row(f"Small files to {what}, against one file", time, job, conllu, "≤ 3 ×")


def earlier(plan: Plan) -> Iterator[Row]:
    """Against an earlier release. The goals are for release 1.1."""
    goals = {"hmm": 1.15, "memm": 1.2, "crf": 1.2}
    rows: list[tuple[str, Callable[[Plan], Job], float]] = [
        ("`en` from raw text to CoNLL-U", lambda it: it.built_in("en", "--to", "conllu"), 1.8),
        (_CALLS["pipe"], lambda it: it.calls("tagger", "pipe"), 1.4),
        (_CALLS["each"], lambda it: it.calls("tagger", "each"), 3.5),
        *((f"{name} tagging", methodcaller("tag", it), goals[it]) for it, name in _ours(plan)),
        ("One sentence with `en-penn`", lambda it: it.one_sentence("en-penn"), 1.07),
    ]
    for what, job, goal in rows:
        if plan.earlier is not None:
            jobs = job(plan), job(plan.earlier)
            yield Row(f"{what}, against the earlier release", speed, *jobs, f"≥ {goal} ×")


def chinese(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan, "hmm", "crf"):
        jobs = plan.chinese(system, "text"), plan.chinese(system, "tokens")
        yield Row(f"{name} tagging, raw Chinese against segmented", time, *jobs, "≤ 3 ×")


def startup(plan: Plan) -> Iterator[Row]:
    for model, goal in ("en-penn", 1.7), ("en", 2.25), ("en --to conllu", 2.25):
        what = f'One sentence with `{model}`, against `python -c "import click, numpy"`'
        yield Row(what, time, plan.one_sentence(*model.split()), plan.bare_imports(), f"≤ {goal} ×")


def large_text(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan):
        plain, longer = plan.tag(system), plan.tag(system, text=LONGER_TEXT)
        what = f"{name} tagging, ten times the text"
        yield Row(what, time, longer, plain)
        yield Row(what, memory, longer, plain, "≤ 1.5 ×, from under 180 MB")
        both = plan.tag_on_two_cores(system)
        yield Row(f"{what}, `-j 2` against one core", speed, both, longer, "≥ 1.6 ×")


def training(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan):
        peer, label, goal = "crfsuite", "python-crfsuite", "≥ 8 ×, in 1 GB"
        if system == "hmm":
            peer, label, goal = "tnt", "NLTK's TnT", "≥ 4 ×"
        if peer in plan.systems:
            what = f"{name} training, against {label}"
            yield Row(what, speed, plan.train(system), plan.train(peer), goal)


def all_columns(plan: Plan) -> Iterator[Row]:
    for system, name in _ours(plan, "crf"):
        jobs = plan.train(system, column="all"), plan.train(system)
        yield Row(f"{name} training, `--column all` against xpos", time, *jobs, "≤ 4 ×, in 1 GB")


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
        epochs = ", in 5 epochs and not 8" * (system == "crf")
        yield Row(f"{name} training, ten times the tokens{epochs}", time, *jobs, "≤ 12 ×")
        yield Row(f"{name} training, ten times the tokens", memory, *jobs, "≤ 10 ×")


SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in (
        tagging,
        english,
        python,
        outputs,
        earlier,
        chinese,
        startup,
        large_text,
        training,
        all_columns,
        large_tagsets,
        large_corpus,
    )
}
