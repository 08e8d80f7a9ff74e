"""The paper's policy on the exact engine, priced by numerical integration, and in a sweep."""

from typing import Any

import numpy as np
import pandas as pd

from orderupto.models.chain import chain
from orderupto.papers.audit import normal_integral
from orderupto.replication.run import Run, where

METHOD = "exact engine and numerical integration"


def system(point: Any, age: float, time: float) -> dict[str, Any]:
    """The inputs of `chain` or `simulate` for Ta = `age` and Ti = `time`."""
    return {
        "ar": [point.rho],
        "lead_times": [int(point.production_delay) + 1],
        "gains": [1 / time],
        "forecast": {"exponential": 1 / (1 + age)},
        "safety_lead_time": point.safety_lead_time,
    }


def avoidable_cost(row: Any, age: float, time: float) -> float:
    exact, mean = chain(**system(row, age, time), sigma=row.sigma), row["mean"]
    stock = (row.safety_lead_time * mean, exact.stock_sd)
    on_hand = normal_integral(np.positive, *stock, 0, np.inf)
    backlog = normal_integral(np.negative, *stock, -np.inf, 0)
    overtime = normal_integral(
        lambda x: x - row.capacity, mean, exact.order_sd, row.capacity, np.inf
    )
    premium = row.overtime_cost - row.regular_cost
    return float((row.holding_cost * on_hand + row.backlog_cost * backlog + premium * overtime)[0])


def surface_rows(run: Run) -> pd.DataFrame:
    return where(run.sweep("surface"), rho=0.9)


def surface(run: Run, output: str) -> pd.DataFrame:
    """An output at ρ = 0.9, with a row for each Ti and a column for each finite Ta."""
    table = surface_rows(run).pivot(index="adjustment_time", columns="forecast_age", values=output)
    return table.drop(columns=np.inf)
