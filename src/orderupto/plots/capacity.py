"""One echelon that pays for stock and overtime: the rules of 2004 and 2012, and the best ones."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from orderupto.errors import ConvergenceError, InputError
from orderupto.models import ar1
from orderupto.models.best_linear import BestLinearResult, best_linear
from orderupto.models.best_policy import BestPolicyResult, best_policy
from orderupto.models.best_policy.rule import two_level_order
from orderupto.models.lagged_demand import HD_GAIN, LaggedDemandResult, lagged_demand
from orderupto.models.smoothed_forecast import SmoothedForecastResult, smoothed_forecast
from orderupto.plots import paths
from orderupto.plots.panels import Bar, BarPanel, Benchmark, Curve, LinePanel, Mark, Panel, Role
from orderupto.simulation.own_policy import PolicyState
from orderupto.simulation.result import SimulationResult

Inputs = Mapping[str, Any]
LeastCost = Callable[..., float | None]

_SHARED = (
    *("rho", "mean", "sigma", "lag", "production_delay"),
    *("holding_cost", "backlog_cost", "regular_cost", "overtime_cost"),
)
_COST = "Avoidable cost a period"
_OPTIMUM = "true optimum, of any rule"


@lru_cache(maxsize=64)
def least_cost(**inputs: Any) -> float | None:
    """The avoidable cost of `best_policy`, which takes a second; None outside its limits."""
    try:
        return best_policy(**inputs).avoidable_cost
    except (InputError, ConvergenceError):
        return None


@lru_cache(maxsize=1)
def _alternatives(
    **setting: Any,
) -> tuple[LaggedDemandResult, BestLinearResult, LaggedDemandResult, SimulationResult]:
    """The paper's best, the best linear rule, order-up-to and its run: the same at every gain."""
    classical = lagged_demand(**setting, policy="out")
    run = _lagged_run(classical, setting)
    return lagged_demand(**setting), best_linear(**setting), classical, run


def lagged_demand_panels(
    result: LaggedDemandResult, inputs: Inputs, optimum: LeastCost
) -> list[Panel]:
    setting = _setting(inputs)
    best, linear_rule, classical, classical_run = _alternatives(**setting)
    marked = [result.gain, classical.gain, best.gain]
    gains = np.union1d(np.linspace(min(HD_GAIN, *marked) - 0.5, max(0, *marked) + 0.5, 80), marked)
    along = lagged_demand(**setting, gain=gains)
    rules = [
        ("this gain", result, Role.RESULT),
        ("order-up-to", classical, Role.CLASSICAL),
        ("paper's best", best, Role.PAPER),
    ]
    linear = Benchmark("best linear rule", linear_rule.avoidable_cost, Role.ALTERNATIVE)
    cost = LinePanel(
        "Cost against the gain",
        "Gain",
        _COST,
        [Curve("", gains, along.avoidable_cost, Role.RESULT)],
        [Mark(label, each.gain, each.avoidable_cost, role) for label, each, role in rules],
        [linear, *_optimum_line(optimum(**setting))],
    )
    bullwhip = _bullwhip_panel(
        "Bullwhip against the gain",
        "Gain",
        Curve("", gains, _bullwhip(along, inputs), Role.RESULT),
        [Mark(label, each.gain, _bullwhip(each, inputs), role) for label, each, role in rules],
    )
    return [cost, bullwhip, *paths.against_classical(_lagged_run(result, inputs), classical_run)]


def best_linear_panels(result: BestLinearResult, inputs: Inputs, optimum: LeastCost) -> list[Panel]:
    def rule(state: PolicyState) -> Any:
        gap = result.target_position - state.position
        surprise = state.demand - inputs["mean"]
        return inputs["mean"] + result.demand_weight * surprise + result.gain * gap

    classical = lagged_demand(**inputs, policy="out")
    return [
        _ranking(inputs, optimum(**inputs), Role.RESULT),
        _trade_off(result, classical, inputs),
        *paths.against_classical(_run(rule, inputs), _lagged_run(classical, inputs)),
    ]


def best_policy_panels(result: BestPolicyResult, inputs: Inputs) -> list[Panel]:
    mean, periods = inputs["mean"], _periods(inputs)
    order = partial(two_level_order, result, mean=mean, periods=periods)
    # Measured from the forecast, as the levels are, so that the two flat parts are the two levels.
    kinks = np.array([result.lower_level, result.upper_level]) - result.capacity
    margin = 0.6 * np.ptp(kinks) + inputs["sigma"]
    before = np.union1d(np.linspace(kinks[0] - margin, kinks[1] + margin, 40), kinks)
    shape = LinePanel(
        "The rule, in a period of mean demand",
        "Position before ordering, less the forecast",
        "After ordering, less the forecast",
        [Curve("this rule", before, before + order(periods * mean + before, mean), Role.RESULT)],
        benchmarks=[
            Benchmark("upper level", result.upper_level, Role.OPTIMUM),
            Benchmark("lower level", result.lower_level, Role.ALTERNATIVE),
        ],
    )
    run = _run(lambda state: order(state.position, state.demand), inputs)
    setting = _setting(inputs)
    classical = _lagged_run(lagged_demand(**setting, policy="out"), inputs)
    # The other rules choose their own capacity, so a given one cannot be ranked with them.
    ranking = [_ranking(setting, result.avoidable_cost)] if inputs["capacity"] is None else []
    return [shape, *ranking, *paths.against_classical(run, classical)]


