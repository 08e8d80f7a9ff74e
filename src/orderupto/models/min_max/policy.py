"""What both horizons share: the costs, the policy, and the level at which ordering pays."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError
from orderupto.models.min_max.distributions import Distribution

_TIE = 1e-9


@dataclass(frozen=True)
class Levels:
    reorder_point: float
    order_up_to: float

    def in_whole_units(self) -> "Levels":
        """The same rule for whole positions: the highest at which it orders something."""
        highest = min(math.floor(self.reorder_point + _TIE), self.order_up_to - 1)
        return Levels(float(highest), self.order_up_to)


@dataclass(frozen=True)
class StockCost:
    """G(y) = holding E[(y − D)⁺] + backlog E[(D − y)⁺], which is convex in the level y."""

    demand: Distribution
    holding: float
    backlog: float

    def __call__(self, level: ArrayLike) -> Floats:
        demand = self.demand
        return self.holding * demand.surplus(level) + self.backlog * demand.shortfall(level)

    @property
    def best_level(self) -> float:
        return self.demand.quantile(self.backlog / (self.backlog + self.holding))

    def level_costing(self, cost: float) -> float:
        """Where G has risen to `cost`, at or below the best level.

        G lies above backlog (mean − y), which gives a start below the root. From there Newton's
        method climbs to the root of a convex function without passing it.
        """
        best = self.best_level
        if cost <= self(best):
            return best
        level = self.demand.mean - cost / self.backlog
        for _ in range(200):
            descent = (self.holding + self.backlog) * self.demand.above(level) - self.holding
            excess = self(level) - cost
            if excess <= 0 or descent <= 0 or level + excess / descent == level:
                return min(float(level), best)
            level += float(excess / descent)
        raise ConvergenceError("min-max: the search for the reorder point did not settle")
