"""`tagger info`"""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import click

from tagger.analysis.evaluation.display import counted, percent
from tagger.analysis.glosses import glosses
from tagger.cli import options, tables, terminal
from tagger.cli.help import Command
from tagger.core.errors import OptionError, quote

Record = dict[str, Any]
Rows = list[tuple[str, str]]

_TAGS = 20
_STATES = 10  # as many columns of A fit on a line


@click.command("info", cls=Command, short_help="Describe a model or a corpus.")
@click.argument("paths", nargs=-1, type=options.PATH, metavar="[PATH]...")
@options.model
@click.option("--word", metavar="WORD", help="Show what it knows of this word.")
@click.option("--tables", "with_tables", is_flag=True, help="Show an HMM's tables, A and B.")
@click.option("--words", metavar="W,W", help="The words of table B.")
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help=f"Tags to list.  [default: {_TAGS}, and {_STATES} in A and B]",
)
@options.as_json
@options.reading
def command(
    paths: tuple[str, ...],
    model: str | None,
    word: str | None,
    with_tables: bool,
    words: str | None,
    top: int | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Describe a model, or a corpus in one or more files. By default, the model that `tag` uses.

    \b
    Examples:
      tagger info
      tagger info en-upos --word back
      tagger info data/janet.json --tables --words Janet,will,back
      tagger info --column xpos treebank.conllu
    """
    from tagger.analysis.inspection.info import info, open_either

    reading = options.take_reading(given)
    if paths and model is not None:
        raise OptionError("give a PATH or -m, not both.")
    with_tables = with_tables or words is not None
    if with_tables and word is not None:
        raise OptionError("--word does not go with --tables. List the words of B with --words.")
    if len(paths) > 1:
        source: Any = options.corpus_of(paths, reading)
    else:
        source = open_either(paths[0], reading) if paths else terminal.find_model(model)
    states = top if as_json else top or _STATES
    record = info(source, word, tables=with_tables, words=words, top=states)

    if as_json:
        tables.write_json(record)
    elif with_tables:
        _show_tables(record["tables"])
    elif word is not None:
        _show_word(record["word"], top or _TAGS, glosses(record["tags"]))
    else:
        rows = _model_rows(record) if record["kind"] == "model" else _corpus_rows(record)
        tables.table([row for row in rows if row[1]], "<<")
        _show_tags(record["tags"], top or _TAGS)


def _show_tables(hmm: Record) -> None:
    impossible = -math.inf if hmm.get("log") else 0

    def cells(row: dict[str, float], columns: Iterable[str]) -> list[str]:
        return [f"{row.get(column, impossible):.4g}" for column in columns]

    states, ends = list(hmm["transitions"]), "end" in hmm
    rows = [["(start)", *cells(hmm["start"], states), *[""] * ends]]
    for state, row in hmm["transitions"].items():
        rows.append([state, *cells(row, states), *(cells(hmm["end"], [state]) if ends else [])])
    tables.line("A: transitions, P(column | row)", bold=True)
    tables.matrix(rows, ["", *states, *["(end)"] * ends])

    words = list(dict.fromkeys(word for row in hmm["emissions"].values() for word in row))
    rows = [[state, *cells(row, words)] for state, row in hmm["emissions"].items()]
    tables.line()
    tables.line("B: emissions, P(word | row)", bold=True)
    tables.matrix(rows, ["", *words])
    for note in ["", *hmm["description"].splitlines()] if hmm["description"] else []:
        tables.line(note)


def _model_rows(model: Record) -> Rows:
    settings = {name: value for name, value in model["options"].items() if name != "algorithm"}
    learnt = []
    if model["tokens"]:
        learnt = [
            counted(model["sentences"], "sentence"),
            counted(model["tokens"], "token") + _untagged(model),
        ]
    if model["unlabeled_tokens"]:
        learnt.append(f"{counted(model['unlabeled_tokens'], 'token')} of untagged text")
    weights = model.get("interpolation_weights", {})
    sizes = [counted(model[name], name[:-1]) for name in ("features", "weights") if name in model]
    return [
        ("Model", model["name"]),
        ("Algorithm", model["algorithm"] + ", given by its tables" * ("tables" in model)),
        ("Options", ", ".join(f"{name} {_setting(value)}" for name, value in settings.items())),
        ("Column", str(model["column"] or "")),
        ("Feature columns", ", ".join(map(str, model["feature_columns"]))),
        ("Trained on", ", ".join(learnt)),
        ("Words", f"{model['types']:,}"),
        ("Tags", f"{len(model['tags']):,}"),
        ("Interpolation", ", ".join(f"{name} {weight:.4f}" for name, weight in weights.items())),
        ("Size", ", ".join(sizes)),
        ("Temperature", f"{model['temperature']:.3f}" if "temperature" in model else ""),
        *(("Component", f"{name}: {text}") for name, text in model["components"].items()),
        ("Credit", model["credit"]),
    ]


def _setting(value: object) -> str:
    return ("no", "yes")[value] if isinstance(value, bool) else str(value)


def _corpus_rows(corpus: Record) -> Rows:
    files = corpus["files"]
    layouts = Counter(map(_layout, files))
    ambiguous = ""
    if corpus["ambiguous_types"] is not None:
        shares = (percent(corpus[f"ambiguous_{unit}"]) for unit in ("types", "tokens"))
        ambiguous = "{} of types and {} of tokens".format(*shares)
    return [
        ("Corpus", files[0]["file"] if len(files) == 1 else counted(len(files), "file")),
        *(
            ("Format", f"{layout} ({counted(count, 'file')})" if len(layouts) > 1 else layout)
            for layout, count in layouts.items()
        ),
        ("Sentences", f"{corpus['sentences']:,}"),
        ("Longest", counted(corpus["longest_sentence"], "token")),
        ("Tokens", f"{corpus['tokens']:,}{_untagged(corpus)}"),
        ("Types", f"{corpus['types']:,} ({corpus['types_seen_once']:,} seen once)"),
        ("Tags", f"{len(corpus['tags']):,}"),
        ("Ambiguous", ambiguous),
    ]


def _layout(file: Record) -> str:
    parts = [file["format"], file["encoding"]]
    if file["separator"]:
        parts.append(f"split at {quote(file['separator'])}")
    if file["column"]:
        parts.append(f"tags in column {file['column']}")
    return ", ".join(parts)


def _untagged(record: Record) -> str:
    return f" ({record['untagged_tokens']:,} untagged)" if record["untagged_tokens"] else ""


def _show_tags(counts: dict[str, int | None], top: int) -> None:
    total, meanings = sum(filter(None, counts.values())), glosses(counts)
    last = "Meaning" * bool(meanings)
    if total:
        rows = [
            (tag, f"{n:,}", percent((n or 0) / total), meanings.get(tag, ""))
            for tag, n in counts.items()
        ]
        tables.section(rows, "<>><", ("Tag", "Count", "Share", last), top)
    else:
        tables.section([(tag, meanings.get(tag, "")) for tag in counts], "<<", ("Tag", last), top)


def _show_word(word: Record, top: int, meanings: dict[str, str]) -> None:
    if word["count"]:
        seen = f"seen {counted(word['count'], 'time')}"
    else:
        seen = "in the tables" if word["known"] else "unknown"
    if word.get("ending"):
        seen += f"; its tags are guessed {'in part ' * word['known']}from -{word['ending']}"
    if word.get("class", "?") != "?":
        seen += f"; its class, in any letter case, is {word['class']}"
    tables.line(f"{word['text']}: {seen}")

    columns = {
        "Count": {tag: f"{n:,}" for tag, n in word["tags"].items()},
        "Probability": {tag: percent(p) for tag, p in word.get("probabilities", {}).items()},
        "Emission": {tag: f"{p:.4g}" for tag, p in word.get("emissions", {}).items()},
    }
    columns = {name: cells for name, cells in columns.items() if cells}
    tags = dict.fromkeys(tag for cells in columns.values() for tag in cells)
    align = "<" + ">" * len(columns) + "<" * bool(meanings)
    columns |= {"Meaning": meanings} if meanings else {}
    rows = [(tag, *(cells.get(tag, "") for cells in columns.values())) for tag in tags]
    tables.section(rows, align, ("Tag", *columns), top)
