"""The dynamic programme behind `best_policy`, for a unit shock and in deviations from the mean.

Let y be the inventory position after ordering, less the forecast, and d the last known demand.
With slack s = G − μ, an order of the full capacity in the next period would bring y to

    v = y + s − ρ^(L+1) d − Λ_{L+1} ε

The cost to go is convex in y. With C(y) the expected stock cost a lead time later, its slope is

    M(y, d) = C′(y) + E[clip(M(v, d′), −w, 0)]

because an extra unit saves w of overtime at most, and is worth nothing once capacity idles. The
best order takes v to the nearest point between the levels where M is −w and where it is 0.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, gcrotmk
from scipy.special import ndtr

from orderupto.declaration import Floats, Integers
from orderupto.errors import ConvergenceError
from orderupto.models import normal

COARSE, FINE = 1, 2
_TAIL = 5  # standard deviations of demand and of its shock
_MAX_STEPS = 20_000


@dataclass(frozen=True)
class Setting:
    rho: float
    far_response: float  # ρ^(L+1)
    shock_response: float  # Λ_{L+1}
    error_sd: float  # of the forecast over L periods
    holding: float
    backlog: float
    overtime: float  # cost of a unit above capacity
    capacity: float  # cost of a unit of capacity

    @property
    def demand_sd(self) -> float:
        return (1 - self.rho**2) ** -0.5

    @property
    def order_sd(self) -> float:
        """Of the order-up-to policy's orders, and so of a step of v."""
        return float(np.hypot(self.shock_response, self.far_response * self.demand_sd))


@dataclass(frozen=True)
class SteadyState:
    """The long run under a pair of levels."""

    cost: float
    inventory_cost: float
    overtime: float
    chances: Floats  # of each move
    above_capacity: Floats  # the order after each move, less the capacity
    at_lower: Floats  # for each demand, the chance that it comes and this level binds
    at_upper: Floats


