"""The items table: each item's own lead time, costs, pack size and stock."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from orderupto.advice.inputs.costs import (
    INPUTS,
    REVIEW_PERIOD,
    SERVICE_LEVEL,
    Costs,
    ItemCosts,
    checked,
    checked_costs,
)
from orderupto.advice.inputs.events import Events
from orderupto.declaration import Floats, number
from orderupto.declaration.parameters import Number
from orderupto.declaration.records import show
from orderupto.demand_files.vocabulary import counted
from orderupto.errors import InputError, located, unknown_name
from orderupto.files.tables import read_records
from orderupto.models.inputs import MAX_LEAD_TIME

ItemsSource: TypeAlias = Path | str | pd.DataFrame | Mapping[str, Path | str | None]

_COSTS = INPUTS | {"service_level": SERVICE_LEVEL, "review_period": REVIEW_PERIOD}
_UNITS = number(None, "", "units", at_least=0)
_COLUMNS = _COSTS | {
    "pack_size": number(None, "", "orders are multiples of it", above=0),
    "min_order": _UNITS,
    "on_hand": number(None, "", "stock after the last period; negative for backlog"),
    "on_order": _UNITS,
}
_DUE = re.compile(r"due_?([1-9]\d*)")
_FILE_KEYS = ("file", "sheet", "decimal", "encoding")
_NAMES_SHOWN = 10


@dataclass(frozen=True)
class ItemTable:
    """Known columns as floats, by item. `places` say where each row stands, for messages."""

    source: str
    values: pd.DataFrame
    places: pd.Series
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Stock:
    """Each item's stock after its last period. `on_hand` is NaN where it was not given."""

    on_hand: Floats
    due: Floats  # row k arrives in k + 1 periods


@dataclass(frozen=True)
class ItemInputs:
    common: Costs
    costs: ItemCosts
    stock: Stock
    own: tuple[str, ...]  # the columns that gave any item a cost or lead time of its own
    warnings: tuple[str, ...]
    events: Events


def read_items(source: ItemsSource | None) -> ItemTable:
    if source is None:
        return ItemTable("", pd.DataFrame(), pd.Series(dtype=str), ())
    if isinstance(source, pd.DataFrame):
        frame = source.reset_index() if source.index.name == "item" else source
        frame = frame.set_axis([f"row {row}" for row in range(1, len(frame) + 1)])
        return _tidy("the items data frame", frame)
    if isinstance(source, Path | str):
        source = {"file": source}
    if not isinstance(source, Mapping) or not source.get("file"):
        raise InputError(
            f"items: a {type(source).__name__} is not allowed; give a path, a data frame, "
            "or a dict with the path as 'file'"
        )
    for key in source.keys() - _FILE_KEYS:
        raise InputError(f"items: {unknown_name('key', key, _FILE_KEYS)}")
    path = str(source["file"])
    options = {key: str(value) for key, value in source.items() if key != "file" and value}
    frame = read_records(path, **options, text_columns=("item",), option="--items-{} {}")
    return _tidy(path, frame.set_axis([f"line {line}" for line in frame.index]))


def item_inputs(
    given: Mapping[str, object], table: ItemTable, names: pd.Index, unreadable: list[str]
) -> ItemInputs:
    """For the items in `names`. An empty cell, or a missing row, takes what was `given` for all."""
    common, rows = checked_costs(given), table.values.reindex(names)
    own = [name for name in _COSTS if name in rows and rows[name].notna().any()]
    each = [common] * len(names)
    with located(table.source):
        warnings = _unmatched(table, names, unreadable) if table.source else []
        if own:
            each = _own_costs(given, rows[own], table.places)
        values = {name: np.array([getattr(row, name) for row in each]) for name in INPUTS}
        reviews = np.array([row.review_period for row in each])
        stock = _stock(rows, values["lead_time"] + reviews - 1, common.lost_sales, table.places, warnings)
    still_assumed = {name for row in each for name in row.assumed}
    return ItemInputs(
        common=replace(common, assumed=tuple(filter(still_assumed.__contains__, common.assumed))),
        costs=ItemCosts(
            **values,
            pack_size=np.nan_to_num(_column(rows, "pack_size")),
            lost_sales=common.lost_sales,
            capacity_review=common.capacity_review,
            review_period=reviews,
            min_order=np.nan_to_num(_column(rows, "min_order")),
            has_service_aim=np.array([row.service_level is not None for row in each]),
        ),
        stock=stock,
        own=tuple(own),
        events=Events(np.zeros(len(names), bool)),
        warnings=tuple(f"{table.source}: {each}" for each in (*table.warnings, *warnings)),
    )


