"""What `advise` returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orderupto.advice.output.outcome import Advice
from orderupto.files.atomic import make_folder, replacing, write_text
from orderupto.files.spreadsheet import write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FILES = ("advice.html", "advice.csv", "backtests.csv", "demand.parquet", "forecasts.csv")


@dataclass(frozen=True, eq=False)
class AdviceResult(Advice):
    """Today's advice for each item, and its backtest.

    Attributes
    ----------
    items, backtests, forecasts : DataFrame
        A row for each item, for each item and rule, and for each item and coming period.
    saving, saving_low, saving_high : float
        The share of the textbook rule's cost that the advice saved in the last third, over all
        items, with a 95 % interval. It is negative for a loss, and NaN with nothing to save.
    saving_parts : dict
        `saving` as the sum of `updating` the textbook rule, the `forecast` and the `rule`.
    saving_without_capacity : float or None
        Where a cost of capacity was only assumed, the saving with both at 0.
    trajectories : DataFrame
        `trajectory` for all items.
    history : DemandHistory
    terms : Costs
        The common lead time and costs, and which of them were assumed.
    item_inputs : tuple of str
        Those of them that the items table gave for any item.
    warnings : tuple of str
        Doubts about the history or the items table, to show before the advice.

    Examples
    --------
    >>> import orderupto, pandas as pd
    >>> sales = pd.DataFrame({"item": "tea", "period": range(20), "demand": 5})
    >>> advice = orderupto.advise(sales)
    >>> advice.forecasts.head(1).round(6)
      item  period  forecast  low  high
    0  tea      20       5.0  5.0   5.0
    >>> figure = advice.plot(item="tea")
    """

    settings: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"AdviceResult({len(self.items):,} items, saving={self.saving:.3f})"

    def _repr_html_(self) -> str:
        from orderupto.advice.output.page import render_summary

        return render_summary(self)

    def plot(self, *, item: str | None = None) -> "Figure":
        """How the rules compare or, for one `item`, its history, forecast, orders and stock."""
        from orderupto.advice.output import figures

        return figures.overview(self) if item is None else figures.one_item(self, str(item))

    def save(self, folder: Path | str) -> list[Path]:
        """Write the page, the three tables and the history as read, and return their paths."""
        from orderupto.advice.output.page import render_page

        paths = [Path(folder) / name for name in _FILES]
        page, advice, backtests, demand, forecasts = paths
        html = render_page(self)
        make_folder(Path(folder))
        for path in (page, advice, backtests, forecasts):
            path.unlink(missing_ok=True)  # if a write fails, no old advice stands beside the new
        with replacing(demand) as scratch:
            self.history.table.to_parquet(scratch, index=False)
        write_csv(self.items, advice)
        write_csv(self.backtests, backtests)
        write_csv(self.forecasts, forecasts)
        write_text(page, html)
        return paths
