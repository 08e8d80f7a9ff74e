"""What `advise` returns."""

from dataclasses import dataclass
from pathlib import Path

from orderupto.advice.outcome import Advice
from orderupto.files.atomic import make_folder, replacing, write_text
from orderupto.files.spreadsheet import write_csv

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
class AdviceResult(Advice):
    """`items` has a row for each item, and `backtests` one for each item and rule tried.

    `saving` is the share of the textbook rule's cost that the advice saved in the held-out
    periods, over all items, with a 95 % interval. It is negative for a loss, and NaN if there
    was nothing to save. `terms` holds the lead time and costs, and names those that were assumed.
    """

    def __repr__(self) -> str:
        return f"AdviceResult({len(self.items):,} items, saving={self.saving:.3f})"

    def save(self, folder: Path | str) -> list[Path]:
        """Write the page, the two tables and the history as read, and return their paths."""
        from orderupto.advice.page import render_page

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
