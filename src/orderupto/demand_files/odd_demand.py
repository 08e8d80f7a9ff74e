"""Stage 5, columns that were read as demand, but look like other figures."""

import re

import numpy as np
import pandas as pd

from orderupto.demand_files import vocabulary
from orderupto.demand_files.account import Account
from orderupto.demand_files.history import DemandMatrix
from orderupto.demand_files.mixed_rows import FEW
from orderupto.demand_files.profile import (
    ColumnProfile,
    Columns,
    Subject,
    besides,
    combined,
    count_distinct,
    each_as,
    named,
)
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.vocabulary import mentions
from orderupto.files.grid import Floats
from orderupto.files.tables import TOTAL

_AMOUNTS = f"{vocabulary.QUANTITY}|{vocabulary.SUBSTITUTES}|{TOTAL}|value|amount"


def spare_numbers(roles: Roles) -> Columns:
    return [column for column in roles.unused if column.is_measure]


def odd_demand(matrix: DemandMatrix, account: Account) -> None:
    """Demand that looks like a code, a calendar part or a price."""
    roles, is_log = matrix.records.roles, matrix.is_log
    # Headers that we do not know say little, unless we know those of the time and the product.
    is_itemised = is_log and matrix.repeats > 0 and all(c.time_part for c in roles.axis.down)
    is_itemised &= any(column.subject == Subject.PRODUCT for column in roles.items)
    is_itemised &= not any(mentions(column.name, _AMOUNTS) for column in roles.quantity)
    for column in roles.quantity if len(roles.quantity) <= FEW and not roles.axis.across else []:
        values = column.values[~np.isnan(column.values)]
        if len(values) < FEW:
            continue
        steps, spare = np.diff(values), spare_numbers(roles)
        may_be_code = column.is_whole and not column.is_plain_quantity and values.min() > 0
        rises = (steps > 0).sum() > 3 * (steps < 0).sum()
        counts_on = rises and np.isin(steps, (0, 1)).mean() > 0.85 and column.count > 3
        is_year = values.min() >= 1950 and values.max() <= 2050 and np.mean(steps == 0) > 0.5
        is_fixed = count_distinct(roles.items) == count_distinct([*roles.items, column])
        is_fixed &= len(roles.quantity) == 1 and count_distinct(roles.items) < len(values) / 4
        if may_be_code and (counts_on or is_year):
            looks = "looks like a part of a date, or a count of the rows"
        elif may_be_code and (steps > 0).all() and values[-1] > 8 * values[0]:
            looks = "only rises, like a running total"
        elif is_fixed and not is_log and any(other.count > 2 * column.count for other in spare):
            looks = "never changes for an item, like the size of a pack"
        elif is_log and (matrix.repeats or is_fixed) and _is_like_a_price(column, roles):
            looks = "seldom changes for an item, like a price or a code"
        elif units := [c for c in spare if _is_money_for(column, c, roles)]:
            looks, spare = f"is a multiple of {named(units)}, as money is of units", units
        elif moves := [c for c in spare if _is_balance_of(column, c, roles)]:
            looks, spare = f"changes by {named(moves)} from row to row, like a stock", moves
        elif sales := [c for c in spare if _sells_without(c, column) and len(roles.quantity) == 1]:
            looks, spare = f"is often 0 where {named(sales)} is not", sales
        elif may_be_code and is_itemised and values.min() >= 10:
            looks = "is never a small number, like an age or a price"
        else:
            if not account.options.quantity:
                _warn_of_money(column, matrix, account)
            continue
        choices = each_as("quantity", [*besides(roles.quantity, [column]), *spare])
        choices += [{"count_rows": True}] * is_log + [{"quantity": roles.quantity}]
        account.doubt(f"the demand in {named([column])} {looks}", "quantity", choices)


def _is_like_a_price(column: ColumnProfile, roles: Roles) -> bool:
    """Whether an item's rows repeat one number for long stretches, and that number is seldom 1."""
    if column.is_plain_quantity or not roles.items or len(roles.quantity) > 1:
        return False
    steps = _by_item(column.amounts, roles).diff().dropna()
    return len(steps) >= FEW and (steps == 0).mean() > 0.7 and np.mean(column.amounts == 1) < 0.3


def _by_item(values: Floats, roles: Roles) -> "pd.api.typing.SeriesGroupBy":
    ones = np.zeros(len(values), dtype=np.int64)
    return pd.Series(values).groupby(combined(ones, *(item.groups for item in roles.items)))


def _prices(column: ColumnProfile, units: ColumnProfile, roles: Roles) -> tuple[Floats, Floats]:
    """Each row's price and its item's usual one, if 'Sales' or the like is money for `units`."""
    is_unknown = not mentions(units.name, f"{vocabulary.NOT_DEMAND}|{_AMOUNTS}")
    may_be_units = is_unknown and units.is_whole and units.count > 2
    if column.quantity_tier < 2 or len(roles.quantity) > 1 or not may_be_units:
        return np.full(1, np.nan), np.full(1, np.nan)
    prices = column.amounts / np.where(units.values > 0, units.values, np.nan)
    return prices, _by_item(prices, roles).transform("median").replace(0, np.nan).to_numpy()


def _is_money_for(column: ColumnProfile, units: ColumnProfile, roles: Roles) -> bool:
    prices, usual = _prices(column, units, roles)
    is_a_pack = column.is_whole and (len(np.unique(usual)) == 1 or (usual <= 1).any())
    errors = np.abs(prices / usual - 1)
    # Prices vary, but then the fractions show that this is money.
    is_near = roles.items and not column.is_whole and np.mean(errors < 0.25) > 0.9
    return not is_a_pack and bool(is_near or np.mean(errors < 0.02) > 0.6)


