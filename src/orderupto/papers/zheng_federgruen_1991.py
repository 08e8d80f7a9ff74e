"""Zheng and Federgruen (1991): optimal (s, S) policies under Poisson demand."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import gammaln

from orderupto.papers.run import Run
from orderupto.papers.value_iteration import best_decisions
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
    mean = row["demand.poisson"]
    chances = np.exp(DEMANDS * np.log(mean) - mean - gammaln(DEMANDS + 1))
    stock = POSITIONS[:, None] - DEMANDS
    period_cost = np.maximum(row.holding_cost * stock, -row.backlog_cost * stock) @ chances
    best = best_decisions(period_cost, DEMANDS, chances, row.setup_cost)
    return {
        "reorder_point": POSITIONS[best.reorder_point],
        "order_up_to": POSITIONS[best.order_up_to],
        "cost": best.cost,
    }


def quoted(run: Run) -> dict[str, list[float]]:
    return {"Table": list(run.sweep().iloc[0][["holding_cost", "backlog_cost", "setup_cost"]])}
