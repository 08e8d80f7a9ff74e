"""From the rows of a stock export to one row for each item."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import Flags
from orderupto.advice.inputs.costs import INPUTS, REVIEW_PERIOD, SERVICE_LEVEL
from orderupto.advice.inputs.durations import DURATIONS, durations
from orderupto.advice.inputs.remarks import Remarks
from orderupto.advice.inputs.sources import ITEMS, KEEP, periods_until_due
from orderupto.advice.inputs.table import InputTable
from orderupto.declaration import Floats, number
from orderupto.declaration.records import show
from orderupto.demand_files import DemandHistory
from orderupto.demand_files.vocabulary import counted, listed
from orderupto.errors import InputError, located
from orderupto.files.spreadsheet import without_quote
from orderupto.files.tables import TOTAL

COSTS = INPUTS | {"service_level": SERVICE_LEVEL, "review_period": REVIEW_PERIOD}
UNITS = number(None, "", "units", at_least=0)
_DECLARED = COSTS | {"on_hand": number(None, "", "stock; negative for backlog")}
_TOTAL = re.compile(rf"(.* )?({TOTAL}):?|({TOTAL}):? .*", re.I)
_TEXTS_JOINED = 3


@dataclass(frozen=True)
class ItemRows:
    """By item: the known columns as floats, the user's text columns, and its first line."""

    source: str = ""
    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    texts: pd.DataFrame = field(default_factory=pd.DataFrame)
    places: dict[str, str] = field(default_factory=dict)


def item_rows(
    table: InputTable, known: Collection[str], history: DemandHistory, remarks: Remarks
) -> ItemRows:
    """Stock in several rows of one item is summed. `known` are the history's items."""
    export = table.export
    labels = [header for header in table.unused if not export.holds_numbers(header)]
    kept = table.columns.get(KEEP, []) if KEEP in export.source.columns else labels
    table.report_unused([header for header in table.unused if header not in kept])
    values = pd.DataFrame(_numbers(table, history), pd.Index(table.items, dtype=object))
    if table.faults and values.isna().all(axis=None):
        raise InputError(f"{table.name}: {table.faults[0]}")
    stock = np.nan_to_num(values["on_hand"]) if "on_hand" in values else np.zeros(len(values))
    rows = np.flatnonzero(item_lines(table, stock, known))
    if not rows.size:
        raise InputError(f"{table.name}: has no items; give a row for each under the header")
    names = values.index[rows]
    texts = pd.DataFrame({h: export.texts(h).iloc[rows].to_numpy(object) for h in kept}, names)
    if not names.is_unique:
        _report_sums(table, rows)
    return ItemRows(
        table.name,
        _merged(values.iloc[rows], remarks),
        _joined(texts.map(without_quote)),
        {table.items[row]: export.place(row) for row in rows[::-1]},
    )


def item_lines(table: InputTable, amounts: Floats, known: Collection[str]) -> Flags:
    """The rows that are neither totals nor without an item. The others get a note."""
    names = pd.Index(table.items, dtype=object)
    totals = [name for name in names.unique().difference(list(known)) if _TOTAL.fullmatch(name)]
    is_nameless = np.asarray(names == "")
    is_kept = ~is_nameless & ~names.isin(totals)
    is_kept &= ~_subtotals(table, np.where(is_kept, amounts, 0))
    if is_kept.all():
        return is_kept
    table.note(
        f"Left out {counted((~is_kept).sum(), 'row')} with a total or with no item, "
        f"the first in {table.export.place((~is_kept).argmax())}."
    )
    # A total adds up the rows since some earlier one. Any other amount may belong to an item.
    running = np.cumsum(amounts * is_kept)
    is_sum = np.isin((running - amounts).round(6), np.append(running, 0).round(6))
    if (is_lost := is_nameless & ~is_sum & ~np.isclose(amounts, running[-1])).any():
        table.warn(
            f"{table.export.place(is_lost.argmax())} has no item, and is not a total of the rows "
            f"above it. Such rows hold {amounts[is_lost].sum():,.10g} units, which were left out; "
            "if they belong to an item, write its name in each row."
        )
    return is_kept


