"""From a grid to named columns: titles, headers of several rows, and years among the rows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orderupto.demand_files.date_parts import cut, year_of
from orderupto.demand_files.sheet import PERIOD_STEPS, Sheet
from orderupto.errors import InputError
from orderupto.files.grid import Grid
from orderupto.files.numbers import Numbers, parse_numbers
from orderupto.files.tables import find_header, is_comment

_MAX_PIVOT_LABELS = 200


def make_sheet(grid: Grid, notes: list[str]) -> Sheet:
    numbers = parse_numbers(grid)
    top = find_header(grid, numbers)
    if pivot := _pivot_headers(grid, numbers, top):
        headers, first = pivot
        top = first - 3
        notes.append(f"Lines {grid.lines[top]} to {grid.lines[first - 1]} are the header.")
    elif _is_data(grid, numbers, top):
        notes.append("There is no header, so the columns are called 'column 1' and so on.")
        headers, first = [""] * grid.codes.shape[1], top
    else:
        headers, first = _headers(grid, numbers, top, notes)
    if top:
        notes.append(f"The table starts on line {grid.lines[top]}; what is above it is not data.")
    if first == len(grid.lines):
        raise InputError("has a header but no rows of data")
    width = int(grid.lengths[top:first].max()) if first > top else len(headers)
    sheet = Sheet(grid.rows(slice(first, None)), {}, numbers, width)
    is_header = (sheet.body.codes == grid.codes[top]).all(axis=1) & (first > top)
    sheet = sheet.without(is_header, "with a repeated header", notes)
    sheet = sheet.without(is_comment(sheet.body), "with a comment", notes)
    in_use = sheet.body.codes.any(axis=0) | (np.array(headers) != "")
    names = {
        int(column): " ".join(headers[column].split()) or f"column {column + 1}"
        for column in np.flatnonzero(in_use[:width])
    }
    return _with_year_column(replace(sheet, names=names), notes)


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
    starts_again = len(steps) >= 5 and (steps != 1).sum() == 1 and np.nanmin(values) == 1
    are_years = set(np.abs(steps)) == {1} and 1990 < np.nanmin(values) < 2050
    is_header = counts_periods or starts_again or are_years
    return kinds == _kinds(grid, numbers, row + 1) and not is_header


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
            return _under_groups(header, below) or (below if has_names else header), top + 2
    above = grid.spell(grid.codes[top - 1]) if top else []
    return _under_years(above, header) or _under_groups(above, header) or header, top + 1


def _pivot_headers(grid: Grid, numbers: Numbers, top: int) -> tuple[list[str], int] | None:
    """pandas writes two rows of headers, and then a row that names only the columns of labels."""
    for row in range(max(top + 1, 2), min(top + 3, len(grid.lines) - 1)):
        upper, lower, labels = (grid.spell(codes) for codes in grid.codes[row - 2 : row + 1])
        kinds = _kinds(grid, numbers, row)
        start = kinds.count("text")
        names_labels = start > 0 and set(kinds[start:]) == {"empty"}
        if not (names_labels and upper[start] and all(lower[start - 1 :])):
            continue
        groups = _spread(upper[start:])
        if len(set(groups)) < len(groups) and not _under_years(upper, lower):
            names = _under_groups(upper[start:], lower[start:]) or lower[start:]
            return labels[:start] + names, row + 1
    return None


def _spread(upper: Sequence[str]) -> list[str]:
    """A merged cell has its text in its first column only."""
    spread: list[str] = []
    for text in upper:
        spread.append(text or "".join(spread[-1:]))
    return spread


def _under_groups(upper: Sequence[str], lower: Sequence[str]) -> list[str] | None:
    """Headers that repeat, as Qty, Value, Qty, Value do, each joined to the one above it."""
    repeated = [name for name in lower if name]
    if not upper or not 1 < len(set(repeated)) <= len(repeated) - 2:
        return None
    pairs = list(zip(upper, _spread(upper), lower, strict=True))
    if all(above for above, _, name in pairs if name) and len(set(upper)) == len(upper):
        return None  # a row of units under headers that are complete
    joined = [f"{group} {name}".strip() if name else above for above, group, name in pairs]
    named = [name for name in joined if name]
    return joined if len(set(named)) == len(named) else None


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


def _with_year_column(sheet: Sheet, notes: list[str]) -> Sheet:
    """A compact pivot table puts each year on a row above its months or quarters."""
    labels = sheet.codes(0)
    if 0 not in sheet.names or not year_of(sheet.body.spell(labels[:1])[0]):
        return sheet
    codes, inverse = np.unique(labels, return_inverse=True)
    if len(codes) > _MAX_PIVOT_LABELS:
        return sheet
    kinds = np.array([_pivot_level(text) for text in sheet.body.spell(codes)])[inverse]
    finest = "month" if "month" in kinds else "quarter"
    if np.mean(kinds == finest) < 0.5:
        return sheet
    above = np.maximum.accumulate(np.where(kinds == "year", np.arange(sheet.height), 0))
    cells = np.column_stack([labels[above], sheet.body.codes])
    body = replace(sheet.body, codes=cells, lengths=sheet.body.lengths + 1)
    names = {0: "Year"} | {column + 1: name for column, name in sheet.names.items()}
    notes.append(f"The years above the {finest}s were put in a column 'Year'.")
    sheet = Sheet(body, names, sheet.numbers, sheet.width + 1)
    return sheet.without(~np.isin(kinds, [finest, ""]), f"heading the {finest}s below", notes)


def _pivot_level(text: str) -> str:
    stamp = cut(text)
    if year_of(text):
        return "year"
    if stamp.shape == "M" and not stamp.rest:
        return "month"
    return "quarter" if (stamp.shape, stamp.unit) == ("n", "quarter") else ""
