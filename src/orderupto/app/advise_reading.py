"""Advise's first two steps, in a worker: read a file, and show what each column was taken for."""

import pickle
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from orderupto.advice.inputs.columns import ask_about_items, preview_table
from orderupto.advice.inputs.export import TableQuestion
from orderupto.advice.inputs.items import gather_inputs
from orderupto.advice.inputs.sources import KINDS, NONE
from orderupto.advice.ordering.backtest import horizon
from orderupto.app.advise_choices import ALSO, ROLES, SALES, Choices, Options, Reading, may_join
from orderupto.app.advise_words import without_flags
from orderupto.app.replies import Reply, collected_warnings, fill
from orderupto.demand_files import DemandHistory, DemandQuestion, preview_of, read_demand
from orderupto.demand_files.calendar import SEASONS
from orderupto.demand_files.dates import COUNT_ORDERS, DATE_ORDERS
from orderupto.errors import InputError
from orderupto.files.atomic import replacing

HISTORY = "history.pickle"
_ROWS_SHOWN, _COLUMNS_SHOWN = 5, 200
# These stay as they were found when another column's role is changed.
_COLUMN_OPTIONS = ("time", "item", "quantity", "count_rows", "where", "drop_sums")
# What to ask when the user has taken a role from its last column, and the answer without a column
_EMPTY_ROLES: dict[str, tuple[str, str, Options]] = {
    "time": ("dates", "None: each row is the next period", {"time": ["rows"]}),
    "quantity": ("quantities", "None: each row is one unit", {"count_rows": True}),
}


def read_sales(file: Path, choices: Choices, folder: Path) -> Reply:
    """`data` is a `Reading`. The history waits in the tab's folder for the later steps."""
    options, shown = choices.options, dict[str, Any]()
    reading, preview = Reading(options), None
    with chdir(file.parent):  # so that messages name the file as the user knows it
        try:
            if empty := next((role for role in _EMPTY_ROLES if options.get(role) == []), None):
                what, label, answer = _EMPTY_ROLES[empty]
                question = f"Which column holds the {what}? Choose it in the table."
                others = {key: value for key, value in options.items() if key != empty}
                shown = {"question": question, "answers": {label: others | answer}}
            else:
                history = read_demand(file.name, **options)
                keep(history, folder / HISTORY)
                reading, preview = _sales_reading(history, options), history.preview
                *notes, summary = history.notes
                summary = summary.replace("That gives", "Read as")
                shown = {"summary": summary, "notes": notes, "warnings": history.warnings}
        except DemandQuestion as doubt:
            shown = {"question": doubt.question, "reason": doubt.reason, "answers": doubt.answers}
            preview = doubt.preview
        except InputError as error:
            shown = {"error": str(error)}
        if preview is None:
            preview = preview_of(file.name, options.get("sheet"), options.get("encoding"))
    if preview is not None:
        headers, roles = zip(*preview.columns, strict=True)
        is_kept = len(choices.roles) == len(roles) and not reading.is_done
        reading = replace(reading, headers=headers, roles=choices.roles if is_kept else roles)
    return _reply(SALES, file, choices, reading, preview, shown)


def _sales_reading(history: DemandHistory, options: Options) -> Reading:
    found = {key: history.settings[key] for key in _COLUMN_OPTIONS if key in history.settings}
    items = tuple(history.table["item"].unique())
    period = history.period_name
    days = (period == "day" and history.season_length) or 7
    return Reading(options | found, is_done=True, period=period, items=items, days_a_week=days)


