"""What `advise` returns."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from orderupto.errors import InputError
from orderupto.files.atomic import make_folder, replacing, write_text
from orderupto.files.spreadsheet import write_csv
from orderupto.history.reading import DemandHistory
from orderupto.history.rules import MIN_MAX
from orderupto.history.terms import Terms
from orderupto.simulation.batch import Settings, replay

COLUMNS = [
    *("item", "policy", "holdout_cost", "baseline_holdout_cost"),
    *("saving", "saving_low", "saving_high", "order_formula", "forecast_formula"),
    *("alpha", "gain", "demand_weight", "forecast_start", "safety_stock", "capacity"),
    *("reorder_point", "order_up_to", "latest_forecast", "fill_rate", "bullwhip"),
    *("pattern", "periods", "holdout_periods", "demand_mean", "demand_sd", "demand_rho"),
    *("zero_share", "rule", "note"),
]
_FILES = ("advice.html", "advice.csv", "backtests.csv", "demand.parquet")


@dataclass(frozen=True, eq=False)
class AdviceResult:
    """`items` has a row for each item, and `backtests` one for each item and rule tried.

    `saving` is the share of the textbook rule's cost that the advice saved in the held-out
    periods, over all items, with a 95 % interval. It is negative for a loss, and NaN if there
    was nothing to save. `terms` holds the lead time and costs, and names those that were assumed.
    """

    history: DemandHistory
    terms: Terms
    items: pd.DataFrame
    backtests: pd.DataFrame
    saving: float
    saving_low: float
    saving_high: float

    def __repr__(self) -> str:
        return f"AdviceResult({len(self.items):,} items, saving={self.saving:.3f})"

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

    def save(self, folder: Path | str) -> list[Path]:
        """Write the page, the two tables and the history as read, and return their paths."""
        from orderupto.history.page import render_page

        page, advice, backtests, demand = paths = [Path(folder) / name for name in _FILES]
        html = render_page(self)
        make_folder(Path(folder))
        for path in (page, advice, backtests):
            path.unlink(missing_ok=True)  # if a write fails, no old advice stands beside the new
        with replacing(demand) as scratch:
            self.history.table.to_parquet(scratch, index=False)
        write_csv(self.items, advice)
        write_csv(self.backtests, backtests)
        write_text(page, html)
        return paths
