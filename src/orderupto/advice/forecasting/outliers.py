"""Very large sales, which must not set the next order or next year's season."""

import numpy as np

from orderupto.advice.arithmetic import Flags, Smoothed, is_whole
from orderupto.advice.forecasting.record import DemandRecord, year_lengths
from orderupto.advice.forecasting.shifts import has_collapsed, since_the_opening
from orderupto.declaration import Floats, Integers

_TIMES_THE_LARGEST = 3
_ENOUGH_SALES = 8  # with fewer, an outlier must be larger in proportion
_FEWEST_SALES = 2
_SMALL_COUNT = 2  # units; a sale of 4 after sales of 1 is no outlier
# At each sale the largest so far fades. It fades faster once it is far above the recent ones.
_LARGEST_KEPT, _RECENT_KEPT, _TIMES_THE_RECENT = 0.99, 0.93, 4
_SPLIT = 9  # times the largest sale
_NEW_LEVEL = 3  # large sales in a row
_REGULAR_SHARE, _SHARE_ALPHA = 0.1, 0.03  # of recent periods
_FEWEST_TO_SHARE, _SHARED_BY = 6, 0.3  # items, and their share of those that sold
_PEAK_AGAIN = 2  # times the largest sale, a year after an outlier


class Outliers:
    """Counts a lone sale above three times the item's largest as that largest.

    Large sales are real demand, and count, in these cases:

    - They follow each other. After three in a row the history restarts at the new level.
    - They come in a tenth of recent periods.
    - One came a year earlier too, or many items have one at once. Such a yearly peak stays out of
      the level and the seasonal indices, and is forecast by itself.

    When sales fall far below those since the history's start, it restarts at the lower level.
    """

    def __init__(self, record: DemandRecord, shortest_fall: int) -> None:
        self._record, count = record, len(record.start)
        self._shortest_fall = shortest_fall
        self._years = year_lengths(record.season_lengths)
        self._largest, self._second, self._recent, self._usual = np.zeros((4, count))
        self._sales, self._largest_at, self.high_in_a_row = np.zeros((3, count), int)
        self._share_high = Smoothed(_SHARE_ALPHA)
        # By period and item: what was taken out of the record, and what of it is a yearly peak.
        self._removed, self.yearly = np.zeros(record.demand.shape), np.zeros(record.demand.shape)
        self.period = np.full(count, -1)  # of each item's latest outlier, or -1
        self.counted_at = np.full(count, -1)  # of its latest large sale that was not capped
        self.fell_at = np.full(count, -1)  # the first period after its latest fall

    def check(self, expected: Floats) -> None:
        """Correct the record's latest period, for which `expected` was the forecast."""
        record, demand = self._record, self._record.latest
        sold, was_high = record.seen & (demand > 0), self.high_in_a_row > 0
        largest = np.minimum(self._largest, _TIMES_THE_RECENT * self._recent)
        usual = self._usual = np.where(was_high, self._usual, np.maximum(largest, expected))
        limit = _factor(self._sales) * np.maximum(usual, _SMALL_COUNT * is_whole(demand))
        is_high = (self._sales >= _FEWEST_SALES) & (demand > limit)
        share = self._share_high.add(is_high, record.live)
        is_regular = (share > _REGULAR_SHARE) & (self.period >= 0)
        lone = is_high & ~was_high & ~is_regular
        again = self._note_yearly_peaks(~was_high & (demand > _PEAK_AGAIN * usual))
        record.latest = np.where(lone | again, usual, demand)
        self._cap(lone | again, record.period, usual)
        if lone.sum() >= max(_FEWEST_TO_SHARE, _SHARED_BY * sold.sum()):
            self.yearly[record.period, ~again] = self._removed[record.period, ~again]
        self.period[again] = -1
        self._follow_runs(is_high & ~again)
        self._note_sales(sold)
        self._check_first_sales(sold)
        self._follow_shifts(sold)
        self.counted_at[is_high & ~lone & ~again] = record.period

    def peaks(self, horizon: int) -> Floats | None:
        """Demand to add in the coming periods, as periods × items, if there is any."""
        for year in self._years:
            first = self._record.period + 1 - year
            if first >= 0 and self.yearly[first : first + min(horizon, year)].any():
                return self.yearly[first + np.arange(horizon) % year]
        return None

    def _note_yearly_peaks(self, is_large: Flags) -> Flags:
        record, again = self._record, np.zeros_like(is_large)
        for year in self._years:
            then, week = record.period - year, year // 52
            earlier = self._removed[max(then - week, 0) : max(then + week + 1, 0)].sum(axis=0)
            excess = record.latest - self._usual
            # The two must be alike: a freak does not become a season by one good week.
            found = is_large & (earlier > 0) & (earlier < _TIMES_THE_LARGEST * excess)
            found &= excess < _TIMES_THE_LARGEST * earlier
            self.yearly[record.period, found] = (earlier + excess)[found] / 2
            again |= found
        return again

    def _follow_runs(self, is_high: Flags) -> None:
        record, now = self._record, self._record.period
        second = np.flatnonzero(is_high & (self.period == now - 1) & (self.period >= 0))
        record.demand[now - 1, second] += self._removed[now - 1, second]
        self._removed[now - 1, second] = self.yearly[now - 1, second] = 0
        self.period[second] = -1
        # Two huge sales and no more were one order that was split, and no rise.
        was_split = (self.high_in_a_row == 2) & ~is_high
        was_split &= record.demand[now - 1] > _SPLIT * self._usual
        if was_split.any():
            for period in (now - 2, now - 1):
                self._cap(was_split, period, self._usual)
            self._largest[was_split] = self._recent[was_split] = self._usual[was_split]
            record.restart(was_split, np.maximum(record.start, now - 2 * _ENOUGH_SALES))
        self.high_in_a_row = (self.high_in_a_row + 1) * is_high
        has_risen = self.high_in_a_row == _NEW_LEVEL
        record.restart(has_risen, now + 1 - self.high_in_a_row)
        self.high_in_a_row[has_risen] = 0

    def _note_sales(self, sold: Flags) -> None:
        latest = self._record.latest * sold
        self._sales += sold
        self._largest_at[latest > self._largest] = self._record.period
        self._second = np.maximum(self._second, np.minimum(latest, self._largest))
        self._largest = np.maximum(self._largest * np.where(sold, _LARGEST_KEPT, 1), latest)
        self._recent = np.maximum(self._recent * np.where(sold, _RECENT_KEPT, 1), latest)

    def _check_first_sales(self, sold: Flags) -> None:
        """A first sale that fills the shelves shows as an outlier only after the next few."""
        record, others = self._record, self._sales - 1
        found = sold & (others >= _FEWEST_SALES) & (others <= _ENOUGH_SALES) & (self.period < 0)
        found &= self._largest_at < record.period
        found &= self._largest > _factor(others) * np.maximum(
            self._second, _SMALL_COUNT * is_whole(self._second)
        )
        if found.any():
            self._cap(found, self._largest_at[found], self._second)
            self._largest[found] = self._recent[found] = self._second[found]
            self._share_high.total = self._share_high.total + found
            record.restart(found, record.start)

    def _follow_shifts(self, sold: Flags) -> None:
        """Restart the history at a new level of sales, and cap a burst that opened a launch."""
        record = self._record
        periods, risen = since_the_opening(record)
        record.restart(risen > 0, record.period + 1 - risen)
        # A launch must not come back as next year's season. A peak of many items is a season.
        is_launch = (periods > 0) & (self._sales <= record.period + 1 - record.start)
        is_launch &= is_launch.sum() < max(_FEWEST_TO_SHARE, _SHARED_BY * sold.sum())
        periods[has_collapsed(record, self._shortest_fall)] = self._shortest_fall
        for item in np.flatnonzero(periods):
            start = self.fell_at[item] = record.period + 1 - periods[item]
            largest = record.demand[start : record.period + 1, item].max()
            self._largest[item] = self._second[item] = self._recent[item] = largest
            if is_launch[item]:
                burst = record.demand[record.start[item] : start, item]
                self._removed[record.start[item] : start, item] += burst - largest
                self.period[item] = record.start[item] + burst.argmax()
                burst[:] = largest
        record.restart(periods > 0, self.fell_at)

    def _cap(self, items: Flags, periods: Integers | int, values: Floats) -> None:
        demand, places = self._record.demand, np.flatnonzero(items)
        self._removed[periods, places] += demand[periods, places] - values[places]
        demand[periods, places], self.period[places] = values[places], periods


def _factor(sales: Integers) -> Floats:
    return _TIMES_THE_LARGEST * np.maximum(_ENOUGH_SALES / np.maximum(sales, 1), 1)
