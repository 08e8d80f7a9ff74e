"""Advise, in a worker. The history and the advice wait in the tab's folder for the next job."""

import pickle
import re
from collections.abc import Callable
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orderupto.advice.output import orders, summary, working
from orderupto.advice.run import advise
from orderupto.app import example_files
from orderupto.app.advise_form import COSTS, READING, as_flags, typed_reading
from orderupto.app.replies import (
    Form,
    Reply,
    chart,
    collected_warnings,
    command,
    fill,
    notice,
    python_arguments,
    refusal,
)
from orderupto.demand_files import DemandQuestion, read_demand
from orderupto.errors import InputError
from orderupto.files.atomic import replacing

_HISTORY, _ADVICE = "history.pickle", "advice.pickle"
_ROWS_SHOWN, _COLUMNS_SHOWN, _ITEMS_SHOWN, _ITEMS_SUGGESTED = 5, 30, 12, 20_000


@dataclass(frozen=True)
class Reading:
    """How far the reader came: `options` gave a history, or one of `choices` will."""

    options: dict[str, Any] | None = None
    choices: tuple[dict[str, Any], ...] = ()


def read(file: Path, form: Form, answer: dict[str, Any], folder: Path) -> Reply:
    """`data` is a `Reading`."""
    shown: dict[str, Any] = {"question": None, "history": None}
    try:
        options = typed_reading(form) | answer
        with chdir(file.parent):  # so that messages name the file as the user knows it
            history = read_demand(file.name, **options)
    except DemandQuestion as question:
        shown["question"], preview = question, question.preview
        reading = Reading(choices=tuple(question.choices.values()))
    except InputError as error:
        flag = re.search(r"--([a-z-]+)|^(year_start)", str(error))
        name = flag and (flag[1] or flag[2]).replace("-", "_")
        problems = {name: str(error)} if name in READING and form.get(name) else {}
        return Reply(notice(str(error)), problems, data=Reading())
    else:
        _keep(history, folder / _HISTORY)
        shown["history"], preview, reading = history, history.preview, Reading(options)
    html = fill(
        "advise-reading",
        **shown,
        name=file.name,
        is_example=file.parent == folder,
        examples=example_files,
        answer=" ".join(as_flags(answer)),
        preview=None if preview is None else preview.iloc[:_ROWS_SHOWN, :_COLUMNS_SHOWN],
        columns=0 if preview is None else preview.shape[1],
    )
    return Reply(html, data=reading)


def run(
    file: str,
    options: dict[str, Any],
    costs: dict[str, Any],
    items: Path | None,
    folder: Path,
    progress: Callable[[int, int], None],
) -> Reply:
    """Write what the command writes. `data` is the first item to look at, in a list."""
    arguments = costs | ({"items": items.name} if items else {})
    try:
        with chdir(items.parent if items else folder), collected_warnings():
            advice = advise(_kept(folder / _HISTORY), **arguments, progress=progress)
    except InputError as error:
        if items and str(error).startswith(items.name):
            return Reply(notice(str(error)), {"items": str(error)})
        return refusal(str(error), COSTS)
    advice.save(folder)
    _keep(advice, folder / _ADVICE)
    names = summary.advised(advice)["item"].tolist()
    parts = summary.rules_table(advice)
    history = ", ".join([repr(file), *python_arguments(options)])
    call = ", ".join(["history", *python_arguments(arguments)])
    html = fill(
        "advise-result",
        warnings=[each for each in advice.warnings if each not in advice.history.warnings],
        verdict=summary.verdict(advice),
        findings=summary.findings(advice),
        inputs=summary.inputs(advice),
        items=orders.order_table(advice, _ITEMS_SHOWN),
        names=names[:_ITEMS_SUGGESTED],
        glossary=working.names(advice),
        parts=parts,
        charts=[chart(advice.plot(), "The cost of each rule in the backtest")] if parts else [],
        cautions=[*summary.cautions(advice), *summary.left_out(advice, _ITEMS_SHOWN)],
        command=command("advise", file, *as_flags(options | arguments)),
        python=f"import orderupto\nhistory = orderupto.read_demand({history})\n"
        f'orderupto.advise({call}).save("results")',
    )
    return Reply(html, data=names[:1])


def look(item: str, folder: Path) -> Reply:
    advice = _kept(folder / _ADVICE)
    try:
        figure = advice.plot(item=item)
    except InputError as error:
        return Reply(notice(str(error)))
    figure.suptitle("")  # the page says it, in any script and at any width
    row = next(advice.items[advice.items["item"] == item].itertuples())
    html = fill(
        "advise-item",
        item=item,
        instruction=working.instruction(row, advice.terms.lost_sales),
        formula=row.order_formula,
        charts=[chart(figure, f"Demand, forecast, orders and stock of {item}")],
    )
    return Reply(html)


def _keep(value: object, path: Path) -> None:
    """Uploads go to folders of their own, so only this function can have written these files."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        pickle.dump(value, file)


def _kept(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