class Programme:
    """Arrays over moves have the axes demand, position and shock."""

    def __init__(self, setting: Setting, fineness: int) -> None:
        self.setting, self.fineness = setting, fineness
        # The step grows with the range of demand, which keeps the number of moves the same.
        step = 0.3 * np.sqrt(setting.demand_sd) / fineness
        half, reach = int(_TAIL * setting.demand_sd / step), int(_TAIL / step)
        rows = np.arange(-half, half + 1)
        self.demands = step * rows
        following = np.rint(setting.rho * rows)[:, None] + np.arange(-reach, reach + 1)
        shocks = step * (following - setting.rho * rows[:, None])
        odds = normal.density(shocks) * (np.abs(following) <= half)
        self._odds = (odds / odds.sum(axis=1, keepdims=True))[:, None]
        self._next_row = np.clip(following + half, 0, 2 * half).astype(int)[:, None]
        fall = setting.far_response * self.demands[:, None] + setting.shock_response * shocks
        self._fall = fall[:, None]
        factor = normal.safety_factor(np.array(setting.backlog), np.array(setting.holding))
        self._centre = setting.error_sd * float(factor)

    def best_slack(self) -> float:
        """Where one more unit of capacity saves as much as it costs."""

        @cache
        def marginal_cost(slack: float) -> float:
            axis, slopes = self._slopes(slack)
            levels = self._levels(axis, slopes)
            positions = self._between(*levels)
            chances = self.evaluate(slack, *levels).chances
            arrival = self._interpolation(axis, self._positions(positions) + slack - self._fall)
            worth = np.clip(arrival @ slopes.ravel(), -self.setting.overtime, 0)
            return self.setting.capacity + chances.ravel() @ worth

        # Smoothing narrows the orders, so the slack lies within that of the order-up-to policy.
        share = self.setting.capacity / self.setting.overtime
        factor = normal.safety_factor(np.array(1 - share), np.array(share))
        widest = (abs(float(factor)) + 1) * (self.setting.order_sd + self.setting.demand_sd)
        if not marginal_cost(-widest) < 0 < marginal_cost(widest):
            raise ConvergenceError(
                "best-policy: regular time is too cheap or too dear for the grid"
            )
        return float(brentq(marginal_cost, -widest, widest, xtol=3e-3))

    def best_levels(self, slack: float) -> tuple[Floats, Floats]:
        """The lower and the upper level at each of `demands`."""
        return self._levels(*self._slopes(slack))

    def evaluate(self, slack: float, lower: Floats, upper: Floats) -> SteadyState:
        setting, axis = self.setting, self._between(lower, upper)
        positions = self._positions(axis)
        reached = positions + slack - self._fall
        after = np.clip(reached, lower[self._next_row], upper[self._next_row])
        chances = self._stationary(self._interpolation(axis, after).T)

        backlog = setting.error_sd * normal.loss(positions / setting.error_sd)
        stock_cost = setting.holding * positions + (setting.holding + setting.backlog) * backlog
        inventory_cost = float((chances * stock_cost).sum())
        overtime = float((chances * np.maximum(after - reached, 0)).sum())
        cost = inventory_cost + setting.overtime * overtime + setting.capacity * slack
        rows = np.broadcast_to(self._next_row, chances.shape).ravel()
        at_lower, at_upper = (
            np.bincount(rows, (chances * binds).ravel(), len(self.demands)).astype(float)
            for binds in (after > reached, after < reached)
        )
        return SteadyState(
            cost, inventory_cost, overtime, chances, after - reached, at_lower, at_upper
        )

    def _stationary(self, inflow: csr_array) -> Floats:
        """The chance of each move, once each state's inflow is its share and these sum to 1."""
        size = inflow.shape[0]
        even = np.full(size, 1 / size)

        def moves(shares: Floats) -> Floats:
            return shares.reshape(len(self.demands), -1, 1) * self._odds

        def imbalance(shares: Floats) -> Floats:
            return shares - inflow @ moves(shares).ravel() + shares.sum() * even

        balance = LinearOperator((size, size), imbalance, dtype=float)
        shares, failed = gcrotmk(balance, even, rtol=1e-6, m=40, k=10)
        if failed:
            raise ConvergenceError("best-policy: the long-run shares of the states were not found")
        return moves(shares)

    def _slopes(self, slack: float) -> tuple[Floats, Floats]:
        """M, by value iteration on a grid that is wide enough for any level that matters."""
        setting = self.setting
        pace = abs(slack) + setting.order_sd
        below, above = (
            _TAIL * setting.error_sd + pace * setting.overtime / cost
            for cost in (setting.backlog, setting.holding)
        )
        ends = np.full_like(self.demands, self._centre)
        axis = self._between(ends - below, ends + above)
        positions = self._positions(axis)
        arrival = self._interpolation(axis, positions + slack - self._fall)
        short = ndtr(-positions[:, :, 0] / setting.error_sd)
        slopes = now = setting.holding - (setting.holding + setting.backlog) * short
        tolerance = 1e-3 * min(setting.holding, setting.backlog, setting.overtime)
        for _ in range(_MAX_STEPS):
            later = np.clip(arrival @ slopes.ravel(), -setting.overtime, 0)
            earlier = slopes
            slopes = now + np.einsum("dys,ds->dy", later.reshape(*now.shape, -1), self._odds[:, 0])
            if np.abs(slopes - earlier).max() < tolerance:
                return axis, slopes
        raise ConvergenceError(f"best-policy: the levels still moved after {_MAX_STEPS:,} steps")

    def _levels(self, axis: Floats, slopes: Floats) -> tuple[Floats, Floats]:
        rising = np.maximum.accumulate(slopes, axis=1)
        targets = [-self.setting.overtime, 0]
        places = np.array([np.interp(targets, *row) for row in zip(rising, axis, strict=True)])
        lower, upper = self._positions(places)[:, :, 0].T
        return lower, upper

    def _between(self, lower: Floats, upper: Floats) -> Floats:
        """For each demand, evenly spaced places from one position to another."""
        return np.linspace(self._place(lower), self._place(upper), 24 * self.fineness, axis=1)

    def _place(self, positions: Floats) -> Floats:
        """Even places are positions that lie densest where stock costs least."""
        return np.arcsinh((positions - self._centre) / self.setting.order_sd)

    def _positions(self, axis: Floats) -> Floats:
        return self._centre + self.setting.order_sd * np.sinh(axis)[:, :, None]

    def _interpolation(self, axis: Floats, positions: Floats) -> csr_array:
        """From values on `axis` to those at the end of each move, by parabolas through three."""
        count = axis.shape[1]
        first, last = axis[self._next_row, 0], axis[self._next_row, -1]
        along = (self._place(positions) - first) / np.maximum(last - first, 1e-12)
        along = np.clip(along, 0, 1) * (count - 1)
        middle: Integers = np.clip(np.rint(along), 1, count - 2).astype(int)
        off = along - middle
        weights = np.stack([off * (off - 1) / 2, 1 - off**2, off * (off + 1) / 2], axis=-1)
        columns = (self._next_row * count + middle)[..., None] + np.arange(-1, 2)
        starts = np.arange(0, weights.size + 1, 3)
        return csr_array((weights.ravel(), columns.ravel(), starts), shape=(off.size, axis.size))
