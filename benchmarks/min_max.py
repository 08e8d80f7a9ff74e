"""The exact (s, S) policy at Poisson 10, through the public function, beside stockpyl."""

import math
from pathlib import Path

import orderupto
from benchmarks.measurement import Measurement, ask_peer, best_seconds


def solve() -> list[float]:
    best = orderupto.min_max(
        demand={"poisson": 10},
        setup_cost=64,
        unit_cost=0,
        holding_cost=1,
        backlog_cost=9,
        horizon="long-run",
    )
    return [best.reorder_point, best.order_up_to, best.cost]


def measure(peers_python: Path) -> list[Measurement]:
    peer, answer = ask_peer(peers_python, "min_max"), solve()
    if not all(map(math.isclose, answer, peer["answer"])):
        raise RuntimeError(f"s, S and cost are {answer}, but stockpyl finds {peer['answer']}")
    seconds = best_seconds(solve)
    return [
        Measurement(
            "Exact (s, S) at Poisson 10, speed over stockpyl 1.0.2",
            peer["seconds"] / seconds,
            "×",
            f"{1e3 * seconds:.2f} ms against {1e3 * peer['seconds']:.0f} ms, same s, S and cost",
            at_least=100,
        )
    ]
