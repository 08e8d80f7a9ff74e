"""The purchase list: what to order of each item, and what a buyer needs to judge it."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import ratio
from orderupto.advice.inputs.items import ItemInputs
from orderupto.advice.ordering.targets import protection_periods
from orderupto.advice.output.outcome import Advice
from orderupto.advice.output.working import units
from orderupto.demand_files.vocabulary import counted
from orderupto.display.formats import TextTable
from orderupto.files.spreadsheet import csv_text

COLUMNS = ["item", "order", "on_hand", "on_order", "forecast", "periods_of_cover", "flag"]
_TO_FILL = ["on_hand", "on_order", "lead_time", "pack_size", "min_order", "supplier"]


def with_input_flags(items: pd.DataFrame, flags: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """The items, with the flags that their inputs raised in front of those of the method."""
    joined = []
    for item, flag, is_read, note in zip(
        items["item"], items["flag"].fillna(""), items["policy"].notna(), items["note"], strict=True
    ):
        own = flag if is_read else f"Its sales could not be used: {note.rstrip('.')}."
        joined.append(" ".join([*flags.get(item, ()), own]).strip())
    return items.assign(flag=joined)


def purchase_list(items: pd.DataFrame, forecasts: pd.DataFrame, inputs: ItemInputs) -> pd.DataFrame:
    """A row for each item, with the user's own text columns after `COLUMNS`.

    The items to order come first, the one whose stock runs out soonest at the top. The flagged
    items follow, and then the rest. Among equals, the item that sells more comes first.
    """
    stock = pd.DataFrame({"on_hand": inputs.stock.on_hand, "on_order": inputs.stock.on_order})
    stock = stock.reindex(items.index)  # the items that could not be read come last, and have none
    on_hand, spans = stock["on_hand"], protection_periods(inputs.costs)
    starts = np.flatnonzero(forecasts["item"] != forecasts["item"].shift())
    sums = np.add.reduceat(forecasts["forecast"].to_numpy(), np.c_[starts, starts + spans].ravel())
    forecast = pd.Series(sums[::2] / spans).reindex(items.index)
    on_order = stock["on_order"].where(on_hand.notna() | (stock["on_order"] > 0))
    rough = [forecast.round(digits) for digits in range(3)]
    shown = np.select([forecast >= 100, forecast >= 1], rough[:2], rough[2])
    order = items["order_now"]
    orders = pd.DataFrame(
        {
            "item": items["item"],
            "order": order.round(2).where(items["pack_size"].isna(), order.round(6)),
            "on_hand": on_hand.round(2),
            "on_order": on_order.round(2),
            "forecast": shown,
            "periods_of_cover": ratio(np.maximum(on_hand + on_order, 0), shown).round(1),
            "flag": items["flag"],
        }
    )
    texts = inputs.texts.reindex(items["item"]).fillna("").set_axis(items.index)
    orders = orders.join(texts.rename(columns=lambda name: name + " (yours)" * (name in COLUMNS)))
    is_ordered = orders["order"] > 0
    cover = orders["periods_of_cover"].where(is_ordered, 0)
    is_plain = ~is_ordered & (orders["flag"] == "")
    return orders.iloc[np.lexsort((-orders["forecast"], cover, is_plain, ~is_ordered))].reset_index(
        drop=True
    )


def own_columns(orders: pd.DataFrame) -> list[str]:
    """The user's text columns, such as a supplier."""
    return list(orders.columns[len(COLUMNS) :])


def has_stock(advice: Advice) -> bool:
    return bool(advice.orders["on_hand"].notna().any())


def has_assumed_capacity(advice: Advice) -> bool:
    is_assumed = {"regular_cost", "overtime_cost"} & set(advice.terms.assumed)
    return bool(is_assumed and advice.items["next_capacity"].notna().any())


def before_the_list(advice: Advice) -> list[str]:
    """What a buyer must know before reading the orders."""
    terms, sentences = advice.terms, []
    if not has_stock(advice):
        sentences.append("No stock was given, so there are forecasts below but no orders.")
    if has_assumed_capacity(advice):
        sentences.append(
            f"Costs of production capacity were assumed (regular cost {terms.regular_cost:g}, "
            f"overtime cost {terms.overtime_cost:g}). They spread the orders evenly over time, "
            "and can make today's several times larger or smaller. If you buy from a supplier, "
            "set both costs to 0."
        )
    return sentences


def headline(advice: Advice) -> str:
    orders = advice.orders
    ordered, flagged = (orders["order"] > 0).sum(), (orders["flag"] != "").sum()
    items = counted(len(orders), "item")
    start = f"Order {ordered:,} of {items} now." if has_stock(advice) else f"Forecasts for {items}."
    return start + f" {flagged:,} {'has' if flagged == 1 else 'have'} a flag to read." * bool(
        flagged
    )


def order_table(advice: Advice, most: int | None = None, own: int | None = None) -> TextTable:
    """The first rows of the list as text, with the first `own` columns of the user's.

    A column with nothing in it is left out.
    """
    period = advice.history.period_name
    orders = advice.orders[COLUMNS + own_columns(advice.orders)[:own]]
    names = ["Item", "Order", "On hand", "On order", f"Forecast a {period}"]
    headings = dict(zip(COLUMNS, [*names, f"{period.capitalize()}s of cover", "Flag"], strict=True))
    header, columns = [], []
    for name, values in orders.items():
        is_number = values.dtype.kind == "f"
        if (values.notna() if is_number else values != "").any():
            cells = values[:most].tolist()
            header.append(headings.get(name, name))
            columns.append([units(cell) for cell in cells] if is_number else cells)
    return TextTable(header, [list(row) for row in zip(*columns, strict=True)])


def orders_text(orders: pd.DataFrame) -> str:
    """The content of `orders.csv`, in which 12 is not written as 12.0."""
    return csv_text(orders, float_format="%.15g")


def table_to_fill(items: pd.DataFrame) -> str:
    """An items table with the user's own items and no values, as CSV."""
    return csv_text(items[["item"]].assign(**dict.fromkeys(_TO_FILL, "")))


def is_unfilled(content: bytes) -> bool:
    """Whether a file is still as `table_to_fill` wrote it."""
    return all(line.endswith(b"," * len(_TO_FILL)) for line in content.splitlines()[1:])
