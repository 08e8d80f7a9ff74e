"""The paper's chain on the exact engine, and its two scenarios in a sweep."""

from typing import Any

import pandas as pd

from orderupto.papers.audit import seeded_points
from orderupto.replication.run import Run, where

LEAD_TIMES = ((2, 2), (1, 3))
DOMAIN = "|ρ| ≤ 0.95, 0.05 ≤ F ≤ 1.95, lead times 1 to 8, at seeded points"
EXAMPLE = "ρ = 0.6, L₁ = 2, L₂ = 3"


def system(point: Any, gain: float, second_gain: float = 1.0) -> dict[str, Any]:
    """The inputs of `chain` or `simulate` at a point with `rho` and both lead times."""
    lead_times = [int(point.lead_time_1), int(point.lead_time_2)]
    return {"ar": [point.rho], "lead_times": lead_times, "gains": [gain, second_gain]}


def points(run: Run) -> pd.DataFrame:
    example = {"rho": 0.6, "gain": 0.5, "lead_time_1": 2, "lead_time_2": 3}
    return seeded_points(
        run, example, rho=(-0.95, 0.95), gain=(0.05, 1.95), lead_time_1=(1, 8), lead_time_2=(1, 8)
    )


def at_lead_times(table: pd.DataFrame, lead_times: tuple[int, int]) -> pd.DataFrame:
    return where(table, lead_time_1=lead_times[0], lead_time_2=lead_times[1])


def two_minima(run: Run) -> pd.DataFrame:
    """Our curve of J against F that has two minima."""
    return where(run.sweep("curves"), lead_time_2=9, rho=0.9)


def scenario(table: pd.DataFrame, number: int) -> pd.DataFrame:
    """The rows of Scenario 1 (F = 1) or 2 (F*), numbered from 0 so that the two line up."""
    return table[(table.gain == 1) == (number == 1)].reset_index(drop=True)