def _tidy(source: str, frame: pd.DataFrame) -> ItemTable:
    with located(source):
        keys, unused = _keys_of_columns(list(frame.columns))
        frame = frame[list(keys)].rename(columns=keys)
        if frame.empty:
            raise InputError("has no items; give a row for each under the header")
        names = frame.pop("item").map(_name)
        if (names == "").any():
            raise InputError(f"{(names == '').idxmax()}: the item has no name")
        if names.duplicated().any():
            first, again, *_ = names.index[names == names[names.duplicated()].iloc[0]]
            raise InputError(f"{again}: the item '{names[again]}' is also in {first}; keep one")
        values = {key: _numbers(key, frame[key], _COLUMNS.get(key, _UNITS)) for key in frame}
    index = pd.Index(names.to_numpy())
    warnings = [f"These columns are not used: {_listed(unused)}."] if unused else []
    return ItemTable(
        source, pd.DataFrame(values, index), pd.Series(frame.index, index), tuple(warnings)
    )


def _keys_of_columns(headers: list[object]) -> tuple[dict[object, str], list[str]]:
    """`Lead time` is the key `lead_time`. Also returns the user's own columns."""
    allowed = ["item", *_COLUMNS, "due_1", "due_2"]
    keys, unused = dict[object, str](), list[str]()
    for header in headers:
        key = re.sub(r"[\s_-]+", "_", str(header).strip().casefold())
        if due := _DUE.fullmatch(key):
            if int(due[1]) > MAX_LEAD_TIME:
                raise InputError(f"the column '{header}' is beyond {MAX_LEAD_TIME:,} periods")
            key = f"due_{due[1]}"
        if key in keys.values():
            raise InputError(f"the column '{key}' is repeated; keep one")
        if due or key in allowed:
            keys[header] = key
        elif get_close_matches(key, allowed, cutoff=0.75):
            raise InputError(unknown_name("column", header, allowed))
        elif (bare := re.split(r"_?[(\[]", key)[0]) in _COLUMNS:  # its unit may not be ours
            raise InputError(
                f"unknown column '{header}'. If it is in the history's own units and periods, "
                f"name it '{bare}'"
            )
        else:
            unused.append(str(header))
    if "item" not in keys.values():
        found = _listed([str(header) for header in headers])
        raise InputError(f"the column 'item' is missing; the columns are {found}")
    return keys, unused


