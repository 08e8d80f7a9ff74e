"""One very large sale, which must not set the next order or next year's season."""

import numpy as np

from orderupto.advice.arithmetic import Flags, Smoothed, is_whole
from orderupto.advice.forecasting.record import Record, year_lengths
from orderupto.declaration import Floats, Integers

_TIMES_THE_LARGEST = 3
_ENOUGH_SALES = 8  # with fewer, an outlier must be larger in proportion
_FEWEST_SALES = 2
_NEW_LEVEL = 3  # high sales in a row, after which the history restarts at the first of them
_SMALL_COUNT = 2  # units; a sale of 4 after sales of 1 is no outlier
_LARGEST_KEPT = 0.99  # at each sale
_REGULAR_SHARE, _SHARE_ALPHA = 0.1, 0.03  # of recent periods
_FEWEST_TO_SHARE, _SHARED_BY = 3, 0.3  # items, and their share of those that sold


class Outliers:
    """Counts a lone sale above three times the item's largest as that largest.

    A second in a row is a rise in demand, and counts in full. So do large sales once they come in a
    tenth of recent periods. A peak that many items share, or
    that came a year earlier too, is kept out of the level but left in the record for the season.
    """

    def __init__(self, record: Record) -> None:
        self._record = record
        count = len(record.start)
        self._largest, self._second = np.zeros((2, count))
        self._share_high = Smoothed(_SHARE_ALPHA)
        self._sales, self._largest_at = np.zeros((2, count), int)
        self._limit, self._high_in_a_row = np.zeros(count), np.zeros(count, int)
        # Each item's latest outlier: when it came (-1 for never), and what it was counted as.
        self.period = np.full(count, -1)
        self.counted_as, self._size = np.zeros((2, count))

    def check(self, expected: Floats) -> None:
        """Correct the record's latest period, for which `expected` was the forecast."""
        record, demand = self._record, self._record.latest
        sold = record.seen & (demand > 0)
        usual = np.maximum(self._largest, expected)
        limit = _factor(self._sales) * np.maximum(usual, _SMALL_COUNT * is_whole(demand))
        was_high = self._high_in_a_row > 0
        self._limit = np.where(was_high, self._limit, limit)  # that of the first in a row
        is_high = (self._sales >= _FEWEST_SALES) & (demand > self._limit)
        share = self._share_high.add(is_high, record.live)
        is_regular = (share > _REGULAR_SHARE) & (self.period >= 0)
        lone = is_high & ~was_high & ~is_regular
        self._restore(is_high & (self.period == record.period - 1))
        self._high_in_a_row = (self._high_in_a_row + 1) * is_high
        has_risen = self._high_in_a_row == _NEW_LEVEL
        record.restart(has_risen, record.period + 1 - self._high_in_a_row)
        self._high_in_a_row[has_risen] = 0
        if lone.any():
            record.latest = np.where(lone, usual, demand)
            self._replace(lone & ~self._is_seasonal(lone, sold), record.period, usual)
        self._note_sales(sold)
        self._check_first_sales(sold)

    def _is_seasonal(self, lone: Flags, sold: Flags) -> Flags:
        record = self._record
        if lone.sum() >= max(_FEWEST_TO_SHARE, _SHARED_BY * sold.sum()):
            return lone
        again = np.zeros_like(lone)
        for year in year_lengths(record.season_lengths):
            again |= np.abs(record.period - year - self.period) <= year // 52
        again &= lone & (self.period >= 0)
        self._restore(again)
        return again

    def _note_sales(self, sold: Flags) -> None:
        latest = self._record.latest * sold
        self._sales += sold
        self._largest_at[latest > self._largest] = self._record.period
        self._second = np.maximum(self._second, np.minimum(latest, self._largest))
        self._largest = np.maximum(self._largest * np.where(sold, _LARGEST_KEPT, 1), latest)

    def _check_first_sales(self, sold: Flags) -> None:
        """A first sale that fills the shelves shows as an outlier only after the next few."""
        record, others = self._record, self._sales - 1
        found = sold & (others >= _FEWEST_SALES) & (others <= _ENOUGH_SALES)
        found &= (self._largest > _factor(others) * self._second) & (self.period < 0)
        found &= (self._largest_at < record.period) & (self._largest > _ENOUGH_SALES * _SMALL_COUNT)
        if found.any():
            self._replace(found, self._largest_at[found], self._second)
            self._largest[found] = self._second[found]
            self._share_high.total = self._share_high.total + found
            record.restart(found, record.start)

    def _replace(self, items: Flags, periods: Integers | int, values: Floats) -> None:
        demand = self._record.demand
        self.period[items], self._size[items] = periods, demand[periods, items]
        demand[periods, items] = self.counted_as[items] = values[items]

    def _restore(self, items: Flags) -> None:
        items = items & (self.period >= 0)
        self._record.demand[self.period[items], items] = self._size[items]
        self.period[items] = -1


def _factor(sales: Integers) -> Floats:
    return _TIMES_THE_LARGEST * np.maximum(_ENOUGH_SALES / np.maximum(sales, 1), 1)
