"""The paper's two sweeps, read as policies and as simulated weeks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from orderupto.declaration import Floats
from orderupto.replication.run import Run, the_row, where

SETUP_COST = 30
DEAR_SETUP_COST = 600  # ours: enough for some weeks to pass without production
BACKLOG_COST = 60


@dataclass(frozen=True)
class Weeks:
    """Simulated paths, a row for each replication. Production comes before the week's demand."""

    demand: Floats
    produced: Floats
    closing: Floats

    @classmethod
    def of(cls, simulated: pd.Series) -> "Weeks":
        paths = simulated[["demand_path", "received_path", "stock_path"]]
        return cls(*(np.array([echelons[0] for echelons in path]) for path in paths))

    @property
    def available(self) -> Floats:
        return self.closing + self.demand

    @property
    def short(self) -> np.ndarray:
        return self.closing < 0

    @property
    def idle(self) -> np.ndarray:
        return self.produced == 0


def running_average(paths: Floats) -> Floats:
    return paths.cumsum(axis=1) / np.arange(1, paths.shape[1] + 1)


def policy(
    run: Run,
    horizon: str = "one-period",
    *,
    setup_cost: float = SETUP_COST,
    backlog_cost: float = BACKLOG_COST,
    lead_time: int = 1,
) -> pd.Series:
    """The model's row for the paper's example, or for a variant of it."""
    costs = {"setup_cost": setup_cost, "backlog_cost": backlog_cost}
    return the_row(run.sweep(), horizon=horizon, lead_time=lead_time, **costs)


def simulation(run: Run, label: str, setup_cost: float = SETUP_COST) -> pd.Series:
    """The simulated row with this label, at the paper's lead time."""
    rows = run.sweep("weeks")
    return the_row(rows[rows.lead_times.str[0] == 1], label=label, setup_cost=setup_cost)


def penalty_simulations(run: Run) -> list[pd.Series]:
    rows = where(run.sweep("weeks"), label="penalty").sort_values("backlog_cost")
    return [row for _, row in rows.iterrows()]


def policy_behind(run: Run, simulated: pd.Series) -> pd.Series:
    """The model's row for the policy that a simulated row is meant to run."""
    return policy(
        run,
        "long-run" if simulated.label == "long-run" else "one-period",
        setup_cost=simulated.setup_cost,
        backlog_cost=simulated.backlog_cost,
        lead_time=simulated.lead_times[0],
    )
