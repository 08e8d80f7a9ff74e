"""Which columns name the items."""

import re
from collections.abc import Sequence

import pandas as pd

from orderupto.demand_files import vocabulary
from orderupto.demand_files.date_parts import CLOCK
from orderupto.demand_files.sheet import Sheet
from orderupto.demand_files.vocabulary import (
    is_plain_time,
    mentions,
    says_only,
    weekday_of,
    words_of,
)
from orderupto.errors import InputError
from orderupto.files.grid import Positions

_KEY_TIERS = (vocabulary.PRODUCT, vocabulary.PLACE, vocabulary.GROUP)
_KEY_WORDS = "|".join([*_KEY_TIERS, vocabulary.DOCUMENT, vocabulary.NUMBERING])
FEW_REPEATS = 0.05  # the share of rows that may repeat a key in a table that is not a log
_DENSE = 0.3  # the share of items x periods that such a table fills


def is_key(sheet: Sheet, column: int) -> bool:
    """Whether a column holds labels. Numbers under 'Store' are labels; under 'Store 7', demand."""
    if column not in sheet.numeric:
        sample = sheet.sample(column)
        is_clock = all(
            re.match(CLOCK, f" {text}") or weekday_of(text) is not None for text in sample
        )
        is_time = is_clock and is_plain_time(sheet.names[column])
        return bool(sample) and not is_time and not sheet.holds_dates(column)
    pattern = rf"(({_KEY_WORDS})({vocabulary.NUMBERING})? ?)+|.* ({vocabulary.NUMBERING})"
    return re.fullmatch(pattern, words_of(sheet.names[column])) is not None


def is_product(sheet: Sheet, column: int) -> bool:
    return _tier(sheet, column) == 0


def _tier(sheet: Sheet, column: int) -> int:
    """0 for a product, 1 for a place, 2 for a group, 3 for any other label, 4 for a document."""
    name = sheet.names[column]
    if mentions(name, vocabulary.CLASS):
        return 2
    for tier, pattern in enumerate(_KEY_TIERS):
        if mentions(name, f"({pattern})({vocabulary.NUMBERING})?"):
            return 4 if tier and mentions(name, vocabulary.DOCUMENT) else tier
    return 4 if mentions(name, vocabulary.DOCUMENT) else 3


def _rank(sheet: Sheet, column: int) -> tuple[int, bool]:
    """Within a tier, 'Product ID' comes before 'Product weight'."""
    product = f"({vocabulary.PRODUCT})({vocabulary.NUMBERING})?"
    return _tier(sheet, column), not says_only(sheet.names[column], product, vocabulary.NUMBERING)


def find_row_labels(sheet: Sheet, free: Sequence[int], times: Sequence[int]) -> list[int]:
    """The columns that tell the rows apart when the periods run across."""
    keys = [column for column in free if is_key(sheet, column)]
    if not keys:
        keys = [column for column in free[:1] if column == min(sheet.names)]
    keys.sort(key=lambda column: _rank(sheet, column))
    # One series over several rows is not named after a remark.
    names = [key for key in keys if not times or _tier(sheet, key) < 3]
    return sorted(_separating(sheet, keys, sheet.groups(times), 0)[0] or names[:1])


def find_items(sheet: Sheet, free: Sequence[int], times: Positions) -> list[int]:
    """The columns that tell apart the rows of one time, or the product column of a log."""
    keys = [column for column in free if is_key(sheet, column)]
    keys.sort(key=lambda column: _rank(sheet, column))
    # A label that never comes back numbers the rows, and cannot be an item with a history.
    keys = [key for key in keys if sheet.count([key]) < sheet.height]
    products = [key for key in keys if is_product(sheet, key)]
    chosen, repeats = _separating(sheet, keys, times, FEW_REPEATS)
    cells = sheet.count(chosen) * (times.max() + 1)
    is_named = all(_tier(sheet, key) < 2 for key in chosen) and len({*chosen} & {*products}) < 2
    if repeats <= FEW_REPEATS and (is_named or sheet.height >= _DENSE * cells):
        return sorted(chosen)
    varying = [key for key in keys if _tier(sheet, key) < 4 and sheet.count([key]) > 1]
    if not products and not varying:
        return _numbered_items(sheet, free, times)
    products = [key for key in products if key in varying] or products
    rivals = [key for key in products if _rank(sheet, key) == _rank(sheet, products[0])] or varying
    if len(rivals) == 1 or (products and _are_alike(sheet, rivals)):
        return rivals[:1]
    raise InputError(
        f"has several rows for one time, and any of {sheet.listed(rivals)} may name the item; "
        "name one column or several with --item"
    )


def _are_alike(sheet: Sheet, columns: Sequence[int]) -> bool:
    """Whether columns group the rows in one way, as a product's number and its barcode do."""
    return sheet.count(columns) == min(sheet.count([column]) for column in columns)


def _numbered_items(sheet: Sheet, free: Sequence[int], times: Positions) -> list[int]:
    """A column of numbers that has each of its values once for most times."""
    other_things = f"{vocabulary.QUANTITY}|{vocabulary.NOT_DEMAND}|{vocabulary.STAND_INS}"
    numeric = [column for column in free if column in sheet.numeric]
    for column in numeric if len(numeric) > 1 else []:
        name, values = sheet.names[column], sheet.groups([column])
        cells = (values.max() + 1) * (times.max() + 1)
        # In a few rows, quantities too may happen to differ at each time.
        is_full = sheet.height == cells > 4 or sheet.height >= max(20, cells / 2)
        is_other = is_plain_time(name) or mentions(name, other_things)
        if is_full and not is_other and pd.Index(values * sheet.height + times).is_unique:
            return [column]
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
        is_first = not chosen and is_product(sheet, key)
        if is_first or (is_needed and split.max() > groups.max()):
            chosen.append(key)
            groups = split
    return chosen, 1 - (groups.max() + 1) / sheet.height
