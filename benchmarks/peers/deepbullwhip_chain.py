"""deepbullwhip's vectorised engine on a two-echelon chain, at several shapes.

Its demand and forecasts are made beforehand and not timed. Its results are not compared with
ours: its upstream forecast and its order of events differ.
"""

import json

import numpy as np
from deepbullwhip.chain.config import EchelonConfig
from deepbullwhip.chain.vectorized import VectorizedSupplyChain

from benchmarks.measurement import best_seconds

PATHS = (1000, 2000, 5000, 10_000, 20_000)
PERIODS = (10, 20, 50, 200, 500)
MAX_POINTS = 1_000_000


def rate(paths: int, periods: int) -> float:
    """Echelon-periods a second."""
    echelons = [EchelonConfig(name, 2, holding_cost=1, backorder_cost=9) for name in "AB"]
    engine = VectorizedSupplyChain(echelons)
    demand = np.random.default_rng(0).normal(100, 1, (paths, periods))
    mean, sd = np.full_like(demand, 100), np.ones_like(demand)
    return 2 * demand.size / best_seconds(lambda: engine.simulate(demand, mean, sd), repeats=3)


if __name__ == "__main__":
    shapes = [(paths, periods) for paths in PATHS for periods in PERIODS]
    timings = [
        {"paths": paths, "periods": periods, "rate": rate(paths, periods)}
        for paths, periods in shapes
        if paths * periods <= MAX_POINTS
    ]
    print(json.dumps(timings))
