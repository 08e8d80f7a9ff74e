"""A column of dates read as a whole, since one cell alone may fit several readings."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np
import pandas as pd

from orderupto.demand_files.calendar import Times, coverage
from orderupto.demand_files.date_parts import CLOCK, DateParts, cut, full_year
from orderupto.demand_files.packed import unpacked
from orderupto.demand_files.vocabulary import UNITS
from orderupto.errors import InputError
from orderupto.files.grid import Floats

DATE_ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
MAX_DISTINCT_TIMES = 100_000
_YEAR_ENDS = {"week": (52, 53), "month": (12,), "quarter": (4,), "period": (12, 13, 52, 53)}
_EXCEL_1970 = 25_569
_EXCEL_SERIALS = (20_000, 60_000)  # 1954 to 2064
_SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class DateReader:
    """Reads times in the order of day and month that the user gave, and notes what it infers."""

    order: str | None
    notes: list[str]

    def read(self, texts: pd.Series, role: str | None) -> Times:
        """A time for each text, NaN where there is none. `role` is what the header calls them."""
        bare = texts.str.replace(CLOCK, "", regex=True)
        bare = bare.str.replace(r"^(\d+)[.,]0+$|^(\d{5})[.,]\d+$", r"\1\2", regex=True)
        codes, distinct = pd.factorize(bare)
        distinct = unpacked(distinct, role, self.notes)
        times = (
            self._machine_dates(distinct)
            or _fractions_of_years(distinct)
            or self._spelt_times(distinct, role)
        )
        return replace(times, values=times.values[codes])

    def _machine_dates(self, texts: pd.Index) -> Times | None:
        digits = texts.where(texts.str.fullmatch("[0-9]{5,13}"))
        numbers = digits.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
        for name, (low, high), days in (
            ("Excel's day numbers", _EXCEL_SERIALS, numbers - _EXCEL_1970),
            ("Unix seconds", (3e8, 2e9), numbers // _SECONDS_A_DAY),
            ("Unix milliseconds", (3e11, 2e12), numbers // (1000 * _SECONDS_A_DAY)),
        ):
            fits = (low <= numbers) & (numbers <= high)
            if fits.mean() > 0.5:
                self.notes.append(f"The dates are {name}.")
                return Times(np.where(fits, days, np.nan), "day", is_dated=True)
        return None

    def _spelt_times(self, distinct: pd.Index, role: str | None) -> Times:
        if len(distinct) > MAX_DISTINCT_TIMES:
            raise InputError(f"has more than the limit of {MAX_DISTINCT_TIMES:,} different times")
        texts = distinct.tolist()
        stamps = [cut(text) for text in texts]
        shapes = Counter(stamp.shape for stamp in stamps if stamp.shape and not stamp.rest)
        shape = max(shapes, key=shapes.__getitem__, default="")
        if shape == "n":
            return _counts(texts, stamps, role, self.notes)
        if shape == "nn":
            stamps = _as_months(stamps)
            shape = "nn" if any(stamp.shape == "nn" for stamp in stamps) else "Yn"
        if shape in ("M", "nn") or (shape in ("Mn", "nM") and _are_days(stamps)):
            self.notes.append("The times have no clear year, so they were numbered in order.")
            return _undated(stamps, shape, role)
        numbers = [stamp.part("n") or 0 for stamp in stamps]
        if role == "period" and max(numbers, default=0) == 13 and numbers.count(1) > 1:
            self.notes.append("A year has 13 periods, which were numbered on from year to year.")
            return _numbered_on(stamps, "period", 13)
        return self._dates(texts, stamps, role)

    def _dates(self, texts: Sequence[str], stamps: Sequence[DateParts], role: str | None) -> Times:
        numbered = _numbered_unit(stamps, role)
        units = Counter(stamp.precision(numbered) for stamp in stamps if stamp.layout("dmy"))
        unit = max(units, key=units.__getitem__, default="day")
        usable = [not stamp.rest and stamp.precision(numbered) == unit for stamp in stamps]

        def days(order: str) -> Floats:
            found = np.array([stamp.day(order, numbered) for stamp in stamps], dtype=float)
            return np.where(usable, found, np.nan)

        if any(stamp.shape in ("nnY", "nnn") for stamp in stamps):
            readings = {name: days(order) for name, order in DATE_ORDERS.items()}
            order = self.order or _find_order(texts, readings, self.notes)
            return Times(readings[order], unit, is_dated=True)
        if unit == "week" and _has_extra_week(list(compress(stamps, usable))):
            self.notes.append(
                "The file has a week 53 where the ISO calendar has none, so the weeks were "
                "numbered on from year to year; if it and the next week 1 are two parts of one "
                "week, add them up in the file."
            )
            times = _numbered_on(stamps, "week", 52)
            return replace(times, values=np.where(np.isnan(days("dmy")), np.nan, times.values))
        if unit == "week":
            self.notes.append("Week numbers were read as ISO weeks, which start on Monday.")
        return Times(days("dmy"), "month" if unit == "period" else unit, is_dated=True)


def _fractions_of_years(texts: pd.Index) -> Times | None:
    """R writes February 1949 as 1949.083 and its second quarter as 1949.25."""
    if not texts.str.fullmatch(r"[12][0-9]{3}(\.[0-9]+)?").all():
        return None
    months = (texts.astype(float).to_numpy() - 1970) * 12
    if np.abs(months - months.round()).max() > 0.01 or not (months.round() % 12).any():
        return None
    days = months.round().astype(np.int64).astype("M8[M]").astype("M8[D]").astype(np.int64)
    return Times(days.astype(float), "month", is_dated=True)


def _has_extra_week(stamps: Sequence[DateParts]) -> bool:
    """Whether a week 53 would fall on the next week 1. With a week 0, both are parts of weeks."""
    starts: dict[int | None, set[int | None]] = {0: set(), 1: set(), 53: set()}
    for stamp in stamps:
        starts.get(stamp.part("n"), set()).add(stamp.day("dmy", "week"))
    return not starts[0] and bool(starts[1] & starts[53] - {None})


def _numbered_on(stamps: Sequence[DateParts], unit: str, usual: int) -> Times:
    """Periods counted from the first year on. A year has `usual` of them, or one more."""
    years, numbers = np.array([(s.part("y"), s.part("n")) for s in stamps], dtype=float).T
    long_years = np.unique(years[numbers == usual + 1])
    before = usual * (years - np.nanmin(years)) + np.searchsorted(long_years, years)
    return Times(before + numbers, unit, is_dated=False)


def _counts(
    texts: Sequence[str], stamps: Sequence[DateParts], role: str | None, notes: list[str]
) -> Times:
    """Periods that are numbered and not dated, such as W0, d_17, 3 or M-24."""
    counts = np.full(len(texts), np.nan)
    for position, (text, stamp) in enumerate(zip(texts, stamps, strict=True)):
        if stamp.shape in ("n", "Y") and not stamp.rest:
            counts[position] = -stamp.parts[0] if re.match(r"-\d", text) else stamp.parts[0]
    has_minus = np.array([re.fullmatch(r"[^\W\d]+ ?- ?[1-9]\d*", t) is not None for t in texts])
    is_padded = any(re.search(r"-0\d", text) for text in texts)
    if has_minus.sum() > 1 and not is_padded:
        first, *_, last = compress(texts, has_minus)
        if (np.diff(counts[has_minus]) < 0).all():
            counts[has_minus] *= -1
        notes.append(
            f"'{first}' was taken to come before '{last}'; if it is the later one, reverse their "
            "order in the file."
        )
    unit = next((stamp.unit for stamp in stamps if stamp.shape == "n" and stamp.unit), role)
    unit = unit if unit in UNITS else "period"
    highest = np.nanmax(counts, initial=0)
    ends = (end for end in _YEAR_ENDS.get(unit, ()) if 0.9 * end <= highest <= end)
    return Times(counts, unit, is_dated=False, cycle=next(ends, 0))


def _as_months(stamps: Sequence[DateParts]) -> list[DateParts]:
    """Read 01/24 or 24-01 as a month and a year, if the possible year seldom changes."""
    pairs = np.array([stamp.parts for stamp in stamps if stamp.shape == "nn"])
    year = int((np.diff(pairs, axis=0) != 0).sum(axis=0).argmin())
    if pairs[:, year].min() <= 12 or pairs[:, 1 - year].max() > 12:
        return list(stamps)
    return [
        replace(stamp, shape="Yn", parts=(full_year(stamp.parts[year]), stamp.parts[1 - year]))
        if stamp.shape == "nn"
        else stamp
        for stamp in stamps
    ]


def _undated(stamps: Sequence[DateParts], shape: str, role: str | None) -> Times:
    """Times with no year keep the file's order, unless they are months sorted by their names."""
    is_time = np.array([stamp.shape == shape and not stamp.rest for stamp in stamps])
    values = np.where(is_time, is_time.cumsum(), np.nan)
    if shape != "M":
        return Times(values, role if role in UNITS else "period", is_dated=False)
    months = np.array([stamp.parts[0] for stamp in compress(stamps, is_time)])
    is_running = (np.diff(months) % 12).sum() < 12  # such as April to March
    values[is_time] = months[0] + (months - months[0]) % 12 if is_running else months
    return Times(values, "month", is_dated=False)


def _are_days(stamps: Sequence[DateParts]) -> bool:
    """Whether the 24 of 'Jan 24' is a day: from one text to the next, a year seldom changes."""
    numbers = [stamp.part("y") for stamp in stamps if stamp.shape in ("Mn", "nM")]
    changes = sum(before != after for before, after in pairwise(numbers))
    return changes > len(numbers) / 2 and all(number and number <= 31 for number in numbers)


def _numbered_unit(stamps: Sequence[DateParts], role: str | None) -> str:
    """What the 07 of 2024-07 or 202407 counts."""
    if role in ("week", "month", "quarter"):
        return role
    numbers = {number for stamp in stamps if (number := stamp.part("n"))}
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
        raise InputError(
            f"'{shown['day-first']}' has the day first but '{shown['month-first']}' has the month "
            "first; write the dates alike, or give --date-order day-first or month-first"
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
    raise InputError(
        f"dates such as '{example}' may be {' or '.join(orders)}; say which with "
        + " or ".join(f"--date-order {name}" for name in orders)
    )
