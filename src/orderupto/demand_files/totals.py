"""Rows and columns that only sum up others, known by their labels or by their numbers."""

import re

import numpy as np

from orderupto.demand_files.vocabulary import SUMMARY, words_of
from orderupto.files.grid import Flags, Floats, Grid, Positions
from orderupto.files.tables import TOTAL

_COMPARED_PERIODS = 200
_MAX_UNORDERED_SERIES = 60


def total_labels(body: Grid) -> Flags:
    """For each cell, whether it says 'Total', 'Average' or the like."""
    texts, is_total = body.texts, np.zeros(len(body.texts), dtype=bool)
    suspects = texts[body.matching(f"(.* )?({TOTAL}|{SUMMARY}).*")].to_dict()
    # 'North Total' is a subtotal only if there is a 'North'; 'Colgate Total' is a product.
    beside = f"(?i)^(total|summe)( for| of)? | ({TOTAL})$"
    stems = {code: re.sub(beside, "", text) for code, text in suspects.items()}
    known = set(texts[texts.isin(stems.values())]) if stems else set()
    for code, stem in stems.items():
        is_whole = stem in known or re.fullmatch(
            r"(?i)all.*|sales|demand|units|quantity|\d{4}", stem
        )
        is_bare = re.fullmatch(f"(?i)({TOTAL}|{SUMMARY}) ?:?", suspects[code])
        is_total[code] = bool(is_bare or (is_whole and stem != suspects[code]))
    cells = is_total[body.codes]
    return cells & ~cells.all(axis=0)


def is_total_header(header: str) -> bool:
    return re.fullmatch(rf"({TOTAL})( all.*)?|all|row total", words_of(header)) is not None


def sums_of_others(series: Floats) -> Positions:
    """The rows that nearly always equal the sum of all other rows."""
    values = np.nan_to_num(series[:, :_COMPARED_PERIODS], posinf=0, neginf=0)
    values = values[:, np.count_nonzero(values, axis=0) > 2]
    is_sum = np.isclose(2 * values, values.sum(axis=0), rtol=2e-3)
    return np.flatnonzero(is_sum.sum(axis=1) > max(2, 0.9 * values.shape[1]))


def group_rows(series: Floats) -> Flags:
    """The rows that sum all others, those just below or above them, or a few from anywhere."""
    values = np.nan_to_num(series[:, :_COMPARED_PERIODS])
    is_sum = np.zeros(len(values), dtype=bool)
    for direction in (1, -1):
        rows = np.flatnonzero(~is_sum)[::direction]
        # Groups of groups show once the groups inside them are gone.
        while heads := _group_heads(values[rows]):
            is_sum[rows[heads]] = True
            rows = np.delete(rows, heads)
    for find in (_scattered_groups, sums_of_others):
        rest = np.flatnonzero(~is_sum)
        is_sum[rest[find(values[rest])]] = True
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


def _scattered_groups(values: Floats) -> list[int]:
    """Regressed on the smaller rows, a group has weight 1 for its members and 0 for others."""
    members: list[int] = []
    groups: list[int] = []
    for row in np.argsort(values.sum(axis=1)) if len(values) <= _MAX_UNORDERED_SERIES else []:
        weights = np.linalg.lstsq(values[members].T, values[row])[0] > 0.5
        is_sum = np.allclose(weights @ values[members], values[row], rtol=1e-4)
        is_telling = weights.sum() > 1 and len(np.unique(values[row])) >= 5
        (groups if is_sum and is_telling else members).append(int(row))
    return groups
