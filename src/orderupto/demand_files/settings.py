"""A reading as the arguments that repeat it on a later export of the same report."""

from collections import Counter
from dataclasses import asdict
from typing import Any

from orderupto.demand_files.account import ANY, NONE, ROWS, Account
from orderupto.demand_files.profile import Columns, besides, positions
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.selection import LIKE, names_of, select

_MAX_LISTED = 50  # more columns than this are given as a range


def settings_of(roles: Roles, account: Account) -> dict[str, Any]:
    axis, options = roles.axis, account.options
    settings = asdict(options) | account.found
    settings["time"] = names_of(axis.down) or [ROWS]
    settings["item"] = names_of(roles.items, _MAX_LISTED) or [NONE]
    if axis.across and not axis.down:
        settings["time"], settings["quantity"] = _periods(axis.across, roles.columns), []
        if not (roles.items or options.item):  # each row is an item, named after its line
            settings["item"] = []
    elif not axis.across:
        settings["quantity"] = names_of(roles.quantity, _MAX_LISTED)
        has_others = any(column.is_measure for column in roles.unused)
        takes_all = ANY in options.quantity or not (options.quantity and has_others)
        if len(roles.quantity) > 1 and not roles.items and takes_all:
            settings["quantity"].append(ANY)
    elif not options.quantity and options.time:  # a part of each time is in the headers
        settings["time"] = options.time
    return {name: value for name, value in settings.items() if value}


def _periods(across: Columns, columns: Columns) -> list[str]:
    """Next week's export has one more period, and may have lost its first."""
    spellings = Counter((column.header.shape, column.header.rest) for column in across)
    usual = max(spellings, key=spellings.__getitem__)
    example = next(c for c in across if (c.header.shape, c.header.rest) == usual)
    if example.header.shape and example.table.headers[example.position]:
        like = [LIKE + example.name]
        others = besides(across, select(columns, "--time", like))
        if select(columns, "--time", names := like + names_of(others)) == across:
            return names
    is_to_the_end = positions(across) == [*range(across[0].position, columns[-1].position + 1)]
    if is_to_the_end and not {",", "."} & set(across[0].name):
        return [f"{names_of(across[:1])[0]}.."]
    return names_of(across)
