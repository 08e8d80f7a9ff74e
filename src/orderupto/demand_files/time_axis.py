"""Stage 3, times: they run down one column or several, across the header, or both."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import dropwhile

import numpy as np

from orderupto.demand_files import vocabulary
from orderupto.demand_files.date_parts import PERIOD_STEPS, DateParts, split_date, time_of, year_of
from orderupto.demand_files.profile import (
    ColumnProfile,
    Columns,
    Subject,
    besides,
    count_distinct,
    each_as,
    named,
)
from orderupto.demand_files.vocabulary import is_plain_time, mentions, weekday_of, words_of
from orderupto.files.ambiguity import Ambiguity

_MIN_ACROSS = 3
_RECENT_YEARS = range(2015, 2036)
_MOST_A_YEAR = {"quarter": 4, "month": 12, "week": 53, "period": 53, "day": 31}
_WHOLE_TIMES = ("year month day", "year week", "year month", "year quarter", "year period")
# For a period, the shorter ones that may be counted within it, and the most that it holds.
_INNER_PARTS = {
    "week": {"weekday": 7, "day": 7},
    "month": {"day": 31, "week": 6},
    "quarter": {"week": 14},
}


@dataclass(frozen=True)
class TimeAxis:
    """With neither kind of column, the rows are the periods in their order."""

    down: Columns = field(default_factory=list)  # whose cells are times, or parts of one
    across: Columns = field(default_factory=list)  # whose headers are times, or parts of one
    header_part: str | None = None  # the part of a time that the headers give, such as the year


def find_time_axis(free: Columns, quantity: Columns, item: Columns) -> TimeAxis:
    """The times that the table clearly has. `quantity` and `item` are what the user named."""
    headers = _header_periods(quantity or free)
    others = besides(free, headers)
    first = headers[0].header if headers else split_date("")
    is_clear = first.is_date or first.shape == "M" or bool(first.unit)
    try:
        down = _time_columns(others)
    except Ambiguity:
        if not is_clear:
            raise
        down = []  # dates that describe the items, such as their first and last sale
    counter = [column for column in free[:1] if column in others and _counts_rows(column)]
    if not quantity and (both := _split_axis(down or counter, headers, free)):
        if both.header_part == "year":
            _ask_if_years_may_be_items(both)
        return both
    labels = [*item, *(column for column in besides(others, down) if headers and column.is_label)]
    if down and not (headers and _rows_are_items(down, headers, labels, is_clear)):
        return TimeAxis(down=down)
    if is_clear or down or (labels and first.shape == "Y" and _count_on(headers)):
        return _across(headers, free)
    if _count_on(headers) and counter:
        raise Ambiguity(
            "numbers both its rows and its columns, so either may be the periods; name them "
            "with --time",
            [{"time": counter}, {"time": headers}],
            "Do the periods run down or across?",
        )
    if _count_on(headers) and (labels or len(headers) > len(headers[0].codes)):
        return _across(headers, free)
    if not counter and item and len(quantity) > 1:
        return TimeAxis(across=quantity)
    # Beside labels, row numbers do not show that the rows are the periods of one series.
    has_labels = any(column.is_label and column.count > 1 for column in others[1:])
    return TimeAxis(down=[c for c in counter if not (has_labels and c.is_numeric)])


def named_time_axis(time: Columns, free: Columns, quantity: Columns, counts_rows: bool) -> TimeAxis:
    """The times in the columns that the user named: parts of a date, or a column a period."""
    are_parts = len(time) <= 3 and any(
        not column.header.shape if column.time_part else column.share(year_of) == 1
        for column in time
    )
    # If the demand is elsewhere, these columns cannot hold it.
    are_parts |= bool(besides(quantity, time)) or (counts_rows and len(time) <= 3)
    are_parts |= all(column.sample and not column.is_numeric for column in time[:3])
    if len(time) > 1 and not are_parts:
        return _across(time, free)
    is_year = len(time) == 1 and time[0].time_part == "year"
    if quantity and not is_year:
        return TimeAxis(time)
    headers = _header_periods(besides(quantity or free, time))
    if is_year:
        return TimeAxis(time, headers)
    return _split_axis(time, headers, free) or TimeAxis(time)


def _time_columns(columns: Columns) -> Columns:
    dates = [c for c in columns if c.holds_dates and (c.is_numeric or not c.holds_years)]
    parts: dict[str, ColumnProfile] = {}
    called = [c for c in columns if c.time_part and c.share(_may_be_time) > 0.2]
    for column in sorted(called, key=_may_be_item):
        if not (parts and _may_be_item(column)):
            parts.setdefault(str(column.time_part), column)
    if varying := [column for column in dates if len(set(column.sample)) > 1]:
        return _with_inner_part([_finest(varying)], parts)
    for names in _WHOLE_TIMES:
        if all(name in parts for name in names.split()):
            whole = [parts[name] for name in names.split()]
            # Weeks that are counted within each month need the month too.
            months = [parts["month"]] if names == "year week" and "month" in parts else []
            if count_distinct(whole + months) >= 2 * count_distinct(whole):
                return [parts["year"], *months, parts["week"]]
            return _with_inner_part(whole, parts)
    for outer in ("month", "week", "quarter"):
        if outer in parts and "date" not in parts:
            both = _with_inner_part([parts[outer]], parts)
            if both[-1].count < count_distinct(both):
                return both
    names_in_order = ("date", "period", "day", "week", "month", "quarter", "year")
    return [parts[name] for name in names_in_order if name in parts][:1] or dates[:1]


def _may_be_time(text: str) -> bool:
    return bool(split_date(text).shape) or weekday_of(text) is not None


def _may_be_item(column: ColumnProfile) -> bool:
    """'Day cream' may be an item; 'Delivery week' and 'Week ending' are times."""
    last_word = words_of(column.name).rpartition(" ")[2]
    is_time = is_plain_time(column.name) or vocabulary.time_part(last_word) or column.holds_years
    return column.is_numeric and not is_time


def _with_inner_part(outer: Columns, parts: dict[str, ColumnProfile]) -> Columns:
    """Add the column that counts shorter periods within these, as weekdays do in weeks."""
    for name, most in _INNER_PARTS.get(outer[-1].time_part or "", {}).items():
        if name in parts and parts[name] not in outer and parts[name].count <= most:
            both = [*outer, parts[name]]
            return both if count_distinct(both) >= 2 * count_distinct(outer) else outer
    return outer


def _finest(dates: Columns) -> ColumnProfile:
    """The date that fixes all the others, as a day fixes its month."""
    finest = max(dates, key=lambda column: column.count)
    if len(dates) == 1 or count_distinct(dates) == finest.count:
        return finest
    raise Ambiguity(
        f"has several columns of dates ({named(dates)}); name the one that dates the demand "
        "with --time",
        each_as("time", dates),
    )


def _counts_rows(column: ColumnProfile) -> bool:
    """Whether a first column with no telling header runs 1, 2, 3 or W1, W2 or Jan, Feb."""
    if not column.is_numeric:
        return column.share(lambda text: split_date(text).level in ("month", "week")) > 0.8
    counts = len(column.codes) > 2 and np.mean(np.diff(column.values) == 1) > 0.8
    return bool(counts) and column.table.width > 1 and not mentions(column.name, vocabulary.PRODUCT)


def _rows_are_items(down: Columns, headers: Columns, labels: Columns, is_clear: bool) -> bool:
    """With times both in a column and in the headers, whether the column only describes items.

    Beside a column of dates, M1, M2, M3 are machines; beside products and launch dates, months.
    """
    height, names = len(down[0].codes), count_distinct(labels)
    are_products = 2 * names > height and any(c.subject == Subject.PRODUCT for c in labels)
    if not is_clear:
        return are_products and names == height and _count_on(headers)
    if are_products or down[-1].time_part == "year" or count_distinct(down) == 1:
        return True
    if headers[0].header.shape != "n":
        return 2 * names > height or down[-1].time_part is None
    name_is_first = any(c.position < down[0].position and not c.is_numeric for c in labels)
    return 2 * names > height and (name_is_first or not is_plain_time(down[0].name))


def _split_axis(down: Columns, headers: Columns, free: Columns) -> TimeAxis | None:
    """One part of each time in the rows and another in the headers, as in months by years."""
    if not down:
        return None
    part, columns = down[-1].time_part, besides(free, down)
    weekdays = [column for column in columns if weekday_of(column.name) is not None]
    if len(weekdays) >= 5 and part in ("week", "date", None):
        return TimeAxis(down, weekdays, "weekday")
    numbers = [column.header.parts[0] for column in headers if column.header.is_only("n")]
    count = len(numbers) if numbers == list(range(1, len(numbers) + 1)) else 0
    if part in ("date", "day") and numbers == list(range(24)) and not headers[0].header.unit:
        return TimeAxis(down, headers, "hour")
    if part == "month" and count == 31 and headers[0].header.unit in (None, "day"):
        return TimeAxis(down, headers, "day")
    if part == "year":
        return _across(headers, free) if count in (12, 13, 52, 53) else None
    if len(down) > 1 or part not in _MOST_A_YEAR:
        return None
    cells = [split_date(text) for text in down[0].sample]
    fitting = [cell.shape in ("M", "n") and cell.parts[0] <= _MOST_A_YEAR[part] for cell in cells]
    if sum(fitting) <= 0.8 * len(fitting):
        return None
    if part == "day":
        are_months = headers and headers[0].header.shape == "M"
        return TimeAxis(down, headers, "month") if are_months else None
    years = _year_headers(columns)
    return TimeAxis(down, years, "year") if years else None


def _year_headers(columns: Columns) -> Columns:
    """Columns such as 2022, 2023 or 'Sales FY22', 'Sales FY23'. Part numbers seldom run on so."""
    bare = [c for c in columns if not c.header.rest or vocabulary.is_plain_quantity(c.header.rest)]
    years = {column: year for column in bare if (year := year_of(time_of(column.name)))}
    found = sorted(years.values())
    is_running = 1 < len(found) == len(set(found)) and found[-1] - found[0] <= len(found) + 1
    return list(years) if is_running else []


def _ask_if_years_may_be_items(axis: TimeAxis) -> None:
    are_numbers = axis.down[0].is_numeric and all(c.name.isdecimal() for c in axis.across)
    if are_numbers and max(int(column.name) for column in axis.across) not in _RECENT_YEARS:
        raise Ambiguity(
            f"the headers {named(axis.across)} may be years or items; give --time for years, or "
            "--quantity for items",
            [{"time": axis.down}, {"quantity": axis.across}],
            "Are these headers years or items?",
        )


def _count_on(headers: Columns) -> bool:
    """Whether headers go up as periods do (1, 2, 3 or V1, V2, V3) and not as part numbers do."""
    if not headers or mentions(headers[0].header.rest, f"{vocabulary.PRODUCT}|{vocabulary.PLACE}"):
        return False
    steps = np.abs(np.diff([column.header.parts[-1] for column in headers]))
    are_numbers = headers[0].header.shape in ("n", "Y")
    return not are_numbers or bool(np.isin(steps, PERIOD_STEPS).mean() > 0.9)


def _across(headers: Columns, free: Columns) -> TimeAxis:
    first = headers[0].header
    needs_year = first.shape == "M" or (first.shape == "n" and first.unit != "day")
    others = besides(free, headers) if needs_year and len(headers) <= 54 else []
    years = [c for c in others if c.holds_years and not mentions(c.name, r"(start|launch)\w*")]
    return TimeAxis(years[:1], headers)


def periods_like(example: DateParts, columns: Columns) -> Columns:
    """The columns whose headers differ from an example only in their times."""
    for (rest, unit, _), run in _families(columns).items():
        shapes = {"n" if column.header.shape == "Y" else column.header.shape for column in run}
        is_alike = ("n" if example.shape == "Y" else example.shape) in shapes
        if is_alike and (rest, unit) == (example.rest, example.unit):
            return _with_marked_headers(run, columns) if not rest else run
    return []


def _families(columns: Columns) -> dict[tuple[str, str | None, str], Columns]:
    """Headers that differ only in their times, by their other words and their kind of period."""
    families = defaultdict(list)
    # Beside 2201 or 1699, a header such as 2112 is no year.
    has_codes = any(c.header.shape == "n" and 1000 <= c.header.parts[0] <= 9999 for c in columns)
    for column in columns:
        header, kind = column.header, column.header.precision("month")
        if header.shape in ("n", "Y"):
            kind = "count" if header.unit or has_codes else header.shape
        if header.shape and header.rest != "column":
            families[header.rest, header.unit, kind].append(column)

    def holds_names(column: ColumnProfile) -> bool:  # as the first of V1, V2, V3 may
        return not column.is_numeric and not column.table.is_missing[column.codes].any()

    runs = {key: [*dropwhile(holds_names, found)] for key, found in families.items()}
    return {key: runs[key] for key in sorted(runs, key=lambda key: -len(runs[key])) if runs[key]}


def _header_periods(columns: Columns) -> Columns:
    """The longest family of headers: W0..W51, and not Normalized 0 to 51."""
    runs = {key: run for key, run in _families(columns).items() if len(run) >= _MIN_ACROSS}
    for words in ("^$", *vocabulary.QUANTITY_TIERS):
        if fitting := [run for (rest, *_), run in runs.items() if re.search(words, rest)]:
            return _with_marked_headers(max(fitting, key=len), columns)
    dated = [run for (*_, kind), run in runs.items() if kind in ("day", "week", "month")]
    if len(dated) > 1:
        raise Ambiguity(
            f"has several runs of periods, from {named([run[0] for run in dated])}; name the "
            "demand with --time",
            ({"time": run} for run in dated),
            "Which columns hold the demand?",
        )
    return max(runs.values(), key=len, default=[])


def _with_marked_headers(run: Columns, columns: Columns) -> Columns:
    """Add the periods that the run lacks, and whose headers carry a remark: 'Dec 2024 partial'."""
    first, times = run[0].header, {column.header.parts for column in run}
    other_figures = f"{vocabulary.NOT_DEMAND}|{vocabulary.SUBSTITUTES}|total|sum|value|f|fc|b"
    marked = [
        column
        for column in besides(columns, run)
        if (column.header.shape, column.header.unit) == (first.shape, first.unit)
        and (first.shape != "n" or first.unit)
        and column.is_numeric
        and column.header.parts not in times
        and not mentions(column.header.rest, other_figures)
    ]
    return sorted([*run, *marked])
