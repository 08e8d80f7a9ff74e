"""Stage 1: find the header, the blocks and the body among the cells of a file."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orderupto.demand_files.account import Account
from orderupto.demand_files.date_parts import PERIOD_STEPS, split_date, time_of, year_of
from orderupto.demand_files.totals import total_labels
from orderupto.demand_files.vocabulary import counted
from orderupto.errors import InputError
from orderupto.files.grid import Codes, Flags, Grid
from orderupto.files.numbers import Numbers, parse_numbers
from orderupto.files.tables import find_header, is_comment

BLOCK = "Block"  # the added column that repeats the heading above each block of rows
_MISSING = r"|n/?a|n\.a\.|#n/a|nan|null|none|\.{1,3}|:|\?"
_MONTH = r"(0?[1-9]|1[0-2])\.(19|20)\d\d|(19|20)\d\d\.(0[1-9]|1[0-2])"
_MAX_PIVOT_LABELS = 200


@dataclass(frozen=True)
class DemandTable:
    """Columns from `width` on are not the file's: they repeat the headings of its blocks."""

    body: Grid
    headers: list[str]
    numbers: Numbers
    width: int
    long_rows: Grid  # those with cells beyond the last header

    @cached_property
    def header_counts(self) -> Counter[str]:
        return Counter(self.headers)

    @cached_property
    def is_missing(self) -> Flags:
        """For each text, whether it stands for 'no record'."""
        return self.body.matching(_MISSING)

    @cached_property
    def is_dash(self) -> Flags:
        """For each text, whether it is the dash that accounts print for zero."""
        return self.body.matching("[-\N{EN DASH}\N{EM DASH}]+")

    @cached_property
    def is_percentage(self) -> Flags:
        return self.body.matching(".*%")

    @cached_property
    def says_total(self) -> Flags:
        return total_labels(self.body)

    @cached_property
    def is_typical(self) -> Flags:
        """The rows that show what the columns hold: not totals, headings or remarks."""
        is_plain = ~self.says_total.any(axis=1)
        has_number = is_plain & self.numbers.is_number[self.body.codes].any(axis=1)
        rows = has_number if 2 * has_number.sum() > is_plain.sum() else is_plain
        return np.asarray(rows if rows.any() else ~rows)


def find_table(grid: Grid, account: Account) -> DemandTable:
    numbers = parse_numbers(grid)
    top = find_header(grid, numbers)
    if pivot := _pivot_headers(grid, numbers, top):
        headers, first = pivot
        top = first - 3
    elif _is_data(grid, numbers, top):
        account.notes.append("There is no header, so the columns are called 'column 1' and so on.")
        headers, first = [""] * grid.codes.shape[1], top
    else:
        headers, first = _headers(grid, numbers, top)
    if first == len(grid.lines):
        raise InputError("has a header but no rows of data")
    if first > top + 1:
        account.notes.append(f"Lines {grid.lines[top]} to {grid.lines[first - 1]} are the header.")
    if top:
        line = grid.lines[top]
        account.notes.append(f"The table starts on line {line}; what is above it is not data.")
    body, width = grid.rows(slice(first, None)), len(headers)
    if first > top:
        width = int(grid.lengths[top:first].max())
        is_header = _repeats_header(grid, numbers, top, body)
        body = without(body, is_header, "with a repeated header", account.notes)
    body = without(body, is_comment(body), "with a comment", account.notes)
    long_rows = body.rows(body.codes[:, width:].any(axis=1))
    headers = [" ".join(header.split()) for header in headers[:width]]
    body = replace(body, codes=body.codes[:, :width])
    table = DemandTable(body, headers, numbers, width, long_rows)
    return _with_years(table, account) or _with_blocks(table, grid, top, account) or table


def without(body: Grid, rows: Flags, why: str, sentences: list[str]) -> Grid:
    """The body without these rows, and a sentence that quotes the first of them."""
    if not rows.any():
        return body
    if rows.all():
        raise InputError("has a header but no rows of data")
    row = int(rows.argmax())
    start = " ".join(" ".join(body.spell(body.codes[row, :8])).split())[:40]
    sentences.append(
        f"Left out {counted(int(rows.sum()), 'row')} {why} "
        f"({'first on ' if rows.sum() > 1 else ''}line {body.lines[row]}: {start!r})."
    )
    return body.rows(~rows)


def _kinds(grid: Grid, numbers: Numbers, row: int) -> list[str]:
    codes = grid.codes[row]
    return [
        "number" if is_number else "date" if split_date(text).is_date else "text" if text else ""
        for text, is_number in zip(grid.spell(codes), numbers.is_number[codes], strict=True)
    ]


def _is_data(grid: Grid, numbers: Numbers, row: int) -> bool:
    """Whether the row where a header should be looks just like the row below."""
    if not numbers.is_number[grid.codes[row]].any() or row + 1 == len(grid.lines):
        return False
    values = numbers.point[grid.codes[row]]
    steps = np.diff(values[~np.isnan(values)])
    counts_periods = len(steps) >= 2 and (steps > 0).all() and steps.min() in PERIOD_STEPS
    starts_again = len(steps) >= 5 and (steps != 1).sum() == 1 and np.nanmin(values) == 1
    are_years = set(np.abs(steps)) == {1} and 1990 < np.nanmin(values) < 2050
    # 01.2024 is a number too.
    are_months = sum(bool(re.fullmatch(_MONTH, text)) for text in grid.spell(grid.codes[row])) > 2
    is_header = counts_periods or starts_again or are_years or are_months
    pairs = zip(_kinds(grid, numbers, row), _kinds(grid, numbers, row + 1), strict=True)
    return all(below in (kind, "") for kind, below in pairs) and not is_header


