"""Which columns name the items, and which hold their demand."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from orderupto.errors import InputError
from orderupto.files.grid import Positions
from orderupto.files.tables import TOTAL
from orderupto.history.reading import words
from orderupto.history.reading.sheet import Sheet
from orderupto.history.reading.words import mentions, time_role, words_of

_KEY_TIERS = (words.PRODUCT, words.PLACE, words.GROUP)
_KEY_WORDS = "|".join([*_KEY_TIERS, words.DOCUMENT, words.NUMBERING])
_FEW_REPEATS = 0.05  # the share of rows that may repeat a key in a table that is not a log
_DENSE = 0.3  # the share of items x periods that such a table fills


def is_key(sheet: Sheet, column: int) -> bool:
    """Whether a column holds labels. Numbers under 'Store' are labels; under 'Store 7', demand."""
    if column not in sheet.numeric:
        return bool(sheet.sample(column)) and not sheet.holds_dates(column)
    pattern = rf"(({_KEY_WORDS})({words.NUMBERING})? ?)+|.* ({words.NUMBERING})"
    return re.fullmatch(pattern, words_of(sheet.names[column])) is not None


def _tier(sheet: Sheet, column: int) -> int:
    """0 for a product, 1 for a place, 2 for a group, 3 for any other label, 4 for a document."""
    name = sheet.names[column]
    if mentions(name, words.CLASS):
        return 2
    for tier, vocabulary in enumerate(_KEY_TIERS):
        if mentions(name, f"({vocabulary})({words.NUMBERING})?"):
            return 4 if tier and mentions(name, words.DOCUMENT) else tier
    return 4 if mentions(name, words.DOCUMENT) else 3


def find_row_labels(sheet: Sheet, free: Sequence[int], years: Sequence[int]) -> list[int]:
    """The columns that tell the rows apart when the periods run across."""
    keys = [column for column in free if is_key(sheet, column)]
    if not keys:
        keys = [column for column in free[:1] if column == min(sheet.names)]
    keys.sort(key=lambda column: _tier(sheet, column))
    return sorted(_separating(sheet, keys, sheet.groups(years), 0)[0] or keys[:1])


def find_items(sheet: Sheet, free: Sequence[int], times: Positions) -> list[int]:
    """The columns that tell apart the rows of one time, or the product column of a log."""
    keys = [column for column in free if is_key(sheet, column)]
    keys.sort(key=lambda column: _tier(sheet, column))
    # A label that never comes back numbers the rows, and cannot be an item with a history.
    keys = [key for key in keys if sheet.groups([key]).max() + 1 < sheet.height]
    products = [key for key in keys if _tier(sheet, key) == 0]
    chosen, repeats = _separating(sheet, keys, times, _FEW_REPEATS)
    cells = (sheet.groups(chosen).max() + 1) * (times.max() + 1)
    is_named = all(_tier(sheet, key) < 2 for key in chosen)
    if repeats <= _FEW_REPEATS and (is_named or sheet.height >= _DENSE * cells):
        return sorted(chosen)
    varying = [key for key in keys if _tier(sheet, key) < 4 and sheet.groups([key]).any()]
    if not products and not varying:
        return _numbered_items(sheet, free, times)
    if products or len(varying) == 1:
        return products[:1] or varying
    raise InputError(
        f"has several rows for one time, and any of {sheet.listed(varying)} may name the item; "
        "name one column or several with --item"
    )


def _numbered_items(sheet: Sheet, free: Sequence[int], times: Positions) -> list[int]:
    """A column of numbers, however it is headed, that has each of its values once for each time."""
    for column in free:
        values = sheet.groups([column])
        if sheet.height == (values.max() + 1) * (times.max() + 1) > 4:
            return [column] if pd.Index(values * sheet.height + times).is_unique else []
    return []


def _separating(
    sheet: Sheet, keys: Sequence[int], groups: Positions, allowed: float
) -> tuple[list[int], float]:
    """The first of `keys` that split `groups` into single rows, and the share of repeats left."""
    chosen: list[int] = []
    for key in keys:
        repeats = sheet.height - groups.max() - 1
        split = pd.factorize(groups * len(sheet.body.texts) + sheet.codes(key))[0]
        # A product or a place counts however few rows it splits; a remark does not.
        is_needed = repeats > allowed * sheet.height or _tier(sheet, key) < 2
        is_product = not chosen and _tier(sheet, key) == 0
        if is_product or (is_needed and split.max() > groups.max()):
            chosen.append(key)
            groups = split
    return chosen, 1 - (groups.max() + 1) / sheet.height


def find_quantities(
    sheet: Sheet, free: Sequence[int], items: Sequence[int], notes: list[str]
) -> list[int]:
    """The one column of demand, or a column for each item."""
    numeric = [column for column in free if column in sheet.numeric]
    measures = [column for column in numeric if not is_key(sheet, column)]
    if not measures and not items:  # one series, whatever it is called
        measures = numeric
    likely = [column for column in measures if _may_be_demand(sheet, column)]
    if not likely:
        seen = f"only {sheet.listed(measures)}" if measures else "no numbers"
        raise InputError(
            f"has {seen} where demand should be (its columns are "
            f"{sheet.listed(list(sheet.names))}); name the demand with --quantity"
        )
    if len(likely) > 1 and _is_row_number(sheet, likely[0]):
        likely = likely[1:]
    if not items:
        likely = _without_totals(sheet, likely, notes)
    likely = _best_named(sheet, likely, items)
    if items and len(likely) > 1:
        raise InputError(
            f"any of {sheet.listed(likely)} may be the demand of the items in "
            f"{sheet.listed(items)}; name one column or several with --quantity"
        )
    return likely


def _is_row_number(sheet: Sheet, column: int) -> bool:
    """R and pandas write their row numbers as a first column, with no telling header."""
    steps = np.diff(sheet.numbers.point[sheet.codes(column)])
    is_unnamed = re.fullmatch(r"column 1|#|X|rownames", sheet.names[column]) is not None
    return column == 0 and is_unnamed and bool((steps > 0).all())


def _best_named(sheet: Sheet, columns: list[int], items: Sequence[int]) -> list[int]:
    for vocabulary in words.QUANTITY_TIERS:
        named = [column for column in columns if mentions(sheet.names[column], vocabulary)]
        # Among a column for each item, 'Gift pieces' is one more item and 'Net sales' is not.
        measure = f"(({vocabulary}|{words.QUALIFIER}|sold) ?)+"
        is_plain = any(re.fullmatch(measure, words_of(sheet.names[column])) for column in named)
        if named and (items or is_plain or 3 * len(named) >= len(columns)):
            return named
    return columns


def _may_be_demand(sheet: Sheet, column: int) -> bool:
    name = sheet.names[column]
    is_calendar = time_role(name) and not re.search(r"\d", name)
    is_share = sheet.is_percentage[sheet.codes(column)].mean() > 0.5
    return not (is_calendar or is_share or mentions(name, f"{words.NOT_DEMAND}|of week"))


def _without_totals(sheet: Sheet, columns: Sequence[int], notes: list[str]) -> list[int]:
    """Drop a column that is the sum of the others, or that is called a total."""
    totals = [column for column in columns if _is_called_total(sheet, column)]
    rest = [column for column in columns if column not in totals]
    totals += [rest[position] for position in sheet.sums(sheet.body.codes[:, rest])]
    rest = [column for column in rest if column not in totals]
    if totals and rest:
        notes.append(f"Left out as a total of other columns: {sheet.listed(sorted(totals))}.")
    return rest or list(columns)


def _is_called_total(sheet: Sheet, column: int) -> bool:
    return (
        re.fullmatch(rf"({TOTAL})( all.*)?|all|row total", words_of(sheet.names[column]))
        is not None
    )
