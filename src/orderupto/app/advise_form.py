"""The forms of Advise, as arguments of `read_demand` and `advise`, and as the command's flags."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from orderupto.advice.inputs.costs import CAPACITY_REVIEW, INPUTS
from orderupto.declaration.records import to_number
from orderupto.demand_files.calendar import SEASONS
from orderupto.demand_files.dates import COUNT_ORDERS, DATE_ORDERS
from orderupto.errors import located


@dataclass(frozen=True)
class FormField:
    """With `options` it is a menu, and else a line of text."""

    label: str
    hint: str
    placeholder: str = ""
    options: tuple[str, ...] = ()


def _cost(name: str, label: str, hint: str) -> tuple[str, FormField]:
    return name, FormField(label, hint, f"assumed: {INPUTS[name].default:g}")


COSTS = dict(
    [
        _cost("lead_time", "Lead time", "periods; 1 is next"),
        _cost("holding_cost", "Holding cost", "a unit and period"),
        _cost("backlog_cost", "Backlog cost", "a unit and period"),
        ("service_level", FormField("Or service level", "such as 0.95")),
        _cost("regular_cost", "Regular cost", "a unit of capacity"),
        _cost("overtime_cost", "Overtime cost", "a unit above capacity"),
        _cost("setup_cost", "Set-up cost", "an order"),
        (
            "capacity_review",
            FormField("Capacity review", "periods apart", f"{CAPACITY_REVIEW.default}"),
        ),
    ]
)
READING = {
    "time": FormField("Time", "a header, #1, or rows"),
    "item": FormField("Item", "a header, #2, or none"),
    "quantity": FormField("Quantity", "a header, or W0..W51"),
    "sheet": FormField("Sheet", "of a workbook"),
    "period": FormField("Sum to", "", options=tuple(SEASONS)),
    "date_order": FormField("Date order", "", options=(*DATE_ORDERS, *COUNT_ORDERS)),
    "decimal": FormField("Decimal mark", "", options=("point", "comma")),
    "encoding": FormField("Encoding", "such as cp1250"),
    "year_start": FormField("Fiscal year starts", "month or week number"),
}


def typed_costs(form: Mapping[str, str]) -> dict[str, Any]:
    costs = {name: _number(name, form[name]) for name in COSTS if form.get(name)}
    return costs | _switch("lost_sales", form)


def typed_reading(form: Mapping[str, str]) -> dict[str, Any]:
    options: dict[str, Any] = {name: form[name] for name in READING if form.get(name)}
    if "year_start" in options:
        options["year_start"] = _number("year_start", options["year_start"])
    return options | _switch("count_rows", form)


def as_flags(arguments: Mapping[str, Any]) -> list[str]:
    """
    >>> as_flags({"item": ["Store", "SKU"], "lost_sales": True, "lead_time": 2})
    ['--item', 'Store', '--item', 'SKU', '--lost-sales', '--lead-time', '2']
    """
    words = []
    for name, value in arguments.items():
        for each in value if isinstance(value, list) else [value]:
            words += [f"--{name.replace('_', '-')}", *([] if each is True else [str(each)])]
    return words


def _number(name: str, text: str) -> float:
    with located(name):
        number = to_number(text)
    return int(number) if number.is_integer() else number


def _switch(name: str, form: Mapping[str, str]) -> dict[str, Any]:
    return {name: True} if form.get(name) == "true" else {}
