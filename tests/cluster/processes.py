"""A real cluster on the loopback interface, and the `tagger` command."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PATIENCE = 120  # seconds; only a failing test waits this long


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder = folder
        self._file = folder / "scheduler.json"

    def __enter__(self):
        from distributed import Client

        try:
            self._start("scheduler", "--port", "0")
            self.add_worker()
            wait_until(lambda: self._file.exists() and self._file.read_text().endswith("}"))
            self.address = json.loads(self._file.read_text())["address"]
            self.client = self.enter_context(Client(self.address, set_as_default=False))
            self.client.wait_for_workers(1, timeout=PATIENCE)
        except BaseException:
            self.close()
            raise
        return self

    def add_worker(self):
        options = ["--nthreads", "2", "--no-nanny", "--local-directory", self._folder]
        self.worker = self._start("worker", *options)

    def _start(self, role, *options):
        command = [sys.executable, "-m", "dask", role, *LOOPBACK, "--scheduler-file", self._file]
        with open(self._folder / f"{role}.log", "ab") as log:
            process = subprocess.Popen([*command, *options], cwd=self._folder, stderr=log)
        self.callback(process.wait)
        self.callback(process.kill)
        return process


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def run(*arguments, cwd, before="pass"):
    """`before` is Python to run first."""
    program = f"import sys; {before}; from tagger.cli import run; run()"
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, input="", capture_output=True, encoding="utf-8", timeout=PATIENCE
    )
