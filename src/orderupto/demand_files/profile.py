"""Stage 2: describe each column. Each fact is worked out once, when it is first needed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from orderupto.demand_files import vocabulary
from orderupto.demand_files.date_parts import CLOCK, DateParts, split_date, without_clock, year_of
from orderupto.demand_files.table import DemandTable, carried_down
from orderupto.demand_files.vocabulary import mentions, says_only, time_part, weekday_of
from orderupto.files.grid import Codes, Floats, Positions
from orderupto.files.numbers import without_unit

CURRENCY = r"[A-Z]{0,2}[$€£¥₹]"
_MONEY = rf"[-(]?{CURRENCY} ?[-(]?[\d.,' ]+\)?|[-(]?[\d.,' ]+ ?{CURRENCY}\)?"
_MEASURED = r"-?\d[\d.,' ]*([^\W\d]+\.?)"
_PACKED_DATE = r"(19|20)\d\d([0-5]\d)([0-3]\d)?(\.0)?"
_PACKED_DAY = r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_DATE_AS_NUMBER = r"(19|20)\d\d\.\d\d|\d\d?\.(19|20)\d\d|[2-5]\d{4}([.,]\d+)?|\d{9,13}"
_SAMPLE_CELLS = 40
SHOPIFY_HEADERS = {"Created at", "Lineitem quantity", "Lineitem name"}
SHOPIFY_CANCELLED = "Cancelled at"


class Subject(IntEnum):
    """What a header says that its labels name. The lower, the more likely they are the items."""

    PRODUCT, PLACE, GROUP, UNKNOWN, DOCUMENT = range(5)


@dataclass(frozen=True, eq=False)
class ColumnProfile:
    table: DemandTable
    position: int
    codes: Codes  # of the typical rows

    def __lt__(self, other: "ColumnProfile") -> bool:
        return self.position < other.position

    @cached_property
    def name(self) -> str:
        return self.table.headers[self.position] or f"column {self.position + 1}"

    @cached_property
    def header(self) -> DateParts:
        return split_date(self.name)

    @cached_property
    def sample(self) -> list[str]:
        """Some cells from all over the column."""
        filled = self.codes[~self.table.is_missing[self.codes]]
        spread = np.linspace(0, len(filled) - 1, min(len(filled), _SAMPLE_CELLS), dtype=int)
        return self.table.body.spell(filled[spread])

    def share(self, fits: Callable[[str], object]) -> float:
        return sum(bool(fits(text)) for text in self.sample) / max(len(self.sample), 1)

    @cached_property
    def values(self) -> Floats:
        """The numbers, with a decimal point where that fits; NaN for other cells."""
        point, comma = self.table.numbers.point[self.codes], self.table.numbers.comma[self.codes]
        values = np.where(np.isnan(point), comma, point)
        return np.where(np.isfinite(values), values, np.nan)

    @cached_property
    def amounts(self) -> Floats:
        """The values, with those that carry the column's unit or currency sign."""
        if not self.unit:
            return self.values
        body = self.table.body
        bare = without_unit(
            body, self.table.numbers, body.present(self.codes), re.escape(self.unit)
        )
        return np.where(np.isnan(bare.point), bare.comma, bare.point)[self.codes]

    @cached_property
    def is_whole(self) -> bool:
        return not (self.values % 1 > 0).any()

    @cached_property
    def is_switch(self) -> bool:
        return self.is_whole and not ((self.values < 0) | (self.values > 1)).any()

    @cached_property
    def numbers_rows(self) -> bool:
        """R and pandas write their row numbers as a first column, with no telling header."""
        is_unnamed = self.position == 0 and re.fullmatch(r"column 1|#|X|rownames", self.name)
        return bool(is_unnamed and (np.diff(self.values) > 0).all())

    @property
    def is_measure(self) -> bool:
        is_time = self.time_part or vocabulary.is_plain_time(self.name)
        return self.is_numeric and not (self.is_label or is_time or self.numbers_rows)

    @cached_property
    def _has_bare_numbers(self) -> bool:
        numbers = (self.table.numbers.is_number[self.codes] | self.table.is_dash[self.codes]).sum()
        return bool(2 * numbers > (~self.table.is_missing[self.codes]).sum())

    @cached_property
    def unit(self) -> str | None:
        """The one currency sign or unit that the cells carry, as $5 and 20 EA do."""
        units: set[str] = set()
        for text in [] if self._has_bare_numbers else self.sample:
            if re.fullmatch(_MONEY, text):
                units.add(re.findall(CURRENCY, text)[0])
            elif measured := re.fullmatch(_MEASURED, text):
                units.add(measured[1])
            elif re.search("[1-9]", text):  # 950 beside 1.2k is in another unit
                return None
        return units.pop() if len(units) == 1 else None

    @property
    def is_money(self) -> bool:
        return re.fullmatch(CURRENCY, self.unit or "") is not None

    @cached_property
    def is_numeric(self) -> bool:
        """Letters count as a unit only where demand is expected, because 85123A is a product."""
        if not self.unit:
            return self._has_bare_numbers
        is_period = self.header.is_date or self.header.shape == "M"
        return self.is_money or self.is_plain_quantity or is_period

    @cached_property
    def is_plain_quantity(self) -> bool:
        is_target = self.name == "y" and "ds" in self.table.headers  # as in forecasting libraries
        return is_target or vocabulary.is_plain_quantity(self.name)

    @cached_property
    def quantity_tier(self) -> int:
        return (
            0
            if self.name == "y" and self.is_plain_quantity
            else vocabulary.quantity_tier(self.name)
        )

    @cached_property
    def time_part(self) -> str | None:
        """The part of a time that the column gives, by its header or by the names in its cells."""
        part = time_part(self.name)
        if self.name == "column 1" and any(self.table.headers) and self.share(year_of) == 1:
            return "year"
        if self.is_numeric or part not in (None, "day") or mentions(self.name, vocabulary.PRODUCT):
            return part
        if self.share(lambda text: weekday_of(text) is not None) > 0.8:
            return "weekday"
        months = self.share(lambda text: split_date(text).level == "month")
        quarters = self.share(lambda text: split_date(text).level == "quarter")
        if max(months, quarters) > 0.8 and len(set(self.sample)) > 2:
            return "month" if months > quarters else "quarter"
        return part

    @cached_property
    def holds_years(self) -> bool:
        is_named = self.time_part == "year" or self.name == "column 1"
        return is_named and self.share(lambda t: year_of(t) or split_date(t).shape == "Y") > 0.6

    @cached_property
    def holds_dates(self) -> bool:
        """A part called 10-2001 is no date, and 202401 is one only where a date is expected."""
        if not self.is_numeric:
            # Under 'Outlet', OUT13 is not a Portuguese October; and 1.2.1 is no date anywhere.
            is_short = self.share(lambda text: len(split_date(text).parts) < 3) > 0.5
            is_code = self.subject < (Subject.UNKNOWN if is_short else Subject.PLACE)
            texts = without_clock(pd.Series(self.sample, dtype="string[pyarrow]"))
            dates = sum(bool(split_date(t).is_date and re.search(r"\d\d", t)) for t in texts)
            return dates > 0.6 * len(texts) and bool(self.time_part or not is_code)
        if self.time_part:
            pattern = f"{_PACKED_DATE}|{_DATE_AS_NUMBER}"
        elif (self.position == 0 or self.values[0] > 19e6) and not self.is_label:
            pattern = _PACKED_DAY if self.position else _PACKED_DATE
        else:
            return False
        return self.share(lambda text: re.fullmatch(pattern, text)) > 0.9

    @cached_property
    def is_label(self) -> bool:
        """Numbers under 'Store' are labels; under 'Store 7', they are demand."""
        if self.is_numeric:
            return vocabulary.names_labels(self.name)
        is_clock = self.share(lambda text: re.match(CLOCK, text)) == 1
        is_time = is_clock or (self.time_part == "weekday" and vocabulary.is_plain_time(self.name))
        return bool(self.sample) and not is_time and not self.holds_dates

    @cached_property
    def may_be_code(self) -> bool:
        """Whether these are whole numbers that come back, under a header that says nothing."""
        known = f"{vocabulary.QUANTITY}|{vocabulary.NOT_DEMAND}|{vocabulary.SUBSTITUTES}|amount"
        if not self.is_numeric or self.is_label or self.unit or mentions(self.name, known):
            return False
        is_hour = self.count == 24 and np.nanmax(self.values) <= 24
        is_time = is_hour or self.holds_dates or vocabulary.is_plain_time(self.name)
        return self.is_whole and not is_time and 1 < self.count < len(self.codes)

    @cached_property
    def subject(self) -> Subject:
        is_document = mentions(self.name, vocabulary.DOCUMENT)
        if mentions(self.name, vocabulary.CLASS):
            return Subject.GROUP
        for subject, words in enumerate((vocabulary.PRODUCT, vocabulary.PLACE, vocabulary.GROUP)):
            if mentions(self.name, f"({words})({vocabulary.NUMBERING})?"):
                return Subject.DOCUMENT if subject and is_document else Subject(subject)
        return Subject.DOCUMENT if is_document else Subject.UNKNOWN

    @cached_property
    def rank(self) -> tuple[Subject, bool]:
        """Within a subject, 'Product ID' comes before 'Product weight'."""
        product = f"({vocabulary.PRODUCT})({vocabulary.NUMBERING})?"
        return self.subject, not says_only(self.name, product, vocabulary.NUMBERING)

    @cached_property
    def labels(self) -> Codes:
        """For all rows. A pivot table or a merged cell gives a label once for a block of rows."""
        cells = self.table.body.codes[:, self.position]
        typical = cells[self.table.is_typical]
        is_empty = typical == 0
        repeats = (typical[1:] == typical[:-1]) & ~is_empty[1:]
        if is_empty.any() and (filled := self._for_each_order(cells)) is not None:
            return filled
        is_source = (cells != 0) & ~self.table.says_total[:, self.position]
        is_headed = is_source[: self.table.is_typical.argmax() + 1].any()
        if is_empty.mean() > 1 / 3 and is_headed and not repeats.any():
            return np.where(cells == 0, carried_down(cells, is_source), cells)
        return cells

    def _for_each_order(self, cells: Codes) -> Codes | None:
        """An export may give what holds for a whole order on one of its lines only."""
        is_shopify = {"Name", *SHOPIFY_HEADERS} <= self.table.header_counts.keys()
        key = self.table.headers.index("Name") if is_shopify else 0
        orders = self.table.body.codes[:, key]
        is_given = (cells != 0) & (orders != 0)
        lines, given = np.bincount(orders)[1:], np.bincount(orders, is_given)[1:]
        if given.max(initial=0) != 1 or (lines - 1)[given > 0].sum() < 1:
            return None
        if given.sum() <= 0.8 * np.count_nonzero(lines) and self.name != SHOPIFY_CANCELLED:
            return None
        if not is_shopify and (is_given[1:] & (np.diff(orders) == 0)).any():
            return None  # an empty label above a given one is a label of its own
        of_order = np.zeros(len(lines) + 1, dtype=cells.dtype)
        of_order[orders[is_given]] = cells[is_given]
        return np.where(cells == 0, of_order[orders], cells)

    @cached_property
    def groups(self) -> Positions:
        """A number for each typical row, the same for the same label or for the same day."""
        groups, distinct = pd.factorize(self.labels[self.table.is_typical])
        if self.holds_dates:
            return pd.factorize(without_clock(self.table.body.texts.iloc[distinct]))[0][groups]
        return groups

    @cached_property
    def count(self) -> int:
        return int(self.groups.max()) + 1


