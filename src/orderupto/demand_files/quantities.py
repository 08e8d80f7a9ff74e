"""Stage 3, demand: which columns hold it, and which rows if a column names their kind."""

import re
from dataclasses import dataclass

import numpy as np

from orderupto.demand_files import vocabulary
from orderupto.demand_files.account import Account
from orderupto.demand_files.profile import (
    SHOPIFY_CANCELLED,
    ColumnProfile,
    Columns,
    Subject,
    besides,
    count_distinct,
    each_as,
    named,
)
from orderupto.demand_files.table import BLOCK
from orderupto.demand_files.totals import is_total_header, sums_of_others
from orderupto.demand_files.vocabulary import (
    CANCELLED,
    RETURN,
    TURNOVER,
    UNNAMED,
    mentions,
    says_only,
    without_words,
    words_of,
)
from orderupto.files.ambiguity import Ambiguity

_MAX_KINDS = 16


@dataclass(frozen=True)
class RowKinds:
    """The labels by which a column marks rows that are not demand."""

    column: ColumnProfile
    other_figures: list[str]  # such as Forecast and Stock
    cancelled: list[str]  # the row itself is void
    returns: list[str]  # the row undoes another


def find_quantities(free: Columns, items: Columns, account: Account) -> Columns:
    """The one column of demand, or a column for each item."""
    numeric = [column for column in free if column.is_numeric and not column.holds_dates]
    measures = [c for c in numeric if not c.is_label or (not items and _is_outlet(c))]
    if not measures and not items:  # one series, whatever it is called
        measures = numeric
    if len(measures) > 1 and measures[0].numbers_rows:
        measures = measures[1:]
    possible = _not_about(measures, vocabulary.NOT_DEMAND, items)
    possible = [column for column in possible if not _is_calendar_or_share(column, items)]
    if not possible:
        seen = f"only {named(measures)}" if measures else "no numbers"
        raise Ambiguity(
            f"has {seen} where demand should be; name the demand with --quantity. Rows are not "
            "counted unless you give --count-rows",
            [{"count_rows": True}, *each_as("quantity", measures)],
        )
    likely = [c for c in _not_about(possible, vocabulary.SUBSTITUTES, items) if not c.is_money]
    if not likely:
        likely = possible
        account.warnings.append(
            f"No column counts units, so {named(likely)} was taken as demand; costs and stock are "
            "in its unit. If each row is one sale, --count-rows counts them."
        )
    # Sales in money are as likely as a column whose header says nothing.
    called = [c for c in possible if c.quantity_tier < UNNAMED or mentions(c.name, TURNOVER)]
    if called and not {*called} & {*likely} and (items or len(likely) == 1):
        raise which_quantity(sorted(called + likely), items)
    if items:
        chosen = _best_named([c for c in likely if c.count > 1 or c in called] or likely, items)
        if len(chosen) > 1:
            raise which_quantity(chosen, items)
        return chosen
    parts = without_totals(likely)
    if totals := besides(likely, parts):
        account.notes.append(f"Left out as a total of other columns: {named(totals)}.")
    chosen = _series_or_items(parts)
    if left := sorted(besides(numeric, likely) + besides(parts, chosen)):
        account.notes.append(f"Not taken as items: {named(left)}; --quantity can name them.")
    return chosen


def further_items(free: Columns, named_items: Columns, account: Account) -> Columns:
    """The columns that would be read as items beside those that the user named."""
    try:
        found = find_quantities(sorted(free + named_items), [], Account(account.options))
    except Ambiguity:
        return []
    if further := besides(found, named_items):
        account.warnings.append(f"Further columns were read as items: {named(further)}.")
    return further


def which_quantity(columns: Columns, items: Columns) -> Ambiguity:
    # A number that is fixed for each item, such as its code, is the least likely.
    columns = sorted(columns, key=lambda c: count_distinct([*items, c]) == count_distinct(items))
    whose = f" of the items in {named(items)}" if items else ""
    return Ambiguity(
        f"any of {named(columns)} may be the demand{whose}; name one column or several with "
        "--quantity",
        each_as("quantity", columns) + ([] if items else [{"quantity": columns}]),
    )


def refuse_unreadable_demand(free: Columns) -> None:
    """If the column best named as demand holds text, a lesser one must not take its place."""
    for column in [c for c in free if not c.is_numeric and c.is_plain_quantity]:
        if any(other.is_numeric and other.quantity_tier <= column.quantity_tier for other in free):
            continue
        table = column.table
        is_text = ~(table.is_missing | table.numbers.is_number)[column.codes]
        names_unit = mentions(column.name, "units") and not re.search(r"\d", "".join(column.sample))
        if is_text.any() and not names_unit:
            cell = table.body.rows(table.is_typical).cell(int(is_text.argmax()), column.position)
            raise Ambiguity(
                f"{cell} in {named([column])} is not a quantity; write that column as plain "
                "numbers or in one unit, or name another with --quantity",
                each_as("quantity", [other for other in free if other.is_measure]),
            )


def _is_outlet(column: ColumnProfile) -> bool:
    """Beside other places, changing numbers under 'Warehouse' are its demand."""
    return bool(re.fullmatch(vocabulary.PLACE, words_of(column.name))) and column.count > 2


def _is_calendar_or_share(column: ColumnProfile, items: Columns) -> bool:
    is_calendar = vocabulary.is_plain_time(column.name)
    if column.time_part and not re.search(r"\d", column.name) and not is_calendar:
        # 'Billing month' counts on through the rows, and the item 'Day cream' does not.
        counts_on = (np.abs(np.diff(column.values)) <= 1).sum() > 0.8 * len(column.values)
        is_calendar = bool(items or (counts_on and column.values.min() >= 1))
    return bool(is_calendar or column.table.is_percentage[column.codes].mean() > 0.5)


