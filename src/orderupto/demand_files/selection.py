"""How the user names columns and rows, and how we name them back in a choice or a setting."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from orderupto.demand_files.account import ANY, Account
from orderupto.demand_files.date_parts import split_date
from orderupto.demand_files.profile import ColumnProfile, Columns, named, positions
from orderupto.demand_files.table import DemandTable, without
from orderupto.demand_files.time_axis import periods_like
from orderupto.demand_files.vocabulary import listed
from orderupto.errors import InputError, unknown_name

LIKE = "like "  # before an example of the headers of the periods

Where = Mapping[str, Any] | Sequence[str] | str


def select(columns: Columns, flag: str, given: Sequence[str], keyword: str = "") -> Columns:
    """The columns that a flag names: one by one, with commas between, or as FIRST..LAST."""
    if not given or ([*given] == [keyword] and not any(c.name == keyword for c in columns)):
        return []
    exact, folded = defaultdict(list), defaultdict(list)
    for column in columns:
        exact[column.name].append(column)
        folded[column.name.casefold()].append(column)
    places = {f"#{column.position + 1}": [column] for column in columns}

    def called(name: str) -> Columns:
        name = name.strip()
        return exact.get(name) or folded.get(name.casefold()) or places.get(name, [])

    def one(name: str) -> ColumnProfile:
        found = called(name)
        if not found:
            raise InputError(f"{flag}: {unknown_name('column', name, exact)}")
        if len(found) > 1:
            options = " or ".join(f"'#{column.position + 1}'" for column in found[:6])
            raise InputError(f"{flag}: {len(found)} columns are called '{name}'; give {options}")
        return found[0]

    def span(first: str, last: str) -> Columns:
        start, end = one(first).position, one(last).position if last else columns[-1].position
        between = [c for c in columns if min(start, end) <= c.position <= max(start, end)]
        return between[::-1] if start > end and flag == "--time" else between

    chosen: Columns = []
    has_example = False
    for entry in given:
        if flag == "--time" and entry.startswith(LIKE) and not called(entry):
            if not (periods := periods_like(split_date(entry.removeprefix(LIKE)), columns)):
                raise InputError(f"{flag}: no header is a period {entry}; name the periods again")
            chosen, has_example = chosen + periods, True
            continue
        for part in [entry] if called(entry) else entry.split(","):
            is_range = ".." in part and not called(part)
            chosen += span(*part.split("..", 1)) if is_range else [one(part)]
    return sorted({*chosen}) if has_example else list(dict.fromkeys(chosen))


def name_of(column: ColumnProfile) -> str:
    """The header, or the position if the header would mislead."""
    is_clear = column.table.header_counts[column.name] == 1
    return column.name if is_clear else f"#{column.position + 1}"


def names_of(columns: Columns, most: int = 3) -> list[str]:
    """What `select` takes for these columns. More than `most` side by side are a range."""
    if len(columns) <= most or (np.diff(positions(columns)) != 1).any():
        return [name_of(column) for column in columns]
    ends = [columns[0], columns[-1]]
    names = [f"#{c.position + 1}" if {",", "."} & set(c.name) else name_of(c) for c in ends]
    return ["..".join(names)]


def as_conditions(where: Where | None) -> dict[str, list[str]]:
    """The values to keep in each column, from a mapping or from texts such as 'Type=Sale'."""
    conditions: dict[str, list[str]] = {}
    if isinstance(where, Mapping):
        for column, values in where.items():
            is_list = isinstance(values, list | tuple | set)
            conditions[str(column)] = [str(v).strip() for v in (values if is_list else [values])]
        return conditions
    for entry in [where] if isinstance(where, str) else where or []:
        column, equals, value = str(entry).partition("=")
        if not (equals and column.strip()):
            raise InputError(f"--where: {entry!r} is not allowed; write COLUMN=VALUE")
        conditions.setdefault(column.strip(), []).append(value.strip())
    return conditions


def conditions_on(columns: Columns, account: Account) -> dict[ColumnProfile, list[str]]:
    where = account.options.where
    return {c: where[name] for name in where for c in select(columns, "--where", [name])}


def rows_where(table: DemandTable, columns: Columns, account: Account) -> DemandTable:
    """The table with only the rows that `--where` keeps."""
    conditions = {c: kept for c, kept in conditions_on(columns, account).items() if ANY not in kept}
    if not conditions:
        return table
    # A label that is given once for a block of rows must outlive the row that has it.
    codes = table.body.codes.copy()
    for column in columns:
        if column in conditions or column is columns[0] or not column.is_measure:
            codes[:, column.position] = column.labels
    body = replace(table.body, codes=codes)
    for column, values in conditions.items():
        if (column.labels != table.body.codes[:, column.position]).any():
            account.notes.append(f"Empty cells of {named([column])} repeat the label above them.")
        cells = body.codes[:, column.position]
        texts = body.texts.iloc[np.unique(cells)]
        is_kept = np.zeros(len(body.texts), dtype=bool)
        for value in values:
            found = texts[texts == value]
            found = found if len(found) else texts[texts.str.casefold() == value.casefold()]
            is_kept[found.index] = True
            if not len(found):
                account.warnings.append(f"No row has {value!r} in {named([column])}.")
        if not is_kept.any():
            unknown = unknown_name("value", ", ".join(values), texts.str.slice(0, 60)[:1000])
            raise InputError(f"--where: {named([column])}: {unknown}")
        why = f"whose {named([column])} is not {listed(values)} (--where)"
        body = without(body, ~is_kept[cells], why, account.notes)
    return replace(table, body=body)
