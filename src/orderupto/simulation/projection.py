"""Forecasts of minimum mean square error, found as a planner would find them.

The first echelon projects demand with every future shock at zero. It runs its rule on that
projection, and its planned orders are the projection of the next echelon. All of this is linear
in the latest demands, forecast errors and inventory positions, so it is done once, with a column
for each of those, and leaves their weights in each echelon's order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyadd
from scipy.linalg import cholesky_banded

from orderupto.declaration import Floats
from orderupto.declaration.chain import largest_root
from orderupto.declaration.records import show
from orderupto.errors import InputError

LEARNING_PERIODS = 20_000


@dataclass(frozen=True)
class Beliefs:
    """The demand model that the planners hold: `ma` weighs their own past forecast errors."""

    ar: Sequence[float]
    ma: Sequence[float]


@dataclass(frozen=True)
class Weights:
    """A filter of end demand, and a weight on the position of each echelon downstream."""

    demands: Floats
    feedback: Floats
    positions: Floats


def error_weights(ma: Sequence[float]) -> Sequence[float]:
    """The weights on past forecast errors. They are `ma` if demand reveals its shocks.

    Otherwise they are the last row of the Cholesky factor of a long sample's covariance
    (the innovations algorithm).
    """
    if largest_root(np.negative(ma).tolist()) <= 1 + 1e-7:
        return ma
    shocks = np.array([1, *ma])
    autocovariances = np.correlate(shocks, shocks, "full")[: len(shocks)]
    try:
        last = cholesky_banded(np.tile(autocovariances[:, None], LEARNING_PERIODS))[::-1, -1]
    except np.linalg.LinAlgError:
        raise InputError(
            f"ma: {show(list(ma))} is not allowed with mmse forecasts; its repeated roots on the "
            "unit circle make the forecast errors impossible to compute"
        ) from None
    return (last[1:] / last[0]).tolist()


def project(
    beliefs: Beliefs, horizons: Sequence[int], gains: Sequence[float], safety_lead_time: float
) -> Iterator[Weights]:
    """The weights of each echelon, from the customer upstream."""
    sizes = [len(beliefs.ar), len(beliefs.ma), len(horizons)]
    boundaries = np.cumsum(sizes)[:-1]
    demands, errors, positions = np.split(np.eye(sum(sizes)), boundaries)
    faced = _projected_demand(beliefs, demands, errors, sum(horizons))
    for index, (horizon, gain) in enumerate(zip(horizons, gains, strict=True)):
        # Row k of `plans` is the order that the rule would place in k periods at position 0.
        cumulative = np.cumsum(faced, axis=0) - faced
        on_arrival = faced[horizon - 1 :]
        until_arrival = cumulative[horizon - 1 :] - cumulative[: len(on_arrival)]
        plans = on_arrival + gain * (until_arrival + safety_lead_time * on_arrival)
        on_demands, on_errors, on_positions = np.split(plans[0], boundaries)
        on_demands = _without_errors(beliefs, on_demands, on_errors)
        yield Weights(on_demands, np.negative(beliefs.ma), on_positions[:index])
        faced = _planned_orders(faced, plans[1:], gain, positions[index])


def _projected_demand(beliefs: Beliefs, demands: Floats, errors: Floats, periods: int) -> Floats:
    projection = np.empty((periods, demands.shape[1]))
    for period in range(periods):
        projection[period] = np.dot(beliefs.ar, demands) + np.dot(beliefs.ma, errors)
        demands = np.vstack([projection[period], demands])[:-1]
        errors = np.vstack([0 * projection[period], errors])[:-1]
    return projection


def _planned_orders(faced: Floats, plans: Floats, gain: float, position: Floats) -> Floats:
    orders = np.empty_like(plans)
    for period, plan in enumerate(plans):
        position = position - faced[period]
        orders[period] = plan - gain * position
        position = position + orders[period]
    return orders


def _without_errors(beliefs: Beliefs, on_demands: Floats, on_errors: Floats) -> Floats:
    """Errors are demand filtered by φ(B)/θ(B), so both sets of weights make one filter over θ."""
    ar, ma = [1, *np.negative(beliefs.ar)], [1, *beliefs.ma]
    return polyadd(np.convolve([*on_demands, 0], ma), np.convolve([*on_errors, 0], ar))
