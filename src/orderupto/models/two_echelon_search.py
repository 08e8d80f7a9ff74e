"""The compiled loop of `two_echelon`: stock variances and the global minimum of J(F).

Every Λ is positive, so replacing Ψ = 1 − F by |Ψ| never raises J, and F* lies in (0, 1].
J falls at F → 0 and rises at F = 1. The slope is scanned on a geometric grid, because J
changes on the scale of F itself, and every change of sign is refined. Where J is nearly flat, two
minima can lie within one step, so that step is scanned again in finer ones.
"""

import numpy as np

from orderupto.compiling import compiled
from orderupto.declaration import Floats, Integers

GRID_RATIO = 0.8
FINE_STEPS = 32
FLAT = 0.15  # dJ/dF as a share of the slope of √Var(NS₁) alone
MAX_STEPS = 200


@compiled
def _stock_variances(gain: float, responses: Floats, least: float) -> tuple[float, float]:
    """Var(NS₁) and Var(NS₂). `responses` is Λ_L₁ … Λ_{L₁+L₂}; `least` is Var(NS₁) at F = 1."""
    kept = 1 - gain
    unordered, second = responses[0], 0.0
    for response in responses[1:]:
        unordered *= kept
        second += (response - unordered) ** 2
    return least + (responses[0] * kept) ** 2 / (gain * (2 - gain)), second


@compiled
def _cost(gain: float, responses: Floats, least: float, weight: float) -> float:
    first, second = _stock_variances(gain, responses, least)
    return np.sqrt(first) + weight * np.sqrt(second)


@compiled
def _slope(gain: float, responses: Floats, least: float, weight: float) -> float:
    """dJ/dF times F² (2 − F)² √Var(NS₁) / Λ_L₁, which has the same roots and no pole."""
    kept, damping, scale = 1 - gain, gain * (2 - gain), responses[0]
    power, second, pull = 1.0, 0.0, 0.0
    for k in range(1, len(responses)):
        error = responses[k] - scale * power * kept
        second += error * error
        pull += error * k * power
        power *= kept
    first_damped = least * damping + (scale * kept) ** 2
    if second == 0:  # the corner of |error| when L₂ = 1
        return -scale * kept
    return weight * pull * damping * np.sqrt(first_damped * damping / second) - scale * kept


@compiled
def _root(
    low: float,
    falling: float,
    high: float,
    rising: float,
    responses: Floats,
    least: float,
    weight: float,
) -> float:
    """The gain between two slopes of opposite sign, by the Anderson-Björck method."""
    far, far_slope, near, near_slope = low, falling, high, rising
    for step in range(MAX_STEPS):
        gain = near - near_slope * (near - far) / (near_slope - far_slope)
        if step >= 12:  # a corner: the slope jumps, and only halving closes in on it
            gain = (near + far) / 2
        if abs(gain - near) <= 1e-16 * near or gain == far:
            return gain
        slope = _slope(gain, responses, least, weight)
        if (slope > 0) == (near_slope > 0):
            shrink = 1 - slope / near_slope
            far_slope *= shrink if shrink > 0.01 else 0.5
        else:
            far, far_slope = near, near_slope
        near, near_slope = gain, slope
        if slope == 0:
            return gain
    return np.nan


@compiled
def _best_gain(responses: Floats, least: float, weight: float) -> float:
    # Below a gain of 1 / (4 L₂), Ψ^k is nearly linear in F and J has at most one more minimum.
    scan_until = 0.25 / (len(responses) - 1)
    best, best_cost = np.nan, np.inf
    high, rising = 1.0, _slope(1.0, responses, least, weight)
    while high > scan_until or rising > 0:
        low = high * GRID_RATIO
        falling = _slope(low, responses, least, weight)
        flat = FLAT * responses[0]
        steps = FINE_STEPS if max(abs(falling), abs(rising)) < flat * (1 - low) else 1
        width = (high - low) / steps
        for remaining in range(steps - 1, -1, -1):
            left = low + remaining * width
            slope = _slope(left, responses, least, weight) if remaining else falling
            if slope <= 0 < rising:
                gain = _root(left, slope, high, rising, responses, least, weight)
                cost = _cost(gain, responses, least, weight)
                if cost < best_cost:
                    best, best_cost = gain, cost
            high, rising = left, slope
    return best


@compiled
def solve_points(
    rho: Floats, lead_time_1: Integers, lead_time_2: Integers, weights: Floats, given_gain: Floats
) -> Floats:
    """Rows of gain, √Var(NS₁), √Var(NS₂), and both at F = 1. A NaN gain is optimised."""
    solved = np.empty((5, len(rho)))
    responses = np.empty(lead_time_1.max() + lead_time_2.max() + 1)
    responses[0], responses[1] = 0.0, 1.0
    for point in range(len(rho)):
        first, last = lead_time_1[point], lead_time_1[point] + lead_time_2[point]
        for k in range(2, last + 1):
            responses[k] = (1 + rho[point]) + rho[point] ** 2 * responses[k - 2]
        least = 0.0
        for k in range(1, first + 1):
            least += responses[k] ** 2
        window, weight = responses[first : last + 1], weights[point]
        gain = (
            _best_gain(window, least, weight) if np.isnan(given_gain[point]) else given_gain[point]
        )
        variance_1, variance_2 = _stock_variances(gain, window, least)
        solved[0, point] = gain
        solved[1, point] = np.sqrt(variance_1)
        solved[2, point] = np.sqrt(variance_2)
        variance_1, variance_2 = _stock_variances(1.0, window, least)
        solved[3, point] = np.sqrt(variance_1)
        solved[4, point] = np.sqrt(variance_2)
    return solved
