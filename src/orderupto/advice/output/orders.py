"""The purchase list: what to order of each item, and what a buyer needs to judge it."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import ratio
from orderupto.advice.inputs.items import ItemInputs
from orderupto.files.spreadsheet import csv_text

COLUMNS = ["item", "order", "on_hand", "on_order", "forecast", "periods_of_cover", "flag"]
_TO_FILL = ["on_hand", "on_order", "lead_time", "pack_size", "min_order", "supplier"]


def with_input_flags(items: pd.DataFrame, flags: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """The items, with the flags that their inputs raised in front of those of the method."""
    of_method = items["flag"].fillna("") if "flag" in items else [""] * len(items)
    joined = []
    for item, flag, is_read, note in zip(
        items["item"], of_method, items["policy"].notna(), items["note"], strict=True
    ):
        own = flag if is_read else f"Its sales could not be used: {note.rstrip('.')}."
        joined.append(" ".join([*flags.get(item, ()), own]).strip())
    return items.assign(flag=joined)


def purchase_list(items: pd.DataFrame, inputs: ItemInputs) -> pd.DataFrame:
    """A row for each item, with the user's own text columns after `COLUMNS`.

    The items to order come first, the one whose stock runs out soonest at the top. The flagged
    items follow, and then the rest.
    """
    stock = pd.DataFrame({"on_hand": inputs.stock.on_hand, "on_order": inputs.stock.on_order})
    stock = stock.reindex(items.index)  # the items that could not be read come last, and have none
    on_hand, forecast = stock["on_hand"], items["latest_forecast"]
    on_order = stock["on_order"].where(on_hand.notna() | (stock["on_order"] > 0))
    rough = [forecast.round(digits) for digits in range(3)]
    forecast = np.select([forecast >= 100, forecast >= 1], rough[:2], rough[2])
    order = items["order_now"]
    orders = pd.DataFrame(
        {
            "item": items["item"],
            "order": order.round(2).where(items["pack_size"].isna(), order.round(6)),
            "on_hand": on_hand.round(2),
            "on_order": on_order.round(2),
            "forecast": forecast + 0.0,
            "periods_of_cover": ratio(np.maximum(on_hand + on_order, 0), forecast).round(1),
            "flag": items["flag"],
        }
    )
    texts = inputs.texts.reindex(items["item"]).fillna("").set_axis(items.index)
    orders = orders.join(texts.rename(columns=lambda name: name + " (yours)" * (name in COLUMNS)))
    is_ordered = orders["order"] > 0
    cover = orders["periods_of_cover"].where(is_ordered, 0)
    is_plain = ~is_ordered & (orders["flag"] == "")
    return orders.iloc[np.lexsort((cover, is_plain, ~is_ordered))].reset_index(drop=True)


def own_columns(orders: pd.DataFrame) -> list[str]:
    """The user's text columns, such as a supplier."""
    return list(orders.columns[len(COLUMNS) :])


def orders_text(orders: pd.DataFrame) -> str:
    """The content of `orders.csv`, in which 12 is not written as 12.0."""
    return csv_text(orders, float_format="%.15g")


def table_to_fill(items: pd.DataFrame) -> str:
    """An items table with the user's own items and no values, as CSV."""
    return csv_text(items[["item"]].assign(**dict.fromkeys(_TO_FILL, "")))
