"""A command whose --help has its options under topics."""

from typing import Any

import click

# An option that is in none of these is the command's own, and comes first.
TOPICS = {
    "Output": "--output --to --lemmas --confidence --nbest --least-certain --json --html --svg",
    "Learning": (
        "--algorithm --order --classic --bidirectional --epochs --l1 --l2 --cutoff --dropout"
    ),
    "More to learn from": "--dev --init --unlabeled --word-classes --em --iterations",
    "Search": "--decoder --beam --lexicon --keep-tags",
    "Input": "--format --encoding --skip-invalid --keep-going",
    "Raw text and records": "--wrapped --one-per-line --abbreviations --text-column --id-column",
    "Columns and tags": (
        "--column --word-column --lemma-column --feature-columns --separator --sentence-end --map"
    ),
    "Large jobs": "--jobs --scheduler",
}
_OWN = "Options"
_FEW = 10  # so few options are easier to read as one list


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        records = {option: option.get_help_record(ctx) for option in options}
        shown = {option: record for option, record in records.items() if record}
        sections: dict[str, list[Any]] = {topic: [] for topic in (_OWN, *TOPICS)}
        for option, record in shown.items():
            sections[_topic(option) if len(shown) > _FEW else _OWN].append(record)
        for topic in filter(sections.get, sections):
            with formatter.section(topic):
                formatter.write_dl(sections[topic])


def _topic(option: click.Parameter) -> str:
    return next((name for name, flags in TOPICS.items() if option.opts[-1] in flags.split()), _OWN)
