"""Any of SciPy's distributions, put on a lattice."""

import math

import numpy as np

from orderupto.declaration.demand import (
    Demand,
    gamma_parameters,
    lognormal_parameters,
    trials_parameters,
)
from orderupto.declaration.scipy_demand import ScipyDemand
from orderupto.errors import InputError
from orderupto.models.min_max.distributions import Lattice, require_demand_room

_TAIL = 1e-13
_REACH = 1000  # standard deviations from the mean
_SHARE_BEYOND_REACH = 1e-5  # of mean demand


def as_scipy(demand: Demand) -> ScipyDemand:
    """The distribution of a gamma, lognormal, geometric or negative binomial form."""
    from scipy import stats

    if demand.gamma:
        shape, scale = gamma_parameters(*demand.gamma)
        return ScipyDemand(stats.gamma(shape, scale=scale))
    if demand.lognormal:
        centre, spread = lognormal_parameters(*demand.lognormal)
        return ScipyDemand(stats.lognorm(spread, scale=math.exp(centre)))
    if demand.geometric:
        return ScipyDemand(stats.nbinom(1, 1 / (1 + demand.geometric)))
    assert demand.negative_binomial
    return ScipyDemand(stats.nbinom(*trials_parameters(*demand.negative_binomial)))


def whole_lattice(demand: ScipyDemand) -> Lattice:
    low, high = _bulk(demand)
    require_demand_room(high - low + 1)
    units = np.arange(max(math.floor(low), 0), math.floor(high) + 1)
    chances = demand.chance_of(units)
    if abs(chances.sum() + demand.above(units[-1]) - 1) > 1e-7:
        raise InputError(
            "demand: a discrete distribution with negative or fractional values is not allowed; "
            "it must count whole units from 0"
        )
    return Lattice(units[0], 1, chances)


def continuous_lattice(demand: ScipyDemand, step: float) -> Lattice:
    """Each value shares its chance between the two nearest multiples of `step`, keeping the mean.

    The chance beyond a point is then the average of P(D > x) over the step that follows it.
    """
    low, high = _bulk(demand)
    points = step * np.arange(math.floor(low / step), math.ceil(high / step) + 1)
    nodes, weights = np.polynomial.legendre.leggauss(2)
    beyond = demand.above(points[:, None] + step * (nodes + 1) / 2) @ weights / 2
    # A density may be infinite where it starts, so the first step is cut ever finer towards there.
    shares = np.linspace(0, 1, 1000) ** 4
    beyond[0] = np.trapezoid(demand.above(points[0] + step * shares), shares)
    return Lattice(points[0], step, -np.diff(beyond, prepend=1))


def _bulk(demand: ScipyDemand) -> tuple[float, float]:
    """The range that the lattice must cover."""
    reach = _REACH * max(demand.sd, 1.0 if demand.whole else 0.0)
    outside = 1 - demand.above(demand.mean - reach) + demand.above(demand.mean + reach)
    if outside * reach > _SHARE_BEYOND_REACH * demand.mean:
        raise InputError(
            f"demand: its tail is too long; under {_SHARE_BEYOND_REACH:g} of all demand may lie "
            f"over {_REACH} standard deviations from the mean. simulate has no such limit"
        )
    # SciPy may search very long for a quantile far out in a heavy tail.
    levels = demand.mean + reach * np.geomspace(1 / _REACH, 1, 40)
    high = levels[demand.above(levels) < _TAIL].min(initial=levels[-1])
    return max(demand.quantile(_TAIL), demand.mean - reach), high
