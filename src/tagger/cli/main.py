"""The group of commands, and how every failure reaches the user."""

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from tagger import __version__
from tagger.core.errors import OptionError, TaggerError, TaggerWarning, locate, warn
from tagger.core.files import write_error

COMMANDS = (
    "train",
    "tag",
    "find",
    "eval",
    "crossval",
    "audit",
    "explain",
    "score",
    "sample",
    "info",
    "convert",
    "install",
    "models",
)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"tagger.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:  # which is for the shell's completion
            _warn_of_repeats(click.Context(command, ctx), rest)
        return name, command, rest

    def make_context(self, *arguments: Any, **more: Any) -> click.Context:
        with _reporting():  # --help and --version print from here
            return super().make_context(*arguments, **more)

    def invoke(self, ctx: click.Context) -> None:
        with _reporting():
            super().invoke(ctx)
            sys.stdout.flush()
        from tagger.cli.options import has_failures

        if has_failures(ctx):
            sys.exit(1)


def _warn_of_repeats(context: click.Context, arguments: list[str]) -> None:
    """Click keeps the last value of an option, and drops the others without a word."""
    with suppress(click.UsageError):  # the command will report it
        _, _, typed = context.command.make_parser(context).parse_args(list(arguments))
        for option, times in Counter(typed).items():
            if (
                times > 1
                and isinstance(option, click.Option)
                and not (option.multiple or option.is_flag)
            ):
                flags = " or ".join(option.opts)
                warn(f"{flags} takes one value but is given {times} times. The last one counts.")


@contextmanager
def _reporting() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", TaggerWarning)
        warnings.showwarning = _show_warning
        try:
            if sys.stdout is None:
                raise TaggerError("standard output is closed. Send it to a file or a pipe.")
            yield
        except TaggerError as error:
            _fail(
                locate(error.message, error.file, error.line),
                2 if isinstance(error, OptionError) else 1,
            )
        except BrokenPipeError:
            sys.exit(141)  # as if by SIGPIPE
        except OSError as error:  # readers report their own
            _fail(write_error(error.filename or "<stdout>", error), 1)
        except MemoryError:
            _fail("out of memory. Use the default --beam, or shorter sentences.", 1)
        except KeyboardInterrupt:
            sys.exit(130)


def _fail(error: object, status: int) -> NoReturn:
    click.echo(f"Error: {error}", err=True)
    sys.exit(status)


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group(
    cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="tagger", message="%(prog)s %(version)s")
def main() -> None:
    """Train, run and evaluate part-of-speech taggers.

    \b
    Example:
      tagger train corpus.txt
      tagger tag < input.txt
      tagger eval --gold test.txt
    """
