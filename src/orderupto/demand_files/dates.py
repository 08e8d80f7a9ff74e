"""A column of dates read as a whole, since one cell alone may fit several readings."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np
import pandas as pd

from orderupto.demand_files.account import Account
from orderupto.demand_files.calendar import Times, coverage
from orderupto.demand_files.date_parts import (
    FIRST_YEAR,
    LAST_YEAR,
    DateParts,
    full_year,
    split_date,
    without_clock,
)
from orderupto.demand_files.vocabulary import UNITS
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.grid import Floats

DATE_ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
COUNT_ORDERS = ("oldest-first", "newest-first")  # of periods such as M-1, M-2
MAX_DISTINCT_TIMES = 100_000
_YEAR_ENDS = {"week": (52, 53), "month": (12,), "quarter": (4,), "period": (12, 13, 52, 53)}
# The lowest and highest number, the number of 1 January 1970, and the numbers in a day.
_DAY_COUNTS = {
    "Excel's day numbers": (20_000, 60_000, 25_569, 1),  # 1954 to 2064
    "Unix seconds": (3e8, 2e9, 0, 86_400),
    "Unix milliseconds": (3e11, 2e12, 0, 86_400_000),
}


def read_dates(texts: pd.Series, part: str | None, account: Account) -> Times:
    """A time for each text, NaN where there is none. `part` is what the header calls them."""
    codes, distinct = pd.factorize(without_clock(texts))
    is_digits = np.asarray(distinct.str.fullmatch("[0-9]{3,8}"), dtype=bool)
    digits = distinct[is_digits].tolist() if is_digits.mean() > 0.5 and part != "year" else []
    if digits and (dates := _unpacked(digits, part)):
        account.notes.append(f"Times such as '{digits[0]}' were read as '{dates[digits[0]]}'.")
        distinct = distinct.map(lambda text: dates.get(text, text))
    times = _dates_of_numbers(distinct, account) or _spelt_times(distinct.tolist(), part, account)
    return replace(times, values=times.values[codes])


def _dates_of_numbers(texts: pd.Index, account: Account) -> Times | None:
    """Counts of days or seconds, or years with fractions: R writes February 1949 as 1949.083."""
    is_number = texts.str.fullmatch(r"[0-9]{4}(\.[0-9]+)?|[0-9]{5,13}")
    numbers = texts.where(is_number).astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
    for name, (low, high, in_1970, a_day) in _DAY_COUNTS.items():
        if (fits := (low <= numbers) & (numbers <= high)).mean() > 0.5:
            account.notes.append(f"The dates are {name}.")
            return Times(np.where(fits, (numbers - in_1970) // a_day, np.nan), "day", is_dated=True)
    months = np.round(12 * numbers)
    are_months = (
        (np.abs(12 * numbers - months) <= 0.01)
        & (numbers >= FIRST_YEAR)
        & (numbers < LAST_YEAR + 1)
    )
    if not (are_months.all() and (months % 12).any()):
        return None
    days = (months.astype(np.int64) - 12 * 1970).astype("M8[M]").astype("M8[D]")
    return Times(days.astype(float), "month", is_dated=True)


def _spelt_times(texts: Sequence[str], part: str | None, account: Account) -> Times:
    if len(texts) > MAX_DISTINCT_TIMES:
        raise InputError(f"has more than the limit of {MAX_DISTINCT_TIMES:,} different times")
    dates = [split_date(text) for text in texts]
    words = Counter(date.rest for date in dates if date.shape)
    if len(words) == 1 < words.total():  # as in 'Viikko 12', where we lack the word
        dates = [replace(date, rest="") for date in dates]
    shapes = Counter(date.shape for date in dates if date.shape and not date.rest)
    shape = max(shapes, key=shapes.__getitem__, default="")
    if shape == "n":
        return _counts(texts, dates, part, account)
    if shape == "nn":
        dates = _as_months(dates)
        shape = "nn" if any(date.shape == "nn" for date in dates) else "Yn"
    if shape in ("M", "nn") or (shape in ("Mn", "nM") and _are_days(dates)):
        account.notes.append("The times have no clear year, so they were numbered in order.")
        return _undated(dates, shape, part)
    numbers = [date.part("n") or 0 for date in dates]
    if part == "period" and max(numbers, default=0) == 13 and numbers.count(1) > 1:
        account.notes.append("A year has 13 periods, which were numbered on from year to year.")
        return _numbered_on(dates, "period", 13)
    return _dated(texts, dates, part, account)


def _dated(
    texts: Sequence[str], dates: Sequence[DateParts], part: str | None, account: Account
) -> Times:
    numbered = _numbered_unit(dates, part)
    units = Counter(date.precision(numbered) for date in dates if date.layout("dmy"))
    unit = max(units, key=units.__getitem__, default="day")
    usable = [not date.rest and date.precision(numbered) == unit for date in dates]

    def days(order: str) -> Floats:
        found = np.array([date.day(order, numbered) for date in dates], dtype=float)
        return np.where(usable, found, np.nan)

    if any(date.shape in ("nnY", "nnn") for date in dates):
        readings = {name: days(order) for name, order in DATE_ORDERS.items()}
        order = account.options.date_order or ""
        order = order if order in readings else _find_order(texts, readings, account.notes)
        if not np.array_equal(readings["day-first"], readings["month-first"], equal_nan=True):
            account.found["date_order"] = order
        return Times(_unswapped(dates, readings[order], account), unit, is_dated=True)
    if unit == "week" and _has_extra_week(list(compress(dates, usable))):
        account.notes.append("The weeks are not ISO's, so they were numbered on from year to year.")
        numbers = np.where(np.isnan(days("dmy")), np.nan, _numbered_on(dates, "week", 52).values)
        is_extra = np.isin(numbers + 1, numbers) & [date.part("n") == 53 for date in dates]
        extra = np.unique(numbers[is_extra])
        return Times(numbers, unit, is_dated=False, extra_weeks=tuple(extra))
    if unit == "week":
        account.notes.append("Week numbers were read as ISO weeks, which start on Monday.")
    return Times(days("dmy"), "month" if unit == "period" else unit, is_dated=True)


def _unswapped(dates: Sequence[DateParts], days: Floats, account: Account) -> Floats:
    """A spreadsheet that expects the other order makes wrong dates of all the texts that it can."""
    made = {at: date.parts for at, date in enumerate(dates) if date.shape == "Ynn"}
    could_swap = [max(date.parts[:2]) <= 12 for date in dates if date.shape in ("nnY", "nnn")]
    if not made or any(could_swap) or any(day > 12 for _, _, day in made.values()):
        return days
    swapped = days.copy()
    for at, (year, month, day) in made.items():
        swapped[at] = replace(dates[at], parts=(year, day, month)).day("", "") or np.nan
    if coverage(swapped) < coverage(days):
        return days
    account.warnings.append(
        f"A spreadsheet seems to have swapped day and month in {len(made):,} dates, and left the "
        "others as text. They were swapped back; to be sure, export the dates as 2024-01-31."
    )
    return swapped


def _has_extra_week(dates: Sequence[DateParts]) -> bool:
    """Whether a week 53 would fall on the next week 1. With a week 0, both are parts of weeks."""
    starts: dict[int | None, set[int | None]] = {0: set(), 1: set(), 53: set()}
    for date in dates:
        starts.get(date.part("n"), set()).add(date.day("dmy", "week"))
    return not starts[0] and bool(starts[1] & starts[53] - {None})


def _numbered_on(dates: Sequence[DateParts], unit: str, usual: int) -> Times:
    """Periods counted from the first year on. A year has `usual` of them, or one more."""
    years, numbers = np.array([(d.part("y"), d.part("n")) for d in dates], dtype=float).T
    long_years = np.unique(years[numbers == usual + 1])
    before = usual * (years - np.nanmin(years)) + np.searchsorted(long_years, years)
    return Times(before + numbers, unit, is_dated=False)


def _counts(
    texts: Sequence[str], dates: Sequence[DateParts], part: str | None, account: Account
) -> Times:
    """Periods that are numbered and not dated, such as W0, d_17, 3 or M-24."""
    counts = np.full(len(texts), np.nan)
    for position, (text, date) in enumerate(zip(texts, dates, strict=True)):
        if date.shape in ("n", "Y") and not date.rest:
            counts[position] = -date.parts[0] if re.match(r"-\d", text) else date.parts[0]
    has_minus = np.array([re.fullmatch(r"[^\W\d]+ ?- ?[1-9]\d*", t) is not None for t in texts])
    is_padded = any(re.search(r"-0\d", text) for text in texts)
    order = account.options.date_order
    if has_minus.sum() > 1 and not is_padded:
        first, *_, last = compress(texts, has_minus)
        counts_down = (np.diff(counts[has_minus]) < 0).all()
        may_count_back = re.match(r"(?i)(\w|months?) ?-", first) and not account.options.time
        if may_count_back and not counts_down and order not in COUNT_ORDERS:
            raise Ambiguity(
                f"'{first}' may come before '{last}', or after it if they count back from now; say "
                "which the file has first with --date-order",
                ({"date_order": order} for order in COUNT_ORDERS),
                "Which period comes first?",
            )
        is_reversed = order == "newest-first"
        account.found["date_order"] = COUNT_ORDERS[is_reversed]
        counts[has_minus] *= -1 if counts_down != is_reversed else 1
        earlier, later = (last, first) if is_reversed else (first, last)
        account.notes.append(f"'{earlier}' was taken to come before '{later}' (--date-order).")
    unit = next((date.unit for date in dates if date.shape == "n" and date.unit), part)
    unit = unit if unit in UNITS else "period"
    highest = np.nanmax(counts, initial=0)
    ends = (end for end in _YEAR_ENDS.get(unit, ()) if 0.9 * end <= highest <= end)
    return Times(counts, unit, is_dated=False, cycle=next(ends, 0))


def _as_months(dates: Sequence[DateParts]) -> list[DateParts]:
    """Read 01/24 or 24-01 as a month and a year, if the possible year seldom changes."""
    pairs = np.array([date.parts for date in dates if date.shape == "nn"])
    year = int((np.diff(pairs, axis=0) != 0).sum(axis=0).argmin())
    if pairs[:, year].min() <= 12 or pairs[:, 1 - year].max() > 12:
        return list(dates)
    return [
        replace(date, shape="Yn", parts=(full_year(date.parts[year]), date.parts[1 - year]))
        if date.shape == "nn"
        else date
        for date in dates
    ]


def _undated(dates: Sequence[DateParts], shape: str, part: str | None) -> Times:
    """Times with no year keep the file's order, unless they are months sorted by their names."""
    is_time = np.array([date.shape == shape and not date.rest for date in dates])
    values = np.where(is_time, is_time.cumsum(), np.nan)
    if shape != "M":
        return Times(values, part if part in UNITS else "period", is_dated=False)
    months = np.array([date.parts[0] for date in compress(dates, is_time)])
    is_running = (np.diff(months) % 12).sum() < 12  # such as April to March
    values[is_time] = months[0] + (months - months[0]) % 12 if is_running else months
    return Times(values, "month", is_dated=False, cycle=12 if np.nanmax(values) == 12 else 0)


