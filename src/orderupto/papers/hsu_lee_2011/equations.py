"""Each printed equation against quadrature, the stock profile or numerical differentiation."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from orderupto.declaration import Floats
from orderupto.papers.audit import normal_integral
from orderupto.papers.hsu_lee_2011 import cases, stock_profile
from orderupto.papers.hsu_lee_2011.as_printed import (
    Solution,
    density,
    expected_shortage,
    loss,
    problems,
)
from orderupto.replication.checks import Equation
from orderupto.replication.run import Run

DOMAIN = "30 plans for the chains of Table 1, with K ≤ 6, T from 0.02 to 0.3 and z from 0.1 to 3"
_EXAMPLE = "the base example with K = 2, l = 0.005, T = 0.07 and every z = 1.5"
_RETAILERS, _MANUFACTURER = slice(-1), slice(-1, None)
_DIFFERENCE_TOLERANCE = 1e-6
Formula = Callable[[Solution], Any]


def sample_points(run: Run) -> list[Solution]:
    random = run.random("equations")
    base = problems(cases.inputs_of(cases.case(run)), 2)[2]
    points = [Solution(base, 0.07, np.full(4, 1.5))]
    for label in random.choice(cases.TABLE_1, 29):
        options = problems(cases.inputs_of(cases.case(run, label)), int(random.integers(1, 7)))
        problem = options[random.integers(len(options))]
        points.append(Solution(problem, random.uniform(0.02, 0.3), random.uniform(0.1, 3, 4)))
    return points


def equations(run: Run) -> Iterator[Equation]:
    points = sample_points(run)

    def over(formula: Formula, parties: slice = slice(None)) -> Floats:
        return np.array([np.atleast_1d(formula(point))[parties] for point in points])

    def check(item: str, row: str, text: str, method: str, printed: Any, exact: Any) -> Equation:
        return Equation(item, row, text, DOMAIN, _EXAMPLE, printed, exact, method)

    levels, roots = over(_binding_levels), over(_levels_by_quadrature)
    sides, integrals = over(_constraints), over(_constraints_by_quadrature)
    stocks, areas = over(_average_stocks), over(_average_stocks_by_area)
    for who, parties, level_item, constraint_item in (
        ("retailer", _RETAILERS, "Eqs 1 and 12", "Eq. 5"),
        ("manufacturer", _MANUFACTURER, "Eqs 2 and 13", "Eq. 6"),
    ):
        text = f"The level at which the {who} just meets its service level."
        yield check(
            level_item, f"{who}'s level", text, "quadrature", levels[:, parties], roots[:, parties]
        )
        text = f"The {who}'s service constraint in terms of φ(z) − zΦ(z)."
        pair = sides[:, parties], integrals[:, parties]
        yield check(constraint_item, f"{who}'s constraint", text, "quadrature", *pair)
        text = f"The {who}'s average stock."
        pair = stocks[:, parties], areas[:, parties]
        yield check("Section 3", f"{who}'s stock", text, "area under the stock profile", *pair)

    text, pair = "The chain's expected cost a year.", (over(lambda p: p.cost), over(_cost_by_area))
    yield check("Eq. 7", "total cost", text, "sum over the stock profiles", *pair)

    derivative = "numerical derivative"
    text = "The derivative of Eq. 7 in T, with the safety factors held fixed."
    pair = over(lambda p: p.problem.cost_slope(p.cycle_time, p.factors)), over(_time_slope)
    yield check("Eq. 8", "slope in T", text, derivative, *pair)
    text = "The derivatives of the Lagrangian in z_i and z_v, with multipliers of 1000."
    pair = over(_factor_slopes_as_printed), over(_factor_slopes)
    yield check("Eqs 9 to 11", "slope in z", text, derivative, *pair)
    text = "∂²ETC/∂l² = −Σh_i z_i σ_i / (4 (T + l)^(3/2))."
    pair = over(_lead_time_curvature_as_printed), over(_lead_time_curvature)
    equation = check("Proposition 1", "curvature in l", text, derivative, *pair)
    yield replace(equation, tolerance=_DIFFERENCE_TOLERANCE)
    text = "At the root of Eq. 8, ∂²ETC/∂T² ends in (3T + 4l) Σh_i z_i σ_i / (T (T + l)^(3/2))."
    pair = over(lambda p: _time_curvature_formula(p, divisor=1)), over(_time_curvature)
    yield replace(
        check("Proposition 2", "curvature in T", text, derivative, *pair),
        example="the base example with K = 2, l = 0.005 and every z = 1.5",
        corrected=over(lambda p: _time_curvature_formula(p, divisor=4)),
        tolerance=_DIFFERENCE_TOLERANCE,
    )

    shortages, closed = over(_shortages, _RETAILERS), over(_closed_shortages, _RETAILERS)
    text = "Expected shortage is σ_i ∫zφ(z)dz − (S_i − μ_i) ∫φ(z)dz."
    printed = over(lambda p: _split_shortages(p, p.problem.sd), _RETAILERS)
    equation = check("Eq. A.1", "shortage in two parts", text, "quadrature", printed, shortages)
    yield replace(equation, corrected=closed)
    text = "Expected shortage is θ_i φ(z_i) − (S_i − μ_i) Φ(z_i)."
    yield check("Eq. A.4", "expected shortage", text, "quadrature", closed, shortages)
    z, unit = over(lambda p: p.factors).ravel(), np.ones(1)
    for item, row, text, printed, function in (
        ("Eq. A.2", "first part", "∫zφ(z)dz from z_i up is φ(z_i).", density(z), np.positive),
        ("Eq. A.3", "second part", "∫φ(z)dz from z_i up is Φ(z_i).", ndtr(-z), np.ones_like),
    ):
        integral = normal_integral(function, 0, unit, z, np.inf)
        yield check(item, row, text, "quadrature", printed, integral)
    means, text = over(_means, _RETAILERS), "The service level in terms of that shortage."
    yield check(
        "Eq. A.5", "service level", text, "quadrature", 1 - closed / means, 1 - shortages / means
    )


def _means(point: Solution) -> Floats:
    return point.problem.demand * point.problem.periods(point.cycle_time)


def _spreads(point: Solution) -> Floats:
    """θ."""
    return point.problem.sd * np.sqrt(point.problem.periods(point.cycle_time))


def _shortages(point: Solution) -> Floats:
    return np.array(list(map(expected_shortage, _means(point), _spreads(point), point.levels)))


def _split_shortages(point: Solution, scale: Floats) -> Floats:
    return scale * density(point.factors) - (point.levels - _means(point)) * ndtr(-point.factors)


def _closed_shortages(point: Solution) -> Floats:
    return _split_shortages(point, _spreads(point))


def _allowed_shortages(point: Solution) -> Floats:
    return (1 - point.problem.service_level) * _means(point)


def _binding_levels(point: Solution) -> Floats:
    return point.problem.levels(point.cycle_time, point.problem.binding_factors(point.cycle_time))


def _levels_by_quadrature(point: Solution) -> list[float]:
    def level(mean: float, spread: float, allowed: float) -> float:
        bracket = mean - 3 * spread, mean + 6 * spread
        return brentq(lambda s: expected_shortage(mean, spread, s) - allowed, *bracket, xtol=1e-9)

    return list(map(level, _means(point), _spreads(point), _allowed_shortages(point)))


def _constraints(point: Solution) -> Floats:
    return point.problem.constraints(point.cycle_time, point.factors)


def _constraints_by_quadrature(point: Solution) -> Floats:
    return (_shortages(point) - _allowed_shortages(point)) / _spreads(point)


def _average_stocks(point: Solution) -> Floats:
    problem, time = point.problem, point.cycle_time
    return problem.cycle_stock_rates * time + problem.safety_stocks(time, point.factors)


def _average_stocks_by_area(point: Solution) -> Floats:
    problem, levels = point.problem, point.levels
    cycle = problem.shipments, point.cycle_time
    profiles = [
        stock_profile.retailer_profile(demand, problem.lead_time, *cycle, level)
        for demand, level in zip(problem.demand[:-1], levels[:-1], strict=True)
    ]
    rates = problem.demand[-1], problem.inputs["production_rate"]
    profiles.append(stock_profile.manufacturer_profile(*rates, *cycle, levels[-1]))
    return np.array([profile.average for profile in profiles])


def _cost_by_area(point: Solution) -> float:
    problem, inputs = point.problem, point.problem.inputs
    shipment = inputs["common_order_cost"] + problem.crashing_cost
    shipment += sum(retailer["order_cost"] for retailer in inputs["retailers"])
    run_cost = inputs["setup_cost"] + problem.shipments * shipment
    holding = problem.holding_cost @ _average_stocks_by_area(point)
    return run_cost / (problem.shipments * point.cycle_time) + holding


def _slope(function: Callable[[Any], Any], x: float) -> Any:
    """By a complex step, which has no cancellation."""
    return np.imag(function(x + 1e-30j)) / 1e-30


def _curvature(function: Callable[[Any], Any], x: float) -> float:
    return (_slope(function, x + 1e-6) - _slope(function, x - 1e-6)) / 2e-6


def _time_slope(point: Solution) -> float:
    return _slope(lambda time: point.problem.cost(time, point.factors), point.cycle_time)


def _factor_slopes_as_printed(point: Solution) -> Floats:
    return point.problem.holding_cost * _spreads(point) - 1000 * ndtr(-point.factors)


def _factor_slopes(point: Solution) -> list[float]:
    def along(direction: Floats, step: Any) -> Any:
        factors = point.factors + step * direction
        return point.problem.cost(point.cycle_time, factors) + 1000 * loss(factors).sum()

    return [_slope(partial(along, direction), 0) for direction in np.eye(len(point.factors))]


def _safety_terms(point: Solution) -> Floats:
    """h z σ."""
    return point.problem.holding_cost * point.factors * point.problem.sd


def _lead_time_curvature_as_printed(point: Solution) -> float:
    period = point.cycle_time + point.problem.lead_time
    return -_safety_terms(point)[:-1].sum() / (4 * period**1.5)


def cost_at_lead_time(point: Solution, lead_time: Any) -> Any:
    """Eq. 7 with K, T, z and the crashing cost held fixed."""
    problem = replace(point.problem, lead_time=lead_time)
    return problem.cost(point.cycle_time, point.factors)


def _lead_time_curvature(point: Solution) -> float:
    return _curvature(partial(cost_at_lead_time, point), point.problem.lead_time)


def _time_curvature_formula(point: Solution, divisor: int) -> float:
    """The last line of the proof of Proposition 2, with its last term over `divisor`."""
    problem, terms = point.problem, _safety_terms(point)
    time, lead_time = problem.stationary_time(point.factors), problem.lead_time
    retailers = (3 * time + 4 * lead_time) * terms[:-1].sum() / (time * (time + lead_time) ** 1.5)
    manufacturer = 3 * terms[-1] * np.sqrt(problem.shipments) / (4 * time**1.5)
    return 2 * problem.carrying_rate / time + manufacturer + retailers / divisor


def _time_curvature(point: Solution) -> float:
    root = point.problem.stationary_time(point.factors)
    return _curvature(lambda time: point.problem.cost(time, point.factors), root)
