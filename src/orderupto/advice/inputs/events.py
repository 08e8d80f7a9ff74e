"""What a planner knows about past and coming periods."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.inputs.item_rows import UNITS
from orderupto.advice.inputs.remarks import Remarks
from orderupto.advice.inputs.table import InputTable
from orderupto.declaration import Floats, number
from orderupto.demand_files.vocabulary import counted, listed
from orderupto.errors import InputError

_DECLARED = {
    "sold_out": UNITS,
    "promotion": UNITS,
    "price": number(None, "", "", above=0),
    "forecast": UNITS,
}
_SWITCHES = ("sold_out", "promotion")


@dataclass(frozen=True)
class Events:
    """Arrays of periods × items, over the history and the periods ahead. None if not given."""

    is_new: Flags  # for each item, whether it has only a planner's forecast and no history
    sold_out: Flags | None = None
    promotion: Floats | None = None  # 0 where no row gives one
    price: Floats | None = None  # NaN where no row gives one
    forecast: Floats | None = None  # NaN where no row gives one, and in all past periods


def event_rows(table: InputTable, periods: pd.Index, period_name: str) -> pd.DataFrame:
    """The item, the period's number and the values of each row that can be placed in time."""
    table.report_unused([h for h in table.unused if table.export.holds_numbers(h)])
    values = {
        key: table.numbers(key, declared, is_switch=key in _SWITCHES)
        for key, declared in _DECLARED.items()
        if key in table.columns
    }
    numbers, is_open = table.periods("period", periods, period_name)
    if (is_blank := table.export.codes(*table.columns["period"]) == 0).any():
        table.warn(
            f"Left out {counted(is_blank.sum(), 'row')} with no period, the first in "
            f"{table.export.place(is_blank.argmax())}."
        )
    is_past = numbers < len(periods)
    for key, is_void, reason in (
        ("forecast", is_past, "only those for coming periods are used"),
        ("sold_out", numbers >= len(periods), "it applies only to past periods"),
    ):
        if key in values and (count := int((is_void & (values[key] > 0)).sum())):
            label = table.export.kind.label(key)
            table.note(f"Left out the {label} in {counted(count, 'row')}: {reason}.")
        if key in values:
            values[key][is_void] = np.nan
    if count := int((numbers < 0).sum()):
        table.note(
            f"Left out {counted(count, 'row')} from before the first {period_name} of sales."
        )
    rows = pd.DataFrame({"item": pd.Series(table.items, dtype=object), "period": numbers, **values})
    return rows[is_open & (numbers >= 0)]


def new_items(rows: pd.DataFrame, known: pd.Index) -> list[str]:
    """The items that the history lacks, and that the planner gives a forecast for."""
    if "forecast" not in rows:
        return []
    names = pd.Index(rows["item"][rows["forecast"].notna() & (rows["item"] != "")].unique())
    return list(names[~names.isin(known)])


def as_events(
    table: InputTable, rows: pd.DataFrame, matrix: AlignedDemand, is_new: Flags, ahead: int
) -> Events:
    """A row with no item holds for every item that has no row of its own in that period."""
    shape = len(matrix.periods) + ahead, len(matrix.names)
    items, for_all = matrix.names.get_indexer(rows["item"]), (rows["item"] == "").to_numpy()
    if (unknown := rows["item"][(items < 0) & ~for_all].unique()).size:
        if not ((items >= 0) | for_all).any():
            raise InputError(
                f"{table.name}: none of its items is in the history. It has {listed(unknown)}; "
                f"the history has {listed(matrix.names)}"
            )
        table.warn(f"These items are not in the history: {listed(unknown, 10)}.")
    periods = rows["period"].to_numpy(int)

    def spread(key: str) -> Floats | None:
        if key not in rows:
            return None
        values = rows[key].to_numpy()
        is_given = ~np.isnan(values) & (periods < shape[0])

        def merged(chosen: Flags, cells: np.ndarray, size: int) -> Floats:
            """Several rows in one period, such as its days: forecasts add up, others average."""
            counts = np.bincount(cells[chosen], minlength=size)
            divisor = np.minimum(counts, 1) if key == "forecast" else counts
            return ratio(np.bincount(cells[chosen], values[chosen], size), divisor)

        own = merged(is_given & (items >= 0), periods * shape[1] + items, shape[0] * shape[1])
        common = merged(is_given & for_all, periods, shape[0])
        return np.where(np.isnan(own).reshape(shape), common[:, None], own.reshape(shape))

    sold_out, promotion = spread("sold_out"), spread("promotion")
    return Events(
        is_new,
        sold_out=None if sold_out is None else sold_out > 0,
        promotion=None if promotion is None else np.nan_to_num(promotion),
        price=spread("price"),
        forecast=spread("forecast"),
    )


def flag_new_items(
    events: Events, matrix: AlignedDemand, period_name: str, costs: ItemCosts, remarks: Remarks
) -> None:
    if events.forecast is None:
        return
    coming, covered = (
        events.forecast[len(matrix.periods) :],
        costs.lead_time + costs.review_period - 1,
    )
    given = (~np.isnan(coming) & (np.arange(len(coming))[:, None] < covered)).sum(axis=0)
    for at in np.flatnonzero(events.is_new):
        periods = f"{given[at]} of the next {counted(covered[at], period_name)}"
        gap = f", and you gave a forecast for only {periods}" if given[at] < covered[at] else ""
        remarks.flag(matrix.names[at], f"It has no sales yet{gap}.")
