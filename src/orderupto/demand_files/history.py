"""Stage 4, summing and filling: from records to one unbroken series of demand for each item."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orderupto.demand_files.account import Account
from orderupto.demand_files.calendar import Calendar, Times, make_calendar
from orderupto.demand_files.profile import Subject, count_combined, named
from orderupto.demand_files.records import Records, marked_rows
from orderupto.demand_files.roles import few_repeats
from orderupto.demand_files.totals import group_rows
from orderupto.demand_files.vocabulary import MOVEMENT, counted, listed, mentions, plain
from orderupto.errors import InputError
from orderupto.files.grid import Flags, Floats, Positions

MAX_ITEM_PERIODS = 20_000_000
_MAX_NAME_LETTERS = 100 * MAX_ITEM_PERIODS  # the tidy table has an item's name in each row
_SALES_BACK = 10_000  # among how many of an item's records the sale of a return is sought
_RARE = 0.01  # a silence less likely than this is taken to be outside the life of an item


@dataclass(frozen=True)
class DemandMatrix:
    """Each array has a row for each item and a column for each period."""

    records: Records
    calendar: Calendar
    demand: Floats
    counts: Positions  # of records
    is_alive: Flags
    repeats: int  # records that share their item and their time with an earlier one
    is_log: bool

    def summary(self) -> str:
        periods, items = self.calendar.periods, int(self.is_alive.any(axis=1).sum())
        return (
            f"{counted(items, 'item')} over {counted(len(periods), self.calendar.name)}, "
            f"{periods[0]} to {periods[-1]}, with a total demand of "
            f"{self.demand[self.is_alive].sum():,.12g}"
        )

    def tidy(self) -> pd.DataFrame:
        items, periods = np.nonzero(self.is_alive)
        starts = self.calendar.periods
        starts = starts.astype("M8[s]") if starts.dtype.kind == "M" else starts
        names = pd.Series(self.records.names).array.take(items)
        demand = self.demand[self.is_alive]
        return pd.DataFrame({"item": names, "period": starts[periods], "demand": demand})


def make_history(records: Records, account: Account) -> DemandMatrix:
    axis, values = records.roles.axis, _net_of_returns(records, account)
    calendar = make_calendar(_recorded_times(records.times, values, account), account)
    shape = len(records.names), len(calendar.periods)
    if shape[0] * shape[1] > MAX_ITEM_PERIODS:
        raise InputError(
            f"{shape[0]:,} items x {shape[1]:,} {calendar.name}s is over the limit of "
            f"{MAX_ITEM_PERIODS:,}; give a longer --period, check --item, or split the file"
        )
    if sum(map(len, records.names)) * shape[1] > _MAX_NAME_LETTERS:
        raise InputError(
            f"the names of the items, such as {listed([max(records.names, key=len)])}, are too "
            f"long to repeat for {shape[1]:,} {calendar.name}s; name them by a code with --item"
        )
    is_record = ~np.isnan(values) & (calendar.positions >= 0)
    if not is_record.any():
        raise InputError(f"has no quantities in {named(records.roles.quantity)}")
    cells = (records.items * shape[1] + calendar.positions)[is_record]
    size = shape[0] * shape[1]
    demand = np.bincount(cells, values[is_record], size).astype(float, copy=False).reshape(shape)
    counts = np.bincount(cells, minlength=size).reshape(shape)
    repeats, is_log = _repeats(records)
    if repeats and calendar.is_own:
        account.sentences(not is_log and not axis.across).append(
            f"Rows for the same item and {calendar.name} were summed "
            f"({counted(repeats, 'repeat')}); --item can keep them apart."
        )
    if repeats <= few_repeats(len(cells)) and (axis.down or not axis.across):
        counts[_groups(records, demand, account)] = 0
    if len(excess := demand[demand < 0]):
        account.sentences(len(excess) > 1 and -excess.sum() > 0.02 * demand.sum()).append(
            f"Returns exceeded demand in {counted(len(excess), calendar.name)} of an item; "
            f"demand there was set to 0, which adds {-excess.sum():,.10g}."
        )
        demand[demand < 0] = 0
    is_alive = _lives(counts, is_log)
    matrix = DemandMatrix(records, calendar, demand, counts, is_alive, repeats, is_log)
    _note_filling(matrix, account)
    return matrix


def _repeats(records: Records) -> tuple[int, bool]:
    """How many rows repeat an item and a time, and whether the file is a log.

    A log lists what was sold, so a period with no row had no demand.
    """
    roles, is_sale = records.roles, ~np.logical_or(*marked_rows(records))
    times = np.broadcast_to(np.fmin.reduce(records.times.values, axis=1), is_sale.shape)
    owners, times = records.items[is_sale, 0], pd.factorize(times[is_sale])[0] + 1
    rows = len(owners)
    repeats = rows - count_combined(owners, times) if rows else 0
    if roles.axis.across or not roles.axis.down or not rows:
        return repeats, False
    fill = rows / max(1, len(pd.unique(owners)) * times.max())
    lacks_zeros = records.times.unit == "day" and rows >= 10 and records.values.all()
    documents = [c for c in roles.unused if c.is_label and c.subject == Subject.DOCUMENT]
    is_listed = not roles.quantity or any(column.count > rows / 10 + 1 for column in documents)
    is_sparse = bool(fill < (0.9 if lacks_zeros else 0.5))
    return repeats, repeats > few_repeats(rows) or is_listed or is_sparse


def _amount(quantities: Floats) -> str:
    return f"({len(quantities):,}, adding up to {abs(quantities.sum()):,.10g})"


def _net_of_returns(records: Records, account: Account) -> Floats:
    """Demand as positive numbers. What stays negative is a return that matches no sale."""
    notes, are_issues = account.notes, (records.values < 0).sum() > (records.values > 0).sum()
    values = 0.0 - records.values if are_issues else records.values.copy()
    if are_issues:
        notes.append("Most quantities are negative, so they were read as issues: -5 is 5.")
    columns = named([k.column for k in records.roles.kinds if k.cancelled or k.returns])
    fates = {"as cancelled, and left out": 0, "as returns, and subtracted": -1}
    for rows, fate in zip(marked_rows(records), fates, strict=True):
        if (cells := rows[:, None] & (values > 0)).any():
            account.warnings.append(
                f"Quantities that {columns} marks {_amount(values[cells])} were taken {fate}; "
                "adding that column to --item keeps them."
            )
            values[cells] *= fates[fate]
    if not (values < 0).any():
        return values
    undone, undoing = _reversals(records, values, bool(are_issues))
    if len(undone):
        notes.append(
            f"Returns or reversals {_amount(values.flat[undoing])} each came off the item's latest "
            "sale of the same quantity, or else its latest larger one."
        )
        np.add.at(values, np.unravel_index(undone, values.shape), values.flat[undoing])
        values.flat[undoing] = 0
    if len(rest := values[values < 0]):
        fate = "taken as returns, and subtracted in their own period"
        if are_issues:
            fate = "left out as receipts; if they are returns, reverse all signs in the file"
        notes.append(f"Quantities of the other sign that undo no sale {_amount(rest)} were {fate}.")
    return values.clip(min=0) if are_issues else values


def _reversals(records: Records, values: Floats, are_issues: bool) -> tuple[Positions, Positions]:
    """The cells of the sales that were undone, and of the returns that undid them."""
    roles, amounts, pairs = records.roles, values.flatten(), []
    items, times = (
        np.broadcast_to(a, values.shape).ravel() for a in (records.items, records.times.values)
    )
    may_be_partial = roles.items and not are_issues and not roles.axis.across
    cells = np.flatnonzero(np.isin(items, items[amounts < 0]))
    cells = cells[np.lexsort((amounts[cells] < 0, times[cells], items[cells]))]
    firsts, left = np.searchsorted(items[cells], items[cells]), amounts[cells]
    # Whole returns go first, so that a partial one does not take the sale that they undo.
    for fits in (np.equal, np.greater_equal) if may_be_partial else (np.equal,):
        for place in np.flatnonzero(left < 0):
            start = max(firsts[place], place - _SALES_BACK)
            for sale in start + np.flatnonzero(fits(left[start:place], -left[place]))[-1:]:
                left[sale], left[place] = left[sale] + left[place], 0
                pairs.append((sale, place))
    undone, undoing = cells[np.array(pairs, dtype=np.int64).reshape(-1, 2).T]
    # A receipt may equal an issue by chance. A type of movement that reverses nearly always does.
    for column in [c for c in roles.unused if are_issues and mentions(c.name, MOVEMENT)][:1]:
        types = np.repeat(records.rows.codes[:, column.position], values.shape[1])
        all_rows = np.bincount(types[amounts < 0])
        reverses = 2 * np.bincount(types[undoing], minlength=len(all_rows)) > all_rows
        undone, undoing = undone[reverses[types[undoing]]], undoing[reverses[types[undoing]]]
    return undone, undoing


def _recorded_times(times: Times, values: Floats, account: Account) -> Times:
    """Without the times before the first record and after the last, such as months yet to come."""
    is_record = ~np.isnan(values)
    recorded = np.broadcast_to(times.values, values.shape)[is_record]
    if not len(recorded):
        raise InputError("has no quantities in the columns of demand; check --quantity")
    is_inside = (recorded.min() <= times.values) & (times.values <= recorded.max())
    numbers = np.where(is_inside, times.values, np.nan)
    for week in sorted(times.extra_weeks, reverse=True):
        # Excel's WEEKNUM splits the week of New Year in two, which together hold one week's demand.
        near = np.abs(recorded - week - 0.5) < 7
        totals = pd.Series(values[is_record][near]).groupby(recorded[near]).sum()
        is_split = totals[totals.index.isin([week, week + 1])].sum() < 1.4 * totals.median()
        numbers = numbers - (is_split & (numbers > week))
        account.warnings.append(
            "The file has a week 53 where the ISO calendar has none. By their demand, it and the "
            f"next week 1 were read as {'two parts of one week' if is_split else 'two weeks'}."
        )
    return replace(times, values=numbers)


def _groups(records: Records, demand: Floats, account: Account) -> Positions:
    """The items that are sums of others, though nothing calls them totals."""
    order = pd.unique(records.items.ravel())
    groups = order[group_rows(demand[order])]
    names = listed(records.names[item] for item in groups)
    options = account.options
    is_named = options.names_all_columns or (options.quantity and not records.roles.items)
    is_named = is_named and not options.drop_sums
    if len(groups) and is_named:
        account.warnings.append(f"These items are sums of others, which counts twice: {names}.")
    elif len(groups):
        account.found["drop_sums"] = True
        account.notes.append(f"Left out as sums of other items: {names}.")
    return groups[:0] if is_named else groups


def _lives(counts: Positions, is_log: bool) -> Flags:
    """An item lives from its first record to its last, and beyond them if it may just be slow.

    Cutting a slow mover at its first and last sale would raise its mean.
    """
    length = counts.shape[1]
    clock = np.arange(length, dtype=np.int32)
    latest = np.maximum.accumulate(np.where(counts > 0, clock, -1), axis=1)
    first, last = (counts > 0).argmax(axis=1, keepdims=True), latest[:, -1:]
    pauses = np.where((latest >= 0) & (clock <= last), clock - latest, 0)

    def may_be_slow(silence: Positions) -> Flags:
        # The chance that records which fall anywhere all miss so many periods.
        chance = (1 - silence / length) ** counts.sum(axis=1, keepdims=True)
        return (silence <= 2 * pauses.max(axis=1, keepdims=True)) | (is_log & (chance > _RARE))

    has_started = (clock >= first) | (is_log & may_be_slow(first))
    return (last >= 0) & has_started & ((clock <= last) | may_be_slow(length - 1 - last))


def _note_filling(matrix: DemandMatrix, account: Account) -> None:
    names, is_alive = np.array(matrix.records.names), matrix.is_alive
    if (gaps := is_alive & (matrix.counts == 0)).any():
        account.notes.append(
            f"Filled with demand 0: {counted(int(gaps.sum()), matrix.calendar.name)} with no "
            f"record, in {counted(int(gaps.any(axis=1).sum()), 'item')}."
        )
    for end, what in (
        (0, "Read from their first record, which comes late"),
        (-1, "Read up to their last record, after which they seem to end"),
    ):
        if len(chosen := names[is_alive.any(axis=1) & ~is_alive[:, end]]):
            account.notes.append(f"{what}: {counted(len(chosen), 'item')} ({listed(chosen, 3)}).")
    spellings = pd.Index(
        [" ".join(plain(name).split()).rstrip(".") for name in matrix.records.names]
    )
    if (alike := spellings.duplicated(keep=False)).any():
        examples = listed(names[alike][spellings[alike].argsort()], 4)
        account.notes.append(
            f"Names that are spelt nearly alike were kept as separate items: {examples}."
        )
