"""The time of each cell: put together from its parts, and set in order where years turn."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orderupto.demand_files.account import ROWS, Account
from orderupto.demand_files.calendar import A_MONDAY, MONTH, STEPS, Times, continued
from orderupto.demand_files.date_parts import time_of, year_of
from orderupto.demand_files.dates import read_dates
from orderupto.demand_files.profile import combined, named, positions
from orderupto.demand_files.table import DemandTable
from orderupto.demand_files.time_axis import TimeAxis
from orderupto.demand_files.totals import is_total_header
from orderupto.demand_files.vocabulary import listed, mentions, weekday_of
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.grid import Floats, Grid, Positions

_A_YEAR = {"week": 52, "month": 12, "quarter": 4}
_PART_ORDER = ("year", "quarter", "month", "week", "period", "date", "day", "weekday", None)


@dataclass(frozen=True)
class _TimePart:
    name: str | None
    texts: pd.Series


def read_times(table: DemandTable, body: Grid, axis: TimeAxis, account: Account) -> Times:
    """The times, shaped to broadcast against the cells that hold demand."""
    headers = [
        column.name if axis.header_part == "weekday" else time_of(column.name)
        for column in axis.across
    ]
    if not axis.down:
        # Under years, names of months that we do not know leave only the order of the columns.
        years = [header for header in headers if year_of(header)]
        names = [column.name for column in axis.across]
        return _header_times(names if len(set(years)) < len(years) / 2 else headers, names, account)
    cells = [body.codes[:, column.position] for column in axis.down]
    groups = combined(*cells)
    rows = np.unique(groups, return_index=True)[1]
    each = np.repeat(rows, max(len(headers), 1))
    parts = [
        _TimePart(column.time_part, body.texts.iloc[codes[each]].reset_index(drop=True))
        for column, codes in zip(axis.down, cells, strict=True)
    ]
    if headers and axis.header_part != "hour":
        texts = pd.Series(headers * len(rows), dtype="string[pyarrow]")
        # A table of weeks prints week 53 for every year, with nothing or a 0 in it.
        is_53 = np.any(
            [_numbers(some) == 53 for some in (texts, *(p.texts for p in parts))], axis=0
        )
        demand = body.codes[:, positions(axis.across)]
        is_zero = (table.is_dash | (table.numbers.point == 0))[demand]
        is_record = ~(table.is_missing[demand] | is_53.reshape(len(rows), -1)[groups] & is_zero)
        is_used = np.zeros((len(rows), len(headers)), dtype=bool)
        np.logical_or.at(is_used, groups, is_record)
        parts.append(_TimePart(axis.header_part, texts.where(is_used.ravel(), "")))
    if len(parts) == 3 and not all(part.name for part in parts):  # the order given must do
        parts = [replace(part, name=None) for part in parts]
    times = _assembled(sorted(parts, key=lambda part: _PART_ORDER.index(part.name)), account)
    return replace(times, values=times.values.reshape(len(rows), -1)[groups])


def _assembled(parts: Sequence[_TimePart], account: Account) -> Times:
    """`parts` go from the longest stretch of time to the shortest."""
    *outer, inner = parts
    if outer and (inner.name == "weekday" or (inner.name, outer[-1].name) == ("day", "week")):
        return _days_of_weeks(_assembled(outer, account), inner.texts, account)
    is_nested = outer and outer[-1].name in ("quarter", "month", "week") and inner.name
    if is_nested and (outer[0].name != "year" or inner.name == "week"):
        return _within(_assembled(outer, account), inner, account)
    cells = [_years(part.texts) if part.name == "year" else part.texts for part in parts]
    return read_dates(_joined(cells), inner.name, account)


def _years(texts: pd.Series) -> pd.Series:
    """2020/21 and FY21 as 2021. A column in which some such cells are months stays as it is."""
    years = {text: year_of(text) for text in texts.unique() if re.match(r"(?i)fy|\d+ ?[-/]", text)}
    if not years or not all(years.values()):
        return texts
    return texts.replace({text: str(year) for text, year in years.items()})


def _numbers(texts: pd.Series) -> Floats:
    """The number in each text that has just one."""
    found = texts.str.extract(r"^\D*(\d{1,9})(?:\.0)?\D*$")[0]
    return np.asarray(found.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan))


def _days_of_weeks(weeks: Times, texts: pd.Series, account: Account) -> Times:
    days = np.array([weekday_of(text) for text in texts], dtype=float)
    first = 0.0
    if np.isnan(days).all():
        days = _numbers(texts)
        days = days - days[~np.isnan(days)].min(initial=1)
    else:
        # A week starts on Monday, unless the file goes on from Sunday to Monday within one.
        known = ~np.isnan(days)
        runs_on = (np.diff(days[known]) == -6) & (np.diff(weeks.values[known]) == 0)
        if runs_on.any():
            first = days[known & (weeks.values == weeks.values[known][:-1][runs_on][-1])][0]
    days = np.where(days < 7, (days - first) % 7, np.nan)
    if weeks.is_dated:
        starts = weeks.values - (weeks.values - A_MONDAY - first) % 7
        return Times(starts + days, "day", is_dated=True)
    open_days = np.unique(days[~np.isnan(days)])
    length = len(open_days)
    account.notes.append(f"The days were numbered in order, {length} to a week.")
    numbers = (weeks.values - 1) * length + np.searchsorted(open_days, days) + 1
    values = np.where(np.isnan(days), np.nan, numbers)
    return Times(values, "day", is_dated=False, cycle=weeks.cycle * length, week_length=length)


def _within(outer: Times, inner: _TimePart, account: Account) -> Times:
    """Periods that are counted anew in each longer one, as days are in a month."""
    numbers = _numbers(inner.texts)
    if inner.name in ("day", "date") and (outer.unit == "month" or outer.is_dated):
        return _days_of_months(outer, numbers, account)
    pairs = np.column_stack([outer.values, numbers])
    is_time = ~np.isnan(pairs).any(axis=1)
    values = np.full(len(pairs), np.nan)
    values[is_time] = np.unique(pairs[is_time], axis=0, return_inverse=True)[1].ravel() + 1
    account.notes.append(f"The periods of each {outer.unit} were numbered on in order.")
    cycle = int(np.nanmax(values, initial=0)) if outer.cycle else 0
    unit = inner.name if inner.name in STEPS else "period"
    return Times(values, unit, is_dated=False, cycle=cycle)


def _days_of_months(months: Times, days: Floats, account: Account) -> Times:
    is_time = ~np.isnan(months.values + days)
    numbers = np.where(is_time, months.values, 1).astype(np.int64)
    if months.is_dated:
        numbers, origin, length = MONTH.number(numbers), 0, 0
    else:
        is_leap = bool(((numbers % 12 == 2) & (days == 29)).any())
        # Any year will do whose February is as long as the file's: 1971 or 1972.
        january = MONTH.number(np.array([0])) + 12 * (1 + is_leap - (14 in numbers))
        numbers, origin, length = january + numbers - 1, MONTH.start(january)[0] - 1, 365 + is_leap
        account.notes.append("The days have no year, so they were numbered from 1 January.")
    dates = MONTH.start(numbers) + days - 1
    is_time &= (days >= 1) & (dates < MONTH.start(numbers + 1))
    values = np.where(is_time, dates - origin, np.nan)
    return Times(values, "day", months.is_dated, cycle=length if months.cycle else 0)


def _joined(cells: Sequence[pd.Series]) -> pd.Series:
    if len(cells) == 1:
        return cells[0]
    # A spreadsheet may format a year as any other number: 2,024 or 2024.0.
    whole = [part.str.replace(r"[.,]0{1,2}$", "", regex=True) for part in cells]
    year = whole[0].str.replace(r"^([12])\D(\d{3})$", r"\1\2", regex=True)
    joined = year.str.cat(whole[1:], sep=" ")
    return joined.where(np.all([part != "" for part in cells], axis=0), "")


def _header_times(headers: Sequence[str], names: Sequence[str], account: Account) -> Times:
    times = read_dates(pd.Series(headers, dtype="string[pyarrow]"), None, account)
    unread = [name for name, time in zip(names, times.values, strict=True) if np.isnan(time)]
    is_named = bool(account.options.time) and not any(map(is_total_header, unread))
    if len(unread) == len(names) or (is_named and len(unread) > len(names) - 2):
        account.notes.append("The headers are not times, so the columns were numbered in order.")
        return numbered_in_order(np.arange(len(headers))[None, :], account)
    if unread and is_named and (filled := continued(times)):
        account.notes.append(f"The periods {listed(unread)} carry on from those beside them.")
        times = filled
    elif unread:
        raise InputError(
            f"the headers {listed(unread)} are not times; name only the columns of periods with "
            "--time FIRST..LAST"
        )
    repeated = pd.Index(times.values).duplicated()
    if repeated.any() and not times.is_dated:
        raise InputError(
            f"the header '{headers[repeated.argmax()]}' is repeated; add the year to each header"
        )
    return replace(times, values=times.values[None, :])


def numbered_in_order(order: Positions, account: Account) -> Times:
    """Periods whose names say nothing, counted from 1."""
    is_reversed = account.options.date_order == "newest-first"
    numbers = (order.max() - order if is_reversed else order).astype(float)
    return Times(numbers + 1, "period", is_dated=False)


def in_order(times: Times | None, axis: TimeAxis, items: Positions, account: Account) -> Times:
    """The times, with what only the order of each item's cells can tell."""
    start, has_year_apart = account.options.year_start, len(axis.down) + bool(axis.across) > 1
    a_year = _A_YEAR.get(times.unit, 0) if times and (has_year_apart or not times.is_dated) else 0
    if start and start > a_year:
        raise InputError(f"has no week or month {start} apart from its year; drop --year-start")
    if times is None:
        order = pd.Series(items[:, 0]).groupby(items[:, 0]).cumcount().to_numpy(float)
        return Times(order[:, None] + 1, "period", is_dated=False)
    if not times.is_dated:
        return _rolled_over(times, axis, items if axis.down else items[:1], account)
    fiscal = _in_fiscal_years(times, items, account) if a_year else None
    years = [column for column in axis.down if column.holds_years]
    spellings = " ".join(text for column in years for text in (column.name, *column.sample))
    is_fiscal = re.search(r"(?i)fiscal|financial|fy|\d[-/]\d", spellings)
    if a_year and is_fiscal and not (fiscal or start):
        is_own_count = any(mentions(c.name, "fiscal|period") for c in axis.down if c not in years)
        if times.unit == "month" and not is_own_count:
            raise Ambiguity(
                "has fiscal years, but lists their months from January; say in which month the "
                "year starts with --year-start",
                ({"year_start": month} for month in (1, 4, 7, 10)),
            )
        account.warnings.append(
            f"Each fiscal year was taken to start with {times.unit} 1; if the numbers are the "
            "calendar's and it does not, give --year-start."
        )
    return fiscal or times


