"""Zheng and Federgruen (1991): optimal (s, S) policies under Poisson demand."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import gammaln

from orderupto.errors import ConvergenceError
from orderupto.papers.run import Run
from orderupto.replication.checks import Cell, Evidence

POSITIONS = np.arange(-20, 200)
DEMANDS = np.arange(200)


def checks(run: Run) -> Iterator[Cell]:
    for _, row in run.sweep().iterrows():
        mean = row["demand.poisson"]
        ties = row.order_frequency > 1 - 1e-9  # when every period orders, many s cost the same
        for column, value in _value_iteration(row).items():
            if not (ties and column == "reorder_point"):
                second = Evidence.exact("value iteration", value)
                yield Cell("Table", f"{mean:g}", column, row[column], second)


def _value_iteration(row: pd.Series) -> dict[str, float]:
    """The best decision at every position, without assuming a policy of the (s, S) form."""
    mean = row["demand.poisson"]
    chances = np.exp(DEMANDS * np.log(mean) - mean - gammaln(DEMANDS + 1))
    stock = POSITIONS[:, None] - DEMANDS
    period_cost = np.maximum(row.holding_cost * stock, -row.backlog_cost * stock) @ chances
    following = np.maximum(stock - POSITIONS[0], 0)  # the lowest position stands for all below
    values = np.zeros(len(POSITIONS))
    for _ in range(10_000):
        waiting = period_cost + values[following] @ chances
        ordering = row.setup_cost + np.minimum.accumulate(waiting[::-1])[::-1]
        gain = np.minimum(waiting, ordering) - values
        if np.ptp(gain) < 1e-10:  # the optimal cost lies between the least and the greatest gain
            return {
                "reorder_point": POSITIONS[ordering < waiting].max(),
                "order_up_to": POSITIONS[waiting.argmin()],
                "cost": gain.mean(),
            }
        values += (gain - gain[0]) / 2  # half steps, or nearly periodic cycles never settle
    raise ConvergenceError(f"value iteration did not settle at a mean of {mean:g}")
