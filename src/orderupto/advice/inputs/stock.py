"""Each item's stock on hand, and when its open orders arrive."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.inputs.item_rows import UNITS, ItemRows, item_lines
from orderupto.advice.inputs.remarks import Remarks
from orderupto.advice.inputs.sources import periods_until_due
from orderupto.advice.inputs.table import InputTable
from orderupto.declaration import Floats
from orderupto.demand_files.vocabulary import counted, listed
from orderupto.errors import InputError


@dataclass(frozen=True)
class Stock:
    """Each item's stock after the last period. `on_hand` is NaN where it was not given."""

    on_hand: Floats
    due: Floats  # row k arrives in k + 1 periods; only what comes in time for today's order
    on_order: Floats  # all of it, also what comes later


def item_stock(
    rows: ItemRows,
    open_orders: InputTable | None,
    matrix: AlignedDemand,
    period_name: str,
    costs: ItemCosts,
    remarks: Remarks,
) -> Stock:
    names, values = matrix.names, rows.values.reindex(matrix.names)
    covered = costs.lead_time + costs.review_period - 1
    on_hand = _on_hand(rows, names, costs.lost_sales, remarks)
    has_stock = ~np.isnan(on_hand)
    # The last row of `due` collects all that comes too late for any item.
    due, undated = _orders_in_stock_table(values, int(covered.max()) + 1, remarks)
    if open_orders:
        stated = due.sum(axis=0) + undated
        listed_due, listed_undated = _open_orders(
            open_orders, matrix, period_name, len(due), remarks
        )
        total = listed_due.sum(axis=0) + listed_undated
        for at in np.flatnonzero((total > 0) & (stated > 0) & ~np.isclose(stated, total)):
            differ = f"The stock table has {stated[at]:,.10g} on order"
            remarks.flag(
                names[at], f"{differ}; the {total[at]:,.10g} in the open orders were used."
            )
        due = np.where(total > 0, listed_due, due)
        undated = np.where(total > 0, listed_undated, undated)
    waiting = int((has_stock & (costs.lead_time > 1)).sum())
    if waiting and not (open_orders or _tells_orders(rows)):
        remarks.warnings.append(
            f"{rows.source}: No column gives the quantity on order, and there is no table of open "
            f"orders, so nothing is taken to be on order for {counted(waiting, 'item')}."
        )
    # Undated orders are taken to arrive evenly over the periods before a new one could.
    ahead, before = np.arange(len(due))[:, None], np.maximum(costs.lead_time - 1, 1)
    due = due + (ahead < before) * undated / before
    late = (due * (ahead >= covered)).sum(axis=0)
    if (delayed := np.flatnonzero(has_stock & (late > 0))).size:
        remarks.warnings.append(
            "Orders due after the lead time come too late for the demand that today's order "
            f"covers, so they are left out of the position of {listed(names[delayed], 10)}."
        )
    for at in delayed:
        remarks.flag(names[at], f"{late[at]:,.10g} on order are due too late to count.")
    return Stock(on_hand, (due * (ahead < covered))[:-1], due.sum(axis=0))


def column(values: pd.DataFrame, key: str) -> Floats:
    return values[key].to_numpy(float) if key in values else np.full(len(values), np.nan)


def _tells_orders(rows: ItemRows) -> bool:
    return any(key == "on_order" or periods_until_due(key) for key in rows.values)


def _on_hand(rows: ItemRows, names: pd.Index, lost_sales: bool, remarks: Remarks) -> Floats:
    on_hand = column(rows.values.reindex(names), "on_hand")
    has_row, is_unknown = names.isin(rows.values.index), np.isnan(on_hand)
    is_meant = "on_hand" in rows.values or _tells_orders(rows)
    if is_meant and (lacking := names[has_row & is_unknown]).size:
        remarks.warnings.append(
            f"{rows.source}: These items have no stock on hand given, so they get no order: "
            f"{listed(lacking, 10)}."
        )
    for item in [] if is_unknown.all() else names[is_unknown]:
        remarks.flag(item, "Its stock is not given, so it has no order. If it has none, give 0.")
    if not lost_sales:
        return on_hand
    for at in np.flatnonzero(on_hand < 0):
        remarks.flag(names[at], f"Its stock of {on_hand[at]:,.10g} was taken as 0; count it again.")
    return np.maximum(on_hand, 0)


def _orders_in_stock_table(
    values: pd.DataFrame, periods: int, remarks: Remarks
) -> tuple[Floats, Floats]:
    """What the columns due_1, due_2, ... give by period, and what only on_order gives."""
    due, on_order = np.zeros((periods, len(values))), column(values, "on_order")
    is_dated = np.zeros(len(values), bool)
    for key in filter(periods_until_due, values):
        due[min(periods_until_due(key), periods) - 1] += np.nan_to_num(column(values, key))
        is_dated |= values[key].notna().to_numpy()
    total = due.sum(axis=0)
    for at in np.flatnonzero(is_dated & ~np.isnan(on_order) & ~np.isclose(on_order, total)):
        remarks.flag(
            values.index[at],
            f"Its {on_order[at]:,.10g} on order are not the sum of the quantities due; "
            f"those {total[at]:,.10g} were used.",
        )
    return due, np.where(is_dated, 0, np.nan_to_num(on_order))


def _open_orders(
    table: InputTable, matrix: AlignedDemand, period_name: str, periods: int, remarks: Remarks
) -> tuple[Floats, Floats]:
    """The quantities by period of arrival, and those with no date."""
    table.report_unused([h for h in table.unused if table.export.holds_numbers(h)])
    quantities = table.numbers("quantity", UNITS)
    if table.faults and len(quantities) > 1 and np.isnan(quantities).all():
        raise InputError(f"{table.name}: {table.faults[0]}")
    numbers, is_open = table.periods("due", matrix.periods, period_name)
    ahead = numbers + ~is_open - (len(matrix.periods) - 1)  # a closed day's goods come the next
    is_order = item_lines(table, np.nan_to_num(quantities), matrix.names)
    for item in table.items[is_order & (table.export.codes(*table.columns["quantity"]) == 0)]:
        remarks.flag(item, "One of its open orders has no quantity.")
    is_order &= quantities > 0
    items = matrix.names.get_indexer(table.items)
    if (unknown := pd.unique(table.items[is_order & (items < 0)])).size:
        table.warn(f"These items are not in the history: {listed(unknown, 10)}.")
    is_order &= items >= 0

    def by_item(rows: np.ndarray) -> Floats:
        chosen = is_order & rows
        return np.bincount(items[chosen], quantities[chosen], len(matrix.names)).astype(float)

    overdue, undated = by_item(ahead < 1), by_item(np.isnan(ahead))
    for at in np.flatnonzero(overdue):
        late = f"{overdue[at]:,.10g} on order are overdue"
        remarks.flag(matrix.names[at], f"{late}, and count as arriving next {period_name}.")
    for at in np.flatnonzero(undated) if "due" in table.columns else []:
        remarks.flag(matrix.names[at], f"{undated[at]:,.10g} on order have no due date.")
    due, dated = np.zeros((periods, len(matrix.names))), is_order & ~np.isnan(ahead)
    np.add.at(due, (ahead[dated].clip(1, periods).astype(int) - 1, items[dated]), quantities[dated])
    return due, undated