def read_table(name: str, file: Path, choices: Choices, sales: Reading, folder: Path) -> Reply:
    """A table of stock, open orders or events. `data` is a `Reading`."""
    kind, options, shown = KINDS[name], choices.options, dict[str, Any]()
    columns = {
        key: headers
        for key, headers in options.get("columns", {}).items()
        if headers != [NONE] or key not in kind.required or key in kind.optional
    }
    source = options | {"file": file.name, "columns": columns}
    reading, rows = Reading(options), None
    try:
        with chdir(file.parent), collected_warnings():
            preview = preview_table(name, source, sales.items)
            rows, roles = preview.rows, tuple(preview.keys.values())
            inferred = {
                key: header for header, key in preview.keys.items() if key in preview.suggested
            }
            # A saved header that is gone is asked about, and never replaced by a likely one.
            source["columns"] = inferred | columns
            reading = Reading(_without_file(source), tuple(preview.keys), roles, is_done=True)
            if likely := [f"“{inferred[key]}” for the {kind.labels[key]}" for key in inferred]:
                shown["summary"] = f"Going by their cells, we took {', '.join(likely)}."
            if name == "items":
                ask_about_items(source, sales.items)
            if sales.is_done:
                shown |= _table_remarks(name, source, kept(folder / HISTORY))
    except TableQuestion as doubt:
        answers = {label: _without_file(each) for label, each in doubt.choices.items()}
        shown = {"question": doubt.question, "answers": answers}
        reading = replace(reading, is_done=False)
    except InputError as error:
        # The fault may depend on the costs, so the last step still tries the table.
        shown = {"error": str(error)}
    return _reply(name, file, choices, reading, rows, shown)


def _table_remarks(name: str, source: Options, history: DemandHistory) -> dict[str, list[str]]:
    """Read the table as `advise` will, so that its questions are asked beside its preview."""
    *_, inputs = gather_inputs(history, {}, {name: source}, horizon)
    prefix = f"{source['file']}: "

    def about_it(sentences: list[str]) -> list[str]:
        own = [each.removeprefix(prefix) for each in sentences if each.startswith(prefix)]
        # It was read alone, so only step 3 can say that there are no open orders.
        return [each[0].upper() + each[1:] for each in own if "no table of open" not in each]

    return {"notes": about_it(inputs.remarks.notes), "warnings": about_it(inputs.remarks.warnings)}


def _without_file(source: Options) -> Options:
    return {key: value for key, value in source.items() if key != "file"}


def _reply(
    name: str,
    file: Path,
    choices: Choices,
    reading: Reading,
    preview: pd.DataFrame | None,
    shown: Mapping[str, Any],
) -> Reply:
    answers, where = shown.get("answers", {}), choices.options.get("where", {})
    html = fill(
        "advise-reading",
        name=name,
        file=file.name,
        **{
            key: without_flags(shown.get(key, ""))
            for key in ("question", "reason", "error", "summary")
        },
        **{key: [*map(without_flags, shown.get(key, []))] for key in ("notes", "warnings")},
        answers=list(answers),
        columns=[
            (header, role, _menu(name, reading.roles, role))
            for header, role in zip(reading.headers[:_COLUMNS_SHOWN], reading.roles, strict=False)
        ],
        column_count=len(reading.headers),
        rows=[] if preview is None else preview.iloc[:_ROWS_SHOWN, :_COLUMNS_SHOWN].to_numpy(),
        options=choices.options,
        where="; ".join(f"{column}={each}" for column in where for each in _as_list(where[column])),
        periods=SEASONS,
        date_orders=[*DATE_ORDERS, *(COUNT_ORDERS if name == SALES else ())],
    )
    return Reply(html, data=replace(reading, answers=tuple(answers.values())))


def _menu(name: str, roles: tuple[str, ...], own: str) -> dict[str, str]:
    """The value and the label of each role that a column may be given."""
    labels = ROLES[name] | {role: role.replace("_", " ") for role in {own} - {"", *ROLES[name]}}
    menu = {"": "Other" if name == "items" else "Not used"}
    menu |= {role: label.capitalize() for role, label in labels.items()}
    shared = [role for role in labels if role != own and may_join(name, roles, role)]
    return menu | {ALSO + role: f"{menu[role]}, as well" for role in shared}


def _as_list(values: str | list[str]) -> list[str]:
    return [values] if isinstance(values, str) else values


def keep(value: object, path: Path) -> None:
    """Uploads go to folders of their own, so only this function can have written these files."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        pickle.dump(value, file)


def kept(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
