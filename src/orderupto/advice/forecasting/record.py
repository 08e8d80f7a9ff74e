"""The demand that the forecasts learn from, written one period at a time."""

import numpy as np

from orderupto.advice.arithmetic import Flags, Smoothed, ratio
from orderupto.advice.inputs.history import COMMON_SEASONS, AlignedDemand
from orderupto.declaration import Floats, Integers

DAYS_IN_A_WEEK = (5, 6, 7)
_UNKNOWN_SPREAD, _LEAST_SPREAD = 0.5, 0.1


class DemandRecord:
    """Sales, corrected for stock-outs, promotions and outliers. Rows after today are still 0.

    An item's history can be restarted, as after a launch. Every mean that was made by `smoothed`
    then forgets that item.
    """

    def __init__(self, matrix: AlignedDemand) -> None:
        self.season_lengths = matrix.season_lengths
        self.demand = np.zeros(matrix.demand.shape)
        self.on_sale = np.zeros(matrix.demand.shape, bool)  # from the item's first sale on
        self.start = matrix.first.copy()  # the first period that counts
        self.first_forecast = matrix.first.copy()  # errors of earlier forecasts do not count
        # The sd over the mean, to go by until there are errors.
        self.first_spread = np.full(len(matrix.first), _UNKNOWN_SPREAD)
        # The rest describe the latest period.
        self.period = -1
        self.latest = np.zeros(len(matrix.first))
        self.live = self.seen = self.restarted = np.zeros(len(matrix.first), bool)
        self._means: list[Smoothed] = []

    def add(self, demand: Floats, hidden: Flags | bool = False) -> None:
        """Where a stock-out has `hidden` the demand, it is only our own forecast."""
        self.period += 1
        self.demand[self.period] = self.latest = demand
        self.on_sale[self.period] = self.on_sale[self.period - 1] | (demand > 0)
        self.live = self.period >= self.start
        self.seen = self.live & ~np.asarray(hidden)
        self.restarted = np.zeros_like(self.live)

    def smoothed(self, alpha: float | Floats) -> Smoothed:
        self._means.append(Smoothed(alpha))
        return self._means[-1]

    def restart(self, items: Flags, start: Integers) -> None:
        if items.any():
            self.restarted = self.restarted | items
            self.start[items], self.first_forecast[items] = start[items], self.period
            for mean in self._means:
                mean.forget(items)
            rows, counts = self.since_start(items)
            spread = ratio(rows.std(axis=0, where=counts), rows.mean(axis=0, where=counts), 0)
            self.first_spread[items] = np.maximum(spread, _LEAST_SPREAD)

    def since_start(self, items: Flags) -> tuple[Floats, Flags]:
        """The rows so far of these items, and which of them count."""
        counts = np.arange(self.period + 1)[:, None] >= self.start[items]
        return self.demand[: self.period + 1, items], counts


def year_lengths(season_lengths: tuple[int, ...]) -> tuple[int, ...]:
    """The periods in a year. Numbered periods may be weeks or months."""
    if season_lengths == COMMON_SEASONS:
        return 52, 12
    return tuple(52 * length if length in DAYS_IN_A_WEEK else length for length in season_lengths)
