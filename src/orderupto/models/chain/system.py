"""A serial chain in state-space form. Every quantity is a deviation from its mean."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats
from orderupto.declaration.chain import Forecast
from orderupto.errors import InputError
from orderupto.models.chain.state_space import Signal, StateSpace

MAX_STATES = 500
# Rounding splits a double root on the unit circle by about 1e-8.
ON_THE_CIRCLE = 1e-7


@dataclass(frozen=True)
class LinearPolicy:
    lead_times: Sequence[int]
    gains: Sequence[float]
    forecast: Forecast
    safety_lead_time: float
    lag: int


@dataclass(frozen=True)
class System:
    space: StateSpace
    demand: Signal
    stocks: list[Signal]
    orders: list[Signal]


@dataclass(frozen=True)
class MovingAverage:
    """The moving-average part of demand, and the standard deviation of its shock."""

    ma: Sequence[float]
    sigma: float

    def invertible(self) -> "MovingAverage":
        """The same process in terms of forecast errors, which past demand reveals.

        Reflecting a root r into the unit circle and scaling the shock by |r| keeps the spectrum.
        """
        roots = np.roots([1.0, *self.ma])
        outside = np.abs(roots) > 1 + ON_THE_CIRCLE
        if not outside.any():
            return self
        sigma = self.sigma * np.abs(roots[outside]).prod()
        roots[outside] = 1 / roots[outside].conj()
        return MovingAverage(np.poly(roots).real[1:].tolist(), sigma)


def build(ar: Sequence[float], ma: Sequence[float], policy: LinearPolicy) -> System:
    """Demand first, then each echelon on the orders of the one below it."""
    demand_states = max(len(ar), len(ma) + 1)
    size = demand_states + len(policy.lead_times) * (1 + _forecast_states(policy.forecast))
    if size > MAX_STATES:
        raise InputError(
            f"this chain needs {size} states and at most {MAX_STATES} are allowed; "
            "shorten forecast.moving_average or lead_times, or use `simulate`"
        )
    space = StateSpace.empty(size)
    faced = _add_demand(space, ar, ma, demand_states)
    system = System(space, Signal(np.zeros(0), faced), [], [])
    for index, (lead_time, gain) in enumerate(zip(policy.lead_times, policy.gains, strict=True)):
        # To order on old news is to order at once and wait longer: the lag lengthens the first
        # lead time, and delays everything that happens upstream of the first stock.
        unseen = policy.lag if index == 0 else 0
        stock, faced = _add_echelon(space, faced, lead_time + unseen, gain, policy)
        system.stocks.append(stock.delayed(policy.lag - unseen))
        system.orders.append(Signal(np.zeros(policy.lag), faced))
    return system


def _add_demand(space: StateSpace, ar: Sequence[float], ma: Sequence[float], size: int) -> Floats:
    """ARMA demand in observer form, whose first state is demand itself."""
    space.transition[:size, :size] = np.eye(size, k=1)
    space.transition[: len(ar), 0] = ar
    space.shock[: len(ma) + 1] = [1, *ma]
    space.used = size
    return np.eye(1, len(space.shock))[0]


def _add_echelon(
    space: StateSpace, faced: Floats, lead_time: int, gain: float, policy: LinearPolicy
) -> tuple[Signal, Floats]:
    """The net stock of a new echelon that faces the demand `faced`, and the row of its orders."""
    expected = space.ahead(faced, lead_time)
    if policy.forecast.mmse:
        on_arrival, until_arrival = expected[-1], expected[1:-1].sum(axis=0)
    elif policy.forecast.last_demand is not None:
        on_arrival, until_arrival = policy.forecast.last_demand * faced, 0 * faced
    else:
        on_arrival = _add_average(space, faced, policy.forecast)
        until_arrival = (lead_time - 1) * on_arrival
    target = until_arrival + policy.safety_lead_time * on_arrival

    # The state is the gap, target − position, and not the position: that wanders with demand
    # near a unit root, and the stock's variance would be a small difference of large numbers.
    # gap_t = gap_{t−1} + (target_t − target_{t−1}) + demand_t − order_{t−1}
    gap = space.add_state(
        past=(target + faced) @ space.transition - target - on_arrival,
        shock=(target + faced) @ space.shock,
        decay=1 - gain,
    )
    order = on_arrival + gain * gap

    # Net stock is the position after ordering, one lead time ago, less the demand since.
    position = target - gap + order
    surprises = np.cumsum(expected[:-1] @ space.shock)
    return Signal(-surprises, position - expected[1:].sum(axis=0)), order


def _forecast_states(forecast: Forecast) -> int:
    if forecast.moving_average:
        return forecast.moving_average - 1
    return 1 if forecast.exponential else 0


def _add_average(space: StateSpace, faced: Floats, forecast: Forecast) -> Floats:
    if forecast.moving_average:
        window = [faced]
        for _ in range(forecast.moving_average - 1):
            window.append(space.add_state(past=window[-1], shock=0))
        return np.mean(window, axis=0)
    if alpha := forecast.exponential:
        return space.add_state(
            past=alpha * faced @ space.transition,
            shock=alpha * float(faced @ space.shock),
            decay=1 - alpha,
        )
    return 0 * faced  # at alpha 0 the forecast stays at the mean
