"""The paper's problem typed in as printed, and solved by general methods.

Nothing here comes from the model: the safety factors are free variables, as in the paper. An array
with an entry for each party lists the retailers and then the manufacturer.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq, minimize
from scipy.special import ndtr

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError

METHOD = "SLSQP on Eqs 5 to 7"
_MOST_SHIPMENTS = 4
_MAX_ITERATIONS = 500


def density(z: Any) -> Any:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def loss(z: Any) -> Any:
    """φ(z) − zΦ(z), where the paper's Φ is the upper tail."""
    return density(z) - z * ndtr(-z)


def expected_shortage(mean: float, sd: float, level: float) -> float:
    """The integral in Eqs 3 and 4, by quadrature."""

    def integrand(x: float) -> float:
        return (x - level) * density((x - mean) / sd) / sd

    return quad(integrand, level, max(level, mean) + 12 * sd, epsabs=1e-12, epsrel=1e-12)[0]


@dataclass(frozen=True)
class Problem:
    """Eqs 5 to 7 for one number of shipments and one lead time."""

    inputs: dict[str, Any]
    shipments: int
    lead_time: float
    crashing_cost: float

    def _of_retailers(self, key: str) -> Floats:
        return np.array([each[key] for each in self.inputs["retailers"]], dtype=float)

    @cached_property
    def demand(self) -> Floats:
        return np.append(self._of_retailers("demand"), self._of_retailers("demand").sum())

    @cached_property
    def sd(self) -> Floats:
        return np.append(self._of_retailers("sd"), np.sqrt(np.sum(self._of_retailers("sd") ** 2)))

    @cached_property
    def holding_cost(self) -> Floats:
        return np.append(self._of_retailers("holding_cost"), self.inputs["holding_cost"])

    @cached_property
    def service_level(self) -> Floats:
        return np.append(self._of_retailers("service_level"), self.inputs["service_level"])

    @cached_property
    def fixed_cost(self) -> float:
        ordering = self.inputs["common_order_cost"] + self._of_retailers("order_cost").sum()
        return ordering + self.inputs["setup_cost"] / self.shipments + self.crashing_cost

    @cached_property
    def cycle_stock_rates(self) -> Floats:
        """Each party's average stock, less its safety stock, over T."""
        busy = self.demand[-1] / self.inputs["production_rate"]
        bracket = self.shipments * (1 - busy) + 2 * busy - 1
        return np.append(self.demand[:-1], self.demand[-1] * bracket) / 2

    @cached_property
    def carrying_rate(self) -> float:
        return float(self.holding_cost @ self.cycle_stock_rates)

    def periods(self, cycle_time: Any) -> Floats:
        """T + l for each retailer, and KT."""
        retailers = [cycle_time + self.lead_time] * (len(self.demand) - 1)
        return np.array([*retailers, self.shipments * cycle_time])

    def safety_stocks(self, cycle_time: Any, factors: Floats) -> Floats:
        return factors * self.sd * np.sqrt(self.periods(cycle_time))

    def levels(self, cycle_time: float, factors: Floats) -> Floats:
        """Eqs 1 and 2."""
        return self.demand * self.periods(cycle_time) + self.safety_stocks(cycle_time, factors)

    def constraints(self, cycle_time: float, factors: Floats) -> Floats:
        """The left sides of Eqs 5 and 6."""
        allowed = (1 - self.service_level) * self.demand * np.sqrt(self.periods(cycle_time))
        return loss(factors) - allowed / self.sd

    def cost(self, cycle_time: Any, factors: Floats) -> Any:
        """Eq. 7."""
        safety_cost = self.holding_cost @ self.safety_stocks(cycle_time, factors)
        return self.fixed_cost / cycle_time + self.carrying_rate * cycle_time + safety_cost

    def cost_slope(self, cycle_time: float, factors: Floats) -> float:
        """The right side of Eq. 8 less the left."""
        terms = self.holding_cost * factors * self.sd
        manufacturer = terms[-1] * np.sqrt(self.shipments) / (2 * np.sqrt(cycle_time))
        retailers = terms[:-1].sum() / (2 * np.sqrt(cycle_time + self.lead_time))
        return self.carrying_rate + manufacturer + retailers - self.fixed_cost / cycle_time**2

    def stationary_time(self, factors: Floats) -> float:
        """The T that solves Eq. 8."""
        return brentq(self.cost_slope, 1e-6, 1e3, args=(factors,), xtol=1e-15)

    def binding_factors(self, cycle_time: float) -> Floats:
        """The z that solve Eqs 12 and 13, which may be negative."""
        allowed = loss(0) - self.constraints(cycle_time, np.zeros_like(self.sd))
        return np.array(
            [brentq(lambda z, a: loss(z) - a, -1e3, 10, args=(a,), xtol=1e-14) for a in allowed]
        )


