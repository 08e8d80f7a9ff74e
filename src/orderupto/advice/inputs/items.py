"""All that is known of each item: its costs, its stock and its events."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from orderupto.advice.inputs.costs import INPUTS, Costs, ItemCosts, checked_costs
from orderupto.advice.inputs.events import Events, as_events, event_rows, flag_new_items, new_items
from orderupto.advice.inputs.history import (
    AlignedDemand,
    as_matrix,
    doubt_last_period,
    with_new_items,
)
from orderupto.advice.inputs.item_rows import COSTS, ItemRows, item_rows
from orderupto.advice.inputs.remarks import Remarks
from orderupto.advice.inputs.sources import KINDS, Source
from orderupto.advice.inputs.stock import Stock, column, item_stock
from orderupto.advice.inputs.table import InputTable
from orderupto.demand_files import DemandHistory
from orderupto.demand_files.vocabulary import listed
from orderupto.errors import InputError

_MOST_FORECASTS = 10_000_000  # items × periods ahead


@dataclass(frozen=True)
class ItemInputs:
    common: Costs
    costs: ItemCosts
    stock: Stock
    own: tuple[str, ...]  # the columns that gave any item a cost or lead time of its own
    events: Events
    texts: pd.DataFrame  # the user's own columns, by item
    tables: dict[str, dict[str, Any]]  # how each table was read
    remarks: Remarks

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.remarks.warnings)


def gather_inputs(
    history: DemandHistory,
    given: Mapping[str, object],
    sources: Mapping[str, Source],
    horizon: Callable[[ItemCosts], int],
) -> tuple[DemandHistory, AlignedDemand, ItemInputs]:
    """Read the tables. The history comes back with the items that have only a forecast.

    An empty cell, or a missing row, takes what was `given` for all items. `horizon` says for how
    many periods ahead the events are needed.
    """
    matrix, period_name, remarks = as_matrix(history), history.period_name, Remarks()
    if doubt := doubt_last_period(matrix, period_name):
        remarks.warnings.append(doubt)
    known = matrix.names.append(pd.Index(list(history.problems), dtype=matrix.names.dtype))
    tables = {
        name: InputTable(KINDS[name], source, known, remarks) for name, source in sources.items()
    }
    new, planned = list[str](), pd.DataFrame()
    if "events" in tables:
        planned = event_rows(tables["events"], matrix.periods, period_name)
        if new := new_items(planned, known):
            history = with_new_items(history, new)
            matrix, known = as_matrix(history), known.append(pd.Index(new))
    rows = ItemRows()
    if "items" in tables:
        rows = item_rows(tables["items"], known, history, remarks)
        _check_names(tables["items"], rows.values.index, matrix.names, known)
    common, costs, own = _item_costs(given, rows, matrix.names, remarks)
    if horizon(costs) * len(matrix.names) > _MOST_FORECASTS:
        raise InputError(
            f"lead_time: {costs.lead_time.max():,} with a review period of "
            f"{costs.review_period.max():,} is too long for {len(matrix.names):,} items; items × "
            f"periods to forecast ({horizon(costs):,}) may be at most {_MOST_FORECASTS:,}"
        )
    stock = item_stock(rows, tables.get("open_orders"), matrix, period_name, costs, remarks)
    events = Events(matrix.names.isin(new))
    if "events" in tables:
        events = as_events(tables["events"], planned, matrix, events.is_new, horizon(costs))
        flag_new_items(events, matrix, period_name, costs, remarks)
    settings = {name: table.settings for name, table in tables.items()}
    inputs = ItemInputs(common, costs, stock, own, events, rows.texts, settings, remarks)
    return history, matrix, inputs


def _check_names(table: InputTable, rows: pd.Index, names: pd.Index, known: pd.Index) -> None:
    unknown, missing = rows[~rows.isin(known)], names[~names.isin(rows)]
    if len(missing) == len(names):
        raise InputError(
            f"{table.name}: none of its items is in the history. It has {listed(rows, 10)}; "
            f"the history has {listed(names, 10)}. If the sales have another column with these "
            "names, choose it with --item"
        )
    if len(unknown):
        table.warn(f"These items have no sales, so they get no advice: {listed(unknown, 10)}.")
    if len(missing):
        table.warn(f"These items have no row, so they get no order: {listed(missing, 10)}.")


def _item_costs(
    given: Mapping[str, object], rows: ItemRows, names: pd.Index, remarks: Remarks
) -> tuple[Costs, ItemCosts, tuple[str, ...]]:
    """The common costs, each item's, and the names of those that the table gives."""
    common, values = checked_costs(given), rows.values.reindex(names)
    own = [name for name in COSTS if name in values and values[name].notna().any()]
    each = _own_costs(given, values[own], rows, remarks) if own else [common] * len(names)
    still_assumed = {name for costs in each for name in costs.assumed}
    arrays = {
        name: np.array([getattr(costs, name) for costs in each])
        for name in (*INPUTS, "review_period")
    }
    return (
        replace(common, assumed=tuple(filter(still_assumed.__contains__, common.assumed))),
        ItemCosts(
            **arrays,
            pack_size=np.nan_to_num(column(values, "pack_size")),
            min_order=np.nan_to_num(column(values, "min_order")),
            has_service_aim=np.array([costs.service_level is not None for costs in each]),
            lost_sales=common.lost_sales,
            capacity_review=common.capacity_review,
        ),
        tuple(own),
    )


def _own_costs(
    given: Mapping[str, object], values: pd.DataFrame, rows: ItemRows, remarks: Remarks
) -> list[Costs]:
    """An item whose costs contradict each other gets the common ones, and a flag."""
    found, each, faults = dict[tuple[tuple[str, float], ...], Costs](), [], []
    for item, *cells in values.itertuples():
        own = {key: cell for key, cell in zip(values, cells, strict=True) if not np.isnan(cell)}
        key = tuple(own.items())
        shortage = dict.fromkeys(["backlog_cost", "service_level"])
        replaced = shortage if own.keys() & shortage else {}
        try:
            costs = found[key] = found.get(key) or checked_costs({**given, **replaced, **own})
        except InputError as error:
            faults.append(f"{rows.source}: {rows.places[item]}: {error}")
            remarks.flag(item, f"Its own costs were not used ({error}).")
            timing = {name: own[name] for name in own.keys() & {"lead_time", "review_period"}}
            costs = checked_costs({**given, **timing})
        each.append(costs)
    if len(faults) == len(rows.places):
        raise InputError(faults[0])
    remarks.warnings.extend(f"{fault}. The common costs were used." for fault in faults[:3])
    return each
