"""Run a command on some cores, and print its seconds, peak bytes and exit status.

Usage: python -I -S stopwatch.py CORES OUTPUT COMMAND...

A child's peak memory starts at its parent's size, so the parent is this bare interpreter.
"""

import os
import sys
import time


def main(cores: str, output: str, *command: str) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-int(cores) :])
    with open(output, "wb") as file:
        redirect = [(os.POSIX_SPAWN_DUP2, file.fileno(), 1)]
        start = time.perf_counter()
        child = os.posix_spawnp(command[0], command, os.environ, file_actions=redirect)
        _, status, usage = os.wait4(child, 0)
        seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    print(seconds, usage.ru_maxrss * unit, os.waitstatus_to_exitcode(status))


if __name__ == "__main__":
    main(*sys.argv[1:])
