"""The files of Advise's example. They are made up, and no real firm's."""

from pathlib import Path

import numpy as np
import pandas as pd

SALES, STOCK = "example-sales.csv", "example-stock.csv"
_WEEKS = 156
# Mean demand a week, the share of it that swings over a year, and the week of the peak
_ITEMS = {
    "Ice cream": (120, 0.6, 28),
    "Lemonade": (80, 0.5, 29),
    "Soup": (70, 0.5, 2),
    "Coffee": (150, 0.1, 0),
    "Biscuits": (45, 0.0, 0),
    "Saffron": (1, 0.0, 0),
}
_SUPPLIERS = ["Dairy", "Drinks", "Grocer", "Drinks", "Grocer", "Grocer"]


def write_examples(folder: Path) -> None:
    random, weeks = np.random.default_rng(1), np.arange(_WEEKS)
    demand = pd.DataFrame(
        {
            name: random.poisson(mean * (1 + swing * np.cos(2 * np.pi * (weeks - peak) / 52)))
            for name, (mean, swing, peak) in _ITEMS.items()
        },
        index=pd.date_range("2023-01-02", periods=_WEEKS, freq="7D", name="week"),
    )
    demand.to_csv(folder / SALES, lineterminator="\n")
    recent = demand.tail(4).mean().round().astype(int)
    stock = pd.DataFrame({"Supplier": _SUPPLIERS, "on_hand": recent // 2, "on_order": recent})
    stock.to_csv(folder / STOCK, index_label="item", lineterminator="\n")