Columns = list[ColumnProfile]


def profile_columns(table: DemandTable) -> Columns:
    """The columns that have a header or a cell."""
    typical = np.asfortranarray(table.body.codes[table.is_typical])
    if not typical[:, 0].any():  # a report may name each item on a row of its own
        headings = table.body.codes[:, 0] * ~table.says_total[:, 0]
        typical[:, 0] = carried_down(headings, headings != 0)[table.is_typical]
    in_use = table.body.codes.any(axis=0) | (np.array(table.headers) != "")
    return [ColumnProfile(table, int(at), typical[:, at]) for at in np.flatnonzero(in_use)]


def _keys(groups: Sequence[Positions | Codes]) -> tuple[Positions, int]:
    """A key for each row, the same for rows that agree in all of `groups`, and a bound on them."""
    keys, bound = np.zeros(len(groups[0]), dtype=np.int64), 1
    for numbers in groups:
        if bound > 2**31:
            keys, bound = pd.factorize(keys)[0], len(keys)
        size = int(numbers.max()) + 1
        keys, bound = keys * size + numbers, bound * size
    return keys, bound


def combined(*groups: Positions | Codes) -> Positions:
    """The rows numbered from 0 in their order, alike where they agree in all of `groups`."""
    return pd.factorize(_keys(groups)[0])[0]


