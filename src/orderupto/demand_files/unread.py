"""Stage 5, columns that went unread. Under an unknown header, the numbers decide."""

import numpy as np
import pandas as pd

from orderupto.demand_files import vocabulary
from orderupto.demand_files.account import NONE, Account
from orderupto.demand_files.history import DemandMatrix
from orderupto.demand_files.profile import (
    ColumnProfile,
    Columns,
    Subject,
    count_distinct,
    each_as,
    likeliest_items,
    named,
    positions,
)
from orderupto.demand_files.quantities import without_totals
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.vocabulary import UNNAMED, mentions, words_of
from orderupto.files.grid import Floats
from orderupto.files.tables import TOTAL

FIGURES = f"{vocabulary.NOT_DEMAND}|{vocabulary.SUBSTITUTES}|{TOTAL}|value|amount"
_COMPARED_ITEMS = 200
_NEIGHBOURS = 6
_LARGEST = 2.2  # times its neighbours; a quarter among months is 3 times


def unread_labels(matrix: DemandMatrix, account: Account) -> None:
    """A log with at most one sale a day looks like one series, though a label names its products.

    The label may as well be the weather. Products show by a price that follows them, by amounts
    at very different prices, or by the many days that have no row.
    """
    roles = matrix.records.roles
    if roles.items or account.options.item or roles.axis.across or len(roles.quantity) != 1:
        return
    labels = likeliest_items([column for column in roles.unused if _may_name_products(column)])
    numbers = [c for c in roles.unused if c.is_measure and c.count > 2][:_NEIGHBOURS]
    priced = [c for c in labels if any(count_distinct([c, n]) == c.count for n in numbers)]
    prices = [c.values for c in numbers if np.nanmax(c.amounts) > 3 * np.nanmin(c.amounts)]
    amounts = [roles.quantity[0].values * price for price in prices]
    has_amounts = any(np.allclose(amount, c.values) for amount in amounts for c in numbers)
    is_sparse = matrix.calendar.name == "day" and matrix.counts.any(axis=0).mean() < 0.5
    likely = labels if has_amounts or is_sparse else priced
    if doubtful := likely or [column for column in labels if column.count > _NEIGHBOURS]:
        finding = f"all rows were read as one item, but {named(doubtful)} may name several"
        choices = [*each_as("item", likely), {"item": [NONE]}]
        account.doubt(finding, "item", choices if likely else [])


def _may_name_products(column: ColumnProfile) -> bool:
    """Products come back, but seldom in the next row, as a season or a promotion does."""
    if not column.is_label or column.time_part or column.subject == Subject.DOCUMENT:
        return False
    most = len(column.codes) - (0 if column.subject == Subject.PRODUCT else 3)
    if not 2 < column.count <= most or mentions(column.name, FIGURES):
        return False
    return bool(np.mean(np.diff(column.groups) != 0) > 0.6)


def unread_numbers(matrix: DemandMatrix, account: Account) -> None:
    """Columns that may be periods or items, and that were not read."""
    roles, used = matrix.records.roles, matrix.records.roles.quantity
    is_one_series = len(used) == 1 and used[0].quantity_tier < UNNAMED
    is_one_series = is_one_series and not mentions(used[0].name, TOTAL)
    if not roles.axis.across and (roles.items or is_one_series or not used):
        return
    numbers = [c for c in roles.unused if c.is_numeric and not (c.is_label or c.holds_dates)]
    unknown = [c for c in numbers if not (c.numbers_rows or mentions(c.name, FIGURES))]
    spare = [c for c in unknown if c.is_measure and (c > min(used) or not roles.axis.across)]
    if len(spare) > len(used):
        ask_about(f"most columns of numbers were not read: {named(spare)}", spare, roles, account)
    elif roles.axis.across:
        if missed := _missed_periods(unknown, sorted(used)):
            finding = (
                f"the numbers in {named(missed)} were not read, but are like those beside them"
            )
            ask_about(finding, missed, roles, account)
    else:
        texts = [c for c in roles.unused if not (c.is_numeric or c.holds_dates or c.time_part)]
        texts = [c for c in texts if c.unit or np.mean(~np.isnan(c.values)) > 0.2]
        _unread_items(spare + [c for c in texts if not mentions(c.name, FIGURES)], roles, account)
    words = [c for c in numbers if words_of(c.name) in vocabulary.ALSO_PRODUCTS and not c.is_switch]
    if words and not roles.axis.across and all(c.quantity_tier == UNNAMED for c in used):
        finding = f"{named(words)} was left out, but may be an item like {named(used)}"
        ask_about(finding, words, roles, account)


