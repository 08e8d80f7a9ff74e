"""Stage 5: is the outcome plausible, however it was reached? If not, stop and ask."""

from collections import Counter
from itertools import dropwhile
from typing import Any

import numpy as np
import pandas as pd

from orderupto.demand_files import vocabulary
from orderupto.demand_files.account import NONE, ROWS, Account
from orderupto.demand_files.calendar import SEASONS
from orderupto.demand_files.history import DemandMatrix
from orderupto.demand_files.mixed_rows import FEW, mixed_rows, only_rows
from orderupto.demand_files.odd_demand import odd_demand, other_figures, spare_numbers
from orderupto.demand_files.profile import (
    Columns,
    Subject,
    besides,
    count_combined,
    count_distinct,
    each_as,
    named,
    positions,
)
from orderupto.demand_files.records import BLANK
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.selection import conditions_on
from orderupto.demand_files.totals import is_total_header
from orderupto.demand_files.unread import ask_about, unread_labels, unread_numbers
from orderupto.demand_files.vocabulary import counted, listed, mentions
from orderupto.files.grid import Floats, Positions

_TOLERANCE = 0.005  # of a total, for rounding

Choices = list[dict[str, Any]]


def check(matrix: DemandMatrix, account: Account) -> None:
    of_columns = unread_labels, _odd_times, odd_demand, other_figures, _marked_periods
    of_rows = mixed_rows, _repeated_rows, _rare_kinds, _odd_items
    for examine in (*of_columns, *of_rows, _totals, unread_numbers):
        examine(matrix, account)


def _marked_periods(matrix: DemandMatrix, account: Account) -> None:
    """A remark in a header may mean 'forecast', if it recurs or we do not know the language."""
    across, items = matrix.records.roles.axis.across, matrix.records.roles.items
    is_foreign = all(column.subject == Subject.UNKNOWN for column in items)
    remarks = Counter(column.header.rest for column in across if column.header.shape)
    for remark, count in remarks.most_common()[1:]:
        if remark and (count > 1 or is_foreign):
            marked = [column for column in across if column.header.rest == remark]
            account.doubt(f"the demand includes {named(marked)}; if it should not, give --time")


def _spare_labels(roles: Roles) -> Columns:
    labels = [c for c in roles.unused if (c.is_label or c.may_be_code) and c.count > 1]
    return sorted(labels, key=lambda column: column.rank)


def _ask_about_rows(finding: str, labels: Columns, roles: Roles, account: Account) -> None:
    """Rows that were added up may be kept apart, or only some of them may be demand."""
    choices: Choices = [{"item": [label, *roles.items]} for label in labels]
    choices.append({"item": roles.items or [NONE]})
    for label in besides(labels[:1], [*conditions_on(roles.columns, account)]):
        values = label.table.body.spell(pd.unique(label.labels[label.table.is_typical]))
        choices += only_rows(label, values, account) if len(values) <= FEW else []
    account.doubt(finding, "item", choices, "How should these rows be counted?")


def _repeated_rows(matrix: DemandMatrix, account: Account) -> None:
    """Rows that were added to others, but may be forecasts or copies."""
    records, roles, rows = matrix.records, matrix.records.roles, counted(matrix.repeats, "row")
    labels = _spare_labels(roles)
    if matrix.repeats and roles.axis.across:
        finding = f"the periods run across, but items come again in {rows}, which were added up"
        _ask_about_rows(finding, labels[:4], roles, account)
    # Numbered documents differ anyway, and rows with few quantities are alike by chance.
    elif matrix.repeats >= FEW and all(label.subject < Subject.DOCUMENT for label in labels):
        copies = len(records.values) - count_combined(*records.rows.codes.T)
        if copies == matrix.repeats and any(column.count > FEW for column in roles.quantity):
            account.doubt(f"{rows} are exact copies of others, and may have been exported twice")


def _rare_kinds(matrix: DemandMatrix, account: Account) -> None:
    """A rare label that we do not know, on rows that were added to others, may mark returns."""
    roles = matrix.records.roles
    if not matrix.repeats or roles.axis.across or (matrix.records.values < 0).any():
        return
    keys, known = roles.axis.down + roles.items, [kinds.column for kinds in roles.kinds]
    for column in [c for c in besides(_spare_labels(roles), known) if c.count <= 3]:
        codes, sizes = np.unique(column.codes, return_counts=True)
        rarest = column.table.body.texts.iloc[codes[sizes.argmin()]]
        set_apart = 0 if matrix.is_log else count_distinct([*keys, column]) - count_distinct(keys)
        is_return = rarest == "R" and mentions(column.name, f"{vocabulary.MOVEMENT}|status|flag")
        if sizes.min() <= sizes.max() / 4 and (is_return or set_apart > sizes.min() / 2):
            finding = f"the few rows whose {named([column])} is {rarest!r} were added to the others"
            hint = "if they are returns, write 'Return' there"
            _ask_about_rows(f"{finding} ({hint})", [column], roles, account)


def _odd_items(matrix: DemandMatrix, account: Account) -> None:
    roles = matrix.records.roles
    others = [*each_as("item", _spare_labels(roles)[:4]), {"item": roles.items or [NONE]}]
    is_blank = np.array([not name.replace(BLANK, "").strip(" /") for name in matrix.records.names])
    if (blank := matrix.demand[is_blank & matrix.is_alive.any(axis=1)].sum()) > 0:
        share = blank / matrix.demand.sum()
        finding = f"rows with no {named(roles.items)} hold {share:.1%} of the demand, as one item"
        account.doubt(finding, "item", others if share > 0.1 else [])
    periods = np.count_nonzero(matrix.counts, axis=1)
    if roles.items and len(periods) >= FEW and np.mean(periods == 1) > 0.9:
        finding = f"nearly every item in {named(roles.items)} has a record in one period only"
        account.doubt(finding, "item", [*others, {"item": [NONE]}])