def _are_days(dates: Sequence[DateParts]) -> bool:
    """Whether the 24 of 'Jan 24' is a day: from one text to the next, a year seldom changes."""
    numbers = [date.part("y") for date in dates if date.shape in ("Mn", "nM")]
    changes = sum(before != after for before, after in pairwise(numbers))
    return changes > len(numbers) / 2 and all(number and number <= 31 for number in numbers)


def _numbered_unit(dates: Sequence[DateParts], part: str | None) -> str:
    """What the 07 of 2024-07 or 202407 counts."""
    if part in ("week", "month", "quarter"):
        return part
    numbers = {number for date in dates if (number := date.part("n"))}
    return "week" if sum(number > 12 for number in numbers) > 1 else "month"


def _find_order(texts: Sequence[str], readings: dict[str, Floats], notes: list[str]) -> str:
    """The order under which the dates exist or, failing that, make an even calendar."""
    exists = {name: ~np.isnan(days) for name, days in readings.items()}
    filled = {name: coverage(days) for name, days in readings.items()}
    orders = ["day-first", "month-first"]
    shown = {
        name: texts[int(only.argmax())]
        for name, other in (orders, orders[::-1])
        if (only := exists[name] & ~exists[other]).any()
    }
    most = max(found.sum() for found in exists.values())
    orders = [name for name in orders if exists[name].sum() == most]
    if exists["year-first"].sum() == most and all(
        filled["year-first"] > filled[name] for name in orders
    ):
        orders.append("year-first")
    elif len(shown) == 2:
        raise Ambiguity(
            f"'{shown['day-first']}' has the day first but '{shown['month-first']}' has the month "
            "first; write the dates alike, or give --date-order day-first or month-first",
            ({"date_order": name} for name in shown),
        )
    first = readings[orders[0]]
    if all(np.array_equal(readings[name], first, equal_nan=True) for name in orders):
        proof = f", as '{shown[orders[0]]}' shows" if orders[0] in shown else ""
        notes.append(f"The dates are {orders[0]}{proof}.")
        return orders[0]
    even = [name for name in orders if filled[name] > 0.9]
    if len(even) == 1 and sum(filled[name] > 0.5 for name in orders) == 1 and most >= 8:
        notes.append(
            f"The dates were read {even[0]}, the only order that spaces them evenly; "
            "--date-order changes that."
        )
        return even[0]
    example = texts[int((np.abs(first - readings[orders[-1]]) > 0).argmax())]
    raise Ambiguity(
        f"dates such as '{example}' may be {' or '.join(orders)}; say which with --date-order",
        ({"date_order": name} for name in orders),
    )


