"""The library's messages name the command's flags. The app names its own controls instead."""

import re

CONTROLS = {
    "time": "the role “Date”",
    "item": "the role “Item” in step 1",
    "quantity": "the role “Quantity”",
    "count-rows": "“Each row is one unit”",
    "period": "period under “Sum the sales by”",
    "where": "“Keep only rows where”",
    "sheet": "“Sheet”",
    "date-order": "“Date order”",
    "decimal": "“Decimal mark”",
    "encoding": "“Encoding”",
    "year-start": "“Fiscal year starts”",
    "drop-last-period": "“Leave out the last period”, under “Costs and more” in step 3",
    "time-unit": "“Lead times are in”",
    "column": "its menu in the table",
}
# A flag of any of the four files, with the placeholder for its value if it has one
_FLAG = r"(?<![\w'-])--(?:items-|open-orders-|events-)?({})(?![\w-])(?: '?(?:\w+=#?)?{}'?(?!\w))?"
_PLACEHOLDER = r"(?:[A-Z][A-Z=.]+[A-Z]|(?<=#)\d+)"
FLAG = re.compile(_FLAG.format("|".join(CONTROLS), _PLACEHOLDER))


def without_flags(message: str) -> str:
    """
    >>> without_flags("Left out 3 rows (--where). Check --time, or give a longer --period.")
    'Left out 3 rows. Check the role “Date”, or give a longer period under “Sum the sales by”.'
    >>> without_flags("Name it with --encoding NAME, or with --items-column on_hand=COLUMN.")
    'Name it with “Encoding”, or with its menu in the table.'
    """
    message = re.sub(rf" \({FLAG.pattern}\)", "", message)
    return FLAG.sub(lambda flag: CONTROLS[flag[1]], message)
