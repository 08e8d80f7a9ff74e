"""`two_echelon` when the supplier sees orders and not demand.

The orders are (1 − ρB)(1 − ΨB) O_t = b₀ ε_t + b₁ ε_{t−1}. While |b₁| ≤ |b₀| they reveal the shocks.
Otherwise the best forecast from orders treats them as the same process with b₀ and b₁ exchanged.
"""

import numpy as np
from scipy.optimize.elementwise import find_minimum
from scipy.special import expit

from orderupto.declaration import Floats, Integers
from orderupto.errors import ConvergenceError
from orderupto.models import ar1

_GAINS = 2 * expit(np.concatenate([np.linspace(-36, -6, 60, False), np.linspace(-6, 3, 180)]))
_BLOCK = 2000  # points scanned at once


def resolve(
    gain: Floats,
    optimise: np.ndarray,
    rho: Floats,
    first: Integers,
    second: Integers,
    weight: Floats,
) -> list[Floats]:
    """The rows of `solve_points`, from the gains that it gave for shared demand."""
    now, before = _shock_weights(gain, rho, first)
    # Hiding demand never lowers J, so a best gain that reveals it stays the best.
    search = optimise & (np.abs(before) > np.abs(now))
    gain[search] = _best_gain(rho[search], first[search], second[search], weight[search])
    rows = [gain]
    for each in (gain, np.ones_like(gain)):
        rows += [_retailer_sd(each, rho, first), _supplier_sd(each, rho, first, second)]
    return rows


def _supplier_sd(gain: Floats, rho: Floats, lead_time_1: Integers, lead_time_2: Integers) -> Floats:
    now, before = _shock_weights(gain, rho, lead_time_1)
    hidden = np.abs(before) > np.abs(now)
    now, before = np.where(hidden, before, now), np.where(hidden, now, before)
    impulse = order = ordered = now
    variance = np.zeros_like(now)
    for period in range(int(lead_time_2.max())):
        variance += np.where(period < lead_time_2, ordered**2, 0)
        impulse = rho * impulse + (before if period == 0 else 0)
        order = (1 - gain) * order + impulse
        ordered = ordered + order
    return np.sqrt(variance)


def _retailer_sd(gain: Floats, rho: Floats, lead_time_1: Integers) -> Floats:
    unordered = ar1.cumulative_response(rho, lead_time_1) * (1 - gain)
    return np.sqrt(
        ar1.forecast_error_variance(rho, lead_time_1) + unordered**2 / (gain * (2 - gain))
    )


def _best_gain(rho: Floats, lead_time_1: Integers, lead_time_2: Integers, weight: Floats) -> Floats:
    """The global minimum of J: every dip of a scan is refined. J may have a corner there."""
    best = np.empty_like(rho)
    for start in range(0, len(rho), _BLOCK):
        block = slice(start, start + _BLOCK)
        setting: list[np.ndarray] = [
            each[block] for each in (rho, lead_time_1, lead_time_2, weight)
        ]
        costs = _cost(_GAINS, *(each[:, np.newaxis] for each in setting))
        middle = costs[:, 1:-1]
        point, dip = np.nonzero((middle < costs[:, :-2]) & (middle <= costs[:, 2:]))
        bracket = _GAINS[dip], _GAINS[dip + 1], _GAINS[dip + 2]
        found = find_minimum(_cost, bracket, args=tuple(each[point] for each in setting))
        if not found.success.all() or len(np.unique(point)) < len(costs):
            raise ConvergenceError("two-echelon: no best gain was found for orders alone")
        costs[:] = np.inf
        gains = np.empty_like(costs)
        costs[point, dip], gains[point, dip] = found.f_x, found.x
        best[block] = gains[np.arange(len(costs)), costs.argmin(axis=1)]
    return best


def _cost(gain: Floats, rho: Floats, first: Integers, second: Integers, weight: Floats) -> Floats:
    return _retailer_sd(gain, rho, first) + weight * _supplier_sd(gain, rho, first, second)


def _shock_weights(gain: Floats, rho: Floats, lead_time_1: Integers) -> tuple[Floats, Floats]:
    forecast = np.power(rho, lead_time_1)
    correction = gain * ar1.cumulative_response(rho, lead_time_1)
    return forecast + correction, -(forecast * (1 - gain) + correction * rho)
