"""Which columns hold the demand, or which rows if a column names the kind of figure."""

import re
from collections.abc import Sequence

import numpy as np

from orderupto.demand_files import vocabulary
from orderupto.demand_files.columns import is_key
from orderupto.demand_files.sheet import Sheet
from orderupto.demand_files.totals import sums_of_others
from orderupto.demand_files.units import is_money
from orderupto.demand_files.vocabulary import (
    is_plain_quantity,
    is_plain_time,
    listed,
    mentions,
    quantity_tier,
    says_only,
    time_role,
    words_of,
)
from orderupto.errors import InputError
from orderupto.files.tables import TOTAL

_UNNAMED = len(vocabulary.QUANTITY_TIERS)
_MAX_FIGURES = 12
_FILLERS = (
    f"{vocabulary.QUANTITY}|{vocabulary.QUALIFIER}|{vocabulary.NUMBERING}|"
    r"is|flag|level|point|value|amount|time|days?|opening|closing|safety|school|state|public|[cf]"
)


def find_quantities(
    sheet: Sheet, free: Sequence[int], items: Sequence[int], notes: list[str]
) -> list[int]:
    """The one column of demand, or a column for each item."""
    numeric = [column for column in free if column in sheet.numeric]
    measures = [c for c in numeric if not is_key(sheet, c) or (not items and _is_outlet(sheet, c))]
    if not measures and not items:  # one series, whatever it is called
        measures = numeric
    if len(measures) > 1 and _is_row_number(sheet, measures[0]):
        measures = measures[1:]
    possible = _not_about(sheet, measures, vocabulary.NOT_DEMAND, items)
    possible = [column for column in possible if not _is_calendar_or_share(sheet, column, items)]
    if not possible:
        raise InputError(no_demand_among(sheet, measures))
    likely = _not_about(sheet, possible, vocabulary.STAND_INS, items)
    likely = [column for column in likely if not is_money(sheet, column)]
    if not likely:
        likely = possible
        notes.append(
            f"No column counts units, so {sheet.listed(likely)} was taken as demand; "
            "costs and stock are in its unit."
        )
    # Sales in money are as likely as a column whose header says nothing.
    named = [column for column in possible if _tier(sheet, column) < _UNNAMED]
    if named and not {*named} & {*likely} and (items or len(likely) == 1):
        raise _doubt(sheet, sorted(named + likely), items)
    if items:
        chosen = _best_named(sheet, likely, items)
        if len(chosen) > 1:
            raise _doubt(sheet, chosen, items)
        return chosen
    parts = _without_totals(sheet, likely, notes)
    chosen = _series_or_items(sheet, parts)
    if left := sorted(({*numeric} - {*likely}) | ({*parts} - {*chosen})):
        notes.append(f"Not taken as items: {sheet.listed(left)}; --quantity can name them.")
    return chosen


def refuse_unreadable_demand(sheet: Sheet, free: Sequence[int]) -> None:
    """If the column best named as demand holds text, a lesser one must not take its place."""
    tiers = [_tier(sheet, column) for column in free if column in sheet.numeric]
    for column in free:
        name = sheet.names[column]
        if column in sheet.numeric or not is_plain_quantity(name):
            continue
        codes = sheet.codes(column)
        is_text = ~(sheet.is_missing | sheet.numbers.is_number)[codes]
        is_unit = mentions(name, "units") and not re.search(r"\d", "".join(sheet.sample(column)))
        if is_text.any() and not is_unit and quantity_tier(name) < min(tiers, default=_UNNAMED):
            raise InputError(
                f"{sheet.body.cell(int(is_text.argmax()), column)} in {sheet.listed([column])} is "
                "not a quantity; write that column as plain numbers or in one unit, or name "
                "another with --quantity"
            )


def only_demand_rows(sheet: Sheet, labels: Sequence[int], notes: list[str]) -> Sheet:
    """Without the rows that a column such as 'Key figure' calls forecast, stock or value."""
    others = (
        f"{vocabulary.PLANS_AND_STOCK}|{vocabulary.FIGURES}|{vocabulary.STAND_INS}|on hand|value"
    )
    for column in labels:
        codes = sheet.body.present(sheet.codes(column)).astype(np.int32)
        texts = sheet.body.spell(codes) if len(codes) <= _MAX_FIGURES else []
        tiers = {
            text: quantity_tier(text)
            for text in texts
            if is_plain_quantity(text)
            or says_only(text, "actuals?|history|ist", vocabulary.QUALIFIER)
        }
        figures = [text for text in {*texts} - {*tiers} if says_only(text, others, _FILLERS)]
        # A few such labels among many are names, as of the departments Sales and Stock.
        known = {
            *tiers,
            *figures,
            *(text for text in texts if mentions(text, vocabulary.NOT_DEMAND)),
        }
        if tiers and figures and 2 * len(known) > len(texts):
            best = [text for text, tier in tiers.items() if tier == min(tiers.values())]
            is_demand = np.isin(sheet.codes(column), codes[np.isin(texts, best)])
            why = f"whose {sheet.listed([column])} is not {listed(best)}"
            sheet = sheet.without(~is_demand, why, notes)
            notes.append(f"Adding {sheet.listed([column])} to --item keeps each kind of row.")
    return sheet


def _tier(sheet: Sheet, column: int) -> int:
    return quantity_tier(sheet.names[column])


