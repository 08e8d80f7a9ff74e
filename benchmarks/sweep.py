"""A large two-echelon sweep, beside a loop that calls SciPy's `minimize_scalar` for each point."""

import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from benchmarks.measurement import Measurement, Usage, best_seconds, best_usage, usage_of
from benchmarks.reproduce import workflow
from orderupto.sweeps.reading import read_sweep
from orderupto.sweeps.store import write_points

POINTS, SMALL = 1_000_000, 200
LOOPED = 2_000
SWEEP = """
model: two-echelon
vary:
  rho: {{from: -0.99, to: 0.99, count: {count}}}
  lead_time_1: {{from: 1, to: 10, step: 1}}
  lead_time_2: {{from: 1, to: 10, step: 1}}
"""


def cost(gain: Any, rho: Any, lead_time_1: int, lead_time_2: int, sqrt: Any = math.sqrt) -> Any:
    """J(F) from Eqs 5, 7 and 8 of Hosoda and Disney (2006), sharing no code with the package."""
    kept, first, second, response = 1 - gain, 0.0, 0.0, 0.0
    for _ in range(lead_time_1):
        response = 1 + rho * response
        first += response**2
    unordered = response
    first += (response * kept) ** 2 / (1 - kept**2)
    for _ in range(lead_time_2):
        response, unordered = 1 + rho * response, unordered * kept
        second += (response - unordered) ** 2
    return sqrt(first) + sqrt(second)


def loop(points: list[tuple[float, int, int]]) -> list[float]:
    """At SciPy's default tolerance, which is 1e-5 in F."""
    return [minimize_scalar(cost, bounds=(0, 2), args=point).fun for point in points]


def points_beaten(table: pd.DataFrame) -> int:
    """How many rows have a cheaper gain on a fine grid, or a cost that is not J at their gain."""
    gains = np.concatenate([np.geomspace(1e-3, 1, 600), np.linspace(1, 1.99, 100)])
    beaten = 0
    for lead_times, rows in table.groupby(["lead_time_1", "lead_time_2"]):
        rho, found = rows.rho.to_numpy(), rows.cost.to_numpy()
        least = np.min([cost(gain, rho, *lead_times, np.sqrt) for gain in gains], axis=0)
        priced = cost(rows.gain.to_numpy(), rho, *lead_times, np.sqrt)
        beaten += np.sum(~np.isclose(priced, found, rtol=1e-9) | (least < found * (1 - 1e-9)))
    return int(beaten)


def sweep_file(folder: str, points: int) -> Path:
    path = Path(folder, f"{points}.yaml")
    path.write_text(SWEEP.format(count=points // 100))
    return path


def whole_command(points: int) -> Usage:
    """The quickest of some runs, each into an empty folder."""

    def run() -> Usage:
        with tempfile.TemporaryDirectory() as folder:
            command = ["-m", "orderupto", "sweep", sweep_file(folder, points), "--out", folder]
            return usage_of([sys.executable, *command])

    return best_usage(run)


def measure(peers_python: Path) -> list[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        sweep, path = read_sweep(sweep_file(folder, POINTS), 1), Path(folder, "table.parquet")
        seconds = best_seconds(lambda: write_points(sweep, range(POINTS), path), repeats=3)
        table = pd.read_parquet(path)
    sample = table.sample(LOOPED, random_state=0)
    points = list(sample[["rho", "lead_time_1", "lead_time_2"]].itertuples(index=False, name=None))
    looped = best_seconds(lambda: loop(points), repeats=3) / LOOPED
    missed = np.sum(loop(points) > sample.cost * (1 + 1e-4))
    small, one, ten = map(whole_command, (SMALL, POINTS, 10 * POINTS))
    dry = workflow("--dry-run").seconds

    def speed(name: str, each: float, at_least: float) -> Measurement:
        detail = f"{1e6 * each:.2f} µs against {1e6 * looped:.0f} µs a point"
        return Measurement(f"{name}, speed over the loop", looped / each, "×", detail, at_least)

    return [
        speed("1,000,000 points from grid to Parquet in one job", seconds / POINTS, at_least=50),
        speed("1,000,000 points by the whole command", one.seconds / POINTS, at_least=15),
        speed("10,000,000 points by the whole command", ten.seconds / POINTS / 10, at_least=60),
        Measurement(
            f"{SMALL} points with their figure: time over `snakemake -n`",
            small.seconds / dry,
            "×",
            f"{small.seconds:.1f} s against {dry:.1f} s",
            at_most=2.7,
        ),
        Measurement(
            "Points of the 1,000,000 where F* is not the global optimum",
            points_beaten(table),
            "",
            f"against 700 gains each; the loop misses it at {missed} of {LOOPED:,}",
            at_most=0,
        ),
        Measurement(
            "10,000,000 points: time over 1,000,000",
            ten.seconds / one.seconds,
            "×",
            f"{ten.seconds:.1f} s against {one.seconds:.1f} s",
            at_most=12,
        ),
        Measurement(
            "10,000,000 points: memory of the largest job",
            ten.peak_megabytes,
            "MB",
            f"{one.peak_megabytes:.0f} MB for 1,000,000",
            at_most=1000,
        ),
    ]
