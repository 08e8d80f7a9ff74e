"""The columns whose cells are times, or parts of one."""

import re
from collections.abc import Sequence

import numpy as np

from orderupto.demand_files.columns import is_key
from orderupto.demand_files.date_parts import cut, year_of
from orderupto.demand_files.sheet import Sheet
from orderupto.demand_files.vocabulary import (
    PRODUCT,
    is_plain_time,
    mentions,
    time_role,
    weekday_of,
    words_of,
)
from orderupto.errors import InputError

_PACKED_DATE = r"(19|20)\d\d([0-5]\d)([0-3]\d)?(\.0)?"
_PACKED_DAY = r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_DATE_AS_NUMBER = r"(19|20)\d\d\.\d\d|\d\d?\.(19|20)\d\d|[2-5]\d{4}([.,]\d+)?|\d{9,13}"
_WHOLE_TIMES = ("year month day", "year week", "year month", "year quarter", "year period")
# For a period, the shorter ones that may be counted within it, and the most that it holds.
_INNER_PARTS = {
    "week": {"weekday": 7, "day": 7},
    "month": {"day": 31, "week": 6},
    "quarter": {"week": 14},
}


def role_of(sheet: Sheet, column: int) -> str | None:
    """The part of a time that a column gives, by its header or by the names in its cells."""
    name = sheet.names[column]
    if mentions(name, "weekday|dayofweek|day of week|dow|wochentag"):
        return "weekday"
    role = time_role(name)
    if column in sheet.numeric or role not in (None, "day") or mentions(name, PRODUCT):
        return role
    sample = sheet.sample(column)
    if _share([weekday_of(text) is not None for text in sample]) > 0.8:
        return "weekday"
    stamps = [stamp for text in sample if not (stamp := cut(text)).rest]
    for unit, found in (
        ("month", [stamp.shape == "M" for stamp in stamps]),
        ("quarter", [(stamp.shape, stamp.unit) == ("n", "quarter") for stamp in stamps]),
    ):
        if sum(found) > 0.8 * len(sample) and len(set(sample)) > 2:
            return unit
    return role


def _share(found: Sequence[bool]) -> float:
    return sum(found) / max(len(found), 1)


def is_date_part(sheet: Sheet, column: int) -> bool:
    if role_of(sheet, column):
        return not cut(sheet.names[column]).shape
    return all(cut(text).shape == "Y" for text in sheet.sample(column))


def are_years(sheet: Sheet, column: int) -> bool:
    is_named = role_of(sheet, column) == "year" or sheet.names[column] == "column 1"
    return is_named and _share([_is_year(text) for text in sheet.sample(column)]) > 0.6


def are_fiscal_years(sheet: Sheet, column: int) -> bool:
    if not are_years(sheet, column):
        return False
    is_named = mentions(sheet.names[column], "fiscal|financial|fy")
    return is_named or any(re.search(r"(?i)fy|\d[-/]\d", text) for text in sheet.sample(column))


def _is_year(text: str) -> bool:
    return bool(year_of(text)) or cut(text).shape == "Y"


def _are_dates(sheet: Sheet, column: int) -> bool:
    """Whether a column holds dates. A number such as 202401 is one only where one is expected."""
    if column not in sheet.numeric:
        return sheet.holds_dates(column) and not are_years(sheet, column)
    if role_of(sheet, column):
        pattern = f"{_PACKED_DATE}|{_DATE_AS_NUMBER}"
    elif column == next(iter(sheet.names)) and not is_key(sheet, column):
        pattern = _PACKED_DATE
    elif sheet.numbers.point[sheet.codes(column)[0]] > 19e6 and not is_key(sheet, column):
        pattern = _PACKED_DAY
    else:
        return False
    return _share([bool(re.fullmatch(pattern, text)) for text in sheet.sample(column)]) > 0.9


def find_time_columns(sheet: Sheet, columns: Sequence[int]) -> list[int]:
    dates = [column for column in columns if _are_dates(sheet, column)]
    varying = [column for column in dates if len(sheet.body.present(sheet.codes(column))) > 1]
    roles = {c: role for c in columns if (role := role_of(sheet, c)) and sheet.codes(c).any()}
    named: dict[str, int] = {}
    for column in sorted(roles, key=lambda column: _may_be_item(sheet, column)):
        if not (named and _may_be_item(sheet, column)):
            named.setdefault(roles[column], column)
    if varying:
        whole = [_finest(sheet, varying)]
        return whole + _inner(sheet, whole, named)
    for parts in _WHOLE_TIMES:
        if all(part in named for part in parts.split()):
            whole = [named[part] for part in parts.split()]
            # Weeks that are counted within each month need the month too.
            months = [named["month"]] if parts == "year week" and "month" in named else []
            if months and sheet.count(whole + months) >= 2 * sheet.count(whole):
                return [named["year"], *months, named["week"]]
            return whole + _inner(sheet, whole, named)
    for outer in ("month", "week", "quarter"):
        if outer in named and "date" not in named:
            inner = _inner(sheet, [named[outer]], named)
            if inner and sheet.count(inner) < sheet.count([named[outer], *inner]):
                return [named[outer], *inner]
    for role in ("date", "period", "day", "week", "month", "quarter", "year"):
        if role in named:
            return [named[role]]
    return dates[:1]


def _may_be_item(sheet: Sheet, column: int) -> bool:
    """'Day cream' may be an item; 'Delivery week' and 'Week ending' are times."""
    name = sheet.names[column]
    is_time = is_plain_time(name) or time_role(words_of(name).rpartition(" ")[2])
    return column in sheet.numeric and not is_time


def _inner(sheet: Sheet, outer: Sequence[int], named: dict[str, int]) -> list[int]:
    """The column that counts shorter periods within those of `outer`, as weekdays do in weeks."""
    role = role_of(sheet, outer[-1])
    for inner, most in _INNER_PARTS.get(role or "", {}).items():
        column = named.get(inner)
        if column is not None and column not in outer and sheet.count([column]) <= most:
            is_finer = sheet.count([*outer, column]) >= 2 * sheet.count(outer)
            return [column] if is_finer else []
    return []


def _finest(sheet: Sheet, dates: Sequence[int]) -> int:
    """The date that fixes all the others, as a day fixes its month."""
    counts = {column: sheet.count([column]) for column in dates}
    finest = max(dates, key=counts.__getitem__)
    if len(dates) == 1 or sheet.count(dates) == counts[finest]:
        return finest
    raise InputError(
        f"has several columns of dates ({sheet.listed(dates)}); "
        "name the one that dates the demand with --time"
    )


def counts_rows(sheet: Sheet, column: int) -> bool:
    """Whether a first column with no telling header runs 1, 2, 3 or W1, W2 or Jan, Feb."""
    if column in sheet.numeric:
        steps = np.diff(sheet.numbers.point[sheet.codes(column)])
        counts = len(steps) > 1 and np.mean(steps == 1) > 0.8
        return bool(counts) and len(sheet.names) > 1 and not mentions(sheet.names[column], PRODUCT)
    stamps = [cut(text) for text in sheet.sample(column)]
    return _share([not s.rest and (s.shape == "M" or s.unit == "week") for s in stamps]) > 0.8