def _name(cell: object) -> str:
    """As the history spells it: a code that pandas holds as 7.0 is '7'."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if pd.isna(np.array(cell, object)) else str(cell).strip()


def _numbers(key: str, cells: pd.Series, declared: Number) -> Floats:
    """NaN for an empty cell."""
    filled = cells.notna().to_numpy()
    if cells.dtype.kind in "fiu":
        values = cells.to_numpy(float, na_value=np.nan, copy=True)
        doubtful = filled & ~declared.admits(values)
    else:
        values, doubtful = np.full(len(cells), np.nan), filled
    for row in np.flatnonzero(doubtful):
        with located(cells.index[row]):
            values[row] = checked(key, declared, cells.iloc[row])
    return values


def _unmatched(table: ItemTable, names: pd.Index, unreadable: list[str]) -> list[str]:
    listed = table.values.index
    unknown, missing = listed[~listed.isin([*names, *unreadable])], names[~names.isin(listed)]
    if len(missing) == len(names):
        raise InputError(
            f"none of its items is in the history. It has {_listed(list(listed))}; "
            f"the history has {_listed(list(names))}"
        )
    cases = {
        "These items are not in the history, so they get no advice": unknown,
        "These items have no row, so they get the common inputs and no order_now": missing,
    }
    return [f"{case}: {_listed(list(items))}." for case, items in cases.items() if len(items)]


def _own_costs(given: Mapping[str, object], rows: pd.DataFrame, places: pd.Series) -> list[Costs]:
    found, each = dict[tuple[tuple[str, float], ...], Costs](), []
    for item, *cells in rows.itertuples():
        own = {key: cell for key, cell in zip(rows, cells, strict=True) if not np.isnan(cell)}
        key = tuple(own.items())
        if key not in found:
            shortage = dict.fromkeys(["backlog_cost", "service_level"])
            replaced = shortage if own.keys() & shortage else {}
            with located(places.get(item)):
                found[key] = checked_costs({**given, **replaced, **own})
        each.append(found[key])
    return each


def _stock(
    rows: pd.DataFrame,
    lead_times: np.ndarray,
    lost_sales: bool,
    places: pd.Series,
    warnings: list[str],
) -> Stock:
    def refuse(wrong: np.ndarray, values: Floats, message: str) -> None:
        if wrong.any():
            row = wrong.argmax()
            raise InputError(f"{places[rows.index[row]]}: {message.format(show(values[row]))}")

    on_hand, on_order = _column(rows, "on_hand"), _column(rows, "on_order")
    dated = [int(key[4:]) for key in rows if _DUE.fullmatch(key)]
    due = np.full((max([lead_times.max(), *dated]), len(rows)), np.nan)
    for periods in dated:
        due[periods - 1] = _column(rows, f"due_{periods}")
    is_dated, total = ~np.isnan(due).all(axis=0), np.nansum(due, axis=0)
    refuse(
        is_dated & ~np.isnan(on_order) & ~np.isclose(on_order, total),
        on_order,
        "on_order is {}, which is not the sum of the due_ columns; give one or the other",
    )
    refuse(
        lost_sales & (on_hand < 0),
        on_hand,
        "on_hand: {} is not allowed; lost sales leave no backlog",
    )
    has_stock, has_row = ~np.isnan(on_hand), rows.index.isin(places.index)
    if {"on_hand", "on_order"} & set(rows) or dated:
        if (lacking := rows.index[has_row & ~has_stock]).size:
            warnings.append(f"These have no on_hand, so no order_now: {_listed(list(lacking))}.")
        if "on_order" not in rows and not dated and (waiting := has_stock & (lead_times > 1)).any():
            warnings.append(
                "There is no column on_order or due_1, so nothing is taken to be on order for "
                f"{counted(int(waiting.sum()), 'item')}."
            )
    # Undated orders are taken to arrive evenly over the periods before a new one could.
    before = np.maximum(lead_times - 1, 1)
    evenly = (np.arange(len(due))[:, None] < before) * on_order / before
    due = np.nan_to_num(np.where(is_dated, due, evenly))
    in_time = np.arange(len(due))[:, None] < lead_times
    if (delayed := rows.index[has_stock & (due * ~in_time).any(axis=0)]).size:
        warnings.append(
            "Orders due after the lead time come too late for the demand that order_now covers, "
            f"so they are left out of the position of {_listed(list(delayed))}."
        )
    return Stock(on_hand, due * in_time)


def _column(rows: pd.DataFrame, key: str) -> Floats:
    return rows[key].to_numpy(float) if key in rows else np.full(len(rows), np.nan)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(f"'{name}'" for name in names[:_NAMES_SHOWN]) + more
