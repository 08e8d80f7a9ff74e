"""Every layout as one block of demand cells, each with a time and an item."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orderupto.demand_files.calendar import Times, without_strays
from orderupto.demand_files.columns import find_items, find_row_labels, is_key
from orderupto.demand_files.dates import DateReader
from orderupto.demand_files.quantities import (
    find_quantities,
    no_demand_among,
    only_demand_rows,
    refuse_unreadable_demand,
)
from orderupto.demand_files.rollover import in_fiscal_years, rolled_over
from orderupto.demand_files.sheet import Sheet
from orderupto.demand_files.time_axis import TimeAxis, find_time_axis
from orderupto.demand_files.time_columns import are_fiscal_years
from orderupto.demand_files.time_parts import read_times
from orderupto.demand_files.totals import mere_remarks, summing_rows, total_labels
from orderupto.demand_files.units import with_units_read
from orderupto.demand_files.vocabulary import listed
from orderupto.errors import InputError
from orderupto.files.grid import Flags, Positions
from orderupto.files.tables import refuse_long_rows


@dataclass(frozen=True)
class DemandBlock:
    """`times.values` and `items` broadcast against the cells of the columns `quantity`."""

    sheet: Sheet
    axis: TimeAxis
    quantity: Sequence[int]
    keys: Sequence[int]
    times: Times
    items: Positions
    item_names: list[str]


def find_layout(
    sheet: Sheet, time: list[int], item: list[int], quantity: list[int], reader: DateReader
) -> DemandBlock:
    """`time`, `item` and `quantity` are the columns that the user named; the rest is found."""
    if twice := sorted({*item} & {*time, *quantity}):
        raise InputError(f"{sheet.listed(twice)} is named by --item and by another flag; keep one")
    labels = total_labels(sheet)
    is_total = np.asarray(labels.any(axis=1))

    def without(rows: Flags) -> tuple[DemandBlock, list[str]]:
        notes = reader.notes.copy()
        rest = with_units_read(sheet.without(rows, "with totals", notes), quantity)
        return _arrange(rest, time, item, quantity, replace(reader, notes=notes)), notes

    # Only the layout tells whether 'Average' stands where a time or an item should.
    layout, notes = without(is_total)
    is_data = mere_remarks(sheet, labels, [*layout.axis.down, *layout.keys], layout.quantity)
    if is_data.any():
        fuller, its_notes = without(is_total & ~is_data)
        if not labels[is_data][:, fuller.keys].any():
            layout, notes = fuller, its_notes
            row = int(is_data.argmax())
            cell = sheet.body.cell(row, int(labels[row].argmax()))
            notes.append(f"Rows that name a total in a column not used were kept ({cell}).")
    reader.notes[:] = [notes[0], *_describe(layout), *notes[1:]]
    return layout


def _arrange(
    sheet: Sheet, time: list[int], item: list[int], quantity: list[int], reader: DateReader
) -> DemandBlock:
    notes = reader.notes
    if not quantity and item and all(_is_measure(sheet, column) for column in item[1:] or [-1]):
        item, quantity = [], item  # a column for each item
    axis = find_time_axis(sheet, time, quantity, item)
    free = sorted(sheet.names.keys() - {*axis.down, *axis.across, *item, *quantity})
    if not quantity and not axis.across:
        refuse_unreadable_demand(sheet, free)
    sheet = sheet.filled_down(axis.down, notes)
    sheet, times = _timed_rows(sheet, axis, reader)
    _check_lengths(sheet, notes)
    labels = [column for column in free if is_key(sheet, column)]
    sheet = sheet.filled_down(item or labels, notes)
    lines = sheet.body.lines
    sheet = only_demand_rows(sheet, sorted({*labels} - sheet.numeric), notes)
    if times and axis.down and sheet.height < len(lines):
        times = replace(times, values=times.values[np.isin(lines, sheet.body.lines)])
    if axis.across:
        item, quantity = item or find_row_labels(sheet, free, axis.down), list(axis.across)
    else:
        item = item or _find_items(sheet, free, times)
        rest = [column for column in free if column not in item]
        quantity = quantity or find_quantities(sheet, rest, item, notes)
    items, names = _name_items(sheet, axis, item, quantity)
    times = _in_order(sheet, axis, times, items[:, :1], notes)
    return DemandBlock(sheet, axis, quantity, item, times, items, names)


def _in_order(
    sheet: Sheet, axis: TimeAxis, times: Times | None, items: Positions, notes: list[str]
) -> Times:
    """The times, with what only the order of each item's cells can tell."""
    if times is None:
        order = pd.Series(items[:, 0]).groupby(items[:, 0]).cumcount().to_numpy(float)
        return Times(order[:, None] + 1, "period", is_dated=False)
    if not times.is_dated:
        return rolled_over(times, items if axis.down else items[:1], sheet.listed(axis.down), notes)
    has_year_apart = len(axis.down) + bool(axis.across) > 1
    if not has_year_apart or times.unit not in ("week", "month", "quarter"):
        return times
    fiscal = in_fiscal_years(times, items, notes)
    if not fiscal and any(are_fiscal_years(sheet, column) for column in axis.down):
        notes.append(
            f"Each fiscal year was taken to start with the calendar's first {times.unit}; if it "
            f"does not, list the {times.unit}s in the order in which they happened."
        )
    return fiscal or times


def _is_measure(sheet: Sheet, column: int) -> bool:
    return column in sheet.numeric and not is_key(sheet, column)


