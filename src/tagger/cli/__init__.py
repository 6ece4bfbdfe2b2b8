"""The command line. Each command is a module that parses options, calls the API and prints."""

import gc
import io
import os
import sys
from contextlib import suppress
from typing import NoReturn


def run() -> NoReturn:
    """The `tagger` program. It skips slow parts of start-up and exit, to suit short runs."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads takes time
    gc.set_threshold(200_000)
    bytes(31 << 20)  # once it has freed such a block, glibc keeps up to twice as much for reuse
    sys.setswitchinterval(0.0002)  # with -j, a thread needs the GIL briefly between kernels
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        # Under PYTHONUNBUFFERED, a write that a full disk cuts short would pass for whole.
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(io.FileIO(1, "w", closefd=False)))
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]

    status = 0
    try:
        from tagger.cli.main import main

        # Only paths are expanded, by `corpus_of`, so that `--sentence-end ?` is left alone.
        main(prog_name="tagger", windows_expand_args=False)
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else 1
    except KeyboardInterrupt:
        status = 130
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError):
            stream.flush()
    if "distributed" in sys.modules:  # a cluster must shut down in good order
        sys.exit(status)
    os._exit(status)
