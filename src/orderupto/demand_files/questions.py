"""A question about a file, with the readings that were tried and found to work."""

import shlex
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from orderupto.demand_files.account import Account, ReadingOptions
from orderupto.demand_files.history import DemandMatrix
from orderupto.demand_files.profile import positions
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.table import DemandTable
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity

_PREVIEW_ROWS = 10
_MAX_CHOICES = 12
_MAX_TRIALS = 60

Reader = Callable[[Account], DemandMatrix]


class DemandQuestion(InputError):
    """A demand file can be read in several ways, and the user must say which.

    Attributes
    ----------
    question : str
        What is unclear.
    choices : dict
        For the label of each possible reading, all the keyword arguments of `read_demand` that
        select it. Each was tried. If its label ends in "another question", one more follows.
    preview : DataFrame or None
        As in `DemandHistory`, with the roles on which all choices agree. None if the question is
        which sheet or encoding to read.

    Examples
    --------
    >>> import pathlib, tempfile, orderupto
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sales.csv")
    ...     _ = path.write_text("Week;Qty\\n1;1.200\\n2;900\\n")
    ...     try:
    ...         orderupto.read_demand(path)
    ...     except orderupto.DemandQuestion as question:
    ...         print(*question.choices.values())
    {'decimal': 'point'} {'decimal': 'comma'}
    """

    question: str
    choices: dict[str, dict[str, Any]]
    preview: pd.DataFrame | None


def preview(table: DemandTable, readings: list[Roles]) -> pd.DataFrame:
    """The first rows as text, under each column's header and the role that all readings give it."""
    rows = table.body.rows(slice(_PREVIEW_ROWS))
    roles = []
    for reading in readings:
        columns = {"time": reading.axis.down, "item": reading.items, "quantity": reading.quantity}
        roles.append({column.position: role for role in columns for column in columns[role]})
    labels = []
    for position, header in enumerate(table.headers):
        found = {known.get(position, "") for known in roles}
        labels.append((header or f"column {position + 1}", found.pop() if len(found) == 1 else ""))
    return pd.DataFrame(
        [rows.spell(codes) for codes in rows.codes],
        index=pd.Index(rows.lines, name="line"),
        columns=pd.MultiIndex.from_tuples(labels, names=["header", "role"]),
        dtype=object,
    )


def make_question(
    file: object, doubt: Ambiguity, options: ReadingOptions, table: DemandTable | None, read: Reader
) -> InputError:
    """Offer the choices that work, each with what it gives. If none does, this is a refusal."""
    choices, readings, failures = {}, [], list[str]()
    given = {name: value for name, value in asdict(options).items() if value}
    room = max(1, _MAX_CHOICES // max(len(doubt.choices), 1))
    for choice in map(_as_arguments, doubt.choices[:_MAX_TRIALS]):
        found = list(islice(_readings(choice, options, read, failures), room + 1))
        readings += [roles for _, roles, _ in found]
        offers = [(flags, result) for flags, _, result in found]
        for flags, result in offers if len(found) <= room else [(choice, "another question")]:
            choices[f"{_as_flags(flags)}: {result}"] = given | flags
    if not choices:
        return InputError("\n".join([f"{file}: {doubt}", *failures[:1]]))
    rows = preview(table, readings) if table else None
    lines = [f"{file}: {doubt}"]
    if rows is not None:
        cells = [rows.columns.get_level_values("header"), *rows.to_numpy()[:3]]
        shown = [" | ".join(" ".join(cell.split())[:20] for cell in row[:8]) for row in cells]
        lines.append("\n  ".join(["The table starts:", *shown]))
    question = DemandQuestion("\n".join([*lines, "\n  ".join(["Possible readings:", *choices])]))
    question.question, question.choices, question.preview = str(doubt), choices, rows
    return question


def _readings(
    flags: dict[str, Any], options: ReadingOptions, read: Reader, failures: list[str]
) -> Iterator[tuple[dict[str, Any], Roles, str]]:
    """The whole readings that these flags lead to, through any further questions."""
    try:
        matrix = read(Account(replace(options, **flags)))
    except InputError as error:
        failures.append(f"With {_as_flags(flags)}: {error}")
        further = error.choices if isinstance(error, Ambiguity) else []
    else:
        yield flags, matrix.records.roles, matrix.summary()
        return
    for more in map(_as_arguments, further):
        is_new = more.keys() - flags.keys() and (flags | more) == (more | flags)
        if is_new and len(failures) < _MAX_TRIALS:
            yield from _readings(flags | more, options, read, failures)


def _as_arguments(choice: dict[str, Any]) -> dict[str, Any]:
    """A choice with its columns named as `read_demand` takes them."""
    return {
        key: _names(value) if isinstance(value, list) else value for key, value in choice.items()
    }


def _names(columns: list[Any]) -> list[str]:
    """Many columns in a row are a range. One whose header would mislead goes by its position."""
    if isinstance(columns[0], str):
        return columns
    is_run = len(columns) > 3 and (np.diff(positions(columns)) == 1).all()
    names = []
    for column in [columns[0], columns[-1]] if is_run else columns:
        is_clear = column.table.headers.count(column.name) == 1
        is_clear &= not (is_run and {",", "."} & set(column.name))
        names.append(column.name if is_clear else f"#{column.position + 1}")
    return ["..".join(names)] if is_run else names


def _as_flags(arguments: dict[str, Any]) -> str:
    flags = []
    for name, value in arguments.items():
        values = value if isinstance(value, list) else [value]
        if not any("," in str(part) for part in values):
            values = [",".join(map(str, values))]
        flag = f"--{name.replace('_', '-')}"
        flags += [flag] if value is True else [f"{flag} {shlex.quote(part)}" for part in values]
    return " ".join(flags)
