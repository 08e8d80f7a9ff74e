"""From a block of cells to one unbroken series of demand for each item."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orderupto.demand_files.calendar import Calendar, Times, refuse_regular_gaps
from orderupto.demand_files.columns import FEW_REPEATS, is_key
from orderupto.demand_files.layout import DemandBlock
from orderupto.demand_files.vocabulary import counted, listed, plain
from orderupto.errors import InputError
from orderupto.files.grid import Flags, Floats
from orderupto.files.numbers import DoubtfulMark, find_decimal

MAX_ITEM_PERIODS = 20_000_000
MAX_QUANTITY = 1e15


@dataclass(frozen=True)
class Amounts:
    values: Floats  # NaN where there is no record, and for every item with a problem
    problems: dict[str, str]


def read_amounts(layout: DemandBlock, decimal: str | None, notes: list[str]) -> Amounts:
    sheet = layout.sheet
    mark = decimal or _decimal_mark(layout, notes)
    by_text = np.where(sheet.is_dash, 0.0, sheet.numbers.under(mark))
    by_text[sheet.is_percentage | (np.abs(by_text) > MAX_QUANTITY)] = np.nan
    codes = sheet.body.codes[:, layout.quantity]
    values = by_text[codes]
    unreadable = (np.isnan(by_text) & ~sheet.is_missing)[codes]
    if layout.axis.down and layout.axis.across:  # a table may print 0 for 30 February
        values[np.isnan(layout.times.values) & (values == 0)] = np.nan
    undated = np.isnan(layout.times.values) & ~np.isnan(values)
    problems = _problems(layout, unreadable, undated)
    if len(problems) == len(layout.item_names):
        raise InputError(f"{next(iter(problems.values()))}; correct it or delete it")
    is_bad = np.array([name in problems for name in layout.item_names])
    values[np.broadcast_to(is_bad[layout.items], values.shape)] = np.nan
    return Amounts(_as_issues(values, notes), problems)


def _as_issues(values: Floats, notes: list[str]) -> Floats:
    """A list of stock movements has demand as its negative numbers, and receipts as the rest."""
    receipts = values > 0
    if (values < 0).sum() <= receipts.sum():
        return values
    if receipts.any():
        notes.append(
            "Most quantities are negative, so they were read as issues from stock: -5 is 5. The "
            f"positive ones ({receipts.sum():,}, adding up to {values[receipts].sum():,.10g}) were "
            "left out as receipts; if they are returns, reverse all signs in the file."
        )
    else:
        notes.append("No quantity is positive, so they were read as issues from stock: -5 is 5.")
    return np.where(receipts, 0.0, np.abs(values))


def _decimal_mark(layout: DemandBlock, notes: list[str]) -> str | None:
    sheet = layout.sheet
    others = sheet.numeric - {*layout.quantity, *layout.keys, *layout.axis.down}
    other_columns = [column for column in sorted(others) if not is_key(sheet, column)]
    try:
        mark = find_decimal(sheet.body, sheet.numbers, layout.quantity, other_columns)
    except DoubtfulMark:
        if sheet.body.separator != ",":
            raise
        notes.append(
            "No number shows whether its mark is a decimal or a thousands mark. As commas separate "
            "the cells, 1,234 was read as 1234 and 1.234 as a fraction; if that is wrong, give "
            "--decimal comma."
        )
        return "point"
    if mark:
        notes.append(f"Numbers have a decimal {mark} (--decimal).")
    return mark


def recorded_times(times: Times, values: Floats) -> Times:
    """Without the times before the first record and after the last, such as months yet to come."""
    recorded = np.broadcast_to(times.values, values.shape)[~np.isnan(values)]
    if not len(recorded):
        raise InputError("has no quantities in the columns of demand; check --quantity")
    is_inside = (recorded.min() <= times.values) & (times.values <= recorded.max())
    return replace(times, values=np.where(is_inside, times.values, np.nan))


def _problems(layout: DemandBlock, unreadable: Flags, undated: Flags) -> dict[str, str]:
    """For each item with a bad cell, the first such cell."""
    sheet = layout.sheet
    rows, positions = np.nonzero(unreadable | undated)
    items = np.broadcast_to(layout.items, unreadable.shape)[rows, positions]
    problems = {}
    for item, first in zip(*np.unique(items, return_index=True), strict=True):
        row, column = rows[first], layout.quantity[positions[first]]
        fault = "is not a quantity"
        if not unreadable[row, positions[first]]:
            fault = "is not a time, or is far from all the others"
            if not layout.axis.down:
                raise InputError(f"the header {sheet.listed([column])} {fault}; check --time")
            column = layout.axis.down[-1]
        place = f"{sheet.body.cell(row, column)} in {sheet.listed([column])}"
        problems[layout.item_names[item]] = f"{place} {fault}"
    return problems


def make_table(
    layout: DemandBlock, values: Floats, calendar: Calendar, is_period_given: bool, notes: list[str]
) -> pd.DataFrame:
    """Columns item, period and demand, with a row for each period of each item's life."""
    shape = len(layout.item_names), len(calendar.periods)
    if shape[0] * shape[1] > MAX_ITEM_PERIODS:
        raise InputError(
            f"{shape[0]:,} items x {shape[1]:,} {calendar.name}s is over the limit of "
            f"{MAX_ITEM_PERIODS:,}; give a longer --period, check --item, or split the file"
        )
    is_record = ~np.isnan(values) & (calendar.positions >= 0)
    if not is_record.any():
        raise InputError(f"has no quantities in {layout.sheet.listed(layout.quantity)}")
    cells = (layout.items * shape[1] + calendar.positions)[is_record]
    amounts = values[is_record]
    demand = (
        np.bincount(cells, amounts, shape[0] * shape[1]).astype(float, copy=False).reshape(shape)
    )
    recorded = np.bincount(cells, minlength=demand.size).reshape(shape) > 0
    if calendar.is_own:
        repeats = len(cells) - int(recorded.sum())
        _note_repeats(repeats, calendar.name, notes)
        if not is_period_given and repeats <= FEW_REPEATS * len(cells):
            refuse_regular_gaps(calendar)
    _note_spellings(layout.item_names, notes)
    _settle_returns(amounts, demand, calendar.name, notes)
    alive = _lives(recorded)
    _note_gaps(np.array(layout.item_names), alive, recorded, calendar, notes)
    items, periods = np.nonzero(alive)
    starts = calendar.periods.astype("M8[s]") if layout.times.is_dated else calendar.periods
    names = pd.Series(layout.item_names).array.take(items)
    return pd.DataFrame({"item": names, "period": starts[periods], "demand": demand[alive]})


