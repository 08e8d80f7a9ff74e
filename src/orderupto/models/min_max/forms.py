"""From a demand form and a lead time to the distributions that the costs depend on."""

import math
from dataclasses import dataclass

import numpy as np

from orderupto.declaration.demand import Demand
from orderupto.declaration.records import show
from orderupto.declaration.scipy_demand import ScipyDemand
from orderupto.errors import InputError
from orderupto.models.min_max.distributions import (
    Distribution,
    Histogram,
    Lattice,
    Normal,
    Tail,
    require_demand_room,
)
from orderupto.models.min_max.from_scipy import as_scipy, continuous_lattice, whole_lattice
from orderupto.models.min_max.returns import split_returns

POINTS_PER_SD = 256
_UNIFORM_CELLS = 1024
_NO_RETURNS_BELOW = 1e-9  # chance of negative demand
_WIDEST_WITH_RETURNS = 100  # standard deviations
_SMALLEST = 1e-12


@dataclass(frozen=True)
class DemandProcess:
    """Demand as an (s, S) policy meets it.

    `falls_beyond(x)` is the chance that a period takes the inventory position more than x nearer
    to an order, and `exposure` is what a position must cover. Without returns these are the upper
    tail of one period's demand, and `over_lead_time`.
    """

    falls_beyond: Tail
    over_lead_time: Distribution
    exposure: Distribution
    mean: float
    step: float
    whole: bool
    share_negative: float = 0.0


def demand_process(demand: Demand | ScipyDemand, lead_time: int) -> DemandProcess:
    if isinstance(demand, ScipyDemand):
        return _general(demand, lead_time)
    if demand.gamma or demand.lognormal or demand.negative_binomial or demand.geometric:
        return _general(as_scipy(demand), lead_time)
    if demand.uniform:
        return _uniform(*demand.uniform, lead_time)
    if demand.normal:
        return _normal(*demand.normal, lead_time)
    if demand.poisson:
        return _whole(_poisson(demand.poisson), _poisson(demand.poisson * lead_time))
    if demand.integers:
        low, high = demand.integers
        require_demand_room(high - low + 1)
        period = Lattice(low, 1, np.ones(high - low + 1))
    else:
        period = Lattice(0, 1, np.array(demand.pmf))
    return _whole(period, period.over(lead_time))


def _whole(period: Lattice, total: Lattice) -> DemandProcess:
    if period.mean < _SMALLEST:
        raise InputError(f"demand: its mean is too near 0; it must be at least {_SMALLEST:g}")
    return DemandProcess(period.above, total, total, period.mean, step=1, whole=True)


def _poisson(mean: float) -> Lattice:
    reach = 9 * math.sqrt(mean) + 20
    require_demand_room(2 * reach)
    counts = np.arange(max(0, math.floor(mean - reach)), math.ceil(mean + reach))
    # Ratios of neighbours keep their digits at a large mean, where log-factorials cancel.
    logarithms = np.concatenate(([0], np.cumsum(np.log(mean) - np.log(counts[1:]))))
    return Lattice(counts[0], 1, np.exp(logarithms - logarithms.max()))


def _uniform(low: float, high: float, lead_time: int) -> DemandProcess:
    mean, cell = (low + high) / 2, (high - low) / _UNIFORM_CELLS
    step = _lattice_step(mean, (high - low) / math.sqrt(12))
    centres = Lattice(low + cell / 2, cell, np.ones(_UNIFORM_CELLS))
    total = Histogram(centres.over(lead_time))
    return DemandProcess(Histogram(centres).above, total, total, mean, step, whole=False)


def _normal(mean: float, sd: float, lead_time: int) -> DemandProcess:
    step = _lattice_step(mean, sd)
    period, total = Normal(mean, sd), Normal(mean * lead_time, sd * math.sqrt(lead_time))
    if (negative := 1 - float(period.above(0))) < _NO_RETURNS_BELOW:
        return DemandProcess(period.above, total, total, mean, step, whole=False)
    falls_beyond, returned = split_returns(period.rounded(step))
    exposure = Histogram(total.rounded(step).plus(returned))
    return DemandProcess(
        falls_beyond, total, exposure, mean, step, whole=False, share_negative=negative
    )


def _general(demand: ScipyDemand, lead_time: int) -> DemandProcess:
    if demand.whole:
        period = whole_lattice(demand)
        return _whole(period, period.over(lead_time))
    step = _lattice_step(demand.mean, demand.sd)
    period = continuous_lattice(demand, step)
    summed = period.over(lead_time)
    total = Histogram(summed)
    if (negative := 1 - float(demand.above(0))) < _NO_RETURNS_BELOW:
        return DemandProcess(demand.above, total, total, demand.mean, step, whole=False)
    if np.ptp(period.values) > _WIDEST_WITH_RETURNS * demand.sd:
        raise InputError(
            "demand: it can be negative and has a long tail; one that can be negative must lie "
            f"within a range of {_WIDEST_WITH_RETURNS} standard deviations"
        )
    falls_beyond, returned = split_returns(period)
    exposure = Histogram(summed.plus(returned))
    return DemandProcess(
        falls_beyond, total, exposure, demand.mean, step, whole=False, share_negative=negative
    )


def _lattice_step(mean: float, sd: float) -> float:
    least, most = max(1e-6 * mean, _SMALLEST), 10 * mean
    if not least <= sd <= most:
        raise InputError(
            f"demand: a standard deviation of {sd:.6g} is not allowed at a mean of {show(mean)}; "
            f"it must be from a millionth of the mean to 10 times it, and at least {_SMALLEST:g}"
        )
    return sd / POINTS_PER_SD