def _odd_times(matrix: DemandMatrix, account: Account) -> None:
    """Periods that the whole file lacks are often misread times, or data that is missing."""
    calendar, axis = matrix.calendar, matrix.records.roles.axis
    is_dated, length = calendar.periods.dtype.kind == "M", len(calendar.periods)
    if not (axis.down or axis.across) and matrix.records.table.width > 1:
        account.doubt("no column was read as the time, so the rows are the periods in their order")
    if axis.down and not is_dated and length <= 7 and matrix.repeats > 10 * length:
        finding = f"{named(axis.down)} has so few values that it may be no time"
        account.doubt(finding, "time", [{"time": [ROWS]}, {"time": axis.down}])
    periods = [*dropwhile(lambda name: name != calendar.name, SEASONS)][:3] or SEASONS
    choices: Choices = [*({"period": period} for period in periods), {"time": [ROWS]}]
    if len(matrix.counts) > 1 and FEW < np.count_nonzero(matrix.counts) <= matrix.counts.size / 2:
        # Weekly items that are dated on different weekdays look like daily ones.
        steps = np.diff(np.flatnonzero(matrix.counts))
        if (usual := np.median(steps)) > 1 and np.mean(steps == usual) > 0.9:
            finding = f"each item skips {calendar.name}s evenly, so its periods may be longer"
            account.doubt(finding, "period", choices)
    is_recorded = matrix.counts.any(axis=0)
    absent = calendar.periods[~is_recorded & matrix.is_alive.any(axis=0)]
    share, present = len(absent) / length, np.flatnonzero(is_recorded)
    is_long = np.diff(present).max(initial=0) > 7
    if not len(absent) or (matrix.is_log and share <= 0.1 and not is_long):
        return
    is_regular = share >= 0.3 and _has_regular_gaps(present, is_dated)
    # One series that lists only the weeks or months with sales is a slow mover.
    may_be_slow = (
        len(matrix.records.names) == 1 and calendar.name != "day" and matrix.records.values.all()
    )
    is_odd = is_regular or share > (0.8 if may_be_slow else 0.5)
    finding = (
        f"the whole file has no record for {len(absent):,} of its {counted(length, calendar.name)} "
        f"({listed(absent, 3)}){', in a regular pattern' * is_regular}; they count as demand 0, "
        "which is wrong if data is missing or the times were misread"
    )
    account.doubt(finding, "period", choices if is_odd and not matrix.is_log else [])


def _has_regular_gaps(present: Positions, is_dated: bool) -> bool:
    steps = np.diff(present)
    gaps = np.flatnonzero(steps > 1)
    if len(present) < FEW or len(gaps) < (2 if is_dated else 1):
        return False
    return (len(gaps) >= 4 or int(steps[gaps].min()) > 4) and all(
        not len(lengths) or np.mean(np.abs(lengths / np.median(lengths) - 1) <= 0.25) >= 0.9
        for lengths in (steps[gaps], np.diff(present[gaps]))
    )


def _totals(matrix: DemandMatrix, account: Account) -> None:
    """The file's own totals, against the sum of what was read."""
    records = matrix.records
    table, roles = records.table, records.roles
    if records.problems or not roles.quantity or account.options.where:
        return
    body, used = table.body, positions(roles.quantity)
    is_kept = np.count_nonzero(matrix.counts, axis=1) > 0
    values = np.nan_to_num(records.values * is_kept[records.items])
    columns = [c for c in roles.unused if len(used) > 1 and is_total_header(c.name)]
    spare = besides(spare_numbers(roles), columns) if len(used) > 1 else []

    def doubt(place: str, total: float, ours: float) -> None:
        finding = (
            f"the total in {place} is {total:,.10g}, but what was read adds up to {ours:,.10g}"
        )
        ask_about(finding, spare, roles, account)

    if len(columns) == 1:
        stated = records.by_text[records.rows.codes[:, columns[0].position]]
        if not _agree(np.nansum(stated, keepdims=True), ours := values[~np.isnan(stated)].sum()):
            doubt(named(columns), np.nansum(stated), ours)
    is_total = table.says_total.any(axis=1) & ~np.isin(body.lines, records.rows.lines)
    if not np.take(is_total, [0, -1]).any():
        return
    is_total &= ~body.matching(f"({vocabulary.AVERAGE}) ?:?")[body.codes].any(axis=1)
    # Totals that each belong to one time need not cover the whole file.
    down = positions(roles.axis.down)
    has_time = np.isin(body.codes[:, down], records.rows.codes[:, down]).all(axis=1) & bool(down)
    stated = records.by_text[body.rows(is_total).codes[:, used]]
    is_stated, totals = ~np.isnan(stated).all(axis=0), np.nansum(stated, axis=1)
    # A file's total may include rows that were left out on purpose, such as forecasts.
    every_row = records.by_text[body.codes[~table.says_total.any(axis=1)][:, used]]
    sums = values[:, is_stated].sum(), np.nansum(every_row[:, is_stated])
    if (is_total & ~has_time).any() and not any(_agree(totals, ours) for ours in sums):
        total = totals[-1] if totals[-1] > sums[0] / 2 else totals.sum()
        doubt(f"line {body.rows(is_total).lines[-1]}", total, sums[0])


def _agree(totals: Floats, ours: float) -> bool:
    """One total may be the grand total, and each level of subtotals adds up to it again."""
    levels = max(1, round(totals.sum() / ours)) if ours and len(totals) > 1 else 1
    return bool(np.isclose([*totals, totals.sum() / levels], ours, rtol=_TOLERANCE).any())