def _unpacked(digits: Sequence[str], part: str | None) -> dict[str, str]:
    """Dates that are one run of digits with their parts set apart, if all fit one form."""
    periods = "0[0-5][0-9]" if part == "week" else "0(0[1-9]|1[0-3])"
    if _all_match(f"(19|20)[0-9][0-9]{periods}", digits):  # SAP's 2021002
        return {text: f"{text[:4]}-{text[5:]}" for text in digits}
    return _short_years(digits) or _packed_days(digits, part)


def _all_match(pattern: str, texts: Sequence[str]) -> bool:
    return all(re.fullmatch(pattern, text) for text in texts)


def _short_years(digits: Sequence[str]) -> dict[str, str]:
    """2212, 2301 or 11152, 11201: a count would not skip from the end of one year to the next."""
    if not _all_match("1?[0-9]{2}(0[1-9]|[1-4][0-9]|5[0-3])", digits):
        return {}
    years = {text: full_year(int(text[-4:-2])) for text in digits}
    is_running = 1 < len(set(years.values())) == np.ptp([*years.values()]) + 1
    if not is_running or max(text[-2:] for text in digits) < "12":
        return {}
    return {text: f"{year}-{text[-2:]}" for text, year in years.items()}


def _packed_days(digits: Sequence[str], part: str | None) -> dict[str, str]:
    """210104 or 04012021. The order of day and month is then found as for any other date."""
    width = max(map(len, digits))
    if part is None or width not in (6, 8) or min(map(len, digits)) < width - 1:
        return {}
    padded = [text.zfill(width) for text in digits]  # a spreadsheet drops the leading zero

    def fits(*patterns: str) -> bool:
        dates = (pd.to_datetime(padded, format=pattern, errors="coerce") for pattern in patterns)
        return any(found.notna().all() for found in dates)

    if width == 8:
        is_dated = (
            _all_match("....(19|20)..", padded) and fits("%d%m%Y", "%m%d%Y") and not fits("%Y%m%d")
        )
    elif _all_match("(19|20)..([0-4].|5[0-3])", padded):
        # 201231 is a day, and not week 31 of 2012, if no number goes past the end of a month.
        has_month_ends = len({t[:4] for t in padded}) > 1 and max(t[4:] for t in padded) >= "28"
        is_dated = part in ("date", "day") and has_month_ends and fits("%y%m%d")
    else:
        is_dated = fits("%y%m%d", "%d%m%y", "%m%d%y")
    spelt = (f"{text[:2]}-{text[2:4]}-{text[4:]}" for text in padded)
    return dict(zip(digits, spelt, strict=True)) if is_dated else {}
