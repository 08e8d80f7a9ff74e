"""Stage 4, parsing: every layout as one block of quantities, each with a time and an item."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orderupto.demand_files.account import ROWS, Account
from orderupto.demand_files.calendar import Times, without_strays
from orderupto.demand_files.date_parts import split_date
from orderupto.demand_files.profile import Columns, Subject, combined, named, positions
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.table import DemandTable, without
from orderupto.demand_files.time_axis import TimeAxis
from orderupto.demand_files.times import in_order, numbered_in_order, read_times
from orderupto.demand_files.totals import group_rows
from orderupto.demand_files.vocabulary import NAMING, listed, mentions
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.grid import Codes, Flags, Floats, Grid, Positions
from orderupto.files.numbers import DoubtfulMark, Numbers, find_decimal, without_unit
from orderupto.files.spreadsheet import without_quote
from orderupto.files.tables import refuse_long_rows

BLANK = "(blank)"
MAX_QUANTITY = 1e15
_FOOTNOTE = r"(?i: [pre]| ?[(\[][pre][)\]]| ?[*†]+)$"  # provisional, revised or estimated


@dataclass(frozen=True)
class Records:
    """`times.values` and `items` broadcast against `values`, which has a row for each of `rows`."""

    table: DemandTable
    roles: Roles
    rows: Grid
    values: Floats  # NaN where there is no record, and for every item with a problem
    times: Times
    items: Positions
    names: list[str]
    problems: dict[str, str]
    by_text: Floats  # the quantity that each text of the file stands for


def parse_records(table: DemandTable, roles: Roles, account: Account) -> Records:
    body, axis, notes = _with_labels(table, roles, account), roles.axis, account.notes
    body = without(body, _total_rows(table, body, roles), "with totals", notes)
    for kinds in roles.kinds:
        is_other = _has(body, kinds.column.position, kinds.other_figures)
        why = f"whose {named([kinds.column])}, not named by --item, is"
        body = without(body, is_other, f"{why} {listed(kinds.other_figures)}", notes)
    numbers = _bare_numbers(table, body, roles.quantity, notes)
    body, times = _timed_rows(table, body, numbers, roles, account)
    _check_lengths(table, body, notes)
    mark = account.options.decimal or _decimal_mark(body, numbers, roles, notes)
    account.found["decimal"] = mark
    by_text = np.where(table.is_dash, 0.0, numbers.under(mark))
    by_text[table.is_percentage | (np.abs(by_text) > MAX_QUANTITY)] = np.nan
    if axis.across and not axis.down:  # before they are named, as subtotals may share a name
        is_group = group_rows(by_text[body.codes[:, positions(axis.across)]])
        body = without(body, is_group, "with the sums of other rows", notes)
    cells = body.codes[:, positions(roles.quantity)]
    values = by_text[cells] if roles.quantity else np.ones((len(cells), 1))
    items, names = _name_items(body, roles, account)
    times = in_order(times, axis, items[:, :1], account)
    if axis.down and axis.across:  # a table may print 0 for 30 February
        values[np.isnan(times.values) & (values == 0)] = np.nan
    return _without_problems(Records(table, roles, body, values, times, items, names, {}, by_text))


def _bare_numbers(table: DemandTable, body: Grid, quantity: Columns, notes: list[str]) -> Numbers:
    """The numbers, with the quantities that carry their column's unit or a footnote's mark."""
    numbers = table.numbers
    for unit in {column.unit for column in quantity if column.unit}:
        cells = body.codes[:, positions([column for column in quantity if column.unit == unit])]
        numbers = without_unit(body, numbers, body.present(cells), re.escape(unit))
    is_marked = body.matching(f".*[0-9]({_FOOTNOTE})") & ~numbers.is_number
    cells = body.codes[:, positions(quantity) if is_marked.any() else []]
    if len(marked := body.present(cells[is_marked[cells]])):
        notes.append(f"The marks after quantities were ignored: {listed(body.texts[marked], 3)}.")
        numbers = without_unit(body, numbers, marked, _FOOTNOTE)
    return numbers


def _check_lengths(table: DemandTable, body: Grid, notes: list[str]) -> None:
    refuse_long_rows(table.long_rows.rows(np.isin(table.long_rows.lines, body.lines)), table.width)
    last_header = np.flatnonzero(table.headers[: table.width]).max(initial=table.width - 2)
    if len(short := body.lines[body.lengths <= last_header]):
        notes.append(
            f"Rows with fewer cells than the header ({len(short):,}, first on line {short[0]}) "
            "were taken to lack their last cells."
        )


def _has(body: Grid, position: int, labels: list[str]) -> Flags:
    return body.texts.isin(labels).to_numpy(bool)[body.codes[:, position]]


def marked_rows(records: Records) -> tuple[Flags, Flags]:
    """The rows that another column calls cancelled, and those that it calls returns."""
    cancelled, returns = np.zeros((2, len(records.values)), dtype=bool)
    for kinds in records.roles.kinds:
        cancelled |= _has(records.rows, kinds.column.position, kinds.cancelled)
        returns |= _has(records.rows, kinds.column.position, kinds.returns)
    return cancelled, returns


def _with_labels(table: DemandTable, roles: Roles, account: Account) -> Grid:
    """The body, with a label in each row that has it only once above, or in another column."""
    codes = table.body.codes.copy()
    for column in [*roles.axis.down, *roles.items, *(kinds.column for kinds in roles.kinds)]:
        if (column.labels != codes[:, column.position]).any():
            account.notes.append(f"Empty cells of {named([column])} repeat the label above them.")
            codes[:, column.position] = column.labels
    names = [c for c in roles.unused if c.is_label and mentions(c.name, NAMING)]
    names = sorted((c for c in names if c.subject < Subject.DOCUMENT), key=lambda c: c.rank)
    for column in [column for column in roles.items if column.subject == Subject.PRODUCT][:1]:
        for name in names:
            if (filled := _from_names(table, column.labels, name.labels)) is not None:
                account.notes.append(f"Rows with no {named([column])} go by their {named([name])}.")
                codes[:, column.position] = filled
                break
    return replace(table.body, codes=codes)


def _from_names(table: DemandTable, labels: Codes, names: Codes) -> Codes | None:
    """A blank code as the one that the same name has elsewhere, or else as the name."""
    is_vague = (table.is_missing | table.is_dash)[labels]
    if len(np.unique(names[is_vague])) > 1:  # '-' or 'N/A' is no code if products share it
        labels = np.where(is_vague, 0, labels)
    is_blank, is_pair = (
        (labels == 0) & (names != 0),
        (labels != 0) & (names != 0) & table.is_typical,
    )
    if not (is_blank & table.is_typical).any():
        return None
    pairs = pd.DataFrame({"name": names[is_pair], "label": labels[is_pair]}).drop_duplicates()
    # An order's name comes with many products, and a product with many orders' names.
    if len(pairs) > 1.5 * min(pairs.nunique()):
        return None
    known = pairs.drop_duplicates("name", keep=False)
    label_of = np.arange(names.max() + 1, dtype=labels.dtype)
    label_of[known["name"]] = known["label"]
    return np.where(is_blank, label_of[names], labels)


def _total_rows(table: DemandTable, body: Grid, roles: Roles) -> Flags:
    """Rows that say 'Total' or 'Average', unless that is a remark beside data, as a rating is."""
    keys, says_total = positions([*roles.axis.down, *roles.items]), table.says_total
    is_total = np.asarray(says_total.any(axis=1))
    is_data = is_total & ~says_total[:, [*keys, *positions(roles.quantity)]].any(axis=1)
    is_data &= table.body.codes[:, keys].all(axis=1)
    if not keys or not is_data.any():
        return is_total
    below = np.flatnonzero(~is_total).max(initial=-1) + 1
    is_data[below:] &= ~says_total[below:, 0]
    # Where each item has one row for each time, a second row can only be its total.
    groups = combined(*body.codes[:, keys].T)
    rows = np.bincount(groups[~is_total], minlength=len(groups))
    return is_total & ~(is_data & ((rows[groups] == 0) | (rows.max() > 1)))


def _timed_rows(
    table: DemandTable, body: Grid, numbers: Numbers, roles: Roles, account: Account
) -> tuple[Grid, Times | None]:
    """The body without footers and other rows of text, and the times of its rows."""
    axis, cells = roles.axis, body.codes[:, positions(roles.quantity)]
    keep = np.asarray(numbers.is_number[cells].any(axis=1) | (not roles.quantity))
    if not keep.any():
        raise InputError(f"has no quantities in {named(roles.quantity)}; check --quantity")
    if axis.down:
        return _rows_with_times(table, body, keep, roles, account)
    if axis.across:
        keep |= np.count_nonzero(cells, axis=1) > len(axis.across) / 2
    else:
        keep[keep.argmax() : np.flatnonzero(keep)[-1]] = True
    times = without_strays(read_times(table, body, axis, account)) if axis.across else None
    return without(body, ~keep, "with no demand to read", account.notes), times


def _rows_with_times(
    table: DemandTable, body: Grid, has_number: Flags, roles: Roles, account: Account
) -> tuple[Grid, Times]:
    axis, quantity = roles.axis, roles.quantity
    times = without_strays(read_times(table, body, axis, account))
    cells = body.codes[:, positions(axis.down)]
    is_timed = np.asarray(~np.isnan(times.values).all(axis=1))
    is_unread = has_number & ~is_timed
    if is_unread.sum() > has_number.sum() / 2:
        _refuse_second_table(body, axis)
        if account.options.time and not any(c.holds_dates for c in axis.down):
            return _rows_in_order(body.rows(has_number), axis, account)
        raise Ambiguity(
            f"{body.cell(int(is_unread.argmax()), axis.down[-1].position)} in {named(axis.down)} "
            "is not a date or the number of a period; write it as 2024-01-31, 2024-W05, 2024-01 "
            "or 17, or check --time and --date-order",
            [] if account.options.time else [{"time": axis.down}, {"time": [ROWS]}],
        )
    is_undated = is_unread & table.is_missing[cells].any(axis=1)
    # Statistics offices list years and quarters among the months that they sum up.
    unread = body.present(cells[is_unread, 0])[:1000]
    dates = {code: split_date(body.texts.iloc[code]) for code in unread}
    longer = [code for code, date in dates.items() if date.is_only("Y") or date.unit == "quarter"]
    may_sum = len(longer) > 1 and len(axis.down) == 1 and times.unit in ("month", "quarter")
    is_sum = is_unread & np.isin(cells[:, 0], longer) & may_sum
    # Above or below the table, a row with no time is a remark unless it looks like data.
    is_inside = np.maximum.accumulate(is_timed) & np.maximum.accumulate(is_timed[::-1])[::-1]
    has_digits = body.matching("[0-9].*")[cells[:, 0]]
    keep = is_timed | (has_number & ~is_sum & ~is_undated & (is_inside | has_digits))
    are_many = is_undated.sum() > max(1, 0.05 * len(keep))
    without(body, is_undated, "with a quantity but no time", account.sentences(are_many))
    without(body, is_sum, "for longer periods than the others", account.notes)
    is_remark = ~(keep | is_undated | is_sum)
    # A last row called 'this week' has a number like the others, and a total or a page has not.
    numbers = table.numbers.point[body.codes[:, positions(quantity[:1])]].sum(axis=1)
    usual = numbers[is_timed & ~np.isnan(numbers)]
    is_like = is_remark & (numbers >= usual.min(initial=np.inf)) & (numbers <= usual.max(initial=0))
    without(body, is_like, "with a quantity but no readable time", account.warnings)
    without(body, is_remark & ~is_like, "with no demand to read", account.notes)
    return body.rows(keep), replace(times, values=times.values[keep])


def _refuse_second_table(body: Grid, axis: TimeAxis) -> None:
    """Dates that stop for good, with many rows still to come."""
    cells = body.codes[:, axis.down[-1].position]
    dates = [code for code in body.present(cells)[:5000] if split_date(body.texts[code]).is_date]
    is_date = np.isin(cells, dates)
    if (end := int(is_date.argmin())) >= 3 and is_date[end:].mean() < 0.2:
        raise InputError(
            f"{body.cell(end, axis.down[-1].position)} in {named(axis.down)} is not a date, nor is "
            "most of what follows, so a second table seems to start there; delete it, or put it "
            "on a sheet of its own"
        )


def _rows_in_order(body: Grid, axis: TimeAxis, account: Account) -> tuple[Grid, Times]:
    """The user has named the times, and we cannot read them."""
    order = combined(*body.codes[:, positions(axis.down)].T)
    ends = [
        " ".join(body.spell(body.codes[order.argmax() * last, positions(axis.down)]))
        for last in (0, 1)
    ]
    account.warnings.append(
        f"The cells of {named(axis.down)} are not dates that we can read, so they were numbered in "
        f"the order of the file, from {ends[0][:60]!r} to {ends[1][:60]!r}. A period that the "
        "whole file lacks is skipped."
    )
    return body, numbered_in_order(order[:, None], account)


def _decimal_mark(body: Grid, numbers: Numbers, roles: Roles, notes: list[str]) -> str | None:
    others = [column for column in roles.unused if column.is_numeric and not column.is_label]
    try:
        mark = find_decimal(body, numbers, positions(roles.quantity), positions(others))
    except DoubtfulMark:
        if body.separator != ",":
            raise
        notes.append(
            "No number shows whether its mark is a decimal or a thousands mark. As commas separate "
            "the cells, 1,234 was read as 1234 and 1.234 as a fraction; if that is wrong, give "
            "--decimal comma."
        )
        return "point"
    if mark:
        notes.append(f"Numbers have a decimal {mark} (--decimal).")
    return mark


def _name_items(body: Grid, roles: Roles, account: Account) -> tuple[Positions, list[str]]:
    keys, height = body.codes[:, positions(roles.items)], len(body.lines)
    items = combined(np.zeros(height, dtype=np.int64), *keys.T)[:, None]
    first_rows = np.unique(items, return_index=True)[1]
    labels = [
        [without_quote(text) or BLANK for text in body.spell(key)] for key in keys[first_rows].T
    ]
    names = [" / ".join(parts) for parts in zip(*labels, strict=True)]
    if roles.axis.across and not account.options.time:
        _distinct_headers(roles.quantity, "time", account)
    if not roles.items and (roles.axis.across or not roles.quantity):
        if roles.axis.down or height == 1 or account.options.item or not roles.quantity:
            return items, ["demand"]
        return np.arange(height)[:, None], [f"line {line}" for line in body.lines]
    if not roles.axis.across and (len(roles.quantity) > 1 or not roles.items):
        headers = _distinct_headers(roles.quantity, "quantity", account)
        names = [f"{name} / {header}" for name in names for header in headers] or headers
        items = items * len(headers) + np.arange(len(headers))
    # Labels that read the same are one item, whether a cell held them as a number or as text.
    codes, distinct = pd.factorize(pd.Index(names), sort=True)
    return codes[items], distinct.tolist()


def _distinct_headers(quantity: Columns, flag: str, account: Account) -> list[str]:
    """The headers. One that is repeated is asked about, and then carries its position."""
    seen, sets = Counter[str](), defaultdict(list)
    for column in quantity:
        sets[seen[column.name]].append(column)
        seen[column.name] += 1
    if len(sets) > 1 and not account.options.quantity:
        raise Ambiguity(
            f"has several columns called {named(sets[1][:1])}; name those that hold demand by "
            f"their positions with --{flag}",
            ({flag: columns} for columns in [*[*sets.values()][:6], quantity]),
            "Which columns hold the demand?",
        )
    return [without_quote(c.name) + f" #{c.position + 1}" * (seen[c.name] > 1) for c in quantity]


def _without_problems(records: Records) -> Records:
    """Leave out each item with a bad cell, and report the first such cell."""
    table, roles, is_unreadable = records.table, records.roles, np.isnan(records.values)
    is_undated = np.isnan(records.times.values) & ~is_unreadable
    if roles.quantity:
        cells = records.rows.codes[:, positions(roles.quantity)]
        is_unreadable = (np.isnan(records.by_text) & ~table.is_missing)[cells]
    rows, places = np.nonzero(is_unreadable | is_undated)
    owners = np.broadcast_to(records.items, is_unreadable.shape)
    bad, firsts = np.unique(owners[rows, places], return_index=True)
    problems = {}
    for item, row, place in zip(bad, rows[firsts], places[firsts], strict=True):
        column, fault = roles.quantity[place : place + 1], "is not a quantity"
        if not is_unreadable[row, place]:
            fault = "is not a time, or is far from all the others"
            if not roles.axis.down:
                raise InputError(f"the header {named(column)} {fault}; check --time")
            column = roles.axis.down[-1:]
        cell = records.rows.cell(row, column[0].position)
        problems[records.names[item]] = f"{cell} in {named(column)} {fault}"
    if len(problems) == len(records.names):
        raise InputError(f"{next(iter(problems.values()))}; correct it or delete it")
    if problems:
        records.values[np.isin(owners, bad)] = np.nan
    return replace(records, problems=problems)
