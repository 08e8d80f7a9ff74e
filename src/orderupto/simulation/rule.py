"""How one echelon orders, in the terms that the period loop runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats

# One number, or one for each replication.
ByLane = float | Floats

# The series that a forecast may read, as far as the chain has seen them.
END_DEMAND, MEAN_SO_FAR, ORDERS, POSITIONS, STOCKS = range(5)
SERIES_AN_ECHELON = 3


def order_of(echelon: int) -> int:
    return ORDERS + SERIES_AN_ECHELON * echelon


def position_of(echelon: int) -> int:
    return POSITIONS + SERIES_AN_ECHELON * echelon


def stock_of(echelon: int) -> int:
    return STOCKS + SERIES_AN_ECHELON * echelon


@dataclass(frozen=True)
class Filter:
    """y_t = Σ_k weights[k] x_{t−k} + Σ_k feedback[k] y_{t−1−k}, with x = series − centre."""

    weights: Sequence[float] | Floats
    feedback: Sequence[float] | Floats = ()
    centre: ByLane = 0.0
    series: int = END_DEMAND

    @property
    def long_run_gain(self) -> float:
        """The response to an x that stays at 1."""
        return float(np.sum(self.weights) / (1 - np.sum(self.feedback)))

    @property
    def taps(self) -> Floats:
        """Row k holds the weights on x_{t−k} and y_{t−k}."""
        taps = np.zeros((max(len(self.weights), len(self.feedback) + 1), 2))
        taps[: len(self.weights), 0] = self.weights
        taps[1 : len(self.feedback) + 1, 1] = self.feedback
        return taps


@dataclass(frozen=True)
class OrderingRule:
    """At a review with position ≤ reorder_point, order plan − gain × position.

    The plan is `level` plus the response of each filter. `delays[k]` is the chance that a
    shipment arrives k periods after it is due.
    """

    lead_time: int
    level: ByLane
    gain: float
    opening_stock: ByLane
    opening_flow: ByLane  # in each period before the first: the order, and the demand
    opening_owed: ByLane = 0.0  # on order, and in the supplier's backlog
    filters: Sequence[Filter] = ()
    reorder_point: float = np.inf
    review_period: int = 1
    lag: int = 0
    smallest_order: float = -np.inf
    capacity: float = np.inf
    lost_sales: bool = False
    waits_for_supplier: bool = False
    delays: Sequence[float] = (1.0,)


def in_lanes(value: ByLane, lanes: range) -> ByLane:
    """The part of `value` that belongs to these replications."""
    return value[lanes.start : lanes.stop] if isinstance(value, np.ndarray) else value
