"""One date, week, month, quarter or year, however it is spelt."""

import datetime
import re
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from orderupto.demand_files.vocabulary import DATE_FILLERS, month_of, plain, unit_of, weekday_of

FIRST_YEAR, LAST_YEAR = 1700, 2199
_ZONE = r"z|utc|gmt|[-+]\d\d:?(\d\d)?"
CLOCK = rf"(?i)(^|[T ,]+)\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?({_ZONE})?$"
PERIOD_STEPS = (1, 7, 28, 29, 30, 31)  # between numbered periods, or Excel's day numbers
# What follows a period whose figure is provisional, revised or has a footnote.
_MARK = r"(?i)(?<=.) ?[(\[]([pra\d]|(pro|pre|rev|est)\w*\.?)[)\]]$|(?<=\d\d) ?[pr]$|[¹²³]+$"
_MARK += r"|(?<=\b\d{4}) ?\d\)$"
_DATE = r"\d{4}\D{1,2}\d\d?\D{1,2}\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}"
_WORDED_DATE = rf"^(?:({_DATE})\pL?[.,]?[ (（]+\pL[\pL\pM.-]*[)）]?|\pL\D*, ({_DATE}))$"
_EPOCH = datetime.date(1970, 1, 1)
_PIVOT = 45  # two-digit years from here on are in the 1900s

# For each shape, what its parts are: year, month, day, or n for a number within the year.
_PARTS = {"Y": "y", "Ynn": "ymd", "YMn": "ymd", "nMY": "dmy", "nMn": "dmy", "MnY": "mdy"}
_PARTS |= {"Mnn": "mdy", "YM": "ym", "MY": "my", "Mn": "my", "nM": "ym", "Yn": "yn", "nY": "ny"}


@dataclass(frozen=True)
class DateParts:
    """A text split into parts: 'Qty Jan 2024' has the shape MY, parts (1, 2024) and the rest 'qty'.

    In a shape, Y is a year of four digits, M the name of a month and n any other number.
    """

    shape: str
    parts: tuple[int, ...]
    unit: str | None  # if a word names it, as the W of 2024-W07 does
    rest: str

    @property
    def is_date(self) -> bool:
        """Whether this is a date even if no header says so."""
        exists = any(self.day(order, "week") is not None for order in ("dmy", "mdy", "ymd"))
        return exists and not self.rest and self.shape != "Y"

    def is_only(self, *shapes: str) -> bool:
        return self.shape in shapes and not self.rest

    @property
    def level(self) -> str:
        """'year', 'quarter', 'month' or 'week' if the text is just that: 2024, Q1, Jan or W7."""
        if self.is_only("Y", "M"):
            return "year" if self.shape == "Y" else "month"
        return self.unit if self.is_only("n") and self.unit in ("quarter", "week") else ""

    def layout(self, order: str) -> str:
        if self.shape in ("nnY", "nnn"):
            return order
        return _PARTS.get(self.shape, "")

    def part(self, letter: str) -> int | None:
        layout = self.layout("dmy")
        return self.parts[layout.index(letter)] if letter in layout else None

    def precision(self, numbered: str) -> str:
        """The stretch of time that this names, if a bare number in a year counts `numbered`."""
        layout = self.layout("dmy")
        if "n" in layout:
            return self.unit or numbered
        return "day" if "d" in layout else "month" if "m" in layout else "year"

    def day(self, order: str, numbered: str) -> int | None:
        """The first day, counted from 1970, or None if there is no such date."""
        parts = dict(zip(self.layout(order), self.parts, strict=False))
        year = parts.get("y", -1)
        if "Y" not in self.shape and 0 <= year < 100:
            year = full_year(year)
        if not FIRST_YEAR <= year <= LAST_YEAR:
            return None
        try:
            if "n" in parts:
                date = _start(year, parts["n"], self.precision(numbered))
            else:
                date = datetime.date(year, parts.get("m", 1), parts.get("d", 1))
        except (ValueError, OverflowError):
            return None
        return (date - _EPOCH).days


def full_year(two_digits: int) -> int:
    return two_digits + (1900 if two_digits >= _PIVOT else 2000)