def _subtotals(table: InputTable, amounts: Floats) -> Flags:
    """Rows that name an item, equal the sum of its other rows, and have a label of their own.

    The label is empty, or a word for total, or one that stands only on such rows.
    """
    items, counts = pd.factorize(table.items)[0], amounts != 0
    is_sum = counts & np.isclose(2 * amounts, np.bincount(items, amounts)[items])
    has_parts = np.bincount(items, counts)[items] > 2
    found = np.zeros(len(items), bool)
    for header in table.unused if is_sum.any() else []:
        codes = table.export.codes(header)
        for code in [] if table.export.holds_numbers(header) else np.unique(codes[is_sum]):
            rows, label = counts & (codes == code), table.export.body.texts.iloc[code]
            if _TOTAL.fullmatch(label):
                found |= rows & is_sum & (np.bincount(items, rows)[items] == 1)
            elif is_sum[rows].all() and has_parts[rows].any() and (rows.sum() > 1 or not label):
                found |= rows
    return found & (np.bincount(items, found)[items] == 1)


def _numbers(table: InputTable, history: DemandHistory) -> dict[str, Floats]:
    values = {}
    for key in (key for key in table.columns if key not in ("item", KEEP)):
        with located(table.name):
            due = periods_until_due(key)
        values[f"due_{due}" if due else key] = (
            durations(table, key, COSTS[key], history)
            if key in DURATIONS
            else table.numbers(key, _DECLARED.get(key, UNITS))
        )
    return values


def _report_sums(table: InputTable, rows: np.ndarray) -> None:
    """Rows for several places add up. Copies of a row, or the stock on several dates, do not."""
    export = table.export
    others = [*table.unused, *table.columns.get(KEEP, [])]
    cells = pd.DataFrame({h: export.codes(h)[rows] for h in others}, table.items[rows])
    variety = cells.groupby(level=0).nunique()
    differing = [header for header in variety if variety[header].max() > 1]
    labels = [header for header in differing if not export.holds_numbers(header)] or differing
    items = counted(cells.index[cells.index.duplicated()].nunique(), "item")
    summed = f"Summed the rows of {items} that had several"
    if not labels:
        table.warn(f"{summed}, though no other column tells them apart.")
    elif all(map(export.holds_dates, labels)):
        table.warn(
            f"{summed}, which differ only in {listed(labels)}. If they give the stock on "
            "different dates, choose one with --items-where."
        )
    else:
        table.note(f"{summed}, which differ in {listed(labels)}.")


def _merged(values: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Quantities are summed. Of settings that differ between an item's rows, the first counts."""
    if values.index.is_unique:
        return values
    by_item = values.groupby(level=0, sort=False)
    merged, sizes, variety = by_item.first(), by_item.size(), by_item.nunique()
    for key in values:
        label = ITEMS.label(key)
        if key in ("on_hand", "on_order") or periods_until_due(key):
            # An export may repeat an item's own figure in the row of each of its places.
            repeats = (by_item[key].count() == sizes) & (sizes > 1) & (variety[key] == 1)
            for item, value in merged[key][repeats & (merged[key] != 0)].items():
                same = f"Its {sizes[item]} rows each give {show(value)} as the {label}"
                remarks.flag(item, f"{same}; they were summed.")
            merged[key] = by_item[key].sum(min_count=1)
        else:
            for item, value in merged[key][variety[key] > 1].items():
                remarks.flag(item, f"Its rows differ in the {label}; {show(value)} was used.")
    return merged


def _joined(texts: pd.DataFrame) -> pd.DataFrame:
    """The different texts in an item's rows, as 'A, B'."""
    if texts.index.is_unique or texts.columns.empty:
        return texts[~texts.index.duplicated()]
    joined = {}
    for header, cells in texts.items():
        found: dict[str, dict[str, None]] = {}
        for item, text in zip(cells.index, cells.tolist(), strict=True):
            found.setdefault(item, {}).update({text: None} if text else {})
        joined[header] = {
            item: ", ".join([*each][:_TEXTS_JOINED] + ["..."] * (len(each) > _TEXTS_JOINED))
            for item, each in found.items()
        }
    return pd.DataFrame(joined)
