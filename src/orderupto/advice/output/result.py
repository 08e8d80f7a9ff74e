"""What `advise` returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orderupto.advice.inputs.settings import FILES, seen_from, settings_text, with_paths
from orderupto.advice.output import orders
from orderupto.advice.output.outcome import Advice
from orderupto.files.atomic import make_folder, replacing, write_text
from orderupto.files.spreadsheet import csv_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ORDERS, TO_FILL = "orders.csv", "items-to-fill.csv"


@dataclass(frozen=True, eq=False)
class AdviceResult(Advice):
    """Today's advice for each item, and its backtest.

    Attributes
    ----------
    orders : DataFrame
        The purchase list: `item`, `order`, `on_hand`, `on_order`, `forecast`, `periods_of_cover`
        and `flag`, and then the text columns of the items table.
    items, backtests, forecasts : DataFrame
        A row for each item, for each item and rule, and for each item and coming period.
    planner_saving, planner_saving_low, planner_saving_high : float
        The share of the seasonal planner's cost that the advice saved in the last third, over all
        items, with a 95 % interval. It is negative for a loss, and NaN with nothing to save.
    saving, saving_low, saving_high : float
        The same against the textbook rule.
    saving_parts : dict
        `saving` as the sum of `updating` the textbook rule, the `forecast` and the `rule`.
    planner_saving_without_capacity, saving_without_capacity : float or None
        Where a cost of capacity was only assumed, the two savings with both costs at 0.
    trajectories : DataFrame
        `trajectory` for all items.
    history : DemandHistory
    terms : Costs
        The common lead time and costs, and which of them were assumed.
    item_inputs : tuple of str
        Those of them that the items table gave for any item.
    events_used : tuple of str
        The columns that the events table gave, such as `promotion`.
    warnings, notes : tuple of str
        Doubts about the history or the tables, and how the tables were read.
    settings : dict
        The inputs of this run, as `advice.yaml` has them.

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
        """Write the results, and return the paths of five of them.

        They are `advice.html`, `advice.csv`, `backtests.csv`, `demand.parquet` and `forecasts.csv`.
        The folder also gets `orders.csv`, `advice.yaml` if every input was a file, and
        `items-to-fill.csv` if no stock was given. Where a file would replace an input, or an
        `orders.csv` that is not a purchase list, its name gets "new-" in front.
        """
        return write_results(self, Path(folder))[:5]  # released programs unpack these five


def write_results(advice: AdviceResult, folder: Path) -> list[Path]:
    """The paths of all that `AdviceResult.save` writes."""
    from orderupto.advice.output.page import render_page

    make_folder(folder)
    texts = {
        "advice.html": render_page(advice),
        "advice.csv": csv_text(advice.items),
        "backtests.csv": csv_text(advice.backtests),
        "forecasts.csv": csv_text(advice.forecasts),
        ORDERS: orders.orders_text(advice.orders),
    }
    inputs = [advice.settings[name]["file"] for name in FILES if name in advice.settings]
    if "sales" in advice.settings and all(isinstance(file, str) for file in inputs):
        settings = with_paths(advice.settings, lambda file: seen_from(folder, file))
        texts["advice.yaml"] = settings_text(settings)
    to_fill = folder / TO_FILL
    is_free = not to_fill.exists() or orders.is_unfilled(to_fill.read_bytes())
    if is_free and not orders.has_stock(advice):
        texts[TO_FILL] = orders.table_to_fill(advice.items)
    taken = {Path(file).resolve() for file in inputs if isinstance(file, str)}
    # A shop's own export often has this name, and the sales may have come from it as a data frame.
    if (folder / ORDERS).is_file() and not _is_purchase_list(folder / ORDERS):
        taken.add((folder / ORDERS).resolve())
    paths = [folder / ("new-" * ((folder / name).resolve() in taken) + name) for name in texts]
    for path in paths:
        if path.suffix != ".yaml":
            path.unlink(missing_ok=True)  # if a write fails, no old advice stays beside the new
    with replacing(folder / "demand.parquet") as scratch:
        advice.history.table.to_parquet(scratch, index=False)
    for path, text in zip(paths, texts.values(), strict=True):
        write_text(path, text)
    return [*paths[:3], folder / "demand.parquet", *paths[3:]]


def _is_purchase_list(path: Path) -> bool:
    """Also after a spreadsheet has saved it again, with another separator or encoding."""
    with path.open("rb") as file:
        return b"periods_of_cover" in file.readline(10_000).replace(b"\0", b"")
