"""What a benchmark reports, and the ways of timing that all of them share."""

import ctypes
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_SET_CHILD_SUBREAPER = 36  # an option of Linux's prctl


@dataclass(frozen=True)
class Measurement:
    """One figure, with its target if it has one. `detail` gives the raw values behind it."""

    name: str
    value: float
    unit: str
    detail: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_megabytes: float
    processor_seconds: float


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several timings, after one call that warms the caches."""
    work()
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def usage_of(command: Sequence[str | Path]) -> Usage:
    """A command's wall time, the peak memory of its largest process, and the CPU time of all."""
    # A child starts with its parent's peak memory, so a small process stands between.
    with tempfile.TemporaryFile("w+") as output:
        finished = subprocess.run(
            [sys.executable, "-m", "benchmarks.measurement", *command],
            stdout=subprocess.PIPE,
            stderr=output,
            text=True,
        )
        if finished.returncode:
            output.seek(0)
            raise RuntimeError(f"{command} failed:\n{output.read()}")
    return Usage(*json.loads(finished.stdout))


def best_usage(run: Callable[[], Usage], repeats: int = 3) -> Usage:
    """The quickest of several runs of a command, which is `best_seconds` for a whole process."""
    return min((run() for _ in range(repeats)), key=lambda usage: usage.seconds)


def ask_peer(peers_python: Path, script: str) -> Any:
    """Run `benchmarks/peers/SCRIPT.py` in the peers' environment; it prints one JSON value."""
    command = [str(peers_python), "-m", f"benchmarks.peers.{script}"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def _watch(command: Sequence[str]) -> int:
    if sys.platform == "linux":  # adopt orphans, or the jobs of a fork server would not be counted
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    start = time.perf_counter()
    status = subprocess.run(command, stdout=sys.stderr).returncode
    seconds = time.perf_counter() - start
    with suppress(ChildProcessError):
        while True:
            os.wait()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    print(json.dumps([seconds, used.ru_maxrss / per_megabyte, used.ru_utime + used.ru_stime]))
    return status


if __name__ == "__main__":
    sys.exit(_watch(sys.argv[1:]))
