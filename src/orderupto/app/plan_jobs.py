"""Plan a chain, in a worker: from the form to the plan, and between the form and files."""

import re
from contextlib import chdir
from pathlib import Path
from typing import Any

import yaml

from orderupto.app import plan_form
from orderupto.app.plan_form import TypedChain, as_fields, typed_chain, typed_changes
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
        return _no_plan(str(error).removeprefix("the chain: "), chain)
    problems = {}
    try:
        changes = typed_changes(form, chain)
        answer = what_if(chain.inputs, changes=TABLE_1 if changes is None else changes)
    except InputError as error:
        changes, problems = [], {"range": str(error)}
    flags = [word for change in changes or [] for word in ("--change", change)]
    arguments = "" if changes is None else f", changes={changes!r}"
    html = fill(
        "plan-result",
        verdict=summary.verdict(answer),
        headlines=[
            ("Total cost a year", summary.money(answer.plan.cost)),
            ("At constant lead time", summary.money(answer.plan.cost_before)),
            ("Saving", f"{answer.plan.saving:.2%}"),
            ("Cycle, in days", amount(summary.DAYS_A_YEAR * answer.plan.cycle_time)),
        ],
        plan=summary.plan_table(answer.plan),
        retailers=summary.retailer_table(answer, plan_form.MAX_ROWS),
        changes=_change_table(answer) if answer.outcomes else None,
        levels=_level_table(answer) if answer.outcomes else None,
        charts=_charts(answer),
        refusals=summary.refusals(answer),
        problems=list(problems.values()),
        command=command("what-if", CHAIN_FILE, *flags),
        python=f"import orderupto\nanswer = orderupto.what_if({CHAIN_FILE!r}{arguments})\n"
        "answer.plot()",
    )
    return Reply(html, problems)


def _change_table(answer: WhatIfResult) -> TextTable:
    """With one input, its name is said once."""
    table, names = summary.change_table(answer), {each.change.name for each in answer.outcomes}
    if len(names) > 1:
        return table
    settings = ["As given", *(each.change.setting for each in answer.outcomes)]
    rows = [[setting, *row[1:]] for setting, row in zip(settings, table.rows, strict=True)]
    return TextTable([summary.input_label(*names), *table.header[1:]], rows)


def _level_table(answer: WhatIfResult) -> TextTable:
    """The stock levels in each row of the changes, as in the paper's Fig. 5."""
    changes, names = _change_table(answer), answer.retailer_names[:_LEVELS_SHOWN]
    plans = [answer.plan, *(each.plan for each in answer.outcomes)]
    rows = [
        [row[0], *map(amount, [each.manufacturer_level, *each.retailer_levels[: len(names)]])]
        for row, each in zip(changes.rows, plans, strict=True)
        if each
    ]
    return TextTable([changes.header[0], "Manufacturer", *names], rows)


def _charts(answer: WhatIfResult) -> list[Chart]:
    if panels := range_panels(answer):
        return panel_charts(panels)
    figure = changes_figure(answer)
    return [chart(figure, "Tornado chart of the next table's changes")] if figure else []


def _no_plan(message: str, chain: TypedChain | None) -> Reply:
    """A field that is still empty is no mistake, and is asked for calmly."""
    if missing := re.match(r"the key '(?:(\w+)\.(\d+)\.)?(\w+)' is missing", message):
        table, entry, key = missing.groups()
        labels = plan_form.TABLES.get(table) or [*plan_form.MANUFACTURER, *plan_form.SHARED]
        label = next(label for name, label, _ in labels if name == key).lower()
        place = ""
        if table and chain:
            place = f" in row {chain.rows[table][int(entry)] + 1} of the {table.replace('_', ' ')}"
        sentence = f"The plan appears when the form is filled in. Next: the {label}{place}."
        return Reply(notice(sentence, calm=True))
    path = re.match(r"(\w+)(\.\d+\.\w+)?(?=:)", message)
    if chain and path and path[1] in MODEL.parameters:
        return Reply(notice(message), {chain.field(path[0]): message})
    return Reply(notice(message))


def save(form: Form, folder: Path, name: str) -> Path | None:
    """Write the chain file, or the command's own files. None if the form gives no plan."""
    try:
        chain = typed_chain(form)
        answer = what_if(chain.inputs, changes=[])
        write_text(folder / CHAIN_FILE, _HEADER + _as_yaml(answer.inputs))
        if name != CHAIN_FILE:
            changes = typed_changes(form, chain)
            what_if(folder / CHAIN_FILE, changes=TABLE_1 if changes is None else changes).save(
                folder
            )
    except (InputError, ConvergenceError):
        return None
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
