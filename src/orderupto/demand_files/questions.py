"""A question about a file, with the readings that were tried and found to work."""

import shlex
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from itertools import islice
from typing import Any

import pandas as pd

from orderupto.demand_files.account import Account, ReadingOptions
from orderupto.demand_files.check import Outcome
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.table import DemandTable
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity

_PREVIEW_ROWS = 10
_MAX_CHOICES = 12
_MAX_TRIALS = 60

Reader = Callable[[Account], Outcome]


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
    for choice in doubt.choices[:_MAX_TRIALS]:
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
        outcome = read(Account(replace(options, **flags)))
    except InputError as error:
        failures.append(f"With {_as_flags(flags)}: {error}")
        further = error.choices if isinstance(error, Ambiguity) else []
    else:
        yield flags, outcome.roles, outcome.matrix.summary()
        return
    for more in further:
        is_new = more.keys() - flags.keys() and (flags | more) == (more | flags)
        if is_new and len(failures) < _MAX_TRIALS:
            yield from _readings(flags | more, options, read, failures)


def _as_flags(arguments: dict[str, Any]) -> str:
    flags = []
    for name, value in arguments.items():
        values = value if isinstance(value, list) else [value]
        if not any("," in str(part) for part in values):
            values = [",".join(map(str, values))]
        flag = f"--{name.replace('_', '-')}"
        flags += [flag] if value is True else [f"{flag} {shlex.quote(part)}" for part in values]
    return " ".join(flags)
