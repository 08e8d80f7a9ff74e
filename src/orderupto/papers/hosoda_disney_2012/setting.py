"""The paper's manufacturer on the exact engine and the simulator, and its policies in a sweep."""

from typing import Any

import numpy as np
import pandas as pd

from orderupto.declaration import Floats
from orderupto.models.capacity_costs import CapacityCosts
from orderupto.models.chain import chain
from orderupto.papers.audit import seeded_points
from orderupto.replication.run import Run, where

POLICIES = {"out": "OUT", "base-stock": "BS", "hd": "HD", "generalised": "F*"}
DOMAIN = "|ρ| ≤ 0.95, −2 ≤ F ≤ 3, τ 0 to 4, T_P 0 to 6, at seeded points"
EXAMPLE = "ρ = 0.7, τ = 1, T_P = 4, F = 0.5, V = 0.8"


def system(point: Any, weight: float | None, gain: float = 1.0) -> dict[str, Any]:
    """The inputs of `chain` or `simulate`. No weight means the best forecast: the OUT policy."""
    return {
        "ar": [point.rho],
        "lead_times": [int(point.production_delay) + 1],
        "lag": int(point.lag),
        "forecast": "mmse" if weight is None else {"last_demand": weight},
        "gains": [gain],
    }


def priced_by_engine(row: Any, weight: float | None, gain: float = 1.0) -> dict[str, Any]:
    """The outputs of `lagged_demand`, from the engine's variances."""
    exact = chain(**system(row, weight, gain), sigma=row.sigma)
    costs = CapacityCosts(row.holding_cost, row.backlog_cost, row.regular_cost, row.overtime_cost)
    return costs.outputs(row["mean"], exact.stock_sd[0], exact.order_sd[0])


def prices(row: Any, safety_stock: float, capacity: float) -> dict[str, Any]:
    """The inputs of `simulate` that price all but regular time, which is u times the capacity."""
    return {
        "sigma": row.sigma,
        "safety_stocks": [safety_stock],
        "holding_cost": row.holding_cost,
        "backlog_cost": row.backlog_cost,
        "overtime_premium": row.overtime_cost,
        "overtime_threshold": capacity,
    }


def points(run: Run) -> pd.DataFrame:
    example = {"rho": 0.7, "gain": 0.5, "lag": 1, "production_delay": 4, "weight": 0.8}
    ranges = {"rho": (-0.95, 0.95), "gain": (-2.0, 3.0), "weight": (0.01, 0.99)}
    return seeded_points(run, example, **ranges, lag=(0, 4), production_delay=(0, 6))


def by_rho(run: Run, policy: str, lag: int = 1) -> pd.DataFrame:
    return where(run.sweep(), policy=policy, lag=lag).set_index("rho", drop=False)


def plane_costs(run: Run, delay: int, weights: Floats) -> tuple[Floats, dict[str, Floats]]:
    """The values of ρ, and TC of OUT, BS and HD with a row for each V and a column for each ρ."""
    plane = where(run.sweep("plane"), production_delay=delay)
    plane = where(plane, holding_cost=plane.holding_cost.iloc[0])
    costs = {}
    for policy in ("out", "base-stock", "hd"):
        rows = where(plane, policy=policy)
        costs[POLICIES[policy]] = np.outer(weights, rows.order_sd) + np.outer(
            1 - weights, rows.stock_sd
        )
    return rows.rho.to_numpy(), costs


def ranked(costs: dict[str, Floats], ranking: tuple[str, ...]) -> Any:
    """Where the three policies stand in this order, cheapest first."""
    first, second, third = (costs[name] for name in ranking)
    return (first < second) & (second < third)
