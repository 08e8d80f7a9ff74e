"""The least safety stock that meets a service level, as a function of the period it protects."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr

from orderupto.declaration import Floats
from orderupto.models import normal


@dataclass(frozen=True)
class Stockists:
    """Firms that hold safety stock, one entry each. `shortfall` is 1 − service level.

    A firm's safety stock σ z √u is strictly concave in the protected period u while z > 0. It
    then meets 0 at a kink and stays there, because the constraint has gone slack. To see why, let
    L be the loss function and Q the upper tail. The slope in u is (1 − α) D (z/L − 1/Q) / 2, whose
    derivative in z has the sign of Q − L > 0, and z falls as u grows.
    """

    demand: Floats
    sd: Floats
    holding_cost: Floats
    shortfall: Floats

    def safety_factors(self, period: ArrayLike) -> Floats:
        """The least z ≥ 0 that meets Eq. 5 or 6. A last axis is added for the firms."""
        with np.errstate(divide="ignore"):  # certain demand allows any loss
            log_rate = np.log(self.shortfall * self.demand) - np.log(self.sd)
        return _inverse_loss(log_rate + np.log(period)[..., None] / 2)

    def safety_stocks(self, period: ArrayLike) -> Floats:
        return self.safety_factors(period) * self.sd * np.sqrt(period)[..., None]

    def levels(self, period: float) -> Floats:
        """Eqs 1 and 2."""
        return self.demand * period + self.safety_stocks(period)

    def safety_cost(self, period: ArrayLike) -> Floats:
        return (self.holding_cost * self.safety_stocks(period)).sum(axis=-1)

    def safety_cost_slope(self, period: float) -> float:
        z = self.safety_factors(period)
        slopes = z * self.sd / np.sqrt(period) - self.shortfall * self.demand / ndtr(-z)
        return float((self.holding_cost * slopes)[z > 0].sum() / 2)

    def chord(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The two ends of a line that lies under the safety cost from `start` to `end`."""
        periods, places = np.unique([start, end], return_inverse=True)
        at_start, at_end = (self.holding_cost * self.safety_stocks(periods))[places]
        before_kink = at_end > 0
        return (at_start * before_kink).sum(axis=-1), at_end.sum(axis=-1)


def _inverse_loss(log_loss: Floats) -> Floats:
    """The z ≥ 0 with this log loss, or 0. The table is good to 1e-7, and Newton squares that."""
    grid, falling = _table()
    z = np.interp(-log_loss, falling, grid)
    reached, mean_excess = _log_loss_and_mean_excess(z)
    return np.maximum(z + (reached - log_loss) * mean_excess, 0)


@cache
def _table() -> tuple[Floats, Floats]:
    grid = np.linspace(0, 60, 60_001)  # past any loss that a quotient of two floats can ask for
    return grid, -_log_loss_and_mean_excess(grid)[0]


def _log_loss_and_mean_excess(z: Floats) -> tuple[Floats, Floats]:
    """log L and L/Q, by way of Mills' ratio Q/φ, which does not underflow."""
    mills = np.sqrt(np.pi / 2) * erfcx(z / np.sqrt(2))
    loss_over_density = 1 - z * mills
    return np.log(loss_over_density * normal.density(0)) - z**2 / 2, loss_over_density / mills
