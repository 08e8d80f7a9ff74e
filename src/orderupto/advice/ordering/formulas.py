"""A row of advice as spreadsheet formulas."""

import math
from typing import Any

from orderupto.advice.ordering.rules import MIN_MAX, TWO_LEVEL


def forecast_formula(last_row: int, periods: int, lost_sales: bool) -> str:
    """`latest_forecast`, from so many `periods` of forecasts.csv that end at `last_row`."""
    first_row = last_row - periods + 1
    if lost_sales and periods == 1:
        return f"forecasts.csv!C{last_row}"
    return f"AVERAGE(forecasts.csv!C{first_row}:C{last_row})"


def order_formula(row: Any, lost_sales: bool, unit: float, least: float, raise_at: float) -> str:
    """In the names forecast and position, or projected_stock under lost sales."""
    periods, stock = row.cover_periods, "projected_stock" if lost_sales else "position"

    def gap(level: float) -> str:
        extra = round(level - periods * row.latest_forecast, 11)  # 0 for floating-point noise
        times = f"{periods}*" if periods > 1 else ""
        return (
            f"{times}forecast {'-' if extra < 0 else '+'} {abs(_rounded_up(extra)):.15g} - {stock}"
        )

    def in_units(units: str) -> str:
        if not math.isnan(row.pack_size) and unit != 1:
            return f"{unit:.10g}*ROUND({units}/{unit:.10g}, 0)"
        # Whole levels and a whole position need no rounding.
        is_needed = unit and (lost_sales or row.pack_size == 1 or row.position % 1 > 0)
        return f"ROUND({units}, 0)" if is_needed else units

    if row.policy == MIN_MAX:
        lot = f"{_units(row.order_up_to)} - {stock}"
        if in_units(lot) != lot:
            lot = f"MAX({least:.10g}, {in_units(f'({lot})')})"
        elif least > unit:
            lot = f"MAX({least:.10g}, {lot})"
        return f"IF({stock} <= {_units(raise_at)}, {lot}, 0)"
    if row.policy == TWO_LEVEL:
        regular = f"MIN({_units(row.capacity)}, {gap(row.upper_level)})"
        order = in_units(f"MAX(0, {gap(row.lower_level)}, {regular})")
    else:
        order = in_units(f"MAX(0, {gap(row.order_up_to)})")
    if not least:
        return order
    raised = f"IF({stock} <= {_units(raise_at)}, {least:.10g}, 0)" if raise_at > -math.inf else 0
    return f"IF({order} < {least:.10g}, {raised}, {order})"


def _rounded_up(value: float) -> float:
    """To six digits or two decimals. Upwards, so that half a pack is rounded as in the order."""
    scale = 10.0 ** max(5 - math.floor(math.log10(abs(value) or 1)), 2)
    return math.ceil(round(value * scale, 4)) / scale


def _units(value: float) -> str:
    """Six digits, or all that stand before the point."""
    return f"{value:z.0f}" if abs(value) >= 1e5 else f"{value:z.6g}"
