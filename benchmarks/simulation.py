"""A two-echelon chain through the public function, beside deepbullwhip's vectorised engine."""

import os
import sys
from pathlib import Path
from unittest.mock import patch

import orderupto
from benchmarks.measurement import Measurement, ask_peer, best_seconds, usage_of
from orderupto.simulation.replications import thread_count

CHAIN = {"ar": [0.7], "lead_times": [2, 2], "negative_orders": False, "warm_up": 0}
REPLICATIONS_A_THREAD = 256
PERIODS = 10_000


def rate(threads: int) -> float:
    """Echelon-periods a second, with the noise and every statistic included."""
    replications = REPLICATIONS_A_THREAD * threads
    with patch.dict(os.environ, OMP_NUM_THREADS=str(threads)):
        seconds = best_seconds(
            lambda: orderupto.simulate(**CHAIN, replications=replications, periods=PERIODS),
            repeats=20,
        )
    return 2 * replications * PERIODS / seconds


def peak_megabytes(periods: int) -> float:
    script = f"import orderupto; orderupto.simulate(**{CHAIN}, periods={periods})"
    return usage_of([sys.executable, "-c", script]).peak_megabytes


def measure(peers_python: Path) -> list[Measurement]:
    peer = max(ask_peer(peers_python, "deepbullwhip_chain"), key=lambda timing: timing["rate"])
    rates = {threads: rate(threads) for threads in sorted({1, thread_count()})}
    speeds = [
        Measurement(
            f"Two-echelon simulation on {threads} thread{'s' * (threads > 1)}, "
            "speed over deepbullwhip 0.4.1",
            ours / peer["rate"],
            "×",
            f"{ours / 1e6:.0f} against {peer['rate'] / 1e6:.1f} million echelon-periods a second, "
            f"at its best shape of {peer['paths']} paths × {peer['periods']} periods",
            at_least=10,
        )
        for threads, ours in rates.items()
    ]
    short, long = peak_megabytes(10 * PERIODS), peak_megabytes(100 * PERIODS)
    memory = Measurement(
        "Peak memory of a simulation with ten times as many periods",
        long / short,
        "×",
        f"{long:.0f} MB for {100 * PERIODS:,} periods, {short:.0f} MB for {10 * PERIODS:,}",
        at_most=1.02,
    )
    return [*speeds, memory]
