"""Stage 5, rows that may not all be demand. Under an unknown label, the numbers decide."""

import re

import numpy as np
import pandas as pd

from orderupto.demand_files import vocabulary
from orderupto.demand_files.account import ANY, Account
from orderupto.demand_files.history import DemandMatrix
from orderupto.demand_files.profile import (
    ColumnProfile,
    Columns,
    Subject,
    besides,
    combined,
    count_distinct,
    named,
    positions,
)
from orderupto.demand_files.roles import Roles, is_shopify
from orderupto.demand_files.selection import conditions_on, name_of
from orderupto.demand_files.unread import FIGURES
from orderupto.demand_files.vocabulary import listed, mentions
from orderupto.demand_files.wording import Choice
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.grid import Floats, Positions

FEW = 8  # in fewer rows a pattern may be chance, and more labels than this are names
_KIND_OF_ROW = f"{vocabulary.MOVEMENT}|status"
_KIND_OF_THING = f"{vocabulary.PRODUCT}|{vocabulary.PLACE}|{vocabulary.CUSTOMER}|payment"
_COMPARED_ITEMS = 200


def mixed_rows(matrix: DemandMatrix, account: Account) -> None:
    """A label with few values that splits most items, or whose rows were summed into them.

    It may tell receipts from issues, or prices from units. It may as well be a shop or a way of
    paying, so it is a question only if the numbers differ as those of two figures do.
    """
    roles, rows = matrix.records.roles, matrix.records.rows
    for column in _few_valued(roles, account):
        labels, codes = pd.factorize(column.labels[np.isin(column.table.body.lines, rows.lines)])
        parents = besides(roles.items, [column])
        items = combined(np.zeros_like(labels), *rows.codes[:, positions(parents)].T)
        pairs = np.bincount(items * len(codes) + labels, minlength=(items.max() + 1) * len(codes))
        if np.mean(np.count_nonzero(pairs.reshape(-1, len(codes)), axis=1) > 1) < 0.5:
            continue
        # Issues are more frequent than receipts, and units are smaller than money.
        sizes = np.bincount(labels, np.nansum(matrix.records.values, axis=1))
        values = rows.spell(codes[np.lexsort((sizes, -np.bincount(labels)))])
        if sign := _sign_of_two_figures(column, matrix, items, labels):
            done = "read as items" if column in roles.items else "added up"
            finding = f"the rows with {listed(values)} in {named([column])} were {done}, but {sign}"
            # Among many series with no other label, one may just be a standing order.
            if not account.is_told and (roles.items != [column] or column.count <= 4):
                choices = only_rows(column, [*values, ANY], account)
                raise Ambiguity(f"{finding}; say which hold the demand with --where", choices)
            account.doubt(f"{finding}; --where keeps only some")
        elif roles.items != [column] and _may_name_figures(column, roles):
            is_few = (
                column.count <= 3 or column in roles.items or mentions(column.name, _KIND_OF_ROW)
            )
            if is_few:
                is_doubtful = mentions(column.name, _KIND_OF_ROW)
                is_doubtful = is_doubtful or not _look_like_shops(matrix, labels, values)
                account.sentences(is_doubtful).append(
                    f"All rows count as demand, whatever their {named([column])} "
                    f"({listed(values)}). If only some do, choose them with --where; "
                    "the value * confirms them all."
                )


def _look_like_shops(matrix: DemandMatrix, labels: Positions, values: list[str]) -> bool:
    """Whether rows are as they would be under shops, sizes or ways of paying, and not figures."""
    if all(re.fullmatch(r"\D+\d+", v) for v in values) and len({v[:-1] for v in values}) == 1:
        return True  # Shop 1, Shop 2
    quantities = pd.Series(np.nansum(matrix.records.values, axis=1)).groupby(labels)
    if len(values) == 2 or quantities.size().min() < quantities.size().max() / 5:
        return False  # in and out, plan and actual, or a few returns
    if matrix.is_log:
        return bool(quantities.median().max() <= 3)  # deliveries would be larger
    return all(re.fullmatch("[A-Z]{1,3}", value) for value in values)  # figures are spelt out


def _few_valued(roles: Roles, account: Account) -> Columns:
    """The labels whose meaning neither the user nor the words in their cells have given."""
    if not roles.quantity or (len(roles.quantity) > 1 and not roles.axis.across):
        return []
    if is_shopify(roles.columns):
        return []
    items = [] if account.options.item else roles.items
    innermost = [*items[-1:], *sorted(items, key=lambda column: column.count)[:1]]
    spare = [column for column in roles.unused if column.is_label or column.may_be_code]
    known = [*conditions_on(roles.columns, account), *(kinds.column for kinds in roles.kinds)]
    return [c for c in besides([*dict.fromkeys(innermost), *spare], known) if 1 < c.count <= FEW]


def only_rows(column: ColumnProfile, values: list[str], account: Account) -> list[Choice]:
    """A choice for each value, which keeps the conditions that the user has given."""
    return [{"where": {**account.options.where, name_of(column): [value]}} for value in values]


