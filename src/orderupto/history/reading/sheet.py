"""A demand file as named columns, without its titles, units, totals and repeated headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from orderupto.errors import InputError, unknown_name
from orderupto.files.grid import Codes, Flags, Grid, Positions
from orderupto.files.numbers import Numbers, parse_numbers
from orderupto.files.tables import TOTAL, find_header, is_comment
from orderupto.history.reading.stamps import cut
from orderupto.history.reading.words import PRODUCT, SUMMARY, counted, listed, mentions, time_role

_MISSING = r"(?i)|n/?a|n\.a\.|#n/a|nan|null|none|\.|\?"
_SAMPLE_CELLS = 40
_SUMMED_ROWS = 200
PERIOD_STEPS = (1, 7, 28, 29, 30, 31)  # between periods that are numbered, or Excel's day numbers


@dataclass(frozen=True)
class Sheet:
    body: Grid
    names: dict[int, str]  # by column; columns with nothing in them are left out
    numbers: Numbers
    width: int  # of the header

    @cached_property
    def is_missing(self) -> Flags:
        """For each text, whether it stands for 'no record'."""
        return self.body.texts.str.fullmatch(_MISSING).to_numpy(bool)

    @cached_property
    def is_dash(self) -> Flags:
        """For each text, whether it is the dash that accounts print for zero."""
        return self.body.texts.str.fullmatch("[-\N{EN DASH}\N{EM DASH}]+").to_numpy(bool)

    @cached_property
    def is_percentage(self) -> Flags:
        return self.body.texts.str.endswith("%").to_numpy(bool)

    @cached_property
    def numeric(self) -> set[int]:
        """The columns that hold mostly numbers."""
        is_number = self.numbers.is_number | self.is_dash
        is_text = ~(is_number | self.is_missing)
        return {
            column
            for column in self.names
            if is_number[self.codes(column)].sum() > is_text[self.codes(column)].sum()
        }

    @property
    def height(self) -> int:
        return len(self.body.lines)

    def codes(self, column: int) -> Codes:
        return self.body.codes[:, column]

    def sample(self, column: int) -> list[str]:
        """Some cells from all over a column."""
        filled = self.codes(column)[~self.is_missing[self.codes(column)]]
        return self.body.spell(filled[:: len(filled) // _SAMPLE_CELLS + 1])

    def holds_dates(self, column: int) -> bool:
        """Whether a column of text holds dates. A part called 10-2001 is not one."""
        is_code = mentions(self.names[column], PRODUCT) and not time_role(self.names[column])
        sample = [] if is_code or column in self.numeric else self.sample(column)
        return sum(cut(text).is_date for text in sample) > 0.6 * len(sample)

    def sums(self, cells: Codes) -> Positions:
        """The columns of `cells` that nearly always equal the sum of the other columns."""
        found = np.zeros(cells.shape[1], dtype=bool)
        for numbers in (self.numbers.point, self.numbers.comma):
            values = np.nan_to_num(numbers[cells[:_SUMMED_ROWS]], posinf=0, neginf=0)
            values = values[(values != 0).sum(axis=1) > 2]
            if len(values) >= 3:
                is_sum = np.isclose(2 * values, values.sum(axis=1, keepdims=True), rtol=2e-3)
                found |= is_sum.mean(axis=0) > 0.9
        return np.flatnonzero(found)

    def listed(self, columns: Sequence[int]) -> str:
        return listed(self.names[column] for column in columns)

    def groups(self, columns: Sequence[int]) -> Positions:
        """A number for each row, the same for rows that agree in `columns`."""
        groups = np.zeros(self.height, dtype=np.int64)
        for column in columns:
            groups = pd.factorize(groups * len(self.body.texts) + self.codes(column))[0]
        return groups

    def select(self, flag: str, given: str | Sequence[str]) -> list[int]:
        """The columns that a flag names: one by one, with commas between, or as FIRST..LAST."""
        columns: list[int] = []
        for entry in [given] if isinstance(given, str) else given:
            for part in [entry] if self._called(entry) else entry.split(","):
                ends = [part] if self._called(part) else part.split("..", 1)
                found = [self._column(flag, end) for end in ends]
                columns += [column for column in self.names if min(found) <= column <= max(found)]
        return list(dict.fromkeys(columns))

    def _called(self, name: str) -> list[int]:
        exact = [column for column, known in self.names.items() if known == name]
        wanted = name.strip().casefold()
        return exact or [
            column for column, known in self.names.items() if known.casefold() == wanted
        ]

    def _column(self, flag: str, name: str) -> int:
        found = self._called(name)
        if not found:
            raise InputError(f"{flag}: {unknown_name('column', name, self.names.values())}")
        if len(found) > 1:
            raise InputError(f"{flag}: {len(found)} columns are called '{name}'; rename one")
        return found[0]

    def filled_down(self, columns: Sequence[int], notes: list[str]) -> "Sheet":
        """Repeat the labels that a pivot table or merged cells give once for a block of rows."""
        codes = self.body.codes
        for column in columns:
            labels = codes[:, column]
            is_empty = labels == 0
            repeats = (labels[1:] == labels[:-1]) & ~is_empty[1:]
            if is_empty.mean() > 1 / 3 and not is_empty[0] and not repeats.any():
                codes = codes.copy()
                above = np.maximum.accumulate(np.where(is_empty, 0, np.arange(self.height)))
                codes[:, column] = labels[above]
                notes.append(f"Empty cells of {self.listed([column])} repeat the label above them.")
        return (
            self
            if codes is self.body.codes
            else replace(self, body=replace(self.body, codes=codes))
        )


def make_sheet(grid: Grid, notes: list[str]) -> Sheet:
    numbers = parse_numbers(grid)
    top = find_header(grid, numbers)
    if _is_data(grid, numbers, top):
        notes.append("There is no header, so the columns are called 'column 1' and so on.")
        headers, first = [""] * grid.codes.shape[1], top
    else:
        headers, first = _headers(grid, numbers, top, notes)
    if top:
        notes.append(f"The table starts on line {grid.lines[top]}; what is above it is not data.")
    body = _without_summaries(grid.rows(slice(first, None)), grid.codes[top] * (first > top), notes)
    if not len(body.lines):
        raise InputError("has a header but no rows of data")
    width = int(grid.lengths[top:first].max()) if first > top else len(headers)
    in_use = body.codes.any(axis=0) | (np.array(headers) != "")
    names = {
        int(column): " ".join(headers[column].split()) or f"column {column + 1}"
        for column in np.flatnonzero(in_use[:width])
    }
    return Sheet(body, names, numbers, width)


def _kinds(grid: Grid, numbers: Numbers, row: int) -> list[str]:
    codes = grid.codes[row]
    return [
        "number" if is_number else "date" if cut(text).is_date else "text" if text else "empty"
        for text, is_number in zip(grid.spell(codes), numbers.is_number[codes], strict=True)
    ]


def _is_data(grid: Grid, numbers: Numbers, row: int) -> bool:
    """Whether the row where a header should be looks just like the row below."""
    kinds = _kinds(grid, numbers, row)
    if "number" not in kinds or row + 1 == len(grid.lines):
        return False
    values = numbers.point[grid.codes[row]]
    steps = np.diff(values[~np.isnan(values)])
    counts_periods = len(steps) >= 2 and (steps > 0).all() and steps.min() in PERIOD_STEPS
    return kinds == _kinds(grid, numbers, row + 1) and not counts_periods


def _headers(grid: Grid, numbers: Numbers, top: int, notes: list[str]) -> tuple[list[str], int]:
    """The headers, which may take two rows, and the first row of data."""
    header = grid.spell(grid.codes[top])
    if top + 2 < len(grid.lines):
        below = grid.spell(grid.codes[top + 1])
        if joined := _under_years(header, below):
            return joined, top + 2
        kinds, usual = _kinds(grid, numbers, top + 1), _kinds(grid, numbers, top + 2)
        over_numbers = [kind for kind, under in zip(kinds, usual, strict=True) if under == "number"]
        if "text" in over_numbers and not {"number", "date"} & set(kinds):
            notes.append(f"Line {grid.lines[top + 1]} is part of the header.")
            has_names = len(set(below) - {""}) > len(set(header) - {""})
            return below if has_names else header, top + 2
    above = grid.spell(grid.codes[top - 1]) if top else []
    return _under_years(above, header) or header, top + 1


def _under_years(upper: Sequence[str], lower: Sequence[str]) -> list[str] | None:
    """Headers such as Jan, Q1 or W7, each joined to the year above it or above on its left."""
    joined, year, count = [], "", 0
    for above, name in zip(upper, lower, strict=False):
        if above:
            year = above if cut(above).shape == "Y" and not cut(above).rest else ""
        is_part = bool(year) and cut(name).shape in ("M", "n") and not cut(name).rest
        joined.append(f"{year} {name}" if is_part else name or above)
        count += is_part
    years = [above for above in upper if cut(above).shape == "Y"]
    # A header of years over a row of small quantities has a year, each one once, for every column.
    return joined if count >= 3 and len(set(years)) <= count / 2 else None


def _without_summaries(body: Grid, header: Codes, notes: list[str]) -> Grid:
    is_total = body.texts.str.fullmatch(f"(?i)({TOTAL}|{SUMMARY}) ?:?").to_numpy(bool).copy()
    # 'North Total' is a subtotal only if there is a 'North'; 'Colgate Total' is a product.
    beside = f"(?i)^(total|summe)( for| of)? | ({TOTAL})$"
    labelled = body.texts[body.texts.str.match(f"(?i)(total|summe) |.* ({TOTAL})$")]
    stems = labelled.str.replace(beside, "", regex=True)
    is_general = stems.str.fullmatch(r"(?i)all.*|sales|demand|units|quantity|\d{4}")
    is_known = stems.isin(body.texts[body.texts.isin(stems)])
    is_total[labelled.index[is_known | is_general]] = True
    totals = is_total[body.codes]
    totals = totals[:, ~totals.all(axis=0)].any(axis=1)
    headers = (body.codes == header).all(axis=1)
    dropped = {"totals": totals, "a repeated header": headers, "a comment": is_comment(body)}
    for what, rows in dropped.items():
        note_rows(body, rows, f"with {what}", notes)
    keep = ~np.any(list(dropped.values()), axis=0)
    return body if keep.all() else body.rows(keep)


def note_rows(body: Grid, rows: Flags, why: str, notes: list[str]) -> None:
    if rows.any():
        row = int(rows.argmax())
        start = re.sub(r"\s+", " ", " ".join(body.spell(body.codes[row, :8]))).strip()[:40]
        notes.append(
            f"Left out {counted(int(rows.sum()), 'row')} {why} "
            f"({'first on ' if rows.sum() > 1 else ''}line {body.lines[row]}: {start!r})."
        )
