"""Where a sheet keeps its times: down one column or several, or across the header."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile

import numpy as np

from orderupto.demand_files.columns import is_key, is_product
from orderupto.demand_files.date_parts import cut, time_of, year_of
from orderupto.demand_files.sheet import PERIOD_STEPS, Sheet
from orderupto.demand_files.time_columns import (
    are_years,
    counts_rows,
    find_time_columns,
    is_date_part,
    role_of,
)
from orderupto.demand_files.vocabulary import (
    PLACE,
    PRODUCT,
    QUANTITY_TIERS,
    is_plain_quantity,
    is_plain_time,
    listed,
    mentions,
    weekday_of,
)
from orderupto.errors import InputError

_MIN_ACROSS = 3
_PERIODS_A_YEAR = {"quarter": 4, "month": 12, "week": 53, "period": 53}


@dataclass(frozen=True)
class TimeAxis:
    """With neither kind of column, the rows are periods in their order."""

    down: Sequence[int] = ()  # columns whose cells are times, or parts of one
    across: Sequence[int] = ()  # columns whose headers are times, or parts of one
    header_role: str | None = None  # the part of a time that the headers give, such as the year


def find_time_axis(
    sheet: Sheet, time: Sequence[int], quantity: Sequence[int], item: Sequence[int]
) -> TimeAxis:
    """The times that the user named, or the ones that the sheet clearly has."""
    free = sorted(sheet.names.keys() - {*quantity, *item})
    if time:
        return _named_axis(sheet, time, quantity, free)
    headers = _header_periods(sheet, quantity or free)
    others = sorted({*free} - {*headers})
    stamp = cut(sheet.names[headers[0]]) if headers else None
    is_clear = stamp is not None and (stamp.is_date or stamp.shape == "M" or bool(stamp.unit))
    try:
        down = find_time_columns(sheet, others)
    except InputError:
        if not is_clear:
            raise
        down = []  # dates that describe the items, such as their first and last sale
    first = others[:1] if others[:1] == free[:1] else []
    counter = [column for column in first if counts_rows(sheet, column)]
    if not quantity and (both := _split_axis(sheet, down or counter, headers, free)):
        return both
    labels = [*item, *(c for c in others if headers and c not in down and is_key(sheet, c))]
    if down and not (headers and _rows_are_items(sheet, down, headers, labels, is_clear)):
        return TimeAxis(down=down)
    if is_clear or down:
        return _across(sheet, headers, free)
    if _count_on(sheet, headers):
        if counter:
            raise InputError(
                "numbers both its rows and its columns, so either may be the periods; give "
                f"--time {sheet.listed(counter)} or "
                f"--time '{sheet.names[headers[0]]}..{sheet.names[headers[-1]]}'"
            )
        if labels or len(headers) > sheet.height:
            return _across(sheet, headers, free)
    if not counter and item and len(quantity) > 1:
        return TimeAxis(across=quantity)
    return TimeAxis(down=counter)


def _named_axis(
    sheet: Sheet, time: Sequence[int], quantity: Sequence[int], free: Sequence[int]
) -> TimeAxis:
    are_parts = len(time) <= 3 and any(is_date_part(sheet, column) for column in time)
    if len(time) > 1 and not are_parts:
        return _across(sheet, time, free)
    is_year = len(time) == 1 and role_of(sheet, time[0]) == "year"
    if quantity and not is_year:
        return TimeAxis(time)
    headers = _header_periods(sheet, [column for column in quantity or free if column not in time])
    if is_year:
        return TimeAxis(time, headers)
    return _split_axis(sheet, time, headers, free) or TimeAxis(time)


def _rows_are_items(
    sheet: Sheet, down: Sequence[int], headers: Sequence[int], labels: Sequence[int], is_clear: bool
) -> bool:
    """With times both in a column and in the headers, whether the column only describes items.

    Beside a column of dates, M1, M2, M3 are machines; beside products and launch dates, months.
    """
    are_named = 2 * sheet.count(labels) > sheet.height
    are_products = are_named and any(is_product(sheet, column) for column in labels)
    if not is_clear:
        return are_products and sheet.count(labels) == sheet.height and _count_on(sheet, headers)
    role = role_of(sheet, down[-1])
    if are_products or role == "year" or sheet.count(down) == 1:
        return True
    if cut(sheet.names[headers[0]]).shape != "n":
        return are_named or role is None
    before = [column for column in labels if column < down[0] and column not in sheet.numeric]
    return are_named and (bool(before) or not is_plain_time(sheet.names[down[0]]))


def _split_axis(
    sheet: Sheet, down: Sequence[int], headers: Sequence[int], free: Sequence[int]
) -> TimeAxis | None:
    """One part of each time in the rows and another in the headers, as in months by years."""
    if not down:
        return None
    role = role_of(sheet, down[-1])
    columns = [column for column in free if column not in down]
    weekdays = [column for column in columns if weekday_of(sheet.names[column]) is not None]
    if len(weekdays) >= 5 and role in ("week", "date", None):
        return TimeAxis(down, weekdays, "weekday")
    stamps = [cut(sheet.names[column]) for column in headers]
    numbers = [stamp.parts[0] for stamp in stamps if stamp.shape == "n" and not stamp.rest]
    if role in ("date", "day") and numbers == list(range(24)) and not stamps[0].unit:
        return TimeAxis(down, headers, "hour")
    if role not in ("year", "day", *_PERIODS_A_YEAR):
        return None
    count = len(numbers) if numbers == list(range(1, len(numbers) + 1)) else 0
    if role == "month" and count == 31 and stamps[0].unit in (None, "day"):
        return TimeAxis(down, headers, "day")
    if role == "year":
        return _across(sheet, headers, free) if count in (12, 13, 52, 53) else None
    if len(down) > 1 or not _counts_within(sheet, down[0], _PERIODS_A_YEAR.get(role, 31)):
        return None
    if role == "day":
        return TimeAxis(down, headers, "month") if stamps and stamps[0].shape == "M" else None
    years = _year_headers(sheet, columns)
    return TimeAxis(down, years, "year") if years else None


def _counts_within(sheet: Sheet, column: int, most: int) -> bool:
    stamps = [cut(text) for text in sheet.sample(column)]
    fits = [stamp.shape in ("M", "n") and stamp.parts[0] <= most for stamp in stamps]
    return sum(fits) > 0.8 * len(fits)


def _year_headers(sheet: Sheet, columns: Sequence[int]) -> list[int]:
    """Columns such as 2022, 2023 or 'Sales FY22', 'Sales FY23'. Part numbers seldom run on so."""
    years = {}
    for column in columns:
        name = sheet.names[column]
        rest = cut(name).rest
        if (not rest or is_plain_quantity(rest)) and (year := year_of(time_of(name))):
            years[column] = year
    found = sorted(years.values())
    is_running = 1 < len(found) == len(set(found)) and found[-1] - found[0] <= len(found) + 1
    return list(years) if is_running else []


def _count_on(sheet: Sheet, headers: Sequence[int]) -> bool:
    """Whether headers go up as periods do (1, 2, 3 or V1, V2, V3) and not as part numbers do."""
    stamps = [cut(sheet.names[column]) for column in headers]
    if not stamps or mentions(stamps[0].rest, f"{PRODUCT}|{PLACE}"):
        return False
    steps = np.abs(np.diff([stamp.parts[-1] for stamp in stamps]))
    return bool(stamps[0].shape not in ("n", "Y") or np.isin(steps, PERIOD_STEPS).mean() > 0.9)


def _across(sheet: Sheet, headers: Sequence[int], free: Sequence[int]) -> TimeAxis:
    years = [
        column
        for column in sorted({*free} - {*headers})
        if are_years(sheet, column) and not mentions(sheet.names[column], r"(start|launch)\w*")
    ]
    stamp = cut(sheet.names[headers[0]])
    needs_year = stamp.shape == "M" or (stamp.shape == "n" and stamp.unit != "day")
    return TimeAxis(years[:1] if needs_year and len(headers) <= 54 else (), headers)


def _holds_text(sheet: Sheet, column: int) -> bool:
    return column not in sheet.numeric and not sheet.is_missing[sheet.codes(column)].any()


def _header_periods(sheet: Sheet, columns: Sequence[int]) -> list[int]:
    """The longest family of headers that differ only in their times: W0..W51, not Normalized 0."""
    families = defaultdict(list)
    stamps = {column: cut(sheet.names[column]) for column in columns}
    # Beside 2201 or 1699, a header such as 2112 is no year.
    has_years = not any(s.shape == "n" and 1000 <= s.parts[0] <= 9999 for s in stamps.values())
    for column, stamp in stamps.items():
        if stamp.shape in ("n", "Y"):
            kind = "count" if stamp.unit or not has_years else stamp.shape
        else:
            kind = stamp.precision("month")
        if stamp.shape and stamp.rest != "column":
            families[stamp.rest, stamp.unit, kind].append(column)
    # In V1, V2, V3, the first may hold the names of the series.
    runs = {
        key: run
        for key, found in families.items()
        if len(run := [*dropwhile(lambda c: _holds_text(sheet, c), found)]) >= _MIN_ACROSS
    }
    for vocabulary in ("^$", *QUANTITY_TIERS):
        fitting = [found for (rest, *_), found in runs.items() if re.search(vocabulary, rest)]
        if fitting:
            return max(fitting, key=len)
    dated = [found for (*_, kind), found in runs.items() if kind in ("day", "week", "month")]
    if len(dated) > 1:
        ranges = listed(f"{sheet.names[run[0]]}..{sheet.names[run[-1]]}" for run in dated)
        raise InputError(f"has several runs of periods ({ranges}); name the demand with --time")
    return max(runs.values(), key=len, default=[])