def _warn_of_money(column: ColumnProfile, matrix: DemandMatrix, account: Account) -> None:
    roles, finding = matrix.records.roles, f"the demand in {named([column])} may be money"
    is_unnamed = not mentions(column.name, _AMOUNTS) and len(roles.quantity) == 1
    is_large = np.nanmedian(column.amounts) >= 100 or np.mean(column.amounts % 1 > 0) > 0.5
    if units := [c for c in spare_numbers(roles) if _may_be_money_for(column, c, roles)]:
        account.doubt(f"{finding} for {named(units)}; if so, name the units with --quantity")
    elif matrix.is_log and matrix.repeats and is_unnamed and is_large and not column.unit:
        account.doubt(f"{finding}; if each row is one unit, give --count-rows")


def _may_be_money_for(column: ColumnProfile, units: ColumnProfile, roles: Roles) -> bool:
    prices, usual = _prices(column, units, roles)
    return bool(np.mean((np.abs(prices / usual - 1) < 0.4) & (usual > 2)) > 0.9)


def _is_balance_of(column: ColumnProfile, moves: ColumnProfile, roles: Roles) -> bool:
    if column.quantity_tier < 2 or moves.count <= 3:
        return False
    steps = _by_item(column.amounts, roles).diff().abs()
    return bool(np.mean((steps == np.abs(moves.values)) & (steps > 0)) > 0.7)


def _sells_without(rival: ColumnProfile, column: ColumnProfile) -> bool:
    """Whether another column that is called a quantity or sales cannot be this one in money."""
    is_rival = rival.quantity_tier <= 2 and not mentions(rival.name, vocabulary.NOT_DEMAND)
    return is_rival and np.mean((column.values == 0) & (rival.values > 0)) > 0.2


def other_figures(matrix: DemandMatrix, account: Account) -> None:
    """Columns that were each read as an item, but may be different figures of one."""
    roles = matrix.records.roles
    headers, columns = matrix.records.table.headers, roles.quantity
    if roles.axis.across or roles.items or len(columns) < 2:
        return
    fractions = [column for column in columns if not column.is_whole]
    signed = [column for column in columns if (column.values < 0).mean() > 0.1]
    switches = [column for column in columns[: 2 * FEW] if column.is_switch]
    beside = [c for c in spare_numbers(roles) if mentions(c.name, vocabulary.NOT_DEMAND)]
    is_mixed = 0 < len(fractions) <= 2 * len(columns) / 3
    is_long = len(columns[0].codes) >= FEW
    units = {unit for c in columns for unit in re.findall(r"\((.+)\)$", c.name)}
    hints = is_mixed, switches, beside, len(units) > 1, not roles.axis.down
    # If the header of the dates means nothing to us, the others need not be names of items.
    dates = [column for column in roles.axis.down if column.holds_dates]
    is_foreign = any(headers[column.position] and not column.time_part for column in dates)
    if 0 < len(signed) < len(columns):
        sign = f"{named(signed)} is often negative"
    elif len(columns) <= FEW and (is_foreign or not any(headers)):
        sign = "no header says what they are"
    elif len(columns) <= FEW and _differ_in_scale(columns):
        sign = "some are far larger than others"
    elif len(columns) <= FEW and _are_proportional(columns):
        sign = "two of them move as one, as units and money do"
    elif 2 < len(columns) <= 2 * FEW and (takings := _weighted_sum(columns)):
        sign, signed = f"{named(takings)} is a weighted sum of the others, as takings are", takings
    elif len(columns) <= 2 * FEW and is_long and sum(map(bool, hints)) > 1:
        sign = "they are unlike each other"
    else:
        if is_mixed:
            finding = f"each column was read as an item, but only {named(fractions)} has fractions"
            account.doubt(f"{finding}; if some are other figures, name the items with --quantity")
        return
    likely = besides(columns, signed or fractions, switches)
    together = [{"quantity": some} for some in (likely, columns) if len(some) > 1]
    finding = f"{named(columns)} may be items or different figures: {sign}"
    account.doubt(finding, "quantity", each_as("quantity", columns) + together)


def _differ_in_scale(columns: Columns) -> bool:
    """Items may differ greatly too, but hardly if a header also speaks of sales or of prices."""
    sizes = [size for c in columns if (size := float(np.median(np.nan_to_num(c.values)))) >= 1]
    speaks = any(c.quantity_tier <= 2 or mentions(c.name, vocabulary.FIGURES) for c in columns)
    speaks &= not all(column.quantity_tier <= 2 for column in columns)
    return max(sizes, default=0) > (20 if speaks else 2000) * min(sizes, default=0)


def _weighted_sum(columns: Columns) -> Columns:
    """The largest column, if its changes are those of the others at a price for each."""
    largest = max(columns, key=lambda column: float(np.nansum(column.values)))
    changes = np.nan_to_num(np.diff([c.values for c in [largest, *besides(columns, [largest])]]))
    if np.count_nonzero(changes[0]) < max(FEW, 3 * len(columns)):
        return []
    errors = changes[0] - np.linalg.lstsq(changes[1:].T, changes[0])[0] @ changes[1:]
    return [largest] if np.linalg.norm(errors) < 0.05 * np.linalg.norm(changes[0]) else []


def _are_proportional(columns: Columns) -> bool:
    """Whether one column is another at a different scale, change for change."""
    changes = np.nan_to_num(np.diff([column.values for column in columns]))
    sizes = np.linalg.norm(changes, axis=1)
    is_telling = np.count_nonzero(changes, axis=1) >= FEW
    move_as_one = changes @ changes.T > 0.98 * np.outer(sizes, sizes)
    return bool((move_as_one & is_telling & (sizes[:, None] > 2 * sizes)).any())
