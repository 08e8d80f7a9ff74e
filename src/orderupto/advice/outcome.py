"""The data of an `AdviceResult`, from which its words, figures and page are made."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from orderupto.advice.costs import Costs
from orderupto.advice.rules import MIN_MAX
from orderupto.demand_files import DemandHistory
from orderupto.errors import InputError
from orderupto.simulation.batch import Settings, replay


@dataclass(frozen=True, eq=False)
class Advice:
    history: DemandHistory
    terms: Costs
    items: pd.DataFrame
    backtests: pd.DataFrame
    saving: float
    saving_low: float
    saving_high: float

    def trajectory(self, item: str) -> pd.DataFrame:
        """An item's demand, net stock and order in each period, under the rule as stated."""
        rows = self.items[(self.items["item"] == str(item)) & self.items["holdout_cost"].notna()]
        if rows.empty:
            raise InputError(f"item '{item}' has no backtest; give one that has a holdout_cost")
        row, table = rows.iloc[0], self.history.table
        series = table.loc[table["item"] == str(item), ["period", "demand"]]
        in_lots = row.policy == MIN_MAX
        settings = Settings(
            mean=row.forecast_start,
            alpha=row.alpha,
            gain=row.gain,
            weight=row.demand_weight,
            safety_stock=row.safety_stock + (row.order_up_to - row.reorder_point if in_lots else 0),
            reorder_point=row.reorder_point if in_lots else np.inf,
        )
        demand = series["demand"].to_numpy(float)[None]
        run = replay(demand, lead_time=self.terms.lead_time, settings=settings)
        return series.assign(stock=run.stock[0], order=run.order[0]).reset_index(drop=True)