def _unread_items(spare: Columns, roles: Roles, account: Account) -> None:
    """A unit or a currency sign on one of the items' columns may be a slip of the formatting."""
    if not spare or (len(roles.quantity) == 1 and not any(column.unit for column in spare)):
        return
    levels = pd.Series([pd.Series(column.amounts).mean() for column in roles.quantity])
    alike = [
        column
        for column in spare[:_COMPARED_ITEMS]
        if levels.min() / 4 < pd.Series(column.amounts).mean() < _LARGEST * levels.max()
        and not _has_own_fractions(column, roles.quantity)
        and column in without_totals([*roles.quantity, column])
    ]
    # Money with cents beside whole numbers is the takings, and no item with a slip of formatting.
    money = [c for c in spare if c.is_money and not _has_own_fractions(c, roles.quantity)]
    if doubtful := sorted({*money, *alike}):
        finding = f"{named(doubtful)} was left out, but may be an item"
        if any(column.unit for column in alike):
            ask_about(finding, alike, roles, account)
        else:
            account.doubt(finding)


def _has_own_fractions(column: ColumnProfile, others: Columns) -> bool:
    return bool((column.amounts % 1 > 0).any()) and all(other.is_whole for other in others)


def ask_about(finding: str, more: Columns, roles: Roles, account: Account) -> None:
    """Ask whether the demand is in the columns that were read, or in `more` as well."""
    flag = "time" if roles.axis.across and not roles.axis.header_part else "quantity"
    sets = [sorted(roles.quantity + more)] * bool(more) + [roles.quantity]
    sets += [more] if more and len(roles.quantity) == 1 else []
    question = "Which columns are the periods?" if flag == "time" else "Which columns hold demand?"
    account.doubt(finding, flag, [{flag: columns} for columns in sets], question)


def _missed_periods(spare: Columns, used: Columns) -> Columns:
    """Columns among the periods or after them, and those that adjoin the first."""
    times, places = {column.header.parts for column in used}, np.array(positions(used))
    missed, first = [], used[0].position
    for column in [c for c in spare[::-1] if c.header.parts not in times][:200]:
        nearest = np.argsort(np.abs(places - column.position))[:_NEIGHBOURS]
        is_beside = column.position >= first - 1
        neighbours = [used[at] for at in nearest]
        if is_beside and _is_like(column, neighbours) and not _is_summary(column, used):
            missed.append(column)
            first = min(first, column.position)
    return missed[::-1]


def _is_like(column: ColumnProfile, others: Columns) -> bool:
    """Whether a column has numbers of the same kind and size as others have in the same rows."""
    values, theirs = column.amounts, pd.DataFrame({c.position: c.amounts for c in others})
    rows = ~np.isnan(values) & theirs.notna().any(axis=1).to_numpy()
    values, theirs = values[rows], theirs[rows]
    is_fixed = not values.any() or (len(values) > 3 and np.ptp(values) == 0)
    if is_fixed or _has_own_fractions(column, others):
        return False
    levels = theirs.mean(axis=1).to_numpy()
    size = values.sum() / (levels.sum() or np.inf)
    is_within = (values >= theirs.min(axis=1) / 2) & (values <= 2 * theirs.max(axis=1))
    # A period that has only begun is small, but in step with the others from row to row.
    is_in_step = len(values) >= 5 and _correlation(values, levels) > 0.9
    are_most_within = (~is_within).sum() <= 0.4 * (len(values) - 1)
    return bool(size < _LARGEST and (is_in_step or (size > 0.4 and are_most_within)))


def _is_summary(column: ColumnProfile, periods: Columns) -> bool:
    """Whether a column is worked out from the periods, as their mean is."""
    rows = pd.DataFrame(np.column_stack([c.amounts[:_COMPARED_ITEMS] for c in periods]))
    values = np.nan_to_num(column.amounts[:_COMPARED_ITEMS])
    figures = [rows.agg(name, axis=1) for name in ("mean", "median", "min", "max", "sum", "std")]
    return any(np.allclose(values, f.fillna(0), atol=0.51) for f in figures)


def _correlation(first: Floats, second: Floats) -> float:
    first, second = first - first.mean(), second - second.mean()
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) or np.inf))
