"""A row of advice as spreadsheet formulas, in the names demand, forecast and position."""

import math
from typing import Any

from orderupto.advice.rules import MIN_MAX


def forecast_formula(row: Any) -> str:
    """The new forecast from the last one. Empty for a rule that needs none."""
    return f"forecast + {row.alpha:g}*(demand - forecast)" if row.alpha else ""


def order_formula(row: Any, lead_time: int) -> str:
    """Empty for an item that was too short to set a safety stock on."""
    if math.isnan(row.safety_stock):
        return ""
    if row.policy == MIN_MAX:
        low, high = _units(row.reorder_point), _units(row.order_up_to)
        return f"IF(position <= {low}, {high} - position, 0)"

    def cover(periods: int, stock: float) -> str:
        if row.alpha and periods:
            return f"{periods}*forecast{_plus(stock)}"
        return _units(periods * row.forecast_start + stock)

    reaction = ""
    if row.demand_weight:
        reaction = f"{_plus(row.demand_weight)}*(demand - {row.forecast_start:.6g})"
    if row.gain == 1:
        return f"MAX(0, {cover(lead_time, row.safety_stock)}{reaction} - position)"
    flow = "forecast" if row.alpha else f"{row.forecast_start:.6g}"
    gap = f"{cover(lead_time - 1, row.safety_stock)} - position"
    return f"MAX(0, {flow}{reaction} + {row.gain:g}*({gap}))"


def _plus(value: float) -> str:
    return f" {'-' if value < 0 else '+'} {_units(abs(value))}"


def _units(value: float) -> str:
    """Six digits, and 0 for floating-point noise."""
    return f"{round(value, 11):z.6g}"