def count_combined(*groups: Positions | Codes) -> int:
    keys, bound = _keys(groups)
    if bound > 16 * len(keys):
        return len(pd.unique(keys))
    is_seen = np.zeros(bound, dtype=bool)  # several times faster than hashing
    is_seen[keys] = True
    return int(np.count_nonzero(is_seen))


def count_distinct(columns: Columns) -> int:
    """How many different rows there are in these columns."""
    return count_combined(*(column.groups for column in columns)) if columns else 1


def likeliest_items(columns: Columns) -> Columns:
    """Products come back often, and outnumber the shops, the tills and the ways of paying."""

    def doubts(column: ColumnProfile) -> tuple[bool, bool, Subject, bool, int]:
        is_label = column.is_label or column.may_be_code
        comes_back = 1 < column.count <= len(column.codes) / 3
        is_code = column.is_numeric and not column.is_label
        subject = column.subject if column.subject != Subject.PLACE else Subject.UNKNOWN
        return not is_label, is_code, subject, not comes_back, -column.count

    return sorted(columns, key=doubts)


def besides(columns: Columns, *taken: Columns) -> Columns:
    excluded = {column for some in taken for column in some}
    return [column for column in columns if column not in excluded]


def positions(columns: Columns) -> list[int]:
    return [column.position for column in columns]


def named(columns: Columns) -> str:
    """The columns as a sentence lists them."""
    return vocabulary.listed(column.name for column in columns)


def each_as(flag: str, columns: Columns) -> list[dict[str, Any]]:
    """A choice for each of the first few columns."""
    return [{flag: [column]} for column in columns[:8]]
