"""Plan a chain, in a worker: from the form to the plan, and between the form and files."""

import re
from contextlib import chdir
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from orderupto.app import plan_form, units
from orderupto.app.plan_form import TypedChain, as_fields, as_typed, field_label, typed_chain
from orderupto.app.plan_ranges import typed_changes, usual_range
from orderupto.app.replies import (
    Chart,
    Form,
    Reply,
    chart,
    collected_warnings,
    command,
    fill,
    notice,
    panel_charts,
)
from orderupto.declaration.records import show
from orderupto.display.formats import TextTable, amount
from orderupto.errors import ConvergenceError, InputError, located
from orderupto.files.atomic import write_text
from orderupto.files.table_source import TableSource, table_source
from orderupto.files.yaml_reader import read_yaml
from orderupto.plots.panels import LinePanel
from orderupto.whatif import summary, what_if
from orderupto.whatif.chain_file import MODEL, checked_chain, read_retailers
from orderupto.whatif.changes import TABLE_1
from orderupto.whatif.figures import changes_figure, range_panels
from orderupto.whatif.result import WhatIfResult

CHAIN_FILE = "chain.yaml"
_LEVELS_SHOWN = 12
_HEADER = "# Times are in years, and rates are for a year. Run: orderupto what-if chain.yaml\n"


def plan(form: Form) -> Reply:
    chain = None
    try:
        chain = typed_chain(form)
        answer = what_if(chain.inputs, changes=[])
    except (InputError, ConvergenceError) as error:
        return _no_plan(str(error).removeprefix("the chain: "), chain, form)
    problems = {}
    try:
        changes = typed_changes(form, chain, answer.plan)
        answer = what_if(chain.inputs, changes=TABLE_1 if changes is None else changes)
    except InputError as error:
        changes, problems = [], {"range": re.sub(r"^change '.*?': ", "", str(error))}
    flags = [word for change in changes or [] for word in ("--change", change)]
    arguments = "" if changes is None else f", changes={changes!r}"
    table = _change_table(answer, chain.per) if answer.outcomes else None
    html = fill(
        "plan-result",
        verdict=summary.best_lead_time(answer, partial(as_typed, "lead_time", digits=4)),
        headlines=[
            ("Total cost a year", summary.money(answer.plan.cost)),
            ("At today's lead time", summary.money(answer.plan.cost_before)),
            ("Saving", f"{answer.plan.saving:.2%}"),
            ("Cycle, in days", summary.days(answer.plan.cycle_time)),
        ],
        is_paper_example=plan_form.is_paper_example(answer.inputs),
        plan=summary.plan_table(answer.plan),
        retailers=summary.retailer_table(answer, plan_form.MAX_ROWS),
        changes=table,
        levels=table and _level_table(answer, table),
        charts=_charts(answer, chain.per),
        refusals=summary.refusals(answer),
        problems=list(problems.values()),
        command=command("what-if", CHAIN_FILE, *flags),
        python=f"import orderupto\nanswer = orderupto.what_if({CHAIN_FILE!r}{arguments})\n"
        "answer.plot()",
    )
    return Reply(html, problems, usual_range(form.get("vary", ""), chain, answer.plan))


def _change_table(answer: WhatIfResult, per: str) -> TextTable:
    """With one input, its name is said once, and its values are in the form's units."""
    table, changes = summary.change_table(answer), [each.change for each in answer.outcomes]
    if len({change.name for change in changes}) > 1:
        return table
    key = changes[0].name.rpartition(".")[2]
    settings = [
        change.setting if change.value is None else as_typed(key, change.value, per, digits=5)
        for change in changes
    ]
    rows = [[text, *row[1:]] for text, row in zip(["As given", *settings], table.rows, strict=True)]
    return TextTable([summary.input_label(changes[0].name), *table.header[1:]], rows)


def _level_table(answer: WhatIfResult, changes: TextTable) -> TextTable:
    """The stock levels in each row of the changes, as in the paper's Fig. 5."""
    names = answer.retailer_names[:_LEVELS_SHOWN]
    plans = [answer.plan, *(each.plan for each in answer.outcomes)]
    rows = [
        [row[0], *map(amount, [each.manufacturer_level, *each.retailer_levels[: len(names)]])]
        for row, each in zip(changes.rows, plans, strict=True)
        if each
    ]
    return TextTable([changes.header[0], "Manufacturer", *names], rows)


def _charts(answer: WhatIfResult, per: str) -> list[Chart]:
    if panels := range_panels(answer):
        if (change := answer.outcomes[0].change).value is not None:
            panels = [_in_form_units(each, change.name.rpartition(".")[2], per) for each in panels]
        return panel_charts(panels)
    figure = changes_figure(answer)
    return [chart(figure, "Tornado chart of the next table's changes")] if figure else []