@dataclass(frozen=True)
class Solution:
    problem: Problem
    cycle_time: float
    factors: Floats

    @property
    def cost(self) -> float:
        return float(self.problem.cost(self.cycle_time, self.factors))

    @property
    def levels(self) -> Floats:
        return self.problem.levels(self.cycle_time, self.factors)


def problems(inputs: dict[str, Any], shipments: int) -> list[Problem]:
    return [Problem(inputs, shipments, **option) for option in inputs["lead_times"]]


def solve(problem: Problem) -> Solution:
    """Minimise Eq. 7 over T and z ≥ 0, subject to Eqs 5 and 6."""
    unit = np.sqrt(problem.fixed_cost / problem.carrying_rate)
    scale, parties = problem.carrying_rate * unit, len(problem.sd)
    found = minimize(
        lambda x: problem.cost(x[0] * unit, x[1:]) / scale,
        np.ones(parties + 1),
        method="SLSQP",
        jac="cs",
        bounds=[(0.01, None)] + [(0, None)] * parties,
        constraints={"type": "ineq", "fun": lambda x: -problem.constraints(x[0] * unit, x[1:])},
        options={"ftol": 1e-13, "maxiter": _MAX_ITERATIONS},
    )
    if not found.success:
        raise ConvergenceError(f"{METHOD}: {found.message}")
    return Solution(problem, found.x[0] * unit, found.x[1:])


@dataclass(frozen=True)
class Optima:
    after: Solution
    before: Solution

    @property
    def saving(self) -> float:
        return 1 - self.after.cost / self.before.cost


def optima(inputs: dict[str, Any], shipments: int | None = None) -> Optima:
    """The best of `solve` over each lead time and this K, or each to one past those printed."""
    counts = [shipments] if shipments else range(1, _MOST_SHIPMENTS + 1)
    found = [solve(problem) for count in counts for problem in problems(inputs, count)]
    found.sort(key=lambda solution: solution.cost)
    longest = max(option["lead_time"] for option in inputs["lead_times"])
    return Optima(found[0], next(each for each in found if each.problem.lead_time == longest))


def algorithm(inputs: dict[str, Any]) -> Solution:
    """The algorithm of Section 3, step by step."""

    def best_for(shipments: int) -> Solution:
        return min(map(_alternate, problems(inputs, shipments)), key=lambda found: found.cost)

    best = best_for(1)
    while (following := best_for(best.problem.shipments + 1)).cost < best.cost:
        best = following
    return best


def _alternate(problem: Problem) -> Solution:
    """Steps 2.2 to 2.7."""
    cycle_time = problem.stationary_time(np.zeros_like(problem.sd))
    for _ in range(_MAX_ITERATIONS):
        factors = problem.binding_factors(cycle_time)
        previous, cycle_time = cycle_time, problem.stationary_time(factors)
        if abs(cycle_time - previous) < 1e-13:
            return Solution(problem, cycle_time, factors)
    raise ConvergenceError("the printed algorithm did not settle")
