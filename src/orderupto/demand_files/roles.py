"""Stage 3: choose the time, the items and the quantity from the profiles and the flags, or ask."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from orderupto.demand_files import vocabulary
from orderupto.demand_files.account import ANY, NONE, ROWS, Account, ReadingOptions
from orderupto.demand_files.date_parts import split_date, year_of
from orderupto.demand_files.profile import (
    SHOPIFY_HEADERS,
    ColumnProfile,
    Columns,
    Subject,
    besides,
    combined,
    count_combined,
    count_distinct,
    each_as,
    likeliest_items,
    named,
)
from orderupto.demand_files.quantities import (
    RowKinds,
    find_quantities,
    find_row_kinds,
    further_items,
    refuse_unreadable_demand,
    without_totals,
)
from orderupto.demand_files.selection import conditions_on, select
from orderupto.demand_files.time_axis import TimeAxis, find_time_axis, named_time_axis
from orderupto.demand_files.vocabulary import NAMING, mentions
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity
from orderupto.files.grid import Positions

_DENSE = 0.3  # the share of items x periods that a table fills, if it is not a log


@dataclass(frozen=True)
class Roles:
    axis: TimeAxis
    items: Columns
    quantity: Columns  # none if the rows are counted
    kinds: Sequence[RowKinds]
    unused: Columns

    @property
    def columns(self) -> Columns:
        return sorted({*self.axis.down, *self.items, *self.quantity, *self.unused})


def few_repeats(rows: int) -> float:
    """How many rows may repeat an item and a time in a table that is not a log."""
    return max(0.05 * rows, rows >= 10)


def is_shopify(columns: Columns) -> bool:
    return {column.name for column in columns} >= SHOPIFY_HEADERS


def shopify_columns(columns: Columns, options: ReadingOptions) -> ReadingOptions:
    """Shopify's order export has some eighty columns. Name those that the user has not."""
    by_name = {column.name: column for column in columns}
    if not is_shopify(columns):
        return options
    has_codes = "Lineitem sku" in by_name and (by_name["Lineitem sku"].codes != 0).mean() >= 2 / 3
    return replace(
        options,
        time=options.time or ["Created at"],
        item=options.item or ["Lineitem sku" if has_codes else "Lineitem name"],
        quantity=options.quantity or ([] if options.count_rows else ["Lineitem quantity"]),
    )


def choose_roles(columns: Columns, account: Account) -> Roles:
    options = account.options
    time = select(columns, "--time", options.time, ROWS)
    item = select(columns, "--item", options.item, NONE)
    quantity = select(columns, "--quantity", [name for name in options.quantity if name != ANY])
    if twice := [c for c in columns if c in item and (c in time or c in quantity)]:
        raise InputError(f"{named(twice)} is named by --item and by another flag; keep one")
    is_item_given = bool(options.item)
    if not (quantity or options.count_rows) and _hold_their_own_demand(item, columns):
        item, quantity = [], item
    conditions = conditions_on(columns, account)
    fixed = [c for c in conditions if c.count == 1 and c.subject != Subject.PRODUCT]
    free = besides(columns, item, quantity, fixed)
    if options.time:
        axis = named_time_axis(time, free, quantity, options.count_rows) if time else TimeAxis()
    else:
        axis = find_time_axis(free, quantity, item)
    free = besides(free, axis.down, axis.across)
    account.is_told = options.names_all_columns or bool(
        options.time and options.item and axis.across
    )
    if axis.across and options.count_rows:
        raise InputError("has its periods across, so its rows cannot be counted; drop --count-rows")
    if not (quantity or axis.across or options.count_rows):
        refuse_unreadable_demand(free)
    kinds = find_row_kinds(free)
    marks = [kind.column for kind in kinds]
    free = besides(free, marks)
    if axis.across:
        times = _groups([*axis.down, *marks], columns)
        item, quantity = item if is_item_given else _row_labels(free, times, axis), axis.across
    elif not is_item_given and axis.down:
        item = _long_items(free, marks, axis, bool(quantity or options.count_rows))
    elif not is_item_given:
        _ask_for_times(free, is_time_given=bool(options.time))
    if not (quantity or options.count_rows):
        quantity = find_quantities(besides(free, item), item, account)
    elif ANY in options.quantity and not axis.across:
        quantity = sorted(quantity + further_items(besides(free, item), quantity, account))
    roles = Roles(axis, item, quantity, kinds, besides(columns, axis.down, item, quantity))
    account.notes[1:1] = _describe(roles)
    return roles


def _groups(keys: Columns, columns: Columns) -> Positions:
    """A number for each row, the same where `keys` agree, and for all rows if there are none."""
    return combined(np.zeros_like(columns[0].groups), *(column.groups for column in keys))


def _hold_their_own_demand(item: Columns, columns: Columns) -> bool:
    """Whether --item names a column for each item, and not columns of codes."""
    if len(item) < 2 or not all(column.is_numeric and not column.is_label for column in item[1:]):
        return False
    times = [column for column in besides(columns, item) if column.holds_dates or column.time_part]
    return not times or 2 * count_distinct(times) > len(item[0].codes)


