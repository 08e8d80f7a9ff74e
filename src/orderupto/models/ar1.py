"""Forecasts of AR(1) demand as finite sums, which keep their digits as |ρ| nears 1."""

import numpy as np

from orderupto.declaration import Floats, Integers


def demand_variance(rho: Floats) -> Floats:
    """Var(D) for a unit shock: 1 / (1 − ρ²)."""
    return 1 / ((1 - rho) * (1 + rho))


def cumulative_response(rho: Floats, periods: Integers) -> Floats:
    """Λ_n = 1 + ρ + … + ρ^(n−1): the demand that a unit shock brings over n periods."""
    with np.errstate(divide="ignore", invalid="ignore"):
        exponent = np.where(periods == 0, 0.0, periods * np.log(np.abs(rho)))
    power_is_negative = (rho < 0) & (periods % 2 == 1)
    return np.where(power_is_negative, 1 + np.exp(exponent), -np.expm1(exponent)) / (1 - rho)


def forecast_error_variance(rho: Floats, periods: Integers) -> Floats:
    """Λ_1² + … + Λ_n²: the least variance of a forecast of n periods' demand, for a unit shock."""
    total = np.zeros_like(rho)
    response, following = np.zeros_like(rho), np.ones_like(rho)
    for period in range(1, int(periods.max()) + 1):
        # Two steps at a time, every term is positive even for negative ρ.
        response, following = following, (1 + rho) + rho * rho * response
        total += np.where(period <= periods, response * response, 0)
    return total
