"""A demand history's plot and notebook display, from its table of item, period and demand."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from orderupto.display.formats import TextTable, amount
from orderupto.display.notebook import summary_html
from orderupto.errors import InputError, unknown_name
from orderupto.plots.drawing import draw
from orderupto.plots.panels import Benchmark, Curve, LinePanel, Role

_ITEMS_DRAWN = 4
_ITEMS_LISTED = 10


def plot_demand(table: pd.DataFrame, period_name: str, item: str | None) -> Figure:
    totals = table.groupby("item", sort=False)["demand"].sum()
    if item is not None and item not in totals.index:
        raise InputError(unknown_name("item", item, totals.index))
    panels = []
    for name in totals.nlargest(_ITEMS_DRAWN).index if item is None else [item]:
        rows = table[table["item"] == name]
        curve = Curve("", rows["period"].to_numpy(), rows["demand"].to_numpy(), Role.RESULT)
        floor = Benchmark("", 0, Role.CLASSICAL)
        panels.append(LinePanel(name, period_name.capitalize(), "Demand", [curve], (), [floor]))
    return draw(panels)


def demand_html(table: pd.DataFrame, sentences: Sequence[str]) -> str:
    items = table.groupby("item", sort=False).agg(
        first=("period", "min"),
        last=("period", "max"),
        periods=("demand", "size"),
        total=("demand", "sum"),
    )
    rows = [
        [
            str(name),
            *(str(each[end]).removesuffix(" 00:00:00") for end in ("first", "last")),
            f"{int(each['periods']):,}",
            amount(each["total"] / each["periods"]),
        ]
        for name, each in items.nlargest(_ITEMS_LISTED, "total").astype(object).iterrows()
    ]
    title = "Item" if len(rows) == len(items) else f"Largest {len(rows)} of {len(items):,} items"
    summary = TextTable([title, "From", "To", "Periods", "Mean demand"], rows)
    return summary_html("Demand history", sentences, [summary])