def _note_repeats(repeats: int, period: str, notes: list[str]) -> None:
    if not repeats:
        return
    notes.append(
        f"Rows for the same item and {period} were summed ({counted(repeats, 'repeat')}); "
        "--item can keep them apart."
    )


def _note_spellings(names: list[str], notes: list[str]) -> None:
    spellings = pd.Index([" ".join(plain(name).split()).rstrip(".") for name in names])
    alike = spellings.duplicated(keep=False)
    if alike.any():
        examples = listed(pd.Index(names)[alike][spellings[alike].argsort()], 4)
        notes.append(f"Names that are spelt nearly alike were kept as separate items: {examples}.")


def _settle_returns(amounts: Floats, demand: Floats, period: str, notes: list[str]) -> None:
    returns, excess = amounts[amounts < 0], demand[demand < 0]
    if len(returns):
        notes.append(
            f"Negative quantities ({len(returns):,}, adding up to {returns.sum():,.10g}) were "
            f"taken as returns and subtracted from demand in the same {period}."
        )
    if len(excess):
        notes.append(
            f"Returns exceeded demand in {counted(len(excess), period)} of an item; "
            f"demand there was set to 0, which adds {-excess.sum():,.10g}."
        )
        demand[demand < 0] = 0


def _lives(recorded: Flags) -> Flags:
    """An item lives from its first record to its last, or on to the end if it may be pausing.

    Cutting every item at its last record would end each slow mover with a sale.
    """
    clock = np.arange(recorded.shape[1], dtype=np.int32)
    latest = np.maximum.accumulate(np.where(recorded, clock, -1), axis=1)
    silence = np.where(latest >= 0, clock - latest, 0)
    last = latest[:, -1:]
    longest_pause = np.where(clock <= last, silence, 0).max(axis=1, keepdims=True)
    may_be_pausing = silence[:, -1:] <= 2 * longest_pause
    return (latest >= 0) & ((clock <= last) | may_be_pausing)


def _note_gaps(
    names: np.ndarray, alive: Flags, recorded: Flags, calendar: Calendar, notes: list[str]
) -> None:
    period, exists = calendar.name, alive.any(axis=1)
    gaps = alive & ~recorded
    if gaps.any():
        notes.append(
            f"Filled with demand 0: {counted(int(gaps.sum()), period)} with no record, "
            f"in {counted(int(gaps.any(axis=1).sum()), 'item')}."
        )
    silent = calendar.periods[gaps.any(axis=0) & ~recorded.any(axis=0)]
    if len(silent):
        notes.append(
            f"The whole file has no record for {counted(len(silent), period)} "
            f"({listed(silent, 3)}); if data is missing there, 0 is wrong."
            + (" --period week gives fewer such gaps." if period == "day" else "")
        )
    for chosen, what in (
        (exists & ~alive[:, 0], "Read from their first record, which comes late"),
        (exists & ~alive[:, -1], "Read up to their last record, after which they seem to end"),
    ):
        if chosen.any():
            notes.append(
                f"{what}: {counted(int(chosen.sum()), 'item')} ({listed(names[chosen], 3)})."
            )