def year_of(text: str) -> int | None:
    """The year that a text names and nothing else. A fiscal year is called by its end.

    >>> year_of("2021"), year_of("FY21"), year_of("2020/21"), year_of("2020/07")
    (2021, 2021, 2021, None)
    """
    match = re.fullmatch(r"(?i)(fy ?)?(\d{4}|\d\d)(?:\.0)?(?: ?[-/] ?(\d{4}|\d\d))?", text)
    if not match or (len(match[2]) == 2 and not match[1]):
        return None
    year = int(match[2]) if len(match[2]) == 4 else full_year(int(match[2]))
    if match[3] and int(match[3]) not in (year + 1, (year + 1) % 100):
        return None
    return year + bool(match[3]) if FIRST_YEAR <= year <= LAST_YEAR else None


def _start(year: int, number: int, unit: str) -> datetime.date:
    if unit == "week" and number <= 53:
        # Counting on from week 1 also places the weeks 0 and 53 of calendars other than ISO's.
        return datetime.date.fromisocalendar(year, 1, 1) + datetime.timedelta(weeks=number - 1)
    return datetime.date(year, 3 * number - 2 if unit == "quarter" else number, 1)


@lru_cache(maxsize=2**15)
def split_date(text: str) -> DateParts:
    """
    >>> split_date("KW 07/2024")
    DateParts(shape='nY', parts=(7, 2024), unit='week', rest='')
    """
    text = re.sub(_MARK, "", re.sub(CLOCK, "", text))
    text = re.sub(r"\b((?:19|20)\d\d)([0-5]\d)([0-3]\d)?\b", r"\1-\2-\3", text)
    shape, parts, units, rest = "", [], [], []
    for token in re.findall(r"[0-9]{1,18}|[^\W\d_]+", plain(text)):
        if token.isdecimal():
            is_year = len(token) == 4 and FIRST_YEAR <= int(token) <= LAST_YEAR
            shape += "Y" if is_year else "n"
            parts.append(int(token))
        elif month := month_of(token):
            shape += "M"
            parts.append(month)
        elif unit := unit_of(token):
            units.append(unit)
        elif not re.fullmatch(DATE_FILLERS, token):
            rest.append(token)
    if len(shape) >= 3:
        rest = [word for word in rest if weekday_of(word) is None]
    if len(shape) == 6 and shape[:3] == shape[3:] and "Y" in shape:  # from one date to another
        shape, parts = shape[:3], parts[:3]
        rest = [word for word in rest if word not in ("to", "bis", "au")]
    unit = next((unit for unit in units if unit != "year"), units[0] if units else None)
    if unit in ("day", "period") and shape == "Y":  # d_1913 is a count, not a year
        shape = "n"
    if unit in ("week", "quarter") and shape == "nn":  # Q1-24, or 24Q1
        year_first = re.match(r"(fy ?)?\d\d", text, re.I) is not None
        shape = "Yn" if year_first else "nY"
        parts[not year_first] = full_year(parts[not year_first])
    return DateParts(shape, tuple(parts), unit, " ".join(rest))


def time_of(header: str) -> str:
    """A header without the words that are not time: 'Qty 2024-01' gives ' 2024-01'."""
    header = re.sub(_MARK, "", header)
    for word in split_date(header).rest.split():
        header = re.sub(rf"(?<![^\W\d_]){re.escape(word)}(?![^\W\d_])", "", header, flags=re.I)
    return header.replace("()", "").strip(" _*")


def without_clock(texts: pd.Series) -> pd.Series:
    """Dates without their weekday and time of day, which Excel's day numbers have as a fraction."""
    bare = pc.replace_substring_regex(pa.array(texts.array), CLOCK, "")
    # A word beside nearly every date is its weekday. Beside some, it may mark the day's total.
    if (pc.mean(pc.match_substring_regex(bare[:1000], _WORDED_DATE)).as_py() or 0) > 0.9:
        bare = pc.replace_substring_regex(bare, _WORDED_DATE, r"\1\2")
    bare = pc.replace_substring_regex(bare, r"^(\d+)[.,]0+$|^(\d{5})[.,]\d+$", r"\1\2")
    return pd.Series(bare, dtype=texts.dtype)
