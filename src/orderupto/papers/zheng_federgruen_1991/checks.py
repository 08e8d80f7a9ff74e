"""A second method for the table, and the values that its caption quotes."""

import numpy as np
import pandas as pd
from scipy.special import gammaln

from orderupto.papers.value_iteration import best_decisions
from orderupto.replication.checks import Evidence, Quoted
from orderupto.replication.run import Run

POSITIONS = np.arange(-20, 200)
DEMANDS = np.arange(200)


def by_value_iteration(row: pd.Series) -> dict[str, Evidence]:
    mean = row["demand.poisson"]
    chances = np.exp(DEMANDS * np.log(mean) - mean - gammaln(DEMANDS + 1))
    stock = POSITIONS[:, None] - DEMANDS
    period_cost = np.maximum(row.holding_cost * stock, -row.backlog_cost * stock) @ chances
    best = best_decisions(period_cost, DEMANDS, chances, row.setup_cost)
    values = {
        "reorder_point": POSITIONS[best.reorder_point],
        "order_up_to": POSITIONS[best.order_up_to],
        "cost": best.cost,
    }
    return {name: Evidence.exact("value iteration", value) for name, value in values.items()}


def checks(run: Run) -> Quoted:
    prices = run.sweep().iloc[0][["holding_cost", "backlog_cost", "setup_cost"]]
    return Quoted({"Table": list(prices), "not_checked": [65, 75]})
