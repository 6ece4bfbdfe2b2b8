"""Running the command line: in this process where that will do, and as a program where not."""

import inspect
import os
import shlex
import subprocess
import sys
from contextlib import contextmanager
from subprocess import PIPE
from threading import Timer
from typing import NamedTuple

from click.testing import CliRunner

from tagger.cli.main import main

PROGRAM = [sys.executable, "-m", "tagger"]
PATIENCE = 60  # seconds, after which a program that hangs is ended and its test fails
# Before click 8.2, the two streams are kept apart only on request.
_APART = {"mix_stderr": False} if "mix_stderr" in inspect.signature(CliRunner).parameters else {}


class Result(NamedTuple):
    status: int
    output: str
    messages: str


def invoke(command, text="", **environment):
    result = CliRunner(**_APART).invoke(
        main, command, text, environment, catch_exceptions=False, prog_name="tagger"
    )
    return Result(result.exit_code, result.stdout, result.stderr)


@contextmanager
def started(command, environment=None, **options):
    options = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE, **options}
    arguments = [*PROGRAM, *shlex.split(command)]
    with subprocess.Popen(arguments, env=os.environ | (environment or {}), **options) as process:
        (watchdog := Timer(PATIENCE, process.kill)).start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def run(command, text="", **options):
    with started(command, **options) as process:
        streams = process.communicate(text.encode() or None)
    return Result(process.returncode, *((stream or b"").decode() for stream in streams))


def assert_fails(result, message, status=1):
    """One line on standard error, and nothing on standard output."""
    assert (result.status, result.output) == (status, "")
    assert result.messages.startswith("Error: ")
    assert result.messages.count("\n") == 1
    assert message in result.messages
