"""Help, version and completion."""

import re
import shlex
import subprocess
import sys

import click
import pytest
from cli.running import invoke

import tagger
from tagger.cli.main import COMMANDS, main


def test_the_main_help_lists_every_command():
    result = invoke("--help")
    assert result.status == 0
    assert re.findall(r"^  (\w+)  ", result.output.partition("Commands:")[2], re.M) == [*COMMANDS]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_has_examples_that_the_command_accepts(name):
    shown = invoke(f"{name} --help").output.partition("Example")[2].partition("Options:")[0]
    examples = re.findall(rf"\btagger {name}\b([^<>|\n]*)", shown.replace("\\\n", ""))
    assert examples
    command = main.get_command(click.Context(main), name)
    for example in examples:
        command.make_context(name, shlex.split(example, comments=True))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_short_flag_gives_help_too(name):
    done = subprocess.run([sys.executable, "-m", "tagger", name, "-h"], capture_output=True)
    assert done.returncode == 0 and b"-h, --help" in done.stdout


def test_a_long_help_has_each_option_once_under_a_topic():
    shown = invoke("tag --help").output.partition("\nOptions:")[2]
    options = main.get_command(click.Context(main), "tag").params[1:]
    listed = re.findall(r"^  (?:-\w, )?(--[\w-]+)", shown, re.M)
    assert sorted(listed) == sorted(["--help", *(option.opts[-1] for option in options)])
    assert "--beam" in shown.partition("\nSearch:")[2].partition("\n\n")[0]


def test_version():
    assert invoke("--version") == (0, f"tagger {tagger.__version__}\n", "")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("tr", "plain,train"),
        ("tag --conf", "plain,--confidence"),
        ("train -a c", "plain,crf"),
        ("tag -m new", "file,new"),
    ],
)
def test_the_shell_completes_commands_options_choices_and_files(typed, offered):
    line = {"COMP_WORDS": f"tagger {typed}", "COMP_CWORD": str(len(typed.split()))}
    assert invoke("", _TAGGER_COMPLETE="bash_complete", **line).output.split() == [offered]


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("info -m en --model=janet.json", "-m or --model"),
        ("sample -n 1 -n2", "-n"),
        ("tag --to conllu input.txt --to slash", "--to"),
    ],
)
def test_an_option_of_one_value_warns_when_it_is_given_twice(project, command, flags):
    result = invoke(command)
    message = f"Warning: {flags} takes one value but is given 2 times. The last one counts.\n"
    assert (result.status, result.messages) == (0, message)


@pytest.mark.parametrize(
    "command",
    ["info --json --json", "eval --gold test.txt --gold train.txt", "info --word --word"],
)
def test_flags_lists_and_values_that_look_like_flags_may_be_repeated(project, command):
    assert invoke(command).messages == ""
