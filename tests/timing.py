"""Time whole commands, for the benchmarks."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from peers import NOTEWRIGHT


class Cost(NamedTuple):
    clock: float  # seconds
    processor: float  # seconds, of all the command's processes
    megabytes: float  # the most that any one of them held
    files: int  # written


def compile_package():
    """As pip would have, for any install but an editable one."""
    compileall.compile_dir(Path(find_spec("notewright").origin).parent, quiet=1)


def measure(words):
    """The command runs in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        start = time.perf_counter()
        process = subprocess.Popen(words, cwd=folder, **quiet)
        _, status, used = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if words[0] == NOTEWRIGHT and process.returncode:
            sys.exit(f"this failed: {' '.join(map(str, words))}")
        files = sum(path.is_file() for path in Path(folder).rglob("*"))
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(seconds, used.ru_utime + used.ru_stime, megabytes, files)


def best_of(rounds, *commands):
    """For each command, the least of each cost. They take turns, so that all meet the same load."""
    taken = [list(map(measure, commands)) for _ in range(rounds)]
    return [Cost(*map(min, zip(*costs, strict=True))) for costs in zip(*taken, strict=True)]


def show(what, ours, peer, theirs, target=None):
    print(
        f"{what}: {ours.clock:.2f} s, {ours.clock / theirs.clock:.2f} times {peer} "
        f"({theirs.clock:.2f} s){f'; target {target}' if target else ''}. In processor time "
        f"{ours.processor:.2f} s, {ours.processor / theirs.processor:.2f} times",
        flush=True,
    )