def _rolled_over(times: Times, axis: TimeAxis, items: Positions, account: Account) -> Times:
    """Numbered periods, counted on where each item's numbers start again at 1."""
    numbers, owners = _in_runs(times.values, items)
    cycle = times.cycle or _A_YEAR.get(times.unit, 0)
    start = account.options.year_start or (times.cycle and _start_of_cycle(numbers, owners))
    if start:
        account.notes.append(
            f"The {times.unit}s run from {start:.0f}, so lower numbers were taken to be in the "
            f"next year, and {cycle} was added to them."
        )
        return replace(times, values=times.values + cycle * (times.values < start))
    _ask_if_sorted(numbers, times.unit, most=0.9)
    steps = np.diff(numbers)[np.diff(owners) == 0]
    if (steps < 0).any() and np.mean(steps == 1) > 0.7:
        repeats = pd.DataFrame({"owner": owners, "number": numbers}).duplicated().sum()
        at_year_end = (steps == 1 - times.cycle).any() and times.cycle
        if repeats > (1 if at_year_end else len(numbers) / 4):
            raise Ambiguity(
                f"the {times.unit}s in {named(axis.down)} start again; add a column for the year "
                f"to --time, name what tells the runs apart with --item, or give --time {ROWS}",
                [{"time": [ROWS]}],
            )
    return times


