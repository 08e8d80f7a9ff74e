"""stockpyl's exact (s, S) search on the first row of Zheng and Federgruen's table."""

import json

from stockpyl.ss import s_s_discrete_exact

from benchmarks.measurement import best_seconds


def solve() -> list[float]:
    answer = s_s_discrete_exact(
        holding_cost=1, stockout_cost=9, fixed_cost=64, use_poisson=True, demand_mean=10
    )
    return [float(value) for value in answer]


if __name__ == "__main__":
    print(json.dumps({"answer": solve(), "seconds": best_seconds(solve)}))
