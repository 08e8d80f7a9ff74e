"""stockpyl's simulator on its Example 6.1: echelon-periods a second, with its checks off."""

import json
import time

from stockpyl.instances import load_instance
from stockpyl.sim import simulation


def rate(periods: int) -> float:
    network = load_instance("example_6_1")
    start = time.perf_counter()
    simulation(network, periods, rand_seed=0, progress_bar=False, consistency_checks="N")
    return len(network.nodes) * periods / (time.perf_counter() - start)


if __name__ == "__main__":
    print(json.dumps(max(rate(periods) for periods in (100, 300, 1000) * 2)))
