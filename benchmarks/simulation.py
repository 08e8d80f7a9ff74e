"""A two-echelon chain through the public function, beside deepbullwhip and stockpyl."""

import os
import sys
from collections.abc import Iterator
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
            repeats=50,
        )
    return 2 * replications * PERIODS / seconds


def own_policy_rate() -> float:
    """Echelon-periods a second of stockpyl's Example 6.1, at the default replications."""
    levels = [6.49, 5.53, 10.69]

    def run() -> orderupto.SimulationResult:
        return orderupto.simulate(
            policy=lambda state: levels[state.echelon] - state.position,
            demand={"normal": [5, 1]},
            lead_times=[1, 1, 2],
            upstream_shortages=True,
            holding_costs=[7, 4, 2],
            backlog_costs=[37.12, 0, 0],
            warm_up=0,
            periods=2000,
        )

    result = run()
    return len(levels) * result.replications * result.periods / best_seconds(run)


def peak_megabytes(periods: int) -> float:
    script = f"import orderupto; orderupto.simulate(**{CHAIN}, periods={periods})"
    return usage_of([sys.executable, "-c", script]).peak_megabytes


def measure(peers_python: Path) -> list[Measurement]:
    return [*_built_in(peers_python), _own_policy(peers_python), _memory()]


def _built_in(peers_python: Path) -> Iterator[Measurement]:
    peer = max(ask_peer(peers_python, "deepbullwhip_chain"), key=lambda timing: timing["rate"])
    shape = f"at its best shape of {peer['paths']} paths × {peer['periods']} periods"
    targets = [("one thread", 15), ("two threads", 25)][: thread_count()]
    for threads, (name, at_least) in enumerate(targets, start=1):
        ours = rate(threads)
        yield Measurement(
            f"Two-echelon simulation on {name}, speed over deepbullwhip 0.4.1",
            ours / peer["rate"],
            "×",
            f"{ours / 1e6:.0f} against {peer['rate'] / 1e6:.1f} million echelon-periods a second, "
            + shape,
            at_least=at_least,
        )


def _own_policy(peers_python: Path) -> Measurement:
    ours, peer = own_policy_rate(), ask_peer(peers_python, "stockpyl_chain")
    return Measurement(
        "Three echelons under a NumPy policy, speed over stockpyl 1.0.2's simulator",
        ours / peer,
        "×",
        f"{ours / 1e6:.1f} million against {peer:,.0f} echelon-periods a second",
        at_least=100,
    )


def _memory() -> Measurement:
    short, long = peak_megabytes(10 * PERIODS), peak_megabytes(100 * PERIODS)
    return Measurement(
        "Peak memory of a simulation with ten times as many periods",
        long / short,
        "×",
        f"{long:.0f} MB for {100 * PERIODS:,} periods, {short:.0f} MB for {10 * PERIODS:,}",
        at_most=1.02,
    )