def _ask_if_sorted(numbers: Floats, unit: str, most: float) -> None:
    """Weeks 1 to 13 and 40 to 52 may be one winter, sorted. `most` is a share of the year."""
    distinct, a_year = np.unique(numbers[~np.isnan(numbers)]), _A_YEAR.get(unit, 0)
    after_gaps = distinct[1:][np.diff(distinct) > 1]
    if len(after_gaps) != 1 or len(distinct) >= most * a_year:
        return
    if distinct[0] == 1 and 0.9 * a_year <= distinct[-1] <= a_year + (unit == "week"):
        raise Ambiguity(
            f"lacks the {unit}s before {after_gaps[0]:.0f}, so it may start there and run into "
            "the next year; say where it starts with --year-start",
            [{"year_start": int(after_gaps[0])}, {"year_start": 1}],
        )


def _in_fiscal_years(times: Times, items: Positions, account: Account) -> Times | None:
    """Weeks, months or quarters redated, if their order shows that years start after January."""
    step, is_time = STEPS[times.unit], ~np.isnan(times.values)
    days = np.where(is_time, times.values, 0).astype(np.int64)
    is_week = times.unit == "week"
    years = STEPS["year"].number(days + 3 * is_week)  # a week is in the year of its Thursday

    def first_period(years: Positions) -> Positions:
        return step.number(STEPS["year"].start(years) + 3 * is_week)

    into_year = step.number(days) - first_period(years)
    owners = items * (np.ptp(years) + 1) + years - years.min()
    start = _start_of_cycle(*_in_runs(np.where(is_time, into_year, np.nan), owners))
    if given := account.options.year_start:
        start = given - 1
    elif not start and len(np.unique(years[is_time])) == 1:
        _ask_if_sorted(np.where(is_time, into_year + 1, np.nan), times.unit, most=0.76)
    if not start:
        return None
    fiscal = step.start(first_period(years - (into_year >= start)) + into_year)
    # Calendar years under months in a fiscal order would be torn apart by this.
    if np.ptp(fiscal[is_time]) > np.ptp(days[is_time]) + 31 and not given:
        return None
    account.notes.append(
        f"Each year starts with {times.unit} {start + 1:.0f}, so it was read as a fiscal year "
        "that ends in the year named."
    )
    return replace(times, values=np.where(is_time, fiscal, np.nan))


def _in_runs(numbers: Floats, owners: Positions) -> tuple[Floats, Positions]:
    """Each owner's numbers together, in the order of the file."""
    numbers, owners = np.broadcast_arrays(numbers, owners)
    is_number = ~np.isnan(numbers)
    order = np.argsort(owners[is_number], kind="stable")
    return numbers[is_number][order], owners[is_number][order]


def _start_of_cycle(numbers: Floats, owners: Positions) -> float | None:
    """The number from which all runs are in order, if that is not the lowest."""
    is_same = np.diff(owners) == 0
    steps = np.diff(numbers)[is_same]
    if (steps < 0).sum() > (steps > 0).sum():  # the newest comes first
        return _start_of_cycle(numbers[::-1], owners[::-1])
    wraps = np.flatnonzero(is_same & (np.diff(numbers) < 0))
    if not len(wraps) or 2 * len(wraps) > np.count_nonzero(steps > 0):
        return None
    is_first = np.append(True, ~is_same) & np.isin(owners, owners[wraps])
    start = float(numbers[is_first].min())
    counted_on = numbers + (np.ptp(numbers) + 1) * (numbers < start)
    return start if (np.diff(counted_on)[is_same] >= 0).all() else None
