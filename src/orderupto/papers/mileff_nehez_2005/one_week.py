"""One week's cost by quadrature and its minimum by search: a second method for Eqs 1 to 7."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError
from orderupto.models.min_max import MinMaxResult, min_max

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


@dataclass(frozen=True)
class Week:
    """Demand lies between `low` and `high`: uniformly, or as a normal curve 16 sd wide."""

    low: float
    high: float
    is_normal: bool
    setup_cost: float
    unit_cost: float
    holding_cost: float
    backlog_cost: float

    @property
    def mean(self) -> float:
        return (self.low + self.high) / 2

    @property
    def width(self) -> float:
        return self.high - self.low

    def solve(self, **policy: Any) -> MinMaxResult:
        """What the model says of this week."""
        normal, uniform = [self.mean, self.width / 16], [self.low, self.high]
        return min_max(
            demand={"normal": normal} if self.is_normal else {"uniform": uniform},
            setup_cost=self.setup_cost,
            unit_cost=self.unit_cost,
            holding_cost=self.holding_cost,
            backlog_cost=self.backlog_cost,
            **policy,
        )

    def chance_up_to(self, level: float) -> float:
        """F(level)."""
        return float(self._quadrature(self.low, level)[1].sum())

    def risk(self, level: float) -> float:
        """L(q) of Eq. 4."""
        below, chances_below = self._quadrature(self.low, level)
        above, chances_above = self._quadrature(level, self.high)
        surplus, shortfall = chances_below @ (level - below), chances_above @ (above - level)
        return float(self.backlog_cost * shortfall + self.holding_cost * surplus)

    def cost(self, level: float, opening: float = 0) -> float:
        """K(q) of Eq. 1."""
        return self.setup_cost + self.unit_cost * (level - opening) + self.risk(level)

    @cached_property
    def best_level(self) -> float:
        bounds, options = (self.low, self.high), {"xatol": 1e-10}
        search = minimize_scalar(self.cost, bounds=bounds, options=options)
        if not search.success:
            raise ConvergenceError(f"the least cost of {self} was not found: {search.message}")
        return float(search.x)

    def stationary_level(self) -> float:
        """The root of Eq. 2, with a central difference for the derivative."""
        step = 1e-5 * self.width
        return brentq(lambda q: self.cost(q + step) - self.cost(q - step), self.low, self.high)

    def critical_level(self) -> float:
        """The root of Eq. 7."""
        best = self.best_level
        producing = self.setup_cost + self.unit_cost * best + self.risk(best)
        return brentq(lambda s: self.risk(s) + self.unit_cost * s - producing, -1e6, best)

    def _quadrature(self, start: float, stop: float) -> tuple[Floats, Floats]:
        start, stop = (min(max(end, self.low), self.high) for end in (start, stop))
        demands = start + (stop - start) * (_NODES + 1) / 2
        shares = _WEIGHTS * (stop - start) / (2 * self.width)
        if self.is_normal:
            scores = 16 * (demands - self.mean) / self.width
            shares = shares * 16 * np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
        return demands, shares


def sample_weeks(random: np.random.Generator, count: int) -> list[Week]:
    """The paper's example, then drawn cases with uniform and normal demand in turn."""
    weeks = [Week(10, 20, False, setup_cost=30, unit_cost=10, holding_cost=5, backlog_cost=60)]
    for index in range(count - 1):
        low, unit_cost = random.uniform(1, 50), random.uniform(0, 20)
        weeks.append(
            Week(
                low,
                low + random.uniform(10, 50),
                is_normal=index % 2 == 1,
                setup_cost=10 ** random.uniform(0, 3),
                unit_cost=unit_cost,
                holding_cost=random.uniform(1, 10),
                backlog_cost=unit_cost + random.uniform(5, 200),
            )
        )
    return weeks