def _in_form_units(panel: LinePanel, key: str, per: str) -> LinePanel:
    factor, unit = 1 / plan_form.to_year(key, per), ""
    if key in plan_form.TIMES:
        factor, unit = units.DAYS["year"], ", days"
    elif key == "service_level":
        factor, unit = 100, ", %"
    curves = [replace(curve, x=factor * np.asarray(curve.x)) for curve in panel.curves]
    return replace(panel, curves=curves, x_label=panel.x_label + unit)


def _no_plan(message: str, chain: TypedChain | None, form: Form) -> Reply:
    """The model's message, in the words of the form. An empty field is asked for calmly."""
    missing = re.match(r"the key '([\w.]+)' is missing", message)
    path = missing or re.match(r"(\w+(?:\.\d+\.\w+)?): ", message)
    if not path or path[1].partition(".")[0] not in MODEL.parameters:
        return Reply(notice(message))
    field = chain.field(path[1]) if chain else path[1]
    label = field_label(field)
    if missing:
        sentence = f"The plan appears when the form is filled in. Next: the {label.lower()}."
        return Reply(notice(sentence, calm=True))
    problem = message[path.end() :]
    if field in form and (rest := re.match(r"\S+( is not allowed.*)", problem)) and chain:
        problem = form[field] + rest[1]  # as typed, not in the model's units
    if chain and field == "production_rate" and "total demand" in problem:
        demand = sum(each["demand"] for each in chain.inputs["retailers"])
        total = as_typed("demand", demand, chain.per, digits=7)
        problem = f"{problem.rpartition(', ')[0]}, {total} a {chain.per}"
    return Reply(notice(f"{label}: {problem}"), {field: f"{label}: {problem}"})


def save(form: Form, folder: Path, name: str) -> Path | str:
    """Write the chain file or the command's own files, or say why they cannot be written."""
    try:
        chain = typed_chain(form)
        answer = what_if(chain.inputs, changes=[])
        write_text(folder / CHAIN_FILE, _HEADER + _as_yaml(answer.inputs))
        if name != CHAIN_FILE:
            changes = typed_changes(form, chain, answer.plan)
            what_if(folder / CHAIN_FILE, changes=TABLE_1 if changes is None else changes).save(
                folder
            )
    except (InputError, ConvergenceError):
        return "The chain can be saved once it has a plan."
    return folder / name


def _as_yaml(inputs: dict[str, Any]) -> str:
    def tidy(value: Any) -> Any:
        if isinstance(value, list):
            return [tidy(each) for each in value]
        if isinstance(value, dict):
            return {key: tidy(each) for key, each in value.items() if each is not None}
        is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        return int(value) if is_whole else value

    return yaml.safe_dump(
        tidy(inputs), sort_keys=False, default_flow_style=None, allow_unicode=True, width=200
    )


def load(path: Path, named: TableSource | None) -> Reply:
    """A chain file, or a table of retailers. `data` has the fields, and any table that is named.

    `named` is the table that the last chain file named, with its sheet and decimal mark.
    """
    try:
        with chdir(path.parent), collected_warnings() as cautions:
            if path.suffix.lower() in (".yaml", ".yml"):
                inputs, named = _read_chain(Path(path.name))
            else:
                settings = named.model_dump(exclude={"file"}) if named else {}
                source = TableSource(file=path.name, **settings)
                inputs, named = {"retailers": read_retailers(source, Path())}, None
            with located(path.name):
                fields = as_fields(inputs)
    except InputError as error:
        return Reply(notice(str(error)))
    if named:
        cautions.append(
            f"{path.name} keeps its retailers in {show(named.file)}. The app opens no file by its "
            "name, so load that one too."
        )
    html = notice(*cautions) if cautions else notice(f"Loaded {path.name}.", calm=True)
    return Reply(html, data=(fields, named))


def _read_chain(path: Path) -> tuple[dict[str, Any], TableSource | None]:
    """A table that the file names is never opened."""
    content = read_yaml(path)
    with located(path):
        if not isinstance(content, dict):
            raise InputError("must hold `key: value` lines, as a saved chain does")
        with located("retailers"):
            named = table_source(content.get("retailers"))
        if named is None:
            return checked_chain(content, Path()), None
        # The paper's retailers let the other keys be checked.
        listed = content | {"retailers": MODEL.parameters["retailers"].default}
        return checked_chain(listed, Path()) | {"retailers": []}, named
