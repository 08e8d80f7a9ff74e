"""A serial chain in state-space form. Every quantity is a deviation from its mean."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Floats
from orderupto.declaration.chain import Forecast
from orderupto.errors import InputError
from orderupto.models.chain.state_space import ON_THE_CIRCLE, Signal, StateSpace

MAX_STATES = 500


@dataclass(frozen=True)
class LinearPolicy:
    lead_times: Sequence[int]
    gains: Sequence[float]
    forecast: Forecast
    safety_lead_time: float
    lag: int
    shared_demand: bool


@dataclass(frozen=True)
class Section:
    """Echelons that forecast from the same news: the shock, through an all-pass filter."""

    space: StateSpace
    hidden_roots: list[complex]
    signals: list[Signal]


@dataclass(frozen=True)
class System:
    """Each method gives a row for demand, and then for each echelon's net stock and its orders."""

    sections: list[Section]

    def variances(self) -> Floats:
        return np.concatenate([each.space.variances(each.signals) for each in self.sections])

    def impulse_responses(self, periods: int) -> Floats:
        rows = []
        for section in self.sections:
            block = np.array([section.space.impulse_response(s, periods) for s in section.signals])
            for root in section.hidden_roots:
                from scipy.signal import lfilter

                block = lfilter([root, -1], [1, -root.conjugate()], block)
            rows.append(block.real)
        return np.concatenate(rows)

    def transfers(self, frequency: float) -> NDArray[np.complex128]:
        delay, rows = np.exp(-1j * frequency), []
        for section in self.sections:
            roots = np.array(section.hidden_roots)
            all_pass = np.prod((roots - delay) / (1 - roots.conj() * delay))
            rows.append(all_pass * section.space.transfer(section.signals, frequency))
        return np.concatenate(rows)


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
    sections = [Section(space, [], [Signal(np.zeros(0), faced)])]
    for index, (lead_time, gain) in enumerate(zip(policy.lead_times, policy.gains, strict=True)):
        from_orders = index and policy.forecast.mmse and not policy.shared_demand
        if from_orders and len(roots := space.hidden_roots(faced)):
            space = space.reflected(roots)
            sections.append(Section(space, [*sections[-1].hidden_roots, *roots], []))
        # To order on old news is to order at once and wait longer: the lag lengthens the first
        # lead time, and delays everything that happens upstream of the first stock.
        unseen = policy.lag if index == 0 else 0
        stock, faced = _add_echelon(space, faced, lead_time + unseen, gain, policy)
        orders = Signal(np.zeros(policy.lag), faced)
        sections[-1].signals.extend([stock.delayed(policy.lag - unseen), orders])
    return System(sections)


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