def _headers(grid: Grid, numbers: Numbers, top: int) -> tuple[list[str], int]:
    """The headers, which may take two rows, and the first row of data."""
    header = grid.spell(grid.codes[top])
    if top + 2 < len(grid.lines):
        below = grid.spell(grid.codes[top + 1])
        if joined := _under_years(header, below):
            return joined, top + 2
        kinds, usual = _kinds(grid, numbers, top + 1), _kinds(grid, numbers, top + 2)
        over_numbers = [kind for kind, under in zip(kinds, usual, strict=True) if under == "number"]
        if "text" in over_numbers and not {"number", "date"} & set(kinds):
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
        names_labels = start > 0 and set(kinds[start:]) == {""}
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
    groups, names = [split_date(text) for text in _spread(upper)], [split_date(t) for t in lower]
    years_above = [group.parts[0] if group.is_only("Y") else None for group in groups]
    # A title may stand over the first periods, in place of their year.
    first = next((at for at, year in enumerate(years_above) if year), 0)
    for at in range(first - 1, -1, -1) if len(names) > first else []:
        this, following = names[at], names[at + 1]
        if not (this.shape and (this.shape, this.unit) == (following.shape, following.unit)):
            break
        wraps = following.parts[0] == 1 and this.parts[0] in (4, 12, 52, 53)
        if year := (wraps or this.parts[0] + 1 == following.parts[0]) and years_above[at + 1]:
            years_above[at] = year - wraps
    joined, count = [], 0
    for above, group, year, name in zip(upper, _spread(upper), years_above, lower, strict=False):
        is_period = split_date(name).is_only("M", "n")
        heading = time_of(group) if split_date(group).is_only("Y") else year or group
        joined.append(f"{heading} {name}".strip() if is_period else name or above)
        count += bool(is_period and year)
    years = {above for above in upper if split_date(above).shape == "Y"}
    # A header of years over a row of small quantities has a year, each one once, for every column.
    return joined if count >= 3 and len(years) <= count / 2 else None


def _repeats_header(grid: Grid, numbers: Numbers, top: int, body: Grid) -> Flags:
    """The rows that equal the header. One that only starts as it does heads another table."""
    header = grid.codes[top]
    is_same = np.asarray((body.codes == header).all(axis=1))
    for row in np.flatnonzero((body.codes[:, 0] == header[0]) & (header[0] > 0) & ~is_same)[:20]:
        kinds = {*_kinds(body, numbers, int(row))[1:]} - {""}
        if kinds and kinds == {*_kinds(grid, numbers, top)[1:]} - {""}:
            raise InputError(
                f"line {body.lines[row]} starts a second table with other headers; put the two "
                "under one header, or on separate sheets and name one with --sheet"
            )
    return is_same


def _with_years(table: DemandTable, account: Account) -> DemandTable | None:
    """A compact pivot table puts each year on a row above its months or quarters."""
    labels = table.body.codes[:, 0]
    if not year_of(table.body.spell(labels[:1])[0]):
        return None
    codes, inverse = np.unique(labels, return_inverse=True)
    if len(codes) > _MAX_PIVOT_LABELS:
        return None
    levels = np.array(
        ["year" if year_of(text) else split_date(text).level for text in table.body.spell(codes)]
    )[inverse]
    finest = "month" if "month" in levels else "quarter"
    if np.mean(levels == finest) < 0.5:
        return None
    years = carried_down(labels, levels == "year")
    return _with_headings(table, "Year", years, ~np.isin(levels, [finest, ""]), account)


def _with_blocks(table: DemandTable, grid: Grid, top: int, account: Account) -> DemandTable | None:
    """Blocks that repeat each other's labels, each under a heading such as 'Forecast'."""
    labels, rest = table.body.codes[:, 0], table.body.codes[:, 1:]
    is_heading = ~rest.any(axis=1) | (rest == grid.codes[top, 1 : table.width]).all(axis=1)
    is_heading &= (labels > 0) & ~np.isin(labels, labels[~is_heading])
    if not 0 < is_heading.sum() <= len(labels) / 2:
        return None
    texts = table.body.spell(labels[is_heading])
    are_years = all(year_of(text) for text in texts)
    if not are_years and any(split_date(text).is_date or text.isdecimal() for text in texts):
        return None  # periods with no record
    is_titled = top > 0 and not grid.codes[top - 1, 1:].any()
    blocks = carried_down(labels, is_heading)
    blocks[: is_heading.argmax()] = grid.codes[top - is_titled, 0]
    pairs = np.unique(np.column_stack([labels, blocks])[~is_heading & (labels > 0)], axis=0)
    if len(pairs) <= 1.2 * len(np.unique(pairs[:, 0])):
        return None
    return _with_headings(table, "Year" if are_years else BLOCK, blocks, is_heading, account)


def carried_down(labels: Codes, is_source: Flags) -> Codes:
    """For each row, the label of the nearest source row at or above it."""
    return labels[np.maximum.accumulate(np.where(is_source, np.arange(len(labels)), 0))]


def _with_headings(
    table: DemandTable, name: str, headings: Codes, is_heading: Flags, account: Account
) -> DemandTable:
    account.notes.append(f"The headings between the rows were put in a column '{name}'.")
    body = replace(table.body, codes=np.column_stack([table.body.codes, headings]))
    return replace(table, body=body.rows(~is_heading), headers=[*table.headers, name])
