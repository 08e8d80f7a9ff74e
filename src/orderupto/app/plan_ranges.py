"""Plan a chain's "What if": which input to vary, and over what range."""

import math
import re
from collections.abc import Mapping

from orderupto.app import units
from orderupto.app.plan_form import NUMBERS, TABLES, TypedChain, read_value
from orderupto.errors import InputError
from orderupto.models.quick_response import QuickResponseResult
from orderupto.whatif.summary import input_label

VARIED = {
    name: input_label(name)
    for name in (
        *(f"retailers.{key}" for key, *_ in TABLES["retailers"][1:]),
        *(f"lead_times.{key}" for key, *_ in TABLES["lead_times"]),
        *NUMBERS,
    )
}


def usual_range(name: str, chain: TypedChain, plan: QuickResponseResult) -> dict[str, str]:
    """The fields `from`, `to` and `points` for a range in which every setting has a plan."""
    demand = sum(each["demand"] for each in chain.inputs["retailers"])
    load = demand / chain.inputs["production_rate"]
    days = float(plan.cycle_time) * units.DAYS["year"]
    shipments = max(1, int(plan.shipments) - 3)
    start, stop = {
        "service_level": ("90.5%", "99.5%"),
        # Demand must stay below the production rate.
        "demand": ("-30%", f"+{min(30, _whole_percent(1 / load - 1))}%"),
        "production_rate": (f"-{min(20, _whole_percent(1 - load))}%", "+100%"),
        # Halving or doubling one lead time would often repeat another, as with 7 and 14 days.
        "lead_time": ("-45%", "+45%"),
        "cycle_time": (f"{days / 2:.3g} days", f"{2 * days:.3g} days"),
        "shipments": (str(shipments), str(shipments + 6)),
    }.get(name.rpartition(".")[2], ("-50%", "+100%"))
    return {"from": start, "to": stop, "points": "7"}


def typed_changes(
    form: Mapping[str, str], chain: TypedChain, plan: QuickResponseResult
) -> list[str] | None:
    """The `--change` that the form describes, or None for the paper's Table 1."""
    name, row = form.get("vary", ""), form.get("whose", "")
    if name not in VARIED:
        return None
    typed = {
        field: form.get(field) or text for field, text in usual_range(name, chain, plan).items()
    }
    table, _, key = name.rpartition(".")
    if table and re.fullmatch(r"\d{1,9}", row) and int(row) in chain.rows[table]:
        entry = chain.rows[table].index(int(row))
        names = [each.get("name") for each in chain.inputs[table]]
        if names[entry] is None and str(entry) in names:
            raise InputError(f"give this retailer a name, since another is called '{entry}'")
        name = f"{table}.{names[entry] or entry}.{key}"
    start, stop = (_setting(key, typed[end], chain.per) for end in ("from", "to"))
    if start.endswith("%") != stop.endswith("%"):
        raise InputError("give both ends of the range as values, or both as changes such as +20%")
    if not typed["points"].isdecimal():
        raise InputError("the number of points must be a whole number, such as 7")
    return [f"{name}={start}" if start == stop else f"{name}={start}..{stop}:{typed['points']}"]


def _setting(key: str, text: str, per: str) -> str:
    """As the command takes it. `95%` is a service level, and `+5%` a change to any input."""
    is_level = key == "service_level" and text[0] not in "+-\N{MINUS SIGN}"
    if text.endswith("%") and not is_level:
        return text
    return repr(read_value(key, text, per)).removesuffix(".0")


def _whole_percent(share: float) -> int:
    """The largest whole percentage that is below `share`."""
    return max(0, math.ceil(100 * share - 1e-9) - 1)