def smoothed_forecast_panels(
    result: SmoothedForecastResult, inputs: Inputs, optimum: LeastCost
) -> list[Panel]:
    free = {**inputs, "forecast_age": None, "adjustment_time": None}
    best = result if inputs == free else smoothed_forecast(**free)
    marked = [result.adjustment_time, 1, best.adjustment_time]
    times = np.union1d(np.geomspace(min(0.6, *marked), max(5, *marked), 80), marked)
    same_age = {**inputs, "forecast_age": result.forecast_age}
    along = smoothed_forecast(**same_age | {"adjustment_time": times})
    classical = smoothed_forecast(**same_age | {"adjustment_time": 1})
    rules = [
        ("this setting", result, Role.RESULT),
        ("order-up-to", classical, Role.CLASSICAL),
        ("paper's best", best, Role.PAPER),
    ]
    x_label = f"Adjustment time Ti, at forecast age {result.forecast_age:.3g}"
    least = optimum(**_setting({**inputs, "lag": 0}), capacity=inputs["capacity"])
    cost = LinePanel(
        "Cost against the adjustment time",
        x_label,
        _COST,
        [Curve("", times, along.avoidable_cost, Role.RESULT)],
        [Mark(name, each.adjustment_time, each.avoidable_cost, role) for name, each, role in rules],
        _optimum_line(least),
    )
    bullwhip = _bullwhip_panel(
        "Bullwhip against the adjustment time",
        x_label,
        Curve("", times, _bullwhip(along, inputs), Role.RESULT),
        [
            Mark(name, each.adjustment_time, _bullwhip(each, inputs), role)
            for name, each, role in rules
        ],
    )
    runs = _smoothed_run(result, inputs), _smoothed_run(classical, inputs)
    return [cost, bullwhip, *paths.against_classical(*runs)]


def _lagged_run(result: LaggedDemandResult, inputs: Inputs) -> SimulationResult:
    """Eq. 11 orders up to a level that follows the last known demand."""
    level = _periods(inputs) * inputs["mean"] + result.safety_stock
    return _run(
        lambda state: level + result.gain * (state.demand - inputs["mean"]) - state.position, inputs
    )


def _smoothed_run(result: SmoothedForecastResult, inputs: Inputs) -> SimulationResult:
    rule = {
        "forecast": {"exponential": 1 / (1 + result.forecast_age)},
        "gains": [1 / result.adjustment_time],
        "safety_lead_time": inputs["safety_lead_time"],
    }
    return paths.sample_run(_demand_and_delay(inputs) | rule)


def _run(rule: Callable[[PolicyState], Any], inputs: Inputs) -> SimulationResult:
    return paths.sample_run(_demand_and_delay(inputs) | {"lag": inputs["lag"], "policy": rule})


def _demand_and_delay(inputs: Inputs) -> dict[str, Any]:
    return {
        "ar": [inputs["rho"]],
        "mean": inputs["mean"],
        "sigma": inputs["sigma"],
        "lead_times": [inputs["production_delay"] + 1],
    }


def _setting(inputs: Inputs) -> dict[str, Any]:
    return {name: inputs[name] for name in _SHARED}


def _periods(inputs: Inputs) -> int:
    return inputs["lag"] + inputs["production_delay"] + 1


def _bullwhip(result: Any, inputs: Inputs) -> Any:
    return (result.order_sd / inputs["sigma"]) ** 2 / ar1.demand_variance(inputs["rho"])


def _bullwhip_panel(title: str, x_label: str, curve: Curve, marks: list[Mark]) -> LinePanel:
    level = Benchmark("orders vary as demand does", 1, Role.DEMAND)
    return LinePanel(title, x_label, "Variance ratio", [curve], marks, [level])


def _optimum_line(cost: float | None) -> list[Benchmark]:
    return [] if cost is None else [Benchmark(_OPTIMUM, cost, Role.OPTIMUM)]


def _ranking(setting: Inputs, least: float | None, linear: Role = Role.ALTERNATIVE) -> BarPanel:
    bars = [
        Bar("order-up-to", lagged_demand(**setting, policy="out").avoidable_cost, Role.CLASSICAL),
        Bar("paper's best", lagged_demand(**setting).avoidable_cost, Role.PAPER),
        Bar("best linear rule", best_linear(**setting).avoidable_cost, linear),
    ]
    optimum = [] if least is None else [Bar(_OPTIMUM, least, Role.OPTIMUM)]
    return BarPanel("What each rule costs", _COST, bars + optimum)


def _trade_off(
    result: BestLinearResult, classical: LaggedDemandResult, inputs: Inputs
) -> LinePanel:
    along = lagged_demand(**inputs, gain=np.linspace(HD_GAIN, classical.gain, 60))
    best = lagged_demand(**inputs)
    rules: list[tuple[str, Any, Role]] = [
        ("this rule", result, Role.RESULT),
        ("order-up-to", classical, Role.CLASSICAL),
        ("paper's best", best, Role.PAPER),
    ]
    return LinePanel(
        "Smooth orders or steady stock",
        "Standard deviation of net stock",
        "Standard deviation of orders",
        [Curve("paper's other gains", along.stock_sd, along.order_sd, Role.PAPER)],
        [Mark(label, each.stock_sd, each.order_sd, role) for label, each, role in rules],
    )
