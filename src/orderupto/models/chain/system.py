"""A serial chain in state-space form. Every quantity is a deviation from its mean."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Floats
from orderupto.declaration.linear_rule import LinearRule
from orderupto.errors import InputError
from orderupto.models.chain.demand import Arima
from orderupto.models.chain.state_space import Signal, StateSpace

MAX_STATES = 500


@dataclass(frozen=True)
class LinearPolicy:
    rules: Sequence[LinearRule]
    safety_lead_time: float
    lag: int
    shared_demand: bool
    from_end_demand: bool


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


def build(demand: Arima, policy: LinearPolicy) -> System:
    """Demand first, then each echelon on the orders of the one below it."""
    arma_states = max(len(demand.ar), len(demand.ma) + 1)
    size = len(demand.unit_ar) + arma_states + sum(map(_echelon_states, policy.rules))
    if size > MAX_STATES:
        raise InputError(
            f"this chain needs {size} states and at most {MAX_STATES} are allowed; "
            "shorten forecast.moving_average or lead_times, or use `simulate`"
        )
    space = StateSpace.empty(size)
    faced = end_demand = _add_demand(space, demand, arma_states)
    sections = [Section(space, [], [Signal(np.zeros(0), faced)])]
    for index, rule in enumerate(policy.rules):
        from_orders = index and rule.forecast.mmse and not policy.shared_demand
        if from_orders and len(roots := space.hidden_roots(faced)):
            space = space.reflected(roots)
            sections.append(Section(space, [*sections[-1].hidden_roots, *roots], []))
        observed = end_demand if policy.from_end_demand else faced
        stock, faced = _add_echelon(space, faced, observed, rule, policy.safety_lead_time)
        # To order on old news is to order at once and wait longer: the lag is part of the first
        # horizon, and delays everything that happens upstream of the first stock.
        orders = Signal(np.zeros(policy.lag), faced)
        sections[-1].signals.extend([stock.delayed(policy.lag if index else 0), orders])
    return System(sections)


def _echelon_states(rule: LinearRule) -> int:
    for_forecast = (rule.forecast.moving_average or 1) - 1 + len(rule.forecast.feedback)
    return for_forecast + (rule.horizon if rule.has_two_gains else 1)


def _add_demand(space: StateSpace, demand: Arima, arma_states: int) -> Floats:
    """The shock passes through the unit roots and then the ARMA part, each in observer form."""
    start = space.unit_states = len(demand.unit_ar)
    end = space.used = start + arma_states
    for first, last, ar in (0, start, demand.unit_ar), (start, end, demand.ar):
        space.transition[first:last, first:last] = np.eye(last - first, k=1)
        space.transition[first : first + len(ar), first] = ar
    space.shock[start : start + len(demand.ma) + 1] = [1, *demand.ma]
    if start:
        space.transition[start:end] += np.outer(space.shock[start:end], space.transition[0])
        space.shock[0] = 1
    return np.eye(1, len(space.shock), start)[0]


def _add_echelon(
    space: StateSpace, faced: Floats, observed: Floats, rule: LinearRule, safety_lead_time: float
) -> tuple[Signal, Floats]:
    """The net stock of a new echelon that faces the demand `faced`, and the row of its orders."""
    expected = space.ahead(faced, rule.horizon)
    if rule.forecast.mmse:
        on_arrival, until_arrival = expected[-1], expected[1:-1].sum(axis=0)
    else:
        on_arrival, until_arrival = _add_forecast(space, observed, rule)
    target = until_arrival + safety_lead_time * on_arrival

    # `gain` acts on the whole gap in the position, so this adds the rest of the pipeline gain.
    planned, last_order = on_arrival, space.used
    if rule.has_two_gains:
        under_way = [space.add_state(past=0 * faced, shock=0)]
        for _ in range(rule.horizon - 2):
            under_way.append(space.add_state(past=under_way[-1], shock=0))
        planned = planned + (rule.pipeline_gain - rule.gain) * (until_arrival - sum(under_way))

    # The state is the gap, target − position, and not the position: that wanders with demand
    # near a unit root, and the stock's variance would be a small difference of large numbers.
    # gap_t = gap_{t−1} + (target_t − target_{t−1}) + demand_t − order_{t−1}
    gap = space.add_state(
        past=(target + faced) @ space.transition - target - planned,
        shock=(target + faced) @ space.shock,
        decay=1 - rule.gain,
    )
    order = planned + rule.gain * gap
    if rule.has_two_gains:
        space.transition[last_order] = order

    # Net stock is the position after ordering, one lead time ago, less the demand since.
    position = target - gap + order
    surprises = np.cumsum(expected[:-1] @ space.shock)
    return Signal(-surprises, position - expected[1:].sum(axis=0)), order


def _add_forecast(space: StateSpace, observed: Floats, rule: LinearRule) -> tuple[Floats, Floats]:
    """The rows of the forecast for the period of arrival, and of the sum of those before it."""
    forecast = rule.forecast
    if forecast.last_demand is not None:
        return forecast.last_demand * observed, 0 * observed
    if forecast.damped_trend:
        level, trend = _add_level_and_trend(space, observed, *forecast.damped_trend)
        steps = np.cumsum(forecast.damped_trend[2] ** np.arange(1, rule.horizon + 1))
        return level + steps[-1] * trend, (rule.horizon - 1) * level + steps[:-1].sum() * trend
    if forecast.moving_average:
        window = [observed]
        for _ in range(forecast.moving_average - 1):
            window.append(space.add_state(past=window[-1], shock=0))
        average = np.mean(window, axis=0)
    elif alpha := forecast.exponential:
        average = space.add_state(
            past=alpha * observed @ space.transition,
            shock=alpha * float(observed @ space.shock),
            decay=1 - alpha,
        )
    else:
        average = 0 * observed  # at alpha 0 the forecast stays at the mean
    return average, (rule.horizon - 1) * average


def _add_level_and_trend(
    space: StateSpace, observed: Floats, alpha: float, beta: float, phi: float
) -> tuple[Floats, Floats]:
    """The damped trend of Gardner and McKenzie (1985), in its error-correction form."""
    level, trend = np.eye(2, len(observed), space.used)
    predicted = level + phi * trend
    past_error, shock = observed @ space.transition - predicted, float(observed @ space.shock)
    space.add_state(past=predicted + alpha * past_error, shock=alpha * shock)
    space.add_state(past=phi * trend + alpha * beta * past_error, shock=alpha * beta * shock)
    return level, trend
