"""Advise's lead time and costs, between the form and the arguments of `advise`."""

import math
import re
from collections.abc import Mapping
from typing import Any

from orderupto.advice.inputs.costs import CAPACITY_REVIEW, INPUTS, checked_costs
from orderupto.app import units
from orderupto.app.advise_choices import Reading
from orderupto.declaration.records import show
from orderupto.errors import InputError, located


def _assumed(name: str) -> str:
    return f"assumed: {INPUTS[name].default:g}"


# Key, label, hint, opening value and placeholder. PER stands for the period of the sales.
MAIN = [
    ("lead_time", "Lead time, in PERs", "1 if an order arrives for the next PER", "", ""),
    ("service_level", "Service level", "share of PERs without a shortage", "95%", ""),
    ("review_period", "Review period, in PERs", "1 if you order every PER", "", "1"),
]
COSTS = [
    ("holding_cost", "Holding cost", "a unit, a PER", "", _assumed("holding_cost")),
    ("backlog_cost", "Shortage cost", "a unit short in a PER; empty the service level", "", ""),
    ("setup_cost", "Cost of an order", "for each item", "", _assumed("setup_cost")),
]
CAPACITY = [
    ("regular_cost", "Regular cost", "a unit of capacity", "", _assumed("regular_cost")),
    ("overtime_cost", "Overtime cost", "a unit above capacity", "", _assumed("overtime_cost")),
    ("capacity_review", "Capacity review", "PERs between changes", "", CAPACITY_REVIEW.default),
]
FIELDS = [key for key, *_ in (*MAIN, *COSTS, *CAPACITY)]
_SWITCHES = ("lost_sales", "drop_last_period")
_IN_PERIODS = ("lead_time", "review_period", "capacity_review")
_NO_CAPACITY = {"regular_cost": 0, "overtime_cost": 0}


def typed_terms(form: Mapping[str, str], sales: Reading) -> dict[str, Any]:
    """The checked arguments of `advise`. Capacity costs nothing unless the user produces."""
    produces = form.get("produces") == "true"
    terms: dict[str, Any] = {} if produces else dict(_NO_CAPACITY)
    for key, *_ in (*MAIN, *COSTS, *CAPACITY * produces):
        if text := form.get(key):
            with located(key):
                terms[key] = _value(key, text, sales)
    terms |= {key: True for key in _SWITCHES if form.get(key) == "true"}
    checked_costs(terms)
    return terms


def _value(key: str, text: str, sales: Reading) -> float:
    if key == "service_level":
        return units.share(text)
    if key not in _IN_PERIODS:
        return units.number(text, is_small=True)
    return _periods(text, sales)


def _periods(text: str, sales: Reading) -> int:
    """A time in another unit is converted if that gives whole periods. It is never rounded."""
    amount, unit = units.duration(re.sub(rf" *{re.escape(sales.unit)}s?$", "", text))
    whole = f"the sales are by the {sales.unit}, so give whole {sales.unit}s"
    if unit and sales.period not in units.DAYS:
        raise InputError(f"{show(text)} is not allowed; {whole}, with no unit")
    if unit:
        share_open = sales.days_a_week / 7
        amount = round(amount * share_open * units.DAYS[unit] / units.DAYS[sales.period], 9)
    if math.isfinite(amount) and amount > 0 and not amount.is_integer():
        raise InputError(
            f"{show(text)} is {amount:.3g} {sales.unit}s; {whole}, such as {math.ceil(amount)}"
        )
    if not amount.is_integer():
        raise InputError(f"{show(text)} is not allowed; {whole}")
    return int(amount)


def as_fields(settings: Mapping[str, Any]) -> dict[str, str]:
    """The form for saved settings. What they leave to be assumed stays empty."""
    fields = {key: f"{settings[key]:.15g}" if key in settings else "" for key in FIELDS}
    if "service_level" in settings:
        fields["service_level"] = f"{100 * settings['service_level']:.13g}%"
    produces = any(settings.get(key) != 0 for key in _NO_CAPACITY)
    if not produces:
        fields |= dict.fromkeys(_NO_CAPACITY, "")
    switches = {key: bool(settings.get(key)) for key in _SWITCHES} | {"produces": produces}
    return fields | {key: str(is_on).lower() for key, is_on in switches.items()}


def in_form_words(message: str) -> str:
    """A message about the terms, with each key replaced by its field's label."""
    for key, label, *_ in (*MAIN, *COSTS, *CAPACITY):
        message = message.replace(key, label.partition(",")[0].lower())
    return message[0].upper() + message[1:]
