"""The time of each cell, put together from its columns of times and from its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orderupto.demand_files.calendar import Times
from orderupto.demand_files.date_parts import time_of, year_of
from orderupto.demand_files.dates import DateReader
from orderupto.demand_files.sheet import Sheet
from orderupto.demand_files.steps import A_MONDAY, STEPS
from orderupto.demand_files.time_axis import TimeAxis
from orderupto.demand_files.time_columns import role_of
from orderupto.demand_files.vocabulary import listed, weekday_of
from orderupto.errors import InputError
from orderupto.files.grid import Flags, Floats, Positions

_PART_ORDER = ("year", "quarter", "month", "week", "period", "date", "day", "weekday", None)


@dataclass(frozen=True)
class _Part:
    role: str | None
    texts: pd.Series


def read_times(sheet: Sheet, axis: TimeAxis, reader: DateReader) -> Times:
    """The times, shaped to broadcast against the cells that hold demand."""
    headers = [sheet.names[column] for column in axis.across]
    if not axis.down:
        return _header_times([time_of(header) for header in headers], reader)
    groups = sheet.groups(axis.down)
    rows = np.unique(groups, return_index=True)[1]
    each = np.repeat(rows, max(len(headers), 1))
    parts = [
        _Part(role_of(sheet, c), sheet.body.texts.iloc[sheet.codes(c)[each]].reset_index(drop=True))
        for c in axis.down
    ]
    if headers and axis.header_role != "hour":
        names = headers if axis.header_role == "weekday" else map(time_of, headers)
        parts.append(
            _Part(axis.header_role, pd.Series([*names] * len(rows), dtype="string[pyarrow]"))
        )
        is_used = _is_used(sheet, axis, groups, parts)
        parts[-1] = replace(parts[-1], texts=parts[-1].texts.where(is_used, ""))
    times = _combined(sorted(parts, key=lambda part: _PART_ORDER.index(part.role)), reader)
    return replace(times, values=times.values.reshape(len(rows), -1)[groups])


def _is_used(sheet: Sheet, axis: TimeAxis, groups: Positions, parts: Sequence[_Part]) -> Flags:
    """For each time, whether it has a record. A table of weeks prints week 53 for every year."""
    cells = sheet.body.codes[:, axis.across]
    is_53 = np.any([_numbers(part.texts) == 53 for part in parts], axis=0).reshape(
        -1, len(axis.across)
    )
    is_zero = sheet.is_dash | (sheet.numbers.point == 0)
    is_used = np.zeros_like(is_53)
    np.logical_or.at(is_used, groups, ~(sheet.is_missing[cells] | is_53[groups] & is_zero[cells]))
    return is_used.ravel()


def _combined(parts: Sequence[_Part], reader: DateReader) -> Times:
    """`parts` go from the longest stretch of time to the shortest."""
    *outer, inner = parts
    if outer and (inner.role == "weekday" or (inner.role, outer[-1].role) == ("day", "week")):
        return _days_of_weeks(_combined(outer, reader), inner.texts, reader)
    is_nested = outer and outer[-1].role in ("quarter", "month", "week") and inner.role
    if is_nested and (outer[0].role != "year" or inner.role == "week"):
        return _within(_combined(outer, reader), inner, reader)
    cells = [_years(part.texts) if part.role == "year" else part.texts for part in parts]
    return reader.read(_joined(cells), inner.role)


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


def _days_of_weeks(weeks: Times, texts: pd.Series, reader: DateReader) -> Times:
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
    reader.notes.append(f"The days were numbered in order, {length} to a week.")
    numbers = (weeks.values - 1) * length + np.searchsorted(open_days, days) + 1
    values = np.where(np.isnan(days), np.nan, numbers)
    return Times(values, "day", is_dated=False, cycle=weeks.cycle * length, week_length=length)


def _within(outer: Times, inner: _Part, reader: DateReader) -> Times:
    """Periods that are counted anew in each longer one, as days are in a month."""
    numbers = _numbers(inner.texts)
    if inner.role in ("day", "date") and (outer.unit == "month" or outer.is_dated):
        return _days_of_months(outer, numbers, reader)
    pairs = outer.values + 1j * numbers  # complex numbers sort by their real part first
    is_time = ~np.isnan(pairs)
    values = np.full(len(pairs), np.nan)
    values[is_time] = np.unique(pairs[is_time], return_inverse=True)[1] + 1
    reader.notes.append(f"The periods of each {outer.unit} were numbered on in order.")
    cycle = int(np.nanmax(values, initial=0)) if outer.cycle else 0
    unit = inner.role if inner.role in STEPS else "period"
    return Times(values, unit, is_dated=False, cycle=cycle)


def _days_of_months(months: Times, days: Floats, reader: DateReader) -> Times:
    month = STEPS["month"]
    is_time: Flags = ~np.isnan(months.values + days)
    numbers = np.where(is_time, months.values, 1).astype(np.int64)
    if months.is_dated:
        numbers, origin, length = month.number(numbers), 0, 0
    else:
        is_leap = bool(((numbers % 12 == 2) & (days == 29)).any())
        # Any year will do whose February is as long as the file's: 1971 or 1972.
        january = 12 * (1 + is_leap) - 12 * bool((numbers == 14).any())
        numbers = numbers - 1 + january
        origin, length = int(month.start(np.array([january]))[0]) - 1, 365 + is_leap
        reader.notes.append("The days have no year, so they were numbered from 1 January.")
    dates = month.start(numbers) + days - 1
    is_time &= (days >= 1) & (dates < month.start(numbers + 1))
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


def _header_times(headers: Sequence[str], reader: DateReader) -> Times:
    times = reader.read(pd.Series(headers, dtype="string[pyarrow]"), None)
    if np.isnan(times.values).all():
        reader.notes.append("The headers are not times, so the columns were numbered in order.")
        return Times(np.arange(1.0, len(headers) + 1)[None, :], "period", is_dated=False)
    unread = [header for header, time in zip(headers, times.values, strict=True) if np.isnan(time)]
    if unread:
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