def _doubt(sheet: Sheet, columns: Sequence[int], items: Sequence[int]) -> InputError:
    whose = f" of the items in {sheet.listed(items)}" if items else ""
    return InputError(
        f"any of {sheet.listed(columns)} may be the demand{whose}; "
        "name one column or several with --quantity"
    )


def no_demand_among(sheet: Sheet, measures: Sequence[int]) -> str:
    seen = f"only {sheet.listed(measures)}" if measures else "no numbers"
    return (
        f"has {seen} where demand should be (its columns are {sheet.listed(list(sheet.names))}); "
        "name the demand with --quantity. Rows are not counted: if each is one unit, add a "
        "column 'Quantity' of ones"
    )


def _is_outlet(sheet: Sheet, column: int) -> bool:
    """Beside other places, changing numbers under 'Warehouse' are its demand."""
    is_place = re.fullmatch(vocabulary.PLACE, words_of(sheet.names[column])) is not None
    return is_place and sheet.count([column]) > 2


def _is_row_number(sheet: Sheet, column: int) -> bool:
    """R and pandas write their row numbers as a first column, with no telling header."""
    steps = np.diff(sheet.numbers.point[sheet.codes(column)])
    is_unnamed = re.fullmatch(r"column 1|#|X|rownames", sheet.names[column]) is not None
    return column == 0 and is_unnamed and bool((steps > 0).all())


def _is_calendar_or_share(sheet: Sheet, column: int, items: Sequence[int]) -> bool:
    name = sheet.names[column]
    is_calendar = is_plain_time(name)
    if time_role(name) and not re.search(r"\d", name) and not is_calendar:
        # 'Billing month' counts on through the rows, and the item 'Day cream' does not.
        values = sheet.numbers.point[sheet.codes(column)]
        counts_on = (np.abs(np.diff(values)) <= 1).sum() > 0.8 * len(values) and values.min() >= 1
        is_calendar = bool(items or counts_on)
    return bool(is_calendar or sheet.is_percentage[sheet.codes(column)].mean() > 0.5)


def _not_about(
    sheet: Sheet, columns: Sequence[int], pattern: str, items: Sequence[int]
) -> list[int]:
    """The columns that `pattern` does not describe.

    Where headers may name items, one word is not enough: 'Holiday mug' is an item.
    """
    known = f"{vocabulary.NOT_DEMAND}|{vocabulary.STAND_INS}|{_FILLERS}"
    suspects = {column for column in columns if mentions(sheet.names[column], pattern)}
    subjects = {_subject(sheet.names[c], known) for c in columns if suspects and c not in suspects}

    def is_described(column: int) -> bool:
        name = sheet.names[column]
        subject = _subject(name, known)
        is_flag = np.isin(sheet.numbers.point[sheet.body.present(sheet.codes(column))], (0, 1))
        is_figure = mentions(name, f"({vocabulary.FIGURES})$")
        is_bare = not subject or subject.isdecimal()
        return is_bare or subject in subjects or is_figure or bool(is_flag.all())

    return [c for c in columns if c not in suspects or not (items or is_described(c))]


def _subject(header: str, pattern: str) -> str:
    """What is left of a header without these words: 'apples' of 'Apples price'."""
    return " ".join(re.sub(rf"\b({pattern})\b", "", words_of(header)).split())


def _best_named(sheet: Sheet, columns: Sequence[int], items: Sequence[int]) -> list[int]:
    """'Qty' is preferred to 'Sales', but 'Bonus qty' is not."""
    best = min(_tier(sheet, column) for column in columns)
    chosen = [column for column in columns if _tier(sheet, column) == best]
    rivals = [column for column in columns if best < _tier(sheet, column) < _UNNAMED]
    plain = {column for column in columns if is_plain_quantity(sheet.names[column])}
    # The word 'demand' gives way only to a plain header.
    if rivals and not plain & {*chosen} and (best > 0 or plain):
        raise _doubt(sheet, sorted(chosen + rivals), items)
    return chosen


def _series_or_items(sheet: Sheet, columns: list[int]) -> list[int]:
    """One series among other figures, such as 'Sales' and 'GDP', or a column for each item."""
    if any(is_plain_quantity(sheet.names[column]) for column in columns):
        return _best_named(sheet, columns, [])
    best = min(_tier(sheet, column) for column in columns)
    named = [column for column in columns if _tier(sheet, column) == best]
    if 3 * len(named) < len(columns):
        return columns
    if len(named) == 1 < len(columns):
        raise _doubt(sheet, columns, [])
    return named


def _without_totals(sheet: Sheet, columns: Sequence[int], notes: list[str]) -> list[int]:
    """Drop a column that is the sum of the others, or that is called a total."""
    totals = [column for column in columns if _is_called_total(sheet, column)]
    rest = [column for column in columns if column not in totals]
    totals += [rest[position] for position in sums_of_others(sheet, sheet.body.codes[:, rest])]
    rest = [column for column in rest if column not in totals]
    if totals and rest:
        notes.append(f"Left out as a total of other columns: {sheet.listed(sorted(totals))}.")
    return rest or list(columns)


def _is_called_total(sheet: Sheet, column: int) -> bool:
    return (
        re.fullmatch(rf"({TOTAL})( all.*)?|all|row total", words_of(sheet.names[column]))
        is not None
    )
