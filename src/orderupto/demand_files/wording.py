"""Questions and their answers in plain words, with no flag in them."""

import re
from typing import Any

from orderupto.demand_files.account import ANY, NONE, ROWS, ReadingOptions
from orderupto.demand_files.date_parts import split_date
from orderupto.demand_files.profile import Columns, besides, likeliest_items, named
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.vocabulary import listed

Choice = dict[str, Any]

# By the argument that the first choice sets, unless the doubt brings its own question.
QUESTIONS = {
    "time": "Which column holds the dates?",
    "item": "Which column names the items?",
    "quantity": "Which column holds the quantity sold?",
    "count_rows": "Which column holds the quantity sold?",
    "where": "Which rows hold the demand?",
    "sheet": "Which sheet or file holds the sales?",
    "period": "How long is one period?",
    "date_order": "In which order are the dates written?",
    "year_start": "When does the year start?",
    "decimal": "Which mark comes before the decimals?",
    "encoding": "In which encoding was the text saved?",
}
_ANSWERS = {
    "day-first": "Day, month, year",
    "month-first": "Month, day, year",
    "year-first": "Year, month, day",
    "oldest-first": "The oldest period comes first",
    "newest-first": "The newest period comes first",
    "point": "A point, as in 1,234.5",
    "comma": "A comma, as in 1.234,5",
}


def every_column(
    topic: str, columns: Columns, readings: list[Roles], likely: list[Choice]
) -> list[Choice]:
    """The other answers to a question about a column, because our guess may be far off."""
    others: list[Choice] = []
    if topic == "time":
        dated = sorted(columns, key=lambda c: -c.share(lambda text: split_date(text).shape))
        others = [*({"time": [column]} for column in dated[:40]), {"time": [ROWS]}]
    elif topic in ("item", "quantity", "count_rows"):
        free = besides(columns, readings[0].axis.down, readings[0].axis.across)
        others = [{"count_rows": True}, *({"quantity": [c]} for c in free[:40] if c.is_numeric)]
        if topic == "item":
            others = [*({"item": [c]} for c in likeliest_items(free[:100])), {"item": [NONE]}]
    return [choice for choice in others if choice not in likely]


def plain_label(choice: Choice, roles: Roles | None, options: ReadingOptions) -> str:
    """What a choice says. `roles` are those of a reading that it leads to, if one is known."""
    name, value = next(iter(choice.items()))
    if name == "count_rows":
        return "None; count each row as one unit"
    if name == "where":
        column = next(column for column in value if column not in options.where)
        header = f"column {column[1:]}" if re.fullmatch(r"#\d+", column) else repr(column)
        if value[column] == [ANY]:
            return f"All rows, whatever they have in {header}"
        return f"Only the rows with {listed(value[column])} in {header}"
    if value == [ROWS]:
        return "None; each row is the next period"
    if value == [NONE] and roles and len(roles.quantity) > 1 and not roles.axis.across:
        return f"None; each of {named(roles.quantity)} is an item"
    if value == [NONE]:
        return "None; all rows are one item"
    if isinstance(value, list):
        return _columns_label(name, value, roles)
    if name == "year_start":
        return f"In month or week {value}"
    if name == "period":
        return f"A {value}"
    return str(value) if name in ("sheet", "encoding") else _ANSWERS[value]


def _columns_label(name: str, columns: Columns, roles: Roles | None) -> str:
    headers = columns[0].table.headers
    names = [
        repr(column.name[:60])
        + f" (column {column.position + 1})" * (headers.count(column.name) > 1)
        for column in (columns if len(columns) <= 6 else [columns[0], columns[-1]])
    ]
    label = ", ".join(names)
    if len(columns) > 6:
        label = f"The {len(columns):,} columns from {names[0]} to {names[1]}"
    if roles and roles.axis.across == columns:
        return f"{label}, each a period"
    if roles and roles.axis.header_part and name == "time":
        return f"{label}, with the {roles.axis.header_part}s in the headers"
    if name == "item":
        return f"An item for each {' and '.join(names)}"
    return f"{label}, each an item" if name == "quantity" and len(columns) > 1 else label