def _row_labels(free: Columns, times: Positions, axis: TimeAxis) -> Columns:
    """The columns that tell the rows apart when the periods run across."""
    first = min(axis.across)
    before = [column for column in free if column < first]
    # Blocks that repeat the items are left for the check to ask about.
    after = [c for c in besides(free, before) if c.is_label and c.position < c.table.width]
    labels = [column for column in before if column.is_label] or before[:1]
    labels += [column for column in after if column.subject < Subject.GROUP or not labels]
    labels.sort(key=lambda column: column.rank)
    # One series over several rows is not named after a remark.
    names = [label for label in labels if not axis.down or label.subject < Subject.UNKNOWN]
    return sorted(_separating(labels, times, allowed=1) or names[:1])


def _long_items(free: Columns, marks: Columns, axis: TimeAxis, has_quantity: bool) -> Columns:
    """The columns that tell apart the rows of one time and kind, or else the product of a log."""
    height = len(axis.down[0].codes)
    # A label that never comes back numbers the rows, and cannot be an item with a history.
    labels = sorted((c for c in free if c.is_label and c.count < height), key=lambda c: c.rank)
    has_spare = has_quantity or sum(column.is_measure for column in free) > 1
    numbers = free if has_spare else []
    # Every column of dates has its say, so that the items do not depend on which one was chosen.
    dates = [c for c in free if c.holds_dates and c.count > 1 and (c.codes != 0).mean() > 0.9]
    is_dated = len(axis.down) == 1 and axis.down[0].holds_dates
    downs = [[date] for date in sorted(axis.down + dates)[:8]] if is_dated else [axis.down]
    downs += [axis.down] * (axis.down not in downs)
    tables = [_table_items(labels, numbers, down, marks) for down in downs]
    fill, items = max(tables, key=lambda table: table[0])
    return items if fill else _log_items(labels, _codes(numbers, axis.down[0]))


def _codes(numbers: Columns, time: ColumnProfile) -> Columns:
    return [c for c in numbers if c.may_be_code] if numbers and not _are_readings(time) else []


def _table_items(
    labels: Columns, numbers: Columns, down: Columns, marks: Columns
) -> tuple[float, Columns]:
    """The share of items x times that has a row, and the items. The share of a log is 0."""
    times = _groups([*down, *marks], down)
    height, allowed = len(times), few_repeats(len(times))
    known = [label for label in labels if label.subject < Subject.UNKNOWN]
    chosen, codes = _separating(known, times, allowed), []
    if _repeats(chosen, times) > allowed:
        codes = _codes(numbers, down[0])
        # Where headers say nothing, the item is what tells the rows apart with the fewest values.
        unknown = sorted(
            [*besides(labels, known), *codes],
            key=lambda c: (_repeats([*chosen, c], times) > allowed, c.count, c.is_numeric),
        )
        chosen = _separating([*known, *unknown], times, allowed)
    repeats = _repeats(chosen, times)
    fill = (height - repeats) / (count_distinct(chosen) * (times.max() + 1))
    subjects = [column.subject for column in chosen]
    is_named = {*subjects} <= {Subject.PRODUCT, Subject.PLACE}
    is_table = fill >= _DENSE or (is_named and subjects.count(Subject.PRODUCT) < 2)
    if Subject.PRODUCT in subjects and not is_named:
        # A label that sets apart few rows of a product, such as reversals, is no part of its name.
        is_table &= _repeats([c for c in chosen if c.subject < Subject.GROUP], times) > height / 4
    for code in [column for column in chosen if column in codes]:
        # In a few rows, quantities too may happen to differ at each time.
        is_table &= (fill == 1 and height > 4) or (fill >= 0.5 and height >= 20)
        twins = [other for other in besides(codes, chosen) if other.count == code.count]
        is_table &= not any(count_distinct([code, twin]) == code.count for twin in twins)
    return fill if is_table and repeats <= allowed else 0, sorted(chosen)


def _are_readings(time: ColumnProfile) -> bool:
    """Whether the rows are the hours or minutes of one series: as many each day, none twice."""
    rows_a_day = np.bincount(time.groups)
    is_regular = np.mean(rows_a_day == np.median(rows_a_day)) > 0.7
    return bool(is_regular) and len(np.unique(time.codes)) > 0.99 * len(time.codes)