def _not_about(columns: Columns, words: str, items: Columns) -> Columns:
    """The columns that `words` do not describe.

    Where headers may name items, one word is not enough: 'Holiday mug' is an item.
    """
    known = f"{vocabulary.NOT_DEMAND}|{vocabulary.SUBSTITUTES}|{vocabulary.FILLERS}"
    suspects = [column for column in columns if mentions(column.name, words)]
    others = {without_words(c.name, known) for c in besides(columns, suspects) if suspects}

    def is_described(column: ColumnProfile) -> bool:
        rest = without_words(column.name, known)  # 'apples' of 'Apples price'
        is_figure = mentions(column.name, f"({vocabulary.FIGURES})$")
        return not rest or rest.isdecimal() or rest in others or is_figure or column.is_switch

    return besides(columns, [column for column in suspects if items or is_described(column)])


def _best_named(columns: Columns, items: Columns) -> Columns:
    """'Qty' is preferred to 'Sales', and 'Volume' to 'Industry volume'; 'Bonus qty' is not."""
    best = min(column.quantity_tier for column in columns)
    chosen = [column for column in columns if column.quantity_tier == best]
    rivals = [column for column in columns if best < column.quantity_tier < UNNAMED]
    plain = [column for column in chosen if column.is_plain_quantity]
    # The word 'demand' gives way only to a plain header.
    if rivals and not plain and (best > 0 or any(c.is_plain_quantity for c in rivals)):
        raise which_quantity(sorted(chosen + rivals), items)
    # It does not matter which of two equal columns is read.
    is_clear = plain and all(np.array_equal(column.codes, plain[0].codes) for column in plain)
    return plain[:1] if is_clear else chosen


def _series_or_items(columns: Columns) -> Columns:
    """One series among other figures, such as 'Sales' and 'GDP', or a column for each item."""
    if any(column.is_plain_quantity for column in columns):
        chosen = _best_named(columns, [])
        if len({column.name for column in chosen}) > 1:
            raise which_quantity(chosen, [])
        return chosen
    best = min(column.quantity_tier for column in columns)
    called = [column for column in columns if column.quantity_tier == best]
    if 3 * len(called) < len(columns):
        return columns
    if len(called) == 1 < len(columns):
        raise which_quantity(columns, [])
    return called


def without_totals(columns: Columns) -> Columns:
    """Drop a column that is the sum of the others, or that is called a total."""
    rest = [column for column in columns if not is_total_header(column.name)] or columns
    cells, numbers = np.column_stack([c.codes[:200] for c in rest]), rest[0].table.numbers
    sums = {*sums_of_others(numbers.point[cells].T), *sums_of_others(numbers.comma[cells].T)}
    return besides(rest, [rest[position] for position in sums])


def find_row_kinds(free: Columns) -> list[RowKinds]:
    """The columns such as 'Key figure' or 'Status' that call some rows forecasts or returns."""
    found = []
    for column in free:
        if column.name == SHOPIFY_CANCELLED and column.holds_dates:
            dates = column.table.body.spell(np.unique(column.codes[column.codes != 0]))
            found.append(RowKinds(column, [], dates, []))
            continue
        # Ones under 'Returned' may be quantities, but not under 'Is return'.
        may_mark = not column.is_numeric or mentions(column.name, r"is|flag|cancel\w*")
        if (
            not may_mark
            or column.count > _MAX_KINDS
            or (column.is_numeric and not column.is_switch)
        ):
            continue
        labels = column.table.body.spell(np.unique(column.codes))
        cancelled, returns = (_marks(column, labels, words) for words in (CANCELLED, RETURN))
        figures = _other_figures(
            [text for text in labels if text not in cancelled + returns], column
        )
        if 0 < len(figures + cancelled + returns) < len(labels):
            found.append(RowKinds(column, figures, cancelled, returns))
    return found


def _marks(column: ColumnProfile, labels: list[str], words: str) -> list[str]:
    """The labels that say one of `words`, or that say yes under a header that does."""
    if says_only(column.name, words, "is|was|flag|order"):
        return [label for label in labels if words_of(label) in vocabulary.YES]
    if column.subject == Subject.PRODUCT and not mentions(column.name, vocabulary.ATTRIBUTE):
        return []
    return [label for label in labels if says_only(label, words, vocabulary.STATUS_FILLERS)]


def _other_figures(labels: list[str], column: ColumnProfile) -> list[str]:
    """Where labels name figures such as Sales, Forecast and Stock, all but the demand."""
    tiers, others = {}, []
    for label in labels:
        is_actual = says_only(label, vocabulary.ACTUAL, vocabulary.QUALIFIER)
        is_heading = column.name == BLOCK and mentions(label, vocabulary.OTHER_ROWS)
        if is_actual or vocabulary.is_plain_quantity(label):
            tiers[label] = vocabulary.quantity_tier(label)
        elif is_heading or says_only(label, vocabulary.OTHER_ROWS, vocabulary.FILLERS):
            others.append(label)
    # A few such labels among many are names, as of the departments Sales and Stock.
    related = [label for label in labels if mentions(label, vocabulary.NOT_DEMAND)]
    if tiers and others and 2 * len({*tiers, *others, *related}) > len(labels):
        return [label for label in labels if tiers.get(label) != min(tiers.values())]
    return others if column.name == BLOCK else []
