"""The answer in plain words and formatted tables, for the terminal and the page alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

from orderupto.declaration import Floats
from orderupto.display.formats import TextTable, amount
from orderupto.models.quick_response import QuickResponseResult
from orderupto.whatif.outcomes import Sensitivity

DAYS_A_YEAR = 365
_WHOLE_CHAIN = ("common_order_cost", "shipments", "cycle_time")
_OWNERS = {"retailers": "Retailer", "lead_times": "Option"}


def input_label(name: str) -> str:
    """Whose input it is, and which.

    >>> input_label("holding_cost"), input_label("retailers.North.sd")
    ('Manufacturer: holding cost', 'Retailer North: sd of demand')
    """
    holder, _, field = name.rpartition(".")
    key, _, entry = holder.partition(".")
    words = "sd of demand" if field == "sd" else field.replace("_", " ")
    if name in _WHOLE_CHAIN:
        return words.capitalize()
    if not key:
        return f"Manufacturer: {words}"
    if not entry and key == "lead_times":
        return f"All {words}s"
    return f"{_OWNERS[key]} {entry}: {words}" if entry else f"{_OWNERS[key]}s: {words}"


def verdict(answer: Sensitivity) -> str:
    """For the user of a chain file, whose times are in years."""
    doubt = f" Times are in years: if yours are in days, divide them by {DAYS_A_YEAR}."
    sentence = best_lead_time(answer, lambda years: f"{years:.4g} years ({days(years)} days)")
    return sentence + doubt * (answer.plan.lead_time_before >= 1)


def best_lead_time(answer: Sensitivity, spell: Callable[[Floats], str]) -> str:
    """Whether quick response pays. `spell` puts a time in years into words."""
    plan = answer.plan
    if len(answer.inputs["lead_times"]) == 1:
        return f"Only one lead time is on offer: {spell(plan.lead_time)}."
    if plan.lead_time == plan.lead_time_before:
        return f"No shorter lead time pays for itself. Keep it at {spell(plan.lead_time)}."
    return (
        f"Cutting the lead time from {spell(plan.lead_time_before)} to {spell(plan.lead_time)} "
        f"saves {amount(plan.cost_before - plan.cost)} a year, or {plan.saving:.2%}."
    )


def plan_table(plan: QuickResponseResult) -> TextTable:
    """The plans with and without quick response, side by side."""
    lines: list[tuple[str, str, Callable[[Any], str]]] = [
        ("Lead time, days", "lead_time", days),
        ("Time between shipments, days", "cycle_time", days),
        ("Shipments from one production run", "shipments", "{:,}".format),
        ("Manufacturer produces up to, units", "manufacturer_level", amount),
        ("Manufacturer's cost a year", "manufacturer_cost", money),
        ("Retailers' cost a year", "retailer_costs", money),
        ("Shared ordering and crashing cost a year", "shared_cost", money),
        ("Total cost a year", "cost", money),
    ]
    rows = [
        [label, *(spell(np.sum(getattr(plan, name + when))) for when in ("", "_before"))]
        for label, name, spell in lines
    ]
    return TextTable(["Plan", "With quick response", "Without"], rows)


def retailer_table(answer: Sensitivity, most: int) -> TextTable:
    """In the user's order; or, when there are more than `most`, the costliest."""
    plan, names = answer.plan, answer.retailer_names
    places = np.argsort(-plan.retailer_costs)[:most] if len(names) > most else range(len(names))
    columns = (
        plan.retailer_levels,
        plan.retailer_costs,
        plan.retailer_levels_before,
        plan.retailer_costs_before,
    )
    rows = [[names[place], *(amount(column[place]) for column in columns)] for place in places]
    title = "Retailer" if len(names) <= most else f"Costliest {most:,} of {len(names):,} retailers"
    return TextTable([title, "Refill up to", "Cost a year", "Refill before", "Cost before"], rows)


def change_table(answer: Sensitivity) -> TextTable:
    """A row for the chain as given and for each change. An invalid change has no figures."""

    def figures(plan: QuickResponseResult | None) -> list[str]:
        if plan is None:
            return ["-"] * 6
        return [
            f"{plan.shipments:,}",
            days(plan.cycle_time),
            days(plan.lead_time),
            money(plan.cost),
            f"{plan.cost / answer.plan.cost - 1:+.1%}",
            f"{plan.saving:.2%}",
        ]

    rows = [["As given", *figures(answer.plan)]] + [
        [f"{input_label(each.change.name)} {each.change.setting}", *figures(each.plan)]
        for each in answer.outcomes
    ]
    header = ["What if", "Shipments", "Cycle, days", "Lead time, days", "Cost", "Change", "Saving"]
    return TextTable(header, rows)


def refusals(answer: Sensitivity) -> list[str]:
    return [
        f"No plan for {each.change.name}={each.change.setting}. {each.status}"
        for each in answer.outcomes
        if not each.plan
    ]


def money(value: float) -> str:
    """To one decimal, as the paper prints it, and to at least three digits."""
    return f"{value:,.1f}" if abs(value) >= 100 else amount(value)


def days(years: Floats) -> str:
    return amount(years * DAYS_A_YEAR)