def _log_items(labels: Columns, codes: Columns) -> Columns:
    varying = [label for label in labels if label.subject < Subject.DOCUMENT and label.count > 1]
    products = [label for label in labels if label.subject == Subject.PRODUCT]
    products = [label for label in products if label in varying] or products
    rivals = [label for label in products if label.rank == products[0].rank] or [*varying, *codes]
    if not rivals:
        return []
    if products and products[0].rank[1]:  # 'Frame material' may only describe the 'Model'
        groups = [c for c in varying if c.subject == Subject.GROUP and not mentions(c.name, NAMING)]
        rivals += [g for g in groups if count_distinct([g, rivals[0]]) == g.count > rivals[0].count]
    if products:  # they must group the rows in one way, as a number and a barcode do
        best, is_clear = rivals[0], count_distinct(rivals) == min(c.count for c in rivals)
    else:  # one must fix the others, as an article fixes its name and its size
        best = max(rivals, key=lambda column: column.count)
        is_named = best.subject < Subject.UNKNOWN and not mentions(best.name, vocabulary.ATTRIBUTE)
        is_clear = is_named and count_distinct(rivals) == best.count
    if is_clear:
        return [best]
    choices = [*each_as("item", likeliest_items(rivals)), {"item": [NONE]}]
    if len(rivals) > 2 and rivals == codes:  # as when a row is an order, and a column an item
        choices.insert(0, choices.pop())
    raise Ambiguity(
        f"has several rows for one time, and {'any of ' * (len(rivals) > 1)}{named(rivals)} may "
        f"name the item; name one column or several with --item, or give --item {NONE}",
        choices,
    )


def _repeats(columns: Columns, times: Positions) -> int:
    return len(times) - count_combined(times, *(column.groups for column in columns))


def _separating(labels: Columns, times: Positions, allowed: float) -> Columns:
    """The first of `labels` that leave each row alone in its time, but for `allowed` repeats."""
    chosen: Columns = []
    repeats = _repeats([], times)
    for label in labels:
        # A product or a place counts however few rows it splits; a remark does not.
        is_needed = repeats > allowed or (repeats and label.subject < Subject.GROUP)
        left = _repeats([*chosen, label], times) if is_needed else repeats
        if left < repeats or (not chosen and label.subject == Subject.PRODUCT):
            chosen, repeats = [*chosen, label], left
    # One that split rows by chance, as a way of paying may, is not needed beside the true item.
    for label in [label for label in chosen[:-1] if label.subject >= Subject.GROUP]:
        others = besides(chosen, [label])
        is_parent = count_distinct(others) == count_distinct(chosen)
        is_group = is_parent and label.subject == Subject.GROUP
        if not is_group and _repeats(others, times) <= max(repeats, min(allowed, 1)):
            chosen = others
    return chosen


def _ask_for_times(free: Columns, is_time_given: bool) -> None:
    """With no times, the rows are the periods of one series, unless labels say otherwise."""
    labels = [column for column in free if column.is_label]
    items = likeliest_items([c for c in labels if 1 < c.count <= len(c.codes) / 2])[:4]
    if is_time_given and items:
        choices = [*each_as("item", items), {"item": [NONE]}]
        raise Ambiguity(f"any of {named(labels)} may name the item; give --item", choices)
    years = [column for column in free if column.may_be_code and column.share(year_of) == 1][:1]
    if is_time_given or not (labels or (years and len(free) > 1)):
        return
    numbers = [column for column in free if column.is_measure]
    most = {column: np.nan_to_num(column.values).max() for column in numbers if years}
    days = [column for column in most if 28 <= most[column] <= 31][:1]
    times = [[*years, month, *days] for month in most if days and most[month] <= 12][:1]
    times += [[*years, part] for part in most if most[part] in (4, 12, 52, 53)][:2]
    times = times or [years, without_totals(numbers) if len(numbers) > 2 else []]
    times += [[label] for label in labels if label.share(lambda t: split_date(t).shape) > 0.9][:2]
    raise Ambiguity(
        f"none of {named(free)} clearly holds dates; name them with --time (a column, or "
        f"FIRST..LAST if they run across), or give --time {ROWS} if the rows are the periods",
        [*({"time": time} for time in times if time), {"time": [ROWS]}],
    )


def _describe(roles: Roles) -> list[str]:
    down, across = roles.axis.down, roles.axis.across
    if across:
        rows = f", and down {named(down)}" if down else ""
        ends = f"{named(across[:1])} to {named(across[-1:])}"
        sentences = [f"Periods run across the columns {ends}{rows} (--time)."]
        if roles.axis.header_part:
            sentences.append("If those columns are items, name them with --quantity.")
    else:
        each = ", a column for each item" if len(roles.quantity) > 1 else ""
        sentences = [
            f"Time is {f'in {named(down)}' if down else 'the order of the rows'} (--time).",
            f"Demand is in {named(roles.quantity)}{each} (--quantity)."
            if roles.quantity
            else "Each row is one unit of demand (--count-rows).",
        ]
    if roles.items:
        sentences.append(f"Items are named by {named(roles.items)} (--item).")
    if units := sorted({column.unit for column in roles.quantity if column.unit}):
        sentences.append(f"Demand is counted in {vocabulary.listed(units)}, as its cells say.")
    if roles.unused:
        sentences.append(f"Columns not used: {named(roles.unused)}.")
    return sentences
