"""The two-level rule, which turns the outputs of `best_policy` into orders."""

from typing import Any

import numpy as np

from orderupto.declaration import Floats


def two_level_order(
    best: Any, position: Floats, last_demand: Floats | float, *, mean: float, periods: int
) -> Floats:
    """The order at an inventory position, with levels that are linear in the last known demand.

    `best` is a result of `best_policy` or a row of its sweep, and `periods` is τ + T_P + 1.
    """
    deviation = last_demand - mean
    forecast = periods * mean + best.forecast_weight * deviation
    lower = forecast + best.lower_level + best.lower_slope * deviation
    upper = forecast + best.upper_level + best.upper_slope * deviation
    return np.maximum(lower - position, np.minimum(best.capacity, upper - position))