def _may_name_figures(column: ColumnProfile, roles: Roles) -> bool:
    """Labels under 'Store' do not, nor do those that the date fixes, such as 'weekend'."""
    if (column.values == 0).any() or column.time_part or mentions(column.name, FIGURES):
        return False
    if count_distinct([*roles.axis.down, column]) == count_distinct(roles.axis.down):
        return False
    if column not in roles.items and mentions(column.name, _KIND_OF_ROW):
        return not mentions(column.name, _KIND_OF_THING)
    return column.subject == Subject.UNKNOWN and not mentions(column.name, vocabulary.ATTRIBUTE)


def _sign_of_two_figures(
    column: ColumnProfile, matrix: DemandMatrix, items: Positions, labels: Positions
) -> str | None:
    records, roles = matrix.records, matrix.records.roles
    if not roles.axis.across and (records.values < 0).mean() < 0.05:
        quantities, some = np.nan_to_num(records.values[:, 0]), items < _COMPARED_ITEMS
        for other in [c for c in roles.unused if c.is_numeric and c.count > FEW]:
            balance = records.by_text[records.rows.codes[some, other.position]]
            if _moves_both_ways(balance, quantities[some], items[some], labels[some]):
                return f"some raise {named([other])} and others lower it"
        if _may_name_figures(column, roles) and _are_deliveries(quantities, items, labels):
            return "some are fewer and larger than the others, as deliveries are"
    if not _may_name_figures(column, roles) or not (roles.axis.down or roles.axis.across):
        return None
    return _unlike_series(matrix, items, labels, has_items=roles.items != [column])


def _moves_both_ways(
    balance: Floats, quantities: Floats, items: Positions, labels: Positions
) -> bool:
    """Whether a running balance goes up by the quantities of one label and down by another's."""
    for direction in (1, -1):  # the newest row may come first
        steps = pd.Series(balance[::direction]).groupby(items[::direction]).diff()[::direction]
        is_step = steps.notna().to_numpy() & (quantities != 0)
        ratios = (steps[is_step] / quantities[is_step]).round(2)
        if len(ratios) >= FEW and ratios.abs().eq(1).mean() > 0.7:
            usual = ratios.groupby(labels[is_step]).median()
            follows = (ratios == usual[labels[is_step]].to_numpy()).mean() > 0.7
            if follows and {1, -1} <= {*usual}:
                return True
    return False


def _are_deliveries(quantities: Floats, items: Positions, labels: Positions) -> bool:
    """Whether one label has fewer and larger rows than the commonest, and about the same total."""
    means = np.bincount(items, quantities) / np.bincount(items)
    sizes = pd.Series(quantities / np.where(means > 0, means, 1)[items]).groupby(labels)
    each = sizes.agg(["count", "mean", "sem", "sum"])
    usual = each.loc[each["count"].idxmax()]
    is_larger = each["mean"] - usual["mean"] > 3 * np.hypot(each["sem"], usual["sem"])
    is_larger &= (each["mean"] > 1.4 * usual["mean"]) & (each["count"] < 0.75 * usual["count"])
    return bool((is_larger & (each["sum"] / usual["sum"]).between(0.4, 4)).any())


def _unlike_series(
    matrix: DemandMatrix, items: Positions, labels: Positions, has_items: bool
) -> str | None:
    """How the series of one item differ by their label, if they differ as two figures do."""
    some = items < _COMPARED_ITEMS
    arrays = items[:, None], labels[:, None], matrix.calendar.positions, matrix.records.values
    names = "item", "label", "period", "value"
    cells = {n: a[some].ravel() for n, a in zip(names, np.broadcast_arrays(*arrays), strict=True)}
    frame = pd.DataFrame(cells).query("period >= 0").dropna()
    series = frame.groupby(["item", "period", "label"])["value"].mean().unstack().dropna()
    if series.shape[1] < 2 or len(series) < max(4, len(frame) / series.shape[1] / 2):
        return None  # the labels do not come together, period by period
    changes = series.groupby("item").diff().dropna()
    levels = series.groupby("item").mean()
    roughness = (changes.abs().groupby("item").mean() / levels).median()
    low, high = levels.median().idxmin(), levels.median().idxmax()
    scale = (levels[high] / levels[low]).median()
    fractions = (series % 1 > 0).mean()
    is_long = len(changes) >= FEW
    is_steady = roughness.min() < min(0.1 if has_items else 0.03, roughness.max() / 4)
    if is_long and is_steady:
        return "some hardly change, as prices do"
    if is_long and scale > 2 and _move_as_one(changes):
        return "they move as one, as units and money do"
    if has_items and fractions.min() == 0 and fractions.max() > 0.5:
        return "only some have fractions"
    is_round = (series.where(series > 0) % 5 == 0).mean()
    if has_items and is_long and is_round.max() > 0.9 and is_round.min() < 0.5:
        return "only some are round numbers, as plans are"
    if has_items and scale > 20 and series.shape[1] <= 3:
        return "some are many times the others, as money is beside units"
    return None


def _move_as_one(changes: pd.DataFrame) -> bool:
    """Whether the changes of two labels are proportional, at a ratio that each item may choose."""
    sizes = (changes**2).groupby("item").transform("sum") ** 0.5
    alike = (changes / sizes).corr().to_numpy()
    return bool((np.triu(np.nan_to_num(alike), 1) > 0.97).any())
