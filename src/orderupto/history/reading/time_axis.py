"""Where a sheet keeps its times: down one column or several, or across the header."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orderupto.errors import InputError
from orderupto.history.reading.calendar import Times
from orderupto.history.reading.columns import is_key
from orderupto.history.reading.dates import DateReader
from orderupto.history.reading.sheet import PERIOD_STEPS, Sheet
from orderupto.history.reading.stamps import cut
from orderupto.history.reading.words import (
    PLACE,
    PRODUCT,
    QUANTITY_TIERS,
    listed,
    mentions,
    time_role,
)

_MIN_ACROSS = 3
_PACKED_DATE = r"(19|20)\d\d([0-5]\d)([0-3]\d)?(\.0)?"
_DATE_AS_NUMBER = r"(19|20)\d\d\.\d\d|\d\d?\.(19|20)\d\d|[2-5]\d{4}([.,]\d+)?|\d{9,13}"
_PART_ORDER = ("year", "quarter", "month", "week", "period", "date", "day", None)


@dataclass(frozen=True)
class TimeAxis:
    """With neither kind of column, the rows are periods in their order."""

    down: Sequence[int] = ()  # columns whose cells are times, or parts of one
    across: Sequence[int] = ()  # columns whose headers are times, or parts of one


def find_time_axis(
    sheet: Sheet, time: Sequence[int], quantity: Sequence[int], item: Sequence[int]
) -> TimeAxis:
    """The times that the user named, or the ones that the sheet clearly has."""
    free = sorted(sheet.names.keys() - {*quantity, *item})
    if time:
        are_parts = len(time) <= 3 and any(_is_date_part(sheet, column) for column in time)
        if len(time) > 1 and not are_parts:
            return _across(sheet, time, free)
        across = _header_periods(sheet, quantity or free) if _role(sheet, time[0]) == "year" else []
        return TimeAxis(time, across if len(time) == 1 else ())
    headers = _header_periods(sheet, quantity or free)
    stamp = cut(sheet.names[headers[0]]) if headers else None
    is_clear = stamp is not None and (stamp.is_date or stamp.shape == "M" or bool(stamp.unit))
    # Beside a column of dates, a few headers such as W1, W2, W3 are warehouses.
    if is_clear and stamp and stamp.shape == "n" and len(headers) <= 20 and free:
        is_clear = not sheet.holds_dates(free[0])
    if is_clear:
        return _across(sheet, headers, free)
    others = sorted({*free} - {*headers})
    if down := _time_columns(sheet, others):
        return TimeAxis(down=down)
    first = others[:1] if others[:1] == free[:1] else []
    down = [column for column in first if _counts_rows(sheet, column)]
    if _count_on(sheet, headers):
        if down:
            raise InputError(
                "numbers both its rows and its columns, so either may be the periods; give "
                f"--time {sheet.listed(down)} or "
                f"--time '{sheet.names[headers[0]]}..{sheet.names[headers[-1]]}'"
            )
        has_labels = item or any(is_key(sheet, column) for column in others)
        if has_labels or len(headers) > sheet.height:
            return _across(sheet, headers, free)
    if not down and item and len(quantity) > 1:
        return TimeAxis(across=quantity)
    return TimeAxis(down=down)


def _count_on(sheet: Sheet, headers: Sequence[int]) -> bool:
    """Whether headers go up as periods do (1, 2, 3 or V1, V2, V3) and not as part numbers do."""
    stamps = [cut(sheet.names[column]) for column in headers]
    if not stamps or mentions(stamps[0].rest, f"{PRODUCT}|{PLACE}"):
        return False
    steps = np.abs(np.diff([stamp.parts[-1] for stamp in stamps]))
    return bool(stamps[0].shape not in ("n", "Y") or np.isin(steps, PERIOD_STEPS).mean() > 0.9)


def _across(sheet: Sheet, headers: Sequence[int], free: Sequence[int]) -> TimeAxis:
    years = [column for column in sorted({*free} - {*headers}) if _are_years(sheet, column)]
    stamp = cut(sheet.names[headers[0]])
    needs_year = stamp.shape == "M" or (stamp.shape == "n" and stamp.unit != "day")
    return TimeAxis(years[:1] if needs_year else (), headers)


def _role(sheet: Sheet, column: int) -> str | None:
    return time_role(sheet.names[column])


def _share(found: Sequence[bool]) -> float:
    return sum(found) / max(len(found), 1)


def _is_date_part(sheet: Sheet, column: int) -> bool:
    if _role(sheet, column):
        return not cut(sheet.names[column]).shape
    return all(cut(text).shape == "Y" for text in sheet.sample(column))


def _are_years(sheet: Sheet, column: int) -> bool:
    is_named = _role(sheet, column) == "year" or sheet.names[column] == "column 1"
    return is_named and _share([cut(text).shape == "Y" for text in sheet.sample(column)]) > 0.6


def _are_dates(sheet: Sheet, column: int) -> bool:
    """Whether a column holds dates. A number such as 202401 is one only where one is expected."""
    if column not in sheet.numeric:
        return sheet.holds_dates(column)
    if _role(sheet, column):
        pattern = f"{_PACKED_DATE}|{_DATE_AS_NUMBER}"
    elif column == next(iter(sheet.names)) and not is_key(sheet, column):
        pattern = _PACKED_DATE
    else:
        return False
    return _share([bool(re.fullmatch(pattern, text)) for text in sheet.sample(column)]) > 0.9


def _header_periods(sheet: Sheet, columns: Sequence[int]) -> list[int]:
    """The longest family of headers that differ only in their times: W0..W51, not Normalized 0."""
    families = defaultdict(list)
    for column in columns:
        stamp = cut(sheet.names[column])
        if stamp.shape and stamp.rest != "column":
            counts = stamp.shape in ("n", "Y")
            kind = stamp.shape if counts and not stamp.unit else stamp.precision("month")
            families[stamp.rest, stamp.unit, "count" if counts and stamp.unit else kind].append(
                column
            )
    runs = {key: found for key, found in families.items() if len(found) >= _MIN_ACROSS}
    for vocabulary in ("^$", *QUANTITY_TIERS):
        fitting = [found for (rest, *_), found in runs.items() if re.search(vocabulary, rest)]
        if fitting:
            return max(fitting, key=len)
    dated = [found for (*_, kind), found in runs.items() if kind in ("day", "week", "month")]
    if len(dated) > 1:
        ranges = listed(f"{sheet.names[run[0]]}..{sheet.names[run[-1]]}" for run in dated)
        raise InputError(f"has several runs of periods ({ranges}); name the demand with --time")
    return max(runs.values(), key=len, default=[])


def _time_columns(sheet: Sheet, columns: Sequence[int]) -> list[int]:
    dates = [column for column in columns if _are_dates(sheet, column)]
    varying = [column for column in dates if len(sheet.body.present(sheet.codes(column))) > 1]
    named: dict[str | None, int] = {}
    for column in columns:
        if sheet.codes(column).any():
            named.setdefault(_role(sheet, column), column)
    if varying:
        return [_finest(sheet, varying)]
    for parts in ("year month day", "year week", "year month", "year quarter", "year period"):
        if all(part in named for part in parts.split()):
            return [named[part] for part in parts.split()]
    for role in ("date", "period", "day", "week", "month", "quarter", "year"):
        if role in named:
            return [named[role]]
    return dates[:1]


def _finest(sheet: Sheet, dates: Sequence[int]) -> int:
    """The date that fixes all the others, as a day fixes its month."""
    counts = {column: sheet.groups([column]).max() for column in dates}
    finest = max(dates, key=counts.__getitem__)
    if len(dates) == 1 or sheet.groups(dates).max() == counts[finest]:
        return finest
    raise InputError(
        f"has several columns of dates ({sheet.listed(dates)}); "
        "name the one that dates the demand with --time"
    )


def _counts_rows(sheet: Sheet, column: int) -> bool:
    """Whether a first column with no telling header runs 1, 2, 3 or W1, W2 or Jan, Feb."""
    if column in sheet.numeric:
        steps = np.diff(sheet.numbers.point[sheet.codes(column)])
        counts = len(steps) > 1 and np.mean(steps == 1) > 0.8
        return bool(counts) and len(sheet.names) > 1 and not mentions(sheet.names[column], PRODUCT)
    stamps = [cut(text) for text in sheet.sample(column)]
    return _share([not s.rest and (s.shape == "M" or s.unit == "week") for s in stamps]) > 0.8


def read_times(sheet: Sheet, axis: TimeAxis, reader: DateReader) -> Times:
    """The times, shaped to broadcast against the cells that hold demand."""
    parts = sorted(axis.down, key=lambda column: _PART_ORDER.index(_role(sheet, column)))
    groups = sheet.groups(parts)
    rows = np.unique(groups, return_index=True)[1]
    cells = [
        sheet.body.texts.iloc[sheet.codes(part)[rows]].reset_index(drop=True) for part in parts
    ]
    role = _role(sheet, parts[-1]) if parts else None
    if not axis.across:
        times = reader.read(_joined(cells), role)
        return replace(times, values=times.values[groups, None])
    headers = [_time_of(sheet.names[column]) for column in axis.across]
    if not parts:
        return _header_times(headers, reader)
    texts = [f"{year} {header}" for year in _joined(cells) for header in headers]
    times = reader.read(pd.Series(texts, dtype="string[pyarrow]"), None)
    return replace(times, values=times.values.reshape(len(rows), -1)[groups])


def _joined(cells: Sequence[pd.Series]) -> pd.Series:
    if len(cells) == 1:
        return cells[0]
    # A spreadsheet may format a year as any other number: 2,024 or 2024.0.
    whole = [part.str.replace(r"[.,]0{1,2}$", "", regex=True) for part in cells]
    year = whole[0].str.replace(r"^([12])\D(\d{3})$", r"\1\2", regex=True)
    joined = year.str.cat(whole[1:], sep=" ")
    return joined.where(np.all([part != "" for part in cells], axis=0), "")


def _time_of(header: str) -> str:
    """A header without the words that are not time: 'Qty 2024-01' gives ' 2024-01'."""
    for word in cut(header).rest.split():
        header = re.sub(rf"(?<![^\W\d_]){re.escape(word)}(?![^\W\d_])", "", header, flags=re.I)
    return header.strip(" _")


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
