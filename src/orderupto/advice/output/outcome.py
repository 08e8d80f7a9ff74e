"""The data of an `AdviceResult`, from which its words, figures and page are made."""

import math
from dataclasses import dataclass, field

import pandas as pd

from orderupto.advice.inputs.costs import Costs
from orderupto.demand_files import DemandHistory
from orderupto.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    history: DemandHistory
    terms: Costs
    items: pd.DataFrame
    backtests: pd.DataFrame
    saving: float
    saving_low: float
    saving_high: float
    saving_parts: dict[str, float] = field(default_factory=dict)
    saving_without_capacity: float | None = None
    forecasts: pd.DataFrame = field(default_factory=pd.DataFrame)
    trajectories: pd.DataFrame = field(default_factory=pd.DataFrame)
    item_inputs: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    orders: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: tuple[str, ...] = ()
    planner_saving: float = math.nan
    planner_saving_low: float = math.nan
    planner_saving_high: float = math.nan
    planner_saving_without_capacity: float | None = None
    events_used: tuple[str, ...] = ()

    def trajectory(self, item: str) -> pd.DataFrame:
        """An item's backtest under the advice, with a row for each period.

        `stock` is net stock at the end of the period, `order` the order then placed, `forecast`
        the forecast of its demand from a period earlier, `unmet` the demand not met at once, and
        `capacity` that in force (0 where it costs nothing). In a period that sold out, `demand` is
        the estimate that the backtest used.
        """
        if not self.items.loc[self.items["item"] == str(item), "holdout_cost"].notna().any():
            raise InputError(f"item '{item}' has no backtest; give one that has a holdout_cost")
        rows = self.trajectories[self.trajectories["item"] == str(item)]
        return rows.drop(columns="item").reset_index(drop=True)
