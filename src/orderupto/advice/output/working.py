"""How one item's order comes about, in words and as a sum."""

import math
from typing import Any

from orderupto.advice.ordering.rules import MIN_MAX, TWO_LEVEL
from orderupto.advice.output.outcome import Advice
from orderupto.demand_files.vocabulary import counted
from orderupto.display.formats import TextTable, amount
from orderupto.errors import InputError, unknown_name


def arithmetic(advice: Advice, item: str) -> TextTable:
    """The steps from an item's forecast to its order, each with its number of units."""
    rows = advice.items[(advice.items["item"] == item) & advice.items["policy"].notna()]
    if rows.empty:
        raise InputError(unknown_name("item", item, advice.items["item"]))
    on_hand = advice.orders.loc[advice.orders["item"] == item, "on_hand"].item()
    found = steps(advice, next(rows.itertuples()), on_hand)
    return TextTable(["Step", "Units"], [[label, units] for label, units in found])


def steps(advice: Advice, row: Any, on_hand: float) -> list[tuple[str, str]]:
    """`row` is one of `advice.items`."""
    period, lost_sales = advice.history.period_name, advice.terms.lost_sales
    span = counted(int(row.cover_periods), period)
    level = {MIN_MAX: "Reorder point", TWO_LEVEL: "Lower level"}.get(
        row.policy, "Order-up-to level"
    )
    found = [
        (f"Forecast for {span} from {'delivery' if lost_sales else 'now'}", row.cover_demand),
        ("+ Safety stock", row.safety_stock),
        (f"= {level}", row.cover_demand + row.safety_stock),
    ]
    if row.policy == MIN_MAX:
        found.append(("At or below it, order up to", row.order_up_to))
    if row.policy == TWO_LEVEL:
        found.append(("Capacity in force", row.capacity))
        found.append(("Within capacity, order up to", row.upper_level))
    if math.isnan(row.order_now):
        return [(label, units(value, 1)) for label, value in found]
    if lost_sales:
        found.append(("− Stock expected at delivery", row.projected_stock))
    else:
        found += [("− Stock on hand", on_hand), ("− On order, due in time", row.position - on_hand)]
    is_sum = row.policy not in (MIN_MAX, TWO_LEVEL) and row.unrounded_order > 0
    found.append(("= Needed" if is_sum else "Needed", row.unrounded_order))
    terms = [
        f"{words} {units(value)}"
        for words, value in (("to the nearest pack of", row.pack_size), ("minimum", row.min_order))
        if value > 0
    ]
    order = ", ".join(["Order", *terms]), units(row.order_now)
    return [*((label, units(value, 1)) for label, value in found), order]


def instruction(row: Any, lost_sales: bool) -> str:
    """What to do today, for one row of the items."""
    stock = "projected stock" if lost_sales else "position"
    if row.policy == MIN_MAX:
        rule = (
            f"When the {stock} is at or below {amount(row.reorder_point)}, "
            f"order up to {amount(row.order_up_to)}."
        )
    elif row.policy == TWO_LEVEL:
        rule = (
            f"Order up to a {stock} of {amount(row.upper_level)} within the capacity of "
            f"{amount(row.capacity)}, and use overtime only to reach {amount(row.lower_level)}."
        )
    else:
        rule = f"Order up to a {stock} of {amount(row.order_up_to)}."
    if math.isnan(row.order_now):
        return rule
    now = amount(row.projected_stock if lost_sales else row.position)
    packs = "" if math.isnan(row.pack_size) else f", in packs of {units(row.pack_size)}"
    return f"{rule} The {stock} is {now}, so order {units(row.order_now)} now{packs}."


def units(value: float, decimals: int = 2) -> str:
    """A quantity with no zeros at the end of its decimals, or a dash if there is none."""
    return "-" if math.isnan(value) else f"{value:z,.{decimals}f}".rstrip("0").rstrip(".")