def _timed_rows(sheet: Sheet, axis: TimeAxis, reader: DateReader) -> tuple[Sheet, Times | None]:
    """The sheet without footers and other rows of text, and the times of its rows."""
    measures = axis.across or sorted(sheet.numeric - {*axis.down})
    keep = np.asarray(sheet.numbers.is_number[sheet.body.codes[:, measures]].any(axis=1))
    if not keep.any():
        raise InputError(no_demand_among(sheet, []))
    times = without_strays(read_times(sheet, axis, reader)) if axis.down or axis.across else None
    is_undated = np.zeros(sheet.height, dtype=bool)
    if times and axis.down:
        is_timed = np.asarray(~np.isnan(times.values).all(axis=1))
        _check_times(sheet, axis, is_timed[keep].mean(), int((keep & ~is_timed).argmax()))
        below = np.arange(sheet.height) > np.flatnonzero(is_timed)[-1]
        # Below the table, a row with a number but no time is a footer unless it looks like data.
        has_digits = sheet.body.texts.str.contains(r"^\d").to_numpy(bool)[sheet.codes(axis.down[0])]
        is_undated = keep & ~is_timed & sheet.is_missing[sheet.body.codes[:, axis.down]].any(axis=1)
        keep = is_timed | is_undated | (keep & (~below | has_digits))
        times = replace(times, values=times.values[keep & ~is_undated])
    elif axis.across:
        keep |= (sheet.body.codes[:, measures] != 0).sum(axis=1) > len(measures) / 2
    else:
        rows = np.flatnonzero(keep)
        keep[rows[0] : rows[-1]] = True
    sheet = sheet.without(~keep, "with no demand to read", reader.notes)
    sheet = sheet.without(is_undated[keep], "with a quantity but no time", reader.notes)
    if axis.across and not axis.down:
        is_sum = summing_rows(sheet, measures)
        sheet = sheet.without(is_sum, "with the sums of other rows", reader.notes)
    return sheet, times


def _check_lengths(sheet: Sheet, notes: list[str]) -> None:
    refuse_long_rows(sheet.body, sheet.width)
    short = sheet.body.lines[sheet.body.lengths <= max(sheet.names)]
    if len(short):
        notes.append(
            f"Rows with fewer cells than the header ({len(short):,}, first on line {short[0]}) "
            "were taken to lack their last cells."
        )


def _check_times(sheet: Sheet, axis: TimeAxis, share_read: float, first_unread: int) -> None:
    if share_read < 0.5:
        raise InputError(
            f"{sheet.body.cell(first_unread, axis.down[-1])} in {sheet.listed(axis.down)} is not "
            "a date or the number of a period; write it as 2024-01-31, 2024-W05, 2024-01 or 17, "
            "or check --time and --date-order"
        )


def _find_items(sheet: Sheet, free: Sequence[int], times: Times | None) -> list[int]:
    if times is not None:
        groups = pd.factorize(times.values[:, 0], use_na_sentinel=False)[0]
        return find_items(sheet, free, groups)
    if labels := [column for column in free if is_key(sheet, column)]:
        raise InputError(
            f"has no clear times among {sheet.listed(list(sheet.names))}; name them with --time "
            "(a column, or FIRST..LAST if they run across), or give "
            f"--item {sheet.listed(labels[:1])} if each item's rows are its periods in order"
        )
    return []


def _name_items(
    sheet: Sheet, axis: TimeAxis, keys: Sequence[int], quantity: Sequence[int]
) -> tuple[Positions, list[str]]:
    groups = sheet.groups(keys)
    rows = np.unique(groups, return_index=True)[1]
    labels = [
        [text or "(blank)" for text in sheet.body.spell(sheet.codes(key)[rows])] for key in keys
    ]
    names = [" / ".join(parts) for parts in zip(*labels, strict=True)]
    headers = [sheet.names[column] for column in quantity]
    items = groups[:, None]
    if axis.across and not keys:
        if axis.down or sheet.height == 1:
            return items, ["demand"]
        return np.arange(sheet.height)[:, None], [f"line {line}" for line in sheet.body.lines]
    if not axis.across and (len(quantity) > 1 or not keys):
        if 2 * len(set(headers)) <= len(headers):
            raise InputError(
                f"has several columns called {max(headers, key=headers.count)!r}; give each item's "
                "column a name of its own, in one row of headers"
            )
        names = [f"{name} / {header}" for name in names for header in headers] or headers
        items = items * len(quantity) + np.arange(len(quantity))
    # Labels that read the same are one item, whether a cell held them as a number or as text.
    codes, distinct = pd.factorize(pd.Index(names), sort=True)
    return codes[items], distinct.tolist()


def _describe(layout: DemandBlock) -> list[str]:
    sheet, axis = layout.sheet, layout.axis
    if axis.across:
        first, last = sheet.listed(axis.across[:1]), sheet.listed(axis.across[-1:])
        rows = f", and down {sheet.listed(axis.down)}" if axis.down else ""
        sentences = [f"Periods run across the columns {first} to {last}{rows} (--time)."]
        if axis.header_role:
            sentences.append("If those columns are items, name them with --quantity.")
    else:
        time = f"is in {sheet.listed(axis.down)}" if axis.down else "is the order of the rows"
        each = ", a column for each item" if len(layout.quantity) > 1 else ""
        sentences = [
            f"Time {time} (--time).",
            f"Demand is in {sheet.listed(layout.quantity)}{each} (--quantity).",
        ]
    if layout.keys:
        sentences.append(f"Items are named by {sheet.listed(layout.keys)} (--item).")
    if units := {sheet.units[column] for column in layout.quantity if column in sheet.units}:
        sentences.append(f"Demand is counted in {listed(sorted(units))}, as its cells say.")
    used = {*axis.down, *layout.quantity, *layout.keys}
    if unused := [column for column in sheet.names if column not in used]:
        sentences.append(f"Columns not used: {sheet.listed(unused)}.")
    return sentences
