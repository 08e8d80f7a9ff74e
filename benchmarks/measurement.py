"""What a benchmark reports, and the ways of timing that all of them share."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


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
    """Wall time of a command, and the peak memory of the largest process under it."""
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


def ask_peer(peers_python: Path, script: str) -> Any:
    """Run `benchmarks/peers/SCRIPT.py` in the peers' environment; it prints one JSON value."""
    command = [str(peers_python), "-m", f"benchmarks.peers.{script}"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def _watch(command: Sequence[str]) -> int:
    start = time.perf_counter()
    _, status, resources = os.wait4(subprocess.Popen(command, stdout=sys.stderr).pid, 0)
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    print(json.dumps([time.perf_counter() - start, resources.ru_maxrss / per_megabyte]))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(_watch(sys.argv[1:]))
