"""Numbers that carry a currency sign or a unit in their cells, such as $5 or 20 EA."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orderupto.demand_files.date_parts import cut
from orderupto.demand_files.sheet import Sheet
from orderupto.demand_files.vocabulary import is_plain_quantity
from orderupto.files.numbers import Numbers, parse_numbers

_CURRENCY = r"[A-Z]{0,2}[$€£¥₹]"
_MONEY = rf"[-(]?{_CURRENCY} ?[-(]?[\d.,' ]+\)?|[-(]?[\d.,' ]+ ?{_CURRENCY}\)?"
_MEASURED = r"-?\d[\d.,' ]*([^\W\d]+\.?)"


def is_money(sheet: Sheet, column: int) -> bool:
    return re.fullmatch(_CURRENCY, sheet.units.get(column, "")) is not None


def with_units_read(sheet: Sheet, quantity: Sequence[int]) -> Sheet:
    """The sheet with numbers for the columns that have one sign or unit throughout.

    Letters count as a unit only where demand is expected, because 85123A is a product.
    """
    units = {}
    for column in sorted(sheet.names.keys() - sheet.numeric):
        name = sheet.names[column]
        is_period = cut(name).is_date or cut(name).shape == "M"
        is_demand = column in quantity or is_plain_quantity(name) or is_period
        if unit := _unit(sheet.sample(column), is_demand):
            units[column] = unit
    if not units:
        return sheet
    point, comma = sheet.numbers.point.copy(), sheet.numbers.comma.copy()
    for unit in set(units.values()):
        columns = [column for column in units if units[column] == unit]
        codes = sheet.body.present(sheet.body.codes[:, columns])
        texts = sheet.body.texts.iloc[codes].str.replace(f" ?{re.escape(unit)} ?", "", regex=True)
        is_stored = np.zeros(len(codes), dtype=bool)
        bare = parse_numbers(replace(sheet.body, texts=texts, is_stored_number=is_stored))
        is_new = ~sheet.numbers.is_number[codes]
        point[codes[is_new]], comma[codes[is_new]] = bare.point[is_new], bare.comma[is_new]
    return replace(sheet, numbers=Numbers(point, comma), units=units)


def _unit(sample: Sequence[str], is_demand: bool) -> str | None:
    units: set[str | None] = set()
    for text in sample:
        if re.fullmatch(_MONEY, text):
            units.add(re.findall(_CURRENCY, text)[0])
        elif is_demand and (measured := re.fullmatch(_MEASURED, text)):
            units.add(measured[1])
        elif re.search("[1-9]", text):  # 950 beside 1.2k is in another unit
            return None
    return units.pop() if len(units) == 1 else None
