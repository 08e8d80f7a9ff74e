"""Rows and columns that only sum up others, known by their labels or by their numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from orderupto.demand_files.sheet import Sheet
from orderupto.demand_files.vocabulary import SUMMARY
from orderupto.files.grid import Codes, Flags, Floats, Positions
from orderupto.files.tables import TOTAL

_SUMMED_ROWS = 200


def total_labels(sheet: Sheet) -> Flags:
    """For each cell, whether it says 'Total', 'Average' or the like."""
    texts = sheet.body.texts
    is_total = texts.str.fullmatch(f"(?i)({TOTAL}|{SUMMARY}) ?:?").to_numpy(bool).copy()
    # 'North Total' is a subtotal only if there is a 'North'; 'Colgate Total' is a product.
    beside = f"(?i)^(total|summe)( for| of)? | ({TOTAL})$"
    labelled = texts[texts.str.match(f"(?i)(total|summe) |.* ({TOTAL})$")]
    stems = labelled.str.replace(beside, "", regex=True)
    is_general = stems.str.fullmatch(r"(?i)all.*|sales|demand|units|quantity|\d{4}")
    is_known = stems.isin(texts[texts.isin(stems)])
    is_total[labelled.index[is_known | is_general]] = True
    cells = is_total[sheet.body.codes]
    return cells & ~cells.all(axis=0)


def mere_remarks(sheet: Sheet, labels: Flags, keys: Sequence[int], demand: Sequence[int]) -> Flags:
    """The rows that are data, though a column not in use says 'Average', as a rating may.

    `keys` are the columns of times and items, and `labels` is from `total_labels`.
    """
    is_labelled = np.asarray(labels.any(axis=1))
    is_data = is_labelled & ~labels[:, [*keys, *demand]].any(axis=1) & bool(keys)
    if not is_data.any():
        return is_data
    is_data &= sheet.body.codes[:, keys].all(axis=1)
    below = np.flatnonzero(~is_labelled)[-1] + 1
    is_data[below:] &= ~labels[below:, 0]
    # Where each item has one row for each time, a second row can only be its total.
    groups = sheet.groups(keys)
    rows = np.bincount(groups[~is_labelled], minlength=sheet.height)
    return is_data & (rows[groups] == 0) if rows.max() == 1 else is_data


def _readings(sheet: Sheet, cells: Codes) -> Iterator[Floats]:
    for numbers in (sheet.numbers.point, sheet.numbers.comma):
        yield np.nan_to_num(numbers[cells], copy=False, posinf=0, neginf=0)


def sums_of_others(sheet: Sheet, cells: Codes) -> Positions:
    """The columns of `cells` that nearly always equal the sum of the other columns."""
    found = np.zeros(cells.shape[1], dtype=bool)
    for reading in _readings(sheet, cells[:_SUMMED_ROWS]):
        values = reading[(reading != 0).sum(axis=1) > 2]
        if len(values) >= 3:
            is_sum = np.isclose(2 * values, values.sum(axis=1, keepdims=True), rtol=2e-3)
            found |= is_sum.mean(axis=0) > 0.9
    return np.flatnonzero(found)


def summing_rows(sheet: Sheet, periods: Sequence[int]) -> Flags:
    """The rows that sum all others, or the group of rows just below or above them."""
    cells = sheet.body.codes[:, periods]
    is_sum = np.zeros(sheet.height, dtype=bool)
    for values in _readings(sheet, cells[:, :_SUMMED_ROWS]):
        for direction in (1, -1):
            rows = np.flatnonzero(~is_sum)[::direction]
            # Groups of groups show once the groups inside them are gone.
            while heads := _group_heads(values[rows]):
                is_sum[rows[heads]] = True
                rows = np.delete(rows, heads)
    rest = np.flatnonzero(~is_sum)
    is_sum[rest[sums_of_others(sheet, cells[rest, :_SUMMED_ROWS].T)]] = True
    return is_sum


def _group_heads(values: Floats) -> list[int]:
    """The rows that equal, in every period, the sum of the rows that follow them."""
    sizes = np.abs(values.sum(axis=1))
    running = sizes.cumsum()
    ends = np.searchsorted(running, running + sizes * (1 - 1e-6)).clip(max=len(sizes) - 1)
    fits = np.isclose(running[ends] - running, sizes) & ((values != 0).sum(axis=1) >= 3)
    groups = {
        int(head): members
        for head in np.flatnonzero(fits)
        if np.allclose(values[members := slice(head + 1, ends[head] + 1)].sum(axis=0), values[head])
    }
    heads = [head for head, members in groups.items() if np.count_nonzero(sizes[members]) > 1]
    # Two equal rows are a group of one only between other groups, and not inside one.
    is_member = np.zeros(len(sizes), dtype=bool)
    for head in heads:
        is_member[groups[head]] = True
    lone = [head for head in groups.keys() - heads if not is_member[head]]
    if heads and 2 * (is_member.sum() + len(heads) + 2 * len(lone)) > len(sizes):
        return heads + lone
    # Among many rows with a few small numbers, some add up by chance.
    return [head for head in heads if np.count_nonzero(values[head]) >= 8]
