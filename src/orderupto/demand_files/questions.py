"""A question about a file, with the readings that were tried and found to work."""

import re
import shlex
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from itertools import islice
from typing import Any

import pandas as pd

from orderupto.demand_files.account import Account, ReadingOptions
from orderupto.demand_files.history import DemandMatrix
from orderupto.demand_files.profile import Columns
from orderupto.demand_files.roles import Roles
from orderupto.demand_files.selection import names_of
from orderupto.demand_files.table import DemandTable
from orderupto.demand_files.wording import QUESTIONS, Choice, every_column, plain_label
from orderupto.errors import InputError
from orderupto.files.ambiguity import Ambiguity

_PREVIEW_ROWS = 10
_MAX_CHOICES = 12
_MAX_TRIALS = 60
_TRIAL_CELLS = 20_000_000  # the unlikely columns of a large file are offered without a trial

Reader = Callable[[Account], DemandMatrix]


class DemandQuestion(InputError):
    """A demand file can be read in several ways, and the user must say which.

    Attributes
    ----------
    question : str
        One question in plain words, such as "Which column holds the dates?".
    reason : str
        Why the file does not settle it.
    answers : dict
        For each answer in plain words, likeliest first, all the keyword arguments of `read_demand`
        that give it. Another question may follow.
    choices : dict
        The same for whole readings, labelled with their flags and their results. Each was tried.
        If its label ends in "another question", one more follows.
    preview : DataFrame or None
        As in `DemandHistory`, with the roles on which the likely choices agree. None if the
        question is which sheet or encoding to read.

    Examples
    --------
    >>> import pathlib, tempfile, orderupto
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sales.csv")
    ...     _ = path.write_text("Week;Qty\\n1;1.200\\n2;900\\n")
    ...     try:
    ...         orderupto.read_demand(path)
    ...     except orderupto.DemandQuestion as question:
    ...         print(question.question, *question.answers.values())
    Which mark comes before the decimals? {'decimal': 'point'} {'decimal': 'comma'}
    """

    question: str
    reason: str
    answers: dict[str, dict[str, Any]]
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
    file: object, doubt: Ambiguity, options: ReadingOptions, columns: Columns, read: Reader
) -> InputError:
    """Offer the choices that work, each with what it gives. If none does, this is a refusal."""
    answers, choices, readings, failures = {}, {}, [], list[str]()
    given = {name: value for name, value in asdict(options).items() if value}
    room = max(2, _MAX_CHOICES // max(len(doubt.choices), 1))
    for choice in doubt.choices[:_MAX_TRIALS]:
        arguments = _as_arguments(choice)
        found = list(islice(_readings(arguments, options, read, failures), room + 1))
        readings += [roles for _, roles, _ in found]
        offers = [(flags, result) for flags, _, result in found]
        for flags, result in offers if len(found) <= room else [(arguments, "another question")]:
            choices[f"{_as_flags(flags)}: {result}"] = given | flags
        if found:
            flags, roles, result = found[0]
            label = plain_label(choice, roles, options)
            answers[f"{label}: {result}" if flags == arguments else label] = given | arguments
    if not choices:
        return InputError("\n".join([f"{file}: {doubt}", *failures[:1]]))
    topic = next(iter(doubt.choices[0]))
    others = [] if doubt.question else every_column(topic, columns, readings, doubt.choices)
    for place, choice in enumerate(others[:_MAX_TRIALS], start=1):
        arguments, label = _as_arguments(choice), plain_label(choice, None, options)
        try:
            if place * len(columns) * len(columns[0].codes) < _TRIAL_CELLS:
                result = read(Account(replace(options, **arguments))).summary()
                choices[f"{_as_flags(arguments)}: {result}"] = given | arguments
                label += f": {result}"
        except InputError as error:
            if not (isinstance(error, Ambiguity) and error.choices):
                continue
        answers[label] = given | arguments
    rows = preview(columns[0].table, readings) if columns else None
    asked = doubt.question or QUESTIONS[topic]
    lines = [f"{file}: {doubt}"]
    if rows is not None:
        cells = [rows.columns.get_level_values("header"), *rows.to_numpy()[:3]]
        shown = [" | ".join(" ".join(cell.split())[:20] for cell in row[:8]) for row in cells]
        lines.append("\n  ".join(["The table starts:", *shown]))
    lines.append("\n  ".join([f"{asked} Possible readings:", *choices]))
    question = DemandQuestion("\n".join(lines))
    question.question, question.reason = asked, _reason(str(doubt))
    question.answers, question.choices, question.preview = answers, choices, rows
    return question


def _reason(message: str) -> str:
    """The finding as a sentence, without the remedy that follows its last semicolon."""
    finding = re.sub(r"^(?=(has|holds|is|lacks|numbers) )", "the file ", message.rsplit("; ", 1)[0])
    return f"{finding[0].upper()}{finding[1:]}."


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
        # A further condition on the rows already holds the earlier ones.
        agrees = all(flags.get(name, more[name]) == more[name] for name in more if name != "where")
        if agrees and flags | more != flags and len(failures) < _MAX_TRIALS:
            yield from _readings(flags | more, options, read, failures)


def _as_arguments(choice: Choice) -> dict[str, Any]:
    """A choice with its columns named as `read_demand` takes them."""
    return {
        key: names_of(value) if isinstance(value, list) and not isinstance(value[0], str) else value
        for key, value in choice.items()
    }


def _as_flags(arguments: dict[str, Any]) -> str:
    flags = []
    for name, value in arguments.items():
        values = value if isinstance(value, list) else [value]
        if isinstance(value, dict):
            values = [f"{column}={kept}" for column in value for kept in value[column]]
        elif not any("," in str(part) for part in values):
            values = [",".join(map(str, values))]
        flag = f"--{name.replace('_', '-')}"
        flags += [flag] if value is True else [f"{flag} {shlex.quote(part)}" for part in values]
    return " ".join(flags)
